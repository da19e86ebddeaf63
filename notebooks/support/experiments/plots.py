"""The few kinds of chart from which the experiments' figures are made."""

import altair as alt
import pandas as pd
import xarray as xr

from fdpbands.charts import COLORS

from .sampling import QUANTILES, summarize

GREY = "#666666"
# Methods often coincide, so each has a shape as well as a colour.
_METHODS = {
    "kr": ("KR", "square"),
    "sb": ("SB", "diamond"),
    "ub": ("UB", "circle"),
    "front": ("front", "triangle-down"),
    "stagewise": ("stagewise", "triangle-up"),
    "stepdown": ("FDP-SD", "cross"),
    "lmg_a": ("Li et al., A", "square"),
    "lmg_d": ("Li et al., D", "diamond"),
    "floor": ("pointwise quantile", "cross"),
}
NAMES = {key: name for key, (name, _) in _METHODS.items()}
_SHAPES = dict(_METHODS.values())
_COLOURS = {name: COLORS.get(key, "#999999") for key, name in NAMES.items()}


def tidy(values: xr.DataArray) -> pd.DataFrame:
    """One row for each entry, in the column `value` or a column for each statistic."""
    wide = values.to_dataset("stat") if "stat" in values.dims else values.to_dataset(name="value")
    frame = wide.drop_vars(["low", "high"], errors="ignore").to_dataframe().reset_index()
    for column in {"band", "procedure"} & set(frame):
        frame["series"] = frame[column].map(NAMES)
    return frame


def spread(values: xr.DataArray) -> pd.DataFrame:
    """Quartiles over `repeat`, for boxes whose whiskers reach the least and the most."""
    stats = summarize(values)
    stats.loc["q025"], stats.loc["q975"] = values.min("repeat"), values.max("repeat")
    return tidy(stats)


def _shown(frame: pd.DataFrame) -> list[str]:
    return list(frame["series"].unique())


def colour(frame: pd.DataFrame) -> alt.Color:
    shown = _shown(frame)
    scale = alt.Scale(domain=shown, range=[_COLOURS[name] for name in shown])
    return alt.Color("series:N", scale=scale, title=None)


def shape(frame: pd.DataFrame) -> alt.Shape:
    shown = _shown(frame)
    scale = alt.Scale(domain=shown, range=[_SHAPES[name] for name in shown])
    return alt.Shape("series:N", scale=scale, title=None)


def alpha_axis() -> alt.X:
    return alt.X("alpha:Q", title="α", scale=alt.Scale(zero=False, nice=False, padding=8))


def lines(frame: pd.DataFrame, x: alt.X, y: alt.Y) -> alt.LayerChart:
    """A line with markers for each method."""
    base = alt.Chart().encode(x, y, colour(frame))
    markers = base.mark_point(filled=True, size=30, opacity=0.9).encode(shape(frame))
    return alt.layer(base.mark_line(strokeWidth=1.3), markers, data=frame)


def reference(field: str, x: alt.X | None = None) -> alt.Chart:
    """A dashed grey line at the height of a column: level, or along `x`."""
    chart = alt.Chart().encode(y=f"min({field}):Q")
    style = {"color": GREY, "strokeDash": [4, 3], "strokeWidth": 1}
    return chart.mark_rule(**style) if x is None else chart.mark_line(**style).encode(x)


def category(field: str, title: str | None) -> alt.X:
    return alt.X(f"{field}:N", title=title, sort=None, axis=alt.Axis(labelAngle=0))


def boxes(frame: pd.DataFrame, x: alt.X, y_title: str, size: int = 12) -> alt.LayerChart:
    """Boxes from stored quantiles: the middle half, the median, and whiskers over 95%."""
    low, lower, median, upper, high = (alt.Y(f"{q}:Q", title=y_title) for q in QUANTILES)
    base = alt.Chart().encode(x)
    paint = alt.ColorValue(GREY)
    if "series" in frame:
        base, paint = base.encode(alt.XOffset("series:N", sort=_shown(frame))), colour(frame)
        paint = paint.legend(
            symbolType="square", symbolStrokeWidth=6, symbolSize=40, symbolOpacity=1
        )
    return alt.layer(
        base.mark_rule().encode(low, alt.Y2(high.shorthand), paint),
        base.mark_bar(size=size, opacity=0.45).encode(lower, alt.Y2(upper.shorthand), paint),
        base.mark_tick(size=size, thickness=2, opacity=1).encode(median, paint),
        data=frame,
    )


def panels(
    chart: alt.LayerChart | alt.Chart, width: int = 175, height: int = 125, columns: int = 3
) -> alt.FacetChart:
    """One copy of the chart for each value of the column `panel`, in the order met."""
    header = alt.Header(labelFontSize=11, labelFontWeight="bold", labelPadding=4)
    order = list(chart.data["panel"].unique())
    facet = alt.Facet("panel:N", sort=order, title=None, header=header)
    return chart.properties(width=width, height=height).facet(facet, columns=columns, spacing=14)
