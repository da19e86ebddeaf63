"""`Discoveries`: a list of discoveries with its bound, as data and as a sentence."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass, fields
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Ints, read_only
from ._bands import BandRule
from ._competition import Competition
from ._numbers import as_fraction
from ._ranking import Ranking

if TYPE_CHECKING:
    import pandas as pd

_METHOD_NAMES = {
    "ub": "uniform band of Ebadi et al., 2023",
    "sb": "standardized band of Ebadi et al., 2023",
    "kr": "band of Katsevich and Ramdas, 2020",
    "local": "local bound of fdpbands, which is new and not peer reviewed",
    "stepdown": "FDP-SD of Luo et al., 2023",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Discoveries:
    """A list of discoveries, and how many of them may be false. It prints as a sentence.

    Attributes
    ----------
    indices : ndarray
        Positions of the discoveries in the input, best first.
    n_discoveries, n_decoys : int
        Target wins and decoy wins above the cut, or in the subset.
    threshold : float or None
        The worst discovery's score in the user's units; None without scores or discoveries.
    max_false : int
        With probability at least 1 - gamma, no more discoveries than this are false.
    fdp_bound : float
        ``max_false / n_discoveries``, and 0 for an empty list.
    alpha, gamma : float
        As given; alpha is None for a subset.
    method : str
        The band ("ub", "sb", "kr", "local") or "stepdown".
    procedure : str
        The function that made this: "tdc", "control_fdp" or "subset_bound".
    hypotheses : int
        The number m of counted hypotheses.
    d_max : int or None
        The last index that the band covers; None for "stepdown" and for an uncut "kr".
    calibration, interpolate, randomize, seed
        As given.
    competition : Competition
        The input.
    """

    indices: Ints
    n_discoveries: int
    n_decoys: int
    threshold: float | None
    max_false: int
    fdp_bound: float
    alpha: float | None
    gamma: float
    method: str
    procedure: str
    hypotheses: int
    d_max: int | None
    calibration: str
    interpolate: bool
    randomize: bool
    seed: int
    competition: Competition

    def to_dict(self) -> dict[str, Any]:
        """All fields but `indices` and `competition`, and the competition's c and lam."""
        names = [f.name for f in fields(self) if f.name not in ("indices", "competition")]
        thresholds = {"c": float(self.competition.c), "lam": float(self.competition.lam)}
        return {name: getattr(self, name) for name in names} | thresholds

    def to_dataframe(self) -> pd.DataFrame:
        """The discoveries, best first: ``index`` in the input, ``score``, and any names read."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def _columns(self) -> dict[str, np.ndarray]:
        columns: dict[str, np.ndarray] = {"index": self.indices.copy()}
        if (scores := self.competition._user_scores(self.indices)) is not None:
            columns["score"] = scores
        if self.competition.source is not None:
            for name, values in self.competition.source.names(self.indices).items():
                while name in columns:  # The user's column of the same name is kept too.
                    name = f"input_{name}"
                columns[name] = values
        return columns

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Discoveries):
            return NotImplemented
        return self.to_dict() == other.to_dict() and np.array_equal(self.indices, other.indices)

    def __hash__(self) -> int:
        return hash(tuple(self.to_dict().values()))

    def __repr__(self) -> str:
        n = self.n_discoveries
        confidence = f"{_percent(1 - as_fraction('gamma', self.gamma), 14, ROUND_FLOOR)} confidence"
        count = "no discoveries" if n == 0 else "1 discovery" if n == 1 else f"{n} discoveries"
        if self.alpha is None:
            opening = f"The chosen subset holds {count}"
        else:
            aim = "FDR" if self.procedure == "tdc" else "FDP"
            level = _percent(as_fraction("alpha", self.alpha), 6)
            opening = f"Controlling the {aim} at {level} gives {count}"
        if n == 0:
            return f"{opening}{self._why_empty(confidence)}."
        share = _percent(Fraction(self.max_false, n), 3)
        return (
            f"{opening}; with {confidence}, at most {self.max_false} of them ({share}) "
            f"{'is' if self.max_false == 1 else 'are'} false ({self._how()})."
        )

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(repr(self))}</p>"

    def _how(self) -> str:
        parts = [_METHOD_NAMES[self.method]]
        if self.method in ("ub", "sb"):
            parts.append(f"{self.calibration.replace('monte-carlo', 'Monte Carlo')} calibration")
        if not self.interpolate and self.method != "stepdown":
            parts.append("no interpolation")
        if self.randomize:
            parts.append(f"randomized with seed {self.seed}")
        return "; ".join(parts)

    def _why_empty(self, confidence: str) -> str:
        if self.alpha is None:
            return ": it has no target wins"
        if self.procedure != "tdc":
            return f" with {confidence} ({self._how()})"
        competition = self.competition
        k = np.flatnonzero(competition.block_ends) + 1
        targets = np.cumsum(competition.labels == 1)[k - 1]
        if not targets.any():
            return ": there are no target wins"
        needed = math.ceil(competition.B / as_fraction("alpha", self.alpha))
        cause = (
            f"that takes at least {needed} target wins, and there are {targets[-1]}"
            if targets[-1] < needed
            else "every cutoff has too many decoy wins above it"
        )
        best = np.argmax(targets / (k - targets + 1))
        least = competition.B * Fraction(int(k[best] - targets[best]) + 1, int(targets[best]))
        if least >= 1:
            return f": {cause}. No alpha below 1 would give any"
        digits = 3 if least < 0.999 else 12
        return f": {cause}. The least alpha that would give some is {_decimal(least, digits)}"


def _decimal(x: Fraction, digits: int, rounding: str = ROUND_CEILING) -> str:
    # Upward by default: a printed bound must not be smaller than the bound.
    return f"{Context(digits, rounding).divide(x.numerator, x.denominator).normalize():f}"


def _percent(x: Fraction, digits: int, rounding: str = ROUND_CEILING) -> str:
    return f"{_decimal(100 * x, digits, rounding)}%"


def collect(
    competition: Competition,
    ranks: slice | Ints,
    max_false: int,
    rule: BandRule,
    *,
    procedure: str,
    alpha: Fraction | None,
    d_max: int | None,
    interpolate: bool,
    top: Ranking | None = None,
) -> Discoveries:
    """The target wins at `ranks` of the competition, or of the `top` of it, as a result."""
    ranking = competition._ranking if top is None else top
    labels = ranking.labels[ranks]
    indices = read_only(ranking.indices[ranks][labels > 0])
    n = len(indices)
    worst = competition._user_scores(indices[-1:]) if n else None
    return Discoveries(
        indices=indices,
        n_discoveries=n,
        n_decoys=len(labels) - n,
        threshold=None if worst is None else float(worst[0]),
        max_false=int(max_false),
        fdp_bound=int(max_false) / max(n, 1),
        alpha=None if alpha is None else float(alpha),
        gamma=float(rule.gamma),
        method=rule.kind,
        procedure=procedure,
        hypotheses=len(competition),
        d_max=d_max,
        calibration=rule.calibration,
        interpolate=interpolate,
        randomize=rule.randomize,
        seed=rule.seed,
        competition=competition,
    )
