"""The two worked examples of our paper, computed from its own formulas on lists with B = 1."""

import warnings
from fractions import Fraction
from itertools import product

import altair as alt
import numpy as np
import pandas as pd
from scipy.stats import nbinom

import fdpbands as fb
from fdpbands.charts import COLORS

# A layout has T for a false null that wins, and N for a true null.
DRAWN = "T" * 16 + "TN" * 20 + "TTN" * 14 + "N" * 6
DRAWN_ALPHA, DRAWN_GAMMA = Fraction(1, 5), 0.05
OURS = 6  # the place of the observed outcome among those drawn
LISTED_TRUE, LISTED_NULLS, LISTED_ALPHA, LISTED_GAMMA = 5, 10, Fraction(1, 3), Fraction(1, 5)


def walk(labels: np.ndarray, alpha: Fraction) -> tuple[np.ndarray, np.ndarray, int]:
    """D_k and d(k) for k = 0, …, m, and TDC's cut K."""
    D = np.concatenate([[0], np.cumsum(labels < 0)])
    d = np.array([alpha * (k + 1) // (alpha + 1) for k in range(len(D))])
    return D, d, int(np.flatnonzero(D + 1 <= d).max(initial=0))


def p(v: int, labels: np.ndarray, alpha: Fraction) -> float:
    """p(v) as a crossing probability, which is the paper's Proposition 1."""
    D, d, K = walk(labels, alpha)
    later = [
        v + D[K + 1 :][d[K + 1 :] >= i][0] - i
        for i in range(D[K] + 2, d[-1] + 1)
        if K < len(labels)
    ]
    return fb.crossing_probability([np.inf] * D[K] + [v - 1, *later])


def v_bar(labels: np.ndarray, alpha: Fraction, gamma: Fraction) -> int:
    D, _, K = walk(labels, alpha)
    return next(v for v in range(K + 1) if v == K - D[K] or p(v + 1, labels, alpha) <= gamma)


def listed() -> dict:
    """The exact chance that each bound fails on one small layout, over all its outcomes."""
    alpha, gamma, failures = LISTED_ALPHA, LISTED_GAMMA, []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fb.AssumptionWarning)  # these lists are whole, and fair
        for nulls in product((1, -1), repeat=LISTED_NULLS):
            labels = np.array([1] * LISTED_TRUE + list(nulls))
            competition = fb.Competition.from_labels(labels)
            ub, ours = (fb.tdc(competition, alpha, gamma, band=x) for x in ("ub", "stagewise"))
            bounds = {"v_bar": v_bar(labels, alpha, gamma), "ub": ub.max_false}
            bounds |= {"smaller": min(bounds.values()), "stagewise": ours.max_false}
            false = np.count_nonzero(ub.indices >= LISTED_TRUE)
            failures.append({name: false > bound for name, bound in bounds.items()})
    rates = pd.DataFrame(failures).mean()
    if list(rates.index[rates > gamma]) != ["smaller"]:
        raise ValueError(f"the paper says that only the smaller of two bounds fails: {rates}")
    layout = {
        "true": LISTED_TRUE,
        "nulls": LISTED_NULLS,
        "alpha": str(alpha),
        "gamma": float(gamma),
    }
    return layout | {name: f"{rate:.3f}" for name, rate in rates.items()}


def outcomes() -> np.ndarray:
    """Twelve outcomes of the drawn layout, the most extreme first."""
    null = np.array(list(DRAWN)) == "N"
    rows = np.where(null & (np.random.default_rng(0).random((12, len(null))) < 0.5), -1, 1)
    walks = [walk(row, DRAWN_ALPHA) for row in rows]
    return rows[sorted(range(len(rows)), key=lambda i: (-walks[i][2], walks[i][0][walks[i][2]]))]


def drawn() -> dict:
    labels = outcomes()[OURS]
    D, _, K = walk(labels, DRAWN_ALPHA)
    return {
        "m": len(DRAWN),
        "alpha": float(DRAWN_ALPHA),
        "K": K,
        "D": int(D[K]),
        "v_bar": v_bar(labels, DRAWN_ALPHA, DRAWN_GAMMA),
        "quantile": int(nbinom.isf(DRAWN_GAMMA, D[K] + 1, 1 / 2)),
    }


def chart() -> alt.HConcatChart:
    """The outcomes against TDC's boundary, and p(v) for the observed one."""
    rows, kinds = outcomes(), ["observed", "at least as extreme", "less extreme"]
    ours, d, cut = walk(rows[OURS], DRAWN_ALPHA)
    k, frames = np.arange(len(d)), []
    for i, row in reversed(list(enumerate(rows))):
        D, _, K = walk(row, DRAWN_ALPHA)
        kind = kinds[0 if i == OURS else 1 if (K, -D[K]) >= (cut, -ours[cut]) else 2]
        nudged = D + 0.04 * (OURS - i)  # so that paths which coincide can be told apart
        frames.append(pd.DataFrame({"i": i, "k": k, "D": nudged, "kind": kind, "stop": k == K}))
    frame = pd.concat(frames)
    x = alt.X("k:Q", title="Cut k", scale=alt.Scale(domain=[0, k[-1]], nice=False))
    y = alt.Y("D:Q", title="Decoy wins", scale=alt.Scale(domain=[0, 22], nice=False))
    palette = alt.Scale(domain=kinds, range=["black", COLORS["decoy"], "#BBBBBB"])
    top = alt.Legend(title=None, orient="top", symbolType="stroke", symbolStrokeWidth=2)
    paths = alt.Chart(frame).encode(
        x, y, alt.Color("kind:N", scale=palette, legend=top), detail="i:N"
    )
    passing = alt.Chart(pd.DataFrame({"k": k, "D": d - 0.7})).encode(x, y)
    left = alt.layer(
        passing.mark_area(interpolate="step", color=COLORS["target"], opacity=0.25, clip=True),
        paths.mark_line(strokeWidth=1, clip=True),
        paths.transform_filter(alt.datum.i == OURS).mark_line(strokeWidth=2, clip=True),
        paths.transform_filter("datum.stop").mark_circle(
            size=45, opacity=1, stroke="black", strokeWidth=0.5
        ),
    )
    vs = np.arange(ours[cut], ours[cut] + 21)
    curves = {"p(v)": [p(v, rows[OURS], DRAWN_ALPHA) for v in vs]}
    curves["first hurdle alone"] = nbinom.sf(vs - 1, ours[cut] + 1, 1 / 2)
    frame = pd.DataFrame(curves).assign(v=vs).melt("v").assign(gamma=DRAWN_GAMMA)
    palette = alt.Scale(domain=list(curves), range=[COLORS["stagewise"], "#999999"])
    base = alt.Chart(frame)
    right = base.mark_line(point=True).encode(
        alt.X("v:Q", title="Supposed false discoveries v", scale=alt.Scale(zero=False, nice=False)),
        alt.Y("value:Q", title="Probability"),
        alt.Color("variable:N", scale=palette, legend=alt.Legend(title=None, orient="top")),
    ) + base.mark_rule(strokeDash=[4, 3], color="#666666").encode(y="min(gamma):Q")
    sides = left.properties(width=330, height=190), right.properties(width=210, height=190)
    return alt.hconcat(*sides).resolve_scale(color="independent")
