"""Draw docs/images/bound.png, the README's picture: one experiment, repeated with known truth."""

from pathlib import Path

import altair as alt
import numpy as np
import pandas as pd

import fdpbands as fb
from fdpbands.charts import COLORS

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "images" / "bound.png"
ALPHA, GAMMA = 0.05, 0.05
N_HYPOTHESES, N_REAL, SHIFT = 2_000, 400, 4.0
N_EXPERIMENTS, N_SHOWN = 10_000, 50
WIDTH, HEIGHT, TOP = 520, 250, 0.12
INK = "#333333"


def simulate() -> pd.DataFrame:
    """The true FDP of TDC's list, and the UB bound on it, in each experiment."""
    rng = np.random.default_rng(0)
    real = np.arange(N_HYPOTHESES) < N_REAL
    rows = []
    for number in range(1, N_EXPERIMENTS + 1):
        target, decoy = rng.normal(SHIFT * real), rng.normal(size=N_HYPOTHESES)
        result = fb.tdc(fb.Competition.from_scores(target, decoy), ALPHA, GAMMA)
        fdp = np.sum(~real[result.indices]) / max(result.n_discoveries, 1)
        rows.append({"experiment": number, "fdp": fdp, "bound": result.fdp_bound})
    return pd.DataFrame(rows)


def note(height: float, title: str, lines: list[str], color: str) -> alt.LayerChart:
    """A label in the right margin, in place of a legend."""
    place = alt.Chart().encode(x=alt.value(WIDTH + 12), y=alt.datum(height))
    style = {"align": "left", "fontSize": 13}
    return place.mark_text(text=title, color=color, fontWeight="bold", **style) + place.mark_text(
        text=lines, color=INK, dy=16, lineHeight=16, **style
    )


def draw(experiments: pd.DataFrame) -> alt.LayerChart:
    shown = experiments.head(N_SHOWN)
    over_alpha = (experiments.fdp > ALPHA).mean()
    over_bound = (experiments.fdp > experiments.bound).sum()

    base = alt.Chart(shown).encode(
        x=alt.X("experiment:Q")
        .title(
            f"The same simulated experiment, repeated (the first {N_SHOWN} of {N_EXPERIMENTS:,})"
        )
        .scale(domain=[0, N_SHOWN + 1], nice=False)
        .axis(grid=False, values=[1, *range(10, N_SHOWN + 1, 10)])
    )
    y = alt.Y("fdp:Q").title("Share of discoveries that are false").scale(domain=[0, TOP])
    truth = base.mark_bar(size=6).encode(
        y=y.axis(format="%", tickCount=5, grid=False),
        color=alt.when(alt.datum.fdp > ALPHA)
        .then(alt.value(COLORS["decoy"]))
        .otherwise(alt.value("#BBBBBB")),
    )
    bound = base.mark_tick(color=COLORS["ub"], thickness=3, size=9, orient="horizontal", opacity=1)
    level = alt.Chart().mark_rule(color=INK, strokeDash=[5, 4]).encode(y=alt.datum(ALPHA))
    notes = [
        note(
            shown.bound.median() + 0.006,
            f"The {1 - GAMMA:.0%} bound from fdpbands",
            ["needs only your own data, and", f"fails in {over_bound} of {N_EXPERIMENTS:,} runs"],
            COLORS["ub"],
        ),
        note(
            ALPHA + 0.008, f"The FDR level, {ALPHA:.0%},", ["is a promise about the average"], INK
        ),
        note(
            0.027,
            "The true share in one list",
            ["is unknown to you, and above", f"the FDR level in {over_alpha:.0%} of runs"],
            "#A86F00",
        ),
    ]
    title = alt.Title(
        "FDR control holds on average. How bad can your one list be?",
        anchor="start",
        fontSize=17,
        offset=12,
    )
    return (
        alt.layer(truth, bound.encode(y="bound:Q"), level, *notes)
        .properties(width=WIDTH, height=HEIGHT, title=title, padding=12)
        .configure_axis(labelFontSize=12, titleFontSize=13, titleFontWeight="normal")
        .configure_view(stroke=None)
    )


if __name__ == "__main__":
    PICTURE.parent.mkdir(exist_ok=True)
    draw(simulate()).save(PICTURE, scale_factor=2)
    print(f"Wrote {PICTURE}")
