"""What needs no data: the bands themselves."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

import fdpbands as fb

from .runs import BANDS, Job


def side_by_side(
    job: Job,
    gamma: float = 0.05,
    ratios: Sequence[str] = ("1", "1/3", "1/7"),
    d_maxes: Sequence[int] = (10, 50, 100, 500, 1000, 5000, 10000),
    d_shown: int = 100,
) -> xr.Dataset:
    """ξ_1 … ξ_shown for each B (with d_max = d_shown), and for each d_max (with B = 1)."""
    d, d_maxes = np.arange(1, int(d_shown) + 1), [int(d_max) for d_max in d_maxes]
    by_ratio = [[fb.prediction_band(kind, len(d), gamma, B) for kind in BANDS] for B in ratios]
    by_d_max = [
        [fb.prediction_band(kind, d_max, gamma).xi.reindex(d=d) for kind in BANDS]
        for d_max in d_maxes
    ]
    crossing = [[band.attrs["crossing_probability"] for band in row] for row in by_ratio]
    return xr.Dataset(
        {
            "xi": (("B", "band", "d"), [[band.xi.values for band in row] for row in by_ratio]),
            "crossing": (("B", "band"), crossing),
            "xi_by_d_max": (("d_max", "band", "d"), np.array(by_d_max, float)),
        },
        coords={"B": [str(B) for B in ratios], "band": list(BANDS), "d": d, "d_max": d_maxes},
    )
