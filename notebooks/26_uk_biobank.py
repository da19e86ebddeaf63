# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 26. UK Biobank
#
# Sesia, Katsevich, Bates, Candès and Sabatti (2020) looked for the regions of the genome that bear
# on nine traits in the UK Biobank, and published a knockoff statistic $W$ for each region. We take
# the files from [Katsevich and Ramdas's repository](https://github.com/ekatsevi/simultaneous-fdp)
# and, as the paper's analysis does, keep the rows whose `R2` is missing or at most 0.99.
#
# A new run needs those files: `make data` fetches them.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of seeds for the randomized band
seed = 0
alpha = 0.1
gamma = 0.05
max_r2 = 0.99

# %%
from support import record, setup
from support.experiments import catalogue, figures

setup()
results = catalogue.results("biobank", scale, seed, alpha=alpha, gamma=gamma, max_r2=max_r2)

# %% [markdown]
# ## The bounds for each trait (Figure 5, right)
#
# The dashed line is $\alpha$. A trait with no discoveries, as glaucoma has at $\alpha = 0.1$, is
# left out; `bmi` is body mass index, `sbp` systolic blood pressure and `cvd` cardiovascular
# disease.

# %%
figures.biobank(results)

# %% [markdown]
# For height, KR allows that over two fifths of the discoveries are false, and UB about an eighth.
# The gap closes as the lists get shorter. Our [local bound](12_local_bound.ipynb), which is new and
# not peer reviewed, is the lowest or equal lowest for every trait.
#
# Here are the same bounds as counts of false discoveries. The paper reports the mean of its
# randomized UB over 1,000 runs; the last column shows that here it equals the fixed band.

# %%
traits = results.squeeze(["alpha", "gamma"])
table = traits.max_false.to_pandas()
table.insert(0, "discoveries", traits.discoveries.to_pandas())
table["randomized ub"] = traits.randomized_ub.mean("seed").to_pandas().round(2)
table

# %%
record(discoveries=traits.discoveries, max_false=traits.max_false)
