# Forwards: users' copies of the analyze notebook of release 0.1.0 import these. Nothing else does.
import os
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

import pandas as pd
from IPython.display import display

from fdpbands import __version__
from fdpbands.notebook import setup as set_up

__all__ = ["as_list", "as_text", "say", "set_up", "table", "versions"]


def as_list(value: Any) -> list[str]:
    several = isinstance(value, Iterable) and not isinstance(value, str | os.PathLike)
    return list(map(str, value if several else [] if value in (None, "") else [value]))


def as_text(**names: Any) -> dict[str, str | None]:
    return {key: None if name is None else str(name) for key, name in names.items()}


def say(text: object, role: str = "text") -> None:
    label = "Warning: " if role == "warning" else ""
    display({"text/plain": f"{label}{text}"}, raw=True, metadata={"fdpbands": {"role": role}})


def table(rows: Iterable[dict[str, Any]], *, shorten: bool = False) -> None:
    if rows := list(rows):
        display(pd.DataFrame(rows))


def versions() -> str:
    others = ("numpy", "scipy", "numba", "polars", "xarray", "altair")
    return ", ".join([f"fdpbands {__version__}", *(f"{name} {version(name)}" for name in others)])
