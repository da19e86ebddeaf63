"""The bounds on a knockoff filter's selections in simulated linear regression."""

from collections.abc import Sequence

import xarray as xr

import fdpbands as fb

from . import lasso
from .outcomes import BANDS, count, exceeded, labelled
from .parts import Parts
from .sampling import summarize


def bounds(
    repeats: int,
    seed: int,
    parts: Parts,
    n: int = 1000,
    p: int = 1000,
    signals: int = 60,
    amplitude: float = 4.5,
    correlation: float = 0.25,
    alphas: Sequence[float] = (0.1, 0.2),
    gammas: Sequence[float] = (0.05, 0.1),
) -> xr.Dataset:
    """The four bounds, the true FDP and the number of variables selected."""
    if not 0 <= signals <= p:
        raise ValueError(f"signals must be between 0 and p = {p}, not {signals!r}")
    if not -1 < correlation < 1:
        raise ValueError(f"correlation must be between -1 and 1, not {correlation!r}")
    model = lasso.Regression(int(n), int(p), int(signals), float(amplitude), float(correlation))
    fits = lasso.statistics(model, repeats, seed, parts)
    cases = zip(map(fb.Competition.from_knockoffs, fits["w"]), fits["null"], strict=True)
    settings = {"alpha": alphas, "gamma": gammas, "band": BANDS}
    runs = labelled(count(fb.tdc, settings, cases), settings)
    the_list = runs.isel(gamma=0, band=0, drop=True)
    return xr.Dataset(
        {
            "bound": summarize(runs.bound),
            "fdp": summarize(the_list.fdp),
            "discoveries": summarize(the_list.discoveries),
            "penalty": summarize(xr.DataArray(fits["penalty"], dims="repeat")),
            "exceeded": exceeded(runs),
        }
    )
