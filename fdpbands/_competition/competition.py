"""`Competition`: the labels of the counted hypotheses, best first."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from fdpbands._base import (
    Flags,
    Floats,
    Ints,
    Labels,
    Number,
    as_floats,
    read_only,
    require_each,
    whole_number,
)

from .checks import run_checks, warn_of_doubts
from .doubts import Check
from .inputs import (
    HALF,
    odds,
    sorted_apart,
    sorted_by_value,
    thresholds,
    thresholds_for_decoys,
    unlike_decoys,
)
from .mirandom import mirandom
from .pairing import NO_LABELS, Rows, labels_of, paired
from .qvalue_refusals import checked_order, checked_runs
from .qvalues import ranking_of
from .ranking import Ranking, rank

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
    are, a counted true null is a decoy win with probability at least R = 1/(1 + B). Data that cast
    doubt on this raise an `AssumptionWarning` when the competition is made; see `checks`.

    Two pandas or xarray inputs with the same unique labels are paired by label. Positions in the
    input then follow the first of them.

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
    # Competitions pickled with release 0.1.0 lack the fields below, and get these defaults.
    _design: str = "labels"
    _rows: Rows = NO_LABELS
    _from_qvalues: Ranking | None = None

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
        targets, decoys, rows = paired(target=target, decoy=decoy, max_ndim=2)
        seed = whole_number("seed", seed, 0)
        d = decoys.size // len(decoys)
        c, lam = thresholds_for_decoys(d, c, lam)
        rows = rows.doubting(sorted_apart(targets, decoys))
        if d > 1:
            rows = rows.doubting(unlike_decoys(decoys))
            labels, winning = mirandom(targets, decoys, c, lam, seed)
            labels[winning == -np.inf] = 0
            return cls._checked(labels, winning, c, lam, "several decoys", rows)
        decoys = decoys.reshape(-1)
        labels = _signs(targets > decoys, targets < decoys)
        return cls._checked(labels, np.maximum(targets, decoys), c, lam, "one decoy", rows)

    @classmethod
    def from_knockoffs(cls, w: ArrayLike) -> Competition:
        """Knockoff statistics: the sign of W is the label and its size the winning score.

        A W of 0 is uncounted. `tdc` on the result is the knockoff+ filter.
        """
        statistics = as_floats("w", w)
        labels = _signs(statistics > 0, statistics < 0)
        return cls._checked(labels, np.abs(statistics), HALF, HALF, "knockoffs", Rows(labels_of(w)))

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
        if scores is None:
            values, winning, rows = as_floats("labels", labels), None, Rows(labels_of(labels))
        else:
            values, winning, rows = paired(labels=labels, scores=scores)
        is_label = (values == 1) | (values == -1) | (values == 0)
        require_each("labels", values, is_label, "1 (target win), -1 (decoy win) or 0 (uncounted)")
        signs = values.astype(np.int8)
        if winning is not None:
            winning = winning.copy()
            signs[winning == -np.inf] = 0
        return cls._checked(signs, winning, *thresholds(c, lam), "labels", rows)

    @classmethod
    def from_pvalues(cls, p: ArrayLike, *, c: Number = 1 / 2, lam: Number = 1 / 2) -> Competition:
        """Ordered hypotheses: p <= c is a target win, p > lam a decoy win, the rest uncounted.

        `p` must be in an order fixed without looking at it, most promising first. `tdc` on the
        result is Selective SeqStep+ if c = lam, and Adaptive SeqStep if c < lam.
        """
        values = as_floats("p", p)
        require_each("p", values, (values >= 0) & (values <= 1), "between 0 and 1")
        c, lam = thresholds(c, lam)
        labels = _signs(values <= float(c), values > float(lam))
        rows = Rows(labels_of(p), sorted_by_value(values))
        return cls._checked(labels, None, c, lam, "p-values", rows)

    @classmethod
    def from_qvalues(
        cls,
        q: ArrayLike,
        scores: ArrayLike | None = None,
        *,
        c: Number = 1 / 2,
        lam: Number = 1 / 2,
    ) -> Competition:
        """The q-values of the targets alone, as Percolator and mokapot write them.

        Each must be the least B (D + 1)/T over the cuts at or below its target. The decoy wins are
        counted from that formula, and q-values that do not fit it are refused. Rows may be in any
        order, and may have been filtered by q-value, but by nothing else.

        The list can be cut only where the q-value changes, so FDP-SD and the stagewise bound do not
        apply. The decoy wins are numbered after the rows, and their scores are NaN.

        Parameters
        ----------
        q : array-like, shape (n,)
            With all the digits that the tool wrote.
        scores : array-like, shape (n,), optional
            The scores behind the q-values, higher being better. They give results a threshold.
        c, lam : number
            As in `from_labels`. Both are 2/3 for Percolator-RESET, whose B is 2.

        Examples
        --------
        >>> q = [1 / 70] * 70 + [2 / 90] * 20 + [4 / 99] * 9 + [5 / 102] * 3 + [9 / 103]
        >>> Competition.from_qvalues(q)
        <Competition: 103 target wins, 8 decoy wins, 0 uncounted; c = 1/2, lam = 1/2>
        """
        if scores is None:
            values, winning, rows = as_floats("q", q), None, Rows(labels_of(q))
        else:
            values, winning, rows = paired(q=q, scores=scores)
        require_each("q", values, (values >= 0) & (values <= 1), "between 0 and 1")
        c, lam = thresholds(c, lam)
        runs = checked_runs(values, c / (1 - lam))
        ranking = ranking_of(checked_order(values, winning), runs)
        decoys = len(ranking.labels) - len(values)
        labels = np.repeat(np.array([1, -1], np.int8), [len(values), decoys])
        if winning is not None:
            winning = np.concatenate([winning, np.full(decoys, np.nan)])
        return cls._checked(labels, winning, c, lam, "q-values", rows, ranking)

    @classmethod
    def _checked(
        cls,
        labels: Labels,
        scores: Floats | None,
        c: Fraction,
        lam: Fraction,
        design: str,
        rows: Rows,
        from_qvalues: Ranking | None = None,
    ) -> Competition:
        competition = cls(labels, scores, c, lam, None, design, rows, from_qvalues)
        warn_of_doubts(competition)
        return competition

    @cached_property
    def _ranking(self) -> Ranking:
        return self._from_qvalues or rank(self._input_labels, self._input_scores)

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
        return odds(*self.c.as_integer_ratio(), *self.lam.as_integer_ratio())

    @cached_property
    def scores(self) -> Floats | None:
        """The winning scores, best (highest) first, or None if the input had no scores."""
        return None if self._input_scores is None else read_only(self._input_scores[self.indices])

    @property
    def counted_from_qvalues(self) -> bool:
        """Whether the decoy wins were never seen, only counted from the targets' q-values."""
        return self._from_qvalues is not None

    def checks(self) -> list[Check]:
        """What the data say of the assumption: a name, a verdict and a finding for each check.

        The verdict is "passed", "cannot tell" or "look closer". The last is a real doubt, and was
        also raised as an `AssumptionWarning`. No check can prove the assumption.
        """
        return run_checks(self)

    def __len__(self) -> int:
        return int(np.count_nonzero(self._input_labels))

    def __repr__(self) -> str:
        targets = int(np.count_nonzero(self._input_labels == 1))
        return (
            f"<Competition: {targets} target wins, {len(self) - targets} decoy wins, "
            f"{self.n_input - len(self)} uncounted; c = {self.c}, lam = {self.lam}>"
        )


def ranked(competition: Competition, n_decoys: int | None = None) -> Ranking:
    """The ranking, at least as far as the block that brings the decoy wins to `n_decoys`."""
    is_ranked = "_ranking" in vars(competition) or competition.counted_from_qvalues
    if n_decoys is None or competition.n_input < LONG_LIST or is_ranked:
        return competition._ranking
    return rank(competition._input_labels, competition._input_scores, n_decoys)


def _signs(wins: Flags, losses: Flags) -> Labels:
    """1, -1 or 0, in the memory of `wins`."""
    return np.subtract(wins.view(np.int8), losses.view(np.int8), out=wins.view(np.int8))
