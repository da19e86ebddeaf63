# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 27. Peptides
#
# The paper searches ten PRIDE data sets against twenty decoy databases each. **Those searches are
# not available to us**, so this chapter repeats the method on other data and cannot confirm the
# paper's numbers. We use public search results from the repositories of other tools:
#
# - **crema**: a Tide search from [crema](https://github.com/Noble-Lab/crema), scored by the
#   combined p-value and by XCorr, which has many ties.
# - **Percolator yeast**: Xcorr before any rescoring, from
#   [Percolator](https://github.com/percolator/percolator).
# - **PXD001077**: Percolator's score after rescoring, from
#   [psm_utils](https://github.com/compomics/psm_utils).
# - **Shewanella**: the SpecEValue of MS-GF+, from
#   [PHRP](https://github.com/PNNL-Comp-Mass-Spec/PHRP).
# - **Crux demo**: Tide's XCorr with one decoy set and with five, from
#   [Crux](https://github.com/crux-toolkit/crux-toolkit).
#
# `fetch` downloads a file the first time that it is asked for, and `make data` fetches them all.
# Without them, this chapter skips its first section and runs on from the stored results.

# %% tags=["parameters"]
scale = "stored"  # or "quick", "paper", or a number of seeds
seed = 0
alphas = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1]
gamma = 0.05
wide_alphas = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3]  # for the small search with five decoys

# %%
import numpy as np
from support import setup
from support.data import DownloadError, fetch
from support.experiments import catalogue, figures

import fdpbands as fb

setup()

# %% [markdown]
# ## One search
#
# `read` keeps the best match of each spectrum, and then the best match of each peptide
# ([chapter 16](16_real_search.ipynb)). The seed breaks ties between matches.

# %%
try:
    yeast = fb.read(fetch("percolator/percolatorTab"), score="Xcorr", seed=seed)
except DownloadError as error:
    yeast = None
    print(error)

# %% [markdown]
# Real data seldom reveal which discoveries are false. This search is an exception: its target
# database was padded with `mimic` proteins, made-up sequences that cannot be in the sample. A
# peptide is known to be false if *all* its proteins are mimics. (Many real peptides list a mimic
# too.) We count those among the discoveries at the largest $\alpha$.

# %%
if yeast is not None:
    found = fb.tdc(yeast, np.max(alphas), gamma)
    proteins = found.to_dataframe()["proteins"].str.split(";")
    known_false = sum(all("mimic" in name for name in names) for names in proteins)
    print(found)
    print(f"{known_false} of them are known to be false.")

# %% [markdown]
# That is more than $\alpha$ would suggest, and fewer than the bound allows. We come back to it
# below.
#
# The full experiment does this for every search, level and bound. Each search has one decoy
# database, so where the paper averages over databases we can only average over the seed.

# %%
searches = catalogue.results("peptides", scale, seed, alphas=alphas, gamma=gamma)
five = catalogue.results("five_decoys", scale, seed, alphas=wide_alphas, gamma=gamma)
trap = catalogue.results("entrapment", scale, seed, alphas=alphas, gamma=gamma)

# %% [markdown]
# ## One decoy (Figure 7A)
#
# Each box spans the searches, from the least bound to the most. The dashed line is $\alpha$.

# %%
figures.peptide_boxes(searches)

# %% [markdown]
# The order is that of the simulations: KR far above, the other bands close together, and the
# stagewise bound under them. An empty list has a bound of 0, which is where the lowest whiskers come
# from. Search by search, leaving out the empty lists:

# %%
figures.peptides(searches, by="search")

# %% [markdown]
# The exception is the Crux demo. Its 166 spectra identify about a dozen peptides, TDC reports
# nothing below $\alpha = 0.1$, and on so short a list a low start is all that counts.
#
# One search deserves suspicion. At the bottom of a list nearly every match is wrong, so fair decoys
# win half the time. Here is their share of the worst fifth:

# %%
searches.decoy_share_at_bottom.mean("seed").to_pandas().round(2).to_frame("decoy wins")

# %% [markdown]
# In PXD001077 they win too seldom. Either correct matches reach the very bottom, or its decoys are
# weaker than wrong targets, in which case all its bounds are too small.
#
# ## Three and five decoys (Figures 7B and 16)
#
# The only public search we have with several decoy sets is that small one, and it has five where
# the paper uses up to seven. We take one, three or all five of them, and average over the choices.

# %%
figures.peptides(five, by="scheme")

# %% [markdown]
# With about ten peptides and hardly a decoy win above the cut, the band with the lowest start wins,
# and that is the front band, tied with KR or SB. At large $\alpha$ the stagewise bound is the loosest
# of all, at up to twice as much. These lists are too short to test what the paper says of several decoys;
# [chapter 24](24_several_decoys.ipynb) does that by simulation. They do show one merit of the max
# method. TDC needs $B/\alpha$ target wins before it can report any, so a small $B$ helps a short
# list. The mean number of discoveries:

# %%
five.discoveries.mean("seed").to_pandas().round(1)

# %% [markdown]
# ## The known false discoveries
#
# Back to the yeast search and its mimics, now at every $\alpha$.

# %%
figures.entrapment(trap)

# %% [markdown]
# From $\alpha = 0.04$ on, the peptides *known* to be false already outnumber $\alpha T$, where $T$
# counts the discoveries. So the FDP of this list is above its FDR level. But they stay under
# every bound.
#
# Not every wrong match hits a mimic. Decoy wins are all wrong, and about nine in ten of them are
# matches to mimics alone. Dividing by that share gives a rough estimate of all the false
# discoveries:

# %%
means = trap.squeeze("gamma", drop=True).mean("seed")
table = means[["discoveries"]].assign(
    alpha_T=means.alpha * means.discoveries,
    known=means.known_false,
    estimated=means.known_false / means.mimic_share,
    ub=means.max_false.sel(band="ub", drop=True),
    stagewise=means.max_false.sel(band="stagewise", drop=True),
)
table.to_dataframe(["level", "alpha"]).round(1)

# %% [markdown]
# At the largest $\alpha$ the estimate comes close to UB and **passes the stagewise bound**. The
# search may be one of the unlucky few that $\gamma$ allows, or its decoys may be slightly too weak,
# or the estimate too high; one data set cannot tell these apart.
# Single matches are shown for comparison only: repeated spectra of one peptide are dependent, so at
# that level the guarantee rests on a weaker footing.
#
# ## What to remember
#
# - On real searches of ordinary size, the bounds rank as they do in simulation.
# - A real list can hold clearly more false discoveries than $\alpha T$.
# - A tighter bound has less slack to absorb imperfect decoys. Check the decoys first.
