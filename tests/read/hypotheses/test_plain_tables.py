"""Tables in which each row is a hypothesis."""

import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from small_tables import (
    joined,
    saved,
)

import fdpbands as fb


@pytest.mark.parametrize(
    "text",
    [
        "2.5\n-3\n",
        "2,5\n-3\n",
        "2.5,\n-3,\n",
        "W\n2,5\n-3\n",
        '"W"\n"a" 2.5\n"b" -3\n',
        "gene\tW\na\t2.5\t\nb\t-3\t\n",
        "gene\tW\tnote\n1\ta\t2.5\t\n2\tb\t-3\t\n",
        "a b W\nx  2.5\ny z -3\n",
        "a,126,W\nx,1,2.5\ny,2,-3\n",
        "Target,Decoy\n2.5,-inf\n1,3\n7,7\n",
        "score,label\n2.5,1\n3,-1\n9,0\n",
        "score,label\n2.5,1.0\n3,0.0\n",
        "SCORE,Label\n2.5,TRUE\n3,false\n",
        "score,label\n2.5,Target\n3, decoy\n",
        "score,is_decoy\n2.5,0\n3,1\n",
        "score,decoy\n2.5,False\n3,True\n",
        "score,decoy\n2.5,target\n3,decoy\n",
        "score,decoy\n2.5,\n3,+\n",
        "score,target,decoy\n2.5,1,0\n3,0,1\n",
    ],
)
def test_each_layout(text):
    competition = fb.read(saved(text))
    assert (competition.labels.tolist(), competition.scores.tolist()) == ([-1, 1], [3, 2.5])


def test_infinite_scores_are_allowed():
    competition = fb.read(saved("score,label\nInf,1\n-inf,1\n∞,-1\n2,1\n"))
    assert competition.scores.tolist() == [np.inf, np.inf, 2]


def test_lower_is_better_gives_thresholds_in_the_users_units():
    path = saved("target,decoy\n0.01,0.5\n0.02,0.7\n0.9,0.3\n")
    result = fb.tdc(fb.read(path, lower_is_better=True), 0.5)
    assert (result.indices.tolist(), result.threshold) == ([0, 1], 0.02)


def test_zero_means_decoy_file_by_file():
    paths = saved("score,label\n4,1\n3,0\n", "a"), saved("score,label\n2,1\n1,-1\n", "b")
    assert fb.read(*paths).labels.tolist() == [1, -1, 1, -1]


def test_c_and_lam_reach_a_table_of_labels():
    competition = fb.read(saved("score,label\n2,1\n1,-1\n"), c="1/4", lam=0.5)
    assert (competition.c, competition.lam) == (Fraction(1, 4), Fraction(1, 2))


@pytest.mark.filterwarnings("ignore:Decoys look missing")  # nearly all are true discoveries
@pytest.mark.parametrize(
    ("c", "lam", "wins", "losses", "discoveries"),
    [("1/4", "3/4", 151, 4, 47), (None, None, 187, 13, 47), ("1/4", "1/4", 151, 49, 103)],
)
def test_three_decoys_agree_with_the_authors_package(c, lam, wins, losses, discoveries):
    path = Path(__file__).parents[2] / "reference" / "stepdown_three_decoys.csv"
    competition = fb.read(path, c=c, lam=lam)
    assert [(competition.labels == x).sum() for x in (1, -1)] == [wins, losses]
    assert fb.control_fdp(competition, 0.1, 0.1).n_discoveries == discoveries


def test_row_order_does_not_change_the_draws_among_decoys():
    rng = np.random.default_rng(1)
    scores = np.unique(rng.integers(6, size=(300, 5)), axis=0).astype(str).tolist()
    outcomes = []
    for order in (range(len(scores)), rng.permutation(len(scores))):
        rows = [[str(k), *scores[k]] for k in order]
        text = "id,target,decoy1,decoy2,decoy3,decoy4\n" + joined(rows)
        competition = fb.read(saved(text))
        ids = competition.source.names(competition.indices)["id"]
        assert [rows[i][0] for i in competition.indices] == ids.tolist()
        outcomes.append(sorted(zip(ids, competition.labels, competition.scores, strict=True)))
    assert outcomes[0] == outcomes[1]
    assert all(str(int(score)) in scores[int(k)] for k, _, score in outcomes[0])


def test_scores_that_begin_as_0_and_1_are_not_taken_for_flags():
    with warnings.catch_warnings(action="ignore"):
        assert len(fb.read(saved("target,decoy\n" + "1,0\n0,1\n" * 50 + "2.5,3\n"))) == 101


KAPPA = "kappa,tau,W\n0,5,5\n3,4,0\n0,0,0\n1,2,0\n0,1,1\n"


def test_several_knockoffs_say_which_m_was_taken():
    competition = fb.read(saved(KAPPA))
    assert (competition.labels.tolist(), competition.n_input) == ([1, -1, -1, 1], 5)
    assert (competition.c, competition.lam) == (Fraction(1, 4),) * 2
    assert "M = 3" in competition.source.describe()
    assert fb.read("table", c="1/6").B == Fraction(1, 5)
    with pytest.warns(fb.AssumptionWarning, match="No W is negative"):
        assert len(fb.read("table", score="W")) == 2


def test_a_signed_w_comes_before_other_things_named_kappa_and_tau():
    competition = fb.read(saved("kappa,tau,W\n0.3,0.1,2\n0.8,-0.2,-3\n"))
    assert competition.scores.tolist() == [3, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("kappa,tau\n1,1\n2,1\n", "counts from 1"),
        ("kappa,tau\n0,1\n0,2\n", "M is unclear"),
        ("kappa,tau\n0,9\n99,1\n" + "1,2\n2,3\n" * 9, "goes up to 99 but names 3"),
        ("kappa,tau\n0,1\n1.5,2\n", "line 3, column 'kappa'"),
        ("kappa,tau\n0,1\n1,-2\n", "line 3, column 'tau'"),
    ],
)
def test_several_knockoffs_of_unclear_number_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        fb.read(saved(text))
