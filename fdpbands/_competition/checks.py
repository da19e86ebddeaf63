"""Which checks a competition gets. `evidence` and `streaks` do the sums, `findings` has the words.

The checks only inform: no result depends on them. Every new competition is searched for doubts, so
that path is kept short, and looks at no more than a sample of a long list.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from fdpbands._base import Ints, random_stream

from . import evidence, findings, streaks
from .doubts import DOUBT, UNDECIDED, Check, are_deferred, warn
from .evidence import Profile, Tally
from .findings import BALANCE, DIRECTION, FILES, REPEATS, TIES
from .ranking import Ranking, rank

if TYPE_CHECKING:
    from .competition import Competition

# Shorter lists are not judged. Those without scores are often typed in, to try the method out.
_FEWEST_KNOCKOFFS, _FEWEST_SCORED, _FEWEST_UNSCORED = 10, 40, 200
# From this length on, the checks read stretches of adjacent rows, where copies tend to stand.
_SAMPLED_FROM, _STRETCHES, _STRETCH = 50_000, 1024, 16


def warn_of_doubts(competition: Competition) -> None:
    """Raise an `AssumptionWarning` for each real doubt, unless the checks are deferred."""
    if not are_deferred():
        for doubt in _doubts_of_the_input(competition):
            warn(doubt.finding)
        if fault := _first_fault(competition, _profile(competition)):
            warn(fault.finding)


def run_checks(competition: Competition) -> list[Check]:
    """The four checks on the ranked list, then any doubts about the input it was made from."""
    profile = _profile(competition)
    is_judged = profile.m >= _fewest(competition)
    checks = {
        BALANCE: findings.balanced(competition, profile, is_judged),
        DIRECTION: findings.directed(competition, profile, is_judged),
        TIES: findings.ties(competition),
        REPEATS: findings.unrepeated(competition, is_judged),
    }
    if fault := _first_fault(competition, profile):
        order = [REPEATS, DIRECTION, BALANCE]
        for name in order[order.index(fault.name) + 1 :]:
            checks[name] = Check(name, UNDECIDED, "Another doubt must be settled first.")
        checks[fault.name] = fault
    return [*checks.values(), *_doubts_of_the_input(competition)]


def _doubts_of_the_input(competition: Competition) -> list[Check]:
    of_files = [Check(FILES, DOUBT, text) for text in getattr(competition.source, "doubts", ())]
    return [*competition._rows.doubts, *of_files]


def _first_fault(competition: Competition, profile: Profile) -> Check | None:
    """Each fault distorts what the later checks see, so only the first is reported."""
    design = competition._design
    if design == "q-values":
        level = evidence.flat_plateau(profile)
        return findings.scarce(competition, profile, *level) if level else None
    if profile.all.decoys == 0 and _lacks_decoys(competition):
        return findings.no_decoys(competition)
    # The order of p-values promises nothing, and those of nulls may well lean towards 1.
    if profile.m < _fewest(competition) or design == "p-values":
        return None
    if copies := evidence.repeats(profile):
        return findings.repeated(competition, profile, *copies)
    if pairs := _namesakes(competition, profile.R):
        return findings.namesakes(pairs)
    if ends := evidence.reversal(profile):
        return findings.reversed_direction(competition, profile, *ends)
    if level := evidence.plateau(profile):
        return findings.scarce(competition, profile, *level)
    if worst := evidence.heap(profile):
        return findings.heaped(competition, profile, worst)
    if design == "knockoffs" and (edge := evidence.cliff(profile)):
        return findings.cut_off(edge)
    if stretch := streaks.gap(profile):
        return findings.partly_lost(competition, profile, *stretch)
    if design == "labels" and (followed := streaks.clumps(profile)):
        return findings.clumped(profile, followed)
    return None


def _namesakes(competition: Competition, R: float) -> Tally | None:
    """`read` looks at a named index itself. The matches to one decoy protein are independent."""
    names = competition._rows.labels
    if names is None or (competition.source is not None and any(names.names)):
        return None
    if competition._design == "labels" and re.search("prot|gene|acc", str(names.names), re.I):
        return None
    if (names := names[:_SAMPLED_FROM]).is_unique:
        return None
    return evidence.shared_coins(names.factorize()[0], competition._input_labels[: len(names)], R)


def _lacks_decoys(competition: Competition) -> bool:
    labels, m = competition._input_labels, len(competition)
    if m == 0 or labels.min() < 0:
        return False
    if competition.source is not None or findings.may_code_decoys_as_zero(competition):
        return True
    if competition._design == "knockoffs":
        return m >= _FEWEST_KNOCKOFFS
    # Where decoys seldom win, it takes a longer list to miss them.
    return m >= _fewest(competition) * max(float(competition.B), 1)


def _fewest(competition: Competition) -> int:
    return _FEWEST_UNSCORED if competition._input_scores is None else _FEWEST_SCORED


def _profile(competition: Competition) -> Profile:
    B = competition.B
    R = B.denominator / (B.numerator + B.denominator)
    labels, scores = competition._input_labels, competition._input_scores
    if (ranking := competition._from_qvalues) is not None:
        known = int(np.flatnonzero(ranking.block_ends)[-1]) + 1
        return Profile(Ranking._make(column[:known] for column in ranking), R, labels, None)
    if len(labels) < _SAMPLED_FROM:
        return Profile(competition._ranking, R, labels, scores)
    rows = _sample(len(labels))
    seen = len(rows) / len(labels)
    if 4 * np.count_nonzero(labels[rows]) < len(rows):  # Mostly uncounted, as a lasso's W is.
        rows, seen = np.flatnonzero(labels != 0), 1.0
        if (m := len(rows)) >= _SAMPLED_FROM:
            rows, seen = rows[_sample(m)], _STRETCHES * _STRETCH / m
    labels, scores = labels[rows], None if scores is None else scores[rows]
    return Profile(rank(labels, scores), R, labels, scores, seen)


@lru_cache(maxsize=4)
def _sample(n: int) -> Ints:
    """One stretch from a random place in each of many equal parts, so no period can mislead."""
    starts = np.arange(_STRETCHES) * n // _STRETCHES
    starts += random_stream(0, "checks").integers(n // _STRETCHES - _STRETCH + 1, size=_STRETCHES)
    return (starts[:, None] + np.arange(_STRETCH)).ravel()
