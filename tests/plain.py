"""The method written the slow and obvious way, in exact fractions, sharing no library code."""

import math
from fractions import Fraction
from functools import cache
from itertools import groupby


def crossing(xi, B):
    """1 - P(U_d <= xi_d for all d), from the law of U_d on the surviving paths."""
    R = 1 / (1 + Fraction(B))
    law = [Fraction(1)]
    for height in xi:
        previous, law = law, []
        for k in range(math.floor(height) + 1):
            arrived = R * previous[k] if k < len(previous) else 0
            law.append(arrived + ((1 - R) * law[-1] if law else 0))
    return 1 - sum(law)


@cache
def at_least(d, k, B):
    """P(U_d >= k)."""
    R = 1 / (1 + Fraction(B))
    if k == 0:
        return Fraction(1)
    return at_least(d, k - 1, B) - math.comb(d + k - 2, k - 1) * R**d * (1 - R) ** (k - 1)


def rarity(kind, d, k, B):
    """Orders the points (d, k) as each family does, the rarest first."""
    if kind == "ub":
        return at_least(d, k, B)
    if kind == "front":
        return d * at_least(d, k, B)
    excess = k - Fraction(B) * d
    return -excess * abs(excess) / d  # The signed square of the z-score, up to a constant.


def neighbours(kind, d_max, gamma, B, first=1):
    """The tightest band that holds gamma, and the next: lower the chain one tie at a time."""
    window = range(first, d_max + 1)

    def lowered(xi, points):
        dropped = [d for d, _ in points]
        return [height - dropped.count(d) for d, height in zip(window, xi, strict=True)]

    def holds(xi):
        return crossing([xi[0]] * (first - 1) + xi, B) <= gamma

    def key(point):
        return rarity(kind, *point, B)

    # Start from the first band of the chain that lies above a Bonferroni band.
    tops = [next(k for k in range(10**4) if at_least(d, k, B) <= gamma / d_max) for d in window]
    rarest = min(map(key, zip(window, tops, strict=True)))
    xi = [next(k for k in range(10**4) if key((d, k)) <= rarest) - 1 for d in window]
    points = sorted(
        ((d, k) for d, top in zip(window, xi, strict=True) for k in range(top + 1)), key=key
    )
    chain = [xi]
    for _, tie in groupby(points, key):
        chain.append(lowered(chain[-1], list(tie)))
    low, high = 0, len(chain) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(chain[middle]) else (low, middle)
    return chain[low], chain[high]


def blocks(labels, scores):
    """Lists of (position, label), one for each distinct score among the counted, best first."""
    rows = [(i, x) for i, x in enumerate(labels) if x != 0 and scores[i] != -math.inf]
    rows.sort(key=lambda row: -scores[row[0]])
    return [list(block) for _, block in groupby(rows, lambda row: scores[row[0]])]


def envelope(ranked, xi, interpolate):
    """(target wins, decoy wins, bound) after each block."""
    rows, T, D, true = [], 0, 0, 0
    for block in ranked:
        wins = sum(label == 1 for _, label in block)
        T, D = T + wins, D + len(block) - wins
        d = D + 1 if wins else D
        bound = min(T, xi[d - 1]) if d <= len(xi) else T
        true = max(true, T - bound)
        rows.append((T, D, T - true if interpolate else bound))
    return rows


def discoveries(ranked, n_blocks):
    return [i for block in ranked[:n_blocks] for i, label in block if label == 1]


def stepdown_p(j, d, alpha, B):
    return binomial_cdf(d, math.floor((j - d) * alpha) + 1 + d, B)


@cache
def binomial_cdf(d, n, B):
    R = 1 / (1 + Fraction(B))
    return sum(math.comb(n, x) * R**x * (1 - R) ** (n - x) for x in range(d + 1))


def stepdown_delta(j, alpha, gamma, B):
    d = 0
    while d <= j and stepdown_p(j, d, alpha, B) <= gamma:
        d += 1
    return d - 1


def stepdown_law(labels, alpha, gamma, B, randomize):
    """The exact law of the number of hypotheses that FDP-SD accepts."""
    law, last_passed, previous, omega_before = {}, 0, -1, None
    going = {-1: Fraction(1)}  # By the current value of delta-bar.
    for j in range(1, len(labels) + 1):
        delta = stepdown_delta(j, alpha, gamma, B)
        if delta < 0:
            continue
        omega = Fraction(1)
        if randomize and delta < j:
            low, high = (stepdown_p(j, d, alpha, B) for d in (delta, delta + 1))
            omega = (high - gamma) / (high - low)
        stay = omega if delta > previous else omega / omega_before
        already = going.pop(delta + 1, 0)
        rest = sum(going.values())
        going = {delta: rest * stay, delta + 1: already + rest * (1 - stay)}
        for allowed in [x for x in going if labels[:j].count(-1) > x]:
            law[last_passed] = law.get(last_passed, 0) + going.pop(allowed)
        last_passed, previous, omega_before = j, delta, omega
    law[last_passed] = law.get(last_passed, 0) + sum(going.values())
    return {j: p for j, p in law.items() if p}
