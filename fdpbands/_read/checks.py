"""Signs that the files were read without error and still do not mean what was assumed."""

import re

import numpy as np

from .options import option, quoted

DIRECTION_FLAGS = "lower_is_better= (--lower-is-better or --higher-is-better)"
Q_VALUE = re.compile(r"q[-_ .]?val|(^|[_ ])q$|\bfdr\b", re.IGNORECASE)
# A difference of this many standard errors comes by chance once in 30,000 files.
STANDARD_ERRORS = 4


def score_doubts(score: str) -> list[str]:
    if not Q_VALUE.search(score):
        return []
    return [
        f"The score {quoted(score)} looks like a q-value. Those are computed from the labels, "
        f"which voids the bound. Name the score behind it with {option('score')}."
    ]


def looks_reversed(scores: np.ndarray, is_target: np.ndarray) -> bool:
    """Whether targets are clearly more common among the worst scores than among the best."""
    for part in (10, 2):
        worst, best = _ends(scores, is_target, part)
        if len(worst) and len(best):
            share = (worst.sum() + best.sum()) / (len(worst) + len(best))
            error = np.sqrt(share * (1 - share) * (1 / len(worst) + 1 / len(best)))
            if worst.mean() - best.mean() > STANDARD_ERRORS * error:
                return True
    return False


def direction_doubts(
    scores: np.ndarray, is_target: np.ndarray, score: str, lower_is_better: bool
) -> list[str]:
    if not looks_reversed(scores, is_target):
        return []
    return [
        f"The direction looks reversed: {quoted(score)} was taken as "
        f"{'lower' if lower_is_better else 'higher'} is better, yet targets gather among the worst "
        f"scores. Set {DIRECTION_FLAGS}, or check which rows are the decoys."
    ]


def scarcity_doubts(scores: np.ndarray, is_target: np.ndarray) -> list[str]:
    """The worst matches are nearly all wrong, so about half of them should be decoys."""
    worst, _ = _ends(scores, is_target, 10)
    if len(worst) < 30 or worst.mean() < 0.9:
        return []
    return [
        f"Only {1 - worst.mean():.1%} of the worst-scoring tenth of the matches are decoys. If "
        "decoys were removed or are not all recognized, the bound is too small. Use the "
        f"unfiltered results, and check {option('decoy_prefix')}."
    ]


def _ends(scores: np.ndarray, is_target: np.ndarray, part: int) -> tuple[np.ndarray, np.ndarray]:
    """Which rows are targets, in about the worst and the best `part`-th of the scores."""
    sample = np.sort(scores[:: 1 + len(scores) // 100_000])
    k = (len(sample) - 1) // part
    low, high = sample[k], sample[-1 - k]
    return is_target[scores <= low], is_target[scores >= high]
