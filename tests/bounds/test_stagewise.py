"""The stagewise bound against its definition in exact fractions, and against enumeration."""

import math
import warnings
from fractions import Fraction
from functools import cache
from itertools import accumulate, product

import numpy as np
import pandas as pd
import plain
import pytest

import fdpbands as fb
from fdpbands._bounds.cuts import tdc_cut, tdc_reach
from fdpbands._bounds.stagewise import v_bar
from fdpbands._competition import deferred_checks, ranked

pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")]

# At alpha = 0.1: v-bar(0.05) and the stagewise bound on the paper's rows; the latter on all rows.
UK_BIOBANK = {
    "height": (372, 373, 369),
    "bmi": (215, 216, 215),
    "platelet": (176, 177, 178),
    "sbp": (101, 102, 101),
    "cvd": (71, 72, 69),
    "hypothyroidism": (33, 33, 33),
    "respiratory": (30, 30, 30),
    "diabetes": (16, 15, 15),
    "glaucoma": (0, 0, 0),
}


def library_v_bar(competition, alpha, gamma):
    top, B = ranked(competition), competition.B
    cut = tdc_cut(top, alpha, B, tdc_reach(competition, alpha))
    targets = int((top.labels[:cut] > 0).sum())
    return v_bar(top, alpha, float(gamma), B, cut, most=targets) if cut else 0


@pytest.mark.parametrize("trait", UK_BIOBANK)
def test_uk_biobank(data_dir, trait):
    table = pd.read_csv(data_dir / "ukb" / f"ukb_{trait}_kz_res2.txt", sep=" ")
    kept, whole = map(fb.Competition.from_knockoffs, (table.W[~(table.R2 > 0.99)], table.W))
    bounds = [fb.tdc(x, 0.1, band="stagewise").max_false for x in (kept, whole)]
    assert (library_v_bar(kept, Fraction(1, 10), 0.05), *bounds) == UK_BIOBANK[trait]


def passing(cut, alpha, B):
    """The most decoy wins with which a cut passes."""
    return math.floor(alpha * (cut + 1) / (alpha + B)) - 1


def plain_p(v, limits, B):
    """P(H(v + D) <= most for some (D, most) in limits), toss by toss."""
    a, b, ways, absorbed = B.numerator, B.denominator, [1], 0
    for decoys, most in limits:
        while len(ways) - 1 < v + decoys:
            ways = [a * x + b * y for x, y in zip([*ways, 0], [0, *ways], strict=True)]
        absorbed += Fraction(sum(ways[: most + 1]), (a + b) ** (v + decoys))
        ways[: most + 1] = [0] * len(ways[: most + 1])
    return absorbed


def stop_and_limits(labels, cuts, alpha, B):
    D = [0, *accumulate(label < 0 for label in labels)]
    stop = max((k for k in cuts if D[k] <= passing(k, alpha, B)), default=0)
    later = [(D[k], passing(k, alpha, B)) for k in cuts if k > stop and passing(k, alpha, B) >= 0]
    return stop, [(D[stop], D[stop]), *later]


def competition_of(labels, cuts, B):
    scores = -np.searchsorted(cuts, np.arange(1, len(labels) + 1))
    return fb.Competition.from_labels(labels, scores, c=B / (1 + B), lam=B / (1 + B))


@pytest.mark.parametrize("B", [Fraction(1), Fraction(1, 3), Fraction(5, 2)], ids=str)
def test_the_bound_is_its_definition(B):
    rng, m, winners = np.random.default_rng(13), 90, set()
    for _ in range(40):
        alpha, gamma = Fraction(int(rng.integers(2, 6)), 10), Fraction(1, int(rng.choice([3, 20])))
        share = float(alpha / (alpha + B)) * rng.uniform(0.8, 2) * np.linspace(0, 2, m)
        labels = np.where(rng.random(m) < share, -1, 1).tolist()
        cuts = [*(np.flatnonzero(rng.random(m - 1) < rng.choice([0.1, 1])) + 1).tolist(), m]
        stop, limits = stop_and_limits(labels, cuts, alpha, B)
        if not stop:
            continue
        v = 0
        while v < labels[:stop].count(1) and plain_p(v + 1, limits, B) > gamma * Fraction(9, 10):
            v += 1
        competition = competition_of(labels, cuts, B)
        front = fb.tdc(competition, alpha, gamma / 10, band="front").max_false
        assert fb.tdc(competition, alpha, gamma, band="stagewise").max_false == min(v, front)
        winners.add(np.sign(v - front))
    assert {-1, 1} <= winners


def worst_exceedances(bounds, m, cuts, B):
    """For each bound, its largest exact chance of being too small, over all 3**m layouts."""
    R, worst = 1 / (1 + B), None
    for layout in product("NTD", repeat=m):
        n, weights = layout.count("N"), 0
        for labels in product(*({"N": (1, -1), "T": (1,), "D": (-1,)}[x] for x in layout)):
            stop, values = bounds(labels, cuts)
            false = [x == "N" and label == 1 for x, label in zip(layout, labels, strict=True)]
            weights += (
                (sum(false[:stop]) > values)
                * B.numerator ** sum(false)
                * (B.denominator ** (n - sum(false)))
            )
        chances = [int(x) * (R / B.denominator) ** n for x in weights]
        worst = list(map(max, worst or chances, chances))
    return worst


@pytest.mark.parametrize(
    ("alpha", "B", "cuts"),
    [
        ("9/10", "1", (1, 2, 3, 4, 5, 6, 7, 8)),
        ("1/4", "1/3", (1, 2, 3, 4, 5, 6, 7, 8)),
        ("1/5", "1/7", (1, 3, 4, 7, 8)),
        ("2/3", "1/2", (2, 3, 5, 8)),
    ],
)
def test_no_layout_breaks_the_bound_and_some_break_the_plain_quantile(alpha, B, cuts):
    alpha, B = Fraction(alpha), Fraction(B)
    gammas = [Fraction(n, 100) for n in (1, 2, 3, 5, 7, 10, 13, 16, 20, 25, 30, 40, 50)]

    @cache
    def bounds(labels, cuts):
        competition = competition_of(labels, cuts, B)
        stop, ((D, _), *_) = stop_and_limits(labels, cuts, alpha, B)
        return stop, np.array(
            [fb.tdc(competition, alpha, gamma, band="stagewise").max_false for gamma in gammas]
            + [library_v_bar(competition, alpha, gamma) for gamma in gammas]
            + [next(v for v in range(99) if plain.at_least(D + 1, v + 1, B) <= g) for g in gammas]
        )

    ratios = np.reshape(worst_exceedances(bounds, cuts[-1], cuts, B), (3, -1)) / gammas
    stagewise, alone, quantile = ratios.max(axis=1)
    assert max(stagewise, alone) <= 1 < quantile


def test_ranking_only_the_top_of_a_long_list_changes_nothing(monkeypatch):
    monkeypatch.setattr("fdpbands._competition.competition.LONG_LIST", 0)
    rng, m = np.random.default_rng(14), 20_000
    for share in (np.linspace(0, 1, m) ** 3 / 2, np.where(np.arange(m) < 9000, 0.021, 0.5)):
        labels, scores = np.where(rng.random(m) < share, -1, 1), -(np.arange(m) // 3)
        with deferred_checks():  # or they would rank a list this short
            lazy, whole = (fb.Competition.from_labels(labels, scores) for _ in range(2))
        assert len(whole.labels) == m > len(ranked(lazy, 2000).labels)
        assert fb.tdc(lazy, 0.02, band="stagewise") == fb.tdc(whole, 0.02, band="stagewise")


def test_a_list_cut_short_gets_a_warning_and_the_whole_list_none():
    target, decoy = np.random.default_rng(15).normal(size=(2, 4000))
    target[:2000] += 3
    whole = fb.Competition.from_scores(target, decoy)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = fb.tdc(whole, 0.05, band="stagewise")
    assert "new and not peer reviewed" in str(result)
    for extra in (0, 1, 10):
        short = fb.Competition.from_labels(
            whole.labels[: result.n_discoveries + result.n_decoys + extra]
        )
        with pytest.warns(fb.AssumptionWarning, match="near the end of the list") as caught:
            fb.tdc(short, 0.05, band="stagewise")
        assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"randomize": True}, "no randomized form"),
        ({"interpolate": False}, "no form without interpolation"),
        ({"calibration": "monte-carlo"}, "no Monte Carlo form"),
    ],
)
def test_it_refuses_what_it_has_no_form_for(options, message):
    with pytest.raises(ValueError, match=message):
        fb.tdc(fb.Competition.from_labels([1, -1]), 0.1, band="stagewise", **options)


def test_it_is_no_envelope():
    competition = fb.Competition.from_labels([1, -1])
    with pytest.raises(ValueError, match="only the list that tdc reports"):
        fb.envelope(competition, band="stagewise")
    with pytest.raises(ValueError, match="only the list that tdc reports"):
        fb.subset_bound(competition, [0], band="stagewise")
    with pytest.raises(ValueError, match="method must be one of"):
        fb.control_fdp(competition, 0.1, method="stagewise")


@pytest.mark.parametrize("B", ["1/10000", "1", "300"])
def test_a_smaller_gamma_never_gives_a_smaller_bound(B):
    B = Fraction(B)
    labels = np.where(np.random.default_rng(16).random(6000) < np.linspace(0, 1, 6000) ** 9, -1, 1)
    competition = fb.Competition.from_labels(labels, c=B / (1 + B), lam=B / (1 + B))
    gammas = (0.999, 0.5, 0.05, 1e-6, 1e-12)
    bounds = [fb.tdc(competition, 0.2, gamma, band="stagewise").max_false for gamma in gammas]
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1]
