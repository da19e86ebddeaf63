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
# Two kinds of score, three $m$, three $\pi_0$, three $\alpha$ and two $\gamma$ make 108 cells. In
# each we draw many data sets, run `tdc` with each band, and keep the median bound.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of data sets a cell
seed = 0
m = [500, 2000, 10000]
pi0 = [0.2, 0.5, 0.8]
rho = [2.5, 3, 3.5]
alphas = [0.01, 0.05, 0.1]
gammas = [0.01, 0.05]

# %%
from support import record, setup
from support.experiments import catalogue, figures, findings

setup()
results = catalogue.results(
    "mixture_bounds", scale, seed, m=m, pi0=pi0, rho=rho, alphas=alphas, gammas=gammas
)

# %% [markdown]
# ## The 108 cells (Figure 4)
#
# Each box holds the medians of the cells at one $\gamma$, and its whiskers reach the least and the
# most. The fourth bound is our [local bound](12_local_bound.ipynb), which is new and not peer
# reviewed.

# %%
figures.grid(results, "bound", "Median bound on the FDP") | figures.grid(
    results, "sb_minus_ub", "Median of SB − UB", width=140
)

# %% [markdown]
# KR's bound is typically more than twice the others. SB and UB are close, with UB usually the lower
# (right). The paper sums up each box by its median:

# %%
medians = findings.grid_medians(results)
median_of_medians = findings.median_of_medians(results)
median_of_medians.to_pandas().round(4)

# %% [markdown]
# ## Where KR wins
#
# KR starts lower than the other bands, so it should win when TDC stops after very few decoy wins.
# These are the cells where it beats both.

# %%
kr_wins = findings.kr_tightest(results)
table = medians.to_dataset("band").assign(discoveries=findings.grid_medians(results, "discoveries"))
table = table.to_dataframe(kr_wins.dims)[["discoveries", "kr", "sb", "ub"]]
table[kr_wins.to_series()].round(4)

# %% [markdown]
# ## The local bound against UB
#
# The local bound pays only for the places where TDC could plausibly have stopped, and gives up a
# small part of $\gamma$ to find them. Each point below is a cell.

# %%
figures.local_against_ub(results)

# %% [markdown]
# Points under the line are cells where the local bound is tighter. That is nearly all of them, but
# it can be looser where UB gains much from interpolation, as in
# [chapter 25](25_knockoff_regression.ipynb). The band must be chosen before the data are seen: the
# smaller of the two is no bound.

# %%
contest = findings.local_contest(results)
contest.round(3)

# %%
record(medians=median_of_medians, kr_wins=kr_wins.sum(), local=contest.to_numpy())
