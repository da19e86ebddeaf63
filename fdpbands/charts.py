"""Altair charts of a competition and its bounds."""

from types import MappingProxyType

__all__ = ["COLORS"]

#: One colour for each band, method and kind of win, from Okabe and Ito's colour-blind-safe palette.
COLORS = MappingProxyType(
    {
        "ub": "#0072B2",
        "sb": "#009E73",
        "kr": "#D55E00",
        "local": "#CC79A7",
        "stepdown": "#000000",
        "target": "#56B4E9",
        "decoy": "#E69F00",
    }
)
