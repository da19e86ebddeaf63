"""Prediction bands: xi_d bounds the false target wins before the d-th decoy win, for all d."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Ints, read_only
from ._calibration import Calibration, calibrate
from ._chains import Chain
from ._crossing import crossing
from ._numbers import (
    Number,
    check_d_max,
    check_gamma,
    check_odds,
    choice,
    flag,
    largest_d_max,
    random_stream,
    whole_number,
)
from ._tables import FORMAT_VERSION, QuantileTable, TableChoice, table_for

if TYPE_CHECKING:
    import xarray as xr

KINDS = ("ub", "sb", "kr")
_SCALARS = (float, int, str, Fraction)


def prediction_band(
    kind: str,
    d_max: int,
    gamma: Number = 0.05,
    B: Number = 1,
    *,
    calibration: TableChoice = "exact",
    randomize: bool = False,
    seed: int = 0,
) -> xr.Dataset:
    """A 1 - gamma upper prediction band for the false target wins before each decoy win.

    With probability at least 1 - gamma, at most xi_d true nulls are target wins before the d-th
    decoy win, for all d = 1, ..., d_max at once (Ebadi et al., 2023, Theorem 1).

    Parameters
    ----------
    kind : {"ub", "sb", "kr"}
        The uniform band, the standardized band, or that of Katsevich and Ramdas (2020).
    d_max : int
        The last index covered. UB and SB rise slowly with it; KR does not depend on it.
    gamma : number
        The chance, at most, that the band is crossed.
    B : number
        c/(1 - lam), the odds that a true null is a target win.
    calibration : "exact", "monte-carlo", Dataset or path
        How u (UB) or z (SB) is found: by an exact recursion; from the shipped Monte Carlo tables,
        as in the paper; or from a table made by `monte_carlo_quantiles`. A table holds gamma only
        up to its sampling error. KR is a formula and needs no calibration.
    randomize : bool
        Flip a coin between the band and the next tighter one, so that the crossing probability
        is gamma on average over the coin. KR has no such form.
    seed : int
        For that coin. The average is over seeds, so draw a new one for each analysis.

    Returns
    -------
    xarray.Dataset
        ``xi`` over ``d``. The attribute ``level`` is u, z or KR's constant C, and
        ``crossing_probability`` is the exact one of this band, however it was calibrated.

    Examples
    --------
    >>> prediction_band("ub", 5).xi.values.tolist()
    [5, 7, 9, 11, 12]
    """
    import xarray as xr

    rule = BandRule.checked(
        choice("kind", kind, KINDS), gamma, check_odds(B), calibration, randomize, seed
    )
    d_max = check_d_max(d_max, rule.B)
    xi = rule.xi(d_max)
    if rule.kind == "kr":
        level, probability = kr_constant(rule.gamma, rule.B), None
    else:
        chain = Chain(rule.kind, rule.B, d_max)
        chosen, probability = rule.choose(d_max)
        level = chain.natural_level(chain.at(chosen))
    if probability is None or rule.table is not None:
        probability = crossing(xi, rule.B, scale=float(rule.gamma) * 1e-4)
    # netCDF 3 has no integers past 32 bits, which KR can reach; floats hold them exactly.
    encoding = {"dtype": "float64"} if xi[-1] >= 2**31 else {}
    meaning = {"long_name": "bound on false target wins before decoy win d"}
    return xr.Dataset(
        {"xi": xr.Variable("d", xi.copy(), meaning, encoding)},
        coords={"d": np.arange(1, d_max + 1)},
        attrs={**rule.attributes(), "level": level, "crossing_probability": probability},
    )


@dataclass(frozen=True)
class BandRule:
    """Everything that fixes a band but its d_max."""

    kind: str
    gamma: Fraction
    B: Fraction
    table: QuantileTable | None
    randomize: bool
    seed: int

    @staticmethod
    def checked(
        kind: str, gamma: Any, B: Fraction, calibration: Any, randomize: Any, seed: Any
    ) -> BandRule:
        # Simulations repeat a call millions of times. A user's table is checked anew each time.
        is_named = isinstance(calibration, str) and calibration in ("exact", "monte-carlo")
        can_cache = is_named and all(isinstance(x, _SCALARS) for x in (gamma, randomize, seed))
        make = _make_rule if can_cache else _make_rule.__wrapped__
        return make(kind, gamma, B, calibration, randomize, seed)

    def __hash__(self) -> int:
        # Hashing a Fraction is slow.
        return hash((self.kind, self.gamma.denominator, self.B.denominator, self.seed))

    @property
    def calibration(self) -> str:
        return "exact" if self.table is None else "monte-carlo"

    def attributes(self) -> dict[str, Any]:
        """How the band was made, in types that netCDF can store."""
        return {
            "format_version": FORMAT_VERSION,
            "band": self.kind,
            "gamma": float(self.gamma),
            "B": float(self.B),
            "calibration": self.calibration,
            "randomize": int(self.randomize),
            "seed": self.seed if self.seed < 2**31 else str(self.seed),
        }

    def xi(self, d_max: int) -> Ints:
        """The band at d = 1, ..., d_max, read-only."""
        return _xi(self, d_max)

    def choose(self, d_max: int) -> tuple[float, float]:
        """The level to use in the chain, and the crossing probability that goes with it."""
        safe, r, tighter, s = self._neighbours(d_max)
        # Taking the tighter band this often makes the mean crossing probability gamma. A chain
        # ends in a band below zero, which is always crossed and no use as a count.
        if self.randomize and s < 1 and _coin(self.seed) * (s - r) < float(self.gamma) - r:
            return tighter, s
        return safe, r

    def _neighbours(self, d_max: int) -> Calibration:
        check_d_max(d_max, self.B, " or more. Lower alpha or max_fdp, or use the 'kr' band")
        if self.table is not None:
            return self.table.neighbours(self.kind, d_max, self.gamma)
        return calibrate(Chain(self.kind, self.B, d_max), self.gamma)

    def kr_length(self, m: int) -> int:
        """The indices at which KR can say anything about m hypotheses: later, it exceeds m."""
        return min(m, math.ceil(m / (kr_constant(self.gamma, self.B) * float(self.B))) + 1)

    def d_infinity(self, m: int, alpha: Fraction) -> int:
        """The largest d <= m whose own band ends at or below alpha (m - d + 1), or 0.

        Past it, the plain band cannot certify an FDP of alpha (the paper's Lemma 5).
        """
        # It must not depend on the coin, or the band's mean crossing probability would be off.
        rule = replace(self, randomize=False, seed=0) if self.randomize or self.seed else self
        return _d_infinity(rule, m, alpha)


@lru_cache(maxsize=256, typed=True)
def _make_rule(
    kind: str, gamma: Any, B: Fraction, calibration: Any, randomize: Any, seed: Any
) -> BandRule:
    gamma, randomize = check_gamma(gamma), flag("randomize", randomize)
    if kind not in ("ub", "sb"):
        if not isinstance(calibration, str) or calibration != "exact":
            raise ValueError(
                f"{kind!r} has no Monte Carlo form: calibration must be 'exact' for it. "
                "Only 'ub' and 'sb' use tables"
            )
        if randomize and kind != "stepdown":
            raise ValueError(f"{kind!r} has no randomized form: randomize must be False for it")
    table = table_for(calibration, B, gamma)
    return BandRule(kind, gamma, B, table, randomize, whole_number("seed", seed, 0))


def kr_constant(gamma: Fraction, B: Fraction) -> float:
    """C = -log(gamma) / log(1 + (1 - gamma^B)/B)."""
    log_gamma = math.log(gamma)
    return -log_gamma / math.log1p(-math.expm1(B * log_gamma) / B)


@lru_cache(maxsize=128)
def _xi(rule: BandRule, d_max: int) -> Ints:
    if rule.kind == "kr":
        # The nudge keeps a product that should be whole from being floored to one less.
        C = kr_constant(rule.gamma, rule.B) * (1 + 1e-14)
        xi = np.floor(C * (1 + float(rule.B) * np.arange(d_max))).astype(np.int64)
    elif d_max == 0:
        xi = np.empty(0, np.int64)
    else:
        xi = Chain(rule.kind, rule.B, d_max).at(rule.choose(d_max)[0]).xi
    return read_only(xi)


def _coin(seed: int) -> float:
    return random_stream(seed, "band").random()


@lru_cache(maxsize=1024)
def _d_infinity(rule: BandRule, m: int, alpha: Fraction) -> int:
    def last_fit(level: float, stop: int) -> int:
        xi = Chain(rule.kind, rule.B, stop).at(level).xi
        low, high = 0, stop
        while low < high:
            d = (low + high + 1) // 2
            low, high = (d, high) if int(xi[d - 1]) <= alpha * (m - d + 1) else (low, d - 1)
        return low

    # A band's last value grows with d_max, so the d that fit are 1, ..., d_inf. The level changes
    # so slowly with d_max that each calibration nearly pins d_inf down.
    low, high = 0, m
    mean_fits = math.floor(alpha * (m + 1) / (alpha + rule.B))
    limit = largest_d_max(rule.B) if rule.table is None else rule.table.d_max
    reach = min(m, limit + 1, 2 * mean_fits + 100)
    level = Chain(rule.kind, rule.B, mean_fits + 1).guess(float(rule.gamma))
    rounds = 0
    while low < high:
        guess = last_fit(level, reach)
        # Past the limit, `choose` refuses. Minutes of calibrating first would help nobody.
        is_past = low == limit or (rule.table is None and min(guess, high) > limit)
        if rounds >= 4:  # Flat bands make poor guides: double, then halve.
            guess = min(2 * low + 1, (low + high + 1) // 2)
        d = limit + 1 if is_past else min(max(guess, low + 1), high, limit)
        level = rule.choose(d)[0]
        low, high = (d, high) if last_fit(level, d) == d else (low, d - 1)
        rounds += 1
    return low
