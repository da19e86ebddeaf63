"""The local bound against enumeration. The book's appendix has its proof."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from test_bounds import UK_BIOBANK

import fdpbands as fb
from fdpbands._bounds import local as _local
from fdpbands._bounds.cuts import tdc_cut, tdc_reach

pytestmark = [pytest.mark.kernels, pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")]


@pytest.mark.parametrize("trait", UK_BIOBANK)
def test_uk_biobank(data_dir, trait):
    table = pd.read_csv(data_dir / "ukb" / f"ukb_{trait}_kz_res2.txt", sep=" ")
    competition = fb.Competition.from_knockoffs(table.W[~(table.R2 > 0.99)])
    assert fb.tdc(competition, 0.1, band="local").max_false == UK_BIOBANK[trait][6]


@pytest.fixture(params=[None, (Fraction(1, 2), 0, 0.45)], ids=["as shipped", "narrowest"])
def constants(request, monkeypatch):
    """The proof holds for any constants, and narrow ones leave a mistake nowhere to hide."""
    if request.param:
        for name, value in zip(
            ("TUBE_SHARE", "LOOK_BACK", "FLOOR_TAIL"), request.param, strict=True
        ):
            monkeypatch.setattr(_local, name, value)
    yield
    _local._tube_and_floor.cache_clear()
    _local._window_band.cache_clear()


def random_blocks(rng, alpha, B):
    """(true target wins, forced decoy wins, nulls) in each block, hovering at TDC's boundary."""
    # Forced decoy wins at the top move the window away from index 1.
    price, most, forced = float(B / alpha), rng.integers(20, 70), int(rng.choice([0, 15]))
    blocks = [(int(price * (forced + most / (1 + B) * rng.uniform(0.6, 1.1))), forced, 0)]
    for n_nulls in rng.permutation([most, rng.integers(1, 8), rng.integers(1, 3)]):
        blocks.append((int(rng.integers(price * 3)), int(rng.integers(2)), int(n_nulls)))
        blocks += [(1, 0, 0)] * int(rng.integers(price * 6))
    return [*blocks, (0, int(rng.choice([0, 200])), 0)]


def outcomes(blocks, B):
    """Every outcome, up to order within blocks: labels, V at each cut, and the probability."""
    R = 1 / (1 + B)
    for lost in product(*(range(n + 1) for _, _, n in blocks)):
        runs, false, probability = [], [], Fraction(1)
        for (true, forced, n), s in zip(blocks, lost, strict=True):
            runs += [true + n - s, forced + s]
            false.append(n - s)
            if n:
                probability *= math.comb(n, s) * R**s * (1 - R) ** (n - s)
        yield np.repeat([1, -1] * len(blocks), runs), np.cumsum(false), probability


@pytest.mark.parametrize(
    ("alpha", "B", "gamma"), [("1/3", "1", "1/2"), ("1/5", "1/3", "1/5"), ("1/10", "1/7", "1/20")]
)
def test_windows_nest_and_the_exact_failure_probability_is_at_most_gamma(
    constants, alpha, B, gamma
):
    alpha, B, gamma = Fraction(alpha), Fraction(B), Fraction(gamma)
    rng, c = np.random.default_rng(6), B / (1 + B)
    varied = shortened = 0
    for _ in range(12):
        blocks = [block for block in random_blocks(rng, alpha, B) if sum(block)]
        sizes = np.sum(blocks, axis=1)
        scores, ends = -np.repeat(np.arange(len(blocks)), sizes), sizes.cumsum()
        failure, risky = 0, []
        for labels, V, probability in outcomes(blocks, B):
            competition = fb.Competition.from_labels(labels, scores, c=c, lam=c)
            d_c = tdc_reach(competition, alpha)
            cut = tdc_cut(competition._ranking, alpha, B, d_c)
            found = _local.local_bound(competition._ranking, alpha, gamma, B, cut, d_c)
            tube, floor = _local._tube_and_floor(gamma, B, d_c)
            D, stop = np.cumsum(labels == -1)[ends - 1], ends.searchsorted(cut)
            failure += probability * (V[stop] > found.max_false)
            if (V[d_c > D] <= tube[D[d_c > D]]).all() and V[stop] > floor[D[stop]]:
                risky.append((D[stop] + 1, found.first, found.last))
        assert failure <= gamma
        if risky:
            index, first, last = np.transpose(risky)
            assert first.max() <= max(1, index.min() - _local.LOOK_BACK)
            assert last.min() >= index.max()
            varied += index.min() < index.max()
            shortened += first.max() > 1 and last.min() < d_c
    assert varied
    assert shortened
