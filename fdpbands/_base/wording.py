"""Numbers as text."""

from decimal import ROUND_CEILING, Context
from fractions import Fraction


def decimal(x: Fraction, digits: int, rounding: str = ROUND_CEILING) -> str:
    # Upward by default: a printed bound must not be smaller than the bound.
    return f"{Context(digits, rounding).divide(x.numerator, x.denominator).normalize():f}"


def percent(x: Fraction, digits: int, rounding: str = ROUND_CEILING) -> str:
    return f"{decimal(100 * x, digits, rounding)}%"


def percent_up(part: int, whole: int) -> str:
    """`part` of `whole` as a percentage, rounded up as in a result's sentence."""
    return percent(Fraction(int(part), max(int(whole), 1)), 3)
