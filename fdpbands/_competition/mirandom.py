"""Competition among several decoys: the mirandom map of Emery, Hasam, Noble and Keich (2020)."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from fdpbands._base import Floats, Labels, kernel, random_stream


def mirandom(
    target: Floats, decoys: Floats, c: Fraction, lam: Fraction, seed: int
) -> tuple[Labels, Floats]:
    """Labels and winning scores from `target` (m,) and `decoys` (m, d), in input order."""
    m, d = decoys.shape
    draws = random_stream(seed, "mirandom").random((m, 2))
    labels, winning = np.zeros(m, np.int8), np.zeros(m)
    _compete(target, decoys, int(c * (d + 1)), int((1 - lam) * (d + 1)), draws, labels, winning)
    return labels, winning


@kernel()
def _compete(
    target: Floats,
    decoys: Floats,
    n_winning: int,
    n_losing: int,
    draws: Floats,
    labels: Labels,
    winning: Floats,
) -> None:
    m, d = decoys.shape
    row = np.empty(d + 1)
    for i in range(m):
        better = tied = 0
        for j in range(d):
            better += decoys[i, j] > target[i]
            tied += decoys[i, j] == target[i]
        if tied == d:
            continue
        # Ranks count from 0 here, and the target takes a random place among its equals.
        rank = better + int(draws[i, 0] * (tied + 1))
        if rank < n_winning:
            labels[i], winning[i] = 1, target[i]
        elif d - rank < n_losing:
            # The losing ranks, worst first, and the winning ranks, best first, share one interval.
            point = (d - rank) * n_winning + int(draws[i, 1] * n_winning)
            row[0] = target[i]
            for j in range(d):
                row[j + 1] = decoys[i, j]
            labels[i], winning[i] = -1, _score_at_rank(row, point // n_losing)


@kernel()
def _score_at_rank(row: Floats, rank: int) -> float:
    # Selection sort: rows are short, and numba's own sort takes seconds to compile.
    for i in range(rank + 1):
        for j in range(i + 1, row.size):
            row[i], row[j] = max(row[i], row[j]), min(row[i], row[j])
    return row[rank]
