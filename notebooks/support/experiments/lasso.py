"""Model-X knockoff statistics for a Gaussian linear model (Candès, Fan, Janson and Lv, 2018)."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.linalg import eigvalsh, toeplitz

from .parts import UNSAVED, Arrays, Parts, batches, generator, joined

FOLDS = 10
# Multiples of the universal penalty √(2 ln(2p) / n). The cross-validated one is near 0.37.
PENALTIES = np.geomspace(0.8, 0.2, 20)


@dataclass(frozen=True)
class Regression:
    """y = Xβ + N(0, 1), with rows of X from N(0, Σ) and Σ_ij = correlation^|i − j|."""

    n: int = 1000
    p: int = 1000
    signals: int = 60
    amplitude: float = 4.5
    correlation: float = 0.25


@cache
def joint_factor(p: int, correlation: float) -> np.ndarray:
    """The Cholesky factor of the covariance of a row of X followed by its knockoff.

    The knockoffs are equicorrelated: s = min(1, 2 λ_min(Σ)), held just inside the singular case.
    """
    sigma = toeplitz(correlation ** np.arange(p))
    s = min(1.0, 1.999 * eigvalsh(sigma, subset_by_index=[0, 0])[0])
    cross = sigma - s * np.eye(p)
    return np.linalg.cholesky(np.block([[sigma, cross], [cross, sigma]])).astype(np.float32)


def one_repeat(model: Regression, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, float]:
    """The lasso coefficient differences W, which variables are null, and the penalty chosen."""
    from sklearn.linear_model import LassoCV  # only a rerun needs scikit-learn

    n, p = model.n, model.p
    noise = rng.standard_normal((2 * p, n), dtype=np.float32)
    columns = joint_factor(p, model.correlation) @ noise
    signals = rng.choice(p, model.signals, replace=False)
    y = columns[signals].sum(axis=0) * np.float32(model.amplitude / np.sqrt(n))
    y += rng.standard_normal(n, dtype=np.float32)

    # Coordinate descent, stopped early, may favour the columns it visits first: toss for places.
    place = np.arange(p) + p * rng.integers(2, size=p)
    order = np.concatenate([place, (place + p) % (2 * p)])
    design = columns[order].T
    grid = PENALTIES * np.sqrt(2 * np.log(2 * p) / n)
    fit = LassoCV(alphas=grid, cv=FOLDS, precompute=False).fit(design, y)
    if not grid[-2] <= fit.alpha_ <= grid[1]:  # at an end of the short grid: search the whole path
        fit = LassoCV(eps=0.01, cv=FOLDS, precompute=False, max_iter=10_000).fit(design, y)
    size = np.empty(2 * p, np.float32)
    size[order] = np.abs(fit.coef_)
    return size[:p] - size[p:], ~np.isin(np.arange(p), signals), fit.alpha_


def _batch(model: Regression, repeats: range, seed: int) -> Arrays:
    results = (one_repeat(model, generator("lasso", model, seed, i)) for i in repeats)
    w, null, penalty = map(np.array, zip(*results, strict=True))
    return {"w": w, "null": null, "penalty": penalty}


def statistics(model: Regression, repeats: int, seed: int, parts: Parts = UNSAVED) -> Arrays:
    """`w` and `null`, of shape (repeats, p), and each repeat's `penalty`."""
    return joined(
        parts.get("lasso", (model, batch, seed), partial(_batch, model, batch, seed))
        for batch in parts.progress(batches(repeats, 20), "lasso fits")
    )
