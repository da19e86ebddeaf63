"""The bands: KR by its formula, and UB, SB and the front band each as a chain of integer bands.

Every point (d, k) has a *level*, which says how ordinary it is to see U_d = k: log P(U_d >= k) for
UB, minus the z-score of k for SB, and log(d P(U_d >= k)) for the front band. The band at level x
forbids the points whose level is at most x. Raising x lowers the band a step at a time.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fdpbands._base import Floats, Ints, kernel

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
    """The bands of one of FAMILIES on the indices first, ..., d_max."""

    kind: str
    B: Fraction
    d_max: int
    first: int = 1

    def at(self, level: float) -> Band:
        while True:
            xi, above, on = FAMILIES[self.kind](level + TIE, self.B, self.d_max)
            band = Band(xi[self.first - 1 :], above[self.first - 1 :], on[self.first - 1 :])
            if band.next_level > band.level + TIE:
                return band
            level = band.next_level  # We landed inside a tie: take all of it.

    def guess(self, gamma: float) -> float:
        """A rough level for a crossing probability of gamma. Only speed depends on it."""
        if self.kind == "front":
            return math.log(gamma) - 0.25
        # A Brownian path spends about z^2/2 independent chances on each factor of e in time.
        log_u = math.log(gamma) - math.log1p(
            (0.9 - 0.6 * math.log(gamma)) * math.log(self.d_max / self.first)
        )
        return log_u if self.kind == "ub" else -math.sqrt(-1.6 * log_u)

    def natural_level(self, band: Band) -> float:
        """The paper's u or z for this band."""
        return -band.next_level if self.kind == "sb" else math.exp(band.level)


def uniform(level: float, B: Fraction, d_max: int) -> Band:
    """UB: xi_d is the 1 - u quantile of U_d, with u = exp(level)."""
    return _quantile_band(level, B, d_max, falling=False)


def front(level: float, B: Fraction, d_max: int) -> Band:
    """The front band: xi_d is the 1 - u/d quantile of U_d, with u = exp(level)."""
    return _quantile_band(level, B, d_max, falling=True)


def standardized(level: float, B: Fraction, d_max: int) -> Band:
    """SB: xi_d is the last whole number below B d + z sqrt(B (1 + B) d), with z = -level."""
    mean = np.arange(1.0, d_max + 1) * float(B)
    sd = np.sqrt(mean * float(1 + B))
    xi = np.ceil(mean - level * sd) - 1
    return Band(xi.astype(np.int64), (mean - (xi + 1)) / sd, (mean - xi) / sd)


FAMILIES = {"ub": uniform, "sb": standardized, "front": front}


def kr(gamma: Fraction, B: Fraction, d_max: int) -> Ints:
    """KR: xi_d = floor(C (1 + B (d - 1))). It is a formula, and needs no chain."""
    # The nudge keeps a product that should be whole from being floored to one less.
    C = kr_constant(gamma, B) * (1 + 1e-14)
    return np.floor(C * (1 + float(B) * np.arange(d_max))).astype(np.int64)


def kr_constant(gamma: Fraction, B: Fraction) -> float:
    """C = -log(gamma) / log(1 + (1 - gamma^B)/B)."""
    log_gamma = math.log(gamma)
    return -log_gamma / math.log1p(-math.expm1(B * log_gamma) / B)


def _quantile_band(level: float, B: Fraction, d_max: int, falling: bool) -> Band:
    if level >= 0:  # u >= 1 forbids everything, and ends the chain.
        return Band(np.full(d_max, -1), np.zeros(d_max), np.full(d_max, np.inf))
    xi, above, on = upper_quantiles(math.exp(level), B, d_max, falling)
    return Band(xi, np.log(above, out=above), np.log(on, out=on))


def upper_quantiles(
    u: float, B: Fraction, d_max: int, falling: bool = False
) -> tuple[Ints, Floats, Floats]:
    """For d = 1, ..., d_max: the least k with P(U_d > k) <= u, that tail, and P(U_d >= k).

    If `falling`, each of these probabilities is multiplied by d.
    """
    xi, above, on = np.empty(d_max, np.int64), np.empty(d_max), np.empty(d_max)
    total = B.numerator + B.denominator
    _walk(u, B.denominator / total, B.numerator / total, falling, xi, above, on)
    return xi, above, on


@kernel()
def _walk(u: float, R: float, Q: float, falling: bool, xi: Ints, above: Floats, on: Floats) -> None:
    """Follow the quantile by recurrences, holding tail = P(U_d > k) and point = P(U_d = k).

    While the tail stays near one size, sums and differences keep their relative accuracy. A
    falling tail would inherit the errors of a larger one, so it is summed anew as d doubles.
    """
    k = 0
    tail, point = Q, R
    for d in range(1, xi.size + 1):
        weight = float(d) if falling else 1.0
        while tail * weight > u:
            point *= Q * (d + k) / (k + 1)
            k += 1
            # On the way down from 1 to a tiny u, subtraction would cancel.
            tail = point * Q / R if d == 1 else tail - point
        if falling and d >= 16 and d & (d - 1) == 0:
            tail, term, j = 0.0, point, k
            while term > 1e-22 * tail:
                term *= Q * (d + j) / (j + 1)
                tail, j = tail + term, j + 1
        xi[d - 1], above[d - 1], on[d - 1] = k, tail * weight, (tail + point) * weight
        growth = (d + k) / d
        tail += point * (Q * growth)
        point *= R * growth
