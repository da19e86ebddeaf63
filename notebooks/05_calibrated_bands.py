# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. The standardized and uniform bands
#
# KR's line wastes room, because it holds for ever and does not bend. A real list has only so many
# decoy wins. Suppose that we need a band only for $d \le d_{\max}$. What shape should it have?
#
# The natural guess is the $1 - \gamma$ quantile of each $U_d$. We call these quantiles *pointwise*,
# since each is right for its own $d$ alone.

# %% tags=["parameters"]
seed = 5
d_max = 30  # the length of the bands; at least 10
B = 1  # a null's odds of a target win
gamma = 0.1  # the chance of being wrong that we accept

# %%
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, count, product
from math import comb, floor, sqrt
from statistics import NormalDist

import numpy as np
from support import coins, pictures, record, setup
from support.checks import check, close, fraction

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma = fraction(B), fraction(gamma)
R = 1 / (1 + B)
Delta = range(1, d_max + 1)

# %% [markdown]
# We write $\Delta$ for the set $1, \dots, d_{\max}$. The tail of $U_d$, and its $1 - u$ quantile
# (the paper's equation (7)), are
#
# $$
# G_d(k) = P(U_d \ge k), \qquad
# \beta_d^{1-u} = \text{the least } i \text{ with } P(U_d \le i) \ge 1 - u.
# $$


# %%
@cache
def cdf(d, k):
    """P(U_d ≤ k), exactly."""
    return cdf(d, k - 1) + comb(k + d - 1, k) * R**d * (1 - R) ** k if k >= 0 else 0


def G(d, k):
    return 1 - cdf(d, k - 1)


def beta(d, u):
    return next(i for i in count() if cdf(d, i) >= 1 - u)


pointwise = [beta(d, gamma) for d in Delta]
too_often = fb.crossing_probability(pointwise, B)
print(f"The quantiles are crossed with probability {too_often:.3f}; γ is {float(gamma)}.")
check("5.1 The pointwise quantiles of equation (7) are no band", too_often > gamma)

paths = rng.negative_binomial(1, float(R), size=(40, d_max)).cumsum(axis=1)
curves = {"pointwise quantile": pointwise}
pictures.lines(Delta, curves, "decoy wins d", "false discoveries before the d-th", faint=paths)

# %% [markdown]
# At any one $d$ few paths are above the curve. But different paths are above it at different
# places, and a band must keep a path under it *everywhere*.
#
# The shape is right, and the height is too low. So we keep the shape and raise it just far enough.
# That is the recipe for both of the paper's bands:
#
# 1. Choose a *score* that says how surprising it is that $U_d = k$, and that grows with $k$. (It
#    has nothing to do with the instrument's scores.)
# 2. For a *level*, let $\xi_d$ be the largest $k$ whose score at $d$ is at most the level. A path
#    crosses this band exactly when its highest score exceeds the level.
# 3. Take the lowest level whose band is crossed with probability at most $\gamma$.
#
# A higher level gives a higher band, which is crossed less often. The band changes only at levels
# that some score attains. So the candidates form a *chain*, each above the last, and we can search
# it by bisection.


# %%
def band(score, level):
    return [next(k for k in count() if score(d, k) > level) - 1 for d in Delta]


def is_valid(xi):
    # The 1e-9 keeps a probability of exactly gamma from being lost to rounding.
    return min(xi) >= 0 and fb.crossing_probability(xi, B) <= gamma * (1 + 1e-9)


def lowest_level(score):
    # Each of these ceilings is crossed with probability at most gamma / d_max, so they form a band.
    enough = max(score(d, beta(d, gamma / d_max)) for d in Delta)
    ceilings = zip(Delta, band(score, enough), strict=True)
    levels = sorted({score(d, k) for d, ceiling in ceilings for k in range(ceiling + 1)})
    # Along the chain is_valid runs False, ..., False, True, ..., True. Find the first True.
    return levels[bisect_left(levels, True, key=lambda level: is_valid(band(score, level)))]


# %% [markdown]
# ## The standardized band (SB)
#
# The first score is the number of standard deviations above the mean, equation (5):
#
# $$
# \hat U_d = \frac{U_d - Bd}{\sqrt{B(1+B)d}}.
# $$
#
# Let $z$ be the $1 - \gamma$ quantile of the largest $\hat U_d$ over $\Delta$. Solving
# $\hat U_d \le z$ for the whole number $U_d$ gives equation (6):
#
# $$
# \xi_d^{\mathrm{SB}} = \left\lfloor z \sqrt{B(1+B)d} + Bd \right\rfloor.
# $$
#
# A path crosses this band exactly when its largest $\hat U_d$ exceeds $z$, and by the choice of $z$
# that has probability at most $\gamma$. In the code we square $\hat U_d$ and keep its sign. That
# preserves the order of the scores, and they stay exact fractions.


# %%
def standardized(d, k):
    return (k - B * d) * abs(k - B * d) / (B * (1 + B) * d)


signed_square = lowest_level(standardized)
sb = band(standardized, signed_square)
z = float(signed_square) / sqrt(abs(signed_square))
print(f"z = {z:.4f}; SB starts {sb[:8]}")

formula = [floor(z * sqrt(B * (1 + B) * d) + B * d + 1e-9) for d in Delta]
check("5.2 Equations (5) and (6) give a 1 − γ band", formula == sb and is_valid(formula))

library = fb.prediction_band("sb", d_max, gamma, B)
same = library.xi.values.tolist() == sb and close(library.attrs["level"], z)
check("5.3 The library's SB is the lowest band of that chain", same)

# %% [markdown]
# **Break it.** It is tempting to take $z$ from a table of the normal distribution. But that is
# again a quantile for one $d$, and $U_d$ has a longer right tail than a normal variable.

# %%
normal_z = NormalDist().inv_cdf(float(1 - gamma))
by_table = fb.crossing_probability(band(standardized, normal_z * abs(normal_z)), B)
print(f"z = {normal_z:.3f} gives a crossing probability of {by_table:.3f}")
check("5.4 A normal quantile will not do for z", by_table > gamma)

# %% [markdown]
# ## The uniform band (UB)
#
# Two standard deviations are less of a surprise at $d = 1$, where $U_d$ is very skewed, than at
# $d = 30$. So SB does not spread its risk evenly. The second score measures surprise by probability
# itself:
#
# $$
# \tilde U_d = G_d(U_d).
# $$
#
# This is a p-value, and *small* values are surprising. (The tilde is the paper's, and is unrelated
# to that of $\tilde N_d$.) So the level is now a probability $u$, and it works the other way round:
# a *smaller* $u$ gives a higher band. Which band?
#
# **Lemma 3.** $\tilde U_d \le u$ if and only if $U_d > \beta_d^{1-u}$.
#
# For a whole number $k$ we have $G_d(k) = 1 - P(U_d \le k - 1)$. So $G_d(k) \le u$ says that
# $P(U_d \le k - 1) \ge 1 - u$. The whole numbers $i$ with $P(U_d \le i) \ge 1 - u$ are
# $\beta_d^{1-u}$ and all above it. So this says that $k - 1 \ge \beta_d^{1-u}$, which is
# $k > \beta_d^{1-u}$.
#
# An error here would show only when $u$ is exactly one of the tail probabilities, so those are the
# values to test.

# %%
grid = list(product(range(1, 6), range(12)))
tails = {G(d, k) for d, k in grid if k > 0}
inverse = [(G(d, k) <= u) == (k > beta(d, u)) for (d, k), u in product(grid, tails)]
check(f"5.5 Lemma 3 holds in all {len(inverse)} cases", all(inverse))

# %% [markdown]
# **Break it.** For a continuous variable it would not matter whether the tail is $P(U_d \ge k)$ or
# $P(U_d > k)$. Here it does.

# %%
strict = [(G(d, k + 1) <= u) == (k > beta(d, u)) for (d, k), u in product(grid, tails)]
check("5.6 Lemma 3 fails with a strict tail", not all(strict))

# %% [markdown]
# **Corollary 4.** The smallest $\tilde U_d$ is at most $u$ exactly when one of them is. By Lemma 3,
# then (equation (8)),
#
# $$
# P\left(\min_{d \in \Delta} \tilde U_d \le u\right)
# = P\left(U_d > \beta_d^{1-u} \text{ for some } d \in \Delta\right).
# $$
#
# We compute the left side by listing the paths of length three, with no mention of quantiles, and
# ask the library for the right side.


# %%
def chance_of_dip(u):
    """The probability that the least of G_d(U_d), for d = 1, 2, 3, is at most u."""
    too_high = next(k for k in count() if G(3, k) <= u)
    paths = combinations_with_replacement(range(too_high), 3)
    quiet = [U for U in paths if min(G(d, k) for d, k in enumerate(U, 1)) > u]
    return 1 - sum(R**3 * (1 - R) ** U[-1] for U in quiet)


equal = [
    close(fb.crossing_probability([beta(d, u) for d in (1, 2, 3)], B), chance_of_dip(u))
    for u in (gamma, G(1, 2), G(2, 5), G(3, 6))
]
check("5.7 Corollary 4: the two sides of equation (8) agree", all(equal))

# %% [markdown]
# **Break it.** The inequality on the right must be strict. Count a path that only touches the
# quantile as crossing, and the two sides part.

# %%
touching = fb.crossing_probability([beta(d, gamma) - 1 for d in (1, 2, 3)], B)
check("5.8 Corollary 4 fails if touching counts", not close(touching, chance_of_dip(gamma)))

# %% [markdown]
# Now let $u_\gamma$ be the largest value that some $\tilde U_d$ can take and for which that
# probability is at most $\gamma$. This is equation (9).
#
# **Theorem 1.** The quantiles $\xi_d^{\mathrm{UB}} = \beta_d^{1-u_\gamma}$ are a $1 - \gamma$ band
# for $N_d$.
#
# By Corollary 4 and the choice of $u_\gamma$, the process $U$ crosses them with probability at most
# $\gamma$. By Corollary 2 of [chapter 3](03_negative_binomial.ipynb), so does $N$.
#
# So the natural guess was right, but for its level: $u_\gamma$ must be well below $\gamma$. To fit
# our recipe we need a score that grows with $k$, and $-G_d(k)$ will do. We then read $u_\gamma$ off
# the band that the recipe finds: it is the largest of the probabilities
# $P(U_d > \xi_d) = G_d(\xi_d + 1)$.


# %%
def uniform(d, k):
    return -G(d, k)


ub = band(uniform, lowest_level(uniform))
u = max(G(d, ceiling + 1) for d, ceiling in zip(Delta, ub, strict=True))
print(f"u = {float(u):.5f}; UB starts {ub[:8]}")

quantiles = [beta(d, u) for d in Delta]
next_u = min(G(d, ceiling) for d, ceiling in zip(Delta, ub, strict=True))
tight = not is_valid([beta(d, next_u) for d in Delta])
check("5.9 Theorem 1 holds, and equation (9) allows no larger u", is_valid(quantiles) and tight)

library = fb.prediction_band("ub", d_max, gamma, B)
same = library.xi.values.tolist() == quantiles and close(library.attrs["level"], u)
check("5.10 The library's UB is that of Theorem 1", same)

# %% [markdown]
# **Break it.** The theorem speaks only of $d \le d_{\max}$. Carry the same level on to a band three
# times as long, and it is no longer valid.

# %%
longer = fb.crossing_probability([beta(d, u) for d in range(1, 3 * d_max + 1)], B)
print(f"crossing probability {longer:.3f}")
check("5.11 Theorem 1 fails beyond d_max", longer > gamma)

# %% [markdown]
# ## The three bands side by side

# %%
kr = coins.band("kr", d_max, gamma, B)
curves = {"UB": ub, "SB": sb, "KR": kr, "mean Bd": [B * d for d in Delta]}
pictures.lines(Delta, curves, "decoy wins d", "false discoveries before the d-th")

# %% [markdown]
# KR is lowest at the very start, and soon far higher than the others. SB and UB are close to each
# other, and both bend towards the slope of the mean.
#
# ## Exercises
#
# **1.** Where do SB and UB take their risk? Plot $P(U_d > \xi_d)$ against $d$, and explain the name
# "uniform".

# %% [markdown] tags=["solution"]
# **Solution.**
#
# UB takes about the same risk at every $d$; the saw teeth come from rounding to whole numbers. SB
# takes more at small $d$, where the distribution is skewed, and so has less to spend later.

# %% tags=["solution"]
# Solution in code
risk = {
    name: [G(d, ceiling + 1) for d, ceiling in zip(Delta, xi, strict=True)]
    for name, xi in {"UB": ub, "SB": sb}.items()
}
pictures.lines(Delta, risk, "decoy wins d", "probability of being above the band at d")

# %% [markdown]
# **2.** The Bonferroni correction would take $u = \gamma / d_{\max}$. Is that valid? What does it
# cost?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# It is valid, since the probability of a union is at most the sum of the probabilities. But a path
# that is high at $d$ is nearly always high at $d + 1$, so the sum counts the same paths many times.

# %% tags=["solution"]
# Solution in code
bonferroni = [beta(d, gamma / d_max) for d in Delta]
spent = fb.crossing_probability(bonferroni, B)
print(f"crossing probability {spent:.3f}; it ends at {bonferroni[-1]}, and UB at {ub[-1]}")
check("5.12 Bonferroni's band is never under UB", all(np.array(bonferroni) >= ub))

# %% [markdown]
# **3.** With $B = 1$, $\gamma = 0.05$ and $d_{\max} = 100$, SB has $z = 45/\sqrt{200}$. At which
# $d$ is $z\sqrt{2d} + d$ exactly a whole number? What could go wrong in floating point?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# $z\sqrt{2d} = 4.5\sqrt d$ is whole at $d = 4, 16, 36, 64$ and $100$. These five ceilings rise
# together, in one link of the chain. Rounding can put some of them a hair under the whole number,
# and the floor then loses a whole unit. That is why we compared exact squares.

# %% tags=["solution"]
# Solution in code
xi = coins.band("sb", 100, Fraction(1, 20))
whole = {d: xi[d - 1] for d in (4, 16, 36, 64, 100)}
print(whole)
check("5.13 Tied ceilings rise together", all(k == 4.5 * sqrt(d) + d for d, k in whole.items()))

# %%
record(too_often=too_often, z=z, u=float(u), sb=sum(sb), ub=sum(ub), longer=longer)
