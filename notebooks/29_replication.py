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
# Here is each quantitative claim of [Ebadi et al. (2023)](https://arxiv.org/abs/2302.11837), in our
# words, beside what the last nine chapters found. The verdicts are computed from the stored
# results. A published median agrees if ours is within `tolerance` of it. Where the paper says
# "generally" or "typically" we ask for three settings in four, and where it says that a difference
# is very small we use its own measure, 0.01.

# %% tags=["parameters"]
tolerance = 0.002

# %%
import pandas as pd
from IPython.display import Markdown
from support import record, setup
from support.checks import check
from support.experiments import catalogue, claims, findings

setup()
table = claims.table(tolerance)
Markdown(claims.as_markdown(table))

# %% [markdown]
# ## The disagreements
#
# **108 points.** The grid has 108 cells in all, so each $\gamma$ has 54. It is a slip of the pen:
# the medians over those 54 are the published ones.
#
# **SB against UB in FDP control.** The two are close in most settings, but in too few to pass our
# rule. Where $\alpha$ barely allows a list, the first few values of a band decide whether there is
# one at all, and SB starts lower. Where lists are long, UB is ahead by a percent or so. The
# extremes of SB's power less UB's:

# %%
lead = findings.sb_power_over_ub(catalogue.stored("mixture_control")).to_series().sort_values()
lead.iloc[[0, 1, 2, -3, -2, -1]].round(3).to_frame("SB − UB")

# %% [markdown]
# **The mirror method's power.** We asked for the median to rise at both steps. It always does from
# one decoy to three, but the step to seven is so small that the medians often tie. The direction
# that the paper reports is right, as the means show. In how many of the 70 settings each step is a
# rise:

# %%
decoys = catalogue.stored("mixture_decoys")
rises = {stat: findings.mirror_steps(decoys, stat) > 0 for stat in ("median", "mean")}
pd.DataFrame(
    {stat: rise.sum(["cell", "alpha", "gamma"]).to_series() for stat, rise in rises.items()}
)

# %%
medians = table[table["paper"].str.contains("median of medians")]
check("29.1 The six published medians are reproduced", medians["agrees"].sum() == 6)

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
attributes = [catalogue.stored(name).attrs for name in catalogue.EXPERIMENTS]
pd.DataFrame(attributes).set_index("experiment")[["scale", "repeats", "unit"]]

# %% [markdown]
# [Our paper](../paper/fdpbands.pdf) sums up these results, and lists the slips that we found in the
# text.

# %%
record(ours=table["ours"].tolist(), agrees=table["agrees"].tolist())
