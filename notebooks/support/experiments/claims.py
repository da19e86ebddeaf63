"""Each quantitative claim of Ebadi et al. beside our value, with a computed verdict."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from . import findings
from .catalogue import stored
from .mixture import PI0, RHO, Cell, M, one_at_a_time
from .plots import NAMES

# Quoted from the paper's section on the mixture: the median over the cells of the median bound.
PUBLISHED_MEDIANS = {
    0.01: {"kr": 0.243, "sb": 0.094, "ub": 0.087},
    0.05: {"kr": 0.189, "sb": 0.083, "ub": 0.079},
}
PUBLISHED_KR_WINS = 8
CENTRE = Cell(2000, 0.5, 3)  # the cell of the main text's figures
MARGINAL = 0.01  # the paper's own measure of a difference that does not matter
GENERALLY = 0.75  # our reading of "generally" and "typically": in this share of the settings


class Claim(NamedTuple):
    figure: str
    paper: str
    ours: str
    agrees: bool


def _share(holds: xr.DataArray, what: str = "settings") -> str:
    return f"{int(holds.sum())} of {holds.size} {what}"


def _generally(figure: str, paper: str, holds: xr.DataArray, what: str = "settings") -> Claim:
    return Claim(figure, paper, f"In {_share(holds, what)}", bool(holds.mean() >= GENERALLY))


def _always(figure: str, paper: str, holds: xr.DataArray, what: str = "settings") -> Claim:
    return Claim(figure, paper, f"In {_share(holds, what)}", bool(holds.all()))


def _split(values: xr.DataArray, dim: str = "band") -> xr.Dataset:
    return (values.sel(stat="median", drop=True) if "stat" in values.dims else values).to_dataset(
        dim
    )


def _bands() -> Iterator[Claim]:
    results = stored("bands")
    rise = results.xi_by_d_max.sel(band=["sb", "ub"]).diff("d_max").stack(all=[...]).dropna("all")
    yield _always("1", "SB and UB never fall as d_max grows", rise >= 0, "steps")
    xi = _split(results.xi)
    beaten = (xi.sb < xi.kr) & (xi.ub < xi.kr)
    left = (xi.d[~beaten.sel(B="1")] - 1).values.tolist()
    yield Claim(
        "2",
        "With B = 1 both are below KR, except at d = 0 and 1",
        f"Except at d = {', '.join(map(str, left))}",
        left == [0, 1],
    )
    yield _generally("2, 8", "UB is at or below SB for most d", xi.ub <= xi.sb, "values")
    yield _always("2, 8", "SB is below UB at the start", (xi.sb < xi.ub).isel(d=0), "values of B")
    for B in ("1/3", "1/7"):
        lower = xi.d[((xi.kr < xi.sb) | (xi.kr < xi.ub)).sel(B=B)] - 1
        since = int(xi.d[~beaten.sel(B=B)].max())
        yield Claim(
            "8",
            f"With B = {B}, KR is better for very small d, and then worse",
            f"Below SB or UB up to d = {int(lower.max())}; above both from d = {since}",
            lower.size > 0 and bool(beaten.sel(B=B).mean() >= GENERALLY),
        )


def _interpolation() -> Iterator[Claim]:
    gain = _split(stored("mixture_interpolation").gain)
    for band in ("sb", "ub"):
        small = gain[band] < MARGINAL
        yield Claim(
            "3, 9",
            f"Interpolation lowers {NAMES[band]} by less than {MARGINAL} everywhere",
            f"In {_share(small)}; at most {float(gain[band].max()):.4f}",
            bool(small.all()),
        )
    first, last = gain.kr.isel(alpha=0), gain.kr.isel(alpha=-1)
    yield Claim(
        "3, 9",
        "It lowers KR drastically, most at large α",
        f"By {float(last.min()):.2f} to {float(last.max()):.2f} at α = {float(last.alpha)}",
        bool(((last > first) & (last > MARGINAL)).all()),
    )


def _grid(tolerance: float) -> Iterator[Claim]:
    results = stored("mixture_bounds")
    medians = findings.median_of_medians(results)
    for gamma, row in PUBLISHED_MEDIANS.items():
        for band, published in row.items():
            ours = float(medians.sel(gamma=gamma, band=band))
            paper = f"{NAMES[band]}'s median of medians at γ = {gamma} is {published}"
            yield Claim("4", paper, f"{ours:.4f}", abs(ours - published) <= tolerance)
    wins = findings.kr_tightest(results)
    paper = f"KR is tightest in {PUBLISHED_KR_WINS} of 108 cells"
    yield Claim("4", paper, f"In {_share(wins, 'cells')}", int(wins.sum()) == PUBLISHED_KR_WINS)
    points = wins.isel(gamma=0).size
    yield Claim(
        "4", "Each of those medians is over 108 points", f"{points} for each γ", points == 108
    )
    difference = findings.grid_medians(results, "sb_minus_ub")
    yield _generally("4", "UB is generally at or below SB", difference >= 0, "cells")

    median = results.bound.sel(alpha=0.05, gamma=0.05, band=["kr", "sb", "ub"])
    by_m = xr.concat(
        [
            median.sel(cell=[str(Cell(m, pi0, 3)) for m in M])
            .reset_coords(drop=True)
            .drop_vars("cell")
            for pi0 in PI0
        ],
        "pi0",
    )
    step = by_m.sel(stat="median").diff("cell")
    spread = (by_m.sel(stat="q75") - by_m.sel(stat="q25")).diff("cell")
    yield _always("10–12", "As m grows, SB and UB fall", step.sel(band=["sb", "ub"]) < 0, "steps")
    yield _always("10–12", "As m grows, KR rises", step.sel(band="kr") > 0, "steps")
    yield _always("10–12", "As m grows, all three vary less", spread < 0, "steps")
    rows = one_at_a_time(M, PI0[::-1], RHO)
    for figure, name, change in (("13", "pi0", "π₀ falls"), ("14", "rho", "ρ grows")):
        step = median.sel(stat="median", cell=[str(cell) for cell in rows[name]]).diff("cell")
        yield _always(figure, f"As {change}, all three fall", step < 0, "steps")


def _applications() -> Iterator[Claim]:
    traits, searches = stored("biobank"), stored("peptides")
    studies = [
        ("5", "Regression", stored("regression").bound.sel(stat="median", drop=True), "settings"),
        ("5", "UK Biobank", findings.proportions(traits), "traits"),
        ("7", "Peptides (other data)", findings.proportions(searches).mean("seed"), "lists"),
    ]
    for figure, name, bounds, what in studies:
        listed = bounds.stack(all=[dim for dim in bounds.dims if dim != "band"])
        b = _split(listed.isel(all=(listed.sel(band="ub") > 0).to_numpy()))
        both_below = np.maximum(b.sb, b.ub) < b.kr - MARGINAL
        yield _generally(figure, f"{name}: SB and UB are well below KR", both_below, what)
        gap = abs(b.sb - b.ub)
        yield Claim(
            figure,
            f"{name}: little separates SB and UB",
            f"The median gap is {float(gap.median()):.3f}",
            bool(gap.median() < MARGINAL),
        )


def _control() -> Iterator[Claim]:
    power = _split(stored("mixture_control").power, "procedure")
    best_band = np.maximum(np.maximum(power.sb, power.ub), power.kr)
    yield _generally("6, 15", "FDP-SD generally has the most power", power.stepdown >= best_band)
    yield _generally(
        "6, 15", "KR typically has the least", power.kr <= np.minimum(power.sb, power.ub)
    )
    yield _generally(
        "6, 15", "In power, SB and UB differ very little", abs(power.sb - power.ub) < MARGINAL
    )


def _decoys() -> Iterator[Claim]:
    results = stored("mixture_decoys").sel(stat="median")
    mirror = results.sel(scheme=["1 decoy", "3 decoys, mirror", "7 decoys, mirror"])
    by_max = results.sel(scheme=["1 decoy", "3 decoys, max", "7 decoys, max"])
    spread = mirror.bound.max("scheme") - mirror.bound.min("scheme")
    yield _generally("17", "Mirror: UB is almost the same for 1, 3 and 7 decoys", spread < MARGINAL)
    yield _generally(
        "17", "Max: UB falls with more decoys", (by_max.bound.diff("scheme") < 0).all("scheme")
    )
    yield _generally(
        "18",
        "Mirror: power rises from 1 to 3 to 7 decoys",
        (mirror.power.diff("scheme") > 0).all("scheme"),
    )
    rises = (by_max.power.diff("scheme") >= 0).all("scheme")
    yield Claim(
        "18",
        "Max: power need not rise with more decoys",
        f"It fails to in {_share(~rises)}",
        not rises.all(),
    )
    least = by_max.power.isel(scheme=slice(1, None)).min("scheme") <= mirror.power.min("scheme")
    yield _generally("18", "Max generally has the least power of all", least)


def table(tolerance: float = 0.002) -> pd.DataFrame:
    """All the claims. A published median agrees if ours is within `tolerance` of it."""
    groups = (_bands(), _interpolation(), _grid(tolerance), _applications(), _control(), _decoys())
    return pd.DataFrame([claim for group in groups for claim in group])


def as_markdown(claims: pd.DataFrame) -> str:
    lines = ["| Figure | The paper says | We find | Verdict |", "|---|---|---|---|"]
    for figure, paper, ours, agrees in claims.itertuples(index=False):
        lines.append(f"| {figure} | {paper} | {ours} | {'agrees' if agrees else '**differs**'} |")
    return "\n".join(lines)
