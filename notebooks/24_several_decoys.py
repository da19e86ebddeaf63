# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 24. One, three or seven decoys
#
# Another decoy database costs only computer time. What does it buy? Extra decoys can be spent in
# two ways ([chapter 10](10_several_decoys.ipynb)). The **mirror** method calls the target a winner
# if it ranks in the better half, so $B = 1$ as before. The **max** method asks it to beat all $d$
# decoys, so $B = 1/d$ and each decoy win counts for less. We try both on the calibrated mixture of
# [chapter 21](21_mixture_bounds.ipynb), with the same target scores throughout.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of data sets a cell
seed = 0
m = [500, 2000, 10000]
pi0 = [0.2, 0.5, 0.8]
rho = [2.5, 3, 3.5]
alphas = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]
gamma = 0.05
decoys = [1, 3, 7]

# %%
import numpy as np
import pandas as pd
from support import setup
from support.experiments import catalogue, figures, mixture
from support.experiments.mixture import middle

import fdpbands as fb

setup()

# %% [markdown]
# ## One data set
#
# We take the middle value of each list, and draw all the decoys once. A scheme uses the first $d$
# of them, with $c = 1/2$ for the mirror method and $c = 1/(d + 1)$ for the max method.

# %%
cell, alpha = mixture.Cell(middle(m), middle(pi0), middle(rho)), middle(alphas)
schemes = mixture.decoy_schemes(np.ravel(decoys).tolist())
target, decoy = mixture.scores(cell, int(np.max(decoys)), np.random.default_rng(seed))

one = {}
for scheme, (d, c) in schemes.items():
    competition = fb.Competition.from_scores(target, decoy[:, :d], c=c, seed=seed)
    found = fb.tdc(competition, alpha, gamma)
    one[scheme] = {
        "B": competition.B,
        "discoveries": found.n_discoveries,
        "decoy wins": found.n_decoys,
        "false": np.count_nonzero(found.indices >= cell.signals),
        "UB": found.max_false,
        "stagewise": fb.tdc(competition, alpha, gamma, band="stagewise").max_false,
    }
pd.DataFrame(one).T.rename_axis(columns=f"α = {alpha}")

# %% [markdown]
# Look at the decoy wins. The max method sees about $d$ of them for each false discovery, so it
# should count the false ones more precisely. The full experiment repeats this for every $\alpha$.

# %%
levels = {"alphas": alphas, "gamma": gamma, "decoys": decoys}
results = catalogue.results("mixture_decoys", scale, seed, m=m, pi0=pi0, rho=rho, **levels)

# %% [markdown]
# ## The bound (Figure 17)
#
# Each row varies one parameter from the middle cell. The pale line is $\alpha$ itself.

# %%
figures.decoy_schemes(results, "bound", "Median UB bound")

# %% [markdown]
# The solid lines nearly coincide: with the mirror method the coin is the same fair coin, however
# many decoys there are. The max method does give a tighter bound. Where its line goes flat, TDC has
# already taken every target win.
#
# The stagewise bound gains on UB under every scheme. We ran it in the middle cell only. Here are the
# medians of both, at the $\alpha$ of our one data set:

# %%
both = catalogue.results("stagewise_decoys", scale, seed, **vars(cell), **levels)
middle_cell = both.sel(stat="median").squeeze(["cell", "gamma"])
middle_cell.bound.sel(alpha=alpha).to_pandas().round(4)

# %% [markdown]
# ## The power (Figure 18)

# %%
figures.decoy_schemes(results, "power", "Median power")

# %% [markdown]
# With the mirror method, more decoys give more power. Nearly all of the gain comes with the first
# three. The max method has a little more power than one decoy at small $\alpha$, and less at large
# $\alpha$: a false null that loses to even one of seven decoys can never be discovered. The middle
# cell in numbers:

# %%
middle_cell.power.to_pandas().round(3)

# %% [markdown]
# ## What to remember
#
# - The mirror method spends extra decoys on power, and three get nearly all of it.
# - The max method spends them on a tighter bound, and may lose power.
