"""Summaries of repeated runs, and whether two sets of runs agree within sampling error."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import betaincinv, ndtr

# Every comparison allows this many standard errors. Chance alone exceeds it 7 times in a million,
# and the largest experiment makes about a thousand comparisons.
Z = 4.5
QUANTILES = {"q025": 0.025, "q25": 0.25, "median": 0.5, "q75": 0.75, "q975": 0.975}


def summarize(values: xr.DataArray) -> xr.DataArray:
    """Replace the dimension `repeat` by `stat`: quantiles, mean, sd, and `low` and `high`.

    The last two bracket the true median. The number of runs below it has a standard error of at
    most √n / 2 whatever the distribution, so they are the runs ranked Z standard errors either
    side of the middle, or infinite if there are too few runs.
    """
    values = values.transpose("repeat", ...)
    runs = np.sort(values.to_numpy().astype(float), axis=0)
    outside = int(np.floor((len(runs) - Z * np.sqrt(len(runs))) / 2))
    unbounded = np.full(runs.shape[1:], np.inf)
    stats = dict(zip(QUANTILES, np.quantile(runs, list(QUANTILES.values()), axis=0), strict=True))
    stats |= {
        "mean": runs.mean(axis=0),
        "sd": runs.std(axis=0),
        "low": runs[outside] if outside >= 0 else -unbounded,
        "high": runs[-1 - outside] if outside >= 0 else unbounded,
    }
    template = values.isel(repeat=0, drop=True).expand_dims(stat=list(stats))
    return template.copy(data=np.array(list(stats.values())))


def bounds_summary(runs: xr.Dataset) -> xr.Dataset:
    """TDC's list, each bound on it, how often that failed, and how often it was above UB."""
    the_list = runs.isel(gamma=0, band=0, drop=True)
    return xr.Dataset(
        {
            "bound": summarize(runs.bound),
            "fdp": summarize(the_list.fdp),
            "discoveries": summarize(the_list.discoveries),
            "exceeded": runs.exceeded.sum("repeat"),
            "above_ub": (runs.max_false > runs.max_false.sel(band="ub", drop=True)).sum("repeat"),
        }
    )


def binomial_interval(
    count: xr.DataArray, n: int, tail: float = 0.025
) -> tuple[xr.DataArray, xr.DataArray]:
    """The Clopper-Pearson interval for a probability, with `tail` left out on each side."""
    count = count.astype(float)
    low = betaincinv(count, n - count + 1, tail).where(count > 0, 0)
    high = betaincinv(count + 1, n - count, 1 - tail).where(count < n, 1)
    return low, high


def _agrees(fresh: xr.DataArray, stored: xr.DataArray, n: int, n_stored: int) -> xr.DataArray:
    if fresh.name in ("exceeded", "above_ub"):
        low, high = binomial_interval(fresh, n, ndtr(-Z))
        stored_low, stored_high = binomial_interval(stored, n_stored, ndtr(-Z))
        return (low <= stored_high) & (stored_low <= high)
    if "stat" not in fresh.dims:  # nothing random, or the very same draws
        return (abs(fresh - stored) <= 1e-9 * abs(stored)) | (fresh.isnull() & stored.isnull())
    new, old = fresh.to_dataset("stat"), stored.to_dataset("stat")
    if np.isfinite(new["low"]).all():
        return (new["low"] <= old["high"]) & (old["low"] <= new["high"])
    # Too few runs to bracket a median: compare the means, with the spread of the long run.
    return abs(new["mean"] - old["mean"]) <= Z * old["sd"] * np.sqrt(1 / n + 1 / n_stored)


def agreement(fresh: xr.Dataset, stored: xr.Dataset) -> pd.DataFrame:
    """For each quantity, how many entries the two results share and how many of those disagree."""
    fresh, stored = xr.align(fresh, stored, join="inner")
    rows = {}
    for name, values in fresh.items():
        agrees = _agrees(values, stored[name], fresh.attrs["repeats"], stored.attrs["repeats"])
        rows[name] = {"compared": agrees.size, "disagree": int((~agrees).sum())}
    return pd.DataFrame.from_dict(rows, orient="index")
