"""Simulations with known true nulls, laid out so that the bounds have little room to spare."""

from fractions import Fraction

import numpy as np
import pytest
from sampling import most_hits, ranked_problem
from scipy.stats import nbinom
from support import coins, stress

import fdpbands as fb
from fdpbands._bands.rule import BandRule

pytestmark = pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")

RUNS, ALPHA, GAMMA = 4000, 0.2, 0.1
# One null in three keeps the list on the edge of passing, so TDC can stop almost anywhere.
ON_THE_EDGE = np.r_[np.zeros(20, bool), np.tile([False, False, True], 150)]
# Just outside that edge, TDC goes on only when the nulls are lucky, which is worse for a bound.
LEDGES = [coins.nulls(stress.ledge(Fraction(1, 5), Fraction(1), z, 1, 200)) for z in (1.9, 2.5)]
SEPARATED = np.arange(400) >= 120
OPTIONS = [
    {"band": "ub"},
    {"band": "sb"},
    {"band": "kr"},
    {"band": "front"},
    {"band": "ub", "randomize": True},
    {"band": "sb", "randomize": True, "calibration": "monte-carlo"},
    {"band": "ub", "randomize": True, "calibration": "monte-carlo"},
]


def failures(fails, is_null, runs=RUNS, **thresholds):
    rng = np.random.default_rng(5)
    return sum(fails(ranked_problem(rng, is_null, **thresholds), seed) for seed in range(runs))


def tdc_failures(is_null, options, **thresholds):
    def fails(competition, seed):
        result = fb.tdc(competition, ALPHA, GAMMA, seed=seed, **options)
        return is_null[result.indices].sum() > result.max_false

    return failures(fails, is_null, **thresholds)


@pytest.mark.parametrize("options", [*OPTIONS, {"band": "stagewise"}, {"band": "local"}], ids=str)
def test_tdcs_bound_fails_no_more_often_than_gamma(options):
    for ledge in LEDGES:
        assert tdc_failures(ledge, options) <= most_hits(RUNS, GAMMA)
    assert tdc_failures(SEPARATED, options, c=0.2, lam=0.4) <= most_hits(RUNS, GAMMA)


def test_the_same_check_catches_a_band_that_is_too_low(monkeypatch):
    pointwise = nbinom.isf(GAMMA, np.arange(1, 1000), 1 / 2).astype(np.int64)
    monkeypatch.setattr(BandRule, "xi", lambda rule, d_max: pointwise[:d_max])
    assert tdc_failures(LEDGES[0], {}) > most_hits(RUNS, GAMMA)


@pytest.mark.parametrize(
    "options", [*OPTIONS, {"band": "stepdown"}, {"band": "stepdown", "randomize": True}], ids=str
)
def test_the_fdp_exceeds_alpha_no_more_often_than_gamma(options):
    options = dict(options)
    method = options.pop("band")
    for is_null, c in (ON_THE_EDGE, 1 / 2), (np.arange(200) >= 25, 1 / 2), (SEPARATED, 1 / 4):

        def fails(competition, seed, is_null=is_null):
            result = fb.control_fdp(competition, ALPHA, GAMMA, method=method, seed=seed, **options)
            return is_null[result.indices].sum() > ALPHA * result.n_discoveries

        assert failures(fails, is_null, c=c, lam=c) <= most_hits(RUNS, GAMMA)


def test_the_same_check_catches_fdr_control_passed_off_as_fdp_control():
    def fails(competition, seed):
        result = fb.tdc(competition, ALPHA)
        return SEPARATED[result.indices].sum() > ALPHA * result.n_discoveries

    assert failures(fails, SEPARATED) > most_hits(RUNS, GAMMA)


@pytest.mark.parametrize("options", OPTIONS[:5], ids=str)
def test_the_envelope_and_the_worst_subset_hold_at_all_cutoffs_at_once(options):
    is_null, runs = np.arange(300) >= 60, 1500

    def fails(competition, seed):
        is_false = is_null & (competition.labels == 1)
        envelope = fb.envelope(competition, GAMMA, seed=seed, **options)
        crossed = (is_false.cumsum() > envelope.max_false.values).any()
        subset = fb.subset_bound(competition, is_false, GAMMA, seed=seed, **options)
        assert (subset.max_false < subset.n_discoveries) == crossed
        return crossed

    assert failures(fails, is_null, runs) <= most_hits(runs, GAMMA)
