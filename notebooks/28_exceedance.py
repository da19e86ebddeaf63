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
#
# The counts come from the runs of chapters 21 to 25. In each chart a point is one setting, with an
# exact (Clopper–Pearson) interval, and the dashed line is $\gamma$.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of repeats
seed = 0
confidence = 0.95  # of the error bars

# %%
import pandas as pd
from support import record, setup
from support.checks import check
from support.experiments import catalogue, figures, findings

setup()
names = ("mixture_bounds", "mixture_decoys", "regression", "mixture_control")
runs = {name: catalogue.results(name, scale, seed) for name in names}
rates = {name: findings.exceedance_rates(results, confidence) for name, results in runs.items()}

# %% [markdown]
# ## Bounds on TDC's list in the mixture

# %%
figures.exceedance(rates["mixture_bounds"])

# %% [markdown]
# Every rate is far below $\gamma$, and in many settings the bound never failed at all. A band
# guards every cut while TDC uses one, and false nulls that lose to their decoys make the list look
# worse than it is. The local bound spends more of its allowance than UB does, and still well under
# half.
#
# ## Several decoys
#
# UB again, with one, three and seven decoys.

# %%
frame = rates["mixture_decoys"]
figures.exceedance(frame.assign(panel=frame["scheme"]), width=170, height=120)

# %% [markdown]
# The mirror method with several decoys comes closest to $\gamma$. There a false null seldom loses,
# so the decoy wins overstate the false discoveries less.
#
# ## Knockoff regression

# %%
figures.exceedance(rates["regression"], height=150)

# %% [markdown]
# There are fewer repeats here, so the intervals are wider. All lie below $\gamma$.
#
# ## FDP control
#
# Here a failure is a list whose FDP is above $\alpha$.

# %%
figures.exceedance(rates["mixture_control"], width=560)

# %% [markdown]
# All four are safe. FDP-SD, the most powerful, uses the most of $\gamma$.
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

# %%
record(highest=highest.to_numpy(), upper_limit=rates["mixture_bounds"]["highest"].max())
