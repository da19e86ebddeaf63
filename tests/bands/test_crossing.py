import math
from fractions import Fraction
from itertools import product

import numpy as np
import plain
import pytest
from scipy.signal import lfilter
from scipy.stats import binom, nbinom

import fdpbands as fb
from fdpbands._bands import Chain, calibrate
from fdpbands._bands import crossing as _crossing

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


@pytest.mark.parametrize(("B", "start"), [(1, 700), (1, 9000), (3, 4000)])
def test_the_longest_strides_agree_with_the_hitting_time_theorem(B, start):
    # A straight band is first crossed at flip n with probability (start + 1)/n P(j decoy wins).
    j = np.arange(1_600_000 // (1 + B))
    n = start + 1 + (1 + B) * j
    assert n[-1] > 2 * _crossing.STRIDES[-1]
    exact = math.fsum((start + 1) / n * binom.pmf(j, n, 1 / (1 + B)))
    xi = start + B * j
    error = _crossing.rounding_error(xi)
    assert fb.crossing_probability(xi, B) == pytest.approx(exact, rel=error, abs=0)


def test_a_long_flat_band_is_one_negative_binomial_tail():
    xi = np.full(10**6, 10**6 + 3000)
    assert fb.crossing_probability(xi) == pytest.approx(nbinom.sf(xi[-1], len(xi), 0.5), rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_ragged_bands_and_coarse_trimming_only_err_upward(seed):
    rng = np.random.default_rng(seed)
    B, d = [*ODDS, Fraction(1, 50)][seed % 6], np.arange(1, 2501)
    sd = np.sqrt(float(B * (1 + B)) * d)
    # Plateaus and cliffs, so that the band's nearest point is often far into a stride.
    heights = float(B) * (d + 20) + sd * rng.uniform(3, 6, 25).repeat(100) + 3
    xi = np.maximum.accumulate(heights[d - 1 - (d - 1) % rng.integers(1, 20)]).astype(np.int64)
    truth, error = by_decoy_wins(xi, B), _crossing.rounding_error(xi)
    assert _crossing.crossing(xi, B, truth) == pytest.approx(truth, rel=error, abs=0)
    for scale in (1e8, 1e11, 1e13):
        assert truth * (1 + error) < _crossing.crossing(xi, B, scale) <= truth + scale * error


@pytest.mark.parametrize("seed", range(15))
def test_calibrated_bands_are_those_that_the_untrimmed_recursion_picks(seed):
    rng = np.random.default_rng(seed)
    kind, B = ("ub", "sb", "front")[seed % 3], ODDS[seed % 5]
    gamma = Fraction(10 ** rng.uniform(-12, -0.7))
    chain = Chain(kind, B, int(rng.integers(2000, 8000) / (1 + B)))
    found = calibrate(chain, gamma)
    safe = chain.at(found.level)
    assert by_decoy_wins(safe.xi, B) <= gamma < by_decoy_wins(chain.at(safe.next_level).xi, B)


def test_extreme_bands():
    assert fb.crossing_probability([3, -1, 5]) == 1
    assert fb.crossing_probability([0, 0, 0]) == pytest.approx(7 / 8)
    assert fb.crossing_probability([600]) == pytest.approx(2.0**-601, rel=1e-12, abs=0)
    assert fb.crossing_probability([4, math.inf, 1e30]) == pytest.approx(1 / 32)
    assert fb.crossing_probability([math.inf] * 50) < 1e-280
