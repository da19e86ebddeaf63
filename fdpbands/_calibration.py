"""Exact calibration: the tightest band of a chain whose crossing probability is at most gamma."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ._chains import TIE, Band, Chain
from ._crossing import crossing, exact_crossing, rounding_error
from ._kernel import announce

# Bands with more cells than this take over a second in exact fractions.
MAX_EXACT_CELLS = 200_000
# From about here on, a calibration takes seconds.
SLOW_FLIPS = 500_000
# The search treats this many of the heaviest steps one by one, and the rest as a smooth ramp.
LISTED_STEPS = 64


class Calibration(NamedTuple):
    """Two neighbours in a chain, by level: the last that holds gamma and the first that fails."""

    level: float
    crossing: float
    next_level: float
    next_crossing: float


class _Trial(NamedTuple):
    level: float
    band: Band
    crossing: float
    holds: bool


@lru_cache(maxsize=2**16)
def calibrate(chain: Chain, gamma: Fraction) -> Calibration:
    """Bracket gamma between two bands, then close in by false position until they are adjacent."""
    if chain.d_max * (1 + chain.B) > SLOW_FLIPS:
        announce(f"calibrating a band with d_max = {chain.d_max:,}; Ctrl-C stops it")
    safe, unsafe = _bracket(chain, gamma)
    # The Illinois rule: an end that stays put counts for less and less, so that both ends move.
    pull = {True: 1.0, False: 1.0}
    last_held = None
    while True:
        slack = max(float(gamma) - safe.crossing, 0.0) * pull[True]
        excess = max(unsafe.crossing - float(gamma), 0.0) * pull[False]
        share = slack / (slack + excess) if slack + excess else 0.5
        for level in (_level_between(chain, safe.band, unsafe.band, share), safe.band.next_level):
            band = chain.at(level)
            if safe.band.xi.sum() > band.xi.sum() > unsafe.band.xi.sum():
                break
        else:
            return Calibration(safe.level, safe.crossing, unsafe.level, unsafe.crossing)
        trial = _judge(chain, level, band, gamma)
        safe, unsafe = (trial, unsafe) if trial.holds else (safe, trial)
        pull[trial.holds] = 1.0
        if trial.holds == last_held:
            pull[not trial.holds] /= 2
        last_held = trial.holds


def _judge(chain: Chain, level: float, band: Band, gamma: Fraction) -> _Trial:
    # U_d never falls, so a band on a window is the band that is flat before the window.
    xi = np.concatenate((np.full(chain.first - 1, band.xi[0]), band.xi))
    target = float(gamma)
    probability = crossing(xi, chain.B, scale=target)
    if abs(probability - target) > rounding_error(xi) * target:
        return _Trial(level, band, probability, probability < target)
    if len(xi) * (xi[-1] + 1) > MAX_EXACT_CELLS:
        return _Trial(level, band, probability, False)  # Too close to call: the safe answer.
    exact = exact_crossing(xi, chain.B)
    return _Trial(level, band, float(exact), exact <= gamma)


def _bracket(chain: Chain, gamma: Fraction) -> tuple[_Trial, _Trial]:
    """A band that holds gamma and one that does not."""
    level = chain.guess(float(gamma))
    found: dict[bool, _Trial] = {}
    # The log of the crossing probability grows about this fast with the level. Each miss doubles
    # the step, so a poor slope costs little.
    slope = 0.75 if chain.kind == "ub" else 1.5
    while len(found) < 2:
        trial = _judge(chain, level, chain.at(level), gamma)
        found[trial.holds] = trial
        step = min(abs(math.log(max(trial.crossing, 1e-300) / gamma)), 3.0) / slope
        if trial.holds:
            level = max(level + step, trial.band.next_level)
        else:
            level = min(level - step, trial.band.level - 1e-6 / slope)
        slope /= 2
    return found[True], found[False]


def _level_between(chain: Chain, safe: Band, unsafe: Band, share: float) -> float:
    """The level that adds about `share` of the difference in crossing probability.

    Lowering xi_d by one adds roughly d^-1.5 times a constant, so the probability is a staircase
    with a few tall steps at small d. Interpolating straight across those would stall.
    """
    places = np.flatnonzero(safe.xi != unsafe.xi)
    counts = safe.xi[places] - unsafe.xi[places]
    d = places + float(chain.first)
    weights = 1 / (d * np.sqrt(d))
    # Whole columns only: a column's steps lie about evenly between its first level and its last.
    n = int(counts.cumsum().searchsorted(LISTED_STEPS, side="right"))
    column = np.repeat(np.arange(n), counts[:n])
    along = np.arange(len(column)) - column.searchsorted(column)
    first, last = safe.on[places[column]], unsafe.above[places[column]]
    levels = np.where(along, last, first)
    levels += (first - levels) * (1 - along / np.maximum(counts[column] - 1, 1))
    order = levels.argsort()
    ramp = float(weights[n:] @ counts[n:])

    low, high = safe.next_level, unsafe.level
    corners = np.concatenate(([low], levels[order].repeat(2), [high]))
    added = np.concatenate(([0.0], weights[column[order]].cumsum())).repeat(2)
    if high > low:
        added += ramp * (corners - low) / (high - low)
    # Stay clear of the last step: taking it would give the unsafe band again.
    return min(float(np.interp(share * added[-1], added, corners)), high - 3 * TIE)
