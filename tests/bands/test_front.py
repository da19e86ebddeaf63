from fractions import Fraction

import numpy as np
import plain
import pytest
from scipy.stats import nbinom

import fdpbands as fb
from fdpbands._bands import BandRule, upper_quantiles

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize(
    ("B", "gamma", "d_max", "start", "last", "total", "crossing"),
    [
        ("1", 0.05, 10, [4, 8, 10, 13, 15], 25, 155, "0.0471476303"),
        ("1", 0.05, 100, [4, 8, 11, 13, 15], 154, 8541, "0.0498800792"),
        ("1", 0.05, 1200, [4, 8, 11, 13, 15], 1406, 880900, "0.0499965694"),
        ("1", 0.01, 100, [7, 10, 13, 16, 18], 160, 9066, "0.0099933880"),
        ("1/3", 0.05, 100, [2, 3, 4, 5, 6], 57, 3247, "0.0458928437"),
    ],
)
def test_an_independent_implementation_agrees(B, gamma, d_max, start, last, total, crossing):
    band = fb.prediction_band("front", d_max, gamma, B)
    xi = band.xi.values
    assert (xi[:5].tolist(), xi[-1], xi.sum()) == (start, last, total)
    assert f"{band.attrs['crossing_probability']:.10f}" == crossing


@pytest.mark.parametrize("B", ["1", "1/3", "1/9", "2", "1/200"])
@pytest.mark.parametrize("gamma", ["1e-13", "0.005", "1/32", "0.1", "0.25", "0.5", "0.999"])
def test_exact_fractions_agree(B, gamma):
    B, gamma = Fraction(B), Fraction(gamma)
    rule = BandRule("front", gamma, B, None, False, 0)
    for d_max in (1, 2, 4, 9, 18):
        assert rule.xi(d_max).tolist() == plain.neighbours("front", d_max, gamma, B)[0]


@pytest.mark.parametrize("B", [Fraction(1), Fraction(1, 3), Fraction(1, 10**4)])
@pytest.mark.parametrize("u", [1e-14, 0.7])
def test_the_falling_tail_keeps_its_relative_accuracy(B, u):
    d = np.arange(1, 10**7, 9973)
    xi, above, on = (x[d - 1] for x in upper_quantiles(u, B, 10**7, falling=True))
    R = float(1 / (1 + B))
    # Both sides start from a rounded R, which costs up to 2^-53 a flip.
    np.testing.assert_allclose(on, d * nbinom.sf(xi - 1, d, R), rtol=4e-9)
    np.testing.assert_allclose(above, d * nbinom.sf(xi, d, R), rtol=4e-9, atol=u * 1e-11)
    assert (above <= u).all()
    assert (on > u).all()


def test_there_are_no_tables():
    with pytest.raises(ValueError, match="'front' has no Monte Carlo form"):
        fb.prediction_band("front", 10, calibration="monte-carlo")
