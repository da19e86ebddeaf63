"""Model-X knockoffs for a Gaussian linear model (Candès, Fan, Janson and Lv, 2018)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import xarray as xr
from scipy.linalg import eigvalsh, toeplitz

import fdpbands as fb

from .runs import BOUNDS, Job, count, generator, labelled
from .sampling import bounds_summary

# Multiples of the universal penalty √(2 ln(2p) / n). The cross-validated one is near 0.36.
PENALTIES = np.geomspace(0.8, 0.2, 20)


@dataclass(frozen=True)
class Regression:
    """y = Xβ + N(0, 1), with rows of X from N(0, Σ) and Σ_ij = correlation^|i − j|."""

    n: int
    p: int
    signals: int
    amplitude: float
    correlation: float

    def __post_init__(self) -> None:
        if not 0 <= self.signals <= self.p:
            raise ValueError(f"signals must be between 0 and p = {self.p}, not {self.signals!r}")
        if not -1 < self.correlation < 1:
            raise ValueError(f"correlation must be between -1 and 1, not {self.correlation!r}")


@cache
def joint_factor(p: int, correlation: float) -> np.ndarray:
    """The Cholesky factor of the covariance of a row of X followed by its knockoff.

    The knockoffs are equicorrelated: s = min(1, 2 λ_min(Σ)), held just inside the singular case.
    """
    sigma = toeplitz(correlation ** np.arange(p))
    s = min(1.0, 1.999 * eigvalsh(sigma, subset_by_index=[0, 0])[0])
    cross = sigma - s * np.eye(p)
    return np.linalg.cholesky(np.block([[sigma, cross], [cross, sigma]])).astype(np.float32)


def lasso_sizes(columns: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """|β̂| of the tenfold cross-validated lasso. `columns` is (2p, n): variables, then knockoffs."""
    from sklearn.linear_model import LassoCV  # slow to import

    # Coordinate descent, stopped early, may favour the columns it visits first: toss for places.
    p = len(columns) // 2
    place = np.arange(p) + p * rng.integers(2, size=p)
    order = np.concatenate([place, (place + p) % (2 * p)])
    design, penalties = columns[order].T, PENALTIES * np.sqrt(2 * np.log(2 * p) / len(y))
    for grid in (penalties[7:16], penalties):  # widen the search when its best is at an end
        fit = LassoCV(alphas=grid, cv=10, precompute=False).fit(design, y)
        if grid[-2] <= fit.alpha_ <= grid[1]:
            break
    else:
        fit = LassoCV(eps=0.01, cv=10, precompute=False, max_iter=10_000).fit(design, y)
    return np.abs(fit.coef_)[np.argsort(order)]


def one_repeat(model: Regression, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The lasso coefficient differences W, and which variables are null."""
    n, p = model.n, model.p
    columns = joint_factor(p, model.correlation) @ rng.standard_normal((2 * p, n), np.float32)
    signals = rng.choice(p, model.signals, replace=False)
    y = columns[signals].sum(axis=0) * np.float32(model.amplitude / np.sqrt(n))
    size = lasso_sizes(columns, y + rng.standard_normal(n, np.float32), rng)
    return size[:p] - size[p:], ~np.isin(np.arange(p), signals)


def bounds(
    job: Job,
    n: int = 1000,
    p: int = 1000,
    signals: int = 60,
    amplitude: float = 4.5,
    correlation: float = 0.25,
    alphas: Sequence[float] = (0.1, 0.2),
    gammas: Sequence[float] = (0.05, 0.1),
) -> xr.Dataset:
    """The bounds on the knockoff filter's selection, its true FDP and its size."""
    model = Regression(int(n), int(p), int(signals), float(amplitude), float(correlation))

    def fits(batch: range) -> np.ndarray:
        return np.array([one_repeat(model, generator("lasso", model, job.seed, i)) for i in batch])

    pairs = job.in_parts(fits, 20, model)
    cases = ((fb.Competition.from_knockoffs(w), null.astype(bool)) for w, null in pairs)
    settings = {"alpha": alphas, "gamma": gammas, "band": BOUNDS}
    return bounds_summary(labelled(count(fb.tdc, settings, cases), settings))
