# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 28. How often the bounds fail
#
# The paper compares the bounds by their size. A bound of zero would win that contest, so we should
# also ask how often each was wrong. In a simulation we know which discoveries are false, and can
# count the data sets in which there were more than `max_false`. The promise is that this happens
# with probability at most $\gamma$.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of repeats
seed = 0
confidence = 0.95  # of the error bars

# %%
import numpy as np
import pandas as pd
from support import setup
from support.checks import check
from support.experiments import catalogue, figures, findings, mixture

import fdpbands as fb

setup()

# %% [markdown]
# ## One repeat, and then a thousand
#
# One repeat draws a data set from the mixture of [chapter 21](21_mixture_bounds.ipynb), and asks
# how far each bound lies above the true count. A margin below zero is a failure.

# %%
cell, rng = mixture.Cell(m=2000, pi0=0.5, rho=3), np.random.default_rng(seed)


def margins():
    competition = fb.Competition.from_scores(*mixture.scores(cell, 1, rng))
    found = {band: fb.tdc(competition, 0.1, gamma=0.05, band=band) for band in ("ub", "stagewise")}
    false = np.count_nonzero(found["ub"].indices >= cell.signals)
    return {band: int(result.max_false - false) for band, result in found.items()}


margins()

# %% [markdown]
# Both held, but one repeat says little about a rare event. With $\gamma = 0.05$, how many failures
# do you expect in a thousand?

# %%
(pd.DataFrame(margins() for _ in range(1000)) < 0).sum().to_frame("failures")

# %% [markdown]
# Fewer than the 50 that are allowed, and for UB far fewer. The runs of chapters 21 to 25 kept this
# count for every setting. In each chart below a point is one setting, with an exact
# (Clopper–Pearson) interval, and the dashed line is $\gamma$.

# %%
names = ("mixture_bounds", "mixture_decoys", "stagewise_decoys", "regression", "mixture_control")
runs = {name: catalogue.results(name, scale, seed) for name in names}
rates = {name: findings.exceedance_rates(results, confidence) for name, results in runs.items()}

# %% [markdown]
# ## Bounds on TDC's list in the mixture

# %%
figures.exceedance(rates["mixture_bounds"])

# %% [markdown]
# The bands stay far below $\gamma$, and in many settings never failed at all: a band guards every
# cut, while TDC uses one. The stagewise bound guards only that one, and spends much more of its
# allowance. That is why it is tighter. It still falls short of $\gamma$, since false nulls that lose
# to their decoys make the list look worse than it is.
#
# ## Several decoys
#
# Here is UB in every cell, and the stagewise bound in the middle one.

# %%
frame = pd.concat([rates["mixture_decoys"], rates["stagewise_decoys"].query("band != 'ub'")])
figures.exceedance(frame.assign(panel=frame["scheme"]), width=160, height=120)

# %% [markdown]
# The mirror method with several decoys comes closest to $\gamma$. There a false null seldom loses,
# so the decoy wins overstate the false discoveries less.
#
# ## Knockoff regression

# %%
figures.exceedance(rates["regression"], width=250, height=150)

# %% [markdown]
# There are fewer repeats here, so the intervals are wider. Every rate is below $\gamma$.
#
# ## FDP control
#
# Here a failure is a list whose FDP is above $\alpha$.

# %%
figures.exceedance(rates["mixture_control"], width=560)

# %% [markdown]
# All five are safe. FDP-SD, the most powerful, uses the most of $\gamma$.
#
# ## All together
#
# A valid procedure whose true rate is close to $\gamma$ will sometimes show a rate above it. The
# check below allows for that: it fails if any count is too high to be chance, at 4.5 standard
# errors.

# %%
highest = pd.concat(
    {name: findings.highest_rates(results, confidence) for name, results in runs.items()},
    names=["experiment"],
)
highest.round(4)

# %%
too_high = [name for name, results in runs.items() if findings.exceeds_gamma(results)]
check("28.1 No rate is above γ beyond sampling error", not too_high)

# %% [markdown]
# These data are friendly, and an invalid bound might pass too. [Chapter 13](13_stagewise_bound.ipynb)
# tries lists that are built to break one.
#
# ## What to remember
#
# - Judge a bound by its size and by its failures together.
# - A rate far below $\gamma$ is no virtue. It is tightness left unused.
# - A simulation can expose a wrong bound. Only a proof covers every list.
