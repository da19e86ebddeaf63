"""What the diagrams are made of: small inline tables, and the book's colours."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from fdpbands.charts import COLORS

from ..pictures import LEGEND, looks, scale, x_axis, y_axis
from ..sliders import Frames

DASHED = [6, 3]
SHADES = alt.Scale(domain=[0, 1], range=["white", "#3C85BD"], interpolate="rgb", clamp=True)
WINS = {"target wins": COLORS["target"], "decoy wins": COLORS["decoy"]}


def table(**columns: ArrayLike) -> alt.Chart:
    arrays = [np.asarray(column) for column in columns.values()]
    lists = [(a.round(4) if a.dtype.kind == "f" else a).tolist() for a in arrays]
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]
    return alt.Chart({"values": rows})


def named_curves(
    x: ArrayLike,
    curves: Mapping[str, ArrayLike],
    x_title: str,
    y_title: str,
    span: Sequence[float] | None = None,
) -> alt.Chart:
    """Named curves as one layer. A number is a level line."""
    ys = [np.broadcast_to(y, np.shape(x)) for y in curves.values()]
    names = np.repeat(list(curves), np.size(x))
    drawn = table(x=np.tile(x, len(ys)), y=np.ravel(ys), name=names).mark_line(clip=True)
    return drawn.encode(x_axis(x, x_title), y_axis(y_title, span=span), **looks(curves))


def marker(frames: Frames) -> alt.Chart:
    """The one row that the view gave for the sliders' present position."""
    return frames.layer([{"frame": i, **row} for i, (row,) in enumerate(frames.contents)])


def inks(kinds: Mapping[str, str]) -> alt.Color:
    return alt.Color("name:N", scale=scale(kinds, list(kinds.values())), legend=LEGEND)
