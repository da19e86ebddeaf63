"""Walks down a ranked list: envelopes, cuts, allowances and paths."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import altair as alt
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from fdpbands.charts import COLORS

from .. import coins
from ..coins import Integers
from ..pictures import ACCENT, FAINT, INK, sized, x_axis, y_axis
from ..sliders import Frames, Slider, View
from .parts import DASHED, SHADES, WINS, inks, marker, named_curves, table


def carried_forward(T: Integers, V_bar: Integers, start: int) -> alt.LayerChart:
    """What each rank vouches for, its running maximum, and the rank that vouches for a cut."""
    ranks, own = np.arange(1, len(T) + 1), T - V_bar
    best = np.maximum.accumulate(own)

    def view(k: int) -> tuple[list[str], dict[str, int]]:
        i = k if own[k - 1] == best[k - 1] else int(own[:k].argmax()) + 1
        caption = [
            f"By itself, rank {k} vouches for {own[k - 1]} true discoveries among {T[k - 1]}.",
            f"Rank {i} vouches for {own[i - 1]}." if i < k else "No earlier rank does better.",
        ]
        return caption, {"x": k, "y": int(own[k - 1]), "source": i, "best": int(own[i - 1])}

    frames = Frames(view, [Slider("rank k", ranks.tolist(), start)])
    curves = {"UB, carried forward": best, "UB, each rank by itself": own}
    gap = table(x=ranks, y=own, best=best).mark_area(color=COLORS["ub"], opacity=0.15)
    cut = marker(frames)
    layers = [
        gap.encode(x="x:Q", y="y:Q", y2="best:Q"),
        named_curves(ranks, curves, "rank k", "true discoveries guaranteed", (0, best[-1] + 3)),
        cut.mark_rule(strokeDash=[2, 2]).encode(x="x:Q"),
        cut.mark_rule(color=ACCENT, strokeWidth=3).encode(x="source:Q", x2="x:Q", y="best:Q"),
        cut.mark_circle(color=ACCENT, size=90, opacity=1).encode(x="source:Q", y="best:Q"),
        cut.mark_point(color=INK, size=60, opacity=1).encode(x="x:Q", y="y:Q"),
    ]
    return frames.chart(layers, "True discoveries that each rank guarantees, carried forward")


def cutoff(envelope: xr.Dataset, V: Integers, start: int) -> alt.LayerChart:
    """An envelope and the true FDP, with a cutoff to slide along them. No scores may tie."""
    ranks, T, most = envelope.k.values, envelope.targets.values, envelope.max_false.values
    bound, truth = envelope.fdp_bound.values, V / np.maximum(T, 1)

    def view(k: int) -> tuple[list[str], dict[str, float]]:
        i = k - 1
        caption = [
            f"Cut at rank {k}, she reports {T[i]}. At most {most[i]} false: {bound[i]:.1%}.",
            f"The truth, which she cannot see, is {V[i]} false: {truth[i]:.1%}.",
        ]
        return caption, {"x": k, "y": round(bound[i], 4), "truth": round(truth[i], 4)}

    frames = Frames(view, [Slider("cutoff k", ranks.tolist(), start)])
    cut, curves = marker(frames), {"UB envelope": bound, "the true FDP": truth}
    layers = [
        named_curves(ranks, curves, "rank k", "FDP of the top k", (0, 1)),
        cut.mark_rule(strokeDash=DASHED).encode(x="x:Q"),
        cut.mark_circle(color=COLORS["ub"], size=90, opacity=1).encode(x="x:Q", y="y:Q"),
        cut.mark_circle(color=INK, size=60, opacity=1).encode(x="x:Q", y="truth:Q"),
    ]
    return frames.chart(layers, "The envelope and the true FDP at a cutoff")


def subset(L: Integers, null: Any, V_bar: Integers, start: tuple[int, int]) -> alt.LayerChart:
    """A stretch of ranks to drag, and the subset bound for its target wins, worked out live."""
    ranks = np.arange(1, len(L) + 1)
    stretch = alt.selection_interval(
        name="stretch", encodings=["x"], value={"x": [start[0] - 0.5, start[1] + 0.5]}, zoom=False
    )
    inside = "isValid(stretch.x) && inrange(datum.x, stretch.x)"
    base = (
        table(x=ranks, win=L == 1, null=null, V_bar=V_bar, name=np.where(L == 1, *WINS))
        .transform_calculate(member=f"datum.win && {inside} ? 1 : 0")
        .transform_calculate(wrong="datum.null ? datum.member : 0")
        .transform_window(above="sum(member)", sort=[{"field": "x"}])
        .transform_joinaggregate(size="sum(member)", truth="sum(wrong)")
        .transform_calculate(y="datum.V_bar + datum.size - datum.above")
    )
    axes = (
        x_axis(np.arange(len(L) + 2), "rank k at which we draw the line"),
        y_axis("bound above + members below", span=(0, 1.05 * np.sum(L == 1))),
    )
    lowest = base.transform_window(
        place="row_number()", sort=[{"field": "y"}, {"field": "x"}]
    ).transform_filter("datum.place == 1")
    caption = lowest.transform_calculate(
        words="datum.size == 0 ? 'Drag across some target wins.' : 'Members of A: ' + datum.size"
        " + '. At most ' + min(datum.size, datum.y) + ' false. The truth is ' + datum.truth + '.'"
    ).mark_text(align="left", x=8, y=12, fontSize=13)
    hypotheses = table(x=ranks, name=np.where(L == 1, *WINS), y=[1.2] * len(L))
    layers = [
        base.mark_line(color=COLORS["ub"], clip=True).encode(*axes),
        hypotheses.mark_circle(size=50, opacity=1).encode(*axes, inks(WINS)).add_params(stretch),
        lowest.transform_filter("datum.y < datum.size")
        .mark_circle(color=ACCENT, size=90, opacity=1)
        .encode(*axes),
        caption.encode(text="words:N"),
    ]
    return sized(layers, "The subset bound for a stretch of ranks, at each place for the line")


def tdc_triangle(L: Integers, start: int) -> alt.LayerChart:
    """A list with B = 1 as a path of target and decoy wins, and the region where TDC may cut."""
    m, (T, D, _) = len(L), coins.counts(L)

    def view(percent: int) -> tuple[str, dict[str, Any]]:
        alpha = Fraction(percent, 100)
        found, decoys, _ = map(int, coins.tdc(L, False, alpha))
        top = float(alpha * (m + 1) / (alpha + 1) - 1)
        caption = f"TDC reports {found}, with D = {decoys}. No list of {m} could pass with D above "
        corners = {"xs": [float(1 / alpha), round(m - top, 3), m], "ys": [0, round(top, 3), 0]}
        return f"{caption}{int(top)}.", {"x": found, "y": decoys, **corners}

    frames = Frames(view, [Slider("α (%)", range(5, 51, 5), start)])
    axes = x_axis(range(m + 1), "target wins T"), y_axis("decoy wins D", span=(0, m / 3 + 1))
    kinds = {"the list": INK, "TDC may cut here": COLORS["target"], "T + D = m": "#888888"}
    path = table(x=np.append(0, T), y=np.append(0, D), k=range(m + 1), name=["the list"] * (m + 1))
    end = table(x=[0, m], y=[m, 0], name=["T + D = m"] * 2)
    triangle = marker(frames).transform_flatten(["xs", "ys"], ["x", "y"])
    triangle = triangle.transform_calculate(name="'TDC may cut here'")
    layers = [
        triangle.mark_area(opacity=0.5).encode(*axes, inks(kinds)),
        end.mark_line(strokeDash=DASHED, clip=True).encode(*axes, inks(kinds)),
        path.mark_line().encode(*axes, inks(kinds), order="k:Q"),
        marker(frames).mark_circle(color=ACCENT, size=110, opacity=1).encode(*axes),
    ]
    return frames.chart(layers, "The list's path, and the triangle in which TDC may cut")


def runs(
    x: Integers,
    y: Integers,
    wrong: ArrayLike,
    along: ArrayLike,
    curves: Mapping[str, ArrayLike],
    x_title: str,
    y_title: str,
) -> alt.LayerChart:
    """A dot for each run, red where it is `wrong`, behind `curves` over `along`."""
    # Whole numbers would hide each other.
    dx, dy = np.random.default_rng(0).uniform(-0.3, 0.3, size=(2, len(x)))
    dots = table(x=x + dx, y=y + dy, wrong=wrong).mark_circle(size=22, opacity=0.8, clip=True)
    ink = alt.Fill("wrong:N", scale=alt.Scale(domain=[False, True], range=["#999999", ACCENT]))
    layers = [
        dots.encode(ink.legend(None), x="x:Q", y="y:Q"),
        named_curves(along, curves, x_title, y_title),
    ]
    return sized(layers, f"Runs: {y_title} against {x_title}").properties(height=300)


def moving_paths(ceiling: Integers, view: View, sliders: Sequence[Slider]) -> alt.LayerChart:
    """Paths that move under a fixed UB, each less its mean. `view` gives a caption and the paths."""
    frames, rows = Frames(view, sliders), []
    kinds = {"UB": COLORS["ub"], "paths that cross": INK, "paths that do not": FAINT}
    for frame, (paths,) in enumerate(frames.contents):
        for number, path in enumerate(paths.astype(int).tolist()):
            name = list(kinds)[1 if np.greater(path, ceiling).any() else 2]
            rows.append({"frame": frame, "id": number, "name": name, "y": path})
    d, top = np.arange(1, len(ceiling) + 1), 2 * ceiling[-1]
    axes = x_axis(d, "decoy wins d"), y_axis("false discoveries minus d", span=(-top * 0.75, top))
    drawn = frames.layer(rows).transform_calculate(x=f"sequence(1, {len(d) + 1})")
    drawn = drawn.transform_flatten(["x", "y"]).encode(*axes, inks(kinds), detail="id:N")
    band = table(x=d, y=ceiling, name=["UB"] * len(d)).mark_line(strokeWidth=3)
    layers = [
        drawn.transform_filter(f"datum.name == '{name}'").mark_line(strokeWidth=1, clip=True)
        for name in ("paths that do not", "paths that cross")
    ]
    layers.append(band.encode(*axes, inks(kinds)))
    return frames.chart(layers, "Random paths; those that cross UB are dark").properties(height=300)


def lattice(shade: ArrayLike, title: str, curves: Mapping[str, ArrayLike]) -> alt.LayerChart:
    """A probability for each count d of decoy wins (row) and rank j (column), under curves."""
    shade = np.asarray(shade, dtype=float)
    d, j = np.indices(shade.shape).reshape(2, -1)
    ranks = np.arange(1, shade.shape[1] + 1)
    axes = (
        x_axis(range(len(ranks) + 2), "rank j"),
        y_axis("decoy wins in the top j", span=(-0.5, len(shade) - 0.5)).axis(tickMinStep=1),
    )
    fill = alt.Fill("p:Q", title=title, scale=SHADES)
    cells = table(j=j + 1, d=d, p=shade.ravel()).transform_calculate(
        x="datum.j - 0.5", x2="datum.j + 0.5", y="datum.d - 0.5", y2="datum.d + 0.5"
    )
    cells = cells.mark_rect(stroke="#E8E8E8", strokeWidth=0.5).encode(
        *axes, fill.legend(orient="top"), x2="x2:Q", y2="y2:Q", tooltip=["j:Q", "d:Q", "p:Q"]
    )
    # Curves that coincide are drawn a little apart.
    apart = {name: np.add(y, 0.1 * i) for i, (name, y) in enumerate(curves.items())}
    drawn = (
        named_curves(ranks, apart, "", "").mark_line(interpolate="step", clip=True).encode(*axes)
    )
    return sized([cells, drawn], f"{title}, by rank and decoy wins")


def exits(delta: Integers, view: View, sliders: Sequence[Slider]) -> alt.LayerChart:
    """FDP-SD's exits. `view` gives a caption, and a list of (j, d, whether the exit is bad)."""
    frames, rows = Frames(view, sliders), []
    kinds = {"good exit": "#999999", "bad exit": COLORS["decoy"], "first bad exit": ACCENT}
    for frame, (found,) in enumerate(frames.contents):
        first = next((way for way in found if way[2]), None)
        for way in found:
            name = list(kinds)[2 if way == first else int(way[2])]
            rows.append({"frame": frame, "x": int(way[0]), "y": int(way[1]), "name": name})
    axes = (
        x_axis(range(len(delta) + 3), "rank j"),
        y_axis("decoy wins in the top j", span=(-0.5, delta[-1] + 0.5)).axis(tickMinStep=1),
    )
    allowed = np.flatnonzero(delta >= 0)
    stairs = table(x=allowed + 1, y=delta[allowed]).mark_line(color=FAINT, interpolate="step-after")
    size = alt.when("datum.name == 'first bad exit'").then(alt.value(200)).otherwise(alt.value(50))
    dots = frames.layer(rows).mark_circle(opacity=1).encode(*axes, inks(kinds), size=size)
    return frames.chart([stairs.encode(*axes), dots], "The exits of FDP-SD, good and bad")
