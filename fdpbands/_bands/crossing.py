"""The probability that the negative binomial process U_d ever exceeds a band.

Flip a coin that gives a decoy win with probability R. U_d <= xi_d says that the d-th decoy win
comes by flip d + xi_d, so a band is a list of deadlines. We follow the law of the number of decoy
wins so far, and at each deadline move the paths that missed it to a running total.

In s flips a path strays only a few times sqrt(s) from its mean course. So paths further than that
from the band take all s flips at once, as a convolution with a binomial law. The thin layer that
is left does the same with a shorter stride, and so on down to single flips. Each stride costs
about the same for each flip, so n flips cost n log n.

Only positive numbers are added, so tiny probabilities keep their relative accuracy. Paths that
stray further, and cells too small to matter, count as crossings, which can only raise the result.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

import numpy as np

from fdpbands._base import Floats, Ints, kernel

# A convolution takes this many weights at a time, which fit in the processor's registers.
TAPS = 12
# A kernel does not see Ctrl-C, so it returns to Python after each of the longest.
STRIDES = tuple((2 * TAPS - 1) * 8**i for i in range(6))
EPSILON = 2.0**-53


def crossing(xi: Ints, B: Fraction, scale: float) -> float:
    """The crossing probability of a non-decreasing band, to within `rounding_error` of `scale`."""
    if xi[0] < 0:
        return 1.0
    flips = len(xi) + int(xi[-1])
    # For each flip, each stride may trim exp(-depth) at either end, and as much may stray.
    depth = math.ceil(-math.log(max(scale * EPSILON / 1024, 1e-300)))
    negligible = math.exp(-depth)
    R, Q, plan, laws = _plan(B, depth, bisect_right(STRIDES, flips, lo=1))
    mass = np.zeros(len(xi) + 2 * STRIDES[0])
    # By Hoeffding's inequality, a trimmed law is no wider than this root.
    width = math.isqrt(2 * depth * flips) + laws.shape[1] + 3 * TAPS
    ahead, spans = np.empty((len(plan) + 1, width)), np.empty((len(plan), 2), np.int64)
    mass[0], lost, now, low, high = 1.0, 0.0, 0, 0, 1
    while low < high:
        more, now, low, high = _advance(
            xi, R, Q, plan, laws, negligible, mass, ahead, spans, now, low, high
        )
        lost += more
    return min(lost + 2 * negligible * now * len(plan), 1.0)


def crossing_at_most(xi: Ints, B: Fraction, scale: float) -> float:
    """`crossing`, rounded up so that it is never below the true probability."""
    return min(crossing(xi, B, scale) * (1 + rounding_error(xi)), 1.0)


def rounding_error(xi: Ints) -> float:
    """A bound on the relative error of `crossing`: under 8 roundings a flip, trimming included."""
    return 8 * EPSILON * (len(xi) + int(xi[-1]) + 32)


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


@lru_cache(maxsize=256)
def _plan(B: Fraction, depth: int, n_strides: int) -> tuple[float, float, Ints, Floats]:
    """R, 1 - R, and for each stride s: (s, reach, fewest, n), and the law of its decoy wins.

    A path ever strays `reach` above its mean course, or below it, with a chance of at most
    s exp(-depth). The law is kept for the n counts from `fewest` on, which cover that range.
    """
    R, Q = float(1 / (1 + B)), float(B / (1 + B))
    plan, laws = [], []
    for s in STRIDES[:n_strides]:
        L = max(depth - math.log(s), 1)
        hoeffding, bernstein = (L * s / 2) ** 0.5, L / 3 + (L * L / 9 + 2 * L * s * R * Q) ** 0.5
        mean, reach = int(s * R), math.ceil(min(hoeffding, bernstein))
        # Ratios taken outward from the mean neither overflow nor cancel.
        up = np.arange(mean, min(s, mean + 2 * reach))
        down = np.arange(mean, max(0, mean - 2 * reach), -1)
        above = np.cumprod((s - up) / (up + 1) * float(1 / B))
        below = np.cumprod(down / (s - down + 1) * float(B))
        law = np.concatenate((below[:reach][::-1], [1.0], above[: reach + 1]))
        laws.append(law / (below.sum() + 1 + above.sum()))
        plan.append((s, reach, max(0, mean - reach), len(law)))
    table = np.zeros((n_strides, max(map(len, laws)) + TAPS))
    for row, law in zip(table, laws, strict=True):
        row[: len(law)] = law
    return R, Q, np.array(plan, np.int64), table


@kernel()
def _advance(
    xi: Ints,
    R: float,
    Q: float,
    plan: Ints,
    laws: Floats,
    negligible: float,
    mass: Floats,
    ahead: Floats,
    spans: Ints,
    now: int,
    low: int,
    high: int,
) -> tuple[float, int, int, int]:
    """Take the longest stride. Returns the mass lost, the flips so far and the cells in use.

    `mass[j]` is the chance of exactly j decoy wins so far and no crossing; it is zero outside
    low <= j < high. Paths with d_max decoy wins can no longer cross, and fall off the end. Those
    that have taken stride i at once wait in `ahead[i]`, to rejoin at the cells `spans[i]`.
    """
    lost, i = 0.0, len(plan) - 1
    while True:
        stride, reach, fewest, n = plan[i, 0], plan[i, 1], plan[i, 2], plan[i, 3]
        trimmed = 0.0
        while low < high and trimmed + mass[high - 1] <= negligible * stride:
            high -= 1
            trimmed, mass[high] = trimmed + mass[high], 0.0
        while low < high and trimmed + mass[low] <= 2 * negligible * stride:
            trimmed, mass[low] = trimmed + mass[low], 0.0
            low += 1
        lost += trimmed

        # From `edge` on, a cell meets every deadline in this stride unless it strays.
        edge = d = low
        while edge < high and d < xi.size and d + xi[d] < now + stride:
            d += 1
            behind = int((d + xi[d - 1] - now) * R) - reach - 1
            safe = d - behind if behind > 0 else d
            edge = safe if safe > edge else edge
        spans[i, 0] = spans[i, 1] = edge + fewest
        if edge < high:
            _leap(mass[edge:high], laws[i], n, ahead[i], ahead[-1])
            spans[i, 1], high = high + fewest + n - 1, edge

        if low < high and i > 0:
            i -= 1
            continue
        if low < high:
            near, high = mass[low : low + ((high + stride - low + 3) & -4)], high + stride
            for flip in range(now, now + stride):
                _flip(near, R, Q)
                if low < xi.size and low + xi[low] == flip:
                    lost, mass[low] = lost + mass[low], 0.0
                    low += 1
        now += stride

        while True:  # Each stride that ends now gives back its paths.
            start, stop = spans[i, 0], spans[i, 1]
            if start < stop:
                cells, arriving = mass[start:stop], ahead[i]
                for j in range(cells.size):
                    cells[j] += arriving[j]
                low = start if start < low or low >= high else low
                high = stop if stop > high else high
            high = high if high < xi.size else xi.size
            if i == len(plan) - 1:
                return lost, now, low, high
            if now % plan[i + 1, 0]:
                break
            i += 1


@kernel(inner=True, fastmath={"contract"})
def _flip(mass: Floats, R: float, Q: float) -> None:
    below = 0.0
    for j in range(mass.size):
        here = mass[j]
        mass[j] = Q * here + R * below
        below = here


@kernel(inner=True, fastmath={"contract"})
def _leap(mass: Floats, law: Floats, n: int, after: Floats, padded: Floats) -> None:
    """Empty `mass` into `after`, convolved with the first n weights of `law`."""
    width = (mass.size + TAPS + 2) & -4  # Whole vectors.
    for j in range(width + n + TAPS):
        after[j] = padded[j] = 0.0
    for j in range(mass.size):
        padded[j + TAPS - 1], mass[j] = mass[j], 0.0
    for tap in range(0, n, TAPS):
        _add_taps(padded, law[tap:], after[tap : tap + width])


@kernel(inner=True, fastmath={"contract"})
def _add_taps(before: Floats, weights: Floats, after: Floats) -> None:
    # The inner loop is unrolled and the outer one vectorized. Four sums do not wait on each other.
    for j in range(after.size):
        a, b, c, d = after[j], 0.0, 0.0, 0.0
        for k in range(0, TAPS, 4):
            a += weights[TAPS - 1 - k] * before[j + k]
            b += weights[TAPS - 2 - k] * before[j + k + 1]
            c += weights[TAPS - 3 - k] * before[j + k + 2]
            d += weights[TAPS - 4 - k] * before[j + k + 3]
        after[j] = (a + b) + (c + d)
