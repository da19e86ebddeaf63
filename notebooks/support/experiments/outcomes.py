"""Apply the library to many competitions, and count what happened."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product

import numpy as np
import xarray as xr

import fdpbands as fb

from .parts import Arrays

PAPER_BANDS = ("kr", "sb", "ub")
BANDS = (*PAPER_BANDS, "local")
ALPHAS = (0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1)

Settings = Mapping[str, Sequence]  # the values to try for each keyword of a procedure
Case = tuple[fb.Competition, np.ndarray]  # with a mask of the input positions known to be null


def count(procedure: Callable, settings: Settings, cases: Iterable[Case]) -> Arrays:
    """Call `procedure` on every case with every combination of the settings.

    Each array has one axis for the cases and one for each setting.
    """
    calls = [dict(zip(settings, values, strict=True)) for values in product(*settings.values())]
    rows = []
    for competition, null in cases:
        for keywords in calls:
            found = procedure(competition, **keywords)
            rows.append(
                (found.n_discoveries, np.count_nonzero(null[found.indices]), found.max_false)
            )
    table = np.array(rows, np.int32).T.reshape(3, -1, *map(len, settings.values()))
    return dict(zip(("discoveries", "false", "max_false"), table, strict=True))


def labelled(counts: Arrays, settings: Settings) -> xr.Dataset:
    """The counts with named dimensions, and the proportions that follow from them."""
    runs = xr.Dataset(
        {name: (("repeat", *settings), values) for name, values in counts.items()},
        coords={name: list(values) for name, values in settings.items()},
    )
    size = runs.discoveries.clip(min=1)
    return runs.assign(fdp=runs.false / size, bound=runs.max_false / size)


def exceeded(runs: xr.Dataset) -> xr.DataArray:
    """In how many runs the list held more false discoveries than its bound allowed."""
    return (runs.false > runs.max_false).sum("repeat")
