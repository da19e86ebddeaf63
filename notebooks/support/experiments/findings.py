"""Numbers drawn from the results, shared by the notebooks, the table of claims and our paper."""

import pandas as pd
import xarray as xr
from scipy.special import ndtr

from .plots import NAMES, tidy
from .sampling import Z, binomial_interval


def grid_medians(results: xr.Dataset, name: str = "bound") -> xr.DataArray:
    """A variable's median in each cell of the paper's grid."""
    return results[name].sel(stat="median", drop=True).isel(cell=results.in_grid.to_numpy())


def median_of_medians(results: xr.Dataset) -> xr.DataArray:
    return grid_medians(results).median(["cell", "alpha"])


def kr_tightest(results: xr.Dataset) -> xr.DataArray:
    """Whether KR's median is below both SB's and UB's, in each cell of the grid."""
    medians = grid_medians(results)
    return medians.sel(band="kr", drop=True) < medians.sel(band=["sb", "ub"]).min("band")


def local_over_ub(results: xr.Dataset) -> xr.DataArray:
    """The local bound's median as a multiple of UB's; 1 where both are 0."""
    medians = grid_medians(results)
    local, ub = (medians.sel(band=band, drop=True) for band in ("local", "ub"))
    return (local / ub).where(local != ub, 1.0)


def local_contest(results: xr.Dataset) -> pd.DataFrame:
    """For each γ, in how many cells the local bound is tighter than UB, equal and looser."""
    ratio, cells = local_over_ub(results), ["cell", "alpha"]
    columns = {
        "tighter": (ratio < 1).sum(cells),
        "equal": (ratio == 1).sum(cells),
        "looser": (ratio > 1).sum(cells),
        "least ratio": ratio.min(cells),
        "greatest ratio": ratio.max(cells),
    }
    return xr.Dataset(columns).to_dataframe()


def proportions(results: xr.Dataset) -> xr.DataArray:
    """Real data: `max_false` as a share of the discoveries, and 0 where there are none."""
    return results.max_false / results.discoveries.clip(min=1)


def exceedance_rates(results: xr.Dataset, confidence: float = 0.95) -> pd.DataFrame:
    """Each rate of exceedance (`value`), with its exact interval from `lowest` to `highest`."""
    n = results.attrs["repeats"]
    low, high = binomial_interval(results.exceeded, n, (1 - confidence) / 2)
    frame = tidy(results.exceeded / n)
    if "series" not in frame:
        frame["series"] = NAMES["ub"]
    return frame.assign(lowest=tidy(low)["value"], highest=tidy(high)["value"])


def highest_rates(results: xr.Dataset, confidence: float = 0.95) -> pd.DataFrame:
    """For each γ and method, the highest of those rates."""
    rates = exceedance_rates(results, confidence)
    worst = rates.loc[rates.groupby(["gamma", "series"], sort=False)["value"].idxmax()]
    worst = worst.set_index(["gamma", "series"])[["value", "lowest", "highest"]]
    return worst.rename(columns={"value": "rate"}).rename_axis(["gamma", "method"])


def exceeds_gamma(results: xr.Dataset) -> bool:
    """Whether any rate of exceedance is above γ by more than Z standard errors."""
    low, _ = binomial_interval(results.exceeded, results.attrs["repeats"], ndtr(-Z))
    return bool((low > results.gamma).any())


def sb_power_over_ub(results: xr.Dataset) -> xr.DataArray:
    """FDP control: SB's median power less UB's, in each setting."""
    power = results.power.sel(stat="median", drop=True).to_dataset("procedure")
    return power.sb - power.ub


def mirror_steps(results: xr.Dataset, stat: str) -> xr.DataArray:
    """The change in power at each step up in the number of decoys, by the mirror method."""
    mirror = [scheme for scheme in results.scheme.values if not scheme.endswith("max")]
    return results.power.sel(stat=stat, scheme=mirror).diff("scheme")
