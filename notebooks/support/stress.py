"""Layouts meant to break the local bound, and a search for worse ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from pathlib import Path

import altair as alt
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.stats import nbinom

import fdpbands as fb
from fdpbands.charts import COLORS

from . import coins

STORED = Path(__file__).resolve().parents[2] / "tables" / "local_stress.nc"
BOUNDS = ("local", "UB", "pointwise quantile")


@dataclass(frozen=True)
class Layout:
    """Letters as in `coins`; each run of `block` ranks shares one score."""

    letters: str
    alpha: Fraction
    B: Fraction = Fraction(1)
    block: int = 1


def ledge(
    alpha: Fraction, B: Fraction, z: ArrayLike, first: int, last: int, losers: int = 0
) -> str:
    """Letters such that TDC passes just when the nulls are z standard deviations short of decoys.

    That holds from the `first` null to the `last`; z may differ for each. Above them the list is
    far inside TDC's boundary, and below them it falls away. `losers` false nulls lose on the way.
    """
    R, n = float(1 / (1 + B)), np.arange(first, last + 1)
    decoys = np.maximum(R * n - z * np.sqrt(R * (1 - R) * n), 0)
    lost = np.round(np.linspace(0, losers, len(n)))
    true = np.maximum.accumulate(np.ceil(float(B / alpha) * (decoys + lost + 1) - (n - decoys)))
    steps = zip(np.diff(true.clip(0), prepend=0), np.diff(lost, prepend=0), strict=True)
    pieces = ["T" * int(t) + "D" * int(d) + "N" for t, d in steps]
    return pieces[0] + "N" * (first - 1) + "".join(pieces[1:]) + "N" * 200


def layouts() -> dict[str, Layout]:
    fifth, tenth = Fraction(1, 5), Fraction(1, 10)

    def on(
        z: ArrayLike, first: int, last: int, B: str = "1", block: int = 1, losers: int = 0
    ) -> Layout:
        alpha = fifth if Fraction(B) >= 1 else tenth
        return Layout(ledge(alpha, Fraction(B), z, first, last, losers), alpha, Fraction(B), block)

    # Between its ledges, this list lies so far outside the boundary that TDC cannot stop there.
    several = np.where(np.arange(1, 801) % 160 < 100, 2.4, 5.0)
    # True discoveries thin out gradually, as in real data. Here the local window is narrow.
    steady = np.linspace(-12, 12, 1000)
    return {
        "a steady crossing": on(steady, 1, 1000),
        "a steady climb to a ledge, z = 2.1": on(np.minimum(steady, 2.1), 1, 1000),
        "a steady climb to a ledge, z = 2.4": on(np.minimum(steady, 2.4), 1, 1000),
        "true first, then nulls": Layout("T" * 600 + "N" * 900, tenth),
        "a ledge on the boundary": on(0, 1, 600),
        "a long ledge, z = 1.8": on(1.8, 1, 600),
        "a long ledge, z = 2.6": on(2.6, 1, 600),
        "a long ledge, z = 3": on(3, 1, 600),
        "a late ledge, z = 2.2": on(2.2, 300, 600),
        "a short ledge": on(1.8, 600, 660),
        "several ledges": on(several, 1, 800),
        "blocks of 7": on(2.4, 10, 600, block=7),
        "blocks of 100": on(1.8, 100, 600, block=100),
        "false nulls that lose": on(2.4, 10, 600, losers=2),
        "B = 1/3": on(2.4, 10, 600, "1/3"),
        "B = 1/7, blocks of 5": on(2.4, 10, 600, "1/7", block=5),
        "B = 3": on(2.4, 10, 600, "3"),
    }


def competitions(layout: Layout, n_runs: int, rng: np.random.Generator) -> Iterator[fb.Competition]:
    scores = -(np.arange(len(layout.letters)) // layout.block)
    c = layout.B / (1 + layout.B)
    for start in range(0, n_runs, 1000):
        for labels in coins.toss(layout.letters, 1 - c, min(1000, n_runs - start), rng):
            yield fb.Competition.from_labels(labels, scores, c=c, lam=c)


def exceedances(
    layout: Layout, gamma: Fraction, n_runs: int, rng: np.random.Generator
) -> np.ndarray:
    """In how many runs TDC's list has more false discoveries than each of BOUNDS."""
    null = coins.nulls(layout.letters)
    indices = np.arange(1, len(null) + 2)
    pointwise = nbinom.isf(float(gamma), indices, float(1 / (1 + layout.B)))
    counts = np.zeros(len(BOUNDS), int)
    for competition in competitions(layout, n_runs, rng):
        local, ub = (fb.tdc(competition, layout.alpha, gamma, band=x) for x in ("local", "ub"))
        bounds = local.max_false, ub.max_false, pointwise[ub.n_decoys]
        counts += null[ub.indices].sum() > np.array(bounds)
    return counts


def worst_layout(
    gamma: Fraction,
    n_steps: int,
    n_runs: int,
    rng: np.random.Generator,
    progress: Callable[[], object] = lambda: None,
) -> Layout:
    """Climb toward a higher exceedance of the local bound by moving and bending a ledge.

    Every layout is scored on the same seed, so the winner's score is too high: measure it afresh.
    """
    alpha, seed = Fraction(1, 5), rng.integers(2**32)

    def layout(shape: np.ndarray) -> Layout:
        first, length = np.ceil(np.exp(shape[:2].clip(0, 7))).astype(int)
        z = np.interp(np.linspace(2, len(shape) - 1, length + 1), np.arange(len(shape)), shape)
        return Layout(ledge(alpha, Fraction(1), z, first, first + length), alpha)

    def score(shape: np.ndarray) -> int:
        return exceedances(layout(shape), gamma, n_runs, np.random.default_rng(seed))[0]

    # The logs of the ledge's start and length, then its z at five places along it.
    beginnings = [(0, 6.5), (5, 6), (6, 4), (0, 6.5, -10), (0, 6.5, -12, -6)]
    starts = product(beginnings, np.arange(1.9, 3.2, 0.15))
    best = max((np.array([*first, *[z] * (7 - len(first))]) for first, z in starts), key=score)
    best_score = score(best)
    for _ in range(n_steps):
        trial = best + rng.normal(size=7) * [1, 1, *[0.15] * 5] * (rng.random(7) < 0.4)
        if (trial_score := score(trial)) >= best_score:
            best, best_score = trial, trial_score
        progress()
    return layout(best)


def chart(results: xr.DataArray, gamma: float) -> alt.LayerChart:
    """Exceedance over layout and bound, with two standard errors and a line at gamma."""
    table = results.to_dataframe("share").reset_index()
    error = 2 * np.sqrt(table.share * (1 - table.share) / results.attrs["n_runs"])
    table = table.assign(low=table.share - error, high=table.share + error, gamma=gamma)
    scale = alt.Scale(domain=BOUNDS, range=[COLORS["local"], COLORS["ub"], "#222222"])
    legend = alt.Legend(title=None, orient="top")
    base = alt.Chart(table).encode(
        alt.Y(
            "layout:N",
            sort=None,
            title="layout",
            axis=alt.Axis(labelLimit=0, grid=True, tickBand="extent"),
        ),
        alt.Color("bound:N", scale=scale, legend=legend),
        alt.YOffset("bound:N", sort=BOUNDS),
    )
    x_title = "share of runs in which the bound is too small"
    return alt.layer(
        base.mark_rule().encode(alt.X("low:Q", title=x_title), x2="high:Q"),
        base.mark_point(filled=True, size=50, opacity=1).encode(x="share:Q"),
        alt.Chart(table.head(1)).mark_rule(strokeDash=[6, 3]).encode(x="gamma:Q"),
    ).properties(width=440, height=460, description=f"Exceedance on each layout at γ = {gamma}")
