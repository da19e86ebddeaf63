"""The simpler local bound that chapter 12 compares with: a two-sided tube, and nothing else.

All paths inside Robbins' normal-mixture tube stay close to the observed one, so they stop TDC at
nearby indices, and UB is calibrated on those. The library's local bound narrows that window.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

import fdpbands as fb
from fdpbands._calibration import calibrate
from fdpbands._chains import Chain

LOOK_BACK = 10


def window_band(first: int, last: int, gamma: Fraction, B: Fraction) -> np.ndarray:
    """UB calibrated on the indices first, ..., last alone."""
    chain = Chain("ub", B, last, first)
    return chain.at(calibrate(chain, gamma).level).xi


def two_sided_bound(competition: fb.Competition, alpha: Fraction, gamma: Fraction) -> int:
    """The most false discoveries in TDC's list, with confidence 1 - gamma."""
    m, B, nu = len(competition), competition.B, gamma / 10
    k = np.flatnonzero(competition.block_ends) + 1
    D = np.cumsum(competition.labels == -1)[k - 1]
    share = alpha / (alpha + B)
    d = (k + 1) * share.numerator // share.denominator
    if not (D + 1 <= d).any():
        return 0
    stop = np.flatnonzero(D + 1 <= d)[-1]

    R = float(1 / (1 + B))
    v = 1 / 4 if B == 1 else (1 - 2 * R) / (2 * math.log((1 - R) / R))
    rho = v * max(1, d[-1] / (30 * R))
    n = np.arange(m + 1)
    w = np.sqrt((v * n + rho) * (np.log((v * n + rho) / rho) + 2 * math.log(1 / nu)))
    # The most nulls that can have given s decoy wins, for s = 0, ..., m.
    most_nulls = np.minimum.accumulate((R * n - w)[::-1])[::-1].searchsorted(n, side="right") - 1
    W = np.floor(2 * w[np.minimum(k, most_nulls[D])]).astype(int)

    surely_passes = np.flatnonzero(np.minimum(D + W, k) + 1 <= d)
    is_candidate = np.maximum(D - W, 0) + 1 <= d
    is_candidate[: surely_passes.max(initial=0)] = False
    fails_next = np.append(d[1:] + 1 - np.diff(k), 1)
    lowest = np.maximum(np.maximum(D - W + 1, fails_next), 1)[is_candidate].min()
    first = int(max(1, lowest - LOOK_BACK))
    xi = window_band(first, int(d[is_candidate].max()), gamma - nu, B)

    T, D = (k - D)[: stop + 1], D[: stop + 1]
    false = np.minimum(T, np.maximum.accumulate(most_nulls - n)[D])
    index = D + (np.diff(T, prepend=0) > 0)
    near = index >= max(1, D[-1] + 1 - LOOK_BACK)
    false[near] = np.minimum(false[near], xi[index[near] - first])
    return int(T[-1] - (T - false).max())
