"""Layouts meant to break a bound on TDC's list, a search for worse ones, and their charts."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import altair as alt
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.stats import nbinom

import fdpbands as fb
from fdpbands.charts import COLORS

from . import TABLES, coins, pictures, sliders

STORED = TABLES / "stress.nc"
BOUNDS = ("stagewise", "front", "UB", "pointwise quantile")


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
    # True discoveries thin out gradually, as in real data.
    steady = np.linspace(-12, 12, 1000)
    return {
        "a steady crossing": on(steady, 1, 1000),
        "a steady climb to a ledge, z = 2.1": on(np.minimum(steady, 2.1), 1, 1000),
        "a steady climb to a ledge, z = 2.4": on(np.minimum(steady, 2.4), 1, 1000),
        "true first, then nulls": Layout("T" * 600 + "N" * 900, tenth),
        "true first, then too few nulls": Layout("T" * 2016 + "N" * 194, tenth),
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


def exceedances(
    layout: Layout,
    gamma: Fraction,
    n_runs: int,
    rng: np.random.Generator,
    bounds: Sequence[str] = BOUNDS,
) -> np.ndarray:
    """In how many runs TDC's list has more false discoveries than each of the `bounds`."""
    null, c = coins.nulls(layout.letters), layout.B / (1 + layout.B)
    scores = -(np.arange(len(null)) // layout.block) if layout.block > 1 else None
    pointwise = nbinom.isf(float(gamma), np.arange(1, len(null) + 2), float(1 - c))
    bands = [name for name in bounds if name != "pointwise quantile"]
    counts = np.zeros(len(bounds), int)
    with warnings.catch_warnings():
        # These lists are made to look odd, and we know that their nulls are fair.
        warnings.simplefilter("ignore", fb.AssumptionWarning)
        for start in range(0, n_runs, 1000):
            for labels in coins.toss(layout.letters, 1 - c, min(1000, n_runs - start), rng):
                competition = fb.Competition.from_labels(labels, scores, c=c, lam=c)
                results = [fb.tdc(competition, layout.alpha, gamma, band=band) for band in bands]
                limits = dict(zip(bands, (result.max_false for result in results), strict=True))
                limits["pointwise quantile"] = pointwise[results[0].n_decoys]
                counts += null[results[0].indices].sum() > np.array([limits[x] for x in bounds])
    return counts


def worst_layout(
    gamma: Fraction,
    n_steps: int,
    n_runs: int,
    rng: np.random.Generator,
    progress: Callable[[], object] = lambda: None,
) -> Layout:
    """Climb toward a higher exceedance of the stagewise bound by moving and bending a ledge.

    Every layout is scored on the same seed, so the winner's score is too high: measure it afresh.
    """
    alpha, seed = Fraction(1, 5), rng.integers(2**32)

    def layout(shape: np.ndarray) -> Layout:
        first, length = np.ceil(np.exp(shape[:2].clip(0, 7))).astype(int)
        z = np.interp(np.linspace(2, len(shape) - 1, length + 1), np.arange(len(shape)), shape)
        return Layout(ledge(alpha, Fraction(1), z, first, first + length), alpha)

    def score(shape: np.ndarray) -> int:
        tosses = np.random.default_rng(seed)
        return exceedances(layout(shape), gamma, n_runs, tosses, ["stagewise"])[0]

    # The logs of the ledge's start and length, then its z at five places along it.
    beginnings = [(0, 6.5), (5, 6), (6, 4), (0, 6.5, -10), (0, 6.5, -12, -6)]
    starts = product(beginnings, np.arange(1.3, 3.2, 0.3))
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
    scale = alt.Scale(domain=BOUNDS, range=[COLORS.get(x.lower(), "#888888") for x in BOUNDS])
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
    ).properties(width=440, height=560, description=f"Exceedance on each layout at γ = {gamma}")


def ordered_outcomes(
    decoys: np.ndarray, boundary: ArrayLike, stops: ArrayLike, captions: list[str], first: int
) -> alt.LayerChart:
    """Paths of D_k from rank `first` on, the most extreme first. A slider picks one as ours."""
    n_paths, ranks = len(decoys), np.arange(first, decoys.shape[1])
    picker = sliders.Slider("our outcome, counted from the most extreme", range(1, n_paths + 1), 6)
    frames = sliders.Frames(lambda number: (captions[number - 1],), [picker])
    kinds = ["TDC's boundary", "our outcome", "at least as extreme", "less extreme"]
    inks = [pictures.ACCENT, COLORS["decoy"], pictures.INK, pictures.FAINT]
    channels = (
        pictures.x_axis(ranks, "rank k"),
        pictures.y_axis("decoy wins among the top k", span=(0, np.max(boundary) + 5)),
        alt.Color("name:N", scale=pictures.scale(kinds, inks), legend=pictures.LEGEND),
    )
    # Paths share their lattice points, so each is lifted by a hair of its own.
    lifts = np.linspace(-0.3, 0.3, n_paths).round(2)
    keys = [(int(k), int(path[k])) for k, path in zip(stops, decoys, strict=True)]
    rows = [
        {"id": i, "tie": keys.index(key), "stop": key[0], "lift": lifts[i], "D": path[first:]}
        for i, (key, path) in enumerate(zip(keys, decoys.tolist(), strict=True))
    ]
    paths = (
        alt.Chart({"values": rows})
        .transform_calculate(x=f"sequence({first}, {ranks[-1] + 1})")
        .transform_flatten(["x", "D"])
        .transform_calculate(
            y="datum.D + datum.lift",
            name=f"datum.id == {frames.current} ? '{kinds[1]}' : "
            f"datum.tie <= {frames.current} ? '{kinds[2]}' : '{kinds[3]}'",
        )
        .encode(*channels, detail="id:N")
    )
    edge = [
        {"x": int(k), "y": int(height) + 0.5, "name": kinds[0]}
        for k, height in zip(ranks, np.asarray(boundary)[first:], strict=True)
    ]
    layers = [alt.Chart({"values": edge}).mark_line(interpolate="step").encode(*channels)]
    for name, width in (kinds[3], 0.7), (kinds[2], 1), (kinds[1], 3):
        some = paths.transform_filter(f"datum.name == '{name}'")
        ends = some.transform_filter("datum.x == datum.stop")
        layers += [
            some.mark_line(strokeWidth=width, clip=True),
            ends.mark_circle(size=25 + 25 * width, opacity=1, clip=True),
        ]
    description = "Paths of decoy wins against TDC's boundary, with a dot where each stops"
    return frames.chart(layers, description).properties(height=320)
