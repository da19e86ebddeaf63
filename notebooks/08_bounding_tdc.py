# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 8. A bound for TDC's list
#
# We can now answer the question of [chapter 1](01_one_list.ipynb). TDC cuts the list at some rank
# $K$. The envelope holds at all ranks together, so it holds at $K$, however $K$ was chosen.
#
# One thing is missing. A band needs a length $d_{\max}$, chosen before we see the labels. What
# happens if it is too short, or too long?

# %% tags=["parameters"]
seed = 8
m = 9  # an exact check lists all 2**m rows of labels
n_runs = 4000  # repetitions of a simulated experiment
B = 1  # a null's odds of a target win
gamma = 0.1  # the chance of being wrong that we accept

# %%
from collections import Counter
from fractions import Fraction
from itertools import product
from math import floor

import numpy as np
from scipy.special import betainc
from support import coins, example, pictures, record, setup
from support.checks import check, fraction, margin

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma, alpha, n_runs = fraction(B), fraction(gamma), example.ALPHA, int(n_runs)
R = 1 / (1 + B)

# %%
lengths = range(1, 41)
competition = coins.competition(example.LABELS)
at_cut = [
    fb.envelope(competition, gamma, d_max=d_max, interpolate=False).fdp_bound.sel(k=47).item()
    for d_max in lengths
]
pictures.lines(lengths, {"UB, plain": at_cut}, "length of the band, d_max", "bound at TDC's cut")

# %% [markdown]
# This is the plain bound; interpolation will bring it down to the 30% of chapter 1. TDC cuts the
# running example exactly at its seventh decoy win, so equation (10) reads $\xi_7$. With a shorter
# band the bound is a useless 100%. With a longer one it creeps up only slowly. We want the shortest
# band that is sure to be long enough.
#
# ## How far can TDC go?
#
# TDC cannot afford many decoy wins, because each must be paid for with $B/\alpha$ target wins, and
# there are only $m$ hypotheses. Define (equation (14))
#
# $$
# d_c = \left\lfloor \frac{\alpha (m + 1)}{\alpha + B} \right\rfloor.
# $$
#
# **Lemma 7.** If TDC reports anything, then $D_K + 1 \le d_c$.
#
# At the cut, $B(D_K + 1) \le \alpha T_K$. The target wins and decoy wins together number at most
# $m$, so $T_K \le (m + 1) - (D_K + 1)$. Put that in and collect the terms in $D_K + 1$:
#
# $$
# (\alpha + B)(D_K + 1) \le \alpha (m + 1).
# $$
#
# Divide by $\alpha + B$, and round down, as $D_K + 1$ is a whole number.
#
# **Corollary 8.** With $d_{\max} = d_c$ the band reaches TDC's cut: equation (10) never falls back
# on the trivial bound there, since it looks no further than $\xi_{D_K + 1}$. And $d_c$ depends on
# $m$, $\alpha$ and $B$ alone, so it is fixed before the coins are tossed.


# %%
def d_c(m, alpha, B):
    return floor(alpha * (m + 1) / (alpha + B))


def cut(L, alpha, B):
    """TDC's rank K, for one row of labels or many."""
    T, D, _ = coins.counts(L)
    ratio = Fraction(B) / alpha
    passes = ratio.numerator * (D + 1) <= ratio.denominator * T
    # Failing ranks become 0, so the maximum is the last rank that passes.
    return (passes * np.arange(1, L.shape[-1] + 1)).max(axis=-1)


def furthest(m, alpha, B):
    """The largest D_K + 1 over all rows of m labels."""
    rows = map(np.array, product((1, -1), repeat=m))
    return max((sum(L[:K] == -1) + 1 for L in rows if (K := cut(L, alpha, B))), default=0)


alphas = [Fraction(n, 10) for n in (1, 2, 5, 9)]
reached = [int(furthest(m, a, B)) for a in alphas]
print("largest D + 1:", reached)
limits = [d_c(m, a, B) for a in alphas]
check("8.1 Lemma 7 and Corollary 8: equation (14) is just long enough", reached == limits)

# %% [markdown]
# **Break it.** The lemma needs the same $B$ and $\alpha$ as the cut. With three decoys for each
# target $B$ can be $1/3$, and TDC then goes far beyond the $d_c$ of one decoy.

# %%
half = Fraction(1, 2)
check("8.2 Lemma 7 fails with the wrong B", furthest(9, half, Fraction(1, 3)) > d_c(9, half, 1))

# %% [markdown]
# ## The whole procedure
#
# The paper's Algorithms 2, 3 and 4 are TDC-UB, TDC-SB and TDC-KR. They differ only in the band. Cut
# the list, take the band of length $d_c$, read it by equation (10), and interpolate.


# %%
def bound(L, alpha, gamma, B, kind):
    """The number of TDC's discoveries, and the most that can be false."""
    xi = coins.band(kind, d_c(len(L), alpha, B), gamma, B)
    T = D = true = 0
    for label in L[: cut(L, alpha, B)].tolist():
        T, D = T + (label == 1), D + (label == -1)
        true = max(true, T - xi[D if label == 1 else D - 1])  # ξ_d is xi[d - 1]
    return T, T - true


kinds = ("ub", "sb", "kr")
answers = {kind: bound(example.LABELS, alpha, gamma, 1, kind) for kind in kinds}
for kind, (found, false) in answers.items():
    print(f"{kind.upper()}: at most {false} of {found} are false")

agree = []
for L, a, kind in product(coins.fading_lists(30, 150, R, rng), alphas[:3], kinds):
    result = fb.tdc(coins.competition(L, B), a, gamma, band=kind)
    agree.append((result.n_discoveries, result.max_false) == bound(L, a, gamma, B, kind))
check("8.3 The library's tdc is Algorithms 2, 3 and 4", all(agree))

# %% [markdown]
# The truth is 10, so all three bounds hold. They are wide because the list is short. Interpolation
# has halved the 28 that KR gave in [chapter 4](04_kr_band.ipynb).
#
# Now the promise itself, end to end. We need a layout in which a bound has a real chance of
# failing. In this one the real peptides come first, followed by enough nulls for TDC to stop among
# them.

# %%
layout = "T" * 200 + "N" * int(60 * (1 + 1 / B))
null = coins.nulls(layout)
failures = Counter()
for L in coins.toss(layout, R, n_runs, rng):
    tossed = coins.competition(L, B)
    for kind in kinds:
        result = fb.tdc(tossed, alpha, gamma, band=kind)
        failures[kind] += int(null[result.indices].sum() > result.max_false)
print(", ".join(f"{kind.upper()} fails in {n / n_runs:.3f}" for kind, n in failures.items()))
rare = max(failures.values()) / n_runs <= gamma + margin(gamma, n_runs)
check("8.4 The bounds fail with probability at most γ", rare)

# %% [markdown]
# ## Break it: pay only for the index that we use
#
# All of TDC's false discoveries come before decoy win $D_K + 1$, so the ceiling at that one *index*
# $d$ is enough to bound them. Why not use the pointwise $1 - \gamma$ quantile of $U_d$ there, and
# forget about bands? Because the same coins chose that place. TDC goes on for as long as decoy wins
# are scarce, and decoy wins are scarce exactly when false discoveries are plentiful.
#
# The effect is strongest when TDC is on the edge of passing all the way down the list. At
# $\alpha = 1/5$ that takes two real peptides for each null: on average the three give half a decoy
# win and two and a half target wins. We supply slightly fewer, $2n - 4\sqrt n$ before the $n$-th
# null, so that TDC passes only where decoy wins have been scarce.

# %%
real = [max(floor(2 * n - 4 * n**0.5), 0) for n in range(301)]
hovering = "".join("T" * more + "N" for more in np.diff(real))
L = coins.toss(hovering, half, 4000, rng)
T, D, V = coins.counts(L, coins.nulls(hovering))
K = cut(L, alpha, 1)
runs = np.flatnonzero(K)
d, false = D[runs, K[runs] - 1] + 1, V[runs, K[runs] - 1]

# By Lemma 3, V is above the 0.9 quantile of U_d when P(U_d ≥ V) ≤ 0.1.
naive = np.sum((false > 0) & (betainc(np.maximum(false, 1), d, 0.5) <= 0.1)) / len(L)
ub = np.array(coins.band("ub", d_c(len(hovering), alpha, 1), Fraction(1, 10)))
with_band = np.sum(false > ub[d - 1]) / len(L)
print(f"At γ = 0.1 the quantile fails in {naive:.3f} of the runs, and plain UB in {with_band:.3f}.")
check("8.5 The quantile at TDC's own index is no bound", naive > 0.1 + margin(0.1, len(L)))

# %% [markdown]
# There is something in the idea all the same, and [chapter 12](12_local_bound.ipynb) makes it
# valid.
#
# ## Longer lists
#
# Here is the running experiment at larger sizes, one draw of each.

# %%
sizes = [60, 250, 500, 1000, 2000, 4000]
draws = [fb.Competition.from_scores(*example.simulate(rng, size)[:2]) for size in sizes]
curves = {
    kind.upper(): [fb.tdc(draw, Fraction(1, 20), gamma, band=kind).fdp_bound for draw in draws]
    for kind in kinds
}
curves = {name: np.where(np.array(y) > 0, y, np.nan) for name, y in curves.items()}
pictures.lines(sizes, curves | {"α": 0.05}, "hypotheses m", "bound on the FDP at α = 0.05")

# %% [markdown]
# UB and SB close in on $\alpha$ as the list grows. KR does not: it heads for the $C\alpha = 0.18$
# of chapter 4.
#
# The paper makes this comparison over a grid of simulated experiments. **A slip in the paper** is
# in the count: it reports, for each $\gamma$, "the median of the 108 points". The grid crosses two
# kinds of score, three sizes $m$, three shares $\pi_0$ of nulls, three values of $\alpha$ and two
# of $\gamma$. That is 108 points in all, so each $\gamma$ has 54. The check only does this
# multiplication.

# %%
scores, pi_0, levels = ("calibrated", "uncalibrated"), (0.2, 0.5, 0.8), (0.01, 0.05, 0.1)
grid = list(product(scores, (500, 2000, 10_000), pi_0, levels, (0.01, 0.05)))
for_each_gamma = Counter(point[-1] for point in grid)
check("8.6 The paper's grid has 54 points for each γ", for_each_gamma == {0.01: 54, 0.05: 54})

# %% [markdown]
# ## Exercises
#
# **1.** For which $m$ is $d_c = 0$? What does the library report then?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# When $m < B/\alpha$. Not even a list of nothing but target wins can pass, so there are no
# discoveries and none is false.

# %% tags=["solution"]
# Solution in code
print(fb.tdc(coins.competition([1] * 4), alpha, gamma))
edge = [(d_c(size, alpha, B) == 0) == (size < B / alpha) for size in range(100)]
check("8.7 d_c is 0 exactly when m < B/α", all(edge))

# %% [markdown]
# **2.** Find an $\alpha$ and an $m$ for which equation (14), computed in floating point, is wrong.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# When the quotient is exactly a whole number, rounding can leave it just under, and the floor is
# then one too small. The library reads `0.1` as $1/10$ and works in whole numbers.

# %% tags=["solution"]
# Solution in code
percent, size = next(
    (percent, size)
    for percent, size in product(range(1, 21), range(1, 2000))
    if d_c(size, percent / 100, 1) < d_c(size, Fraction(percent, 100), 1)
)
right = d_c(size, Fraction(percent, 100), 1)
print(f"α = {percent / 100}, m = {size}: {d_c(size, percent / 100, 1)} instead of {right}")
used = fb.tdc(coins.competition([1] * size), percent / 100).d_max
check("8.8 The library's d_c is exact", used == right)

# %% [markdown]
# **3.** Why not look at the labels first, and take $d_{\max} = D_K + 1$?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# At each $d$ we would be using the last ceiling of the band of length $d$. Short bands are lower,
# so these ceilings together are lower than any one valid band, and are crossed too often. Theorem 1
# says nothing about them.

# %% tags=["solution"]
# Solution in code
diagonal = [coins.band("ub", d, gamma, B)[-1] for d in range(1, 41)]
too_often = fb.crossing_probability(diagonal, B)
print(f"crossing probability {too_often:.3f}")
check("8.9 A length chosen after looking gives no band", too_often > gamma)

# %%
record(answers=answers, reached=reached, failures=failures, naive=naive, too_often=too_often)
