"""The numbers and charts of our paper, all from the stored results."""

from fractions import Fraction

import altair as alt
import numpy as np
import xarray as xr

from . import claims, figures, findings
from .catalogue import TABLES, parameters_of, stored
from .plots import NAMES

GAMMA = 0.05  # the level that the text quotes


def _percent(share: float, digits: int = 1) -> str:
    return f"{100 * float(share):.{digits}f}%"


def _by_band(values: xr.DataArray, spec: str) -> dict[str, str]:
    return {band: format(float(value), spec) for band, value in values.to_series().items()}


def _bands() -> dict:
    results = stored("bands")
    longest = results.xi_by_d_max.isel(d_max=-1, d=-1).sel(band="ub")
    return {
        "gamma": parameters_of(results)["gamma"],
        "d_max": int(results.d[-1]),
        "crossing": _by_band(results.crossing.sel(B="1"), ".4f"),
        "last": _by_band(results.xi.sel(B="1").isel(d=-1), ".0f"),
        "longest": f"{int(longest.d_max):,}",
        "last_of_longest": int(longest),
    }


def _slips() -> dict:
    results = stored("corrections")
    given = parameters_of(results)
    u, crossing = results.u.sel(stat="mean").values, results.mean_crossing.values
    return given | {
        "paths": f"{results.attrs['repeats']:,}",
        "u_printed": f"{u[0]:.1f}",
        "u_corrected": f"{u[1]:.2f}",
        "u_expected": f"{float(Fraction(given['ratio']) * given['d']):.2f}",
        "crossing_printed": f"{crossing[0]:.4f}",
        "crossing_corrected": f"{crossing[1]:.4f}",
        "decoys_at_cut": int(results.decoys_at_cut),
        "d_infinity": int(results.d_infinity),
    }


def _grid() -> dict:
    results = stored("mixture_bounds")
    medians, wins = findings.median_of_medians(results), findings.kr_tightest(results)
    contest = findings.local_contest(results)
    rows, differences = [], []
    for gamma, published in claims.PUBLISHED_MEDIANS.items():
        ours = medians.sel(gamma=gamma).to_series()
        pairs = [f"{x}" for band in published for x in (published[band], f"{ours[band]:.4f}")]
        rows.append([str(gamma), *pairs, f"{ours['local']:.4f}"])
        differences += [abs(ours[band] - published[band]) for band in published]
    return _by_band(medians.sel(gamma=GAMMA), ".3f") | {
        "repeats": f"{results.attrs['repeats']:,}",
        "cells": wins.size,
        "cells_per_gamma": wins.isel(gamma=0).size,
        "rows": rows,
        "largest_difference": f"{np.ceil(max(differences) * 1e4) / 1e4:.4f}",
        "kr_wins": int(wins.sum()),
        "published_kr_wins": claims.PUBLISHED_KR_WINS,
        **{name: int(contest[name].sum()) for name in ("tighter", "equal", "looser")},
        "best": _percent(1 - contest["least ratio"].min(), 0),
        "worst": _percent(contest["greatest ratio"].max() - 1),
    }


def _claims() -> dict:
    table = claims.table()
    gain = stored("mixture_interpolation").gain.sel(stat="median")
    power = stored("mixture_control").power.sel(stat="median", alpha=0.05, gamma=GAMMA)
    power = power.sel(cell=str(claims.CENTRE))
    lead, decoys = findings.sb_power_over_ub(stored("mixture_control")), stored("mixture_decoys")
    if (~table["agrees"]).sum() != 3:
        raise ValueError(
            "the paper explains three disagreements, and that is no longer their number"
        )
    return {
        "count": len(table),
        "settings": lead.size,
        "sb_ub_apart": int((abs(lead) >= claims.MARGINAL).sum()),
        "sb_lead": f"{float(lead.max()):.2f}",
        "ub_lead": f"{-float(lead.min()):.2f}",
        "mirror_ties": int((findings.mirror_steps(decoys, "median") == 0).any("scheme").sum()),
        "mirror_mean_rises": int((findings.mirror_steps(decoys, "mean") > 0).all("scheme").sum()),
        "gain": _by_band(gain.max(["cell", "alpha", "gamma"]), ".3f"),
        "power": {method: _percent(value, 0) for method, value in power.to_series().items()},
    }


def _applications() -> dict:
    regression = stored("regression")
    medians = regression.bound.sel(stat="median", gamma=GAMMA)
    traits = stored("biobank").squeeze(["alpha", "gamma"], drop=True)
    counts = np.column_stack([traits.discoveries, traits.max_false])
    searches = stored("peptides").sel(alpha=0.01, gamma=GAMMA).mean("seed")
    searches = searches.isel(search=(searches.discoveries > 0).to_numpy())
    lists = np.column_stack([searches.discoveries, searches.max_false])
    bottom = searches.decoy_share_at_bottom

    def rows(names: xr.DataArray, table: np.ndarray) -> list[list[str]]:
        pairs = zip(names.values, table, strict=True)
        return [[str(name), *(f"{x:,.0f}" for x in row)] for name, row in pairs if row[0] > 0]

    return {
        "regressions": f"{regression.attrs['repeats']:,}",
        "regression": _by_band(medians.sel(alpha=0.1), ".3f"),
        "regression_wide": _by_band(medians.sel(alpha=0.2), ".3f"),
        "traits": rows(traits.trait, counts),
        "searches": rows(searches.search, lists),
        "seeds": int(stored("peptides").attrs["repeats"]),
        "unfair": str(bottom.idxmin().item()),
        "unfair_share": _percent(bottom.min(), 0),
        "five_decoy_peptides": f"{float(stored('five_decoys').discoveries.mean('seed').max()):.0f}",
    }


def _failures() -> dict:
    def highest(name: str) -> dict[str, str]:
        rates = findings.highest_rates(stored(name)).loc[GAMMA, "rate"]
        return {key: _percent(rates[label]) for key, label in NAMES.items() if label in rates}

    names = ("mixture_bounds", "mixture_decoys", "mixture_control", "regression")
    if any(findings.exceeds_gamma(stored(name)) for name in names):
        raise ValueError("a bound failed more often than γ, and the paper says that none did")
    rates = findings.exceedance_rates(stored("mixture_bounds"))
    typical = rates[rates["gamma"] == GAMMA].groupby("band")["value"].median()
    return {name: highest(name) for name in names} | {
        "typical": {band: _percent(rate, 2) for band, rate in typical.items()},
        "settings": f"{sum(stored(name).exceeded.size for name in names):,}",
    }


def _entrapment() -> dict:
    results = stored("entrapment").squeeze("gamma", drop=True)
    if (results.known_false > results.max_false).any():
        raise ValueError("the known false discoveries pass a bound, and the paper says they do not")
    means = results.sel(level="peptide").mean("seed")
    last = means.isel(alpha=-1)
    above = means.alpha[means.known_false > means.alpha * means.discoveries]
    return _by_band(last.max_false, ".0f") | {
        "alpha": float(last.alpha),
        "discoveries": f"{float(last.discoveries):,.0f}",
        "nominal": f"{float(last.alpha * last.discoveries):.0f}",
        "known": f"{float(last.known_false):.0f}",
        "share": _percent(last.mimic_share, 0),
        "estimate": f"{float(last.known_false / last.mimic_share):.0f}",
        "first_above": float(above.min()),
    }


def _stress() -> dict:
    rates = xr.load_dataset(TABLES / "local_stress.nc", engine="scipy").exceedance
    worst = rates.sel(gamma=GAMMA).max("layout")
    five = stored("five_decoys").mean("seed").max_false
    local, ub = five.sel(band="local"), five.sel(band="ub")
    return {
        "layouts": rates.sizes["layout"],
        "runs": f"{int(rates.attrs['n_runs']):,}",
        "local": _percent(worst.sel(bound="local")),
        "pointwise": _percent(worst.sel(bound="pointwise quantile")),
        "short_lists": int((ub > 0).sum()),
        "short_lists_looser": int((local > ub).sum()),
    }


def numbers() -> dict:
    """Every result that the text quotes, formatted as it is printed."""
    parts = (_bands, _slips, _grid, _claims, _applications, _failures, _entrapment, _stress)
    return {"gamma": GAMMA} | {part.__name__.lstrip("_"): part() for part in parts}


def charts() -> dict[str, alt.TopLevelMixin]:
    mixture = stored("mixture_bounds")
    return {
        "bands": figures.side_by_side(stored("bands")),
        "grid": figures.grid(mixture, "bound", "Median bound on the FDP", width=420),
        "exceedance": figures.exceedance(findings.exceedance_rates(mixture), 260, 170),
        "entrapment": figures.entrapment(stored("entrapment"), 240, 170),
        "local": figures.local_against_ub(mixture).properties(width=420, height=190),
    }
