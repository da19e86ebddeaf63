"""Pictures of the process U: a list as a walk, the coupling, the recursion and the staircase."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fdpbands.charts import COLORS

from . import pictures
from .coins import Integers
from .pictures import ACCENT, FAINT, INK, LEGEND
from .sliders import Frames, Slider


def walk(labels: Integers, null: NDArray[np.bool_]) -> alt.LayerChart:
    """A list as a walk: up at each false discovery, right at each decoy win, with N_d marked."""
    names = ["false discovery", "decoy win of a null", "decoy win of a real peptide"]
    steps, d, v = [], 0, 0
    for label, is_null in zip(labels, null, strict=True):
        if label == -1:
            steps.append({"x": d, "y": v, "x2": d + 1, "y2": v, "name": names[2 - is_null]})
            d += 1
        elif is_null:
            steps.append({"x": d, "y": v, "x2": d, "y2": v + 1, "name": names[0]})
            v += 1
    table = pd.DataFrame(steps)
    inks = pictures.scale(names, [COLORS["target"], COLORS["decoy"], INK])
    x = pictures.x_axis([-1, *range(d + 2)], "decoy wins d")
    x.axis = alt.Axis(values=list(range(d + 1)), format="d")
    y = pictures.y_axis("false discoveries so far")
    moves = alt.Chart(table).mark_rule(strokeWidth=3)
    corners = alt.Chart(table[table.name != names[0]].assign(x=lambda t: t.x2)).encode(x, y)
    layers = [
        moves.encode(x, y, alt.Color("name:N", scale=inks, legend=LEGEND), x2="x2:Q", y2="y2:Q"),
        corners.mark_circle(color=INK, size=45, opacity=1),
        corners.mark_text(dx=8, dy=9).encode(text="y:Q"),
    ]
    return pictures.sized(layers, "The list as a walk on a lattice").properties(height=300)


def coupling(
    draws: NDArray[np.float64], chances: NDArray[np.float64], R: float, slider: str
) -> alt.LayerChart:
    """Each null's uniform draw against its own chance of a decoy win, and against R.

    `draws` and `chances` have a row for each run, and the slider chooses among the rows.
    """
    names = ["target wins in both", "decoy wins in both", "decoy wins in the list only"]

    def view(run: int) -> tuple[str]:
        ours, fair = (int((draws[run - 1] > line).sum()) for line in (chances[run - 1], R))
        return (f"The list has {ours} false discoveries. The coins have {fair} target wins.",)

    frames = Frames(view, [Slider(slider, range(1, len(draws) + 1), 1)])
    kinds = np.where(draws > chances, 0, np.where(draws <= R, 1, 2))
    rows = [
        {"frame": run, "x": i + 1, "y": round(float(draw), 3), "name": names[kinds[run, i]]}
        | {"chance": round(float(chances[run, i]), 3)}
        for (run, i), draw in np.ndenumerate(draws)
    ]
    nulls, x = frames.layer(rows), pictures.x_axis(range(draws.shape[1] + 2), "null i")
    y = pictures.y_axis("uniform number X", span=(0, 1))
    inks = pictures.scale(names, [COLORS["target"], COLORS["decoy"], ACCENT])
    shapes = pictures.scale(names, ["circle", "circle", "diamond"])
    line = alt.Chart(pd.DataFrame({"y": [R], "x": [0]})).encode(y)
    layers = [
        nulls.transform_calculate(y="datum.chance")
        .mark_bar(color="#E4E4E4", size=0.8 * pictures.WIDTH / (draws.shape[1] + 1))
        .encode(x, y),
        line.mark_rule(strokeDash=[6, 3]),
        line.mark_text(text="R", dx=6, dy=-8, fontSize=13).encode(x),
        nulls.mark_point(filled=True, size=90, opacity=1).encode(
            x,
            y,
            alt.Color("name:N", scale=inks, legend=LEGEND),
            alt.Shape("name:N", scale=shapes, legend=LEGEND),
        ),
    ]
    return frames.chart(layers, "One uniform number decides both a null and its coin")


def recursion(
    f: Mapping[tuple[int, int], Fraction], xi: Sequence[int], R: Fraction, start: tuple[int, int]
) -> alt.LayerChart:
    """The table f[d, k] on its lattice, filled one cell at a time, with what each column loses."""
    cells = [(d, k) for d, ceiling in enumerate(xi, 1) for k in range(ceiling + 2)]

    def value(d: int, k: int) -> Fraction:
        return f[d, k - 1] * (1 - R) / R if d and k > xi[d - 1] else f[d, k]

    def view(step: int) -> tuple[str]:
        d, k = cells[step - 1]
        if k > xi[d - 1]:
            so_far = sum(value(j, ceiling + 1) for j, ceiling in enumerate(xi[:d], 1))
            return (f"Column {d} loses B · {f[d, k - 1]} = {value(d, k)}. Lost so far: {so_far}.",)
        left, below = f.get((d - 1, k), 0), f.get((d, k - 1), 0)
        return (f"At d = {d}, k = {k}:  {R} · {left} + {1 - R} · {below} = {f[d, k]}",)

    frames = Frames(view, [Slider("step", range(1, len(cells) + 1), cells.index(start) + 1)])
    rows = [
        {"d": d, "k": k, "step": step, "text": str(value(d, k)), "lost": d > 0 and k > xi[d - 1]}
        for step, (d, k) in enumerate([(0, 0), *cells], -1)
    ]
    arrows = []
    for frame, (d, k) in enumerate(cells):
        if k <= xi[d - 1] and f.get((d - 1, k)):
            arrows.append({"frame": frame, "d": d - 0.5, "k": k, "angle": 90})
        if k > 0:
            arrows.append({"frame": frame, "d": d, "k": k - 0.5, "angle": 0})

    def axis(channel: type, field: str, title: str, last: int) -> alt.X | alt.Y:
        span = alt.Scale(domain=[-0.5, last + 0.5], nice=False)
        ticks = alt.Axis(values=list(range(last + 1)), format="d", grid=False)
        return channel(f"{field}:Q", title=title, scale=span, axis=ticks)

    x, y = axis(alt.X, "x", "decoy wins d", len(xi)), axis(alt.Y, "y", "target wins k", xi[-1] + 1)
    names = ["this step", "under the band", "lost above the band", "still to come"]
    table = alt.Chart({"values": rows})
    kind = (
        f"datum.step == {frames.current} ? '{names[0]}' : datum.step > {frames.current} ? "
        f"'{names[3]}' : datum.lost ? '{names[2]}' : '{names[1]}'"
    )
    fills = pictures.scale(names, ["#F0E442", "#CFE6F5", "#F2B8B8", "#F6F6F6"])
    centres = {"x": "datum.d", "y": "datum.k"}
    layers = [
        table.transform_calculate(name=kind, x="datum.d - 0.4", x2="datum.d + 0.4")
        .transform_calculate(y="datum.k - 0.36", y2="datum.k + 0.36")
        .mark_rect(cornerRadius=4, stroke=FAINT)
        .encode(x, y, alt.Fill("name:N", scale=fills, legend=LEGEND), x2="x2:Q", y2="y2:Q"),
        table.transform_calculate(**centres)
        .transform_filter(f"datum.step <= {frames.current}")
        .mark_text(fontSize=13)
        .encode(x, y, text="text:N"),
        frames.layer(arrows)
        .transform_calculate(**centres)
        .mark_point(shape="triangle-up", filled=True, color=INK, size=200, opacity=1)
        .encode(x, y, angle=alt.Angle("angle:Q", scale=None)),
    ]
    return frames.chart(layers, "The recursion on its lattice").properties(height=340)


def staircase(
    stairs: Mapping[str, tuple[ArrayLike, ArrayLike]],
    gamma: Fraction,
    marks: Mapping[str, float],
    span: tuple[float, float],
) -> alt.LayerChart:
    """Step functions of the level u, each given by its corners, over `span`, with marked levels."""
    tables = []
    for name, corners in stairs.items():
        levels, heights = np.asarray(corners, dtype=float)
        x = np.concatenate([span[:1], levels[(span[0] < levels) & (levels <= span[1])], span[1:]])
        y = np.concatenate([[0], heights])[levels.searchsorted(x, side="right")]
        tables.append(pd.DataFrame({"x": x, "y": y, "name": name, "corner": np.isin(x, levels)}))
    table = pd.concat([*tables, pd.DataFrame({"x": span, "y": float(gamma), "name": "γ"})])
    table["corner"] = table.corner.eq(True)
    x = pictures.x_axis(span, "level u")
    y = alt.Y("y:Q", title="crossing probability", scale=alt.Scale(zero=False))
    looks = pictures.looks({name: [0] for name in stairs} | {"γ": 0})
    layers = [alt.Chart(table).mark_line(interpolate="step-after").encode(x, y, **looks)]
    if marks:
        for name, ink in zip(stairs, pictures.colors(stairs), strict=True):
            corners = alt.Chart(table[table.corner & (table.name == name)])
            layers.append(corners.mark_circle(size=30, opacity=1, color=ink).encode(x, y))
    # The first mark is labelled on its left and the second on its right: they may be very close.
    for (name, level), side in zip(marks.items(), (-9, 9), strict=False):
        mark = alt.Chart(pd.DataFrame({"x": [level]})).encode(x)
        label = mark.mark_text(text=name, color=ACCENT, fontSize=16, dx=side)
        layers += [mark.mark_rule(color=ACCENT), label.encode(y=alt.value(12))]
    return pictures.sized(layers, "The crossing probability against the level, a staircase")
