"""Sampling error, and random problems with known truth."""

from pathlib import Path

import numpy as np
from scipy.stats import binom

import fdpbands as fb

REFERENCE = Path(__file__).parent / "reference"
FALSE_ALARM = 1e-6


def most_hits(n, p):
    """A count that Binomial(n, p) exceeds with probability at most FALSE_ALARM."""
    return binom.isf(FALSE_ALARM, n, float(p))


def plausible(hits, n, p):
    return binom.ppf(FALSE_ALARM, n, float(p)) <= hits <= most_hits(n, p)


def ranked_problem(rng, is_null, c=1 / 2, lam=1 / 2):
    """False nulls all win; true nulls are the fair coins that make the bounds work hardest."""
    p = np.where(is_null, rng.random(len(is_null)), 0.0)
    return fb.Competition.from_pvalues(p, c=c, lam=lam)


def tied_problem(rng, m=120):
    """Labels and scores with ties, uncounted rows and infinities."""
    scores = rng.normal(size=m).round(rng.integers(0, 3))
    labels = np.where(rng.random(m) < 1 / (1 + np.exp(2 + 3 * scores)), -1, 1)
    labels[rng.random(m) < 0.1] = 0
    labels[0] = -1
    scores[rng.random(m) < 0.03] = -np.inf
    scores[rng.random(m) < 0.03] = np.inf
    return labels, scores
