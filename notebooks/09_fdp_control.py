# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. Controlling the FDP
#
# So far the chemist fixed her list and we told her how bad it might be. Her referee wants it the
# other way round: "Give me a list whose FDP is at most 20%, with 90% confidence." That is *FDP
# control*:
#
# $$
# P(\mathrm{FDP} > \alpha) \le \gamma.
# $$
#
# The list will be shorter than TDC's. How much shorter?

# %% tags=["parameters"]
seed = 9
m = 6  # exact checks list every layout of m hypotheses
n_nulls = 10  # and all 2**n_nulls outcomes at the top of the example
B = 1  # a null's odds of a target win
gamma = 0.1  # the chance of being wrong that we accept

# %%
from fractions import Fraction
from functools import cache
from itertools import count, product
from math import comb, floor

import numpy as np
from support import coins, example, pictures, record, setup
from support.checks import check, fraction, margin

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma, alpha = fraction(B), fraction(gamma), example.ALPHA
R = 1 / (1 + B)
band = cache(coins.band)

# %%
T, D, V = coins.counts(example.LABELS, example.NULL)
envelope = fb.envelope(coins.competition(example.LABELS), gamma, max_fdp=alpha)
curves = {"UB envelope": envelope.fdp_bound, "true FDP": V / T, "α": alpha}
pictures.lines(range(1, 61), curves, "rank k", "FDP of the top k")

# %% [markdown]
# The envelope is under $\alpha$ along two stretches. Any cut in either would satisfy the referee,
# and the last gives the most discoveries: 36, in the top 38, where TDC had 40.
#
# ## Control with a band
#
# That is equation (12): cut at
#
# $$
# k_0 = \text{the last target win } k \text{ with } \bar Q_k \le \alpha,
# $$
#
# or report nothing if there is none. When the band holds, the FDP at $k_0$ is at most
# $\bar Q_{k_0} \le \alpha$. So the FDP exceeds $\alpha$ with probability at most $\gamma$.
#
# Again we need a $d_{\max}$, and this time the cut depends on the band. Write $\xi_d^{n}$ for the
# ceiling at $d$ of the UB or SB of length $n$; the $n$ is not a power. (KR needs no length.) A cut
# that uses $\xi_n$ has $n - 1$ decoy wins, so at most $m - n + 1$ discoveries. Define (equation
# (13))
#
# $$
# d_\infty = \text{the largest } n \le m \text{ with } \xi_n^{n} \le \alpha (m - n + 1),
# $$
#
# or $0$ if there is none.
#
# **Lemma 5.** Take UB or SB of any length $n$, without interpolation, and $\alpha < 1$. If $k$ is a
# target win with $\bar Q_k \le \alpha$, then $D_k + 1 \le d_\infty$.
#
# Put $d = D_k + 1$. Since $\bar Q_k < 1$, the band reaches that far, and $\xi_d^n \le \alpha T_k$.
# Cut the band short at $d$. It is still valid, and it is a link in the chain of bands of length
# $d$, whose lowest valid link is $\xi^d$. So $\xi_d^d \le \xi_d^n$. Finally $T_k \le m - D_k$.
# Together,
#
# $$
# \xi_d^d \le \xi_d^n \le \alpha T_k \le \alpha (m - d + 1),
# $$
#
# so $d$ is one of the numbers of which $d_\infty$ is the largest.
#
# **Corollary 6.** With $d_{\max} = d_\infty$ we have $D_{k_0} + 1 \le d_{\max}$. By the lemma, a
# band that went further would find no cut among the extra decoy wins.


# %%
def d_infinity(m, alpha, gamma, B, kind):
    last = {n: band(kind, n, gamma, B)[-1] for n in range(1, m + 1)}
    return max((n for n in last if last[n] <= alpha * (m - n + 1)), default=0)


def k_0(L, alpha, xi, interpolate):
    """Equation (12)."""
    K = T = D = true = 0
    for k, label in enumerate(L, 1):
        T, D = T + (label == 1), D + (label == -1)
        if label == 1:
            here = T - xi[D] if len(xi) > D else 0  # true discoveries that rank k vouches for
            true = max(true, here) if interpolate else here
            K = k if T - true <= alpha * T else K
    return K


# %% [markdown]
# Without interpolation, $\bar Q_k$ depends only on $T_k$ and $D_k$. So we can check every pair of
# counts that a list of 60 can have, with every length of band.

# %%
enough = []
for kind, a in product(("ub", "sb"), (alpha, Fraction(1, 2))):
    limit = d_infinity(60, a, gamma, B, kind)
    for n in range(1, 61):
        xi, most = band(kind, n, gamma, B), [floor(a * t) for t in range(61)]
        enough += [d + 1 <= limit for d in range(n) for t in range(1, 61 - d) if xi[d] <= most[t]]
check("9.1 Lemma 5 and Corollary 6: equation (13) is long enough", enough and all(enough))

agree = []
for kind, a in product(("ub", "sb", "kr"), (alpha, Fraction(1, 2))):
    length = 60 if kind == "kr" else d_infinity(60, a, gamma, B, kind)
    for L in coins.fading_lists(30, 60, R, rng):
        K = k_0(L.tolist(), a, band(kind, length, gamma, B), interpolate=True)
        result = fb.control_fdp(coins.competition(L, B), a, gamma, method=kind)
        agree.append(np.array_equal(result.indices, np.flatnonzero(L[:K] == 1)))
    agree.append(kind == "kr" or result.d_max == length)
check("9.2 The library cuts by equations (12) and (13)", all(agree))

# %% [markdown]
# **Break it, and a slip in the paper.** The paper goes on to use $d_\infty$ with *interpolated*
# bands, as the library does. The lemma does not cover those. After a very clean start,
# interpolation can carry the cut across any number of decoy wins.

# %%
tenth = Fraction(1, 10)
L = [1] * 40 + [-1] * 15 + [1]
limit = d_infinity(len(L), alpha, tenth, 1, "ub")
K = k_0(L, alpha, band("ub", limit, tenth, 1), interpolate=True)
print(f"The cut is at rank {K}, where D + 1 = {L[:K].count(-1) + 1}; but d_∞ = {limit}.")
check("9.3 With interpolation Lemma 5 can fail", L[:K].count(-1) + 1 > limit)

# %% [markdown]
# No harm is done. Any $d_{\max}$ that is fixed in advance gives a valid envelope, so the FDP is
# still controlled. Only the statement about the cut is lost.
#
# ## Control by stepping down: FDP-SD
#
# An envelope protects every rank, and the referee asked about one. FDP-SD, by Luo, Ebadi, Emery,
# He, Noble and Keich, pays for just one.
#
# Suppose that we cut at rank $j$ with $d$ decoy wins. The FDP exceeds $\alpha$ if there are at
# least $v = \lfloor (j - d)\alpha \rfloor + 1$ false discoveries, all of them before decoy win
# $d + 1$. For the process $U$ that has probability
#
# $$
# p(j, d) = P(U_{d+1} \ge v) = P(\mathrm{Bin}(v + d, R) \le d),
# $$
#
# by exercise 2 of [chapter 3](03_negative_binomial.ipynb). The *allowance* $\delta_j$ is the
# largest $d \le j$ such that $p(j, 0), \dots, p(j, d)$ are all at most $\gamma$, or $-1$ if there
# is none. It never falls as $j$ grows.
#
# FDP-SD starts at the first rank with $\delta_j \ge 0$, and goes down the list while
# $D_j \le \delta_j$. At the *first* failure it stops, and reports the target wins above it. If the
# very first rank fails, it reports nothing.


# %%
@cache
def p(v, d, R):
    """The p(j, d) of the text, which depends on j only through v."""
    return sum(comb(v + d, i) * R**i * (1 - R) ** (v + d - i) for i in range(d + 1))


@cache
def allowances(m, alpha, gamma, R):
    delta, d = [], 0  # d is the least count not yet allowed
    for j in range(1, m + 1):
        while d <= j and p(floor((j - d) * alpha) + 1, d, R) <= gamma:
            d += 1
        delta.append(d - 1)
    return np.array(delta)


def stepdown(L, alpha, gamma, R):
    """The rank at which FDP-SD cuts."""
    delta, D = allowances(len(L), alpha, gamma, R), np.cumsum(L == -1)
    K = 0
    for j in np.flatnonzero(delta >= 0):
        if D[j] > delta[j]:
            break
        K = j + 1
    return K


half = Fraction(1, 2)
K = stepdown(example.LABELS, alpha, gamma, half)
print(f"FDP-SD cuts the example at rank {K}.")
curves = {"FDP-SD's allowance δ": allowances(60, alpha, gamma, half), "decoy wins D": D}
pictures.lines(range(1, 61), curves, "rank j", "decoy wins in the top j", step=True)

# %% [markdown]
# The procedure starts where the allowance reaches $0$, and stops when the decoy wins first climb
# above it. That is at rank 31, so it keeps the top 30, and it does not matter that the allowance
# catches up one rank later. Its 29 discoveries are fewer than UB's 36. On long lists it usually
# does better (exercise 2).
#
# **Theorem** (Luo et al.). FDP-SD controls the FDP.
#
# It makes a test at level $\gamma$ at every rank, with no correction. The reason that this works is
# that, for a given layout, only one of the tests matters.
#
# Call $(j, d)$ an *exit* if the procedure can end at rank $j$ with $d$ decoy wins. If it ends
# before the end of the list, then rank $j$ passed and rank $j + 1$ failed, which forces
# $d = \delta_j$: one more rank adds at most one decoy win, and the allowance does not fall. At
# $j = m$ any $d \le \delta_m$ is possible.
#
# Let $A_j$ be the number of real target wins in the top $j$, which the layout fixes. At the exit
# $(j, d)$ there are exactly $j - d - A_j$ false discoveries. So the layout also fixes which exits
# are *bad*, that is, have an FDP above $\alpha$. Let $(j, d)$ be the first bad exit: the one with
# the smallest $j$, and then the largest $d$. It is not random.
#
# A run that leaves by any bad exit has passed rank $j$ with $D_j \le d$. For if $j < m$, then
# $d = \delta_j$, the most that can pass; and if $j = m$, we took the largest bad $d$. The run
# therefore had at least $j - d - A_j$ false discoveries by then, which is at least $v$ because
# $(j, d)$ is bad. They all come before decoy win $d + 1$, so $N_{d+1} \ge v$. By Lemma 1 that has
# probability at most $p(j, d) \le \gamma$.
#
# We compute the probability of failure exactly. Short lists need a generous $\alpha$ and $\gamma$
# to report anything.


# %%
def failure(layout, alpha, gamma, R):
    """P(FDP > alpha) for FDP-SD."""
    null, total = coins.nulls(layout), 0
    for L, chance in coins.outcomes(layout, R):
        found = np.flatnonzero(L[: stepdown(L, alpha, gamma, R)] == 1)
        total += chance * (int(null[found].sum()) > alpha * len(found))
    return total


generous = (1 - R) ** 2
worst = max(failure(layout, half, generous, R) for layout in coins.layouts(m))
long = max(failure(x, alpha, gamma, R) for x in (example.top(n_nulls), "T" * 12 + "N" * n_nulls))
print(f"short layouts: at worst {worst}, with γ = {generous}; long ones: {long}, with γ = {gamma}")
check("9.4 FDP-SD controls the FDP in every layout", worst <= generous and long <= gamma)

agree = []
for L, a in product(coins.fading_lists(60, 120, R, rng), (tenth, alpha, half)):
    ours = np.flatnonzero(L[: stepdown(L, a, gamma, R)] == 1)
    agree.append(np.array_equal(fb.control_fdp(coins.competition(L, B), a, gamma).indices, ours))
check("9.5 The library's FDP-SD is the same", all(agree))

# %% [markdown]
# (Like the bands, FDP-SD has a randomized form, `randomize=True`, which spends what is left of
# $\gamma$ by sometimes allowing $\delta_j + 1$. We do not derive it here.)
#
# **Break it.** TDC takes the *last* rank that passes, even after failures. If FDP-SD did that, a
# run could skip the first bad exit and leave by a later one. Every bad exit would be a fresh chance
# to fail.

# %%
layout = "TN" * 150
L = coins.toss(layout, half, 5000, rng)
T, D, V = coins.counts(L, coins.nulls(layout))
passes = allowances(len(layout), Fraction(1, 3), tenth, half) >= D
last = (passes * np.arange(len(layout))).max(axis=1)  # in each run, the last position that passes
runs = np.flatnonzero(passes.any(axis=1))
stepping_up = np.sum(3 * V[runs, last[runs]] > T[runs, last[runs]]) / len(L)
print(f"At γ = 0.1 the FDP exceeds α = 1/3 in {stepping_up:.3f} of the runs.")
check("9.6 FDP-SD must stop at its first failure", stepping_up > 0.1 + margin(0.1, len(L)))

# %% [markdown]
# ## Exercises
#
# **1.** At which rank does FDP-SD start?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# $p(j, 0) = (1 - R)^{\lfloor j\alpha \rfloor + 1}$. If $v$ is the least number with
# $(1-R)^v \le \gamma$, it starts at $j = \lceil (v - 1)/\alpha \rceil$, and every hypothesis up to
# there must be a target win. With fair coins, $\alpha = 0.01$ and $\gamma = 0.05$ that is 400.

# %% tags=["solution"]
# Solution in code
v = next(v for v in count() if (1 - R) ** v <= gamma)
start = np.argmax(allowances(200, alpha, gamma, R) >= 0) + 1
print("rank", start)
check("9.7 FDP-SD starts at rank (v − 1)/α", start == max((v - 1) / alpha, 1))

# %% [markdown]
# **2.** Repeat the running experiment with 1,000 peptides. How many discoveries do TDC, FDP-SD and
# the three bands make at $\alpha = 0.1$?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# FDP-SD usually gives up the least, which is why it is the library's default for control.

# %% tags=["solution"]
# Solution in code
draws = [fb.Competition.from_scores(*example.simulate(rng, 1000)[:2]) for _ in range(51)]
medians = {"tdc": np.median([fb.tdc(draw, tenth).n_discoveries for draw in draws])}
for method in ("stepdown", "ub", "sb", "kr"):
    found = [fb.control_fdp(draw, tenth, gamma, method=method).n_discoveries for draw in draws]
    medians[method] = np.median(found)
print("median discoveries:", ", ".join(f"{name} {n:.0f}" for name, n in medians.items()))

# %% [markdown]
# **3.** Make a list on which a band finds many discoveries and FDP-SD finds none.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Put a decoy win at the very top. FDP-SD fails its first test and may not look further. A band only
# moves on to $\xi_2$.

# %% tags=["solution"]
# Solution in code
unlucky = coins.competition([-1] + [1] * 200)
found = [fb.control_fdp(unlucky, alpha, tenth, method=x).n_discoveries for x in ("stepdown", "ub")]
check("9.8 One early decoy win stops FDP-SD, but not a band", found == [0, 200])

# %%
record(cut=K, limit=limit, worst=worst, long=long, stepping_up=stepping_up, medians=medians)
