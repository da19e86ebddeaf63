"""What needs no data: the bands themselves, and the numbers behind our corrections."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import xarray as xr

import fdpbands as fb

from .outcomes import PAPER_BANDS
from .parts import Parts, generator
from .sampling import summarize


def side_by_side(
    repeats: int,
    seed: int,
    parts: Parts,
    gamma: float = 0.05,
    ratios: Sequence[str] = ("1", "1/3", "1/7"),
    d_maxes: Sequence[int] = (10, 50, 100, 500, 1000, 5000, 10000),
    d_shown: int = 100,
) -> xr.Dataset:
    """ξ_1 … ξ_shown for each B (with d_max = d_shown), and for each d_max (with B = 1).

    Nothing here is random, so `repeats`, `seed` and `parts` play no role.
    """
    d = np.arange(1, int(d_shown) + 1)
    by_ratio = [
        [fb.prediction_band(kind, len(d), gamma, B) for kind in PAPER_BANDS] for B in ratios
    ]
    by_d_max = [
        [fb.prediction_band(kind, int(d_max), gamma).xi.reindex(d=d) for kind in PAPER_BANDS]
        for d_max in d_maxes
    ]
    return xr.Dataset(
        {
            "xi": (("B", "band", "d"), [[b.xi.values for b in row] for row in by_ratio]),
            "crossing": (
                ("B", "band"),
                [[b.attrs["crossing_probability"] for b in row] for row in by_ratio],
            ),
            "xi_by_d_max": (("d_max", "band", "d"), np.array(by_d_max, float)),
        },
        coords={
            "B": [str(B) for B in ratios],
            "band": list(PAPER_BANDS),
            "d": d,
            "d_max": [int(d_max) for d_max in d_maxes],
        },
    )


def _count_before(stop: np.ndarray, d: int) -> np.ndarray:
    """In each row, the number of False entries before the d-th True."""
    return np.argmax(stop.cumsum(axis=1) == d, axis=1) + 1 - d


def corrections(
    repeats: int,
    seed: int,
    parts: Parts,
    ratio: str = "1/3",
    d: int = 10,
    gamma: float = 0.05,
    alpha: float = 0.05,
    run_of_targets: int = 200,
    run_of_decoys: int = 40,
) -> xr.Dataset:
    """One small case for each slip of the paper that changes a number."""
    R = float(1 / (1 + Fraction(ratio)))
    tosses = int(10 * d / min(R, 1 - R))  # ten times what the rarer side needs on average
    success = generator("corrections", seed).random((repeats, tosses)) < R
    waits = {"as printed": _count_before(~success, d), "corrected": _count_before(success, d)}
    u = xr.DataArray(list(waits.values()), dims=("reading", "repeat"))

    # The randomized band is one of two neighbours, crossed with probabilities r ≤ γ < s.
    drawn = (fb.prediction_band("ub", d, gamma, randomize=True, seed=i) for i in range(200))
    r, s = sorted({fb.crossing_probability(band.xi) for band in drawn})
    weights = np.array([gamma - r, s - gamma]) / (s - r)

    labels = [1] * run_of_targets + [-1] * run_of_decoys + [1]
    found = fb.control_fdp(fb.Competition.from_labels(labels), alpha, gamma, method="ub")
    return xr.Dataset(
        {
            "u": summarize(u),
            "neighbour_crossing": ("neighbour", [r, s]),
            "mean_crossing": ("reading", weights * r + (1 - weights) * s),
            "decoys_at_cut": found.n_decoys,
            "d_infinity": found.d_max,
        },
        coords={"reading": list(waits), "neighbour": ["r", "s"]},
    )
