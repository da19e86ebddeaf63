"""The figures of the experiments, for the notebooks and for our paper."""

import altair as alt
import numpy as np
import pandas as pd
import xarray as xr

from . import plots
from .catalogue import parameters_of
from .findings import grid_medians, local_over_ub, proportions
from .mixture import one_at_a_time
from .plots import alpha_axis, boxes, category, lines, panels, reference, tidy
from .sampling import summarize

# The charts' font has no subscript zero.
SYMBOLS = {"m": "m", "pi0": "π0", "rho": "ρ"}
BOUND = "Bound on the FDP"
DECOY_COLOURS = ["#000000", "#E69F00", "#56B4E9", "#999999", "#F0E442"]  # no band has these


def d_max_effect(results: xr.Dataset) -> alt.FacetChart:
    frame = tidy(results.xi_by_d_max.sel(band=["sb", "ub"])).dropna()
    chart = (
        alt.Chart(frame.assign(panel=frame["series"]))
        .mark_line(strokeWidth=1.3)
        .encode(
            alt.X("d:Q", title="Decoy win d"),
            alt.Y("value:Q", title="Bound ξ on the false target wins before it"),
            alt.Color("d_max:O", scale=alt.Scale(scheme="viridis")),
        )
    )
    return panels(chart, 280, 240).properties(description="SB and UB for each d_max")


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
    return chart.properties(description="The three bands side by side for each B")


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


def grid(results: xr.Dataset, name: str, title: str, width: int = 300) -> alt.LayerChart:
    """For each γ, the spread of the cells' medians. The whiskers reach the least and the most."""
    medians = grid_medians(results, name).stack(repeat=("cell", "alpha"))
    frame = tidy(summarize(medians))
    frame["q025"] = tidy(medians.min("repeat").transpose("gamma", ...))["value"]
    frame["q975"] = tidy(medians.max("repeat").transpose("gamma", ...))["value"]
    chart = boxes(frame, category("gamma", "γ"), title, size=22)
    return chart.properties(width=width, height=230, description=f"{title}, over the grid")


def local_against_ub(results: xr.Dataset) -> alt.LayerChart:
    change = local_over_ub(results) - 1
    found = grid_medians(results, "discoveries")
    frame = tidy(change.assign_coords(found=found)).query("found > 0").assign(zero=0)
    points = alt.Chart().mark_point(color=plots.COLORS["local"], size=35)
    points = points.encode(
        alt.X(
            "found:Q",
            title="Median discoveries",
            axis=alt.Axis(values=[10, 30, 100, 300, 1000, 3000, 10_000]),
            scale=alt.Scale(type="log", nice=False, padding=10),
        ),
        alt.Y("value:Q", title="Local bound against UB", axis=alt.Axis(format="+%")),
        alt.Shape("alpha:N", title="α"),
    )
    return alt.layer(reference("zero"), points, data=frame).properties(
        width=300, height=230, description="The local bound relative to UB in each cell"
    )


def trend(
    results: xr.Dataset, cells: list, parameter: str, alpha: float, gamma: float
) -> alt.HConcatChart:
    """TDC's FDP, its bounds and its number of discoveries, as one parameter varies."""
    chosen = results.sel(cell=[str(cell) for cell in cells], alpha=alpha, gamma=gamma)
    x = category(parameter, SYMBOLS[parameter])
    fdp = boxes(tidy(chosen.fdp), x, "True FDP", 18) + reference("alpha")
    bound = boxes(tidy(chosen.bound), x, BOUND) + reference("alpha")
    found = boxes(tidy(chosen.discoveries), x, "Discoveries", 18)
    widths = (110, 230, 110)
    charts = [
        c.properties(width=w, height=170) for c, w in zip((fdp, bound, found), widths, strict=True)
    ]
    return alt.hconcat(
        *charts, description=f"The FDP, bounds and discoveries as {parameter} varies"
    )


def regression(results: xr.Dataset) -> alt.FacetChart:
    frame = tidy(results.bound)
    frame["panel"] = [f"γ = {gamma:g}" for gamma in frame["gamma"]]
    chart = panels(boxes(frame, category("alpha", "α"), BOUND, 18), 240, 220)
    return chart.properties(description="The bounds in the simulated regressions")


def biobank(results: xr.Dataset, width: int = 600, height: int = 230) -> alt.LayerChart:
    found = results.discoveries.squeeze("alpha", drop=True)
    frame = tidy(proportions(results).sel(trait=found.trait[found > 0]))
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
        width=width, height=height, description="The four bounds for each UK Biobank trait"
    )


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
    frame = tidy(summarize(means))
    frame["q025"] = tidy(means.min("repeat"))["value"]
    frame["q975"] = tidy(means.max("repeat"))["value"]
    x = category("alpha", "α")
    return (boxes(frame, x, BOUND, 9) + reference("alpha", x)).properties(
        width=600, height=240, description="The bounds over all searches, for each α"
    )


def entrapment(results: xr.Dataset, width: int = 260, height: int = 220) -> alt.FacetChart:
    means = results.squeeze("gamma", drop=True).mean("seed")
    counts = {
        "UB": (means.max_false.sel(band="ub", drop=True), plots.COLORS["ub"], [1, 0]),
        "local": (means.max_false.sel(band="local", drop=True), plots.COLORS["local"], [1, 0]),
        "α × discoveries": (means.discoveries * means.alpha, plots.GREY, [4, 3]),
        "known false": (means.known_false, "black", [1, 0]),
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
