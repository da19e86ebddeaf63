"""Numbers drawn from the results, shared by the notebooks, the tests and our paper."""

import pandas as pd
import xarray as xr
from scipy.special import ndtr

from .plots import tidy
from .real_data import CEILINGS, TRAITS
from .sampling import Z, binomial_interval

# From Ebadi et al. (2023): the median over the mixture's cells of the median bound, for each γ.
PUBLISHED_MEDIANS = {
    0.01: {"kr": 0.243, "sb": 0.094, "ub": 0.087},
    0.05: {"kr": 0.189, "sb": 0.083, "ub": 0.079},
}
# From Li, Maathuis and Goeman (arXiv:2212.12822; github.com/Jinzhou-Li/KnockoffSimulFDP, RealData):
# the longest UK Biobank lists that their bands of types A and D certify with 95% confidence.
# fmt: off
PUBLISHED_LISTS = xr.DataArray(
    [
        [[4298, 2081, 1646, 815, 500, 146, 151, 51],
         [2502, 1250, 1088, 383, 167,  84,  91,  0],
         [1624,  678,  620, 289,   0,   0,   0,  0]],
        [[3906, 2063, 1511, 703, 467, 152, 128, 46],
         [2377, 1260, 1004, 415, 220, 130,  84,  0],
         [1617,  750,  748, 291,   0,   0,   0,  0]],
    ],
    {"band": ["lmg_a", "lmg_d"], "ceiling": list(CEILINGS), "trait": list(TRAITS[:8])},
)
# fmt: on


def grid_medians(results: xr.Dataset, name: str = "bound") -> xr.DataArray:
    """A variable's median in each cell of the paper's grid."""
    return results[name].sel(stat="median", drop=True).isel(cell=results.in_grid.to_numpy())


def median_of_medians(results: xr.Dataset, name: str = "bound") -> xr.DataArray:
    return grid_medians(results, name).median(["cell", "alpha"])


def kr_tightest(results: xr.Dataset) -> xr.DataArray:
    """Whether KR's median is below both SB's and UB's, in each cell of the grid."""
    medians = grid_medians(results)
    return medians.sel(band="kr", drop=True) < medians.sel(band=["sb", "ub"]).min("band")


def over_ub(results: xr.Dataset, band: str) -> xr.DataArray:
    """A bound's median as a multiple of UB's, in each cell of the grid; 1 where they are equal."""
    ours, ub = (grid_medians(results).sel(band=name, drop=True) for name in (band, "ub"))
    return (ours / ub).where(ours != ub, 1.0)


def contest(ratio: xr.DataArray) -> dict[str, int]:
    """How many entries are under, at and over 1."""
    sides = {"under": ratio < 1, "equal": ratio == 1, "over": ratio > 1}
    return {side: int(holds.sum()) for side, holds in sides.items()}


def surely_looser_than_ub(results: xr.Dataset, band: str) -> xr.DataArray:
    """Whether a bound's median is above UB's beyond sampling error, in each cell."""
    return results.bound.sel(band=band, stat="low") > results.bound.sel(band="ub", stat="high")


def longest_lists(biobank: xr.Dataset) -> xr.DataArray:
    """The longest lists that UB and the front band certify, beside the published ones."""
    ours = biobank.longest.sel(band=["ub", "front"], trait=PUBLISHED_LISTS.trait)
    return xr.concat([ours, PUBLISHED_LISTS], "band").astype(int)


def rival_over(lists: xr.DataArray, band: str) -> xr.DataArray:
    """The longer published list as a multiple of this band's; NaN where all three are empty."""
    return lists.sel(band=PUBLISHED_LISTS.band).max("band") / lists.sel(band=band, drop=True)


def proportions(results: xr.Dataset) -> xr.DataArray:
    """Real data: `max_false` as a share of the discoveries, and 0 where there are none."""
    return results.max_false / results.discoveries.clip(min=1)


def exceedance_rates(results: xr.Dataset, confidence: float = 0.95) -> pd.DataFrame:
    """Each rate of exceedance (`value`), with its exact interval from `lowest` to `highest`."""
    n = results.attrs["repeats"]
    low, high = binomial_interval(results.exceeded, n, (1 - confidence) / 2)
    return tidy(results.exceeded / n).assign(lowest=tidy(low)["value"], highest=tidy(high)["value"])


def highest_rates(results: xr.Dataset, confidence: float = 0.95) -> pd.DataFrame:
    """For each γ and method, the highest of those rates."""
    rates = exceedance_rates(results, confidence)
    worst = rates.loc[rates.groupby(["gamma", "series"], sort=False)["value"].idxmax()]
    worst = worst.sort_values("gamma", kind="stable").set_index(["gamma", "series"])
    worst = worst[["value", "lowest", "highest"]]
    return worst.rename(columns={"value": "rate"}).rename_axis(["gamma", "method"])


def exceeds_gamma(results: xr.Dataset) -> bool:
    """Whether any rate of exceedance is above γ by more than Z standard errors."""
    low, _ = binomial_interval(results.exceeded, results.attrs["repeats"], ndtr(-Z))
    return bool((low > results.gamma).any())
