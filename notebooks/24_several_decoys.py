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
# Extra decoys can be spent in two ways ([chapter 10](10_several_decoys.ipynb)). The **mirror**
# method calls the target a winner if it ranks in the better half, so $B = 1$ as before. The **max**
# method asks it to beat all $d$ decoys, so $B = 1/d$ and each decoy win counts for less. We try
# both on the calibrated mixture of [chapter 21](21_mixture_bounds.ipynb), with the same target
# scores throughout.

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
from support import record, setup
from support.experiments import catalogue, figures

setup()
results = catalogue.results(
    "mixture_decoys", scale, seed, m=m, pi0=pi0, rho=rho, alphas=alphas, gamma=gamma, decoys=decoys
)

# %% [markdown]
# ## The bound (Figure 17)
#
# Each row varies one parameter from the middle cell. The pale line is $\alpha$ itself.

# %%
figures.decoy_schemes(results, "bound", "Median UB bound")

# %% [markdown]
# The solid lines nearly coincide: with the mirror method the coin is the same fair coin, however
# many decoys there are. The max method gives a tighter bound, because it sees $d$ decoy wins for
# each false discovery, and so counts them more precisely. Where its line goes flat, TDC has already
# taken every target win.
#
# ## The power (Figure 18)

# %%
figures.decoy_schemes(results, "power", "Median power")

# %% [markdown]
# With the mirror method, more decoys give more power. Nearly all of the gain comes with the first
# three. The max method has a little more power than one decoy at small $\alpha$, and less at large
# $\alpha$: a false null that loses to even one of seven decoys can never be discovered. The middle
# cell in numbers:

# %%
middle_cell = results.sel(stat="median").squeeze("gamma").isel(cell=len(m) // 2)
middle_cell.power.to_pandas().round(3)

# %%
record(power=middle_cell.power, bound=middle_cell.bound)
