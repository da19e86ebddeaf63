"""The book's numbered checks, and the tolerance of those that rest on a simulation."""

import math
from fractions import Fraction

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


def close(computed: float | Fraction, exact: float | Fraction) -> bool:
    """Whether a floating-point result has the first nine digits of the exact one."""
    return math.isclose(computed, exact, rel_tol=1e-9)


def fraction(value: float | str | Fraction) -> Fraction:
    """A parameter as the simple fraction that was meant: 0.1 is 1/10, and "1/3" is a third."""
    return Fraction(value).limit_denominator(10**6)
