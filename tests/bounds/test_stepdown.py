import csv
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import plain
import pytest
from sampling import REFERENCE, plausible

import fdpbands as fb

pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")]


def labels_of(text):
    return [1 if letter == "T" else -1 for letter in text]


def test_the_r_packages_sixty_cases():
    with open(REFERENCE / "stepdown_cases.csv") as file:
        cases = list(csv.DictReader(file))
    assert len(cases) == 60
    for case in cases:
        competition = fb.Competition.from_labels(
            labels_of(case["labels"]), c=float(case["c"]), lam=float(case["lam"])
        )
        result = fb.control_fdp(competition, float(case["alpha"]), float(case["gamma"]))
        assert result.n_discoveries == int(case["discoveries"])
        assert result.max_false == math.floor(Fraction(case["alpha"]) * result.n_discoveries)


def test_the_r_packages_one_decoy():
    target, decoy = np.loadtxt(REFERENCE / "stepdown_one_decoy.csv", delimiter=",", skiprows=1).T
    assert fb.control_fdp(fb.Competition.from_scores(target, decoy), 0.1, 0.1).n_discoveries == 36


@pytest.mark.parametrize(
    ("c", "lam", "counts", "discoveries"),
    [
        (1 / 4, 3 / 4, (151, 45, 4), [47, 151]),
        (1 / 2, 1 / 2, (187, 0, 13), [47, 187]),
        (1 / 4, 1 / 4, (151, 0, 49), [103, 151]),
    ],
)
def test_the_r_packages_three_decoys(c, lam, counts, discoveries):
    scores = np.loadtxt(REFERENCE / "stepdown_three_decoys.csv", delimiter=",", skiprows=1)
    competition = fb.Competition.from_scores(scores[:, 0], scores[:, 1:], c=c, lam=lam)
    labels = Counter(competition.labels.tolist())
    assert (labels[1], len(scores) - len(competition), labels[-1]) == counts
    assert [fb.control_fdp(competition, a, 0.1).n_discoveries for a in (0.1, 0.2)] == discoveries


@pytest.mark.parametrize("c", ["1/2", "1/10", "1/50", "3/4"])
@pytest.mark.parametrize("gamma", ["0.01", "1/16", "0.1", "0.5", "0.95"])
def test_equals_the_definition_also_where_a_tail_is_exactly_gamma(c, gamma):
    rng, gamma = np.random.default_rng(4), Fraction(gamma)
    for alpha in [Fraction(1, 10), Fraction(1, 3), Fraction(4, 5)] * 4:
        labels = np.where(rng.random(60) < np.linspace(0, rng.random(), 60), -1, 1).tolist()
        competition = fb.Competition.from_labels(labels, c=c, lam=c)
        result = fb.control_fdp(competition, alpha, gamma)
        law = plain.stepdown_law(labels, alpha, gamma, competition.B, randomize=False)
        assert {result.n_discoveries + result.n_decoys: 1} == law


def test_a_tail_a_hair_above_gamma_does_not_pass():
    competition = fb.Competition.from_labels([1] * 8)
    assert fb.control_fdp(competition, 0.5, 1 / 32).n_discoveries == 8
    assert fb.control_fdp(competition, 0.5, math.nextafter(1 / 32, 0)).n_discoveries == 0


@pytest.mark.parametrize(
    ("text", "c", "alpha"),
    [
        ("TTTTTTTTTTDTTTTTTDTTTTTDTDTTTTTTDTTDDD", "1/2", "1/3"),
        ("TTDTTTTTTTTTTTTTTDTTTTTTDTTTTTDDD", "1/2", "1/3"),
        ("TTTTTTDTTTDTTTTDTDTTTDTDDTTTDDDD", "1/4", "1/4"),
    ],
)
def test_the_randomized_form_has_the_exact_law_of_its_definition(text, c, alpha):
    labels, n = labels_of(text), 3000
    competition = fb.Competition.from_labels(labels, c=c, lam=c)
    law = plain.stepdown_law(labels, Fraction(alpha), Fraction(1, 10), competition.B, True)
    assert len(law) > 1
    runs = [fb.control_fdp(competition, alpha, 0.1, randomize=True, seed=s) for s in range(n)]
    stops = Counter(run.n_discoveries + run.n_decoys for run in runs)
    assert set(stops) <= set(law)
    assert all(plausible(stops[j], n, p) for j, p in law.items())


def test_equal_scores_are_taken_in_random_order():
    # The walk ends at the first decoy win, whose place among the last four must be uniform.
    labels, scores = [1] * 43 + [-1], [*range(50, 10, -1), 0, 0, 0, 0]
    competition, n = fb.Competition.from_labels(labels, scores), 2000
    counts = Counter(fb.control_fdp(competition, 0.1, seed=s).n_discoveries for s in range(n))
    assert set(counts) == {40, 41, 42, 43}
    assert all(plausible(count, n, 1 / 4) for count in counts.values())
