"""The options that the procedures share, checked, and what each method has no form for."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fdpbands._bands import KINDS, BandRule, check_calibration
from fdpbands._base import check_gamma, choice, flag, whole_number
from fdpbands._competition import Competition, require_competition

# These bound TDC's own list, and no other.
TDC_ONLY = ("stagewise", "local")


class Settings(NamedTuple):
    """`rule` is None unless the method is a band."""

    method: str
    gamma: Fraction
    rule: BandRule | None
    interpolate: bool
    calibration: str
    randomize: bool
    seed: int


def checked(
    competition: Competition,
    name: str,
    method: Any,
    others: Sequence[str],
    gamma: Any,
    interpolate: Any,
    calibration: Any,
    randomize: Any,
    seed: Any,
) -> Settings:
    """The argument called `name` gives the `method`, which must be a band or one of `others`."""
    require_competition(competition)
    if name == "band" and not others and str(method).lower() in TDC_ONLY:
        raise ValueError(
            f"band {method!r} bounds only the list that tdc reports; here use one of "
            f"{', '.join(map(repr, KINDS))}"
        )
    method, interpolate = choice(name, method, (*KINDS, *others)), flag("interpolate", interpolate)
    if method in KINDS:
        rule = BandRule.checked(method, gamma, competition.B, calibration, randomize, seed)
        return Settings(
            method, rule.gamma, rule, interpolate, rule.calibration, rule.randomize, rule.seed
        )

    if competition.counted_from_qvalues:
        raise ValueError(
            f"{method!r} needs the decoys themselves, and here they were only counted from "
            f"q-values. Set {name} to 'ub' (--{name} ub), or give the decoys too"
        )
    gamma, randomize = check_gamma(gamma), flag("randomize", randomize)
    check_calibration(method, calibration)
    if method in TDC_ONLY and randomize:
        raise ValueError(f"{method!r} has no randomized form: randomize must be False for it")
    if method in TDC_ONLY and not interpolate:
        raise ValueError(f"{method!r} has no form without interpolation: interpolate must be True")
    seed = whole_number("seed", seed, 0)
    return Settings(method, gamma, None, interpolate, "exact", randomize, seed)
