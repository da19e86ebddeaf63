"""A result in one sentence."""

from __future__ import annotations

import math
from decimal import ROUND_FLOOR
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from fdpbands._base import as_fraction, decimal, percent, percent_up
from fdpbands._competition import Competition

if TYPE_CHECKING:
    from .discoveries import Discoveries

_OURS = "of fdpbands, which is new and not peer reviewed"
_METHOD_NAMES = {
    "ub": "uniform band of Ebadi et al., 2023",
    "sb": "standardized band of Ebadi et al., 2023",
    "kr": "band of Katsevich and Ramdas, 2020",
    "front": f"front band {_OURS}",
    "stagewise": f"stagewise bound {_OURS}",
    "local": f"local bound {_OURS}",
    "stepdown": "FDP-SD of Luo et al., 2023",
}


def sentence(result: Discoveries) -> str:
    n, max_false = result.n_discoveries, result.max_false
    confidence = f"{percent(1 - as_fraction('gamma', result.gamma), 14, ROUND_FLOOR)} confidence"
    count = "no discoveries" if n == 0 else "1 discovery" if n == 1 else f"{n} discoveries"
    if result.alpha is None:
        opening = f"The chosen subset holds {count}"
    else:
        alpha = as_fraction("alpha", result.alpha)
        aim = "FDR" if result.procedure == "tdc" else "FDP"
        opening = f"Controlling the {aim} at {percent(alpha, 6)} gives {count}"
    if n:
        return (
            f"{opening}; with {confidence}, at most {max_false} of them "
            f"({percent_up(max_false, n)}) {'is' if max_false == 1 else 'are'} false "
            f"({_how(result)})."
        )
    if result.alpha is None:
        return f"{opening}: it has no target wins."
    if result.procedure == "tdc":
        return f"{opening}: {_why_none(result.competition, alpha)}."
    return f"{opening} with {confidence} ({_how(result)})."


def _how(result: Discoveries) -> str:
    parts = [_METHOD_NAMES[result.method]]
    if result.method in ("ub", "sb"):
        parts.append(f"{result.calibration.replace('monte-carlo', 'Monte Carlo')} calibration")
    if not result.interpolate and result.method != "stepdown":
        parts.append("no interpolation")
    if result.randomize:
        parts.append(f"randomized with seed {result.seed}")
    if result.competition.counted_from_qvalues:
        ratio = "(D + 1)/T" if (B := result.competition.B) == 1 else f"{B} × (D + 1)/T"
        parts.append(f"decoys counted from the q-values, which are assumed to be {ratio}")
    return "; ".join(parts)


def _why_none(competition: Competition, alpha: Fraction) -> str:
    k = np.flatnonzero(competition.block_ends) + 1
    targets = np.cumsum(competition.labels == 1)[k - 1]
    if not targets.any():
        return "there are no target wins"
    needed = math.ceil(competition.B / alpha)
    cause = (
        f"that takes at least {needed} target wins, and there are {targets[-1]}"
        if targets[-1] < needed
        else "every cutoff has too many decoy wins above it"
    )
    best = np.argmax(targets / (k - targets + 1))
    least = competition.B * Fraction(int(k[best] - targets[best]) + 1, int(targets[best]))
    if least >= 1:
        return f"{cause}. No alpha below 1 would give any"
    digits = 3 if least < 0.999 else 12
    return f"{cause}. The least alpha that would give some is {decimal(least, digits)}"
