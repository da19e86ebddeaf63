"""The figures of the experiments, for the notebooks and for our paper."""

import altair as alt
import numpy as np
import pandas as pd
import xarray as xr

from . import plots
from .catalogue import parameters_of
from .findings import grid_medians, over_ub, proportions
from .mixture import one_at_a_time
from .plots import alpha_axis, boxes, category, lines, panels, reference, spread, tidy

# The charts' font has no subscript zero.
SYMBOLS = {"m": "m", "pi0": "π0", "rho": "ρ"}
BOUND = "Bound on the FDP"
DECOY_COLOURS = ["#000000", "#AA4499", "#999933", "#888888", "#44AA99"]  # no band has these


def d_max_effect(results: xr.Dataset) -> alt.FacetChart:
    frame = tidy(results.xi_by_d_max.sel(band=["sb", "ub", "front"])).dropna()
    chart = (
        alt.Chart(frame.assign(panel=frame["series"]))
        .mark_line(strokeWidth=1.3)
        .encode(
            alt.X("d:Q", title="Decoy win d"),
            alt.Y("value:Q", title="Bound ξ on the false target wins before it"),
            alt.Color("d_max:O", scale=alt.Scale(scheme="viridis")),
        )
    )
    return panels(chart, 180, 220).properties(description="Three bands for each d_max")


def side_by_side(results: xr.Dataset, most_decoys: int | None = None) -> alt.FacetChart:
    frame = tidy(results.xi)
    frame = frame.assign(decoys=frame["d"] - 1, panel="B = " + frame["B"])
    x = alt.X("decoys:Q", title="Decoy wins so far")
    y = alt.Y("value:Q", title="Most false target wins")
    if most_decoys is None:
        chart = alt.Chart(frame).mark_line(strokeWidth=1.5).encode(x, y, plots.colour(frame))
    else:
        chart = lines(frame[frame["decoys"] <= most_decoys], x, y)
    chart = panels(chart, 165, 170).resolve_scale(y="independent")
    return chart.properties(description="The bands side by side for each B")


def _one_at_a_time(results: xr.Dataset, values: xr.DataArray) -> pd.DataFrame:
    """The values with a `panel` for each cell that varies one parameter."""
    design = {name: parameters_of(results)[name] for name in SYMBOLS}
    return pd.concat(
        tidy(values.sel(cell=str(cell))).assign(panel=f"{SYMBOLS[name]} = {getattr(cell, name):g}")
        for name, cells in one_at_a_time(**design).items()
        for cell in cells
    )


def medians_by_alpha(results: xr.Dataset, name: str, title: str) -> alt.FacetChart:
    """The median of a variable against α for each method, varying one parameter in each row."""
    frame = _one_at_a_time(results, results[name])
    chart = lines(frame, alpha_axis(), alt.Y("median:Q", title=title))
    return panels(chart).properties(description=f"{title} against α, in each cell")


def decoy_schemes(results: xr.Dataset, name: str, title: str) -> alt.FacetChart:
    frame = _one_at_a_time(results, results[name])
    frame["Decoys"] = frame["scheme"].str.split().str[0].astype(int)
    frame["Method"] = np.where(frame["scheme"].str.endswith("max"), "max", "mirror")
    layers = [
        alt.Chart()
        .mark_line(strokeWidth=1.5)
        .encode(
            alpha_axis(),
            alt.Y("median:Q", title=title, scale=alt.Scale(zero=False)),
            alt.Color("Decoys:N", scale=alt.Scale(range=DECOY_COLOURS)),
            alt.StrokeDash("Method:N", sort=["mirror", "max"]),
        )
    ]
    if name == "bound":
        layers.append(reference("alpha", alpha_axis()).mark_line(color="#BBBBBB", strokeWidth=1))
    chart = panels(alt.layer(*layers, data=frame), 155, 150).resolve_scale(y="independent")
    return chart.properties(description=f"{title} for each number of decoys and method")


def grid(medians: xr.DataArray, title: str, width: int = 380) -> alt.LayerChart:
    """For each γ, the spread of the cells' medians."""
    chart = boxes(
        spread(medians.stack(repeat=("cell", "alpha"))), category("gamma", "γ"), title, 20
    )
    return chart.properties(width=width, height=230, description=f"{title}, over the grid")


def against_ub(results: xr.Dataset, width: int = 270, height: int = 220) -> alt.FacetChart:
    found = grid_medians(results, "discoveries")
    changes = [
        over_ub(results, band).expand_dims(band=[band]) - 1 for band in ("front", "stagewise")
    ]
    frame = tidy(xr.concat(changes, "band").assign_coords(found=found)).query("found > 0")
    ticks, scale = [30, 100, 300, 1000, 3000], alt.Scale(type="log", nice=False, padding=10)
    points = (
        alt.Chart()
        .mark_point(size=35)
        .encode(
            alt.X("found:Q", title="Median discoveries", axis=alt.Axis(values=ticks), scale=scale),
            alt.Y("value:Q", title="Median bound, against UB's", axis=alt.Axis(format="+%")),
            plots.colour(frame).legend(None),
            alt.Shape("alpha:N", title="α"),
        )
    )
    chart = alt.layer(reference("zero"), points, data=frame.assign(zero=0, panel=frame["series"]))
    return panels(chart, width, height).properties(description="Our two bounds relative to UB")


def envelopes(found: dict[str, xr.Dataset], ceiling: float) -> alt.LayerChart:
    """Each band's bound on the FDP along the list, as far as it stays near the ceiling."""
    frame = pd.concat(
        envelope.to_dataframe().assign(series=plots.NAMES[band]) for band, envelope in found.items()
    )
    end = 1.2 * frame.loc[frame["fdp_bound"] <= 2.5 * ceiling, "targets"].max()
    frame = frame[~(frame["targets"] > end)].drop_duplicates(["series", "targets"])
    scale = alt.Scale(domain=[0, 3 * ceiling])
    curves = (
        alt.Chart()
        .mark_line(strokeWidth=1.5, clip=True)
        .encode(
            alt.X("targets:Q", title="Discoveries"),
            alt.Y("fdp_bound:Q", title=BOUND, scale=scale),
            plots.colour(frame),
        )
    )
    frame = frame[["series", "targets", "fdp_bound"]].assign(ceiling=ceiling)
    return alt.layer(curves, reference("ceiling"), data=frame).properties(
        width=520, height=230, description="The envelope of each band along one list"
    )


def trend(
    results: xr.Dataset, cells: list, parameter: str, alpha: float, gamma: float
) -> alt.HConcatChart:
    """TDC's FDP, its bounds and its number of discoveries, as one parameter varies."""
    chosen = results.sel(cell=[str(cell) for cell in cells], alpha=alpha, gamma=gamma)
    x = category(parameter, SYMBOLS[parameter])
    fdp = boxes(tidy(chosen.fdp), x, "True FDP", 18) + reference("alpha")
    bound = boxes(tidy(chosen.bound), x, BOUND, 11) + reference("alpha")
    found = boxes(tidy(chosen.discoveries), x, "Discoveries", 18)
    widths = (90, 280, 90)
    charts = [
        c.properties(width=w, height=170) for c, w in zip((fdp, bound, found), widths, strict=True)
    ]
    return alt.hconcat(
        *charts, description=f"The FDP, bounds and discoveries as {parameter} varies"
    )


def regression(results: xr.Dataset) -> alt.FacetChart:
    frame = tidy(results.bound)
    frame["panel"] = [f"γ = {gamma:g}" for gamma in frame["gamma"]]
    chart = panels(boxes(frame, category("alpha", "α"), BOUND, 15), 260, 220)
    return chart.properties(description="The bounds in the simulated regressions")


def biobank(results: xr.Dataset) -> alt.LayerChart:
    found = results.discoveries.squeeze("alpha", drop=True)
    frame = tidy(proportions(results).sel(trait=found.trait[found > 0]).drop_sel(band="local"))
    frame["label"] = [f"{trait}|{int(found.sel(trait=trait)):,}" for trait in frame["trait"]]
    axis = alt.Axis(labelAngle=0, labelExpr="split(datum.label, '|')")
    bars = (
        alt.Chart()
        .mark_bar()
        .encode(
            alt.X("label:N", title="Trait and number of discoveries", sort=None, axis=axis),
            alt.XOffset("series:N", sort=None),
            alt.Y("value:Q", title=BOUND),
            plots.colour(frame),
        )
    )
    return alt.layer(bars, reference("alpha"), data=frame).properties(
        width=600, height=230, description="The bounds for each UK Biobank trait"
    )


def longest_lists(lists: xr.DataArray) -> alt.FacetChart:
    """Each band's longest certified list, as a share of the longest of any band."""
    frame = tidy(lists / lists.max("band")).dropna()
    frame["panel"] = [f"FDP at most {ceiling:g}" for ceiling in frame["ceiling"]]
    scale = alt.Scale(domain=[0, 1], padding=8, nice=False)
    points = (
        alt.Chart(frame)
        .mark_point(filled=True, size=45, opacity=0.9)
        .encode(
            alt.X("value:Q", title="Share of the longest list", scale=scale).axis(format="%"),
            alt.Y("trait:N", title="Trait", sort=list(lists.trait.values)).axis(
                grid=True, tickBand="extent"
            ),
            alt.YOffset("series:N", sort=None),
            plots.colour(frame),
            plots.shape(frame),
        )
    )
    return panels(points, 150, 280).properties(description="The longest list of each band")


def peptides(results: xr.Dataset, by: str) -> alt.FacetChart:
    """The mean bound against α, over the seeds that gave any discovery, a panel for each `by`."""
    frame = tidy(proportions(results).where(results.discoveries > 0).mean("seed"))
    frame["panel"] = frame[by]
    chart = lines(frame, alpha_axis(), alt.Y("value:Q", title=BOUND))
    chart = panels(chart + reference("alpha", alpha_axis()), height=140)
    return chart.properties(description=f"The bounds against α for each {by}")


def peptide_boxes(results: xr.Dataset) -> alt.LayerChart:
    """The spread over the searches of each mean bound. The whiskers reach the least and most."""
    means = proportions(results).mean("seed").rename(search="repeat").squeeze("gamma", drop=True)
    x = category("alpha", "α")
    return (boxes(spread(means), x, BOUND, 8) + reference("alpha", x)).properties(
        width=600, height=240, description="The bounds over all searches, for each α"
    )


def entrapment(results: xr.Dataset, width: int = 260, height: int = 220) -> alt.FacetChart:
    means = results.squeeze("gamma", drop=True).mean("seed")
    counts = {
        "UB": (means.max_false.sel(band="ub"), plots.COLORS["ub"], [1, 0]),
        "stagewise": (means.max_false.sel(band="stagewise"), plots.COLORS["stagewise"], [1, 0]),
        "α × discoveries": (means.discoveries * means.alpha, plots.GREY, [4, 3]),
        "known false": (means.known_false, plots.COLORS["decoy"], [1, 0]),
    }
    frame = pd.concat(tidy(count).assign(line=name) for name, (count, *_) in counts.items())
    frame["panel"] = frame["level"].map({"peptide": "Peptides", "psm": "Single matches"})
    _, colours, dashes = zip(*counts.values(), strict=True)
    chart = (
        alt.Chart(frame)
        .mark_line(strokeWidth=1.6)
        .encode(
            alpha_axis(),
            alt.Y("value:Q", title="False discoveries"),
            alt.Color("line:N", title=None, scale=alt.Scale(domain=list(counts), range=colours)),
            alt.StrokeDash(
                "line:N", title=None, scale=alt.Scale(domain=list(counts), range=dashes)
            ),
        )
    )
    return panels(chart, width, height).properties(description="Known false discoveries and bounds")


def exceedance(frame: pd.DataFrame, width: int = 290, height: int = 200) -> alt.FacetChart:
    """Those rates with their error bars and a line at γ. Settings go by α, or by rate."""
    if "panel" not in frame:
        frame = frame.assign(panel=[f"γ = {gamma:g}" for gamma in frame["gamma"]])
    groups = frame.groupby(["panel", "series"])
    frame = frame.assign(rank=groups["value"].rank(method="first"), ceiling=1.1 * frame["gamma"])
    base = alt.Chart().encode(plots.colour(frame))
    if (groups["alpha"].nunique() == groups.size()).all():
        base = base.encode(category("alpha", "α"), alt.XOffset("series:N", sort=None))
    else:
        scale = alt.Scale(zero=False, nice=False, padding=6)
        base = base.encode(alt.X("rank:Q", title="Settings, by rate", scale=scale))
    y = alt.Y("value:Q", title="How often exceeded", axis=alt.Axis(format="%"))
    chart = alt.layer(
        base.mark_rule(opacity=0.6).encode(alt.Y("lowest:Q"), alt.Y2("highest:Q")),
        base.mark_point(filled=True, size=20, opacity=1).encode(y, plots.shape(frame)),
        reference("gamma"),
        reference("ceiling").mark_rule(opacity=0),  # keeps the line at γ off the frame
        data=frame,
    )
    chart = panels(chart, width, height).resolve_scale(y="independent")
    return chart.properties(description="How often each bound was exceeded, with error bars")
