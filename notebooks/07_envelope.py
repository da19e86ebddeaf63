# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. From a band to the FDP of any list
#
# A band speaks of decoy wins: before the $d$-th, at most $\xi_d$ false discoveries. The chemist
# thinks in ranks. "If I report the top 30, how many are false? And the top 45? And if I keep only
# the ones that interest me?"
#
# This chapter answers all such questions at once, and needs no more probability. With probability
# at least $1 - \gamma$ the band *holds*: $N_d \le \xi_d$ for every $d \le d_{\max}$. Everything
# below is a deduction from that one event.

# %% tags=["parameters"]
seed = 7
m = 5  # exact checks list all 4**m lists of m hypotheses
d_max = 10  # the length of the band
B = 1  # a null's odds of a target win, in the random lists
gamma = 0.1  # the chance of being wrong that we accept

# %%
from fractions import Fraction
from itertools import count, product
from math import floor

import numpy as np
from support import coins, example, pictures, record, setup
from support.checks import check, fraction

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma = fraction(B), fraction(gamma)
R = 1 / (1 + B)

# %% [markdown]
# ## From decoy wins to ranks
#
# Stand at rank $k$, with $D_k$ decoy wins so far.
#
# - If $k$ is a decoy win, it is the $D_k$-th, and $V_k = N_{D_k}$.
# - If $k$ is a target win, the *next* decoy win is still to come, and $V_k \le N_{D_k + 1}$.
# - If the band does not reach that far, we still know that $V_k \le T_k$.
#
# So whenever the band holds, $V_k \le \bar V_k$ for every $k$, where (equation (10))
#
# $$
# \bar V_k = \begin{cases}
# \xi_{D_k} & \text{at a decoy win with } D_k \le d_{\max}, \\
# \xi_{D_k + 1} & \text{at a target win with } D_k + 1 \le d_{\max}, \\
# T_k & \text{otherwise.}
# \end{cases}
# $$
#
# Divide by the number of discoveries to bound the FDP. This is equation (11), and for the KR band
# equation (3):
#
# $$
# \bar Q_k = \min\left(\frac{\bar V_k}{\max(T_k, 1)}, 1\right).
# $$
#
# We call $\bar Q_1, \dots, \bar Q_m$ the *envelope*. In the code we cap $\bar V_k$ at $T_k$
# straight away.


# %%
def V_bar(L, xi, ahead=1):
    """Equation (10). At a target win it looks `ahead` by one decoy win."""
    T, D, bounds = 0, 0, []
    for label in L.tolist():
        T, D = T + (label == 1), D + (label == -1)
        d = D + ahead if label == 1 else D
        reaches = label != 0 and 1 <= d <= len(xi)  # label 0 is uncounted; see check 7.3
        bounds.append(min(xi[d - 1], T) if reaches else T)  # ξ_d is xi[d - 1]
    return np.array(bounds)


L, null = example.LABELS, example.NULL
T, D, V = coins.counts(L, null)
xi = {"ub": coins.band("ub", d_max, gamma), "kr": coins.band("kr", 61, gamma)}
curves = {"UB": V_bar(L, xi["ub"]), "KR": V_bar(L, xi["kr"]), "the truth, V": V}
pictures.lines(range(1, 61), curves, "rank k", "false discoveries in the top k", step=True)

# %% [markdown]
# Both bounds stay above the truth, and step up after each decoy win. Where the decoy wins outrun
# $d_{\max}$, UB jumps to the trivial bound $T_k$. KR needs no $d_{\max}$, as its line goes on for
# ever.
#
# To check a deduction we need no coins. For each possible list, the lowest band that holds is
# $\xi_d = N_d$ itself. If the claim survives that band, it survives every higher one.


# %%
def tightest(L, null):
    """The band ξ_d = N_d."""
    D, false = np.cumsum(L == -1), (L == 1) & null
    return [int(np.sum(false & (d > D))) for d in range(1, m + 1)]


cases = [(L, null, tightest(L, null), coins.counts(L, null)[2]) for L, null in coins.cases(m)]
covered = [all(V_bar(L, band) >= V) for L, _, band, V in cases]
check(f"7.1 Equation (10) covers V at every rank in all {len(cases)} cases", all(covered))

# %% [markdown]
# **Break it.** The easy mistake is to use $\xi_{D_k}$ at a target win too. That forgets the false
# discoveries since the last decoy win.

# %%
covered = [all(V_bar(L, band, ahead=0) >= V) for L, _, band, V in cases]
check("7.2 Without looking ahead, equation (10) fails", not all(covered))

# %% [markdown]
# **A gap in the paper.** Its algorithms allow uncounted hypotheses, with label $0$, and equation
# (10) puts them under "otherwise". That is valid, but it gives up the bound at such a rank for no
# reason: nothing has changed since the rank before. We drop uncounted hypotheses at the start.

# %%
with_zero = np.array([-1] + [1] * 50 + [0])
kept = V_bar(with_zero, xi["ub"])[-1]
dropped = fb.envelope(coins.competition(with_zero), gamma, d_max=d_max, interpolate=False)
print(f"Of 50 discoveries at most {kept} are false, or {int(dropped.max_false[-1])} without the 0.")
check("7.3 Dropping uncounted hypotheses tightens the bound", dropped.max_false[-1] < kept == 50)

# %% [markdown]
# ## Interpolation
#
# In places the bounds above rise faster than discoveries are added, and plain counting can improve
# on that. If at most $\bar V_i$ of the first $T_i$ discoveries are false, then at least
# $T_i - \bar V_i$ are true. A longer list still contains them. So the top $k$ hold at least
#
# $$
# \bar G_k = \max_{i \le k} (T_i - \bar V_i)
# $$
#
# true discoveries. (This $\bar G_k$ is never negative, as we capped $\bar V_i$ at $T_i$. It is
# unrelated to the tail $G_d$.) The rest are all that can be false, which gives a better $\bar Q_k$,
# equation (15):
#
# $$
# \bar Q_k = \frac{T_k - \bar G_k}{\max(T_k, 1)}.
# $$
#
# The idea is from Goeman, Hemerik and Solari. It costs no confidence, because the bounds at $i$ and
# at $k$ hold on the same event. From now on the envelope is this *interpolated* one, and we call
# that of equation (11) *plain*.


# %%
def interpolated(L, xi):
    """The numerator of equation (15)."""
    T = np.cumsum(L == 1)
    return T - np.maximum.accumulate(T - V_bar(L, xi))


squeezed = [
    all(interpolated(L, band) >= V) and all(interpolated(L, band) <= V_bar(L, band))
    for L, _, band, V in cases
]
check("7.4 Equation (15) still covers V, and is never looser", all(squeezed))

curves = {
    "UB, interpolated": interpolated(L, xi["ub"]) / T,
    "UB, plain": V_bar(L, xi["ub"]) / T,
    "KR, interpolated": interpolated(L, xi["kr"]) / T,
    "KR, plain": V_bar(L, xi["kr"]) / T,
    "the true FDP": V / T,
}
pictures.lines(range(1, 61), curves, "rank k", "FDP of the top k")

# %% [markdown]
# Interpolation (solid) rescues KR, whose line climbs faster than discoveries arrive, and it rescues
# UB beyond $d_{\max}$. Over the whole clean top of the list the two kinds of curve agree: there is
# nothing earlier to carry forward.
#
# The library's `envelope` must give these numbers for every band and on any list.

# %%
plain, better = [], []
for labels, kind in product(coins.fading_lists(25, 80, R, rng), ("ub", "sb", "kr")):
    length = None if kind == "kr" else d_max
    band = coins.band(kind, length or 81, gamma, B)
    targets = np.maximum(np.cumsum(labels == 1), 1)
    for interpolate, ours, results in ((False, V_bar, plain), (True, interpolated, better)):
        options = {"band": kind, "d_max": length, "interpolate": interpolate}
        envelope = fb.envelope(coins.competition(labels, B), gamma, **options)
        results.append(np.array_equal(envelope.fdp_bound, ours(labels, band) / targets))
check("7.5 The library's plain envelope is equations (3), (10) and (11)", all(plain))
check("7.6 The library's interpolated envelope is equation (15)", all(better))

# %% [markdown]
# **Break it.** Interpolation picks the most favourable $i$ after seeing the data, so it needs
# bounds that hold *together*. Give it the pointwise quantiles of
# [chapter 5](05_calibrated_bands.ipynb), each of which is valid alone, and even its bound at one
# fixed rank fails too often. Here the list has nothing but nulls, and we look only at the last
# rank.

# %%
# U crosses the flat band (k, ..., k) of length d exactly when U_d > k.
pointwise = [
    next(k for k in count() if fb.crossing_probability([k] * d) <= 0.1) for d in range(1, 7)
]
wrong = sum(
    p
    for labels, p in coins.outcomes("N" * 11, Fraction(1, 2))
    if interpolated(labels, pointwise)[-1] < sum(labels == 1)
)
print(f"At γ = 0.1 the bound is wrong with probability {float(wrong):.3f}.")
check("7.7 Pointwise bounds cannot be interpolated", wrong > Fraction(1, 10))

# %% [markdown]
# ## Any subset
#
# The chemist now keeps only some set $S$ of the target wins, say the peptides from proteins that
# she finds interesting. She may choose it in any way, with the scores in front of her.
#
# Fix a rank $k$. At most $\bar V_k$ of the members of $S$ in the top $k$ are false, and at worst
# all those further down the list are. That is so for every $k$, including $k = 0$ with
# $\bar V_0 = 0$, so we take the best:
#
# $$
# \text{false discoveries in } S
# \le \min_k \left( \bar V_k + \text{members of } S \text{ outside the top } k \right).
# $$
#
# It holds for all sets $S$ at once. With $S$ the target wins in a top list, it is interpolation
# again.


# %%
def subset_bound(L, xi, chosen):
    """`chosen` marks the members of S."""
    below = chosen.sum() - np.cumsum(chosen)
    return min(chosen.sum(), (V_bar(L, xi) + below).min())


marks = [np.array(mark) for mark in product((True, False), repeat=m)]
covered = [
    subset_bound(L, band, chosen) >= sum(chosen & null)
    for L, null, band, _ in cases
    for chosen in marks
    if all(L[chosen] == 1)
]
check(f"7.8 The subset bound holds for all {len(covered)} lists and subsets", all(covered))

agree = []
for labels in coins.fading_lists(50, 80, R, rng):
    indices = np.flatnonzero(rng.random(80) < np.linspace(1, 0.2, 80))
    chosen = np.isin(np.arange(80), indices) & (labels == 1)
    result = fb.subset_bound(coins.competition(labels, B), indices, gamma, d_max=d_max)
    agree.append(
        result.max_false == subset_bound(labels, coins.band("ub", d_max, gamma, B), chosen)
    )
check("7.9 The library's subset bound is the same", all(agree))

# %% [markdown]
# **Break it.** A subset inherits the *count* of false discoveries, and not the *proportion*. Take
# the last ten discoveries of the example's top 47.

# %%
last_ten = np.flatnonzero(L[:47] == 1)[-10:]
whole = interpolated(L, xi["ub"])[46] / T[46]
print(f"bound for the whole list {whole:.0%}; true FDP of its last ten {null[last_ten].mean():.0%}")
check("7.10 A list's FDP bound does not hold for its subsets", null[last_ten].mean() > whole)

# %% [markdown]
# ## Exercises
#
# **1.** The paper's equation (2) bounds $V_k$ by $C(1 + B D_k)$ at every rank. We read KR through
# equation (10), like the other bands. Where do the two differ, and does it matter?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# At a decoy win we use $\xi_{D_k} = \lfloor C(1 + B(D_k - 1)) \rfloor$, which is one step lower.
# Interpolation finds that anyway, from the rank before, so after it the two are equal.

# %% tags=["solution"]
# Solution in code
C = fb.prediction_band("kr", 1, gamma).attrs["level"]
theirs = np.minimum([floor(C * (1 + d)) for d in D], T)
ours = V_bar(L, xi["kr"])
print("They differ at ranks", (np.flatnonzero(ours != theirs) + 1).tolist())
same = np.array_equal(T - np.maximum.accumulate(T - theirs), interpolated(L, xi["kr"]))
check("7.11 The two readings of KR agree after interpolation", same and all(ours <= theirs))

# %% [markdown]
# **2.** Could cleverer counting improve on interpolation? Given the labels and a band, find by
# brute force the most false discoveries that a list can have while the band holds.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# No. Go down the list and declare each target win false unless that would cross the band. This
# choice of nulls meets the interpolated bound at every rank.

# %% tags=["solution"]
# Solution in code
band = [1, 1, 2]
most = {}
for labels, _, path, false in cases:
    if all(n <= ceiling for n, ceiling in zip(path, band, strict=False)):
        most[tuple(labels)] = np.maximum(most.get(tuple(labels), 0), false)
sharp = [all(interpolated(np.array(labels), band) == false) for labels, false in most.items()]
check("7.12 Interpolation is all that a band implies", all(sharp))

# %% [markdown]
# **3.** How many true discoveries can the chemist guarantee in the whole example? Which is the
# shortest list that guarantees them all?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# It is the largest value of $T_k - \bar V_k$. She may pick this rank after looking, because the
# envelope holds at all ranks together.

# %% tags=["solution"]
# Solution in code
envelope = fb.envelope(coins.competition(L), gamma, d_max=d_max)
true = (envelope.targets - envelope.max_false).values
print(f"at least {true.max()} true discoveries, all within the top {true.argmax() + 1}")

# %%
record(bounds=envelope.max_false, wrong=wrong, whole=whole, kept=kept)
