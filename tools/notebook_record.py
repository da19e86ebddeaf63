"""Runs in the kernel after a notebook's last cell, to save the numbers that its case asks for."""

import json
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np


def save(values: dict[str, Any], path: str) -> None:
    Path(path).write_text(json.dumps(plain(values)), encoding="utf-8")


def plain(value: Any) -> Any:
    """The value in JSON's terms; a Fraction becomes text, so that it stays exact."""
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if hasattr(value, "__array__") or isinstance(value, np.generic):
        return plain(np.asarray(value).tolist())
    raise TypeError(f"cannot record a {type(value).__name__}: give numbers, text or lists of them")
