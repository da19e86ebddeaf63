# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 29. The paper's claims, checked
#
# Here is each quantitative claim of [Ebadi et al. (2023)](bibliography.md), in our words, beside
# what the last nine chapters found. Each claim is turned into a condition on the stored results, so
# the verdicts are computed, and you can read the rule behind every one.
#
# A published median agrees if ours is within `tolerance` of it. Where the paper says "generally" or
# "typically" we ask for three settings in four, and where it says that a difference is very small
# we use its own measure, 0.01.

# %% tags=["parameters"]
tolerance = 0.002

# %%
import numpy as np
import pandas as pd
import xarray as xr
from IPython.display import Markdown
from support import setup
from support.checks import check
from support.experiments import catalogue, findings, mixture
from support.experiments.catalogue import stored

setup()
GENERALLY, SMALL = 3 / 4, 0.01
claims = []


def claim(figure, paper, ours, agrees):
    claims.append({"figure": figure, "paper": paper, "ours": ours, "agrees": bool(agrees)})


def counted(figure, paper, holds, what="settings", share=1):
    """A claim that a condition holds everywhere, or in at least this share of the settings."""
    claim(figure, paper, f"In {int(holds.sum())} of {holds.size} {what}", holds.mean() >= share)


def medians(name, variable):
    return stored(name)[variable].sel(stat="median", drop=True)


# %% [markdown]
# ## The bands, and interpolation

# %%
rise = stored("bands").xi_by_d_max.sel(band=["sb", "ub"]).diff("d_max").to_series().dropna()
counted("1", "SB and UB never fall as d_max grows", rise >= 0, "steps")

xi = stored("bands").xi.to_dataset("band")
decoys, kr_is_worst = xi.d - 1, (xi.sb < xi.kr) & (xi.ub < xi.kr)
others = decoys[~kr_is_worst.sel(B="1")].values.tolist()
ours = f"Except at d = {', '.join(map(str, others))}"
claim("2", "With B = 1 both are below KR, except at d = 0 and 1", ours, others == [0, 1])
counted("2, 8", "UB is at or below SB for most d", xi.ub <= xi.sb, "values", GENERALLY)
counted("2, 8", "SB is below UB at the start", (xi.sb < xi.ub).isel(d=0), "values of B")
for B in ("1/3", "1/7"):
    lower, worst = decoys[(xi.kr < np.maximum(xi.sb, xi.ub)).sel(B=B)], kr_is_worst.sel(B=B)
    ours = f"Below SB or UB up to d = {int(lower.max())}; "
    ours += f"above both from d = {int(decoys[~worst].max()) + 1}"
    paper = f"With B = {B}, KR is better for very small d, and then worse"
    claim("8", paper, ours, lower.size > 0 and worst.mean() >= GENERALLY)

gain = medians("mixture_interpolation", "gain").to_dataset("band")
for band in ("sb", "ub"):
    counted("3, 9", f"Interpolation lowers {band.upper()} by under {SMALL}", gain[band] < SMALL)
first, last = gain.kr.isel(alpha=0), gain.kr.isel(alpha=-1)
ours = f"By {float(last.min()):.2f} to {float(last.max()):.2f} at α = {float(last.alpha)}"
claim("3, 9", "It lowers KR much, most at large α", ours, (last > first.clip(min=SMALL)).all())

# %% [markdown]
# ## The mixture

# %%
grid = stored("mixture_bounds").sel(band=["kr", "sb", "ub"])
for gamma, row in findings.PUBLISHED_MEDIANS.items():
    for band, published in row.items():
        value = float(findings.median_of_medians(grid).sel(gamma=gamma, band=band))
        paper = f"{band.upper()}'s median of medians at γ = {gamma} is {published}"
        claim("4", paper, f"{value:.4f}", abs(value - published) <= tolerance)
check("29.1 The six published medians are reproduced", all(c["agrees"] for c in claims[-6:]))

wins = findings.kr_tightest(grid)
ours = f"In {int(wins.sum())} of {wins.size} cells"
claim("4", "KR is tightest in 8 of 108 cells", ours, wins.sum() == 8)
points = wins.isel(gamma=0).size
claim("4", "Each of those medians is over 108 points", f"{points} for each γ", points == 108)
sb_minus_ub = findings.grid_medians(grid, "sb_minus_ub")
counted("4", "UB is generally at or below SB", sb_minus_ub >= 0, "cells", GENERALLY)


# %%
def steps(*rows):
    """How each statistic of the bounds changes along these rows of cells, at α = γ = 0.05."""
    bound = grid.bound.sel(alpha=0.05, gamma=0.05).reset_coords(drop=True)
    changes = [bound.sel(cell=[str(cell) for cell in row]).diff("cell") for row in rows]
    return xr.concat(changes, "cell").to_dataset("stat")


by_m = steps(*([mixture.Cell(m, pi0, 3) for m in mixture.M] for pi0 in mixture.PI0))
counted("10–12", "As m grows, SB and UB fall", by_m["median"].sel(band=["sb", "ub"]) < 0, "steps")
counted("10–12", "As m grows, KR rises", by_m["median"].sel(band="kr") > 0, "steps")
counted("10–12", "As m grows, all three vary less", by_m.q75 - by_m.q25 < 0, "steps")
rows = mixture.one_at_a_time(mixture.M, mixture.PI0[::-1], mixture.RHO)
counted("13", "As π₀ falls, all three fall", steps(rows["pi0"])["median"] < 0, "steps")
counted("14", "As ρ grows, all three fall", steps(rows["rho"])["median"] < 0, "steps")

# %% [markdown]
# ## Regression, genetics and peptides
#
# Empty lists are left out.

# %%
for figure, name, what, bounds in [
    ("5", "Regression", "settings", medians("regression", "bound")),
    ("5", "UK Biobank", "traits", findings.proportions(stored("biobank"))),
    ("7", "Peptides (other data)", "lists", findings.proportions(stored("peptides")).mean("seed")),
]:
    b = bounds.to_dataset("band").to_dataframe().query("ub > 0")
    well_below = np.maximum(b.sb, b.ub) < b.kr - SMALL
    counted(figure, f"{name}: SB and UB are well below KR", well_below, what, GENERALLY)
    gap = abs(b.sb - b.ub).median()
    claim(figure, f"{name}: little separates them", f"The median gap is {gap:.3f}", gap < SMALL)

# %% [markdown]
# ## FDP control, and several decoys

# %%
power = medians("mixture_control", "power").to_dataset("procedure")
for paper, holds in {
    "FDP-SD generally has the most power": power.stepdown
    >= power[["kr", "sb", "ub"]].to_array().max("variable"),
    "KR typically has the least": power.kr <= np.minimum(power.sb, power.ub),
    "In power, SB and UB differ very little": abs(power.sb - power.ub) < SMALL,
}.items():
    counted("6, 15", paper, holds, share=GENERALLY)

several = stored("mixture_decoys").sel(band="ub")
by_mirror = several.sel(scheme=["1 decoy", "3 decoys, mirror", "7 decoys, mirror"])
mirror = by_mirror.sel(stat="median")
by_max = several.sel(scheme=["1 decoy", "3 decoys, max", "7 decoys, max"], stat="median")
same = mirror.bound.max("scheme") - mirror.bound.min("scheme") < SMALL
counted("17", "Mirror: UB is almost the same for 1, 3 and 7 decoys", same, share=GENERALLY)
falls = (by_max.bound.diff("scheme") < 0).all("scheme")
counted("17", "Max: UB falls with more decoys", falls, share=GENERALLY)
rises = (mirror.power.diff("scheme") > 0).all("scheme")
counted("18", "Mirror: power rises from 1 to 3 to 7 decoys", rises, share=GENERALLY)
dips = (by_max.power.diff("scheme") < 0).any("scheme")
ours = f"It fails to in {int(dips.sum())} of {dips.size} settings"
claim("18", "Max: power need not rise with more decoys", ours, dips.any())
least = by_max.power.isel(scheme=[1, 2]).min("scheme") <= mirror.power.min("scheme")
counted("18", "Max generally has the least power of all", least, share=GENERALLY)

# %% [markdown]
# ## The verdicts

# %%
table = pd.DataFrame(claims)
lines = ["| Figure | The paper says | We find | Verdict |", "|---|---|---|---|"]
for figure, paper, ours, agrees in table.itertuples(index=False):
    lines.append(f"| {figure} | {paper} | {ours} | {'agrees' if agrees else '**differs**'} |")
Markdown("\n".join(lines))

# %% [markdown]
# ## The disagreements
#
# **108 points.** The grid has 108 cells in all, so each $\gamma$ has 54. It is a slip of the pen:
# the medians over those 54 are the published ones. The [preface](00_preface.ipynb) lists the other
# slips that we found in the text.
#
# **SB against UB in FDP control.** The two are close in most settings, but in too few to pass our
# rule. Where $\alpha$ barely allows a list, the first few values of a band decide whether there is
# one at all, and SB starts lower. Where lists are long, UB is ahead by a percent or so. The
# extremes of SB's power less UB's:

# %%
lead = (power.sb - power.ub).to_series().sort_values()
lead.iloc[[0, 1, 2, -3, -2, -1]].round(3).to_frame("SB − UB")

# %% [markdown]
# **The mirror method's power.** We asked for the median to rise at both steps. It always does from
# one decoy to three, but the step to seven is so small that the medians often tie. The direction
# that the paper reports is right, as the means show. In how many of the 70 settings each step is a
# rise:

# %%
is_a_rise = by_mirror.power.sel(stat=["median", "mean"]).diff("scheme") > 0
is_a_rise.sum(["cell", "alpha", "gamma"]).to_pandas()

# %% [markdown]
# ## How our runs differ from the paper's
#
# - We calibrate SB and UB exactly and use the fixed band. The paper calibrates by simulation, and
#   randomizes between two neighbouring bands.
# - Our knockoffs use the true covariance and scikit-learn's lasso
#   ([chapter 25](25_knockoff_regression.ipynb)).
# - The paper's peptide searches are not available to us, so those claims are checked on other data
#   ([chapter 27](27_peptides.ipynb)). What it says of several decoys on real data is not checked at
#   all: our one such search is too small.
# - We worked from the paper's text, and did not compare its figures with ours point by point.
#
# Each stored result records the scale at which it was made:

# %%
attributes = [stored(name).attrs for name in catalogue.EXPERIMENTS]
pd.DataFrame(attributes).set_index("experiment")[["scale", "repeats", "unit"]]

# %% [markdown]
# ## What to remember
#
# - A second implementation reproduces the paper's published medians, and nearly all its finer
#   claims. The three exceptions are a miscount and two matters of degree.
# - [Our paper](../paper/fdpbands.pdf) goes on from there, to the stagewise bound and the front band.
