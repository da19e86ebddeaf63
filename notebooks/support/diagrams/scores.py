"""Where the labels come from: several decoys, and knockoffs."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from fdpbands.charts import COLORS

from ..pictures import ACCENT, INK, LEGEND, scale, sized, x_axis, y_axis
from ..sliders import Frames, Slider, View
from .parts import DASHED, SHADES, WINS, inks, table


def score_rows(target: ArrayLike, decoys: ArrayLike, names: Sequence[str]) -> alt.LayerChart:
    """For a few named hypotheses, the target's score among its decoys'."""
    scores = np.column_stack([target, decoys])
    kinds = dict(zip(("target", "decoy"), WINS.values(), strict=True))
    dots = table(
        x=scores.ravel(),
        row=np.repeat(names, scores.shape[1]),
        name=(["target"] + ["decoy"] * (scores.shape[1] - 1)) * len(names),
    ).mark_point(filled=True, size=130, opacity=0.9)
    dots = dots.encode(
        alt.X("x:Q", title="score", scale=alt.Scale(zero=False)),
        alt.Y("row:N", title="peptide", sort=list(names), axis=alt.Axis(grid=True)),
        inks(kinds),
        alt.Shape("name:N", scale=scale(kinds, ["diamond", "circle"]), legend=LEGEND),
    )
    return sized([dots], "Each target's score among those of its decoys")


def intervals(view: View, sliders: Sequence[Slider]) -> alt.LayerChart:
    """Mirandom's two rulers. `view` gives a caption, the winning and losing places, and r."""
    frames, rows = Frames(view, sliders), []
    sides = {"losing places": COLORS["decoy"], "winning places": COLORS["target"]}
    windows = []
    for frame, (winning, losing, r) in enumerate(frames.contents):
        for name, places in zip(sides, (sorted(losing, reverse=True), winning), strict=True):
            for i, place in enumerate(places):
                ends = {"x": round(i / len(places), 4), "x2": round((i + 1) / len(places), 4)}
                rows.append({"frame": frame, "name": name, "place": place, **ends})
                if place == r and name == "losing places":
                    windows.append({"frame": frame, **ends})
    x = alt.X("x:Q", title="the point that is drawn", scale=alt.Scale(domain=[0, 1]))
    y = alt.Y("name:N", title="ruler", sort=list(sides), scale=alt.Scale(paddingInner=0.35))
    base = frames.layer(rows).transform_calculate(middle="(datum.x + datum.x2) / 2")
    window = frames.layer(windows).mark_rect(fill=INK, fillOpacity=0.15, stroke=INK, strokeWidth=2)
    layers = [
        base.mark_bar(stroke="white", strokeWidth=3).encode(
            x.axis(grid=False, tickCount=5), y, inks(sides).legend(None), x2="x2:Q"
        ),
        window.encode(x="x:Q", x2="x2:Q"),
        base.mark_text(fontSize=16).encode(y, x="middle:Q", text="place:N"),
    ]
    chart = frames.chart(layers, "Mirandom: the losing places laid over the winning places")
    return chart.properties(height=130, width=500)


def by_variable(W: ArrayLike, null: Any, view: View, sliders: Sequence[Slider]) -> alt.LayerChart:
    """A signed statistic for each variable. `view` gives a caption and a threshold."""
    frames, W = Frames(view, sliders), np.asarray(W)
    kinds = {"has an effect": COLORS["ub"], "true null": "#888888"}
    axes = x_axis(range(len(W) + 2), "variable j"), y_axis("W")
    stems = table(x=np.arange(1, len(W) + 1), y=W, name=np.where(null, *reversed(kinds)))
    shape = alt.Shape("name:N", scale=scale(kinds, ["circle", "cross"]), legend=LEGEND)
    levels = [
        {"frame": frame, "y": round(sign * float(t), 4)}
        for frame, (t,) in enumerate(frames.contents)
        for sign in (1, -1)
        if t is not None
    ]
    layers = [
        stems.mark_rule(opacity=0.5).encode(*axes, inks(kinds), y2=alt.datum(0)),
        stems.mark_point(filled=True, size=45, opacity=1).encode(*axes, inks(kinds), shape),
        frames.layer(levels).mark_rule(strokeDash=DASHED, color=ACCENT).encode(y="y:Q"),
    ]
    return frames.chart(layers, "The statistic W of each variable")


def inner_products(copies: Mapping[str, Any], X: Any, shown: int = 5) -> alt.FacetChart:
    """Inner products among the first columns of X and of each kind of copy of it."""
    names = [f"X{j}" for j in range(1, shown + 1)] + [f"copy {j}" for j in range(1, shown + 1)]
    both = [np.hstack([X[:, :shown], copy[:, :shown]]) for copy in copies.values()]
    kind, row, column = np.indices((len(both), len(names), len(names))).reshape(3, -1)
    cells = table(
        kind=np.array(list(copies))[kind],
        row=np.array(names)[row],
        column=np.array(names)[column],
        value=np.ravel([Z.T @ Z for Z in both]).round(2) + 0.0,
    ).mark_rect(stroke="white")
    cells = cells.encode(
        alt.X("column:N", title="column", sort=names),
        alt.Y("row:N", title="column", sort=names),
        alt.Color("value:Q", title=["inner", "product"], scale=SHADES),
        tooltip=["row:N", "column:N", "value:Q"],
    ).properties(width=215, height=215)
    panels = alt.Column("kind:N", title=None, sort=list(copies), header={"labelFontSize": 13})
    return cells.facet(panels).properties(description="Inner products of variables and copies")


def pairs(noise: ArrayLike, view: View, sliders: Sequence[Slider]) -> alt.LayerChart:
    """A cloud of (variable, copy) inner products with y. `view` gives a caption and its centre."""
    frames, (y, x) = Frames(view, sliders), np.asarray(noise)
    centres = np.round([centre for (centre,) in frames.contents], 3)
    cloud = table(dx=x, dy=y).transform_calculate(
        x=f"datum.dx + {centres[:, 1].tolist()}[{frames.current}]",
        y=f"datum.dy + {centres[:, 0].tolist()}[{frames.current}]",
        name="abs(datum.y) > abs(datum.x) ? 'target wins' : 'decoy wins'",
    )
    ends = [float(np.floor(centres.min()) - 3), float(np.ceil(centres.max()) + 3)]
    axes = (
        x_axis(np.arange(ends[0], ends[1] + 1), "the knockoff's inner product with y"),
        y_axis("the variable's inner product with y", span=ends),
    )
    layers = [
        table(x=ends, y=ends).mark_line(color=INK, strokeWidth=1).encode(*axes),
        cloud.mark_circle(size=25, opacity=0.9, clip=True).encode(*axes, inks(WINS)),
    ]
    chart = frames.chart(layers, "A variable's and its knockoff's scores in repeated experiments")
    return chart.properties(width=340, height=340)
