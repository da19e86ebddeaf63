"""Prediction bands for the negative binomial process. There are no data here.

Read `crossing` (how likely a band is to be crossed), `chains` (each band's definition),
`calibration` (the tightest one that holds gamma) and `rule` (a user's choice, and d_inf).
`monte_carlo` and `tables` are the paper's way to calibrate. `public` checks input.
"""

from .calibration import calibrate
from .chains import TIE, Chain, upper_quantiles
from .crossing import crossing_at_most
from .public import crossing_probability, monte_carlo_quantiles, prediction_band
from .rule import KINDS, BandRule, check_calibration
from .tables import TableChoice, load_table

__all__ = [
    "KINDS",
    "TIE",
    "BandRule",
    "Chain",
    "TableChoice",
    "calibrate",
    "check_calibration",
    "crossing_at_most",
    "crossing_probability",
    "load_table",
    "monte_carlo_quantiles",
    "prediction_band",
    "upper_quantiles",
]
