# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 12. A tighter, local bound
#
# **This chapter is not in the paper. The result is new and has had no peer review.** UB remains the
# library's default; `band="local"` asks for this bound.
#
# TDC reads the band $\xi_d$ near a single *index* $d$, yet UB pays to be right at every index from
# 1 to $d_c$. Ebadi et al. close their paper by asking whether a better set of indices would tighten
# the bound. It does, if we are careful about who chooses the set.

# %% tags=["parameters"]
seed = 12
m = 3000  # hypotheses in the enlarged running example
n_runs = 1000  # repetitions of a simulated experiment
B = 1  # a null's odds of a target win, in the simulated checks
gamma = 0.1  # the chance of being wrong that we accept

# %%
from fractions import Fraction
from functools import cache
from math import floor

import numpy as np
import xarray as xr
from scipy.stats import nbinom, norm
from support import coins, example, pictures, record, setup, stress
from support.checks import check, fraction, margin
from support.two_sided_tube import two_sided_bound, window_band

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma, m, n_runs = fraction(B), fraction(gamma), int(m), int(n_runs)

# %% [markdown]
# ## The tempting shortcut
#
# Sixty peptides leave no room for a saving, so we enlarge the running example. Write $K$ for TDC's
# cut and $J = D_K + 1$ for its *stopping index*. The list's false discoveries number $V_K \le U_J$,
# where $U_d$ is the negative binomial process of [chapter 3](03_negative_binomial.ipynb), made from
# this list's own nulls as in Lemma 1.

# %%
target, decoy, _ = example.simulate(rng, m)
competition = fb.Competition.from_scores(target, decoy)
ub = fb.tdc(competition, 0.1, gamma)
J, d = ub.n_decoys + 1, np.arange(1, ub.d_max + 1)
print(f"TDC stops at index J = {J}, and UB covers the indices 1 to {ub.d_max}.")
heights = {
    "UB": coins.band("ub", ub.d_max, gamma) - d,
    "pointwise quantile": nbinom.isf(float(gamma), d, 1 / 2) - d,
}
pictures.lines(d, heights, "index d", "height above the mean", step=True)

# %% [markdown]
# The gap between the curves is the price of covering all indices. Why not use the lower one, the
# pointwise $1 - \gamma$ quantile of $U_J$? For a fixed $J$ that would be right. But TDC chooses $J$
# with the same coins, and it likes to stop just where the nulls have been lucky: a run of false
# target wins is exactly what lets a cut pass.
#
# This is worst on a *ledge*: a long stretch of the list that lies just outside TDC's *boundary*,
# the line $B(D_k + 1) = \alpha T_k$. A cut there passes only if the nulls above it have been lucky.
# We built one in [chapter 8](08_bounding_tdc.ipynb).
#
# On the ledge below, a cut passes only if the decoy wins fall $z$ standard deviations short of
# their mean. We take $z$ a little larger than the pointwise quantile allows for. Such luck is rare
# at any one cut, but TDC has hundreds of tries.

# %%
alpha = Fraction(1, 10)
z = norm.isf(float(gamma)) + 0.6
on_a_ledge = stress.Layout(stress.ledge(alpha, B, z, first=1, last=300), alpha, B)
# How often the local bound, UB and the quantile are too small. The first waits for check 12.12.
local_rate, _, pointwise_rate = stress.exceedances(on_a_ledge, gamma, n_runs, rng) / n_runs
print(f"The pointwise quantile is too small in {pointwise_rate:.0%} of runs; γ = {float(gamma)}.")
check("12.1 The pointwise quantile is no bound", pointwise_rate > gamma + margin(gamma, n_runs))

# %% [markdown]
# So we must pay for every index at which TDC *could* have stopped, but for no others. This idea is
# what Zrnic and Fithian call locally simultaneous inference. The difficulty is that the indices at
# which TDC could have stopped depend on which hypotheses are null, and we do not know that.
#
# The plan is this. Apart from one rare event, only some ways for the coins to fall can make the
# bound wrong, and we shall call those *risky*. The indices at which they stop TDC span a range that
# is unknown but not random. From the data we compute a *window* of indices that contains this range
# whenever it matters (steps 1 and 2). Then UB on the window alone is high enough (step 3).
#
# ## The setting
#
# **The assumption.** Given the scores and the labels of the false nulls, the labels of the true
# nulls are *independent*, and each is a decoy win with probability at least $R$. If every null is
# exactly fair, that is the book's usual assumption. If some favour the decoy it is slightly more
# than the bands need, and the next step fails without it.
#
# Fix everything but the coins: the blocks of equal scores, the places of the true nulls, and the
# labels of the false nulls. A null that favours the decoy more than it must is a mixture of a
# forced decoy win and a coin that is a decoy win with probability $R$, as in Remark 2 of chapter 3.
# Fix that choice too, and count the forced ones with the false nulls. What is left are independent
# coins. An *outcome* is one way in which they can fall. If a bound fails with probability at most
# $\gamma$ whatever we have fixed, then it does so overall.
#
# A *cut* $k$ is now any rank at which TDC may stop, that is, the end of a block
# ([chapter 11](11_losing_the_guarantee.ipynb)), and $k^+$ is the next cut. The cut $k$ passes when
# $B(D_k + 1) \le \alpha T_k$, which with $T_k = k - D_k$ says
#
# $$
# D_k + 1 \le d(k) = \left\lfloor \frac{\alpha (k + 1)}{\alpha + B} \right\rfloor.
# $$
#
# So $d(k)$ is the largest index that can pass at $k$, and $d(m)$ is the $d_c$ of chapter 8. TDC
# stops at the last cut that passes. One quantity is the same for all outcomes:
#
# $$
# H_k = D_k + V_k,
# $$
#
# the number of hypotheses among the top $k$ that are not true discoveries. Turning a coin over
# moves one hypothesis from $D_k$ to $V_k$ or back. We never see $H_k$, but it is the link between
# our outcome and the ones that did not happen.
#
# The bound is built from three things that are fixed in advance.
#
# - The **tube** $\zeta$ is UB on $1, \dots, d_c$ with the small probability $\nu = \gamma/10$ in
#   place of $\gamma$. An outcome is *under the tube* if $V_k \le \zeta_{D_k + 1}$ at every cut with
#   $D_k < d_c$. By Theorem 1 this fails with probability at most $\nu$. Write $\bar V_k$ for the
#   interpolated envelope ([chapter 7](07_envelope.ipynb)) that the tube gives.
# - The **floor** $b_j$ is the pointwise 0.9 quantile of $U_j$. We never report a bound below $b_J$,
#   unless $\bar V_K$ is itself below it.
# - The **look-back** $h = 5$ is how many indices before the stop we use for interpolation.
#
# Call an outcome **risky** if it is under the tube, has discoveries, and has $V_K > b_J$. Under the
# tube, only a risky outcome can get a wrong bound. So we may reason as if ours were risky: if it
# is not, it does not matter what we conclude.

# %%
h = 5


@cache
def tube_and_floor(m, alpha, gamma, B):
    """ζ_j and b_j, as dictionaries over j = 1, …, d_c."""
    indices = range(1, floor(alpha * (m + 1) / (alpha + B)) + 1)
    zeta = coins.band("ub", len(indices), gamma / 10, B)
    b = nbinom.isf(0.1 + 1e-12, indices, float(1 / (1 + B))).astype(int).tolist()
    return dict(zip(indices, zeta, strict=True)), dict(zip(indices, b, strict=True))


class Outcome:
    """What we can see of one outcome. T, D, d and V_bar are dictionaries over the cuts."""

    def __init__(self, labels, cuts, alpha, gamma, B):
        self.cuts, self.gamma, self.B = cuts, gamma, B
        self.zeta, self.b = tube_and_floor(len(labels), alpha, gamma, B)
        targets, share = np.cumsum(labels == 1).tolist(), alpha / (alpha + B)
        self.T = {k: targets[k - 1] for k in cuts}
        self.D = {k: k - self.T[k] for k in cuts}
        self.d = {k: share.numerator * (k + 1) // share.denominator for k in cuts}
        self.K = max((k for k in cuts if self.D[k] + 1 <= self.d[k]), default=0)
        self.J = self.D.get(self.K, 0) + 1
        self.V_bar, true = {}, 0  # interpolation: `true` discoveries are certain so far
        for k in cuts:
            true = max(true, self.T[k] - self.zeta.get(self.D[k] + 1, self.T[k]))
            self.V_bar[k] = self.T[k] - true

    def is_under_tube(self, V):
        return all(V[k] <= self.zeta.get(self.D[k] + 1, V[k]) for k in self.cuts)

    def is_risky(self, V):
        return self.K > 0 and self.is_under_tube(V) and V[self.K] > self.b[self.J]


# %% [markdown]
# To check each step we list *every* outcome of a few layouts with eleven coins. With $B = 1$ so few
# coins would hardly ever leave the tube, and the window below would be all of $1, \dots, d_c$. So
# we use seven decoys ($B = 1/7$), where eleven coins go a long way. The layouts have a ledge, false
# nulls that lose, and blocks of equal scores. In the last one every decoy win is a null's, which
# leaves the bound least to spare. In the code a *world* is the list of all outcomes of one layout,
# and `o` is one outcome.

# %%
small = {"alpha": Fraction(1, 10), "gamma": Fraction(1, 5), "B": Fraction(1, 7)}
head, tail = "T" * 22 + "D" * 14, "D" * 24
layouts = [  # the letters, and the size of the blocks
    (head + "TNTTN" * 2 + "NTN" + "TTDN" * 2 + "NNN" + tail, 1),
    (head + "NNNNNN" + "DDDDDD" + "TTTT" + "NNNNN" + tail, 1),
    (head + "NTNNTNNDNTNNTNNDNT" + tail, 3),
    ("T" * 7 + "N" * 11, 1),
]


def every_outcome(layout, block):
    """A list of (outcome, its V_k at each cut, its probability)."""
    cuts, null = list(range(block, len(layout) + 1, block)), coins.nulls(layout)
    listed = []
    for labels, probability in coins.outcomes(layout, 1 / (1 + small["B"])):
        false = np.cumsum(null & (labels == 1)).tolist()
        listed.append(
            (Outcome(labels, cuts, **small), {k: false[k - 1] for k in cuts}, probability)
        )
    return listed


worlds = [every_outcome(*layout) for layout in layouts]
risky = [[(o, V) for o, V, _ in world if o.is_risky(V)] for world in worlds]
print("outcomes:", [len(world) for world in worlds], " risky:", [len(group) for group in risky])

H = [{tuple(o.D[k] + V[k] for k in o.cuts) for o, V, _ in world} for world in worlds]
check("12.2 H is the same for all outcomes", all(len(values) == 1 for values in H))
outside = [sum(p for o, V, p in world if not o.is_under_tube(V)) for world in worlds]
check("12.3 The tube fails with probability at most ν", 0 < max(outside) <= small["gamma"] / 10)

# %% [markdown]
# ## Step 1: a risky outcome brackets H
#
# Suppose that our outcome is risky. It is under the tube, so $V_k \le \bar V_k$. It also has
# $V_K \ge b_J + 1$. From the cut $K$ onward $V_k$ cannot fall, and going back up the list it falls
# by at most the target wins that we pass. So $\underline H_k \le H_k \le \overline H_k$, where
#
# $$
# \overline H_k = D_k + \bar V_k, \qquad
# \underline H_k = D_k + \max\bigl(0,\; b_J + 1 - \max(0,\, T_K - T_k)\bigr).
# $$
#
# Both ends can be computed from the data.


# %%
def bracket(o, k):
    low = o.D[k] + max(0, o.b[o.J] + 1 - max(0, o.T[o.K] - o.T[k]))
    return low, o.D[k] + o.V_bar[k]


def is_bracketed(o, V):
    return all(bracket(o, k)[0] <= o.D[k] + V[k] <= bracket(o, k)[1] for k in o.cuts)


check("12.4 A risky outcome brackets H", all(is_bracketed(*x) for group in risky for x in group))

# %% [markdown]
# ## Step 2: where a risky rival can stop
#
# Take any other risky outcome, a *rival*, and mark its counts with a prime. Say that it stops at
# the cut $k$ with index $j = D'_k + 1$. Then four things are true.
#
# 1. It passes at $k$, so $j \le d(k)$.
# 2. It fails at the next cut, if there is one, so $D'_{k^+} \ge d(k^+)$. At most $k^+ - k$ of those
#    decoy wins are new, so $j \ge d(k^+) + 1 - (k^+ - k)$.
# 3. It is risky, so $b_j < V'_k \le \zeta_j$. Add $D'_k = j - 1$ to get
#    $j - 1 + b_j < H_k \le j - 1 + \zeta_j$.
# 4. At every later cut $\ell$ it fails, so $D'_\ell \ge d(\ell)$, and still $V'_\ell > b_j$. Hence
#    $d(\ell) + b_j < H_\ell$.
#
# The rival's $H$ is ours. So we may put in our bracket, $\overline H$ where $H$ must be large and
# $\underline H$ where it must be small, and the four conditions stay true. The last two become
#
# $$
# j - 1 + b_j < \overline H_k, \qquad
# \underline H_k \le j - 1 + \zeta_j, \qquad
# b_j < \min_{\ell > k} \bigl(\overline H_\ell - d(\ell)\bigr).
# $$
#
# Now all four involve only things that we can see. Call a pair $(k, j)$ *plausible* if it meets
# them. Let $\mathrm{lo}$ be the least plausible $j$, and $\mathrm{hi}$ the largest $d(k)$ of a
# plausible pair, which by condition 1 is at least every plausible $j$. Widen the range if need be
# to hold our own $J$. Our **window**, which takes the place of chapter 5's
# $\Delta = \{1, \dots, d_{\max}\}$, is
#
# $$
# \Delta = \{\max(1,\, \mathrm{lo} - h), \dots, \mathrm{hi}\}.
# $$


# %%
def window(o):
    lo = hi = o.J
    room, following = np.inf, None  # the minimum over the later cuts ℓ, and the next cut k⁺
    for k in reversed(o.cuts):
        H_low, H_high = bracket(o, k)
        least = 1 if following is None else max(1, o.d[following] + 1 - (following - k))
        for j in range(least, o.d[k] + 1):  # conditions 2 and 1; the test is 3 and 4
            if j - 1 + o.b[j] < H_high and H_low <= j - 1 + o.zeta[j] and o.b[j] < room:
                lo, hi = min(lo, j), max(hi, o.d[k])
        room, following = min(room, H_high - o.d[k]), k
    return range(max(1, lo - h), hi + 1)


# %% [markdown]
# Let $\Delta^*$ run from the least stopping index of any risky outcome, less $h$ (but at least 1),
# to the greatest. We cannot compute $\Delta^*$, but it is *not random*: it is defined by the set of
# all outcomes, and not by the one that happened. We have just shown that **if our outcome is risky,
# then $\Delta^* \subseteq \Delta$**.

# %%
fixed_windows, nested = [], []
for group in risky:
    stops = [o.J for o, _ in group]
    fixed = range(max(1, min(stops) - h), max(stops) + 1)
    ours = {window(o) for o, _ in group}
    fixed_windows.append(fixed)
    nested.append(all(set(fixed) <= set(seen) for seen in ours))
    print(
        f"Δ* = {fixed[0]}…{fixed[-1]};  every Δ covers {max(x[0] for x in ours)}…"
        f"{min(x[-1] for x in ours)};  d_c = {len(group[0][0].zeta)}"
    )
check("12.5 The windows nest", all(nested))

# %% [markdown]
# ## Step 3: a wider window has a higher band
#
# Let $\xi^\Delta$ be UB calibrated, with $\gamma - \nu$ in place of $\gamma$, on the indices in
# $\Delta$ alone: the $1 - u$ quantiles of $U_d$, with the largest $u$ for which $U_d > \xi_d$
# somewhere in $\Delta$ has probability at most $\gamma - \nu$. It is computed as in
# [chapter 6](06_calibration.ipynb). A $u$ that is good enough for $\Delta$ is good enough for any
# part of it. So the part can afford a $u$ at least as large, and
#
# $$
# \Delta^* \subseteq \Delta \quad\text{gives}\quad \xi^{\Delta^*}_d \le \xi^{\Delta}_d
# \text{ for all } d \in \Delta^*.
# $$


# %%
@cache
def xi_on(indices, gamma, B):
    """UB for γ − ν on a range of indices, as a dictionary."""
    band = window_band(indices[0], indices[-1], gamma - gamma / 10, B)
    return dict(zip(indices, band.tolist(), strict=True))


ranges = [range(a, b + 1) for a in (1, 5, 12, 20) for b in (20, 24, 40)]
pairs = [(part, whole) for part in ranges for whole in ranges if set(part) <= set(whole)]
rises = [xi_on(p, gamma, B)[d] <= xi_on(whole, gamma, B)[d] for p, whole in pairs for d in p]
check("12.6 A wider window has a higher band", all(rises))

# Below the window a band may as well be flat, since U never falls.
flat_start = [[xi_on(x, gamma, B)[max(d, x[0])] for d in range(1, x[-1] + 1)] for x in ranges]
crossing = max(fb.crossing_probability(band, B) for band in flat_start)
check("12.7 Each is crossed with probability at most γ − ν", crossing <= 0.9 * gamma + 1e-12)

# %% [markdown]
# ## The bound
#
# Read $\xi^\Delta$ at the cuts $k \le K$ within $h$ indices of the stop, and count the target wins
# between $k$ and $K$ as false:
#
# $$
# M = \min \bigl\{\, \xi^\Delta_{D_k + 1} + T_K - T_k \;:\; k \le K,\; D_k + 1 \ge J - h \,\bigr\}.
# $$
#
# The **local bound** is $\min\bigl(\bar V_K,\, \max(b_J,\, M)\bigr)$, and 0 for an empty list.
#
# **Theorem.** TDC's list has more false discoveries than its local bound with probability at most
# $\gamma$.
#
# Suppose that the bound is wrong and that our outcome is under the tube. Then $V_K \le \bar V_K$,
# so it must be that $V_K > b_J$ and $V_K > M$.
#
# The first says that our outcome is risky. Hence $\Delta^*$ holds every index that $M$ uses, and by
# steps 1 and 2 it lies within $\Delta$.
#
# The second says that $V_K > \xi^\Delta_d + T_K - T_k$ for some such cut $k$, with $d = D_k + 1$.
# Since $V_K - V_k \le T_K - T_k$, it follows that $V_k > \xi^\Delta_d$. Now $V_k \le U_d$ by
# Lemma 1, and $\xi^\Delta_d \ge \xi^{\Delta^*}_d$ by step 3. So $U$ crosses the band
# $\xi^{\Delta^*}$ on $\Delta^*$. That band and that window are not random, so this has probability
# at most $\gamma - \nu$. Add $\nu$ for the tube, and the proof is complete.


# %%
def local_bound(o, choose_window=window):
    if o.K == 0:
        return 0
    xi = xi_on(choose_window(o), o.gamma, o.B)
    near = [k for k in o.cuts if k <= o.K and o.D[k] + 1 >= o.J - h and o.D[k] + 1 in xi]
    M = min(xi[o.D[k] + 1] + o.T[o.K] - o.T[k] for k in near)
    return min(o.V_bar[o.K], max(o.b[o.J], M))


failure, explained = [], []
for world, fixed in zip(worlds, fixed_windows, strict=True):
    wrong = [(o, V, p) for o, V, p in world if V.get(o.K, 0) > local_bound(o)]
    failure.append(sum(p for _, _, p in wrong))
    xi_star = xi_on(fixed, small["gamma"], small["B"])
    for o, V, _ in wrong:
        crosses = any(V[k] > xi_star.get(o.D[k] + 1, np.inf) for k in o.cuts)
        explained.append(crosses or not o.is_under_tube(V))
print("exact failure probabilities at γ = 0.2:", ", ".join(f"{float(p):.2g}" for p in failure))
check("12.8 Each failure leaves the tube or crosses the fixed band", explained and all(explained))
check("12.9 The exact failure probability is at most γ", max(failure) <= small["gamma"])

# %% [markdown]
# Only the last layout fails often enough to put check 12.9 to any test. Check 12.8 is the sharper
# one: it follows every failure, however rare, through the proof.
#
# The library computes the same bound in one pass up the list.

# %%
agree, c = [], B / (1 + B)
for labels in coins.fading_lists(24, 600, 1 - c, rng):
    block, a = int(rng.choice([1, 1, 4, 30])), Fraction(1, int(rng.choice([4, 10, 25])))
    theirs = fb.Competition.from_labels(labels, -(np.arange(600) // block), c=c, lam=c)
    ours = Outcome(labels, list(range(block, 601, block)), a, gamma, B)
    agree.append(fb.tdc(theirs, a, gamma, band="local").max_false == local_bound(ours))
check("12.10 The library's local bound is this one", all(agree))

seen = Outcome(competition.labels, list(range(1, m + 1)), alpha, gamma, Fraction(1))
local = fb.tdc(competition, alpha, gamma, band="local")
print(f"Enlarged example: J = {J}, and the window is {window(seen)[0]}…{window(seen)[-1]}.")
print(f"At most {local.max_false} of {ub.n_discoveries} are false; UB says {ub.max_false}.")

# %% [markdown]
# **Break it.** Steps 1 and 2 are there to make the window hold the rivals' indices as well as ours.
# Shrink the window to our own index, keep all the rest, and the ledge breaks the bound.

# %%
null, cuts = coins.nulls(on_a_ledge.letters), list(range(1, len(on_a_ledge.letters) + 1))
too_small = 0
for labels in coins.toss(on_a_ledge.letters, 1 - c, n_runs, rng):
    o = Outcome(labels, cuts, alpha, gamma, B)
    false = np.sum((null & (labels == 1))[: o.K])
    too_small += false > local_bound(o, choose_window=lambda o: range(o.J, o.J + 1))
print(f"too small in {too_small / n_runs:.1%} of runs, against {local_rate:.1%} with the window")
check("12.11 Our own index alone is not enough", too_small / n_runs > gamma + margin(gamma, n_runs))
check("12.12 With the whole window the bound holds", local_rate <= gamma + margin(gamma, n_runs))

# %% [markdown]
# ## A stress test
#
# A proof can have a hole that small cases do not reach. So we also attack the library's bound with
# layouts built to give TDC a wide choice of stops: ledges on and just outside its boundary, blocks
# of equal scores, false nulls that lose, and other values of $B$. A hill-climbing search then bends
# a ledge to make the local bound fail as often as it can, and its winner is measured on fresh
# coins. `make results` reruns all this.

# %%
stored = xr.load_dataset(stress.STORED, engine="scipy").exceedance
full = stored.attrs["n_runs"]
for level in stored.gamma.values:
    worst = stored.sel(gamma=level).max("layout").to_series()
    print(
        f"γ = {level}, {full} runs each. Worst:",
        ", ".join(f"{x} {worst[x]:.3f}" for x in stress.BOUNDS),
    )
limit = stored.gamma.copy(data=[x + margin(x, full) for x in stored.gamma.values])
check("12.13 No layout breaks the local bound", (stored.sel(bound="local") <= limit).all())
caught = (stored.sel(bound="pointwise quantile") > limit).mean("layout")
check("12.14 Most of them break the pointwise quantile", (caught > 1 / 2).all())

name = rng.choice(list(stress.layouts()))
again = stress.exceedances(stress.layouts()[name], Fraction(1, 10), n_runs, rng) / n_runs
before = stored.sel(layout=name, gamma=0.1).values
same = [
    abs(x - y) <= margin(y, n_runs) + margin(y, full) for x, y in zip(again, before, strict=True)
]
check("12.15 A layout run afresh agrees with the stored result", all(same))
stress.chart(stored.sel(gamma=0.1), 0.1)

# %% [markdown]
# The local bound stays left of the dashed line at $\gamma = 0.1$ on every layout, while the
# pointwise quantile is right of it on most. On a long ledge TDC really could stop anywhere, so the
# window is wide and the local bound behaves like UB. The first three layouts have narrow windows:
# there it spends more of $\gamma$ than UB does, which is how it comes to be tighter.
#
# ## What it gains, and where UB is tighter
#
# The [mixture](21_mixture_bounds.ipynb), [UK Biobank](26_uk_biobank.ipynb) and
# [peptide](27_peptides.ipynb) experiments set the local bound beside the other three. It usually
# gains, but not always. When TDC could have stopped almost anywhere, the window is most of
# $1, \dots, d_c$ and the tube's share of $\gamma$ is simply lost. And when true and false scores
# separate well, as in the [regression](25_knockoff_regression.ipynb), UB's interpolation reaches
# far back to an index at which it is tighter than the tube. Here they separate perfectly.

# %%
separated = stress.Layout("T" * 600 + "N" * 900, alpha)
lists = list(stress.competitions(separated, 101, rng))
median = {
    band: np.median([fb.tdc(x, alpha, gamma, band=band).max_false for x in lists])
    for band in ("ub", "local")
}
print(f"600 true, then 900 null. Median bound: UB {median['ub']:g}, local {median['local']:g}")
check("12.16 With perfect separation UB is tighter", median["ub"] < median["local"])

# %% [markdown]
# Choose between them before you look: the smaller of the two is not a bound
# ([chapter 11](11_losing_the_guarantee.ipynb)). The local bound speaks of TDC's own list at one
# $\alpha$. It is not an envelope, and it has no Monte Carlo, randomized or uninterpolated form.
#
# **Where the constants come from.** The theorem holds for any $\nu$, floor and $h$. We chose ours
# on normal mixtures that the experiments do not use (800 and 4000 hypotheses, 30% and 70% of them
# null, the others scoring higher by 2, 2.75, 3.5 and 12 standard deviations), where the bound
# changed little with any of them. The floor does not depend on $\gamma$, so that a smaller $\gamma$
# never gives a smaller bound. The price is that the bound hardly shrinks further once $\gamma$ is
# well above 0.1.
#
# **A simpler construction.** One can do without risky outcomes, and let every outcome inside a
# two-sided tube be a rival. That is `two_sided_bound` in this book's support code, whose tube is
# Robbins' normal-mixture boundary, a curve on each side of the mean that a random walk is unlikely
# ever to cross. Its rivals can differ from us by the tube's whole width in either direction, where
# ours differ by the gap between floor and tube. So its window is wider, and its bound usually a
# little higher.

# %%
repeats = [fb.Competition.from_scores(*example.simulate(rng, m)[:2]) for _ in range(30)]
means = {
    "UB": np.mean([fb.tdc(x, alpha, gamma).max_false for x in repeats]),
    "two-sided tube": np.mean([two_sided_bound(x, alpha, gamma) for x in repeats]),
    "local": np.mean([fb.tdc(x, alpha, gamma, band="local").max_false for x in repeats]),
}
print("Mean bound on the enlarged example:", ", ".join(f"{x} {y:.1f}" for x, y in means.items()))

# %% [markdown]
# ## Exercises
#
# **1.** The proof never says that an outcome that is *not* risky has a window containing
# $\Delta^*$. Find listed outcomes for which it does not. Why is no harm done?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Such an outcome has either left the tube, which $\nu$ pays for, or has at most $b_J$ false
# discoveries. In the second case the floor makes its bound right, whatever its window.

# %% tags=["solution"]
# Solution in code
strays = [
    (o, V)
    for world, fixed in zip(worlds, fixed_windows, strict=True)
    for o, V, _ in world
    if o.K and not set(fixed) <= set(window(o))
]
print(len(strays), "outcomes have a window that misses part of Δ*.")
harmless = all(V[o.K] <= local_bound(o) or not o.is_under_tube(V) for o, V in strays)
check("12.17 They exist, and do no harm", strays and harmless)

# %% [markdown]
# **2.** How does the price of a window depend on its ends? Compare $\xi^\Delta_{200}$ for
# $\Delta = \{a, \dots, 200\}$ as $a$ runs from 1 to 200. Guess the shape first.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The curve is nearly straight, but steepest at its two ends: the first nine indices cost 2, and so
# do the last five, while in the middle it takes 25 to cost as much. On the right, the first few
# neighbours already give the path a second chance. On the left, it is the ratio of the window's
# ends that counts, since a random walk needs about as many steps again as it has taken to forget
# where it was. Moving $a$ from 10 to 1 adds only nine indices, but multiplies that ratio by ten.

# %% tags=["solution"]
# Solution in code
starts = [1, 10, 25, 50, 75, 100, 125, 150, 170, 185, 195, 200]
price = [xi_on(range(a, 201), gamma, B)[200] for a in starts]
check("12.18 The bound falls as the window shrinks", price == sorted(price, reverse=True))
above_mean = np.array(price) - float(200 * B)
pictures.lines(starts, {"local": above_mean}, "left end a of the window", "ξ at 200, less the mean")

# %%
record(
    failure=failure,
    fixed_windows=[(x[0], x[-1]) for x in fixed_windows],
    local=local.max_false,
    ub=ub.max_false,
    rates=(local_rate, pointwise_rate, too_small / n_runs),
    means=means,
    price=price,
)
