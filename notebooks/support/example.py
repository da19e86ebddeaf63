"""The book's running example: 60 peptides, 32 of them really in the sample, one decoy each.

The scores are one draw of `simulate()`, rounded to two decimals and listed best winning score
first. We chose a draw on which TDC is unlucky: at α = 1/5, 10 of its 40 discoveries are false.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

ALPHA = Fraction(1, 5)
NULL_MEAN = 5.0
SHIFT = 2.8

# fmt: off
TARGET = np.array([
    9.76, 9.36, 9.31, 8.94, 8.79, 8.75, 8.65, 8.43, 8.34, 8.21, 8.20, 8.11,
    7.95, 7.92, 7.88, 7.69, 7.65, 7.59, 7.54, 7.43, 7.42, 7.38, 7.32, 7.15,
    7.14, 7.11, 6.87, 6.79, 6.02, 6.69, 3.69, 6.58, 6.54, 6.53, 6.42, 6.28,
    6.18, 6.14, 5.61, 5.91, 5.57, 5.82, 5.75, 5.60, 5.63, 3.89, 4.16, 4.94,
    5.23, 5.17, 5.15, 3.22, 4.75, 4.81, 4.35, 4.62, 4.52, 4.30, 3.85, 3.19,
])
DECOY = np.array([
    5.46, 5.55, 6.02, 6.29, 6.11, 5.53, 5.35, 6.11, 4.42, 4.96, 5.65, 5.24,
    4.81, 4.51, 4.57, 4.03, 4.70, 4.17, 4.86, 5.20, 4.85, 4.33, 5.34, 5.05,
    6.88, 4.30, 3.65, 3.05, 6.75, 5.91, 6.68, 4.52, 5.96, 5.63, 6.26, 6.06,
    2.79, 3.76, 6.11, 5.14, 5.87, 4.59, 5.46, 5.74, 4.55, 5.42, 5.35, 5.34,
    5.19, 5.02, 4.16, 5.07, 5.00, 4.27, 4.79, 3.75, 4.32, 4.45, 1.41, 3.53,
])
# fmt: on

# N: a true null. T, D: a peptide that is really there, and whose target won or lost.
LAYOUT = "TTTTTTTTTTTTTTTTTTTTTTTTTTTNDNNTTNNTNNNNDNNNNNNNNNNNNNNNNNNN"

NULL = np.array([kind == "N" for kind in LAYOUT])
LABELS = np.where(TARGET > DECOY, 1, -1)


def top(n_nulls: int) -> str:
    """The layout from the top of the list down to its `n_nulls`-th true null."""
    return LAYOUT[: np.flatnonzero(NULL)[n_nulls - 1] + 1]


def simulate(
    rng: np.random.Generator, m: int = 60, n_decoys: int = 1
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.bool_]]:
    """Repeat the experiment with `m` peptides, 8 in 15 of them really there.

    Returns target scores (m,), decoy scores and which are null (m,). The decoy scores have shape
    (m,) for one decoy and (m, n_decoys) for more. The rows are not sorted.
    """
    null = np.arange(m) >= 8 * m // 15
    target = rng.normal(NULL_MEAN, size=m) + SHIFT * ~null
    decoy = rng.normal(NULL_MEAN, size=m if n_decoys == 1 else (m, n_decoys))
    return target, decoy, null


def ranked(
    target: NDArray[np.float64], decoy: NDArray[np.float64], null: NDArray[np.bool_]
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """The labels and the nulls of experiments, one to a row, by falling winning score."""
    order = np.argsort(-np.maximum(target, decoy), axis=-1)
    return np.take_along_axis(np.where(target > decoy, 1, -1), order, axis=-1), null[order]


def repeat(
    rng: np.random.Generator, n_runs: int, m: int = 60
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """The ranked labels and nulls of `n_runs` experiments like `simulate`'s, one to a row."""
    null = np.arange(m) >= 8 * m // 15
    target, decoy = rng.normal(NULL_MEAN, size=(2, n_runs, m))
    return ranked(target + SHIFT * ~null, decoy, null)
