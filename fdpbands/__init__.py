"""Bounds on the false discovery proportion for target-decoy competition and knockoffs.

Make a `Competition` with `read` or one of its ``from_*`` methods, and pass it to `tdc`. The method
is that of Ebadi, Luo, Freestone, Noble and Keich (2023), arXiv:2302.11837.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._bands import prediction_band
    from ._bounds import envelope, subset_bound, tdc
    from ._competition import Competition
    from ._control import control_fdp
    from ._crossing import crossing_probability
    from ._discoveries import Discoveries
    from ._monte_carlo import monte_carlo_quantiles
    from ._read import read

__version__ = "0.1.0"

__all__ = [
    "Competition",
    "Discoveries",
    "control_fdp",
    "crossing_probability",
    "envelope",
    "monte_carlo_quantiles",
    "prediction_band",
    "read",
    "subset_bound",
    "tdc",
]

# Names load on first use, so that the command line can answer before numba is imported.
_HOMES = {
    "Competition": "_competition",
    "Discoveries": "_discoveries",
    "control_fdp": "_control",
    "crossing_probability": "_crossing",
    "envelope": "_bounds",
    "monte_carlo_quantiles": "_monte_carlo",
    "prediction_band": "_bands",
    "read": "_read",
    "subset_bound": "_bounds",
    "tdc": "_bounds",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
