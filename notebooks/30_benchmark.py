# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Benchmark
#
# The paper needs precomputed tables to keep the cost of a bound near that of sorting. We calibrate
# exactly on the spot. What does that cost?
#
# Seconds say more about a machine than about a program, so each piece of work is set against a
# baseline timed in turn with it, in the same process. The data are the calibrated mixture with
# $\pi_0 = 0.5$, at $\alpha = 0.01$ and $\gamma = 0.05$. Compilation is left out, and each time is
# the best of several. Every cache is emptied first, unless the row says "cached". This notebook
# draws the stored results; `make benchmark` measures them again, in under ten minutes.

# %% tags=["parameters"]
live_size = 0  # if not 0, also time a few rows now, on this many hypotheses

# %%
from functools import partial

import altair as alt
import xarray as xr
from IPython.display import Markdown
from support import benchmark, record, setup
from support.checks import check, close

import fdpbands as fb
from fdpbands.charts import COLORS

setup()
stored = xr.load_dataset(benchmark.STORED, engine="scipy")
results = stored.to_dataframe().assign(ratio=lambda x: x.seconds / x.baseline_seconds)
print(stored.attrs["machine"], stored.attrs["versions"], sep="\n")


def table(pattern, size_name):
    rows = results[results.work.str.contains(pattern)]
    lines = [
        f"| Work | {size_name} | Ours, s | Baseline, s | Ratio | Added MB | Peak MB |",
        "|---|--:|--:|--:|--:|--:|--:|",
    ]
    for x in rows.itertuples():
        memory = f"{x.added_mb:.0f} | {x.peak_mb:.0f}" if "process" not in x.work else "– | –"
        times = f"{x.seconds:.3g} | {x.baseline_seconds:.3g} | **{x.ratio:.2f}**"
        lines.append(f"| {x.work} | {x.size:,} | {times} | {memory} |")
    return Markdown("\n".join(lines))


# %% [markdown]
# ## From scores to a bound
#
# The baseline is one `numpy.argsort` of $m$ scores. Our side does everything: it checks the input,
# holds the competition, ranks it, calibrates the band, and returns the discoveries in order.

# %%
shown = results[results.work.str.contains("tdc from|three decoys|stepdown")]
ratio = alt.Y("ratio:Q", title="time over that of one argsort", scale=alt.Scale(type="log"))
sizes = alt.X("size:Q", title="hypotheses m", scale=alt.Scale(type="log"))
legend = alt.Legend(title=None, orient="top", columns=2, labelLimit=0, symbolSize=300)
colors = alt.Scale(
    domain=list(shown.work.unique()), range=[COLORS["ub"]] * 3 + [COLORS["stepdown"]]
)
dashes = alt.Scale(domain=list(shown.work.unique()), range=[[1, 0], [6, 3], [2, 2], [1, 0]])
curves = alt.Chart(shown).mark_line()
level = alt.Chart(shown.head(1).assign(ratio=1)).mark_rule(color="#888888").encode(y=ratio)
alt.layer(
    level,
    curves.encode(
        sizes.axis(values=sorted(set(shown["size"])), format=","),
        ratio,
        alt.Color("work:N", scale=colors, legend=legend),
        alt.StrokeDash("work:N", scale=dashes, legend=legend),
    ),
).properties(width=520, height=240, description="Time relative to one argsort, by size")

# %% [markdown]
# Below the grey line, the whole analysis takes less time than `argsort` alone. That is possible
# because `tdc` ranks only the top of the list, and with a plain sort of integers, which numpy does
# several times faster. The machine is a shared one, and ratios vary by about a third between runs.
#
# *Added* is the memory that the work adds at its peak; the input takes 16 MB for each million
# hypotheses with one decoy. *Peak* is that of the whole process.

# %%
table("tdc from|three decoys|control_fdp", "m")

# %% [markdown]
# The local bound calibrates twice, once for its tube and once for its window. Here the baseline is
# the same analysis with UB, from the scores.

# %%
table("local", "m")

# %% [markdown]
# ## Against tools that give no bound
#
# The baselines are the q-value routines of mokapot and crema, in an environment of their own. They
# are handed the winners of a competition already held. They return a q-value for every hypothesis,
# which we do not; we return a bound, which they do not.

# %%
table("against", "m")

# %% [markdown]
# ## Calibration
#
# The baseline is *one* pass of the recursion of [chapter 6](06_calibration.ipynb), compiled with
# numba and trimming cells below $10^{-20}$. A whole calibration needs four to ten passes of ours.
# [Speed](../docs/speed.md) says why they are so much cheaper. First, the baseline must compute the
# same thing.

# %%
bands = [fb.prediction_band(kind, d_max) for kind in ("ub", "sb") for d_max in (10, 3000)]
plain = [benchmark.plain_pass(band.xi.values, 0.5) for band in bands]
same = [close(p, band.crossing_probability) for p, band in zip(plain, bands, strict=True)]
check("30.1 The plain pass and the library agree", all(same))
table("calibration", "d_max")

# %% [markdown]
# The envelope at its defaults must first find $d_\infty$, about a third of $m$ here, which takes
# three calibrations. Its baseline is one plain pass at that $d_{\max}$.

# %%
table("envelope", "m")

# %% [markdown]
# ## Files
#
# A synthetic Percolator input file of 26 columns goes to its bound at the peptide level; the
# baseline is polars reading that file whole. The last row is a second run of the command on the UK
# Biobank height file, against `python -c "import numba, polars"`.

# %%
table("pin file|process", "Rows")

# %% [markdown]
# To time two of these rows on your own machine, set `live_size` above.

# %%
if live_size:
    races = {
        "tdc from scores": partial(benchmark.from_scores, procedure="tdc"),
        "UB calibration": partial(benchmark.calibration, kind="ub"),
    }
    for work, race in races.items():
        now = benchmark.measure(race, int(live_size), warm_up_size=100)
        print(f"{work}, here and now: {now['seconds'] / now['baseline_seconds']:.2f}")

# %%
record(crossing=plain, rows=len(results))
