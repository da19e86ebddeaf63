# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 21. The bounds in a normal mixture
#
# To compare bounds we need data whose truth we know. The paper's model has $m$ hypotheses, of which
# a share $\pi_0$ are null. Hypothesis $i$ has a decoy score from $N(\mu_i, \sigma_i^2)$. Its target
# score has the same law if it is null, and is shifted up by $\rho_i$ if not.
#
# - **Calibrated** scores have $\mu_i = 0$, $\sigma_i = 1$ and one shift $\rho$, here 3.
# - **Uncalibrated** scores have $\mu_i \sim N(0, 1)$, $\sigma_i = 1 + \mathrm{Exp}(1)$ and
#   $\rho_i = 1 + \mathrm{Exp}(0.075)$. The argument of $\mathrm{Exp}$ is a rate, so the mean shift
#   is about 14.
#
# Two kinds of score, three $m$, three $\pi_0$, three $\alpha$ and two $\gamma$ make 108 cells.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of data sets a cell
seed = 0
m = [500, 2000, 10000]
pi0 = [0.2, 0.5, 0.8]
rho = [2.5, 3, 3.5]
alphas = [0.01, 0.05, 0.1]
gammas = [0.01, 0.05]

# %%
import numpy as np
import pandas as pd
from support import setup
from support.checks import check
from support.experiments import catalogue, figures, findings, mixture
from support.experiments.mixture import middle

import fdpbands as fb

setup()

# %% [markdown]
# ## One data set
#
# Take the middle value of each list. We draw calibrated scores, with the false nulls first. The
# full experiment draws its scores with `mixture.scores`, and the check confirms that it does just
# the same.

# %%
cell = mixture.Cell(middle(m), middle(pi0), middle(rho))
null = np.arange(cell.m) >= cell.signals

rng = np.random.default_rng(seed)
target = rng.standard_normal(cell.m) + np.where(null, 0, cell.rho)
decoy = rng.standard_normal(cell.m)

same = np.column_stack(mixture.scores(cell, 1, np.random.default_rng(seed)))
check("21.1 The full experiment draws this way", (same == np.c_[target, decoy]).all())

# %% [markdown]
# Now hold the competition, and ask for each bound on TDC's list. Since we made the data, we can
# also count the discoveries that really are false.

# %%
competition = fb.Competition.from_scores(target, decoy)
alpha, gamma = middle(alphas), middle(gammas)
bands = ["kr", "sb", "ub", "front", "stagewise"]
found = {band: fb.tdc(competition, alpha, gamma, band=band) for band in bands}

the_list = found["ub"].indices
print(
    f"{cell}, α = {alpha}: {len(the_list)} discoveries, of which {null[the_list].sum()} are false"
)
pd.DataFrame({band: found[band].to_dict() for band in bands}).T[["max_false", "fdp_bound"]]

# %% [markdown]
# The list is the same every time; only the claim about it differs. But one data set may flatter one
# bound. So in each cell we draw many, and keep the median of each bound.

# %%
results = catalogue.results(
    "mixture_bounds", scale, seed, m=m, pi0=pi0, rho=rho, alphas=alphas, gammas=gammas
)

# %% [markdown]
# ## The 108 cells (Figure 4)
#
# Each box holds the medians of the cells at one $\gamma$, and its whiskers reach the least and the
# most.

# %%
medians = findings.grid_medians(results)
figures.grid(medians, "Median bound on the FDP") | figures.grid(
    findings.grid_medians(results, "sb_minus_ub"), "Median of SB − UB", width=110
)

# %% [markdown]
# KR's bound is typically more than twice the others. SB and UB are close, with UB usually the lower
# (right), and the stagewise bound is the lowest. The paper sums up each box by its median.
#
# How much lower could a bound go? If the cut had been fixed in advance, we could use the pointwise
# quantile of the negative binomial at TDC's count of decoy wins. That is
# [not valid](13_stagewise_bound.ipynb), but it makes a good yardstick, so it has the last column.

# %%
median_of_medians = findings.median_of_medians(results).to_pandas()
median_of_medians["pointwise quantile"] = findings.median_of_medians(results, "floor").to_pandas()
median_of_medians.round(4)

# %% [markdown]
# The stagewise bound covers about nine tenths of the way from UB to the yardstick. On these data,
# little is left to gain.
#
# ## Cell by cell
#
# A median over cells can hide losses. Each point below is one cell, and points under the line are
# tighter than UB.

# %%
figures.against_ub(results)

# %% [markdown]
# The front band wins on the shortest lists and loses on most others, as its shape in
# [chapter 20](20_bands_side_by_side.ipynb) suggests. The stagewise bound is above the line in one
# cell, by about 1%. That loss is small but real. With $m = 500$, $\pi_0 = 0.2$ and $\alpha = 0.1$,
# TDC takes nearly every false null and runs on into the nulls, where UB gains from interpolation.
# The count of cells, with the empty lists among the equal ones:

# %%
contest = {band: findings.contest(findings.over_ub(results, band)) for band in bands[3:]}
pd.DataFrame(contest).T

# %% [markdown]
# That is a statement about medians. On a single data set UB can be the tighter in other cells too,
# and these are the ones where that is most common. It does not help to compute both: the band must
# be chosen before the data are seen, and the smaller of two bounds is no bound.

# %%
above_ub = results.above_ub.sel(band="stagewise") / results.attrs["repeats"]
above_ub.to_series().nlargest(5).round(3).to_frame("share of data sets")

# %% [markdown]
# ## Where KR wins
#
# KR starts lower than SB and UB, so it should beat them when TDC stops after very few decoy wins.
# These are the cells where it does. The front band was made for such lists. It ties with KR at
# $\gamma = 0.05$, but not at 0.01.

# %%
kr_wins = findings.kr_tightest(results)
table = medians.to_dataset("band").assign(discoveries=findings.grid_medians(results, "discoveries"))
table = table.to_dataframe(kr_wins.dims)[["discoveries", *bands]]
table[kr_wins.to_series()].round(4)

# %% [markdown]
# ## What to remember
#
# - On TDC's own list the usual order is stagewise, UB, SB, front, and far behind them KR.
# - The stagewise bound comes close to the pointwise quantile, and unlike it is valid.
# - On a list with very few decoy wins, only the start of a band matters.
