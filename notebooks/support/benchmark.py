"""Each piece of work beside its baseline, timed in turn in one process."""

from __future__ import annotations

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numba
import numpy as np

import fdpbands as fb

STORED = Path(__file__).resolve().parents[2] / "tables" / "benchmark.nc"
ALPHA, GAMMA = 0.01, 0.05
# Repeat until this much time has gone, and keep the fastest of each.
PATIENCE_SECONDS, MOST_REPEATS = 3.0, 15

Timed = Callable[[], float]


@dataclass(frozen=True)
class Race:
    """Two functions that return the seconds they took, and the size of our input in bytes."""

    ours: Timed
    baseline: Timed
    input_bytes: int = 0


@numba.njit
def plain_pass(xi: np.ndarray, R: float) -> float:
    """The crossing probability by the recursion over d, trimming cells below 1e-20."""
    f = np.zeros(xi[-1] + 1)
    f[0], low, lost = 1.0, 0, 0.0
    for height in xi:
        cells, previous = f[low : height + 1], 0.0
        for k in range(cells.size):
            previous = cells[k] = R * cells[k] + (1 - R) * previous
        lost += previous * (1 - R) / R
        while f[low] < 1e-20:
            lost += f[low]
            low += 1
    return lost


def mixture(m: int, n_decoys: int = 1) -> tuple[np.ndarray, np.ndarray]:
    """The calibrated mixture with half its hypotheses null, in random order."""
    rng = np.random.default_rng(m)
    target = rng.standard_normal(m)
    target[: m // 2] += 3
    rng.shuffle(target)
    return target, rng.standard_normal(m if n_decoys == 1 else (m, n_decoys))


def forget_bands() -> None:
    """Empty every cache in the library, so that the next call calibrates anew."""
    for name, module in list(sys.modules.items()):
        if name.startswith("fdpbands."):
            for value in vars(module).values():
                if hasattr(value, "cache_clear"):
                    value.cache_clear()


def timed(work: Callable[[], object], *, cold: bool = False) -> Timed:
    def seconds() -> float:
        if cold:
            forget_bands()
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return seconds


def from_scores(m: int, procedure: str, n_decoys: int = 1, cold: bool = True, **how: str) -> Race:
    """From raw scores to the discoveries and their bound, against one argsort."""
    target, decoy = mixture(m, n_decoys)

    def work() -> object:
        competition = fb.Competition.from_scores(target, decoy)
        return getattr(fb, procedure)(competition, ALPHA, GAMMA, **how)

    sort = timed(lambda: np.argsort(target))
    return Race(timed(work, cold=cold), sort, target.nbytes + decoy.nbytes)


def local_against_ub(m: int, cold: bool) -> Race:
    local, ub = (from_scores(m, "tdc", cold=cold, band=band) for band in ("local", "ub"))
    return Race(local.ours, ub.ours, local.input_bytes)


def against_peer(m: int, peer: str, python: str) -> Race:
    """The peer gets the competition already held, and its compilation and start-up for free."""
    program = f"""
import time, numpy as np
from {peer}.qvalues import tdc
rng = np.random.default_rng({m})
target, decoy = rng.standard_normal((2, {m}))
target += 3 * (rng.random({m}) < 0.5)
scores, is_target = np.maximum(target, decoy), target > decoy
times = []
for _ in range(4):
    start = time.perf_counter()
    tdc(scores, is_target)
    times.append(time.perf_counter() - start)
print(min(times))
"""
    ours = from_scores(m, "tdc")
    seconds = float(subprocess.check_output([python, "-c", program]))
    return Race(ours.ours, lambda: seconds, ours.input_bytes)


def one_plain_pass(kind: str, d_max: Callable[[], int]) -> Timed:
    def seconds() -> float:
        xi = fb.prediction_band(kind, d_max(), GAMMA).xi.values
        return timed(lambda: plain_pass(xi, 0.5))()

    return seconds


def calibration(d_max: int, kind: str) -> Race:
    ours = timed(lambda: fb.prediction_band(kind, d_max, GAMMA), cold=True)
    return Race(ours, one_plain_pass(kind, lambda: d_max))


def envelope(m: int) -> Race:
    target, decoy = mixture(m)

    def work() -> int:
        return fb.envelope(fb.Competition.from_scores(target, decoy)).attrs["d_max"]

    return Race(timed(work, cold=True), one_plain_pass("ub", work), target.nbytes + decoy.nbytes)


def pin_file(rows: int, folder: str) -> Race:
    import polars as pl

    path = Path(folder) / f"{rows}.pin"
    ours = timed(lambda: fb.tdc(fb.read(path, score="score"), ALPHA, GAMMA), cold=True)
    whole = timed(lambda: pl.read_csv(path, separator="\t", truncate_ragged_lines=True))
    return Race(ours, whole, path.stat().st_size)


def command(rows: int, path: str) -> Race:
    def process(*arguments: str) -> Timed:
        return timed(lambda: subprocess.check_output([sys.executable, *arguments]))

    bound = process("-m", "fdpbands", "bound", path, "--alpha", "0.1")
    return Race(bound, process("-c", "import numba, polars"))


def peak_bytes() -> int:
    # macOS counts bytes, Linux kilobytes.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def measure(make: Callable[[int], Race], size: int, warm_up_size: int) -> dict[str, float]:
    """Time one race. The memory figures mean something only in a fresh process."""
    rehearsal = make(warm_up_size)
    rehearsal.ours(), rehearsal.baseline()
    race = make(size)
    before, start = peak_bytes(), time.perf_counter()
    ours = [race.ours()]
    peak = peak_bytes()
    baseline = [race.baseline()]
    while len(ours) < 3 or (
        time.perf_counter() - start < PATIENCE_SECONDS and len(ours) < MOST_REPEATS
    ):
        ours.append(race.ours())
        if sum(baseline) < 3 * PATIENCE_SECONDS:
            baseline.append(race.baseline())
    return {
        "seconds": min(ours),
        "baseline_seconds": min(baseline),
        "peak_mb": peak / 1e6,
        "added_mb": (peak - before) / 1e6,
        "input_mb": race.input_bytes / 1e6,
    }
