"""The book's numbered checks, their tolerances, and the ranges of a chapter's parameters."""

import math
import warnings
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

# A simulated check raises a false alarm with probability at most 2·exp(−18), 3 in 100 million.
_LOG_ODDS = 18


def check(claim: str, holds: object) -> None:
    """Stop the notebook unless `holds` is true. `claim` starts with the check's number."""
    if not holds:
        raise AssertionError(f"Check {claim}")
    print(f"✓ Check {claim}")


def margin(mean: float | Fraction, n: int) -> float:
    """How far the average of `n` independent values in [0, 1] can stray from their `mean`.

    This is Bernstein's inequality: six standard errors, and a term that covers small samples.
    """
    variance = float(mean * (1 - mean))
    return math.sqrt(2 * _LOG_ODDS * variance / n) + 2 * _LOG_ODDS / (3 * n)


def noise(values: ArrayLike) -> float:
    """Six standard errors of the mean of some thousands of independent values."""
    return math.sqrt(2 * _LOG_ODDS * np.var(values, ddof=1) / np.size(values))


def close(computed: float | Fraction, exact: float | Fraction) -> bool:
    """Whether a floating-point result has the first nine digits of the exact one."""
    return math.isclose(computed, exact, rel_tol=1e-9)


def fraction(value: float | str | Fraction) -> Fraction:
    """A parameter as the simple fraction that was meant: 0.1 is 1/10, and "1/3" is a third."""
    return Fraction(value).limit_denominator(10**6)


def within(name: str, value: float | str | Fraction, low: float | str, high: float | str) -> Any:
    """A parameter: a whole number if `low` and `high` are, else a fraction. Warns outside them."""
    whole = isinstance(low, int) and isinstance(high, int)
    try:
        number = fraction(value)
    except (TypeError, ValueError, ZeroDivisionError, OverflowError):
        number = None
    if number is None or number < 0 or (whole and number.denominator != 1):
        kind = "a whole number" if whole else "a number"
        raise ValueError(
            f"This chapter needs {name} to be {kind} from {low} to {high}, not {value}"
        )
    if not fraction(low) <= number <= fraction(high):
        warnings.warn(
            f"This chapter is made for {name} from {low} to {high}. At {value} it may be slow, or "
            "a check may stop it.",
            stacklevel=2,
        )
    return int(number) if whole else number
