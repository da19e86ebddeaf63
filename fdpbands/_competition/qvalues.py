"""Counting the decoy wins from the targets' q-values alone.

A q-value is the least B (D + 1)/T over the cuts at or below its target. A run of equal q-values
ends where that least value is taken, so there T is the number of rows so far and D + 1 = q T / B.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fdpbands._base import Floats, Ints, read_only

from .ranking import Ranking

# One rounding to single precision, and one more when that number is printed.
_SINGLE = 2.0**-23


class Runs(NamedTuple):
    """At the end of each run of equal q < 1: T, and q T / B give or take the printed digits."""

    q: Floats
    targets: Ints
    estimate: Floats
    error: Floats

    @property
    def least(self) -> Ints:
        """The least D + 1 that fits the digits. Above `most` if none does."""
        return np.maximum(np.ceil(self.estimate - self.error), 1).astype(np.int64)

    @property
    def most(self) -> Ints:
        """The greatest D + 1 that fits the digits. This is the safe one to use."""
        return np.floor(self.estimate + self.error).astype(np.int64)


def runs_of(q: Floats, B: Fraction) -> Runs:
    values, lengths = np.unique(q[(q > 0) & (q < 1)], return_counts=True)
    targets = np.cumsum(lengths)
    scale = targets / float(B)
    return Runs(values, targets, values * scale, rounding_error(values) * scale)


def rounding_error(q: Floats) -> Floats:
    """How far each q may be from its true value, by the fewest digits that write them all.

    Tools print a fixed number of significant digits, or of decimals. The coarser reading counts.
    """
    leading = 10.0 ** np.floor(np.log10(q))
    return np.maximum(_last_place(q, leading), _last_place(q, np.ones(len(q)))) / 2 + q * _SINGLE


def _last_place(q: Floats, unit: Floats) -> Floats:
    while (np.abs(np.round(q / unit) * unit - q) > q * _SINGLE).any():
        unit = unit / 10
    return unit


def ranking_of(order: Ints, runs: Runs) -> Ranking:
    """The rows in `order`, each run led by its new decoy wins, which are numbered after the rows.

    Where a run's decoy wins stood is unknown, so the list may be cut at the ends of runs only.
    """
    rows, decoys = len(order), runs.most - 1
    run_starts = np.concatenate([[0], runs.targets[:-1]])
    places = np.repeat(run_starts, np.diff(decoys, prepend=0))
    indices = np.insert(order, places, rows + np.arange(len(places)))
    block_ends = np.zeros(len(indices), np.bool_)
    block_ends[runs.targets + decoys - 1] = True
    labels = np.where(indices < rows, 1, -1).astype(np.int8)
    return Ranking(read_only(indices), read_only(labels), read_only(block_ends))
