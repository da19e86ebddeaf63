import math
from fractions import Fraction
from itertools import product

import numpy as np
import plain
import pytest
from scipy.signal import lfilter
from scipy.stats import nbinom

import fdpbands as fb
from fdpbands import _crossing

pytestmark = pytest.mark.kernels

ODDS = [Fraction(1), Fraction(1, 3), Fraction(1, 7), Fraction(3), Fraction(2, 5)]


def by_decoy_wins(xi, B):
    """The recursion indexed by d, with nothing trimmed."""
    R = float(1 / (1 + B))
    law, lost = np.ones(1), 0.0
    for height in xi:
        law = lfilter([R], [1, R - 1], np.pad(law, (0, height + 1 - len(law))))
        lost += law[-1] * (1 - R) / R
    return lost


@pytest.mark.parametrize("B", ODDS)
def test_the_plain_recursion_equals_a_list_of_all_flips(B):
    xi, R = [1, 3, 3, 5], 1 / (1 + B)
    total = Fraction(0)
    for flips in product((0, 1), repeat=len(xi) + xi[-1]):
        if any(sum(flips[: d + height]) < d for d, height in enumerate(xi, 1)):
            total += R ** sum(flips) * (1 - R) ** (len(flips) - sum(flips))
    assert plain.crossing(xi, B) == total


@pytest.mark.parametrize("B", ODDS)
def test_equals_exact_fractions_on_bands_of_any_shape(B):
    rng = np.random.default_rng(1)
    for _ in range(40):
        d = np.arange(1, rng.integers(2, 45))
        xi = float(B) * d * rng.uniform(0.8, 2) + rng.uniform(0, 9, len(d))
        exact = plain.crossing(xi, B)
        assert fb.crossing_probability(xi, B) == pytest.approx(float(exact), rel=1e-13)
        rising = np.sort(xi).astype(np.int64)
        assert _crossing.exact_crossing(rising, B) == plain.crossing(rising, B)


@pytest.mark.parametrize("B", [*ODDS, Fraction(1, 1000), Fraction(30)])
@pytest.mark.parametrize("u", [0.3, 1e-3, 1e-14])
@pytest.mark.parametrize("flat_until", [1, 300])
def test_strides_and_trimming_change_nothing(B, u, flat_until):
    xi = nbinom.isf(u, np.arange(1, 701).clip(flat_until), float(1 / (1 + B))).astype(np.int64)
    error = _crossing.rounding_error(xi)
    assert fb.crossing_probability(xi, B) == pytest.approx(by_decoy_wins(xi, B), rel=error, abs=0)


def test_a_pass_resumes_where_it_paused():
    # Only the last value binds, so the answer is one negative binomial tail.
    d_max = _crossing.FLIPS_PER_CALL
    xi = np.full(d_max, d_max + 900)
    xi[0] = 100
    assert fb.crossing_probability(xi) == pytest.approx(nbinom.sf(xi[-1], d_max, 0.5), rel=1e-9)


def test_trimming_errs_upward():
    xi = fb.prediction_band("ub", 400).xi.values
    untrimmed = by_decoy_wins(xi, Fraction(1)) * (1 + _crossing.rounding_error(xi))
    assert _crossing.crossing(xi, Fraction(1), scale=1e11) > untrimmed


def test_extreme_bands():
    assert fb.crossing_probability([3, -1, 5]) == 1
    assert fb.crossing_probability([0, 0, 0]) == pytest.approx(7 / 8)
    assert fb.crossing_probability([600]) == pytest.approx(2.0**-601, rel=1e-12, abs=0)
    assert fb.crossing_probability([4, math.inf, 1e30]) == pytest.approx(1 / 32)
    assert fb.crossing_probability([math.inf] * 50) < 1e-280
