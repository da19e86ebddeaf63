# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 11. How the guarantee is lost
#
# Every bound in this book rests on two things. Given the order of the list, the nulls are
# independent coins whose odds are at most $B$. And the band was chosen before the coins were
# tossed.
#
# No program can verify either from the labels. When one fails there is no error message, only a
# bound that is too small. Here are four ordinary ways for that to happen, and what each costs.

# %% tags=["parameters"]
seed = 11
n_runs = 10_000  # repetitions of a simulated experiment
d_max = 30  # the length of the bands; at least 10
B = 1  # the odds of a target win that the bands assume
gamma = 0.1  # the chance of being wrong that we accept

# %%
from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
from support import coins, example, pictures, record, setup
from support.checks import check, fraction, margin

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma, alpha, n_runs = fraction(B), fraction(gamma), example.ALPHA, int(n_runs)
R = 1 / (1 + B)
xi = coins.band("ub", d_max, gamma, B)

# %% [markdown]
# ## Ties
#
# Suppose that the instrument reports whole numbers, so that many hypotheses share a winning score.
# Result files often list all the targets and then all the decoys. An ordinary sort keeps that order
# among equal scores. Here is the running example after such a sort.

# %%
rounded = np.maximum(example.TARGET, example.DECOY).round()
order = np.lexsort((-example.LABELS, -rounded))
pictures.ranked_list(rounded[order], example.LABELS[order], example.NULL[order])

# %% [markdown]
# On each step the target wins come first. The order now depends on the labels, so the nulls are no
# longer coins *given the order*. In the extreme case all the scores are equal, and every false
# discovery comes before the first decoy win.
#
# The cure is to treat equal scores as one *block*, kept or cut together, and to read the band only
# at the ends of blocks. The counts there do not depend on the order within the blocks. So we may
# imagine each block in an order that was fixed before the coins were tossed, and the theory
# applies. We do not know which hypothesis comes last in that order. So we read $\xi_{D+1}$ if the
# block has any target win, and $\xi_D$ if it has none.
#
# The library does this whenever it is given the scores. We compute the probability that the
# envelope is wrong somewhere, for one block of 12 fair nulls, at $\gamma = 0.1$.

# %%
tenth, half = Fraction(1, 10), Fraction(1, 2)


def envelope_fails(competition):
    """With nothing but nulls, any claim of a true discovery is wrong."""
    envelope = fb.envelope(competition, tenth, d_max=3)
    return bool((envelope.max_false < envelope.targets).any())


targets_first = as_block = 0
for t in range(13):
    L, p = [1] * t + [-1] * (12 - t), Fraction(comb(12, t), 2**12)
    targets_first += p * envelope_fails(fb.Competition.from_labels(L))
    as_block += p * envelope_fails(fb.Competition.from_labels(L, scores=[7.0] * 12))
print(f"targets first: {float(targets_first):.3f}; as one block: {float(as_block):.3f}")
check("11.1 Sorting tied targets first loses the guarantee", targets_first > tenth)
check("11.2 The library's blocks keep it", as_block <= tenth)

# %% [markdown]
# The library's envelope must follow the rule above on any tied list, in whatever order the rows
# come.


# %%
def by_blocks(L, W, xi):
    """Equation (10) at the end of each block of equal scores."""
    bounds = []
    for w in np.unique(W)[::-1]:
        T, D = sum(L[w <= W] == 1), sum(L[w <= W] == -1)
        d = D + any(L[w == W] == 1)
        bounds.append(min(xi[d - 1], T) if d <= len(xi) else T)
    return bounds


agree = []
for L in coins.fading_lists(40, 100, R, rng):
    W, rows = -np.sort(rng.integers(40, size=100)), rng.permutation(100)
    tied = fb.Competition.from_labels(L[rows], W[rows], c=1 - R, lam=1 - R)
    envelope = fb.envelope(tied, gamma, d_max=d_max, interpolate=False)
    agree.append(envelope.max_false.values.tolist() == by_blocks(L, W, xi))
check("11.3 The library reads the band at the ends of blocks", all(agree))

# %% [markdown]
# ## Dependent nulls
#
# An instrument may measure the same peptide several times. If the peptide is absent but happens to
# beat its decoy once, it will tend to do so every time. Count each measurement as a hypothesis, and
# one toss of the coin is counted several times.
#
# Take the extreme case of $r$ identical copies. Each label is still a coin with the right odds, so
# the decoy wins still estimate the false discoveries without bias. But the variance is $r$ times as
# large, and a band is a statement about the spread.
#
# We can be exact. Decoy wins now come in groups of $r$. Before the $j$-th group there are $r U_j$
# false discoveries, and the lowest ceiling that applies to them is $\xi_{r(j-1)+1}$.


# %%
def crossing_with_copies(r):
    return fb.crossing_probability([ceiling // r for ceiling in xi[::r]], B)


copies = range(1, 7)
dependent = [crossing_with_copies(r) for r in copies]
check("11.4 Repeated nulls lose the guarantee", dependent[0] <= gamma < min(dependent[1:]))
curves = {"UB": dependent, "γ": gamma}
pictures.lines(copies, curves, "copies of each null", "true crossing probability")

# %% [markdown]
# Two copies are enough to break the promise. The cure is to make one hypothesis of each group. That
# is why `fb.read`, which loads result files, keeps only the best measurement of each peptide unless
# told otherwise.
#
# ## Unfair decoys
#
# Decoys may be a little less plausible than absent targets. A score may have been trained on the
# same decoys that it is later judged by. Either way a null's true odds are above the $B$ that we
# assume.
#
# A small bias does little harm in a short list. But the excess of false discoveries grows in
# proportion to $d$, while the band's room above the mean grows only like $\sqrt d$.

# %%
excess = range(0, 31, 2)
unfair = {}
for length in (1000, 100, 10):
    band = coins.band("ub", length, gamma, B)
    unfair[length] = [fb.crossing_probability(band, B * (1 + Fraction(e, 100))) for e in excess]
lost = unfair[1000][0] <= gamma and unfair[1000][-1] > 0.5
check("11.5 A long list magnifies a bias towards the target", lost)
curves = {f"UB, d_max = {length}": y for length, y in unfair.items()} | {"γ": gamma}
pictures.lines(excess, curves, "true odds above the assumed odds (%)", "true crossing probability")

# %% [markdown]
# With a thousand decoy wins, a bias of 10% makes the band fail more often than not. The tighter a
# bound, the more it leans on the decoys. The cure lies outside statistics: test the decoys on
# hypotheses that are known to be null.
#
# ## Choosing after looking
#
# **The band.** Each of UB, SB and KR is lowest somewhere. To compute all three bounds and report
# the smallest is to use the lowest of the three bands, and a path crosses that if it crosses any of
# them.

# %%
bands = [coins.band(kind, d_max, gamma, B) for kind in ("ub", "sb", "kr")]
best_of_three = fb.crossing_probability(np.min(bands, axis=0), B)
print(f"crossing probability {best_of_three:.3f}, with γ = {float(gamma)}")

# The check is a counterexample, so it keeps its own fixed length, γ and B.
bands = [coins.band(kind, 100, tenth) for kind in ("ub", "sb", "kr")]
each = max(fb.crossing_probability(band) for band in bands)
lost = each <= tenth < fb.crossing_probability(np.min(bands, axis=0))
check("11.6 The best of three bands is no band", lost)

# %% [markdown]
# **The level $\alpha$.** `tdc` fits its band to $\alpha$, through $d_c$. A small $\alpha$ gets a
# short band, which is lower. So bounds at several values of $\alpha$ are separate statements, each
# with its own chance of failing. Someone who tries several and reports the one she likes best may
# be picking the one that failed.
#
# We put 400 real peptides ahead of 200 fair nulls and try seven values of $\alpha$, at
# $\gamma = 0.1$. All the true discoveries are in every list, so an interpolated bound is wrong
# exactly when its band is crossed somewhere above the cut.

# %%
layout = "T" * 400 + "N" * 200
L = coins.toss(layout, half, n_runs, rng)
T, D, V = coins.counts(L, coins.nulls(layout))
alphas = [Fraction(1, n) for n in (400, 200, 100, 50, 20, 10, 5)]


def fails(a, d_max):
    """For each run, whether the UB of this length gives a wrong bound for TDC's list at level a."""
    m = len(layout)
    ranks = np.arange(1, m + 1)
    passes = a.denominator * (D + 1) <= a.numerator * T
    K = (passes * ranks).max(axis=1, keepdims=True)  # the last rank that passes
    ceiling = np.array(coins.band("ub", d_max, tenth) + [m] * m)  # no limit beyond d_max
    crossed = ceiling[D] < V  # ξ_{D + 1} is ceiling[D]
    return (crossed & (ranks <= K)).any(axis=1)


d_c = {a: int(a * (len(layout) + 1) / (a + 1)) for a in alphas}
failed = np.array([fails(a, d_c[a]) for a in alphas])
print("each α alone:", failed.mean(axis=1).round(3), " some α:", failed.any(axis=0).mean())
check("11.7 Each α alone keeps its promise", failed.mean(axis=1).max() <= 0.1 + margin(0.1, n_runs))
check("11.8 Trying several does not", failed.any(axis=0).mean() > 0.1 + margin(0.1, n_runs))

agree = []
for run, (i, a) in product(range(100), enumerate(alphas)):
    result = fb.tdc(coins.competition(L[run]), a, tenth)
    agree.append((sum(result.indices >= 400) > result.max_false) == failed[i, run])
check("11.9 The library's tdc fails in the same runs", all(agree))

# %% [markdown]
# The cure is one band for all the cuts. `envelope` is made for looking: fix its band, $\gamma$ and
# length first, and then read it wherever you like.

# %%
one_band = np.any([fails(a, max(d_c.values())) for a in alphas], axis=0).mean()
print("some α, with one band:", one_band)
check("11.10 One envelope covers every α", one_band <= 0.1 + margin(0.1, n_runs))

# %% [markdown]
# That completes the paper's method. [Chapter 12](12_local_bound.ipynb) takes up a question that it
# leaves open.
#
# ## Exercises
#
# **1.** You cannot decide between the three bands. How can you take the smallest bound and keep the
# guarantee?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Give each band $\gamma/3$. The probability that any of them is crossed is then at most $\gamma$.
# The price is usually more than the choice gains.

# %% tags=["solution"]
# Solution in code
shared = np.min([coins.band(kind, d_max, gamma / 3, B) for kind in ("ub", "sb", "kr")], axis=0)
print(f"The shared band ends at {shared[-1]}; UB alone ends at {xi[-1]}.")
check("11.11 Splitting γ restores the guarantee", fb.crossing_probability(shared, B) <= gamma)

# %% [markdown]
# **2.** You believe that your decoys are nearly fair: a null's odds are at most $1.1$. What can you
# still claim for the running example?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Tell the library the worst case, $B = 1.1$, which is $c = \lambda = 11/21$. By Remark 2 the result
# holds for all smaller odds too.

# %% tags=["solution"]
# Solution in code
print(fb.tdc(fb.Competition.from_labels(example.LABELS, c="11/21", lam="11/21"), alpha, gamma))
cautious = coins.band("ub", d_max, gamma, Fraction(11, 10))
safe = [fb.crossing_probability(cautious, odds) <= gamma for odds in (1, 1.05, 1.1)]
check("11.12 A band for the worst odds covers the rest", all(safe))

# %% [markdown]
# **3.** A randomized band depends on a seed. What happens if you try seeds until you like the
# bound?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# You always end up with the lower of the two bands of [chapter 6](06_calibration.ipynb), which is
# the one that is not valid. The same goes for making new decoys until the result looks good.

# %% tags=["solution"]
# Solution in code
tries = [fb.prediction_band("ub", 2, tenth, randomize=True, seed=s).xi for s in range(50)]
shopped = fb.crossing_probability(np.min(tries, axis=0))
print(f"At γ = 0.1 the lowest is crossed with probability {shopped:.3f}.")
check("11.13 A seed chosen after looking loses the guarantee", shopped > tenth)

# %%
record(targets_first=targets_first, as_block=as_block, dependent=dependent)
record(best_of_three=best_of_three, some_alpha=failed.any(axis=0).mean(), one_band=one_band)
