# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. Calibration, by simulation and exactly
#
# Both bands of [chapter 5](05_calibrated_bands.ipynb) rest on one number: how likely is $U$ to
# cross a given band? Listing the paths works for four or five decoy wins. A real experiment has
# thousands.
#
# The paper finds the level by simulation. There is also an exact way, and it is faster. We do both,
# and hold one against the other.

# %% tags=["parameters"]
seed = 6
n_paths = 50_000  # simulated paths
d_max = 30  # the length of the bands
B = 1  # a null's odds of a target win
gamma = 0.1  # the chance of being wrong that we accept

# %%
from fractions import Fraction
from itertools import product

import numpy as np
from scipy.special import betainc
from support import coins, pictures, record, setup
from support.checks import check, close, fraction, margin

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma, n_paths = fraction(B), fraction(gamma), int(n_paths)
R = 1 / (1 + B)
Delta = np.arange(1, d_max + 1)

# %% [markdown]
# ## The Monte Carlo algorithm
#
# For the uniform band we need $u_\gamma$, which is a $\gamma$ quantile of
#
# $$
# \mathcal M = \min_{d \in \Delta} G_d(U_d).
# $$
#
# So draw many paths and compute $\mathcal M$ for each. Since $\mathcal M$ is discrete, the share of
# paths with $\mathcal M \le u$ jumps over $\gamma$ as $u$ grows. Call the observed values on either
# side of the jump $\rho$ and $\sigma$. The paper's cautious choice of level is $\rho$. The same
# paths also serve for any shorter band: take the minimum over fewer $d$.
#
# In the code the tail $G_d(k)$ comes from `betainc`, SciPy's function for the binomial sum in
# exercise 2 of [chapter 3](03_negative_binomial.ipynb).


# %%
def G(d, k):
    """P(U_d ≥ k) in floating point, rounded so that equal tails compare equal."""
    return np.where(k > 0, betainc(np.maximum(k, 1), d, float(1 - R)), 1).round(13)


tails = G(Delta[:, None], np.arange(int(10 * (1 + B) * (d_max + 10))))  # row d − 1, column k


def draw_minima(n_paths):
    U = rng.negative_binomial(1, float(R), size=(n_paths, d_max)).cumsum(axis=1)
    return tails[Delta - 1, U].min(axis=1)


def bracket(minima):
    """The observed values rho and sigma between which the share of paths passes gamma."""
    sigma = np.sort(minima)[int(gamma * len(minima))]
    return minima[minima < sigma].max(initial=0), sigma


def quantiles(u):
    """The band of level u. By Lemma 3, ξ_d is the last k with G_d(k) > u."""
    return ((tails > u).sum(axis=1) - 1).tolist()


minima = draw_minima(n_paths)
rho, sigma = bracket(minima)
print(f"ρ = {rho:.5f}, σ = {sigma:.5f}")

levels = np.linspace(0, 2 * sigma, 200)
curves = {"share of paths with M ≤ u": [np.mean(minima <= u) for u in levels], "γ": gamma}
pictures.lines(levels, curves, "level u", "estimated crossing probability", step=True)

# %% [markdown]
# The staircase meets $\gamma$ between $\rho$ and $\sigma$. Each stair is one link of the chain of
# bands.
#
# ## The exact recursion
#
# Instead of following paths one by one, follow the probability. Let $f_d(k)$ be the probability
# that $U_d = k$ and the path has not crossed so far. It starts as $f_0(0) = 1$. A step of size $j$
# has probability $R(1-R)^j$, so for $k \le \xi_d$
#
# $$
# f_d(k) = \sum_{i \le k} f_{d-1}(i) R (1-R)^{k-i}.
# $$
#
# Split off the term $i = k$. What remains is the same sum for $k - 1$, times $1 - R$:
#
# $$
# f_d(k) = R f_{d-1}(k) + (1-R) f_d(k-1).
# $$
#
# How much probability crosses at step $d$? Suppose that the band never falls. Then $f_{d-1}$ is
# zero above $\xi_d$, so above the ceiling the recursion would only multiply by $1 - R$ again and
# again. The geometric series adds up to
#
# $$
# f_d(\xi_d) \frac{1-R}{R} = B f_d(\xi_d).
# $$
#
# The crossing probability is the sum of these losses.


# %%
def crossing(xi, R):
    """The probability that U crosses a band that never falls; exact if R is a Fraction."""
    f, lost = [1] + [0] * max(xi), 0
    for ceiling in xi:
        below = 0
        for k in range(ceiling + 1):
            # f[k] still holds f_{d−1}(k), and `below` is f_d(k − 1).
            f[k] = R * f[k] + (1 - R) * below
            below = f[k]
        lost += f[ceiling] * (1 - R) / R
    return lost


def by_listing(xi, R):
    paths = product(*(range(ceiling + 1) for ceiling in xi))
    return 1 - sum(R ** len(xi) * (1 - R) ** U[-1] for U in paths if list(U) == sorted(U))


short = [xi for xi in product(range(5), repeat=3) if list(xi) == sorted(xi)]
equal = [crossing(xi, R) == by_listing(xi, R) for xi in short]
check(f"6.1 The recursion is exact for all {len(short)} short bands", all(equal))

bands = {kind: coins.band(kind, d_max, gamma, B) for kind in ("ub", "sb", "kr")}
exact = {kind: crossing(xi, R) for kind, xi in bands.items()}
print(", ".join(f"{kind.upper()} {float(p):.5f}" for kind, p in exact.items()))
agree = [close(fb.crossing_probability(xi, B), exact[kind]) for kind, xi in bands.items()]
check("6.2 The library's recursion agrees with exact fractions", all(agree))
check("6.3 The library's bands are valid in exact fractions", max(exact.values()) <= gamma)

# %% [markdown]
# This takes time in proportion to $d_{\max}^2$, and in plain Python is good for a few thousand
# decoy wins. The library compiles a rearranged form of it, and skips the negligible probability far
# below the mean, which it counts as lost so as to err on the safe side.
#
# **Break it.** The formula for the loss needs a band that never falls. If it does fall, paths that
# are already above the new ceiling go uncounted, and the answer is too small.

# %%
falling = [4, 1]
print(f"recursion {crossing(falling, R)}, truth {by_listing(falling, R)}")
check(
    "6.4 The recursion fails for a band that falls", crossing(falling, R) < by_listing(falling, R)
)

# %% [markdown]
# ## One against the other
#
# The simulation says that the band of level $\rho$ is crossed with probability at most $\gamma$,
# and that of $\sigma$ with more. The recursion can mark its work. The tolerance, `margin`, is about
# six standard errors of a share estimated from this many paths.

# %%
tolerance = margin(gamma, n_paths)
at_rho, at_sigma = (crossing(quantiles(u), float(R)) for u in (rho, sigma))
print(f"true crossing probability at ρ: {at_rho:.4f}; at σ: {at_sigma:.4f}")
brackets = at_rho <= gamma + tolerance and at_sigma >= gamma - tolerance
check("6.5 The Monte Carlo algorithm finds the level to within its error", brackets)

# %% [markdown]
# In this run even the cautious $\rho$ gives a band that is crossed a little more often than
# $\gamma$. That is within the simulation's error, and we return to it below.
#
# The library can simulate too. Its simulated band must lie between the exact bands for a slightly
# smaller and a slightly larger $\gamma$. For SB the algorithm is the same, with the largest
# $\hat U_d$ of each path in place of $\mathcal M$.

# %%
table = fb.monte_carlo_quantiles(d_max, [gamma], B, n_paths=n_paths, seed=seed)
between = []
for kind in ("ub", "sb"):
    simulated = fb.prediction_band(kind, d_max, gamma, B, calibration=table).xi.values
    low, high = (coins.band(kind, d_max, max(gamma + e, 1e-9), B) for e in (tolerance, -tolerance))
    between.append(all(low <= simulated) and all(simulated <= high))
check("6.6 The library's Monte Carlo bands agree with its exact ones", all(between))

# %% [markdown]
# **Break it.** "To within its error" cuts both ways. A simulated level is sometimes too large, and
# then the band is not quite valid. With few paths the excess is serious. (The paper uses two
# million.)

# %%
few = int(20 / gamma)
truly = [crossing(quantiles(bracket(draw_minima(few))[0]), float(R)) for _ in range(100)]
print(f"From {few} paths, {np.mean(np.array(truly) > gamma):.0%} of the bands are not valid.")
print(f"The worst is crossed with probability {max(truly):.3f}.")
check("6.7 A band from few paths can be too low", max(truly) > gamma)

# %% [markdown]
# ## The randomized band
#
# The chain of bands has gaps, so the best valid band is crossed with some probability
# $r \le \gamma$, and the next one down with $s > \gamma$. To spend all of $\gamma$, the paper
# tosses a coin: the valid band with probability $w$, and otherwise the lower one. The mixture is
# crossed with probability $wr + (1-w)s$, which equals $\gamma$ when
#
# $$
# w = \frac{s - \gamma}{s - r}.
# $$
#
# **A slip in the paper.** Its supplement gives the weight as $(\gamma - r)/(s - r)$. That is
# $1 - w$, the weight of the *lower* band. The gaps are widest for short bands, so we look at one
# with $d_{\max} = 2$, $B = 1$ and $\gamma = 0.1$.

# %%
tenth, half = Fraction(1, 10), Fraction(1, 2)
draws = [
    tuple(fb.prediction_band("ub", 2, tenth, randomize=True, seed=int(coin)).xi.values.tolist())
    for coin in rng.integers(2**31, size=1000)
]
lower, valid = min(draws), max(draws)
r, s = crossing(valid, half), crossing(lower, half)
w, as_printed = (s - tenth) / (s - r), (tenth - r) / (s - r)
print(f"{valid} has r = {r}, and {lower} has s = {s}")
for weight in (w, as_printed):
    print(f"weight {weight}: crossing probability {float(weight * r + (1 - weight) * s):.4f}")

spends_gamma = [weight * r + (1 - weight) * s == tenth for weight in (w, as_printed)]
check("6.8 The randomized band needs the weight (s − γ)/(s − r)", spends_gamma == [True, False])
share = draws.count(valid) / len(draws)
check("6.9 The library's coin has that weight", abs(share - w) <= margin(w, len(draws)))

# %% [markdown]
# The guarantee of a randomized band is an average over that coin, and two people with the same data
# can get different bounds. The gain is small for all but the shortest bands. So the library
# calibrates exactly and tosses no coin, unless you ask for `calibration="monte-carlo"` or
# `randomize=True`.
#
# ## Exercises
#
# **1.** The crossing probability is also $1 - \sum_k f_{d_{\max}}(k)$. Why do we add up the losses
# instead? Try $\xi = (80)$ with fair coins, in floating point.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# A double holds about 16 digits, so the difference of two numbers near $1$ says nothing below
# $10^{-16}$. The losses are all positive, and their sum keeps its digits however small it is.

# %% tags=["solution"]
# Solution in code
subtracted, added = by_listing([80], 0.5), crossing([80], 0.5)
print(f"by subtraction {subtracted:.3g}, by adding losses {added:.3g}, truth {2**-81:.3g}")
check("6.10 Adding losses keeps tiny probabilities", close(added, 2**-81) and subtracted != added)

# %% [markdown]
# **2.** How many paths are needed before the true crossing probability of a simulated band has a
# standard error of 1% of $\gamma$?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The standard error of a share is $\sqrt{\gamma(1-\gamma)/n}$. It equals $\gamma/100$ when
# $n = 10^4 (1-\gamma)/\gamma$. Smaller values of $\gamma$ need more paths; the recursion does not
# care.

# %% tags=["solution"]
# Solution in code
for value in (gamma, Fraction(1, 1000)):
    print(f"γ = {float(value)}: {int(10**4 * (1 - value) / value):,} paths")

# %% [markdown]
# **3.** How does $u_\gamma$ change as $d_{\max}$ grows? Compare it with Bonferroni's
# $\gamma/d_{\max}$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# It falls very slowly. Neighbouring $U_d$ move together, and it takes a doubling of $d$, more or
# less, to give the path a fresh chance of crossing. So a generous $d_{\max}$ costs little.

# %% tags=["solution"]
# Solution in code
for length in (10, 100, 1000):
    level = fb.prediction_band("ub", length, gamma, B).attrs["level"]
    print(f"d_max = {length:4}: u = {level:.5f}; Bonferroni {float(gamma / length):.5f}")

# %%
record(rho=rho, sigma=sigma, exact={kind: float(p) for kind, p in exact.items()}, w=w, level=level)
