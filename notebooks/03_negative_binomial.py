# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. One process covers every list
#
# The chemist walks down her list and meets the first decoy win. How many false discoveries can she
# have passed on the way? And by the second decoy win, and the eighth?
#
# The answer seems to depend on the layout, which she does not know. This chapter shows that one
# random process, the same for all layouts, is at least as bad as any of them.

# %% tags=["parameters"]
seed = 3
m = 5  # exact checks list every layout of m hypotheses
n_nulls = 10  # and all 2**n_nulls outcomes at the top of the example
B = 1  # a null's odds of a target win
gamma = 0.1  # the chance of being wrong that we accept (exercise 3)

# %%
from fractions import Fraction
from itertools import count, product
from math import comb, prod

import numpy as np
from support import coins, example, pictures, record, setup
from support.checks import check, close, fraction

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma = fraction(B), fraction(gamma)
R = 1 / (1 + B)

# %% [markdown]
# ## Count by decoy wins
#
# All that she learns about the nulls comes from the decoy wins, so we use those as our clock. Let
# $N_d$ be the number of false discoveries before the $d$-th decoy win. If the list ends before
# there are $d$ decoy wins, $N_d$ counts all its false discoveries.


# %%
def N(L, null, d_max):
    """N_1, ..., N_dmax: a false discovery counts in N_d if fewer than d decoy wins precede it."""
    D, false = np.cumsum(L == -1), (L == 1) & null
    return np.array([np.sum(false & (d > D)) for d in range(1, d_max + 1)])


# %% [markdown]
# Now make a simpler list, in two moves that can only make things worse.
#
# 1. Delete the false nulls. (The paper turns them all into target wins, which comes to the same.)
# 2. When the nulls run out, go on tossing the same coin for ever.
#
# What is left is an endless row of coins. Let $\tilde N_d$ be the number of its target wins before
# its $d$-th decoy win.


# %%
def N_tilde(L, null, d_max, more_coins):
    return N(np.concatenate([L[null], more_coins]), True, d_max)


more_coins = rng.choice([1, -1], size=200)
curves = {
    "N: the example": N(example.LABELS, example.NULL, 16),
    "Ñ: its nulls alone, and more coins": N_tilde(example.LABELS, example.NULL, 16, more_coins),
}
pictures.lines(range(1, 17), curves, "decoy wins d", "false discoveries before the d-th")

# %% [markdown]
# The curve for $\tilde N$ is never under the one for $N$. It runs ahead, because two of the decoy
# wins in the example belong to real peptides, and $\tilde N$ ignores them. And it keeps rising
# after the example has ended.
#
# **Lemma 1.** $N_d \le \tilde N_d$ for every $d$, however the coins fall.
#
# Take a false discovery that is counted in $N_d$. Fewer than $d$ decoy wins come before it.
# Deleting the false nulls adds no decoy win, and the extra coins come after it. So in the new list
# it still has fewer than $d$ decoy wins before it, and it is counted in $\tilde N_d$.
#
# We check every list of $m$ hypotheses. The extra coins that make $\tilde N_d$ smallest are all
# decoy wins, so it is enough to try those.

# %%
all_decoys = np.full(m, -1)
below = [(N(L, null, m) <= N_tilde(L, null, m, all_decoys)).all() for L, null in coins.cases(m)]
check(f"3.1 Lemma 1 holds in all {len(below)} cases", all(below))

# %% [markdown]
# **Break it.** The lemma needs every decoy win of a null to stay in the list. Suppose that someone
# tidies the results and removes the first two decoy wins.

# %%
L, null = example.LABELS, example.NULL
kept = np.delete(np.arange(60), np.flatnonzero(L == -1)[:2])
too_many = N(L[kept], null[kept], 8) > N_tilde(L, null, 8, more_coins)
check("3.2 Lemma 1 fails once decoy wins are filtered out", too_many.any())

# %% [markdown]
# ## The negative binomial process
#
# The layout has vanished from $\tilde N_d$. We write $U_d$ for the same count in any endless row of
# independent coins that show a decoy win with probability $R$.
#
# Here $k$ will be a count of target wins, and not a rank. For $U_d = k$, toss number $k + d$ must
# be a decoy win, and exactly $k$ of the tosses before it must be target wins. So
#
# $$
# P(U_d = k) = \binom{k + d - 1}{k} R^d (1-R)^k.
# $$
#
# This is the *negative binomial* distribution $\mathrm{NB}(d, R)$. The steps $U_d - U_{d-1}$ are
# independent, and each equals $j$ with probability $R(1-R)^j$. That is a geometric distribution,
# with mean $(1-R)/R = B$ and variance $(1-R)/R^2 = B(1+B)$. Adding $d$ of them,
#
# $$
# E(U_d) = B d, \qquad \operatorname{Var}(U_d) = B (1 + B) d.
# $$
#
# **A slip in the paper.** It builds $U_d$ by counting the *successes* of a coin with success
# probability $R$ before its $d$-th *failure*. A success is a decoy win, so the two words have
# changed places. The formulas that the paper goes on to use are the right ones, and at $R = 1/2$
# there is no difference. At $B = 1/3$ there is. We list every row of $k + d$ coins under both
# readings.


# %%
def nb(k, d, R):
    return comb(k + d - 1, k) * R**d * (1 - R) ** k


def by_listing(k, d, R, reading=1):
    """P(U_d = k). With reading=-1, successes and failures change places."""
    rows = coins.outcomes("N" * (k + d), R)
    return sum(p for L, p in rows if reading * L[-1] == -1 and sum(reading * L == -1) == d)


pairs = list(product(range(5), range(1, 4)))
check("3.3 U_d is NB(d, R)", all(by_listing(k, d, R) == nb(k, d, R) for k, d in pairs))

r = Fraction(3, 4)
swapped = all(by_listing(k, d, r, reading=-1) == nb(k, d, 1 - r) for k, d in pairs)
print(f"P(U_2 = 0) is {nb(0, 2, r)}; as printed it would be {by_listing(0, 2, r, reading=-1)}")
check(
    "3.4 Read literally, the paper's U_d is NB(d, 1 − R)",
    swapped and nb(0, 2, r) != nb(0, 2, 1 - r),
)

# %% [markdown]
# ## Bands
#
# We want a ceiling that the whole path $N_1, N_2, \dots$ stays under.
#
# **Definition 1.** Numbers $\xi_1, \dots, \xi_{d_{\max}}$ are a $1 - \gamma$ *upper prediction
# band* for a process $Z_d$ if
#
# $$
# P(Z_d > \xi_d \text{ for some } d \le d_{\max}) \le \gamma.
# $$
#
# We call the left side the band's *crossing probability*. To touch the band is not to cross it.
#
# **Corollary 2.** A band for $U$ is a band for $N$, whatever the layout.
#
# If $N_d > \xi_d$, then $\tilde N_d > \xi_d$ by Lemma 1. So $N$ crosses no more often than
# $\tilde N$, and $\tilde N$ has the distribution of $U$.
#
# For a short band we can list the paths of $U$ that stay under it. A path that ends at $U_d = k$ is
# one particular row of $d$ decoy wins and $k$ target wins. The corollary compares crossing
# probabilities, whatever $\gamma$ is, so we try it on the ceilings $1, 2, 4$, which are low enough
# for short lists to cross.


# %%
def crossing(xi, R):
    """The probability that U crosses xi: one minus that of the paths that do not."""
    paths = product(*(range(ceiling + 1) for ceiling in xi))
    return 1 - sum(R ** len(xi) * (1 - R) ** U[-1] for U in paths if list(U) == sorted(U))


def crossing_in(layout, xi, R):
    """The probability that N crosses xi in this layout."""
    null = coins.nulls(layout)
    return sum(p for L, p in coins.outcomes(layout, R) if (N(L, null, len(xi)) > xi).any())


xi = [1, 2, 4]
top = example.top(n_nulls)
for_U, for_top = crossing(xi, R), crossing_in(top, xi, R)
for_worst = max(crossing_in(layout, xi, R) for layout in coins.layouts(m))
print(f"{xi} is crossed by U: {for_U}; by the example: {for_top}; by short layouts: ≤ {for_worst}")
check("3.5 Corollary 2 holds for every layout", max(for_top, for_worst) <= for_U)

# %% [markdown]
# The library has a fast way to the same number, which [chapter 6](06_calibration.ipynb) derives.
# Until then we use it on the strength of this check.

# %%
bands = [sorted(rng.integers(0, 7, size=rng.integers(1, 5)).tolist()) for _ in range(30)]
agree = [close(fb.crossing_probability(band, B), crossing(band, R)) for band in bands]
check("3.6 The library's crossing probability is that of Definition 1", all(agree))

# %% [markdown]
# ## Nulls that favour the decoy
#
# We have assumed that a null is a target win with probability exactly $c$, and a decoy win with
# probability exactly $1 - \lambda$. The paper's **Remark 1** notes that this is more than we know
# in practice. A conservative p-value gives only $P(L = 1) \le c$ and $P(L = -1) \ge 1 - \lambda$. A
# counted null $i$ is then a decoy win with some probability $R_i \ge R$, its own.
#
# **Remark 2.** Every band remains valid.
#
# Decide the label of null $i$ in two stages. First, with probability $(R_i - R)/(1 - R)$, force it
# to be a decoy win. If it was not forced, toss the usual coin. In all it is a decoy win with
# probability $R_i$, as it should be. Now fix the outcome of the first stage. A forced null is a
# fixed decoy win that never adds to $V$: it is just another `D` in the layout. Corollary 2 holds
# for every layout, so it holds for an average of layouts. The same argument extends the theorem of
# [chapter 2](02_fdr_control.ipynb).


# %%
def crossing_with(chances, xi):
    """The probability of crossing xi, if null i is a decoy win with probability chances[i]."""
    return sum(
        prod(r if label == -1 else 1 - r for label, r in zip(L, chances, strict=True))
        for L in product((1, -1), repeat=len(chances))
        if (N(np.array(L), True, len(xi)) > xi).any()
    )


leaning = [[R + (1 - R) * Fraction(int(i), 10) for i in rng.integers(0, 4, 7)] for _ in range(10)]
safe = [crossing_with(chances, xi) <= for_U for chances in leaning]
check("3.7 Remarks 1 and 2: nulls that favour the decoy cross less often", all(safe))

# %% [markdown]
# **Break it.** Nulls that favour the *target* are not covered, even if only one of them does.

# %%
one_bad = crossing_with([R / 2] + [R] * 6, xi)
print(f"crossing probability {float(one_bad):.4f}, against {float(for_U):.4f} for U")
check("3.8 Corollary 2 fails if a null favours the target", one_bad > for_U)

# %% [markdown]
# ## Exercises
#
# **1.** Corollary 2 gives away nothing if some layout crosses as often as $U$ does. Find one.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Nulls alone, and enough of them. To cross at $d$ takes $\xi_d + 1$ target wins and at most $d - 1$
# decoy wins, so the matter is settled within $\xi_{d_{\max}} + d_{\max}$ tosses.

# %% tags=["solution"]
# Solution in code
layout = "N" * (xi[-1] + len(xi))
check("3.9 A long run of nulls is as bad as U", crossing_in(layout, xi, R) == for_U)

# %% [markdown]
# **2.** Write $P(U_d \ge k)$ as a binomial probability. Later chapters use this.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# $U_d \ge k$ says that the $k$-th target win comes before the $d$-th decoy win. That is so exactly
# when the first $k + d - 1$ tosses hold at most $d - 1$ decoy wins.


# %% tags=["solution"]
# Solution in code
def binomial_form(k, d):
    n = k + d - 1
    return sum(comb(n, j) * R**j * (1 - R) ** (n - j) for j in range(d))


same = [binomial_form(k, d) == 1 - sum(nb(j, d, R) for j in range(k)) for k, d in pairs]
check("3.10 P(U_d ≥ k) = P(Bin(k + d − 1, R) ≤ d − 1)", all(same))

# %% [markdown]
# **3.** Find the lowest $1 - \gamma$ band with $d_{\max} = 1$. What does it say about the 28 target
# wins that head the example?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# $U_1 > \xi$ needs $\xi + 1$ target wins in a row, which has probability $(1 - R)^{\xi + 1}$. With
# fair coins and $\gamma = 0.1$ that gives $\xi = 3$. At most 3 of the 28 are false, with 90%
# confidence. The library's band `"ub"`, which [chapter 5](05_calibrated_bands.ipynb) derives,
# starts from this.

# %% tags=["solution"]
# Solution in code
lowest = next(k for k in count() if (1 - R) ** (k + 1) <= gamma)
print("ξ_1 =", lowest)
check("3.11 The library finds the same ceiling", coins.band("ub", 1, gamma, B) == [lowest])

# %%
record(for_U=for_U, for_top=for_top, for_worst=for_worst, one_bad=one_bad)
record(lowest=lowest)
