import pickle
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd
import plain
import polars as pl
import pytest
import xarray as xr
from sampling import FALSE_ALARM, plausible
from scipy.stats import chi2_contingency

import fdpbands as fb

# Much of the data here is made to test an edge, and is far from fair.
pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")]

SCORES = {
    "distinct": lambda rng, m: rng.normal(size=m),
    "few values": lambda rng, m: rng.integers(-3, 4, m) * 1.0,
    "all equal": lambda rng, m: np.ones(m),
    "signed zeros": lambda rng, m: rng.choice([0.0, -0.0, 5e-324, -5e-324], m),
    "extremes": lambda rng, m: rng.choice([np.inf, -np.inf, 1.797e308, -1.797e308, 0], m),
    "last bits, long runs": lambda rng, m: 1 + rng.integers(0, 90, m) * 2.0**-52,
    "last bits, short runs": lambda rng, m: (
        rng.integers(-50, 50, m) * (1 + rng.integers(0, 4, m) * 2.0**-52)
    ),
}


@pytest.mark.parametrize("kind", SCORES)
@pytest.mark.parametrize("m", [1, 2, 63, 64, 65, 1000])
def test_ranking_equals_a_plain_stable_sort(kind, m):
    rng = np.random.default_rng(m)
    labels, scores = rng.choice([-1, 0, 1], m), SCORES[kind](rng, m)
    labels[0] = -1
    competition = fb.Competition.from_labels(labels, scores)
    blocks = plain.blocks(labels, scores)
    rows = [row for block in blocks for row in block]
    assert list(zip(competition.indices, competition.labels, strict=True)) == rows
    assert competition.block_ends.tolist() == [row == b[-1] for b in blocks for row in b]
    assert competition.scores.tolist() == [scores[i] for i, _ in rows]


def test_each_constructor_drops_the_uncounted():
    inf = np.inf
    for competition in (
        fb.Competition.from_scores([1, 5, 9, -inf, 2], [7, 5, 0, -inf, -inf]),
        fb.Competition.from_scores([1, 5, 9, -inf, 2], [[7], [5], [0], [-inf], [-inf]]),
        fb.Competition.from_knockoffs([-7, 0, 9, 0, 2]),
        fb.Competition.from_labels([-1, 0, 1, 1, 1], [7, 5, 9, -inf, 2]),
    ):
        assert competition.indices.tolist() == [2, 0, 4]
        assert competition.labels.tolist() == [1, -1, 1]
        assert competition.scores.tolist() == [9, 7, 2]
        assert (len(competition), competition.n_input) == (3, 5)


def test_pvalues_at_the_thresholds():
    competition = fb.Competition.from_pvalues([0.1, 0.6, 0.61, 0.11, 0, 1], c=0.1, lam=0.6)
    assert competition.indices.tolist() == [0, 2, 4, 5]
    assert competition.labels.tolist() == [1, -1, 1, -1]
    assert (competition.B, competition.scores) == (Fraction(1, 4), None)


@pytest.mark.parametrize("wrap", [list, tuple, np.array, pd.Series, pl.Series, xr.DataArray])
def test_any_array_like_is_taken_and_left_alone(wrap):
    labels, scores = wrap([1, -1, 1]), wrap([1.0, 3.0, 2.0])
    competition = fb.Competition.from_labels(labels, scores)
    assert list(scores) == [1, 3, 2]
    if wrap is np.array:
        scores[:] = 0
    assert competition.scores.tolist() == [3, 2, 1]
    assert pickle.loads(pickle.dumps(competition)).indices.tolist() == [1, 2, 0]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_table_of_decoys(frame):
    competition = fb.Competition.from_scores([9, 0], frame({"a": [1, 1], "b": [2, 2], "c": [3, 3]}))
    assert competition.scores.tolist() == [9, 3]


def test_likely_mistakes_get_a_warning():
    with pytest.warns(UserWarning, match="code them as -1"):
        fb.Competition.from_labels([1, 1, 0])
    with pytest.warns(UserWarning, match="sorted by value"):
        fb.Competition.from_pvalues(np.linspace(0, 1, 20))


@pytest.mark.parametrize(("d", "c"), [(1, "1/2"), (2, "1/3"), (3, "1/2"), (4, "2/5"), (5, "1/2")])
def test_default_thresholds(d, c):
    competition = fb.Competition.from_scores([1], np.zeros((1, d)))
    assert competition.c == competition.lam == Fraction(c)


def winning_scores(target, c, lam, n=1):
    """Six scores, 0 to 5, of which the target has the given one."""
    decoys = np.tile([x for x in range(6) if x != target], (n, 1))
    return fb.Competition.from_scores(np.full(n, target), decoys, c=c, lam=lam).scores.tolist()


def test_mirror_and_max_maps():
    assert [winning_scores(x, "1/2", "1/2") for x in range(6)] == [[5], [4], [3], [3], [4], [5]]
    assert [winning_scores(x, "1/6", "1/6") for x in range(6)] == [[5]] * 6
    assert [winning_scores(x, "1/3", "2/3") for x in range(6)] == [[5], [4], [], [], [4], [5]]


def test_a_losing_rank_that_straddles_two_winning_ranks():
    assert set(winning_scores(0, "1/3", "1/2", 50)) == {5}
    counts = Counter(winning_scores(1, "1/3", "1/2", 4000))
    assert set(counts) == {4, 5}
    assert plausible(counts[5], 4000, 1 / 2)


@pytest.mark.parametrize("values", [3, 1000], ids=["many ties", "few ties"])
@pytest.mark.parametrize(
    ("d", "c", "lam"),
    [(2, "1/3", "1/3"), (3, "1/4", "3/4"), (3, "3/4", "3/4"), (4, "2/5", "2/5"), (7, "3/8", "3/4")],
)
def test_a_nulls_label_has_the_right_law_whatever_its_winning_score(d, c, lam, values):
    scores = np.random.default_rng(0).integers(values, size=(100_000, d + 1))
    competition = fb.Competition.from_scores(scores[:, 0], scores[:, 1:], c=c, lam=lam, seed=0)
    lost = competition.labels == -1
    assert plausible(lost.sum(), len(lost), 1 / (1 + competition.B))
    assert independence(lost, competition.scores) > FALSE_ALARM
    # The same test rejects the tempting score, the target's own.
    assert independence(lost, scores[competition.indices, 0]) < FALSE_ALARM


def independence(labels, scores):
    bins = np.digitize(scores, np.unique(np.quantile(scores, np.linspace(0, 1, 11))))
    return chi2_contingency(pd.crosstab(labels, bins)).pvalue


def test_several_decoys_all_tied_or_missing():
    inf = np.inf
    competition = fb.Competition.from_scores([2, -inf, 1], [[2] * 3, [-inf] * 3, [-inf] * 3])
    assert competition.indices.tolist() == [2]
