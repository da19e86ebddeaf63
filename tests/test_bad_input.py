from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fdpbands as fb

C = fb.Competition
GOOD = C.from_labels([1] * 199)
NAN = float("nan")

CASES = [
    (lambda: C.from_knockoffs([1, NAN]), r"w\[1\] is NaN"),
    (lambda: C.from_knockoffs([1, None]), r"w\[1\] is None"),
    (lambda: C.from_knockoffs(pl.Series([1, None])), r"w\[1\] is NaN"),
    (lambda: C.from_knockoffs(pd.Series([1, None], dtype="Int64")), r"w\[1\] is"),
    (lambda: C.from_knockoffs(np.ma.array([1, 2], mask=[0, 1])), "w has masked entries"),
    (lambda: C.from_knockoffs(["1", "2"]), r"w\[0\] is '1'"),
    (lambda: C.from_knockoffs([1j]), r"w\[0\] is 1j"),
    (lambda: C.from_knockoffs([]), "w is empty"),
    (lambda: C.from_knockoffs(np.broadcast_to(1.0, 2**31)), "past the limit of 2,000,000,000"),
    (lambda: C.from_knockoffs(3), r"w must have shape \(m,\)"),
    (lambda: C.from_knockoffs([[1, 2]]), r"not \(1, 2\)"),
    (lambda: C.from_scores([1, 2], [1]), "target has 2 entries and decoy has 1"),
    (lambda: C.from_scores([1, 2], [[1, 2], [1]]), "rows of one length"),
    (lambda: C.from_scores([1, 2], [[1, 2], [NAN, 1]]), r"decoy\[1, 0\] is NaN"),
    (lambda: C.from_scores([1], [2], c=0.25), "with one decoy, c and lam must both be 1/2"),
    (lambda: C.from_scores([1], [2], c=0.5, lam=0.75), "with one decoy"),
    (lambda: C.from_scores([1], [[2, 3]], c=0.5), "multiples of 1/3"),
    (lambda: C.from_scores([1], [2], seed=-1), "seed must be a whole number"),
    (lambda: C.from_labels([1, 2]), r"labels\[1\] is 2"),
    (lambda: C.from_labels([True, False]), r"labels\[0\] is True"),
    (lambda: C.from_labels([1, -1], [1]), "labels has 2 entries and scores has 1"),
    (lambda: C.from_labels([1], c=0.6), "c must be at most lam, but c = 0.6 and lam = 0.5"),
    (lambda: C.from_labels([1], c=1e-9), "B = c/.* must be between"),
    (lambda: C.from_pvalues([0.5, 1.2]), r"p\[1\] is 1.2"),
    (lambda: C.from_pvalues([0.5], lam=1), "lam must be strictly between 0 and 1"),
    (lambda: fb.tdc([1, -1], 0.1), "competition must be a Competition, not list"),
    (lambda: fb.tdc(GOOD, 5), "alpha must be strictly between 0 and 1, not 5"),
    (lambda: fb.tdc(GOOD, 0), "alpha must be strictly between"),
    (lambda: fb.tdc(GOOD, NAN), "alpha must be a finite number"),
    (lambda: fb.tdc(GOOD, None), "alpha must be a finite number"),
    (lambda: fb.tdc(GOOD, [0.1, 0.2]), "alpha must be a finite number"),
    (lambda: fb.tdc(GOOD, "1/0"), "alpha must be a finite number"),
    (lambda: fb.tdc(GOOD, "1e-999999999"), "alpha must be strictly between"),
    (lambda: fb.tdc(GOOD, 0.1, 1), "gamma must be strictly between"),
    (lambda: fb.tdc(GOOD, 0.1, 1e-13), "gamma must be between 1e-12 and 0.999"),
    (lambda: fb.tdc(GOOD, 0.1, band="uniform"), "band must be one of 'ub', 'sb', 'kr', 'front'"),
    (lambda: fb.tdc(GOOD, 0.1, interpolate="False"), "interpolate must be True or False"),
    (lambda: fb.tdc(GOOD, 0.1, calibration="mc"), "calibration must be 'exact', 'monte-carlo'"),
    (lambda: fb.tdc(GOOD, 0.1, band="kr", randomize=True), "no randomized form"),
    (lambda: fb.tdc(GOOD, 0.1, band="local", randomize=True), "no randomized form"),
    (lambda: fb.tdc(GOOD, 0.1, band="local", interpolate=False), "without interpolation"),
    (lambda: fb.tdc(GOOD, 0.1, band="local", calibration="monte-carlo"), "no Monte Carlo form"),
    (lambda: fb.envelope(GOOD, band="local"), "only the list that tdc reports"),
    (lambda: fb.subset_bound(GOOD, [0], band="local"), "only the list that tdc reports"),
    (lambda: fb.envelope(GOOD, max_fdp=1), "max_fdp must be strictly between"),
    (lambda: fb.envelope(GOOD, d_max=0), "d_max must be a whole number"),
    (lambda: fb.subset_bound(GOOD, [0, 199]), r"indices\[1\] is 199; .* from 0 to 198"),
    (lambda: fb.subset_bound(GOOD, [-1]), r"indices\[0\] is -1"),
    (lambda: fb.subset_bound(GOOD, [0.5]), r"indices\[0\] is 0.5"),
    (lambda: fb.subset_bound(GOOD, [True]), r"mask of shape \(1,\)"),
    (lambda: fb.control_fdp(GOOD, 0.1, method="local"), "method must be one of"),
    (lambda: fb.prediction_band("local", 5), "kind must be one of"),
    (lambda: fb.prediction_band("ub", 2.5), "d_max must be a whole number"),
    (lambda: fb.prediction_band("ub", 10**7 + 1), "past the limit of 10,000,000"),
    (lambda: fb.prediction_band("ub", 10**6, B=99), "past the limit of 400,000 for B = 99"),
    (lambda: fb.prediction_band("ub", 5, B=0), "B must be between"),
    (lambda: fb.crossing_probability([1, NAN]), r"xi\[1\] is NaN"),
    (lambda: fb.monte_carlo_quantiles(5, [], n_paths=9, seed=0), "gammas is empty"),
    (lambda: fb.monte_carlo_quantiles(5, 0.1, n_paths=10**9, seed=0), "n_paths must be"),
]


@pytest.mark.parametrize(("call", "message"), CASES, ids=[message for _, message in CASES])
def test_the_message_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "procedure",
    [
        fb.envelope,
        partial(fb.tdc, alpha=0.9),
        partial(fb.tdc, alpha=0.9, band="local"),
        partial(fb.tdc, alpha=0.9, band="stagewise"),
        partial(fb.control_fdp, alpha=0.9, method="sb"),
    ],
)
def test_an_implied_d_max_past_the_limit_is_refused_before_any_calibration(procedure, monkeypatch):
    monkeypatch.setattr("fdpbands._base.numbers.MAX_D", 20)
    monkeypatch.setattr("fdpbands._bands.calibration.crossing", None)
    with pytest.raises(ValueError, match="past the limit of 20"):
        # No other test uses this gamma, so no band for it is cached.
        procedure(C.from_labels([1] * 577 + [1, -1] * 100), gamma=0.0577)
