"""Apply the library to many competitions, count what happened, and save the counts in parts."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

import fdpbands as fb

PAPER_BANDS = ("kr", "sb", "ub")
BANDS = (*PAPER_BANDS, "front")
BOUNDS = (*BANDS, "stagewise")
ALPHAS = (0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1)

Settings = Mapping[str, Sequence]  # the values to try for each keyword of a procedure
Case = tuple[fb.Competition, np.ndarray]  # with a mask of the input positions known to be null
COUNTS = ("discoveries", "decoys", "false", "max_false")


def count(procedure: Callable, settings: Settings, cases: Iterable[Case]) -> np.ndarray:
    """The `COUNTS` from every case and every combination of the settings.

    The axes are the cases, each setting in turn, and the counts.
    """
    calls = [dict(zip(settings, values, strict=True)) for values in product(*settings.values())]
    rows = []
    for competition, null in cases:
        for keywords in calls:
            found = procedure(competition, **keywords)
            false = np.count_nonzero(null[found.indices])
            rows.append((found.n_discoveries, found.n_decoys, false, found.max_false))
    return np.array(rows, np.int32).reshape(-1, *map(len, settings.values()), len(COUNTS))


def labelled(counts: np.ndarray, settings: Settings) -> xr.Dataset:
    """The counts with named dimensions, and what follows from them."""
    coords = {name: list(values) for name, values in {**settings, "count": COUNTS}.items()}
    runs = xr.DataArray(counts, coords, ("repeat", *coords)).to_dataset("count")
    size = runs.discoveries.clip(min=1)
    return runs.assign(
        fdp=runs.false / size, bound=runs.max_false / size, exceeded=runs.false > runs.max_false
    )


def _digest(parameters: object) -> str:
    return hashlib.sha256(repr(parameters).encode()).hexdigest()


def generator(*parameters: object) -> np.random.Generator:
    """Random numbers that depend on the parameters alone, whatever else has been run."""
    return np.random.default_rng(int(_digest(parameters), 16))


@dataclass(frozen=True)
class Job:
    """How many repeats to run, from which seed, and the folder, if any, that lets it resume."""

    repeats: int
    seed: int = 0
    folder: Path | None = None

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.repeats)

    def in_parts(
        self, compute: Callable[[range], np.ndarray], size: int, *key: object
    ) -> np.ndarray:
        """`compute` over all the repeats, `size` at a time. `key` tells its parts from others."""
        batches = [range(self.repeats)[i : i + size] for i in range(0, self.repeats, size)]
        return np.concatenate([self._part(compute, batch, key) for batch in batches])

    def _part(self, compute: Callable[[range], np.ndarray], batch: range, key: tuple) -> np.ndarray:
        if self.folder is None:
            return compute(batch)
        path = self.folder / f"{_digest((key, batch, self.seed))[:20]}.npz"
        if not path.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            # Renamed only when whole, so that an interruption never leaves half a part.
            unfinished = path.with_suffix(".unfinished.npz")
            np.savez_compressed(unfinished, part=compute(batch))
            unfinished.replace(path)
            print(f"  {key[0]}: {batch.stop:,} of {self.repeats:,}", flush=True)
        with np.load(path) as saved:
            return saved["part"]
