"""`Competition`: the labels of the counted hypotheses, best first."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Flags,
    Floats,
    Ints,
    Labels,
    as_floats,
    read_only,
    require_each,
    require_same_length,
)
from ._mirandom import mirandom
from ._numbers import Number, check_odds, probability, whole_number
from ._ranking import Ranking, rank

HALF = Fraction(1, 2)
# From this length on, TDC ranks only the top of the list. Shorter ones are ranked once and for all.
LONG_LIST = 50_000


class Source(Protocol):
    """What `read` knows about the files behind a competition."""

    @property
    def lower_is_better(self) -> bool:
        """Whether the scores were negated on the way in."""

    def describe(self) -> str:
        """What was taken from the files, in words."""

    def names(self, indices: Any) -> dict[str, np.ndarray]:
        """Columns that identify the hypotheses at these input positions."""


@dataclass(frozen=True, eq=False, repr=False)
class Competition:
    """The outcome of letting each hypothesis compete with its decoys or its knockoff.

    Make one with a ``from_*`` method or with `read`. Hypotheses with no winner, or with a winning
    score of minus infinity, are uncounted and left out; ``len()`` gives the number m that remain.

    Every guarantee in this package assumes that, whatever the winning scores and the other labels
    are, a counted true null is a decoy win with probability at least R = 1/(1 + B).

    Attributes
    ----------
    c, lam : Fraction
        A true null wins with probability c and loses with probability 1 - lam.
    source : object or None
        Set by `read`. Its ``describe()`` says what was taken from the files.
    """

    _input_labels: Labels
    _input_scores: Floats | None
    c: Fraction
    lam: Fraction
    source: Source | None = None

    @classmethod
    def from_scores(
        cls,
        target: ArrayLike,
        decoy: ArrayLike,
        *,
        c: Number | None = None,
        lam: Number | None = None,
        seed: int = 0,
    ) -> Competition:
        """Compete each target score with one decoy score or several. Higher is better.

        With d decoys the target wins if its rank among the d + 1 scores is at most c(d + 1), and
        loses if it is above lam(d + 1); the winning score comes from the mirandom map of Emery et
        al. (2020). A hypothesis whose scores all tie is uncounted.

        Parameters
        ----------
        target : array-like, shape (m,)
        decoy : array-like, shape (m,) or (m, d)
        c, lam : number, optional
            Multiples of 1/(d + 1) with c <= lam. If one is given, the other equals it. The default
            is the largest c = lam up to 1/2, the mirror method when d is odd; c = 1/(d + 1) is the
            max method.
        seed : int
            For the draws that several decoys need. One decoy needs none.

        Examples
        --------
        >>> Competition.from_scores([9, 2, 5, 4], [1, 7, 5, 3]).labels.tolist()
        [1, -1, 1]
        """
        targets, decoys = as_floats("target", target), as_floats("decoy", decoy, max_ndim=2)
        require_same_length(target=targets, decoy=decoys)
        seed = whole_number("seed", seed, 0)
        d = decoys.size // len(decoys)
        c, lam = _thresholds_for_decoys(d, c, lam)
        if d > 1:
            return cls._dropping_unscored(*mirandom(targets, decoys, c, lam, seed), c, lam)
        decoys = decoys.reshape(-1)
        labels = _signs(targets > decoys, targets < decoys)
        return cls(labels, np.maximum(targets, decoys), c, lam)

    @classmethod
    def from_knockoffs(cls, w: ArrayLike) -> Competition:
        """Knockoff statistics: the sign of W is the label and its size the winning score.

        A W of 0 is uncounted. `tdc` on the result is the knockoff+ filter.
        """
        statistics = as_floats("w", w)
        return cls(_signs(statistics > 0, statistics < 0), np.abs(statistics), HALF, HALF)

    @classmethod
    def from_labels(
        cls,
        labels: ArrayLike,
        scores: ArrayLike | None = None,
        *,
        c: Number = 1 / 2,
        lam: Number = 1 / 2,
    ) -> Competition:
        """A competition that has already been held.

        Parameters
        ----------
        labels : array-like, shape (m,)
            1 for a target win, -1 for a decoy win, 0 for uncounted.
        scores : array-like, shape (m,), optional
            Winning scores, higher being better. Without them the labels must be best first, and
            their order must not depend on the labels of the true nulls: pass the scores if any tie.
        c, lam : number
            A true null wins with probability c and loses with probability 1 - lam; c <= lam.
        """
        values = as_floats("labels", labels)
        is_label = (values == 1) | (values == -1) | (values == 0)
        require_each("labels", values, is_label, "1 (target win), -1 (decoy win) or 0 (uncounted)")
        c, lam = _thresholds(c, lam)
        if values.min() == 0 and values.max() == 1:
            warnings.warn(
                "labels holds 1 and 0 but no -1. A 0 is uncounted, so nothing is a decoy win; "
                "if 0 marks your decoys, the result is invalid until you code them as -1",
                stacklevel=2,
            )
        if scores is None:
            return cls(values.astype(np.int8), None, c, lam)
        winning = as_floats("scores", scores).copy()
        require_same_length(labels=values, scores=winning)
        return cls._dropping_unscored(values.astype(np.int8), winning, c, lam)

    @classmethod
    def from_pvalues(cls, p: ArrayLike, *, c: Number = 1 / 2, lam: Number = 1 / 2) -> Competition:
        """Ordered hypotheses: p <= c is a target win, p > lam a decoy win, the rest uncounted.

        `p` must be in an order fixed without looking at it, most promising first. `tdc` on the
        result is Selective SeqStep+ if c = lam, and Adaptive SeqStep if c < lam.
        """
        values = as_floats("p", p)
        require_each("p", values, (values >= 0) & (values <= 1), "between 0 and 1")
        c, lam = _thresholds(c, lam)
        if len(values) >= 12 and values[0] < values[-1] and (np.diff(values) >= 0).all():
            warnings.warn(
                "p is sorted by value. The guarantees hold only for an order fixed without "
                "looking at the p-values",
                stacklevel=2,
            )
        return cls(_signs(values <= float(c), values > float(lam)), None, c, lam)

    @classmethod
    def _dropping_unscored(
        cls, labels: Labels, scores: Floats, c: Fraction, lam: Fraction
    ) -> Competition:
        labels[scores == -np.inf] = 0
        return cls(labels, scores, c, lam)

    @cached_property
    def _ranking(self) -> Ranking:
        return rank(self._input_labels, self._input_scores)

    def _top(self, n_decoys: int) -> Ranking:
        """The ranking, at least as far as the block that brings the decoy wins to `n_decoys`."""
        if self.n_input < LONG_LIST or "_ranking" in vars(self):
            return self._ranking
        return rank(self._input_labels, self._input_scores, n_decoys)

    @property
    def labels(self) -> Labels:
        """1 for a target win and -1 for a decoy win, for the counted hypotheses, best first."""
        return self._ranking.labels

    @property
    def indices(self) -> Ints:
        """The position in the input of each entry of `labels`."""
        return self._ranking.indices

    @property
    def block_ends(self) -> Flags:
        """True where the list may be cut. Equal winning scores are kept or cut together."""
        return self._ranking.block_ends

    @property
    def n_input(self) -> int:
        """The number of hypotheses in the input, counted or not."""
        return len(self._input_labels)

    @cached_property
    def B(self) -> Fraction:
        """The odds c/(1 - lam) that a counted true null is a target win."""
        return self.c / (1 - self.lam)

    @cached_property
    def scores(self) -> Floats | None:
        """The winning scores, best (highest) first, or None if the input had no scores."""
        return None if self._input_scores is None else read_only(self._input_scores[self.indices])

    def _user_scores(self, indices: Ints) -> Floats | None:
        """The winning scores at these input positions, with the sign that the user gave them."""
        if self._input_scores is None:
            return None
        scores = self._input_scores[indices]
        return 0.0 - scores if self.source is not None and self.source.lower_is_better else scores

    def __len__(self) -> int:
        return int(np.count_nonzero(self._input_labels))

    def __repr__(self) -> str:
        targets = int(np.count_nonzero(self._input_labels == 1))
        return (
            f"<Competition: {targets} target wins, {len(self) - targets} decoy wins, "
            f"{self.n_input - len(self)} uncounted; c = {self.c}, lam = {self.lam}>"
        )


def require_competition(value: Any) -> None:
    if not isinstance(value, Competition):
        raise ValueError(
            f"competition must be a Competition, not {type(value).__name__}; make one with "
            "fdpbands.read, Competition.from_scores or Competition.from_knockoffs"
        )


def _signs(wins: Flags, losses: Flags) -> Labels:
    """1, -1 or 0, in the memory of `wins`."""
    return np.subtract(wins.view(np.int8), losses.view(np.int8), out=wins.view(np.int8))


def _thresholds(c: Number, lam: Number) -> tuple[Fraction, Fraction]:
    win, lose = probability("c", c), probability("lam", lam)
    if win > lose:
        raise ValueError(f"c must be at most lam, but c = {c} and lam = {lam}")
    check_odds(win / (1 - lose), "B = c/(1 - lam)")
    return win, lose


def _thresholds_for_decoys(
    d: int, c: Number | None, lam: Number | None
) -> tuple[Fraction, Fraction]:
    if c is None:
        c = Fraction((d + 1) // 2, d + 1) if lam is None else probability("lam", lam)
    win, lose = _thresholds(c, c if lam is None else lam)
    if (d + 1) % win.denominator or (d + 1) % lose.denominator:
        allowed = (
            "with one decoy, c and lam must both be 1/2"
            if d == 1
            else f"with {d} decoys, c and lam must be multiples of 1/{d + 1}"
        )
        raise ValueError(f"{allowed}, not c = {win} and lam = {lose}")
    return win, lose
