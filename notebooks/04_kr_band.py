# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. A straight line: the KR band
#
# We need a ceiling that the process $U_d$ of [chapter 3](03_negative_binomial.ipynb) crosses with
# probability at most $\gamma$. The simplest ceiling is a straight line. The mean of $U_d$ rises by
# $B$ with each decoy win, so the line must be steeper than that. How much steeper, if it is to hold
# for ever?
#
# Katsevich and Ramdas (KR) found such a line by thinking about a bet.

# %% tags=["parameters"]
seed = 4
n_nulls = 10  # exact checks list all 2**n_nulls rows of coins
d_max = 200  # the length of the band
B = 1  # a null's odds of a target win
gamma = 0.1  # the chance of being wrong that we accept

# %%
from fractions import Fraction
from math import floor, log

import numpy as np
from support import coins, example, pictures, record, setup
from support.checks import check, close, fraction

import fdpbands as fb

setup()
rng = np.random.default_rng(seed)
B, gamma = fraction(B), fraction(gamma)
R = 1 / (1 + B)

# %%
d = np.arange(1, 21)
# Each path of U is a running sum of geometric steps, which are NB(1, R).
paths = rng.negative_binomial(1, float(R), size=(40, 20)).cumsum(axis=1)
curves = {"KR band": coins.band("kr", 20, gamma, B), "mean Bd": B * d}
pictures.lines(d, curves, "decoy wins d", "false discoveries before the d-th", faint=paths)

# %% [markdown]
# The line is the one that we are about to derive, and forty paths of $U$ are in grey. They reach
# the line, and a few cross it, only at the start; after that it leaves them far behind.
#
# ## A fair bet against the decoys
#
# A gambler starts with a fortune of $1$ and bets on each null in turn. A target win multiplies her
# fortune by $a > 1$, and a decoy win by $b < 1$. The bet is fair if $(1-R)a + Rb = 1$, that is, if
#
# $$
# a = 1 + \frac{1 - b}{B}.
# $$
#
# After $V$ target wins and $D$ decoy wins she has $M = a^V b^D$. Each toss leaves her fortune
# unchanged on average, whatever came before: it is a *martingale*.
#
# **Ville's inequality.** The probability that her fortune ever reaches $1/\gamma$ is at most
# $\gamma$.
#
# Let her go home as soon as it does. Each toss is still fair (or she is not playing), so after $n$
# tosses her mean fortune is still $1$. A fortune is never negative, so
#
# $$
# 1 \ge \frac{1}{\gamma} P(\text{she has gone home by toss } n).
# $$
#
# This holds for every $n$, and so for the endless game.


# %%
def fortune(L, a, b):
    """Her fortune after each toss."""
    return np.cumprod([a if label == 1 else b for label in L])


def game(a, b, goal, R):
    """Her mean final fortune if she goes home at the goal, and the chance that she does."""
    mean = chance = 0
    for L, p in coins.outcomes("N" * n_nulls, R):
        M = fortune(L, a, b)
        final = next((value for value in M if value >= goal), M[-1])
        mean, chance = mean + p * final, chance + p * (final >= goal)
    return mean, chance


games = [game(1 + (1 - b) / B, b, 1 / gamma, R) for b in (Fraction(1, 10), Fraction(1, 2))]
check("4.1 Going home leaves the mean fortune at 1", all(mean == 1 for mean, _ in games))
check("4.2 Ville's inequality holds", all(chance <= gamma for _, chance in games))

# %% [markdown]
# ## From the bet to the line
#
# Take logarithms. Her fortune is under $1/\gamma$ exactly when
#
# $$
# V < \frac{\log(1/\gamma) + D \log(1/b)}{\log a}.
# $$
#
# So every $b$ gives a line that is crossed with probability at most $\gamma$. KR take
# $b = \gamma^B$, a convenient choice, since the numerator then factors as
# $(1 + BD) \log(1/\gamma)$. The result is a bound $\bar V_k$ on the false discoveries at every rank
# $k$, the paper's equation (2):
#
# $$
# \bar V_k = C (1 + B D_k), \qquad
# C = \frac{\log(1/\gamma)}{\log\left(1 + \frac{1 - \gamma^B}{B}\right)}.
# $$
#
# The gambler saw only the nulls' decoy wins. Counting all decoy wins in $D_k$ only raises the line.
#
# Just before the $d$-th decoy win there have been $d - 1$ of them, and $U_d$ is a whole number. So,
# as a band in the sense of Definition 1,
#
# $$
# \xi_d = \lfloor C (1 + B (d - 1)) \rfloor.
# $$


# %%
def kr_constant(gamma, B):
    return log(1 / gamma) / log(1 + (1 - gamma**B) / B)


def kr_band(d_max, gamma, B):
    return [floor(kr_constant(gamma, B) * (1 + B * (d - 1))) for d in range(1, d_max + 1)]


C, xi = kr_constant(gamma, B), kr_band(d_max, gamma, B)
crossing = fb.crossing_probability(xi, B)
print(f"C = {C:.3f}; the band starts {xi[:5]}; it is crossed with probability {crossing:.4f}")
check("4.3 Equation (2) is a 1 − γ band", crossing <= gamma)

library = fb.prediction_band("kr", d_max, gamma, B)
same = library.xi.values.tolist() == xi and close(library.attrs["level"], C)
check("4.4 The library's KR band is equation (2)", same)

# %% [markdown]
# In the running example TDC stops after 7 decoy wins, with 40 discoveries. KR's line says this
# about them.

# %%
T, D, _ = coins.counts(example.LABELS[:47])
print(f"At most {kr_band(D[-1] + 1, gamma, 1)[-1]} of the {T[-1]} are false.")

# %% [markdown]
# That is true, and of little use. ([Chapter 7](07_envelope.ipynb) gets more out of the same line,
# but the gain usually fades on long lists.) The line has slope $CB$ where the process has slope
# $B$. At TDC's cut $B(D_k + 1)$ is about $\alpha T_k$, so the bound on the FDP is about $C\alpha$,
# however long the list. With $B = 1$, $C$ is $3.6$ at $\gamma = 0.1$ and $4.5$ at $\gamma = 0.05$.
# Yet the spread of $U_d$ grows only like $\sqrt d$. The [next chapter](05_calibrated_bands.ipynb)
# bends the band to follow it.
#
# ## Break it: place the bet afterwards
#
# A $b$ near $1$ is a cautious bet. Its line starts higher, but is less steep. Why not draw the
# lines for many values of $b$, and use whichever is lowest where we need it? Because Ville's
# inequality is about one gambler. Among many gamblers, *someone* gets rich more often.


# %%
def line(b, d_max, gamma):
    """The band that the bet b gives, for fair coins."""
    return np.floor((log(1 / gamma) + np.arange(d_max) * log(1 / b)) / log(2 - b)).astype(int)


family = np.array([line(b, 300, 0.1) for b in np.arange(1, 20) / 20])
each = max(fb.crossing_probability(band) for band in family)
lowest = fb.crossing_probability(family.min(axis=0))
print(f"At γ = 0.1 no line is crossed more often than {each:.3f}, but their minimum: {lowest:.3f}")
check("4.5 The lowest of several valid lines is not valid", each <= 0.1 < lowest)

# %% [markdown]
# ## Exercises
#
# **1.** The KR band holds for ever. At which $d$ does it spend its risk? Find the least $d$ by
# which 99% of the crossings have happened.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Nearly all of it goes on the first few decoy wins. After them the line is out of reach.

# %% tags=["solution"]
# Solution in code
spent = next(
    d for d in range(1, d_max + 1) if fb.crossing_probability(xi[:d], B) >= 0.99 * crossing
)
print(f"by decoy win {spent} of {d_max}")

# %% [markdown]
# **2.** The crossing probability is less than $\gamma$. Which step of the proof gave the rest away?
# Show that it cannot be less than $\gamma / a$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Let her go home when the path crosses the line. She then has more than $1/\gamma$, since her last
# win overshoots, but at most $a/\gamma$. If she never goes home, her fortune stays at most
# $1/\gamma$ and dwindles to $0$: the bet is fair, but the logarithm is concave, so $\log M$ drifts
# downwards. So the mean fortune of $1$ comes wholly from going home, and
# $1 \le (a/\gamma) P(\text{crossing})$.

# %% tags=["solution"]
# Solution in code
a = 1 + (1 - gamma**B) / B
endless = fb.crossing_probability(kr_band(2000, gamma, B), B)  # as good as endless, by exercise 1
print(f"{float(gamma / a):.4f} ≤ {endless:.4f} ≤ {float(gamma):.4f}")
check("4.6 Only the overshoot is wasted", endless >= gamma / a or close(endless, gamma / a))

# %% [markdown]
# **3.** What happens to the gambler if she believes that the coins are fair, and in fact a null is
# a target win 6 times in 10?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The bet is now in her favour. Her mean fortune grows, and Ville's inequality has no footing. In a
# fair game she would triple her money with probability at most $1/3$.

# %% tags=["solution"]
# Solution in code
mean, chance = game(Fraction(3, 2), Fraction(1, 2), 3, R=Fraction(2, 5))
print(f"mean fortune {float(mean):.2f}; she triples her money with probability {float(chance):.3f}")
check("4.7 With unfair coins the fortune is no martingale", mean > 1)

# %%
record(C=C, crossing=crossing, chances=[chance for _, chance in games], lowest=lowest)
record(spent=spent)
