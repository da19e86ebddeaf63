# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 20. The bands side by side
#
# The proofs say that every band is safe. They do not say which to use. For that we need
# experiments. This chapter and the next eight repeat those of
# [Ebadi et al. (2023)](bibliography.md), and add our front band and our
# [stagewise bound](13_stagewise_bound.ipynb), which are new and not peer reviewed. Figure numbers
# are the paper's; those from 8 on are in its supplement.
#
# Each chapter first runs one repeat in plain view. It then loads the same experiment at full scale,
# or runs it anew, as the parameter `scale` says:
#
# | `scale` | What the notebook does |
# |---|---|
# | `"stored"` | Draws the results in `tables/`, which were made at the paper's scale. |
# | `"quick"` | Runs for a few seconds, and fails unless it agrees with the stored results. |
# | `"paper"` | Runs at the paper's scale, and resumes if it was interrupted. |
# | a number | Runs with that many repeats. |
#
# To change any other parameter, set `scale` as well. The stored results are replaced only by a run
# at the paper's scale with the default parameters, which is what `make results` does for all of
# them.

# %% tags=["parameters"]
scale = "stored"  # nothing here is random, so "quick" and "paper" do the same
gamma = 0.05
ratios = ["1", "1/3", "1/7"]  # values of B
d_maxes = [10, 50, 100, 500, 1000, 5000, 10000]
d_shown = 100

# %%
import pandas as pd
from support import setup
from support.experiments import catalogue, figures

import fdpbands as fb

setup()

# %% [markdown]
# ## One comparison
#
# The first experiment needs no data. A band is a sequence: $\xi_d$ is the most false target wins
# that it allows before the $d$th decoy win. So we ask for four bands, and lay their first and last
# values side by side.

# %%
kinds = ["kr", "sb", "ub", "front"]
xi = pd.DataFrame({kind: fb.prediction_band(kind, d_shown, gamma).xi.to_series() for kind in kinds})
pd.concat([xi.head(5), xi.tail(1)]).T

# %% [markdown]
# No row is the lowest throughout. Each band has the same $\gamma$ to spend, and one that is low in
# one place must be high in another. The full experiment repeats this for each $B$ and $d_{\max}$.

# %%
results = catalogue.results(
    "bands", scale, gamma=gamma, ratios=ratios, d_maxes=d_maxes, d_shown=d_shown
)

# %% [markdown]
# ## The price of a longer band (Figure 1)
#
# A calibrated band promises to hold at each of the first $d_{\max}$ decoy wins. A longer promise
# needs a higher band. How much higher, if $d_{\max}$ grows a hundredfold?

# %%
figures.d_max_effect(results)

# %% [markdown]
# Very little: the lines almost lie on one another. The front band hardly moves at all, because it
# spends next to nothing on late indices. Falling short costs far more, since past its end a band
# says nothing. Here is each band at the last index shown, for each $d_{\max}$ that reaches it.

# %%
results.xi_by_d_max.isel(d=-1).dropna("d_max").astype(int).to_pandas()

# %% [markdown]
# ## Four bands (Figures 2 and 8)
#
# At a target win with $d$ decoy wins above it, each band allows $\xi_{d+1}$ false target wins so
# far. One decoy gives $B = 1$; the max method with 3 and 7 decoys gives $B = 1/3$ and $1/7$.

# %%
figures.side_by_side(results)

# %% [markdown]
# All four grow about linearly, but KR's slope is too steep: it must hold for ever, along a straight
# line. It does have a good start, which a closer look shows.

# %%
figures.side_by_side(results, most_decoys=12)

# %% [markdown]
# With $B = 1$, KR beats SB and UB only before the first decoy win. As $B$ falls, it stays in the
# race for longer. The front band starts about as low as KR and then bends to follow UB, a little
# above it.
#
# The exact recursion also tells how much of $\gamma$ each band really spends. SB and UB use nearly
# all of it. The front band uses a little less when $B$ is small, since its first steps are coarse,
# and KR leaves a quarter or more unspent.

# %%
results.crossing.to_pandas().round(4)

# %% [markdown]
# ## What to remember
#
# - No band is lowest everywhere. The front band is low early, and UB is low late.
# - KR's slope is too steep for any list with more than a few decoy wins.
# - A long band costs little, and one that is too short says nothing past its end.
