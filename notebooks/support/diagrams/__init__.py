"""Pictures that each explain one idea of chapters 7 to 11 and 15.

`lists` draws ranked lists and `scores` the competitions behind them, both from `parts`.
"""

from .lists import carried_forward, cutoff, exits, lattice, moving_paths, runs, subset, tdc_triangle
from .scores import by_variable, inner_products, intervals, pairs, score_rows

__all__ = [
    "by_variable",
    "carried_forward",
    "cutoff",
    "exits",
    "inner_products",
    "intervals",
    "lattice",
    "moving_paths",
    "pairs",
    "runs",
    "score_rows",
    "subset",
    "tdc_triangle",
]
