"""The book's charts, kept out of its cells so that a cell shows only the idea."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fdpbands.charts import COLORS

from .coins import Integers

WIDTH, HEIGHT = 560, 240
LEGEND = alt.Legend(title=None, orient="top", labelLimit=0, symbolSize=250)

# A series takes its colour from the start of its name; any other series is black or grey.
_COLOR_KEYS = {
    "UB": "ub",
    "SB": "sb",
    "KR": "kr",
    "front": "front",
    "stagewise": "stagewise",
    "local": "local",
    "FDP-SD": "stepdown",
    "target wins": "target",
    "decoy wins": "decoy",
}
INK, FAINT, ACCENT = "#222222", "#C4C4C4", "#B2182B"
_ACCENTED = dict.fromkeys(["her list", "BH", "lowest", "stepping up"], ACCENT)
# These stand beside the stagewise bound, whose colour is too dark to tell from black.
_GREYED = dict.fromkeys(["pointwise quantile (", "first hurdle"], "#999999")
_NEUTRALS = (INK, "#888888")
_DASHES = ([1, 0], [6, 3], [2, 2], [8, 3, 2, 3])


def lines(
    x: ArrayLike,
    series: Mapping[str, ArrayLike],
    x_title: str,
    y_title: str,
    *,
    step: bool = False,
    faint: Iterable[ArrayLike] = (),
    log: str = "",
) -> alt.LayerChart:
    """Named curves over `x` (a number is a level line), in front of any `faint` unnamed ones.

    `log` names the axes that are logarithmic: "x", "y" or "xy".
    """
    shape = "step-after" if step else "linear"
    axes = {"x": x_axis(x, x_title, "x" in log), "y": y_axis(y_title, "y" in log)}
    layers = [
        alt.Chart(_long(x, series)).mark_line(interpolate=shape).encode(**looks(series), **axes)
    ]
    if paths := {str(number): path for number, path in enumerate(faint)}:
        behind = alt.Chart(_long(x, paths))
        behind = behind.mark_line(color=FAINT, strokeWidth=0.7, interpolate=shape)
        layers.insert(0, behind.encode(detail="name:N", **axes))
    return sized(layers, f"{y_title} against {x_title}")


def histogram(values: ArrayLike, x_title: str, marks: Mapping[str, float]) -> alt.LayerChart:
    """How often each value occurs, with named vertical lines."""
    found, edges = np.histogram(values, bins=15)
    table = pd.DataFrame({"x": edges[:-1], "x2": edges[1:], "y": found / found.sum()})
    rules = pd.DataFrame({"name": list(marks), "x": list(map(float, marks.values()))})
    layers = bar_layers(alt.Chart(table), alt.Chart(rules), marks, alt.X("x:Q", title=x_title))
    return sized(layers, f"Histogram of {x_title}")


def ranked_list(
    scores: ArrayLike, labels: Integers, null: ArrayLike, cut: int | None = None
) -> alt.LayerChart:
    """Winning scores by rank, coloured by who won and shaped by the truth, with a line at `cut`."""
    ranks = np.arange(1, len(labels) + 1)
    layers = [
        _hypotheses(ranks, scores, labels, null).encode(
            x_axis(np.arange(len(labels) + 2), "rank k"),
            alt.Y("y:Q", title="winning score S", scale=alt.Scale(zero=False, padding=10)),
            tooltip=[alt.Tooltip("x:Q", title="rank"), alt.Tooltip("y:Q", title="score")],
        )
    ]
    if cut is not None:
        rule = alt.Chart(pd.DataFrame({"x": [cut + 0.5]})).mark_rule(strokeDash=_DASHES[1])
        layers.append(rule.encode(x="x:Q"))
    return sized(layers, "Winning scores by rank")


def score_pairs(target: ArrayLike, decoy: ArrayLike, null: ArrayLike) -> alt.LayerChart:
    """Each target's score against its decoy's, with the diagonal that decides who wins."""
    ends = [np.floor(np.min([target, decoy])), np.ceil(np.max([target, decoy]))]
    span = alt.Scale(domain=ends, nice=False)
    axes = (
        alt.X("x:Q", title="decoy's score", scale=span),
        alt.Y("y:Q", title="target's score", scale=span),
    )
    diagonal = alt.Chart(pd.DataFrame({"x": ends, "y": ends})).mark_line(color=FAINT)
    points = _hypotheses(decoy, target, np.where(np.greater(target, decoy), 1, -1), null)
    chart = sized([diagonal.encode(*axes), points.encode(*axes)], "Target against decoy scores")
    return chart.properties(width=380, height=380)


def sized(layers: Sequence[Any], description: str) -> alt.LayerChart:
    """The layers as one chart of the book's size."""
    return alt.layer(*layers).properties(width=WIDTH, height=HEIGHT, description=description)


def x_axis(x: ArrayLike, title: str, log: bool = False) -> alt.X:
    """An axis that spans `x` exactly, with whole ticks if `x` is whole."""
    values = np.asarray(x, dtype=float)
    span = alt.Scale(domain=[values.min(), values.max()], nice=False)
    if log:
        span.type = "log"
        ticks = [t * 10.0**e for e in range(-6, 7) for t in (1, 2, 5)]
        axis = alt.Axis(values=[t for t in ticks if values.min() <= t <= values.max()], format="~g")
    elif (values == values.round()).all():
        axis = alt.Axis(tickCount=max(min(len(values) - 1, 8), 1), format="d")
    else:
        axis = alt.Axis(tickCount=8)
    return alt.X("x:Q", title=title, scale=span, axis=axis)


def y_axis(title: str, log: bool = False, span: Sequence[float] | None = None) -> alt.Y:
    """An axis that follows the data, or stays at `span`."""
    scale = alt.Scale(type="log" if log else "linear")
    if span is not None:
        scale.domain, scale.nice = [float(end) for end in span], False
    axis = alt.Axis(format="~g", tickCount=4) if log else alt.Axis()
    return alt.Y("y:Q", title=title, scale=scale, axis=axis)


def looks(series: Mapping[str, ArrayLike]) -> dict[str, Any]:
    """A colour and a dash for each named curve. Level lines are black and dashed."""
    curves = [name for name, y in series.items() if np.ndim(y)]
    levels = [name for name in series if name not in curves]
    inks = colors(curves)
    dashes = [_DASHES[inks[:i].count(ink) % 4] for i, ink in enumerate(inks)]
    dashes += [_DASHES[1 + i % 3] for i in range(len(levels))]
    color_scale = scale(curves + levels, inks + [INK] * len(levels))
    return {
        "color": alt.Color("name:N", scale=color_scale, legend=LEGEND),
        "strokeDash": alt.StrokeDash("name:N", scale=scale(curves + levels, dashes), legend=LEGEND),
    }


def bar_layers(
    bars: alt.Chart, rules: alt.Chart, marks: Iterable[str], x: alt.X, y: alt.Y | None = None
) -> list[alt.Chart]:
    """A histogram's bars, from x to x2 and y high, and its vertical lines, at x and named."""
    names = list(marks)
    dashes = alt.StrokeDash("name:N", scale=scale(names, _DASHES[: len(names)]), legend=LEGEND)
    inks = alt.Color("name:N", scale=scale(names, [INK, INK, ACCENT][: len(names)]), legend=LEGEND)
    bars = bars.mark_rect(color=FAINT, stroke="white", strokeWidth=0.5, clip=True)
    return [
        bars.encode(x, y or y_axis("share of runs"), x2="x2:Q", y2=alt.datum(0)),
        rules.mark_rule(strokeWidth=2).encode(x, inks, dashes),
    ]


def colors(names: Iterable[str]) -> list[str]:
    """The colour of each series."""
    known = {start: COLORS[key] for start, key in _COLOR_KEYS.items()} | _ACCENTED | _GREYED
    neutrals = cycle(_NEUTRALS)
    matches = [[ink for start, ink in known.items() if name.startswith(start)] for name in names]
    return [found[0] if found else next(neutrals) for found in matches]


def scale(names: Iterable[str], values: Sequence[object]) -> alt.Scale:
    return alt.Scale(domain=list(names), range=list(values))


def _hypotheses(x: ArrayLike, y: ArrayLike, labels: Integers, null: ArrayLike) -> alt.Chart:
    wins, truths = ["target wins", "decoy wins"], ["really there", "true null"]
    table = pd.DataFrame(
        {
            "x": x,
            "y": y,
            "win": np.where(labels == 1, *wins),
            "truth": np.where(null, truths[1], truths[0]),
        }
    )
    legend = alt.Legend(title=None, orient="top")
    return (
        alt.Chart(table)
        .mark_point(filled=True, size=70, opacity=1)
        .encode(
            alt.Color("win:N", scale=scale(wins, colors(wins)), legend=legend),
            alt.Shape("truth:N", scale=scale(truths, ["circle", "cross"]), legend=legend),
        )
    )


def _long(x: ArrayLike, series: Mapping[str, ArrayLike]) -> pd.DataFrame:
    columns = {name: np.asarray(y, dtype=float) for name, y in series.items()}
    table = pd.DataFrame({"x": np.asarray(x, dtype=float), **columns})
    return table.melt("x", var_name="name", value_name="y").round({"y": 8})
