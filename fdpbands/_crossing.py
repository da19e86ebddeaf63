"""The probability that the negative binomial process U_d ever exceeds a band.

Flip a coin that gives a decoy win with probability R. U_d <= xi_d says that the d-th decoy win
comes by flip d + xi_d, so a band is a list of deadlines. We follow the law of the number of decoy
wins so far, and at each deadline move the paths that missed it to a running total.

Only positive numbers are added, so tiny probabilities keep their relative accuracy. Cells too small
to matter are trimmed and counted as crossings, so that trimming can only raise the result.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, Ints, as_floats
from ._kernel import kernel
from ._numbers import Number, check_d_max, check_odds

# Away from the band, this many flips are one convolution with a binomial law.
STRIDE = 32
# A kernel does not see Ctrl-C, so it returns to Python after this many flips.
FLIPS_PER_CALL = 2**17
EPSILON = 2.0**-53
TINY = 1e-300


def crossing_probability(xi: ArrayLike, B: Number = 1) -> float:
    """P(U_d > xi_d for some d), where U_d counts the target wins before the d-th decoy win.

    This is a recursion, not a simulation. Its relative rounding error is at most about
    1e-15 times d_max (1 + B), for results down to 1e-280.

    Parameters
    ----------
    xi : array-like, shape (d_max,)
        The band at d = 1, ..., d_max. It need not be whole, finite or increasing.
    B : number
        The odds of a target win: each flip is a decoy win with probability R = 1/(1 + B).

    Examples
    --------
    Five target wins in a row are the only way to have more than 4 before the first decoy win:

    >>> crossing_probability([4])
    0.03125
    """
    from scipy.special import betainc

    values, B = as_floats("xi", xi), check_odds(B)
    d_max = check_d_max(len(values), B, " (d_max is the length of xi)")
    # U_d passes this height with a probability below the smallest float.
    unreachable = float(2 * B * d_max + 2000 * (1 + B))
    # U_d never falls, so a band is as strict at d as it is anywhere after d.
    band = np.minimum.accumulate(np.floor(values.clip(-1, unreachable))[::-1])[::-1]
    if band[0] < 0:
        return 1.0
    at_least = betainc(band + 1, np.arange(1, d_max + 1), float(B / (1 + B))).max()
    return crossing(band.astype(np.int64), B, scale=float(at_least))


def crossing(xi: Ints, B: Fraction, scale: float) -> float:
    """The crossing probability of a non-decreasing band, to within `rounding_error` of `scale`."""
    if xi[0] < 0:
        return 1.0
    R, Q, weights = _coin(B)
    negligible = max(scale * EPSILON, TINY)
    deadlines = xi + np.arange(1, len(xi) + 1)
    # Along a flat start only the last deadline matters, and up to it the law is binomial.
    first = int(xi.searchsorted(xi[0], side="right"))
    flips = int(deadlines[first - 1])
    mass, scratch = np.zeros(STRIDE + len(xi)), np.empty(len(xi))
    lost, low, high = _start(mass[STRIDE:], flips, first, R, Q)
    while low < high:
        more, low, high = _advance(
            mass, scratch, deadlines, R, Q, weights, negligible, flips, low, high
        )
        lost += more
        flips += FLIPS_PER_CALL
    return min(lost, 1.0)


def rounding_error(xi: Ints) -> float:
    """A bound on the relative error of `crossing`: a few roundings a flip, and the trimming."""
    return 8 * EPSILON * (len(xi) + int(xi[-1]) + STRIDE)


def exact_crossing(xi: Ints, B: Fraction) -> Fraction:
    """The same probability by counting paths, for small bands too close to gamma to call."""
    paths = [1]
    for height in xi.tolist():
        paths = list(accumulate(paths + [0] * (height + 1 - len(paths))))
    R = 1 / (1 + B)
    survival = Fraction(0)
    for count in reversed(paths):
        survival = survival * (1 - R) + count
    return 1 - survival * R ** len(xi)


@lru_cache(maxsize=64)
def _coin(B: Fraction) -> tuple[float, float, Floats]:
    """R, 1 - R, and the law of the number of target wins in one stride."""
    R = 1 / (1 + B)
    law = [math.comb(STRIDE, k) * (1 - R) ** k * R ** (STRIDE - k) for k in range(STRIDE + 1)]
    return float(R), float(1 - R), np.array(law, dtype=np.float64)


@kernel()
def _start(mass: Floats, flips: int, first: int, R: float, Q: float) -> tuple[float, int, int]:
    """Fill `mass` with Binomial(flips, R), less the paths with fewer than `first` decoy wins."""
    mode = int((flips + 1) * R)
    lost = total = 0.0
    low, high = mass.size, 0
    # Ratios taken outward from the mode neither overflow nor cancel.
    for direction in (1, -1):
        j, term = mode, 1.0
        while term > TINY:
            if direction == 1 or j < mode:
                total += term
                if j < first:
                    lost += term
                elif j < mass.size:
                    mass[j] = term
                    low, high = min(low, j), max(high, j + 1)
            if direction == 1:
                term *= (flips - j) * R / ((j + 1) * Q)
            else:
                term *= j * Q / ((flips - j + 1) * R)
            j += direction
    for j in range(low, high):
        mass[j] /= total
    return lost / total, low, high


@kernel(fastmath={"contract"})
def _advance(
    padded: Floats,
    after: Floats,
    deadlines: Ints,
    R: float,
    Q: float,
    weights: Floats,
    negligible: float,
    flips: int,
    low: int,
    high: int,
) -> tuple[float, int, int]:
    """Flip FLIPS_PER_CALL coins. Returns the mass lost, and the cells still in use.

    `padded[STRIDE + j]` is the chance of exactly j decoy wins so far and no crossing; it is zero
    outside low <= j < high. Paths with d_max decoy wins can no longer cross, and fall off the end.
    """
    mass = padded[STRIDE:]
    lost = 0.0
    for now in range(flips, flips + FLIPS_PER_CALL, STRIDE):
        high = min(high + STRIDE, mass.size)
        # Cells that meet a deadline in this stride, and those that they feed, go flip by flip.
        edge = low
        while edge < high and deadlines[edge] <= now + STRIDE:
            edge += 1
        if edge > low:
            edge = min(edge + STRIDE, high)
        _convolve(padded[edge : high + STRIDE], weights, after[: high - edge])
        for flip in range(now + 1, now + STRIDE + 1):
            if low < edge:
                _flip(mass[low:edge], R, Q)
                if deadlines[low] == flip:
                    lost += mass[low]
                    mass[low] = 0.0
                    low += 1
        far = mass[edge:high]
        for j in range(far.size):
            far[j] = after[j]

        while low < high and mass[low] < negligible:
            lost += mass[low]
            mass[low] = 0.0
            low += 1
        while low < high and mass[high - 1] < negligible:
            high -= 1
            lost += mass[high]
            mass[high] = 0.0
        if low == high:
            break
    return lost, low, high


@kernel(fastmath={"contract"}, inline="always")
def _flip(mass: Floats, R: float, Q: float) -> None:
    below = 0.0
    for j in range(mass.size):
        here = mass[j]
        mass[j] = Q * here + R * below
        below = here


@kernel(fastmath={"contract"})
def _convolve(before: Floats, weights: Floats, after: Floats) -> None:
    # The inner loop has a fixed length, so it is unrolled and the outer one vectorized.
    for j in range(after.size):
        total = 0.0
        for targets in range(STRIDE + 1):
            total += weights[targets] * before[j + targets]
        after[j] = total
