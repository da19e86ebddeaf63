# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 1. One list is not the average
#
# A chemist has a blood sample and 60 peptides that might be in it. Her instrument gives each
# peptide a score, and a peptide that is there tends to score higher than one that is not. She draws
# a line, reports 40 peptides from above it, and writes that the false discovery rate is 20%.
#
# How many of her 40 are wrong? Eight? At most eight? Make a guess before you read on.

# %% tags=["parameters"]
seed = 1
n_runs = 4000  # repetitions of the experiment
n_nulls = 10  # an exact check lists all 2**n_nulls outcomes
B = 1  # a null's odds of a target win (exercise 3)
gamma = 0.1  # the chance of being wrong that we accept (exercise 2)

# %%
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
from support import coins, example, pictures, record, setup
from support.checks import check, fraction, margin

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma, alpha = fraction(B), fraction(gamma), example.ALPHA

# %% [markdown]
# ## Targets and decoys
#
# Each peptide is a *hypothesis*. It is a *true null*, or just a *null*, if the peptide is absent,
# and a *false null* if it is really there. To report a null is to make a *false discovery*.
#
# The chemist does not know how the scores of absent peptides are distributed, so she cannot compute
# p-values. Instead she shuffles the letters of each peptide to make a *decoy*, a molecule that she
# knows is absent, and scores that too. (In regression the same device is called a *knockoff*.) Each
# peptide, the *target*, then competes with its own decoy:
#
# - the *winning score* $W$ is the higher of the two scores;
# - the *label* $L$ is $1$ for a *target win* and $-1$ for a *decoy win*.
#
# She sorts the $m$ hypotheses by winning score, best first. Here is the whole experiment, which we
# shall use in every chapter. We made it up, so we also know which peptides are nulls. She does not.


# %%
def compete(target, decoy):
    """The winning scores, best first, their labels, and the rows they came from."""
    W = np.maximum(target, decoy)
    order = np.argsort(-W)
    return W[order], np.where(target > decoy, 1, -1)[order], order


W, L, order = compete(example.TARGET, example.DECOY)
null = example.NULL[order]
print("winner:", "".join(np.where(L == 1, "t", "d")))
print("null?  ", "".join(np.where(null, "x", ".")))
pictures.ranked_list(W, L, null, cut=47)

# %% [markdown]
# The top of the list is all real peptides. Further down the nulls (crosses) take over, and among
# them the two colours are mixed. The dashed line is the chemist's cut, which we come to in a
# moment. She reports the 40 target wins among the 47 hypotheses before it.
#
# ## A null is a coin
#
# Why should the colours be mixed? An absent peptide and its decoy are two absent molecules, and the
# instrument cannot favour either. In symbols, the pair of scores $(Z, \tilde Z)$ has the same
# distribution as $(\tilde Z, Z)$: the two are *exchangeable*.
#
# **The coin lemma.** If $Z$ and $\tilde Z$ are exchangeable and we set ties aside, then $L$ is $1$
# or $-1$ with equal probability, whatever the value of $W$.
#
# To see it, swap the two scores. The swap leaves $W$ alone and flips $L$, and it changes no
# probability. So for any set $A$ of scores,
#
# $$
# P(W \in A, L = 1) = P(W \in A, L = -1).
# $$
#
# We assume that this holds for each null independently of all the other hypotheses. Then sorting by
# $W$ tells us nothing about the nulls' labels. **We may fix the order of the list and the labels of
# the false nulls, and toss a fair coin for each null afterwards.** Everything in this book follows
# from that picture.
#
# With dice for scores we can list every case.


# %%
def chance_of_target_win(target_die, decoy_die):
    """P(L = 1 | W = w, no tie) for each w. A die maps each face to its weight."""
    weight = Counter()
    for z, decoy_z in product(target_die, decoy_die):
        if z != decoy_z:
            weight[max(z, decoy_z), z > decoy_z] += target_die[z] * decoy_die[decoy_z]
    return [Fraction(weight[w, True], weight[w, True] + weight[w, False]) for w in range(2, 7)]


loaded = {face: int(rng.integers(1, 10)) for face in range(1, 7)}
chances = chance_of_target_win(loaded, loaded)
check("1.1 A null's label is a fair coin at every winning score", set(chances) == {Fraction(1, 2)})

# %% [markdown]
# The library does the same sorting. We hand it the rows in a random order.

# %%
rows = rng.permutation(60)
competition = fb.Competition.from_scores(example.TARGET[rows], example.DECOY[rows])
same_list = np.array_equal(competition.labels, L) and np.array_equal(competition.scores, W)
check("1.2 The library ranks and labels the example as compete does", same_list)

# %% [markdown]
# **Break it.** Let the target's die lean towards high faces, and the decoy's not. The target then
# wins two times in three, and the decoy wins will undercount the false discoveries.

# %%
chances = chance_of_target_win({face: face for face in range(1, 7)}, dict.fromkeys(range(1, 7), 1))
print("P(target win | W = 2, ..., 6):", *chances)
check("1.3 Without exchangeability the coin favours the target", min(chances) > Fraction(1, 2))

# %% [markdown]
# ## Decoy wins stand in for false discoveries
#
# Among the top $k$ hypotheses, count
#
# - $T_k$, the target wins: these are the discoveries if we cut the list at $k$;
# - $D_k$, the decoy wins;
# - $V_k$, the target wins that are nulls: the false discoveries.
#
# The *false discovery proportion* (FDP) is $Q_k = V_k / T_k$, or $0$ if there are no discoveries.
# The chemist sees $T_k$ and $D_k$, but never $V_k$.


# %%
def counts(L, null):
    """T, D and V. Python counts from 0, so T[k - 1] is T_k."""
    return np.cumsum(L == 1), np.cumsum(L == -1), np.cumsum((L == 1) & null)


T, D, V = counts(L, null)
curves = {"decoy wins D (seen)": D, "false discoveries V (unseen)": V}
pictures.lines(range(1, 61), curves, "rank k", "count among the top k", step=True)

# %% [markdown]
# The two curves climb together, because each null adds one to $V$ or to $D$ with equal probability.
# They do not coincide.
#
# So $D_k / T_k$ is a natural estimate of the FDP. *Target-decoy competition* (TDC) adds one to the
# numerator, and cuts the list at the last $k$ where $(D_k + 1)/T_k \le \alpha$. Here $\alpha$ is
# the rate that she asks for, 20%.


# %%
def tdc(L, null, alpha):
    """The number of TDC's discoveries, and how many of them are false."""
    T, D, V = counts(L, null)
    # (D + 1)/T ≤ α, multiplied out so that nothing is rounded.
    passing = np.flatnonzero(alpha.denominator * (D + 1) <= alpha.numerator * T)
    return (T[passing[-1]], V[passing[-1]]) if passing.size else (0, 0)


discoveries, false = tdc(L, null, alpha)
print(f"{discoveries} discoveries, {false} of them false: FDP = {false / discoveries:.0%}")

# %% [markdown]
# ## The rate is an average
#
# She asked for 20% and got 25%. Nothing went wrong. The *false discovery rate* (FDR) is the *mean*
# of the FDP over repetitions of the experiment, and TDC promises only that this mean is at most
# $\alpha$. Let us repeat the experiment.


# %%
def one_fdp():
    target, decoy, null = example.simulate(rng)
    _, L, order = compete(target, decoy)
    discoveries, false = tdc(L, null[order], alpha)
    return false / max(discoveries, 1)


fdp = np.array([one_fdp() for _ in range(int(n_runs))])
above = np.mean(fdp > float(alpha))
print(f"mean FDP {fdp.mean():.3f}; above α in {above:.0%} of runs; worst {fdp.max():.2f}")
check("1.4 The mean FDP is at most α", fdp.mean() <= alpha + margin(alpha, n_runs))
check("1.5 The FDP exceeds α in over a tenth of the runs", above > 0.1 + margin(0.1, n_runs))
pictures.histogram(fdp, "FDP of TDC's list", {"mean (the FDR)": fdp.mean(), "α": alpha})

# %% [markdown]
# The mean is under $\alpha$, as promised, but single lists are spread widely on both sides of it.
# The chemist has one list and does not know where in this histogram it lies.
#
# What she needs is a number that she can compute from the labels, and that is at least her own FDP
# with high probability. Here it is. The rest of the book explains where it comes from.

# %%
print(fb.tdc(competition, alpha, gamma))

# %% [markdown]
# ## Exercises
#
# **1.** Suppose that the sample holds none of the peptides. What values can the FDP take? What does
# "FDR at most $\alpha$" then mean?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Every discovery is false, so the FDP is $1$ if anything is reported and $0$ if not. The FDR is the
# probability of reporting anything at all. In the code, `coins.outcomes` lists every way in which a
# row of nulls, each written `N`, can fall.

# %% tags=["solution"]
# Solution in code
law = Counter()
for labels, p in coins.outcomes("N" * n_nulls, Fraction(1, 2)):
    found, wrong = tdc(labels, True, alpha)
    law[Fraction(int(wrong), max(int(found), 1))] += p
print(f"P(FDP = 1) = {law[1]}")
check("1.6 With only nulls the FDP is 0 or 1", law[0] + law[1] == 1 and law[1] <= alpha)

# %% [markdown]
# **2.** Knowing only that the mean FDP is at most $\alpha$, what is the smallest $q$ for which you
# can promise $P(\mathrm{FDP} \ge q) \le \gamma$? Is it any use?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The mean is at least $q P(\mathrm{FDP} \ge q)$, so $q = \alpha/\gamma$ will do (Markov's
# inequality). Nothing smaller will: the FDP might be $q$ with probability $\alpha/q$, and $0$
# otherwise. Here the promise is empty. We shall need more than the mean.

# %% tags=["solution"]
# Solution in code
print(f"The promise is an FDP below {float(alpha / gamma):.0%}.")
print(f"The 1 − γ quantile of the runs above is {np.quantile(fdp, float(1 - gamma)):.0%}.")

# %% [markdown]
# **3.** Suppose that a null is $B$ times as likely to be a target win as a decoy win. What should
# replace $D_k$ as the estimate of $V_k$? Is it unbiased for the top of the running example, down to
# its tenth null?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# $B D_k$. The nulls' decoy wins alone would give an unbiased estimate. Each real peptide that loses
# to its decoy adds $B$ more, which errs on the safe side. In the string below, `N` is a null, `T` a
# real peptide that won and `D` one that lost.

# %% tags=["solution"]
# Solution in code
layout = example.top(n_nulls)
bias = 0
for labels, p in coins.outcomes(layout, 1 / (1 + B)):
    _, decoy_wins, false_wins = counts(labels, coins.nulls(layout))
    bias += p * (B * int(decoy_wins[-1]) - int(false_wins[-1]))
print(f"layout {layout}: bias {bias}")
check("1.7 B·D overestimates V only through real decoy wins", bias == B * layout.count("D"))

# %%
record(discoveries=discoveries, false=false, mean_fdp=fdp.mean(), above=above)
record(bias=bias)
