# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 2. Why competition controls the FDR
#
# At any fixed rank, the decoy wins are a fair estimate of the false discoveries. But TDC does not
# cut at a fixed rank. It looks along the whole list and cuts at the last place where the estimate
# is low, and an estimate that was picked for being low is too low. Why does the FDR stay under
# $\alpha$?
#
# The answer is the $+1$. This chapter shows that it is enough, and that it is needed.

# %% tags=["parameters"]
seed = 2
m = 5  # an exact check lists every layout of m hypotheses
n_nulls = 10  # and all 2**n_nulls outcomes at the top of the example
B = 1  # a null's odds of a target win
gamma = 0.1  # the chance of being wrong that we accept (exercise 3)

# %%
from collections import Counter
from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
from support import coins, example, pictures, record, setup
from support.checks import check, fraction

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma, alpha = fraction(B), fraction(gamma), example.ALPHA
R = 1 / (1 + B)

# %%
T, D, V = coins.counts(example.LABELS, example.NULL)
curves = {"estimate (D + 1)/T": (D + 1) / T, "true FDP V/T": V / T, "α": alpha}
pictures.lines(range(1, 61), curves, "rank k", "proportion", step=True)

# %% [markdown]
# The estimate is at most $\alpha$ for the last time at rank 47, where it is exactly $8/40$. The
# true FDP is above $\alpha$ there.
#
# ## One rule with three names
#
# The rule extends beyond target and decoy scores. Suppose that the hypotheses come in a fixed
# order, most promising first, each with a p-value that is uniform if the hypothesis is null. Choose
# two numbers $0 < c \le \lambda < 1$. Call $p \le c$ a target win and $p > \lambda$ a decoy win.
# Anything between gets the label $0$: it is *uncounted*, and we drop it from the list. From here on
# $m$ is the number of hypotheses that remain.
#
# A null is a target win with probability $c$ and a decoy win with probability $1 - \lambda$. So
# once we know which hypotheses are counted, a counted null is still a coin, though a biased one.
# Its odds of a target win, and its probability of a decoy win (the paper's equation (4)), are
#
# $$
# B = \frac{c}{1 - \lambda}, \qquad R = \frac{1 - \lambda}{c + 1 - \lambda} = \frac{1}{1 + B}.
# $$
#
# Each decoy win now speaks for $B$ false discoveries. The cut, which is equation (1) and Algorithm
# 1 of the paper, is
#
# $$
# K = \text{the largest } k \text{ with } B (D_k + 1) \le \alpha T_k,
# $$
#
# or $0$ if there is none. The discoveries are the target wins among the top $K$.
#
# | Name | Due to | Choice | Odds |
# |---|---|---|---|
# | Adaptive SeqStep | Lei and Fithian | any $c \le \lambda$ | $B = c/(1-\lambda)$ |
# | Selective SeqStep+ | Barber and Candès | $c = \lambda$ | $B = c/(1-c)$ |
# | TDC | Elias and Gygi; the $+1$ came later | $c = \lambda = 1/2$ | $B = 1$ |
#
# The chemist has no p-values, but she can make crude ones: $1/2$ for a target win and $1$ for a
# decoy win. So the last row is her rule, and also that of the knockoff filter. We say TDC for all
# three.


# %%
def cut(L, alpha, B, plus=1):
    """Equation (1): the last rank at which the estimated FDP is at most alpha."""
    K = T = D = 0
    for k, label in enumerate(L.tolist(), 1):
        T, D = T + (label == 1), D + (label == -1)
        if B * (D + plus) <= alpha * T:
            K = k
    return K


print("The example is cut at rank", cut(example.LABELS, alpha, 1))

# %% [markdown]
# **A slip in the paper.** Its introduction defines a decoy win as $p > c$. The rest of the paper
# needs $p > \lambda$, as above: only then are a null's odds equal to $B$. We count on an even grid
# of p-values, with $c = 1/4$ and $\lambda = 1/2$.


# %%
def null_odds(p, c, decoy_above):
    return Fraction(int(sum(p <= c)), int(sum(p > decoy_above)))


c, lam = Fraction(1, 4), Fraction(1, 2)
grid = rng.permutation(np.arange(1, 17) / 16)
as_printed, as_meant = null_odds(grid, c, c), null_odds(grid, c, lam)
print(f"B = {c / (1 - lam)}; the odds are {as_printed} with p > c, and {as_meant} with p > λ")
check("2.1 Equation (4) needs a decoy win to be p > λ", as_printed != as_meant == c / (1 - lam))

counted = fb.Competition.from_pvalues(grid, c=c, lam=lam)
agrees = sorted(counted.labels) == [-1] * 8 + [1] * 4 and as_meant == counted.B
check("2.2 The library labels p-values in that way", agrees)

# %% [markdown]
# ## The proof
#
# **Theorem** (Barber and Candès; Lei and Fithian). Fix the order of the list and the labels of the
# false nulls. If the nulls are independent coins with odds $B$, then $E(Q_K) \le \alpha$.
#
# **Step 1: use the rule.** Let $D^0_k \le D_k$ count the decoy wins of nulls alone. If $K > 0$, the
# rule says that $1/T_K \le \alpha / (B (D_K + 1))$. So
#
# $$
# Q_K = \frac{V_K}{T_K} \le \frac{\alpha}{B} M_K, \qquad \text{where } M_k = \frac{V_k}{1 + D^0_k}.
# $$
#
# This holds for $K = 0$ too, with $M_0 = 0$. It remains to show that $E(M_K) \le B$.
#
# **Step 2: read the list from the bottom.** Imagine that we know which hypotheses are null, and the
# labels of the others. We are told how many of the nulls were target wins, but not which: their
# labels lie face down. We turn over the labels one at a time, from rank $m$ upwards. At rank $k$ we
# know $T_k$ and $D_k$, so we can tell whether the rule is met, and we stop the first time it is.
# That is rank $K$ (or $0$, if we never stop), and we found it without looking at any label still
# face down.
#
# Suppose we go on from rank $k$, with $v$ target wins and $d$ decoy wins among the face-down nulls.
# If hypothesis $k$ is not null, $M$ does not change. If it is null, then it is a target win with
# probability $v/(v+d)$, because all orders of the face-down coins are equally likely. For $d > 0$
# the mean of the next value of $M$ is
#
# $$
# \frac{v}{v+d} \cdot \frac{v-1}{1+d} + \frac{d}{v+d} \cdot \frac{v}{d} = \frac{v}{1+d},
# $$
#
# which is its present value. For $d = 0$ it falls from $v$ to $v - 1$. So no step raises $M$ on
# average, and stopping leaves it as it is. Adding up the steps gives $E(M_K) \le E(M_m)$. (A
# process like this is called a *supermartingale*, and the conclusion *optional stopping*.)
#
# **Step 3: the starting value.** With $n$ nulls in all, $V_m$ is binomial with $n$ trials and
# probability $1 - R$, and $D^0_m = n - V_m$. Since $\binom{n}{v} \frac{v}{n-v+1} = \binom{n}{v-1}$,
#
# $$
# E(M_m) = \sum_{v=1}^{n} \binom{n}{v-1} (1-R)^v R^{n-v}
# = \frac{1-R}{R} \left(1 - (1-R)^n\right) \le B.
# $$
#
# The sum is a binomial distribution without its last term, times $(1-R)/R = B$. That ends the
# proof. We check steps 2 and 3 in exact fractions.


# %%
def M(v, d):
    return Fraction(v, 1 + d)


def mean_of_next_M(v, d):
    after_decoy = d * M(v, d - 1) if d else 0
    return (v * M(v - 1, d) + after_decoy) / (v + d)


def mean_of_first_M(n):
    return sum(comb(n, v) * (1 - R) ** v * R ** (n - v) * M(v, n - v) for v in range(n + 1))


steps = [mean_of_next_M(v, d) <= M(v, d) for v, d in product(range(1, 30), range(30))]
check("2.3 No step raises M on average", all(steps))
starts = [mean_of_first_M(n) == B * (1 - (1 - R) ** n) for n in range(30)]
check("2.4 M starts with a mean below B", all(starts))

# %% [markdown]
# Now the theorem itself. What the coins do not decide we call the *layout*, and write as a string
# with a letter for each rank: `N` for a null, and `T` or `D` for a false null that is a target win
# or a decoy win. `coins.outcomes` lists every way in which the nulls of a layout can fall, with its
# probability. So we can compute the FDR exactly, for the top of the example and for *every* short
# layout. A short list needs a large $\alpha$ to give any discoveries.


# %%
def fdp(L, null, K):
    discovered = L[:K] == 1
    return Fraction(int(sum(discovered & null[:K])), max(int(sum(discovered)), 1))


def fdr(layout, alpha, B, plus=1):
    null, R = coins.nulls(layout), Fraction(1, 1 + B)
    return sum(p * fdp(L, null, cut(L, alpha, B, plus)) for L, p in coins.outcomes(layout, R))


top = example.top(n_nulls)
top_fdr = fdr(top, alpha, B)
print(f"{top}: FDR {float(top_fdr):.4f} at α = {alpha}")
large = (Fraction(1, 4), Fraction(1, 2))
worst = {a: max(fdr(layout, a, B) for layout in coins.layouts(m)) for a in large}
for a, value in worst.items():
    print(f"the worst of {3**m} layouts: FDR {float(value):.4f} at α = {a}")
controlled = top_fdr <= alpha and all(value <= a for a, value in worst.items())
check("2.5 Equation (1) controls the FDR in every layout", controlled)

# %% [markdown]
# Listing doubles in cost with each null, so it is good for about twenty. The library's cut must
# agree with ours on lists of any length. We try random ones.

# %%
agree = []
for L in coins.fading_lists(100, 80, R, rng):
    for a in (Fraction(1, 10), alpha, Fraction(1, 2)):
        ours = np.flatnonzero(L[: cut(L, a, B)] == 1)
        agree.append(np.array_equal(fb.tdc(coins.competition(L, B), a).indices, ours))
check("2.6 The library's discoveries are those of Algorithm 1", all(agree))

# %% [markdown]
# ## Break it: drop the +1
#
# Take a list of nothing but nulls. Half the time the first is a target win. Without the $+1$ the
# estimate there is $0/1$, so we report something, and all that we report is false. The FDR is then
# at least $1/2$, however small an $\alpha$ we asked for.

# %%
without, with_one = (fdr("N" * 10, Fraction(1, 10), 1, plus) for plus in (0, 1))
print(f"FDR at α = 1/10: {without} without the +1, and {with_one} with it")
check("2.7 Without the +1 the FDR is not controlled", without >= Fraction(1, 2))

# %% [markdown]
# ## Exercises
#
# **1.** The $+1$ has a price. What is the smallest number of discoveries, other than none, that TDC
# can report?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Even with no decoy wins the rule needs $B \le \alpha T$, so $T \ge B/\alpha$. With $B = 1$ and
# $\alpha = 0.01$, TDC reports at least 100 discoveries or none.

# %% tags=["solution"]
# Solution in code
least = next(t for t in range(1, 1000) if cut(np.ones(t), alpha, B))
print(f"At α = {alpha} and B = {B}: {least} discoveries")
check("2.8 A list has at least B/α discoveries or none", least - 1 < B / alpha <= least)

# %% [markdown]
# **2.** Would $+1/2$ do instead? Look for a short layout on which it fails, with $B = 1$ and
# $\alpha = 1/4$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# No. Try every layout of six letters, each `N` or `T`, and keep the worst.

# %% tags=["solution"]
# Solution in code
quarter = Fraction(1, 4)
candidates = ["".join(letters) for letters in product("NT", repeat=6)]
bad = max(candidates, key=lambda layout: fdr(layout, quarter, 1, plus=Fraction(1, 2)))
bad_fdr = fdr(bad, quarter, 1, plus=Fraction(1, 2))
print(f"{bad}: FDR {float(bad_fdr):.4f}")
check("2.9 Adding 1/2 is not enough", bad_fdr > quarter)

# %% [markdown]
# **3.** Find the exact distribution of TDC's FDP at the top of the example, and its $1 - \gamma$
# quantile. Why can the chemist not report that quantile?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# It depends on the layout, which she does not know. Her bound must hold for every layout.

# %% tags=["solution"]
# Solution in code
law = Counter()
for L, p in coins.outcomes(top, R):
    law[fdp(L, coins.nulls(top), cut(L, alpha, B))] += p
quantile = min(q for q in law if sum(p for value, p in law.items() if value > q) <= gamma)
print(f"mean {float(top_fdr):.3f}, 1 − γ quantile {float(quantile):.3f}")

# %%
record(top_fdr=top_fdr, worst=list(worst.values()), without=without)
record(quantile=quantile)
