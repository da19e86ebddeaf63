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
# A band can also choose the list: go down to the last cut where its bound is at most $\alpha$.
# FDP-SD makes the same promise by another route ([chapter 9](09_fdp_control.ipynb)). Which finds
# more? Power is the share of the false nulls that are discovered, in the calibrated mixture of
# [chapter 21](21_mixture_bounds.ipynb).

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of data sets a cell
seed = 0
m = [500, 2000, 10000]
pi0 = [0.2, 0.5, 0.8]
rho = [2.5, 3, 3.5]
alphas = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]
gamma = 0.05

# %%
from support import record, setup
from support.experiments import catalogue, figures

setup()
results = catalogue.results(
    "mixture_control", scale, seed, m=m, pi0=pi0, rho=rho, alphas=alphas, gamma=gamma
)

# %% [markdown]
# ## Median power (Figures 6 and 15)
#
# Each row varies one parameter from the middle cell, $m = 2000$, $\pi_0 = 0.5$, $\rho = 3$.

# %%
figures.medians_by_alpha(results, "power", "Median power")

# %% [markdown]
# FDP-SD is on top, except where $\alpha$ barely allows a list; there SB's lower start can win.
# Elsewhere the bands pay for a bound at every cut, which is more than control at one $\alpha$
# needs. SB and UB are then close, and KR is last. The middle cell in numbers:

# %%
power = results.power.sel(stat="median").squeeze("gamma")
middle_cell = power.isel(cell=len(m) // 2)
middle_cell.to_pandas().round(3)

# %% [markdown]
# So use `control_fdp` with its default, FDP-SD, when the FDP must stay under $\alpha$. The bands
# are for saying how bad a list chosen in another way may be.

# %%
record(middle_cell=middle_cell, mean_power=power.mean(["cell", "alpha"]))
