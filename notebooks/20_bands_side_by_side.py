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
# This chapter and the next eight repeat every experiment of
# [Ebadi et al. (2023)](https://arxiv.org/abs/2302.11837) with this package, and
# [chapter 29](29_replication.ipynb) sets their claims beside our values. Figure numbers are theirs;
# those from 8 on are in their supplement.
#
# Every experiment has a parameter `scale`:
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
from support import record, setup
from support.experiments import catalogue, figures

setup()
results = catalogue.results(
    "bands", scale, gamma=gamma, ratios=ratios, d_maxes=d_maxes, d_shown=d_shown
)

# %% [markdown]
# ## The price of a longer band (Figure 1)
#
# SB and UB promise to hold at each of the first $d_{\max}$ decoy wins. A longer promise needs a
# higher band. How much higher, if $d_{\max}$ grows a hundredfold?

# %%
figures.d_max_effect(results)

# %% [markdown]
# Very little: the lines almost lie on one another. Falling short costs far more, since past its end
# a band says nothing at all. Here is the band at the last index shown, for each $d_{\max}$ that
# reaches it.

# %%
results.xi_by_d_max.isel(d=-1).dropna("d_max").astype(int).to_pandas()

# %% [markdown]
# ## Three bands (Figures 2 and 8)
#
# At a target win with $d$ decoy wins above it, each band allows $\xi_{d+1}$ false target wins so
# far. One decoy gives $B = 1$; the max method with 3 and 7 decoys gives $B = 1/3$ and $1/7$.

# %%
figures.side_by_side(results)

# %% [markdown]
# All three grow about linearly, but KR's slope is too steep: it must hold for ever, along a
# straight line. It does have the better start, which a closer look shows.

# %%
figures.side_by_side(results, most_decoys=12)

# %% [markdown]
# With $B = 1$, KR is lowest only before the first decoy win, and ties with SB after it. As $B$
# falls, KR stays in the race for longer. SB starts below UB and ends above it.
#
# The exact recursion also tells how much of $\gamma$ each band really spends. SB and UB use nearly
# all of it. KR leaves some unspent, and spends most of the rest on the first few decoy wins.

# %%
results.crossing.to_pandas().round(4)

# %%
record(last=results.xi.isel(d=-1), crossing=results.crossing, sums=results.xi_by_d_max.sum("d"))
