# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How many discoveries may be false?
#
# Controlling the false discovery rate (FDR) limits the share of false discoveries *on average*,
# over many experiments. This analysis bounds that share, the false discovery proportion (FDP), in
# the one list that you have.

# %% [markdown] tags=["not-in-report"]
# To analyze your own data, name the files in the next cell and run all cells, or leave the notebook
# as it is and let papermill fill them in:
#
# ```sh
# papermill analyze.ipynb mine.ipynb -p files search.pin -p score Xcorr -p alpha 0.01
# ```
#
# `fdpbands report search.pin --score Xcorr --output report.html` gives the same analysis as a web
# page. Choose `alpha`, `gamma` and `band` before you see the result: the guarantee depends on it.

# %% tags=["parameters"]
files = None  # a path or a list of paths; None runs a simulated example
score = None  # the score's column; None takes the format's own
alpha = 0.01  # the FDR level
gamma = 0.05  # the chance that the bound fails
band = "ub"  # "ub", "sb", "kr" or "local"
output = None  # where the discoveries go; None is discoveries.tsv, and "" is nowhere

# The other options of fdpbands.read. None lets the file decide.
level = None  # "peptide" or "psm"
lower_is_better = None  # True for p-values and the like
decoy_prefix = None  # what marks the name of a decoy protein
decoys = None  # files of decoys alone
c = None  # with several decoys, the share of ranks at which the target wins
lam = None  # with several decoys, the target loses at ranks beyond this share
seed = 0  # for ties and other draws
label = None  # the column that marks targets
decoy_column = None  # the column that marks decoys
spectrum = None  # the columns that name a spectrum
peptide = None  # the column of peptides
protein = None  # the column of proteins
encoding = None  # for text that is neither Unicode nor Windows-1252
sheet = None  # for a workbook with several sheets

# %%
import numpy as np

import fdpbands as fb
from fdpbands import charts

# These helpers exist for this notebook alone; they are not part of the API.
from fdpbands._output import check_table_destination, write_table
from fdpbands._report.cells import as_list, as_text, say, set_up, table, versions
from fdpbands._report.checks import DOUBT, run_checks
from fdpbands._report.methods import methods

set_up()

# %%
files, decoys = as_list(files), as_list(decoys)
if output is None and files:
    output = "discoveries.tsv"

# Refuse bad parameters now, and not after a long read.
_ = fb.tdc(fb.Competition.from_labels([-1]), alpha, gamma, band=band, seed=seed)
if output:
    check_table_destination(str(output), files + decoys)

# %% [markdown]
# ## What was read

# %%
if files or decoys:
    competition = fb.read(
        *files,
        decoys=decoys,
        spectrum=as_list(spectrum),
        lower_is_better=lower_is_better,
        c=c,
        lam=lam,
        seed=seed,
        **as_text(score=score, level=level, decoy_prefix=decoy_prefix, label=label),
        **as_text(decoy_column=decoy_column, peptide=peptide, protein=protein),
        **as_text(encoding=encoding, sheet=sheet),
    )
    say(competition.source.describe(), "source")
else:
    rng = np.random.default_rng(int(seed))
    real = np.arange(10_000) < 5_000
    competition = fb.Competition.from_scores(rng.normal(3 * real), rng.normal(size=real.size))
    say(
        "No file was given, so this is a simulated example: 10,000 hypotheses, half of them real. "
        "Scores are standard normal, and a real hypothesis adds 3 to its target's.",
        "source",
    )

# %% [markdown]
# ## The result

# %%
result = fb.tdc(competition, alpha, gamma, band=band, seed=seed)
say(result, "result")

checks = run_checks(competition)
for check in checks:
    if check.verdict == DOUBT:
        say(f"Among the checks on the assumptions, '{check.name}' is in doubt.", "warning")

# %% [markdown]
# ## Target and decoy scores
#
# Each hypothesis keeps its winning score, the target's or a decoy's. The decoy wins show where
# the false target wins lie: with one decoy each, expect about as many of one as of the other. The
# discoveries are the target wins from the dashed line rightwards.

# %%
charts.scores(competition, result.threshold)

# %% [markdown]
# ## The bound at other FDR levels
#
# The dashed line is α itself. A point's height above it is the room that must be left for bad luck,
# which matters most in short lists. A bound of 0 usually marks a level with no discoveries.
#
# **Each point is a separate statement.** It holds for a level α chosen in advance, and not for the
# one that looks best here. To choose a cutoff after looking, use the envelope below.

# %%
# A band for more decoy wins than this is slow to calibrate, so the side views stop there.
longest_band = max(100_000, result.d_max or 0)

usual = np.array([0.001, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2])
near = usual <= max(0.1, 2 * result.alpha)
quick = usual * len(competition) / (usual + float(competition.B)) <= longest_band
levels = {result.alpha, *usual[near & quick]}
charts.bounds(fb.tdc(competition, a, gamma, band=band) for a in sorted(levels))

# %% [markdown]
# ## The envelope: every cutoff at once
#
# With the same confidence, the FDP is under this line at *all* cutoffs together, so you may pick
# a cutoff from the chart. The price is a bound that is usually a little higher than the result's.

# %%
whole_band = "ub" if band == "local" else band
if band == "local":
    say("The local bound has no envelope, so this section and the next use the UB band.")
d_max = None
if whole_band != "kr" and len(competition) / (1 + 2 * competition.B) > longest_band:
    d_max = longest_band
    say(f"To save time, the envelope covers the first {d_max:,} decoy wins only.")
envelope = fb.envelope(competition, gamma, band=whole_band, d_max=d_max)
charts.envelope(envelope, max_fdp=max(0.2, 3 * result.alpha))

# %% [markdown]
# ## What controlling the FDP would cost
#
# The result above keeps the FDR at α and admits that the FDP may be higher. The other two
# procedures here keep the FDP itself at most α, with the same confidence, and pay in discoveries.
# `fdpbands control` gives their lists. Again, choose one in advance.

# %%
procedures = {
    "FDR control (the result above)": result,
    "FDP control by step-down (FDP-SD)": fb.control_fdp(competition, alpha, gamma, seed=seed),
    f"FDP control by the {whole_band.upper()} band": fb.control_fdp(
        competition, alpha, gamma, method=whole_band
    ),
}
table(
    {
        "Procedure": name,
        "Discoveries": found.n_discoveries,
        "Change": found.n_discoveries - result.n_discoveries,
        "False, at most": found.max_false,
    }
    for name, found in procedures.items()
)

# %% [markdown]
# ## Checks on the assumptions
#
# Every bound here assumes that when a hypothesis is null, a decoy wins with at least its fair
# chance (a half, with one decoy), whatever the winning score and independently of the other
# hypotheses. Data can cast doubt on this but never prove it: they say little about independence,
# or about fairness among the best scores. In the chart, the points should rise to the dashed
# line and level off in the grey range, which is where groups of nulls alone would fall.

# %%
charts.balance(competition)

# %%
table({"Check": name, "Verdict": verdict, "Finding": text} for name, verdict, text in checks)

# %% [markdown]
# ## The discoveries

# %%
discoveries = result.to_dataframe()
best = discoveries.head(10)
if files:
    best = best.drop(columns=["index", "file", "run"], errors="ignore")  # to leave room for names
say(f"The best {len(best)} of {len(discoveries):,}:" if len(best) else "There are none.")
table(best.to_dict("records"), shorten=True)
if output:
    write_table(discoveries, str(output), files + decoys)
    say(f"Wrote the discoveries to {output}.")
elif files:
    say("To write them all to a file, use: fdpbands bound ... --output discoveries.tsv")

# %% [markdown]
# ## For your methods section

# %%
paragraph, references = methods(result)
say(paragraph)
say("\n".join(references))

# %% [markdown]
# ## Versions

# %%
say(versions())
