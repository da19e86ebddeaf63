# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 23. The power of FDP control
#
# Suppose that the FDP itself must stay under $\alpha$. A band can choose such a list: go down to
# the last cut where its bound is at most $\alpha$. FDP-SD makes the same promise by another route
# ([chapter 9](09_fdp_control.ipynb)). Which finds more? Power is the share of the false nulls that
# are discovered, in the calibrated mixture of [chapter 21](21_mixture_bounds.ipynb).
#
# The stagewise bound takes no part. It speaks of TDC's list at one $\alpha$, and trying levels
# until it says what we want would void it.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of data sets a cell
seed = 0
m = [500, 2000, 10000]
pi0 = [0.2, 0.5, 0.8]
rho = [2.5, 3, 3.5]
alphas = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]
gamma = 0.05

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
# We take the middle value of each list, and draw each band's envelope. Its list ends where its
# curve is last at or under the dashed line, which is $\alpha$.

# %%
cell, alpha = mixture.Cell(middle(m), middle(pi0), middle(rho)), middle(alphas)
competition = fb.Competition.from_scores(*mixture.scores(cell, 1, np.random.default_rng(seed)))

bands = ["kr", "sb", "ub", "front"]
envelopes = {band: fb.envelope(competition, gamma, band=band, max_fdp=alpha) for band in bands}
figures.envelopes(envelopes, alpha)

# %% [markdown]
# Every curve falls while the target wins pile up, and turns when the decoy wins begin. KR turns
# most sharply. `control_fdp` finds those last cuts, and we count how many real signals each list
# holds. They are the first `cell.signals` hypotheses.

# %%
one = {}
for method in [*bands, "stepdown"]:
    found = fb.control_fdp(competition, alpha, gamma, method=method)
    true = np.count_nonzero(found.indices < cell.signals)
    one[method] = found.n_discoveries, found.n_discoveries - true, true / max(cell.signals, 1)
pd.DataFrame.from_dict(one, "index", columns=["discoveries", "false", "power"]).round(3)

# %% [markdown]
# ## Median power (Figures 6 and 15)
#
# Now the same for many data sets and every $\alpha$. Each row varies one parameter from the middle
# cell, $m = 2000$, $\pi_0 = 0.5$, $\rho = 3$.

# %%
results = catalogue.results(
    "mixture_control", scale, seed, m=m, pi0=pi0, rho=rho, alphas=alphas, gamma=gamma
)
figures.medians_by_alpha(results, "power", "Median power")

# %% [markdown]
# FDP-SD is on top, except where $\alpha$ barely allows a list. There the first few values of a band
# decide whether there is a list at all, and the low start of SB or the front band can win.
# Elsewhere the bands pay for a bound at every cut, which is more than control at one $\alpha$
# needs. The middle cell in numbers:

# %%
power = results.power.sel(stat="median").squeeze("gamma")
middle_cell = power.sel(cell=str(cell))
middle_cell.to_pandas().round(3)

# %% [markdown]
# ## What to remember
#
# - When the FDP must stay under $\alpha$, use `control_fdp` with its default, FDP-SD.
# - Among the bands, UB finds most when the list is long. When a list is barely possible, UB may
#   find none where the front band does.
# - The bands are mainly for saying how bad a list chosen in another way may be.
