"""The uniform and the standardized family, each as a chain of integer bands.

Every point (d, k) has a *level*, which says how ordinary it is to see U_d = k: log P(U_d >= k) for
the uniform family, and minus the z-score of k for the standardized one. The band at level x
forbids the points whose level is at most x. Raising x lowers the band a step at a time.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ._arrays import Floats, Ints
from ._kernel import kernel

# Levels that are equal in exact arithmetic differ by less than this in floats, and move together.
TIE = 4e-12


class Band(NamedTuple):
    """`xi` over d, and the levels of the points just above it and on it."""

    xi: Ints
    above: Floats
    on: Floats

    @property
    def level(self) -> float:
        """The lowest level that gives this band."""
        return float(self.above.max())

    @property
    def next_level(self) -> float:
        """The level at which the next, tighter band takes over."""
        return float(self.on.min())


@dataclass(frozen=True)
class Chain:
    """The bands of one family, "ub" or "sb", on the indices first, ..., d_max."""

    kind: str
    B: Fraction
    d_max: int
    first: int = 1

    def at(self, level: float) -> Band:
        family = _uniform if self.kind == "ub" else _standardized
        while True:
            xi, above, on = family(level + TIE, self.B, self.d_max)
            band = Band(xi[self.first - 1 :], above[self.first - 1 :], on[self.first - 1 :])
            if band.next_level > band.level + TIE:
                return band
            level = band.next_level  # We landed inside a tie: take all of it.

    def guess(self, gamma: float) -> float:
        """A rough level for a crossing probability of gamma. Only speed depends on it."""
        # A Brownian path spends about z^2/2 independent chances on each factor of e in time.
        log_u = math.log(gamma) - math.log1p(
            (0.9 - 0.6 * math.log(gamma)) * math.log(self.d_max / self.first)
        )
        return log_u if self.kind == "ub" else -math.sqrt(-1.6 * log_u)

    def natural_level(self, band: Band) -> float:
        """The paper's u or z for this band."""
        return math.exp(band.level) if self.kind == "ub" else -band.next_level


def _standardized(level: float, B: Fraction, d_max: int) -> Band:
    mean = np.arange(1.0, d_max + 1) * float(B)
    sd = np.sqrt(mean * float(1 + B))
    xi = np.ceil(mean - level * sd) - 1
    return Band(xi.astype(np.int64), (mean - (xi + 1)) / sd, (mean - xi) / sd)


def _uniform(level: float, B: Fraction, d_max: int) -> Band:
    if level >= 0:  # u >= 1 forbids everything, and ends the chain.
        return Band(np.full(d_max, -1), np.zeros(d_max), np.full(d_max, np.inf))
    xi, above, on = upper_quantiles(math.exp(level), B, d_max)
    return Band(xi, np.log(above, out=above), np.log(on, out=on))


def upper_quantiles(u: float, B: Fraction, d_max: int) -> tuple[Ints, Floats, Floats]:
    """For d = 1, ..., d_max: the least k with P(U_d > k) <= u, that tail, and P(U_d >= k)."""
    xi, above, on = np.empty(d_max, np.int64), np.empty(d_max), np.empty(d_max)
    total = B.numerator + B.denominator
    _walk(u, B.denominator / total, B.numerator / total, xi, above, on)
    return xi, above, on


@kernel()
def _walk(u: float, R: float, Q: float, xi: Ints, above: Floats, on: Floats) -> None:
    """Follow the quantile by recurrences, holding tail = P(U_d > k) and point = P(U_d = k).

    The tail stays near u all the way, so sums and differences keep their relative accuracy.
    """
    k = 0
    tail, point = Q, R
    for d in range(1, xi.size + 1):
        while tail > u:
            point *= Q * (d + k) / (k + 1)
            k += 1
            # On the way down from 1 to a tiny u, subtraction would cancel.
            tail = point * Q / R if d == 1 else tail - point
        xi[d - 1], above[d - 1], on[d - 1] = k, tail, tail + point
        growth = (d + k) / d
        tail += point * (Q * growth)
        point *= R * growth
