"""The book's charts, kept out of its cells so that a cell shows only the idea."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle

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
    "local": "local",
    "FDP-SD": "stepdown",
    "target wins": "target",
    "decoy wins": "decoy",
}
_NEUTRALS = ("#222222", "#888888")
_DASHES = ([1, 0], [6, 3], [2, 2], [8, 3, 2, 3])


def lines(
    x: ArrayLike,
    series: Mapping[str, ArrayLike],
    x_title: str,
    y_title: str,
    *,
    step: bool = False,
    faint: Iterable[ArrayLike] = (),
) -> alt.LayerChart:
    """Named curves over `x` (a number is a level line), in front of any `faint` unnamed ones."""
    shape = "step-after" if step else "linear"
    axes = {"x": _x_axis(x, x_title), "y": alt.Y("y:Q", title=y_title)}
    curves = [name for name, y in series.items() if np.ndim(y)]
    levels = [name for name in series if name not in curves]
    colors = _colors(curves)
    dashes = [_DASHES[colors[:i].count(color)] for i, color in enumerate(colors)]
    color_scale = _scale(curves + levels, colors + [_NEUTRALS[0]] * len(levels))
    dash_scale = _scale(curves + levels, dashes + [_DASHES[1]] * len(levels))
    layers = [
        alt.Chart(_long(x, series))
        .mark_line(interpolate=shape)
        .encode(
            color=alt.Color("name:N", scale=color_scale, legend=LEGEND),
            strokeDash=alt.StrokeDash("name:N", scale=dash_scale, legend=LEGEND),
            **axes,
        )
    ]
    if paths := {str(number): path for number, path in enumerate(faint)}:
        behind = alt.Chart(_long(x, paths)).mark_line(color="#BBBBBB", strokeWidth=0.7)
        layers.insert(0, behind.encode(detail="name:N", **axes))
    return alt.layer(*layers).properties(
        width=WIDTH, height=HEIGHT, description=f"{y_title} against {x_title}"
    )


def histogram(values: ArrayLike, x_title: str, marks: Mapping[str, float]) -> alt.LayerChart:
    """How often each value occurs, with named vertical lines."""
    found, edges = np.histogram(values, bins=15)
    table = pd.DataFrame({"x": edges[:-1], "x2": edges[1:], "y": found / found.sum(), "y2": 0})
    bars = alt.Chart(table).mark_rect(color="#BBBBBB", stroke="white")
    rules = alt.Chart(pd.DataFrame({"name": list(marks), "x": list(map(float, marks.values()))}))
    dashes = alt.StrokeDash("name:N", scale=_scale(marks, _DASHES[: len(marks)]), legend=LEGEND)
    return alt.layer(
        bars.encode(
            alt.X("x:Q", title=x_title), alt.Y("y:Q", title="share of runs"), x2="x2", y2="y2"
        ),
        rules.mark_rule(strokeWidth=2).encode(x="x:Q", strokeDash=dashes),
    ).properties(width=WIDTH, height=HEIGHT, description=f"Histogram of {x_title}")


def ranked_list(
    scores: ArrayLike, labels: Integers, null: ArrayLike, cut: int | None = None
) -> alt.LayerChart:
    """Winning scores by rank, coloured by who won and shaped by the truth, with a line at `cut`."""
    ranks = np.arange(1, len(labels) + 1)
    wins, truths = ["target wins", "decoy wins"], ["really there", "true null"]
    table = pd.DataFrame(
        {
            "x": ranks,
            "score": scores,
            "win": np.where(labels == 1, *wins),
            "truth": np.where(null, truths[1], truths[0]),
        }
    )
    layers = [
        alt.Chart(table)
        .mark_point(filled=True, size=70, opacity=1)
        .encode(
            _x_axis(np.arange(len(labels) + 2), "rank k"),
            alt.Y("score:Q", title="winning score W", scale=alt.Scale(zero=False, padding=10)),
            alt.Color("win:N", scale=_scale(wins, _colors(wins)), title=None),
            alt.Shape("truth:N", scale=_scale(truths, ["circle", "cross"]), title=None),
        )
    ]
    if cut is not None:
        rule = alt.Chart(pd.DataFrame({"x": [cut + 0.5]})).mark_rule(strokeDash=_DASHES[1])
        layers.append(rule.encode(x="x:Q"))
    return (
        alt.layer(*layers)
        .properties(width=WIDTH, height=HEIGHT, description="Winning scores by rank")
        .configure_legend(orient="top")
    )


def _x_axis(x: ArrayLike, title: str) -> alt.X:
    values = np.asarray(x, dtype=float)
    whole = bool((values == values.round()).all())
    return alt.X(
        "x:Q",
        title=title,
        scale=alt.Scale(domain=[values.min(), values.max()], nice=False),
        axis=alt.Axis(tickCount=min(len(values) - 1, 8), format="d") if whole else alt.Axis(),
    )


def _long(x: ArrayLike, series: Mapping[str, ArrayLike]) -> pd.DataFrame:
    columns = {name: np.asarray(y, dtype=float) for name, y in series.items()}
    table = pd.DataFrame({"x": np.asarray(x, dtype=float), **columns})
    return table.melt("x", var_name="name", value_name="y")


def _colors(names: Iterable[str]) -> list[str]:
    neutrals = cycle(_NEUTRALS)
    keys = [[key for start, key in _COLOR_KEYS.items() if name.startswith(start)] for name in names]
    return [COLORS[found[0]] if found else next(neutrals) for found in keys]


def _scale(names: Iterable[str], looks: Sequence[object]) -> alt.Scale:
    return alt.Scale(domain=list(names), range=list(looks))
