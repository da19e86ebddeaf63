"""What the data can say about the assumptions behind a bound.

The checks only inform the reader: nothing in the result depends on them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.stats import binom, hypergeom

if TYPE_CHECKING:
    from fdpbands._competition import Competition

PASSED, DOUBT, UNDECIDED = "passed", "look closer", "cannot tell"

_SIGNIFICANCE = 0.01
_FEWEST = 20  # in fewer hypotheses than this, only a gross imbalance could show


class Check(NamedTuple):
    name: str
    verdict: str
    finding: str


def run_checks(competition: Competition) -> list[Check]:
    return [balance(competition), direction(competition), ties(competition)]


def balance(competition: Competition) -> Check:
    """The worst-scoring hypotheses are mostly nulls, so decoys should win their share of them."""
    name = "Low-scoring targets and decoys balance"
    _, bottom = _ends(competition)
    n, decoys = len(bottom), int((bottom == -1).sum())
    if n < _FEWEST:
        return Check(name, UNDECIDED, "There are too few low-scoring hypotheses.")
    null_share = float(1 / (1 + competition.B))
    finding = (
        f"Decoys win {decoys:,} of the {n:,} worst-scoring hypotheses ({decoys / n:.1%}); "
        f"nulls alone would give {null_share:.1%}"
    )
    if (p := binom.cdf(decoys, n, null_share)) < _SIGNIFICANCE:
        return Check(
            name,
            DOUBT,
            f"{finding} (one-sided p {_p_value(p)}). The cause may be true discoveries among the "
            "low scores, which is harmless. Or decoys were filtered out or are too easy to beat, "
            "and the bound is too small: suspect that if the chart levels off below the line.",
        )
    if binom.sf(decoys - 1, n, null_share) < _SIGNIFICANCE:
        return Check(name, PASSED, f"{finding}. An excess of decoys errs on the safe side.")
    return Check(name, PASSED, f"{finding}. The difference is within chance.")


def direction(competition: Competition) -> Check:
    """With a useful score read the right way round, targets gather at the top."""
    name = "Targets gather at the best scores"
    top, bottom = _ends(competition)
    if min(len(top), len(bottom)) < _FEWEST:
        return Check(name, UNDECIDED, "There are too few hypotheses, or too few distinct scores.")
    above, below = int((top == 1).sum()), int((bottom == 1).sum())
    finding = (
        f"Targets win {above / len(top):.1%} of the {len(top):,} best-scoring hypotheses, "
        f"and {below / len(bottom):.1%} of the worst."
    )
    shuffled = hypergeom(len(top) + len(bottom), above + below, len(top))
    if shuffled.sf(above - 1) < _SIGNIFICANCE:
        return Check(name, PASSED, finding)
    if shuffled.cdf(above) < _SIGNIFICANCE:
        return Check(name, DOUBT, f"{finding} The score's direction may be reversed.")
    return Check(name, UNDECIDED, f"{finding} The difference is within chance.")


def ties(competition: Competition) -> Check:
    """Equal scores are kept or cut together, so a large block costs discoveries, not validity."""
    name = "Scores are fine enough to cut between"
    m = len(competition)
    if m == 0:
        return Check(name, UNDECIDED, "No hypothesis is counted.")
    ends = np.flatnonzero(competition.block_ends) + 1
    largest = int(np.diff(ends, prepend=0).max())
    if largest == 1:
        return Check(name, PASSED, "No two winning scores are equal.")
    finding = f"The largest block of equal scores holds {largest:,} of the {m:,} hypotheses."
    if largest <= max(m / 10, _FEWEST):
        return Check(name, PASSED, finding)
    advice = "The bound still holds, but a finer score may give more discoveries."
    return Check(name, DOUBT, f"{finding} {advice}")


def _ends(competition: Competition) -> tuple[np.ndarray, np.ndarray]:
    """The labels of about the best and the worst fifth, with no block of equal scores split."""
    m, labels = len(competition), competition.labels
    if m == 0:
        return labels, labels
    ends = np.flatnonzero(competition.block_ends) + 1
    top = ends[np.searchsorted(ends, m / 5)]
    bottom = max(ends[ends <= m - m / 5].max(initial=0), top)
    return labels[:top], labels[bottom:]


def _p_value(p: float) -> str:
    return "< 0.0001" if p < 1e-4 else f"= {p:.2g}"
