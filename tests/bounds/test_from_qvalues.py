"""The procedures on a competition whose decoys were counted from q-values."""

import numpy as np
import pytest

import fdpbands as fb

pytestmark = pytest.mark.kernels


@pytest.fixture(scope="module")
def both():
    """A whole competition, and the same one from its targets' q-values, best first."""
    target, decoy = np.random.default_rng(17).normal(size=(2, 3000))
    target[:1500] += 3
    whole = fb.Competition.from_scores(target, decoy)
    T, D = np.cumsum(whole.labels == 1), np.cumsum(whole.labels == -1)
    q = np.minimum.accumulate(((D + 1) / T)[::-1])[::-1][whole.labels == 1]
    return whole, fb.Competition.from_qvalues(q)


@pytest.mark.parametrize("band", ["ub", "kr"])
def test_the_envelope_is_the_whole_lists_read_at_fewer_cuts(both, band):
    whole, counted = both
    options = {"band": band, "interpolate": False}
    fewer = fb.envelope(counted, **options)
    full = fb.envelope(whole, d_max=100_000, **options).sel(k=fewer.k)
    assert len(fewer.k) > 50
    assert fewer.drop_vars("threshold").equals(full.drop_vars("threshold"))


def test_every_procedure_takes_the_same_fixed_band(both):
    whole, counted = both
    envelope = fb.envelope(counted)
    found = fb.tdc(counted, 0.05)
    assert found.n_discoveries == fb.tdc(whole, 0.05).n_discoveries
    assert found.max_false == envelope.max_false.sel(k=found.n_discoveries + found.n_decoys)
    assert "decoys counted from the q-values" in str(found)
    controlled, subset = (
        fb.control_fdp(counted, 0.05, method="ub"),
        fb.subset_bound(counted, [0, 5]),
    )
    assert controlled.n_discoveries == envelope.targets[envelope.fdp_bound <= 0.05].max()
    assert found.d_max == controlled.d_max == subset.d_max == envelope.d_max == 100_000


def test_what_needs_the_decoys_is_refused(both):
    for band in ("stagewise", "local"):
        with pytest.raises(ValueError, match=r"needs the decoys.*--band ub"):
            fb.tdc(both[1], 0.05, band=band)
    with pytest.raises(ValueError, match=r"needs the decoys.*--method ub"):
        fb.control_fdp(both[1], 0.05)
