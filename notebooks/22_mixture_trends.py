# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 22. What moves the bounds
#
# We stay with the calibrated mixture of [chapter 21](21_mixture_bounds.ipynb), and change one thing
# at a time from $m = 2000$, $\pi_0 = 0.5$ and $\rho = 3$ (the middle value of each list below).
# Before you look: more hypotheses give more discoveries, and a steadier FDP. Should every bound
# then fall?

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of data sets a cell
seed = 0
m = [500, 2000, 10000]
pi0 = [0.2, 0.5, 0.8]
rho = [2.5, 3, 3.5]
alphas = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]  # for the interpolation
alpha = 0.05  # for the trends
gamma = 0.05

# %%
import numpy as np
import pandas as pd
from IPython.display import display
from support import setup
from support.experiments import catalogue, figures, mixture
from support.experiments.mixture import middle

import fdpbands as fb

setup()

# %% [markdown]
# ## One data set of each size
#
# [Interpolation](07_envelope.ipynb) carries forward the true discoveries that an earlier cut
# already guarantees. We draw one data set for each $m$, and bound its FDP by each band with and
# without that step.

# %%
rng = np.random.default_rng(seed)
one = {}
for size in m:
    target, decoy = mixture.scores(mixture.Cell(size, middle(pi0), middle(rho)), 1, rng)
    competition = fb.Competition.from_scores(target, decoy)
    for interpolate in (False, True):
        one[size, interpolate] = {
            band: fb.tdc(competition, alpha, gamma, band=band, interpolate=interpolate).fdp_bound
            for band in ("kr", "sb", "ub", "front")
        }
pd.DataFrame(one).T.rename_axis(["m", "interpolated"]).round(3)

# %% [markdown]
# Interpolation does far more for KR than for the rest. And KR, alone, does not seem to
# gain from more data. The full experiment shows whether both are the rule.
#
# ## The gain from interpolation (Figures 3 and 9)
#
# The chart shows the median amount by which interpolation lowers the bound on TDC's list. Each row
# varies one parameter, so the middle column is one cell three times. The stagewise bound is absent,
# as it has no form without interpolation.

# %%
design = {"m": m, "pi0": pi0, "rho": rho}
gains = catalogue.results(
    "mixture_interpolation", scale, seed, alphas=alphas, gamma=gamma, **design
)
figures.medians_by_alpha(gains, "gain", "Median gain")

# %% [markdown]
# KR gains much, and more at larger $\alpha$: it charges over four false discoveries for each decoy
# win, so it is cheaper to stop early and count every later target win as false. The calibrated
# bands gain little. These are the largest median gains over $\alpha$:

# %%
largest_gain = gains.gain.sel(stat="median").max(["alpha", "gamma"])
largest_gain.to_pandas().round(4)

# %% [markdown]
# ## More hypotheses (Figures 10 to 12)
#
# From here on every bound is interpolated. A box shows the middle half of the data sets and their
# median, its whiskers cover 95% of them, and the dashed line is $\alpha$.

# %%
bounds = catalogue.results("mixture_bounds", scale, seed, alphas=[alpha], gammas=[gamma], **design)
for share in pi0:
    cells = [mixture.Cell(size, share, middle(rho)) for size in m]
    display(figures.trend(bounds, cells, "m", alpha, gamma).properties(title=f"π0 = {share}"))

# %% [markdown]
# The FDP settles a little under $\alpha$, and four of the bounds close in on it. KR moves the other
# way. A long list has many decoy wins, so KR's steep slope matters more and its low start less.
#
# ## Fewer nulls, or stronger signals (Figures 13 and 14)

# %%
rows = mixture.one_at_a_time(m, pi0, rho)
figures.trend(bounds, rows["pi0"][::-1], "pi0", alpha, gamma)

# %%
figures.trend(bounds, rows["rho"], "rho", alpha, gamma)

# %% [markdown]
# Both changes also lengthen the list, yet now KR falls with the rest. Here the list gains a longer
# clean stretch at the top, and that is what interpolation feeds on.
#
# ## What to remember
#
# - With more data, the calibrated bands and the stagewise bound close in on $\alpha$. KR does not.
# - Interpolation never hurts. It helps most where a band is steep and the top of the list is clean.
