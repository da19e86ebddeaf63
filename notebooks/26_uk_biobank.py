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
# [Sesia et al. (2020)](bibliography.md) looked for the regions of the genome that bear on nine
# traits in the UK Biobank, and published a knockoff statistic $W$ for each region. At an FDR of 10%
# they report over three thousand regions for height. How many of those may be false?
#
# The files are in [Katsevich and Ramdas's repository](https://github.com/ekatsevi/simultaneous-fdp).
# `fetch` downloads one the first time that it is asked for, and `make data` fetches them all.
# Without them, this chapter skips its first section and runs on from the stored results.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of seeds for the randomized band
seed = 0
alpha = 0.1
gamma = 0.05
max_r2 = 0.99

# %%
import pandas as pd
from IPython.display import display
from support import setup
from support.data import DownloadError, fetch
from support.experiments import catalogue, figures, findings

import fdpbands as fb

setup()

# %% [markdown]
# ## One trait

# %%
try:
    height = pd.read_csv(fetch("ukb/ukb_height_kz_res2.txt"), sep=" ")
except DownloadError as error:
    height = None
    print(error)

# %% [markdown]
# The column `R2` says how closely a region's knockoff resembles the region itself. The paper follows
# Katsevich and Ramdas, and drops the rows where it is above 0.99. Does so small a step matter?

# %%
if height is not None:
    twins = height.R2 > max_r2  # false where R2 is missing
    print(
        f"Dropped: {twins.sum()} of {len(height)} rows, {(height.W[twins] < 0).sum()} with W < 0."
    )
    kept = fb.Competition.from_knockoffs(height.W[~twins])
    print("\nAll rows:", fb.tdc(fb.Competition.from_knockoffs(height.W), alpha, gamma))
    print("\nRows kept:", fb.tdc(kept, alpha, gamma))
    print("\nRows kept:", fb.tdc(kept, alpha, gamma, band="stagewise"))

# %% [markdown]
# It does. **The whole file gives 3200 discoveries, and the rows that are kept give 3284.** The first
# is what the command line prints for the file as it comes. The second is what Sesia et al.
# published, and what the rest of this chapter uses.
#
# How can fewer rows give more discoveries? A knockoff that is almost a copy of its region wins about
# half the time, even when the region matters. So the dropped rows hold more than their share of
# decoy wins, and at $\alpha = 0.1$ each decoy win above the cut must be paid for with ten target
# wins. Both analyses are valid, provided that the rule for dropping rows does not look at the sign
# of $W$ and is not chosen for its result.
#
# ## The bounds for each trait (Figure 5, right)
#
# The dashed line is $\alpha$. A trait with no discoveries, as glaucoma has at $\alpha = 0.1$, is
# left out; `bmi` is body mass index, `sbp` systolic blood pressure and `cvd` cardiovascular
# disease.

# %%
results = catalogue.results("biobank", scale, seed, alpha=alpha, gamma=gamma, max_r2=max_r2)
figures.biobank(results)

# %% [markdown]
# For height, KR allows that over two fifths of the discoveries are false, UB about an eighth and the
# stagewise bound about a ninth. The stagewise bound is the lowest of the five for every trait but diabetes,
# where it is the highest. That list has only 50 discoveries, with a clean stretch at the top. The
# bands can interpolate from there with all of $\gamma$, and the stagewise bound keeps only a tenth
# for that.
#
# Here are the same bounds as counts of false discoveries, with the
# [appendix's](12_local_bound.ipynb) local bound for comparison. The paper reports the mean of its
# randomized UB over 1,000 runs; here it equals the fixed band.

# %%
traits = results.squeeze(["alpha", "gamma"])
table = traits.max_false.to_pandas()
table.insert(0, "discoveries", traits.discoveries.to_pandas())
table["randomized ub"] = traits.randomized_ub.mean("seed").to_pandas().round(2)
table["discoveries in all rows"] = traits.discoveries_in_all_rows.to_pandas()
table

# %% [markdown]
# ## Against a published rival
#
# A geneticist may prefer to ask the other way round: what is the longest list whose FDP is at most
# 0.1, with 95% confidence? That is a question for the [envelope](07_envelope.ipynb). Here are two
# for height, with the dashed line at 0.1.

# %%
if height is not None:
    envelopes = {band: fb.envelope(kept, gamma, band=band) for band in ("ub", "front")}
    display(figures.envelopes(envelopes, 0.1))

# %% [markdown]
# The front band gets under the line sooner, and UB stays under it for longer.
#
# [Li, Maathuis and Goeman (2022)](bibliography.md) answered the same question for the same rows,
# with bands of their own. We quote the lists of two of their four types, A and D, from the result
# tables in [their repository](https://github.com/Jinzhou-Li/KnockoffSimulFDP); we did not rerun
# their code. They are for $\gamma = 0.05$ and the default rows, whatever you set above.

# %%
lists = findings.longest_lists(results)
named = lists.assign_coords(band=["UB", "front", "their A", "their D"])
named.stack(column=("ceiling", "band")).to_pandas()

# %%
figures.longest_lists(lists)

# %% [markdown]
# A point at 100% is the longest list of the four. For the three traits at the top, UB beats the
# rival, and the front band at least ties. On short lists UB often certifies nothing, since it
# starts too high. The front band mends that, but it does not always win. These are all the cases in
# which a list of the rival's is longer than the front band's:

# %%
rival_over_front = findings.rival_over(lists, "front")
cases = named.to_dataset("band").to_dataframe(rival_over_front.dims)
cases[(rival_over_front > 1).to_series()]

# %% [markdown]
# That table takes the better of their two types in each case, which a user could not do after
# seeing the data. Nor could a user take the better of our two.
#
# ## What to remember
#
# - For the knockoff filter's own list, the stagewise bound is usually the tightest, unless the list is
#   very short.
# - For an envelope, take UB if you expect long lists, and the front band if you expect short ones.
# - On the shortest lists, the bands of Li, Maathuis and Goeman can certify more than either.
# - Say which rows you used. A few dozen can move the count of discoveries by a few percent.
