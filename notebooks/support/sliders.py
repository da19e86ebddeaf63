"""Charts with sliders. Every position is computed beforehand, so they move without a kernel.

Each chart takes a `view`: a function from the sliders' values to a caption and what to draw.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from . import pictures
from .coins import Integers
from .pictures import ACCENT, FAINT, INK, LEGEND

View = Callable[..., tuple[Any, ...]]


class Slider:
    """A control over `values`: a slider if they are many even steps, and otherwise buttons."""

    def __init__(self, label: str, values: Iterable[Any], start: Any) -> None:
        self.label, self.values = label, list(values)
        self.shown = [value if isinstance(value, str) else float(value) for value in self.values]
        self.start = self.shown[self.values.index(start)]

    def control(self, name: str) -> tuple[alt.Parameter, str]:
        """The Altair parameter, and an expression for its position among the values."""
        first, last, label = self.shown[0], self.shown[-1], f"{self.label} "
        many = len(self.shown) > 5 and not isinstance(first, str)
        if many and np.allclose(self.shown, np.linspace(first, last, len(self.shown))):
            step = round(self.shown[1] - first, 10)
            binding = alt.binding_range(min=first, max=last, step=step, name=label)
            position = f"round(({name} - {first}) / {step})"
        else:
            labels = [f"{value} " for value in self.values]
            binding = alt.binding_radio(options=self.shown, labels=labels, name=label)
            position = f"indexof({json.dumps(self.shown)}, {name})"
        return alt.param(name=name, value=self.start, bind=binding), position


class Frames:
    """What `view` gives at every position of the sliders, and the means to show one at a time."""

    def __init__(self, view: View, sliders: Sequence[Slider]) -> None:
        views = [view(*values) for values in product(*(slider.values for slider in sliders))]
        self.captions = [caption for caption, *_ in views]
        self.contents = [content for _, *content in views]
        self.parameters, self.current = [], "0"
        for number, slider in enumerate(sliders):
            parameter, position = slider.control(f"slider{number}")
            self.parameters.append(parameter)
            self.current = f"({self.current} * {len(slider.values)} + {position})"

    def layer(self, rows: list[dict[str, Any]]) -> alt.Chart:
        """A chart of those rows whose `frame` is the current one."""
        return alt.Chart({"values": rows}).transform_filter(f"datum.frame == {self.current}")

    def chart(self, layers: Sequence[Any], description: str) -> alt.LayerChart:
        """The layers with the sliders, under the current caption."""
        captions = json.dumps(self.captions, ensure_ascii=False)
        text = alt.ExprRef(f"{captions}[{self.current}]")
        title = alt.Title(text, anchor="start", frame="group", fontSize=13, fontWeight="normal")
        chart = pictures.sized(layers, description).properties(title=title)
        return chart.add_params(*self.parameters)


def lines(
    x: ArrayLike,
    view: View,
    sliders: Sequence[Slider],
    x_title: str,
    y_title: str,
    *,
    step: bool = False,
    log: str = "",
    y_span: Sequence[float] | None = None,
) -> alt.LayerChart:
    """Curves that move. `view` gives a caption and named curves, which may end before `x` does."""
    frames = Frames(view, sliders)
    rows, values = [], [0.0]
    for frame, (series,) in enumerate(frames.contents):
        for name, curve in series.items():
            y = np.asarray(curve if np.ndim(curve) else [curve] * len(x), dtype=float)
            rows.append({"frame": frame, "name": name, "y": _packed(y)})
            values += [y.min(), y.max()]
    curves = _unpacked(frames.layer(rows), x).mark_line(
        interpolate="step-after" if step else "linear", clip=True
    )
    curves = curves.encode(
        pictures.x_axis(x, x_title, "x" in log),
        pictures.y_axis(y_title, "y" in log, y_span or (1.05 * min(values), 1.05 * max(values))),
        **pictures.looks(frames.contents[0][0]),
    )
    return frames.chart([curves], f"{y_title} against {x_title}")


def histogram(
    edges: ArrayLike,
    view: View,
    sliders: Sequence[Slider],
    x_title: str,
    y_title: str = "share of runs",
    *,
    tallest: float | None = None,
) -> alt.LayerChart:
    """Bars that move. `view` gives a caption, the bars' heights and named vertical lines."""
    frames, edges = Frames(view, sliders), np.asarray(edges, dtype=float)
    bars, rules = [], []
    for frame, (heights, marks) in enumerate(frames.contents):
        bars.append({"frame": frame, "y": _packed(heights)})
        rules += [{"frame": frame, "name": n, "x": round(float(x), 6)} for n, x in marks.items()]
    tallest = tallest or 1.05 * max(float(max(heights)) for heights, _ in frames.contents)
    layers = pictures.bar_layers(
        _unpacked(frames.layer(bars), edges[:-1]).transform_calculate(
            x2=f"datum.x + {edges[1] - edges[0]:.6g}"
        ),
        frames.layer(rules),
        frames.contents[0][1],
        pictures.x_axis(edges, x_title),
        pictures.y_axis(y_title, span=(0, tallest)),
    )
    return frames.chart(layers, f"Histogram of {x_title}")


def shares(values: ArrayLike, edges: ArrayLike) -> ArrayLike:
    """The share of the values in each bin. The outermost bins also hold what lies beyond."""
    # The nudge keeps a value that is on an edge in the same bin, however the edge was rounded.
    inside = np.clip(np.asarray(values, dtype=float) + 1e-9, np.min(edges), np.max(edges))
    return np.histogram(inside, edges)[0] / len(inside)


def paths(
    paths: ArrayLike,
    view: View,
    sliders: Sequence[Slider],
    name: str,
    x_title: str = "decoy wins d",
    y_title: str = "false discoveries before the d-th",
    *,
    y_span: Sequence[float] | None = None,
    log: str = "",
) -> alt.LayerChart:
    """Paths under a ceiling called `name`. `view` gives a caption and the ceiling.

    A path that goes above the ceiling is dark, with a dot where it first does.
    """
    frames, paths = Frames(view, sliders), np.asarray(paths, dtype=float)
    x = np.arange(1, paths.shape[1] + 1)
    ceilings = np.array([np.broadcast_to(c, x.shape) for (c,) in frames.contents], dtype=float)
    above = paths[:, None, :] > ceilings
    first = np.where(above.any(axis=2), above.argmax(axis=2) + 1, 0)
    frames.captions = [
        [caption, f"{count} of these {len(paths)} paths cross{'es' * (count == 1)}."]
        for caption, count in zip(frames.captions, (first > 0).sum(axis=0).tolist(), strict=True)
    ]

    kinds = [name, "paths that cross", "paths that do not"]
    (ink,) = pictures.colors([name])
    inks = pictures.scale(kinds, [ACCENT if ink == INK else ink, INK, FAINT])
    channels = (
        pictures.x_axis(x, x_title),
        pictures.y_axis(y_title, "y" in log, y_span or (0, 1.1 * paths.max() + 1)),
        alt.Color("name:N", scale=inks, legend=LEGEND),
    )
    rows = [{"id": i, "y": _packed(y), "first": _packed(first[i])} for i, y in enumerate(paths)]
    drawn = _unpacked(alt.Chart({"values": rows}), x).transform_calculate(
        at=f"toNumber(split(datum.first, ' ')[{frames.current}])",
        name=f"datum.at > 0 ? '{kinds[1]}' : '{kinds[2]}'",
    )
    tops = [{"frame": frame, "name": name, "y": _packed(y)} for frame, y in enumerate(ceilings)]
    along = drawn.encode(*channels, detail="id:N")
    layers = [
        along.transform_filter("datum.at == 0").mark_line(strokeWidth=0.7, clip=True),
        along.transform_filter("datum.at > 0").mark_line(strokeWidth=1, clip=True),
        _unpacked(frames.layer(tops), x).mark_line(strokeWidth=3, clip=True).encode(*channels),
        drawn.transform_filter("datum.at == datum.x")
        .mark_circle(color=INK, size=40, opacity=1)
        .encode(*channels[:2]),
    ]
    chart = frames.chart(layers, f"Random paths and the {name}; those that cross it are dark")
    return chart.properties(height=300)


def ranked_list(
    scores: ArrayLike, labels: Integers, null: ArrayLike, view: View, sliders: Sequence[Slider]
) -> alt.LayerChart:
    """The ranked list, veiled beyond a cut that moves. `view` gives a caption and the cut."""
    frames = Frames(view, sliders)
    cuts = frames.layer(
        [{"frame": frame, "x": int(cut) + 0.5} for frame, (cut,) in enumerate(frames.contents)]
    )
    layers = [
        pictures.ranked_list(scores, labels, null),
        cuts.mark_rect(color="white", opacity=0.65).encode(x="x:Q", x2=alt.datum(len(labels) + 1)),
        cuts.mark_rule(strokeDash=[6, 3]).encode(x="x:Q"),
    ]
    return frames.chart(layers, "Winning scores by rank, and the cut")


def _packed(values: ArrayLike) -> str:
    """Numbers as one short text, which keeps a notebook's file small."""
    return " ".join(f"{value:.5g}" for value in np.asarray(values, dtype=float))


def _unpacked(chart: alt.Chart, x: ArrayLike) -> alt.Chart:
    """One row for each number in the packed field `y`, beside its `x`."""
    return (
        chart.transform_calculate(ys="split(datum.y, ' ')")
        .transform_calculate(xs=f"slice(split('{_packed(x)}', ' '), 0, length(datum.ys))")
        .transform_flatten(["xs", "ys"])
        .transform_calculate(x="toNumber(datum.xs)", y="toNumber(datum.ys)")
    )
