# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. Several decoys
#
# A real peptide sometimes loses to its decoy by bad luck. Decoys are cheap, so the chemist makes
# three for each peptide. Now there are four scores in each row. Who has won, and with what score?
#
# Whatever we decide, the earlier chapters need just one thing from it: a null's label must be a
# coin of known odds, *whatever its winning score*.

# %% tags=["parameters"]
seed = 10
n_runs = 20_000  # simulated hypotheses
n_decoys = 3  # decoys for each target
c = "1/2"  # the share of places in a row that win; a multiple of 1/(n_decoys + 1)
lam = "1/2"  # the share of places that do not lose; B is c/(1 - lam)
gamma = 0.1  # the chance of being wrong that we accept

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
c, lam, gamma, n_runs = fraction(c), fraction(lam), fraction(gamma), int(n_runs)
B = c / (1 - lam)

# %%
more = rng.normal(example.NULL_MEAN, size=(60, n_decoys - 1))
decoys = np.column_stack([example.DECOY, more])
competition = fb.Competition.from_scores(example.TARGET, decoys, c=c, lam=lam)
pictures.ranked_list(competition.scores, competition.labels, example.NULL[competition.indices])

# %% [markdown]
# This is the running example with the extra decoys, ranked by the rule that we are about to derive.
# As before, the colours are mixed among the nulls all the way down.
#
# ## The label
#
# Let $n$ be the number of scores in a row, the target's and its decoys'. Sort them, and give the
# best *place* $1$. (Ties are broken at random.) For a null the $n$ scores are exchangeable, so the
# target's place $r$ is equally likely to be any of $1, \dots, n$, whatever the sorted scores are.
#
# So $r/n$ is a p-value, and we label it as in [chapter 2](02_fdr_control.ipynb). Choose
# $c \le \lambda$, both multiples of $1/n$. The places up to $cn$ *win*, those beyond $\lambda n$
# *lose*, and any between are uncounted. A null's odds are $B = c/(1 - \lambda)$. So in this chapter
# $c$ and $\lambda$ are the parameters, and $B$ follows. Two choices have names:
#
# - the *max* method, $c = \lambda = 1/n$: the target must beat every decoy, and $B = 1/(n-1)$;
# - the *mirror* method, $c = \lambda = 1/2$: it must be in the better half, and $B = 1$.
#
# ## The winning score
#
# If the target wins, $W$ is its own score. For a null that is the score at a winning place, each
# equally likely. If the target loses, then $W$ must look just the same, or else it would give the
# label away. So it too must be the score at a winning place $s$, each equally likely.
#
# We could simply draw $s$ at random. The *mirandom* rule of Emery, Hasam, Noble and Keich does
# better. A real peptide that loses will usually lose narrowly, and we would like its decoy win far
# down the list. So narrow losers get the worst winning place, and the worst losers the best.
#
# Lay the losing places, worst first, in equal intervals along $[0, 1]$. Lay the winning places,
# best first, along it too. Draw a point in the target's interval, and let $s$ be the winning place
# under that point. For a null the interval is a random one, so the point is uniform on $[0, 1]$,
# and so $s$ is uniform on the winning places, as it must be.
#
# For example, with five scores let places 1 and 2 win and the rest lose. Places 5, 4 and 3 get a
# third of $[0, 1]$ each, and places 1 and 2 a half each. So a target at place 5 takes the score at
# place 1, one at place 3 takes that at place 2, and one at place 4 tosses a coin between them.


# %%
def mirandom(r, n, c, lam):
    """For a target at place r: the probability of each (label, place of W)."""
    wins, losses = int(c * n), int((1 - lam) * n)
    if r <= wins:
        return {(1, r): Fraction(1)}
    if r <= n - losses:
        return {}
    start, end = Fraction(n - r, losses), Fraction(n - r + 1, losses)
    overlap = {
        s: min(end, Fraction(s, wins)) - max(start, Fraction(s - 1, wins))
        for s in range(1, wins + 1)
    }
    return {(-1, s): length * losses for s, length in overlap.items() if length > 0}


n = n_decoys + 1
for r in range(1, n + 1):
    for (L, s), p in mirandom(r, n, c, lam).items():
        print(f"target at place {r}: L = {L:2}, and W is from place {s} with probability {p}")

# %% [markdown]
# The check lists every allowed $c$ and $\lambda$ for up to nine decoys. At every place that $W$ can
# come from, a null's odds must be exactly $B$.


# %%
def odds(rule, n, c, lam):
    """A null's odds of a target win, for each winning place that W may come from."""
    law = Counter()
    for r in range(1, n + 1):
        law.update(rule(r, n, c, lam))
    return [law[1, s] / law[-1, s] if law[-1, s] else np.inf for s in range(1, int(c * n) + 1)]


designs = [
    (size, Fraction(i, size), Fraction(j, size))
    for size in range(2, 11)
    for i, j in product(range(1, size), repeat=2)
    if i <= j
]
fair = [set(odds(mirandom, size, x, y)) == {x / (1 - y)} for size, x, y in designs]
check(f"10.1 Mirandom makes a null a coin with odds B, in all {len(designs)} designs", all(fair))

# %% [markdown]
# To test the library we give it rows whose scores are $-1, \dots, -n$, so that a winning score
# tells us its place. For each place of the target, each fate must turn up as often as our rule
# says.

# %%
agree = []
for r in range(1, n + 1):
    others = np.tile([-place for place in range(1, n + 1) if place != r], (n_runs, 1))
    ranked = fb.Competition.from_scores(np.full(n_runs, -r), others, c=c, lam=lam, seed=seed)
    seen = Counter(zip(ranked.labels.tolist(), (-ranked.scores).astype(int).tolist(), strict=True))
    expected = mirandom(r, n, c, lam)
    agree.append(seen.keys() == expected.keys() and ranked.B == B)
    agree += [abs(seen[fate] / n_runs - p) <= margin(p, n_runs) for fate, p in expected.items()]
check("10.2 The library's rule is mirandom", all(agree))

# %% [markdown]
# From here on nothing is new. The labels and $B$ go into the same bands. In this draw the list is
# longer than with one decoy and its bound is higher; exercise 3 compares many draws.

# %%
print(fb.tdc(competition, example.ALPHA, gamma))

# %% [markdown]
# ## Break it: keep the target's score
#
# It seems simpler to rank every hypothesis by its target's score, win or lose. But then a decoy win
# always carries a score from a losing place, and sinks. The top of the list is left with target
# wins and no decoy wins to warn of them. At a winning place, a null's odds are infinite. We check
# that, and then try 1,000 nulls with three decoys and the mirror method.


# %%
def own_score(r, n, c, lam):
    return {(1 if r <= c * n else -1, r): Fraction(1)}


half = Fraction(1, 2)
check(
    "10.3 With the target's own score, W gives the label away",
    min(odds(own_score, 4, half, half)) == np.inf,
)

scores = rng.normal(size=(1000, 4))
target, rivals = scores[:, 0], scores[:, 1:]
labels = np.where((rivals > target[:, None]).sum(axis=1) < 2, 1, -1)
wrong = fb.tdc(fb.Competition.from_labels(labels, target), example.ALPHA, gamma)
print(f"All {wrong.n_discoveries} discoveries are false; the bound says at most {wrong.max_false}.")
check("10.4 The bound then fails", wrong.max_false < wrong.n_discoveries)

# %% [markdown]
# ## Exercises
#
# **1.** With one decoy, someone sets $c = \lambda = 1/4$, hoping for $B = 1/3$ and a longer list.
# What goes wrong?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# With two scores the only possible coin is a fair one. Calling its odds $1/3$ undercounts the false
# discoveries threefold. That is why $c$ and $\lambda$ must be multiples of $1/n$, and the library
# refuses anything else.

# %% tags=["solution"]
# Solution in code
hoped = coins.band("ub", 30, gamma, Fraction(1, 3))
truly = fb.crossing_probability(hoped, B=1)
print(f"The band for B = 1/3 is crossed by fair coins with probability {truly:.3f}.")
check("10.5 A band for the wrong odds is no band", truly > gamma)
try:
    fb.Competition.from_scores(example.TARGET, example.DECOY, c="1/4", lam="1/4")
except ValueError as refusal:
    print(refusal)

# %% [markdown]
# **2.** What does mirandom do for the mirror method, and for the max method? Is there anything left
# to draw?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# No. For the mirror method the intervals match one to one, and place $r$ goes to its mirror image
# $n + 1 - r$. For the max method there is only one winning place.

# %% tags=["solution"]
# Solution in code
mirror = [mirandom(r, 8, half, half) == {(-1, 9 - r): 1} for r in range(5, 9)]
eighth = Fraction(1, 8)
maximum = [mirandom(r, 8, eighth, eighth) == {(-1, 1): 1} for r in range(2, 9)]
check("10.6 The mirror and max methods need no draw", all(mirror + maximum))

# %% [markdown]
# **3.** What do more decoys buy? Repeat the running experiment with 1,000 peptides at
# $\alpha = 0.05$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The mirror method finds more, because fewer real peptides lose and high decoy scores count for
# less. The max method has a smaller $B$: it estimates the false discoveries from more decoy wins,
# so its bound is tighter.

# %% tags=["solution"]
# Solution in code
choices = {"1 decoy": (1, half), "7 decoys, mirror": (7, half), "7 decoys, max": (7, eighth)}
medians = {}
for name, (number, share) in choices.items():
    results = []
    for _ in range(101):
        target, rivals, _ = example.simulate(rng, 1000, number)
        ranked = fb.Competition.from_scores(target, rivals, c=share, lam=share)
        result = fb.tdc(ranked, 0.05, gamma)
        results.append((result.n_discoveries, result.fdp_bound))
    medians[name] = np.median(results, axis=0)
    print(f"{name:16}: median {medians[name][0]:.0f} discoveries, bound {medians[name][1]:.3f}")

# %%
record(designs=len(designs), counted=len(competition), truly=truly, medians=medians)
