import math
from fractions import Fraction

import numpy as np
import pandas as pd
import plain
import pytest
from sampling import REFERENCE, tied_problem

import fdpbands as fb
from fdpbands._base.numbers import as_fraction, int64_ratio
from fdpbands._competition import deferred_checks, ranked

pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")]

BANDS = ["ub", "sb", "kr", "front"]
LABELS = np.loadtxt(REFERENCE / "bandsfdp_labels.csv", skiprows=1)

# At alpha = 0.1: rows kept, discoveries, decoys, KR, SB, UB, local; discoveries and UB on all rows.
UK_BIOBANK = {
    "height": (6974, 3284, 327, 1404, 410, 399, 381, 3200, 391),
    "bmi": (8436, 1804, 179, 774, 240, 232, 220, 1810, 235),
    "platelet": (8471, 1460, 145, 594, 200, 193, 181, 1471, 196),
    "sbp": (8906, 722, 71, 321, 111, 107, 101, 700, 105),
    "cvd": (8760, 514, 50, 213, 84, 81, 79, 490, 79),
    "hypothyroidism": (7785, 212, 20, 93, 42, 41, 39, 210, 41),
    "respiratory": (8107, 176, 16, 62, 35, 35, 33, 177, 35),
    "diabetes": (6812, 50, 4, 13, 11, 12, 11, 50, 12),
    "glaucoma": (739, 0, 0, 0, 0, 0, 0, 0, 0),
}


@pytest.mark.parametrize("trait", UK_BIOBANK)
def test_uk_biobank(data_dir, trait):
    table = pd.read_csv(data_dir / "ukb" / f"ukb_{trait}_kz_res2.txt", sep=" ")
    kept = table.W[~(table.R2 > 0.99)]
    results = [fb.tdc(fb.Competition.from_knockoffs(kept), 0.1, band=b) for b in ("kr", "sb", "ub")]
    whole = fb.tdc(fb.Competition.from_knockoffs(table.W), 0.1)
    assert (len(kept), results[0].n_discoveries, results[0].n_decoys) == UK_BIOBANK[trait][:3]
    assert tuple(result.max_false for result in results) == UK_BIOBANK[trait][3:6]
    assert (whole.n_discoveries, whole.max_false) == UK_BIOBANK[trait][7:]


# The longest list whose envelope is at most 0.2, 0.1 and 0.05.
LONGEST = {
    "height": {"ub": [4403, 2833, 1943], "front": [4316, 2757, 1868]},
    "bmi": {"ub": [2422, 1463, 761], "front": [2233, 1376, 750]},
    "platelet": {"ub": [1812, 1205, 885], "front": [1750, 1183, 814]},
    "sbp": {"ub": [1021, 520, 204], "front": [962, 465, 315]},
    "cvd": {"ub": [627, 211, 0], "front": [593, 212, 0]},
    "hypothyroidism": {"ub": [212, 0, 0], "front": [176, 83, 0]},
    "respiratory": {"ub": [175, 0, 0], "front": [173, 83, 0]},
    "diabetes": {"ub": [0, 0, 0], "front": [45, 0, 0]},
}


@pytest.mark.parametrize("trait", LONGEST)
def test_uk_biobank_envelopes(data_dir, trait):
    table = pd.read_csv(data_dir / "ukb" / f"ukb_{trait}_kz_res2.txt", sep=" ")
    competition = fb.Competition.from_knockoffs(table.W[~(table.R2 > 0.99)])
    for band, expected in LONGEST[trait].items():
        envelope = fb.envelope(competition, band=band)
        targets, false = envelope.targets.values, envelope.max_false.values
        assert [targets[n * false <= targets].max(initial=0) for n in (5, 10, 20)] == expected


@pytest.mark.parametrize("calibration", ["exact", "monte-carlo"])
@pytest.mark.parametrize(
    ("c", "d_max", "band", "expected"),
    [
        (1 / 2, 47, "sb", [0.02, 0.09453782, 0.26825127, 0.29575163]),
        (1 / 2, 47, "ub", [0.024, 0.08823529, 0.26315789, 0.29084967]),
        (1 / 4, 130, "sb", [0.008, 0.03991597, 0.16298812, 0.19444444]),
        (1 / 4, 130, "ub", [0.012, 0.03781513, 0.15449915, 0.18627451]),
    ],
)
def test_the_r_packages_example(c, d_max, band, expected, calibration):
    competition = fb.Competition.from_labels(LABELS, c=c, lam=c)
    options = {"band": band, "d_max": d_max, "calibration": calibration}
    bounds = fb.envelope(competition, **options).fdp_bound.sel(k=[250, 500, 750, 1000])
    assert bounds.values.round(8).tolist() == expected
    if c == 1 / 4:
        bare = fb.envelope(competition, interpolate=False, **options).fdp_bound
        assert bare.sel(k=[750, 1000]).values.tolist() == [1, 1]


def test_the_r_packages_envelope_and_subset():
    competition = fb.Competition.from_labels(LABELS)
    envelope = fb.envelope(competition, band="sb")
    assert envelope.attrs["d_max"] == 282
    bounds = envelope.fdp_bound.sel(k=slice(700, 706)).values.round(7).tolist()
    assert bounds == [0.2402827, *[0.2416226] * 5, 0.2429577]
    subset = fb.subset_bound(competition, np.r_[0:100, 299:400, 599:650], band="sb")
    assert (subset.n_discoveries, round(subset.fdp_bound, 7), subset.alpha) == (
        216,
        0.2546296,
        None,
    )


@pytest.mark.parametrize("band", BANDS)
@pytest.mark.parametrize("interpolate", [True, False])
@pytest.mark.parametrize(("c", "lam"), [("1/2", "1/2"), ("1/4", "1/4"), ("1/5", "3/5")])
def test_every_procedure_equals_its_definition(band, interpolate, c, lam):
    rng, B = np.random.default_rng(2), Fraction(c) / (1 - Fraction(lam))

    def rows(d_max):
        xi = fb.prediction_band(band, d_max, 0.1, B).xi.values if d_max else []
        return plain.envelope(ranked, xi, interpolate)

    for alpha in [Fraction(1, 20), Fraction(1, 5), Fraction(1, 3)] * 8:
        labels, scores = tied_problem(rng)
        ranked = plain.blocks(labels, scores)
        competition = fb.Competition.from_labels(labels, scores, c=c, lam=lam)
        m, options = len(competition), {"gamma": 0.1, "interpolate": interpolate}

        envelope = fb.envelope(competition, band=band, d_max=9, **options)
        found = zip(*(envelope[x].values for x in ("targets", "decoys", "max_false")), strict=True)
        assert list(found) == rows(9)
        assert envelope.threshold.values.tolist() == [scores[block[0][0]] for block in ranked]

        cuts = [(0, 0, 0), *rows(math.floor(alpha * (m + 1) / (alpha + B)))]
        n = max((i for i, (T, D, _) in enumerate(cuts) if B * (D + 1) <= alpha * T), default=0)
        result = fb.tdc(competition, alpha, band=band, **options)
        assert (result.n_discoveries, result.n_decoys, result.max_false) == cuts[n]
        assert result.indices.tolist() == plain.discoveries(ranked, n)
        assert result.threshold == (scores[result.indices].min() if n else None)

        result = fb.control_fdp(competition, alpha, method=band, **options)
        cuts = [(0, 0, 0), *rows(m if band == "kr" else result.d_max)]
        gains = [i for i in range(1, len(cuts)) if cuts[i][0] > cuts[i - 1][0]]
        n = max((i for i in gains if cuts[i][2] <= alpha * cuts[i][0]), default=0)
        assert (result.n_discoveries, result.n_decoys, result.max_false) == cuts[n]
        assert result.indices.tolist() == plain.discoveries(ranked, n)

        chosen = set(rng.integers(len(labels), size=90).tolist())
        wins = [i for i in plain.discoveries(ranked, len(ranked)) if i in chosen]
        bounds = [
            bound + len(set(wins) - set(plain.discoveries(ranked, i)))
            for i, (_, _, bound) in enumerate([(0, 0, 0), *rows(9)])
        ]
        result = fb.subset_bound(competition, chosen, 0.1, band=band, d_max=9)
        assert (result.indices.tolist(), result.max_false) == (wins, min(bounds))


def summary(labels, scores, band, gamma=0.1):
    result = fb.tdc(fb.Competition.from_labels(labels, scores), 0.25, gamma, band=band)
    return result.n_discoveries, result.n_decoys, result.max_false


@pytest.mark.parametrize("band", [*BANDS, "local"])
@pytest.mark.parametrize("seed", range(15))
def test_only_the_order_of_the_counted_scores_matters(band, seed):
    rng = np.random.default_rng(seed)
    labels, scores = tied_problem(rng, 300)
    expected = summary(labels, scores, band)
    assert expected[0] > 0
    for order in rng.permutation(300), np.argsort(-labels), np.argsort(labels):
        assert summary(labels[order], scores[order], band) == expected
    assert summary(labels, scores**3 + 7, band) == expected
    more_labels = np.r_[np.zeros(50), labels, rng.choice([-1, 1], 50)]
    more_scores = np.r_[rng.choice(scores, 50), scores, np.full(50, -np.inf)]
    assert summary(more_labels, more_scores, band) == expected


@pytest.mark.parametrize("band", [*BANDS, "local"])
@pytest.mark.parametrize("seed", range(10))
def test_a_smaller_gamma_never_gives_a_smaller_bound(band, seed):
    labels, scores = tied_problem(np.random.default_rng(seed), 1500)
    bounds = [summary(labels, scores, band, g)[2] for g in np.geomspace(0.99, 1e-9, 30)]
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1]


@pytest.mark.parametrize("band", [*BANDS, "local"])
def test_ranking_only_the_top_changes_nothing(band, monkeypatch):
    monkeypatch.setattr("fdpbands._competition.competition.LONG_LIST", 0)
    rng, shortened = np.random.default_rng(7), 0
    for alpha in [0.001, 0.02, 0.1, 0.3, 0.9] * 12:
        labels, scores = tied_problem(rng, rng.integers(5, 1500))
        with deferred_checks():  # or they would rank a list this short
            lazy, whole = (fb.Competition.from_labels(labels, scores) for _ in range(2))
        shortened += len(whole.labels) > len(ranked(lazy, 3).labels)
        assert fb.tdc(lazy, alpha, band=band) == fb.tdc(whole, alpha, band=band)
    assert shortened > 50


def test_alpha_is_the_number_typed():
    # In floats, 0.29 * 100 < 29 and (1/3) * 3 is 1 only by luck.
    labels = [-1] * 28 + [1] * 100
    for alpha in 0.29, "0.29", np.float32(0.29), Fraction(29, 100), np.array(0.29):
        assert fb.tdc(fb.Competition.from_labels(labels), alpha).n_discoveries == 100
    assert fb.tdc(fb.Competition.from_labels(labels), math.nextafter(0.29, 0)).n_discoveries == 0
    assert as_fraction("c", 1 / 3) == Fraction(1, 3)
    assert as_fraction("c", 0.3333333) == Fraction(3333333, 10**7)


def test_kernel_ratios_floor_like_the_exact_number():
    rng = np.random.default_rng(3)
    for simple in Fraction(1, 10), Fraction(2, 7), Fraction(0), Fraction(999, 1000):
        for nudge in Fraction(1, 10**30), Fraction(1, 10**10), Fraction(1, 10**17):
            for x in abs(simple - nudge), simple + nudge:
                p, q = int64_ratio(x)
                assert q < 2**31
                for n in [7, 10, 70, 1000, 2**31 - 1, *rng.integers(2**31, size=20).tolist()]:
                    assert n * p // q == math.floor(n * x)


@pytest.mark.parametrize("w", [[0, 0], [-1, -2], [1], [3, -2, 1]])
def test_no_discoveries_is_a_result(w):
    competition = fb.Competition.from_knockoffs(w)
    results = [fb.tdc(competition, 0.1, band=band) for band in [*BANDS, "local"]]
    results += [fb.control_fdp(competition, 0.1, method=x) for x in [*BANDS, "stepdown"]]
    results += [fb.subset_bound(competition, [])]
    for result in results:
        assert (result.n_discoveries, result.max_false, result.fdp_bound) == (0, 0, 0)
        assert result.threshold is None
        assert "no discoveries" in str(result)
        assert result.to_dataframe().empty
    for band in BANDS:
        assert fb.envelope(competition, band=band).sizes["k"] == len(competition)


def test_the_sentence_rounds_the_share_up_and_says_how_it_was_made():
    competition = fb.Competition.from_knockoffs([*range(3, 93), -2])
    result = fb.tdc(competition, 0.02, 0.025, band="sb", interpolate=False)
    assert str(result) == (
        "Controlling the FDR at 2% gives 90 discoveries; with 97.5% confidence, at most 5 of them "
        "(5.56%) are false (standardized band of Ebadi et al., 2023; exact calibration; "
        "no interpolation)."
    )
    assert "at most 4 of them (4.45%)" in fb.tdc(competition, 0.02)._repr_html_()
    assert result == fb.tdc(competition, 0.02, 0.025, band="sb", interpolate=False)
    assert result != fb.tdc(competition, 0.02)
    assert result.to_dataframe().iloc[0].to_dict() == {"index": 89, "score": 92}


def test_an_empty_list_names_the_least_alpha_that_gives_one():
    competition = fb.Competition.from_knockoffs([*range(3, 33), -2])
    sentence = str(fb.tdc(competition, 0.01))
    assert "at least 100 target wins, and there are 30" in sentence
    assert sentence.endswith("is 0.0334.")
    assert fb.tdc(competition, 0.0334).n_discoveries == 30


def test_a_subset_may_be_a_mask():
    competition = fb.Competition.from_labels(LABELS)
    mask = np.arange(1000) % 3 == 0
    assert fb.subset_bound(competition, mask) == fb.subset_bound(competition, range(0, 1000, 3))
