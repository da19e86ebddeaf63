import math
from fractions import Fraction
from pathlib import Path

import numba
import numpy as np
import pytest
import xarray as xr
from sampling import plausible
from scipy.stats import nbinom

import fdpbands as fb
from fdpbands._bands import monte_carlo as _monte_carlo
from fdpbands._bands import tables as _tables
from fdpbands._base.numbers import random_stream

TABLES = Path(__file__).parents[2] / "tables"
GAMMAS = [0.01, 0.025, 0.05, 0.1, 0.2, 0.5]


@pytest.fixture(scope="module")
def small():
    return fb.monte_carlo_quantiles(60, [0.05, 0.2], n_paths=20_000, seed=1)


def whole_paths(d_max, B, n_paths, seed):
    """The same coin flips as the kernel's, taken one at a time."""
    digits = np.uint64(math.floor(2**64 / (1 + B)))
    states = random_stream(seed, "paths").integers(2**64, size=n_paths, dtype=np.uint64)
    paths = []
    for state in states:
        path, height = [], 0
        for _, stop in _monte_carlo._stretches(d_max, B):
            while len(path) < stop:
                state, word = _monte_carlo._flip_64(np.uint64(state), digits)
                for bit in range(64):
                    if len(path) < stop and word >> bit & 1:
                        path.append(height)
                    elif len(path) < stop:
                        height += 1
        paths.append(path)
    return np.array(paths)


@pytest.mark.kernels
@pytest.mark.parametrize("B", [Fraction(1), Fraction(1, 7), Fraction(5, 2)])
def test_equals_the_supplements_algorithm_on_whole_paths(B):
    d_max, n, gammas = 900, 200, [0.001, 0.05, 0.5]
    table = fb.monte_carlo_quantiles(d_max, gammas, B, n_paths=n, seed=3)
    U, d = whole_paths(d_max, B, n, 3), np.arange(1, d_max + 1)
    minima = np.minimum.accumulate(nbinom.sf(U - 1, d, float(1 / (1 + B))), axis=1)
    maxima = np.maximum.accumulate((U - float(B) * d) / np.sqrt(float(B * (1 + B)) * d), axis=1)
    for gamma in gammas:
        sigma = np.sort(minima, axis=0)[int(gamma * n)]
        z = -np.sort(-maxima, axis=0)[int(gamma * n)]
        below = minima < sigma * (1 - 1e-11)
        expected = {
            "sigma": sigma,
            "rho": np.where(below, minima, 0).max(axis=0),
            "r": below.mean(axis=0),
            "s": (minima < sigma * (1 + 1e-11)).mean(axis=0),
            "z": z,
            "z_r": (maxima > z + 1e-11).mean(axis=0),
            "z_s": (maxima > z - 1e-11).mean(axis=0),
        }
        for name, values in expected.items():
            np.testing.assert_allclose(table[name].sel(gamma=gamma), values, 1e-12, 1e-14)


def test_a_seed_gives_the_same_table_on_any_number_of_threads(small):
    numba.set_num_threads(1)
    try:
        alone = fb.monte_carlo_quantiles(60, [0.2, 0.05], n_paths=2e4, seed=1)
    finally:
        numba.set_num_threads(numba.config.NUMBA_NUM_THREADS)
    xr.testing.assert_identical(alone, small)
    assert not fb.monte_carlo_quantiles(60, [0.05, 0.2], n_paths=20_000, seed=2).equals(small)


def test_progress_only_on_request(capsys):
    fb.monte_carlo_quantiles(5, 0.1, n_paths=100, seed=0)
    assert capsys.readouterr() == ("", "")
    fb.monte_carlo_quantiles(5, 0.1, n_paths=100, seed=0, progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize("B", ["2/5", "3", "1/100"])
@pytest.mark.parametrize(("kind", "share"), [("ub", "r"), ("sb", "z_r")])
def test_simulated_shares_agree_with_the_exact_recursion(B, kind, share):
    n = 30_000
    table = fb.monte_carlo_quantiles(200, 0.1, B, n_paths=n, seed=4)
    for d in 30, 200:
        band = fb.prediction_band(kind, d, 0.1, B, calibration=table)
        hits = round(table[share].sel(d=d).item() * n)
        assert plausible(hits, n, band.attrs["crossing_probability"])


@pytest.mark.parametrize("B", _tables.SHIPPED_ODDS, ids=str)
@pytest.mark.parametrize(("kind", "r", "s"), [("ub", "r", "s"), ("sb", "z_r", "z_s")])
def test_shipped_tables_hold_gamma_over_the_whole_range_of_d(B, kind, r, s):
    table = xr.load_dataset(TABLES / _tables.file_name(B), engine="scipy")
    n = table.attrs["n_paths"]
    assert (n, table.d[-1], table.gamma.values.tolist()) == (2_000_000, 50_000, GAMMAS)
    assert ((table[r] <= table.gamma) & (table.gamma < table[s])).all()
    # Each d is stored, or lies within 0.4% of the stored one that answers for it.
    for d in [1, 2, 3, 7, 20, 100, 999, 1001, 3210, 12_345, 33_333, 50_000]:
        for gamma in GAMMAS:
            band = fb.prediction_band(kind, d, gamma, B, calibration="monte-carlo")
            cell = table.sel(gamma=gamma).sel(d=d, method="bfill")
            exact = band.attrs["crossing_probability"]
            assert plausible(round(cell[r].item() * n), n, exact), (d, gamma)


def test_shipped_tables_are_small():
    assert sum(path.stat().st_size for path in TABLES.glob("quantiles_*.nc")) <= 3_000_000


@pytest.mark.parametrize("kind", ["ub", "sb"])
def test_thinning_only_raises_a_band(small, kind):
    thinned, raised = _tables.thin(small, keep_all=5, growth=1.5), 0
    for d in range(1, 61):
        full, thin = (fb.prediction_band(kind, d, calibration=t).xi for t in (small, thinned))
        assert (thin >= full).all()
        raised += (thin > full).any()
    assert raised


def test_a_saved_table_gives_the_same_band(small, tmp_path):
    small.to_netcdf(tmp_path / "mine.nc", engine="scipy")
    expected = fb.prediction_band("ub", 50, calibration=small)
    assert expected.attrs["calibration"] == "monte-carlo"
    for path in tmp_path / "mine.nc", str(tmp_path / "mine.nc"):
        xr.testing.assert_identical(fb.prediction_band("ub", 50, calibration=path), expected)


def test_a_table_of_format_version_1_still_opens():
    stored = Path(__file__).parents[1] / "stored" / "quantiles_version_1.nc"
    table = xr.load_dataset(stored, engine="scipy")
    band = fb.prediction_band("ub", 10, calibration=stored)
    assert band.attrs["level"] == pytest.approx(table.rho.sel(d=10, gamma=0.05).item())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((10, 0.03), "gamma = 0.03 is outside"),
        ((10, 0.05, 3), "B = 3 is outside"),
        ((50_001,), "ends at 50,000"),
    ],
)
def test_outside_the_tables_the_exact_default_is_named(arguments, cause):
    with pytest.raises(ValueError, match=f"{cause}.*calibration='exact', the default"):
        fb.prediction_band("ub", *arguments, calibration="monte-carlo")


@pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")
def test_a_table_just_long_enough_is_used():
    short, long = (fb.monte_carlo_quantiles(d, 0.01, n_paths=10**5, seed=1) for d in (55, 90))
    competition = fb.Competition.from_labels([1] * 239 + [-1])
    bounds = [fb.envelope(competition, 0.01, band="sb", calibration=t) for t in (short, long)]
    xr.testing.assert_identical(*bounds)


@pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")
def test_a_table_that_does_not_fit_is_refused(small):
    with pytest.raises(ValueError, match="is for B = 1, not 1/3"):
        fb.prediction_band("ub", 10, B=1 / 3, calibration=small)
    with pytest.raises(ValueError, match="ends at 60"):
        fb.envelope(fb.Competition.from_labels([1] * 1000), calibration=small)
    few = fb.monte_carlo_quantiles(5, 0.01, n_paths=20, seed=0)
    for kind in "ub", "sb":
        with pytest.raises(ValueError, match="too few paths"):
            fb.prediction_band(kind, 5, 0.01, calibration=few)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign_attrs(format_version=2), "has format version 2"),
        (lambda t: t.drop_attrs(), "no format_version"),
        (lambda t: t.drop_vars("rho"), "damaged .* lacks rho"),
        (lambda t: t.assign(rho=t.rho * 1.01), "damaged.* checksum"),
        (lambda t: t.assign_attrs(B=0.5), "damaged.* checksum"),
        (lambda t: fb.prediction_band("ub", 5), "no quantile table"),
    ],
)
def test_an_altered_table_is_refused(small, change, message):
    with pytest.raises(ValueError, match=message):
        fb.prediction_band("ub", 10, calibration=change(small))


def test_a_damaged_file_is_refused_or_gives_the_same_band(small, tmp_path):
    path = tmp_path / "table.nc"
    small.to_netcdf(path, engine="scipy")
    whole, expected = path.read_bytes(), fb.prediction_band("ub", 10, calibration=small)
    for damaged in b"", whole[:100], whole[:-8], b"not a table":
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match="damaged"):
            fb.prediction_band("ub", 10, calibration=path)
    outcomes = set()
    for place in [*range(0, 1000, 7), *range(1000, len(whole), 1001)]:
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        try:
            outcomes.add(fb.prediction_band("ub", 10, calibration=path).identical(expected))
        except ValueError as error:
            outcomes.add("refused" if "table.nc" in str(error) else str(error))
    assert "refused" in outcomes
    assert outcomes <= {True, "refused"}
