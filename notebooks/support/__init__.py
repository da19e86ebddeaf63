"""What the notebooks share: one way to show things, and a record of their key numbers."""

import os
import warnings
from fractions import Fraction
from typing import Any

import numpy as np

# The notebook tests read this after the last cell has run.
recorded: dict[str, Any] = {}


def setup() -> None:
    """Show charts, datasets and warnings so that they look the same in every viewer and run."""
    import altair as alt
    import xarray as xr

    alt.renderers.register("still", _still_picture)
    alt.renderers.enable("still")
    alt.data_transformers.disable_max_rows()
    # xarray's HTML has random ids, and GitHub strips its styles.
    xr.set_options(display_style="text")
    warnings.formatwarning = _warning_without_path


def record(**numbers: Any) -> None:
    """Note key numbers by name, for the tests to compare with stored values. Shows nothing."""
    recorded.update({name: plain(value) for name, value in numbers.items()})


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


def _still_picture(spec: dict[str, Any], **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """An Altair renderer: a PNG, with the chart's description or title as its text."""
    title = spec.get("title", "Chart")
    words = spec.get("description") or (title["text"] if isinstance(title, dict) else title)
    text = {"text/plain": words if isinstance(words, str) else " ".join(words)}
    # Altair has validated the chart by now, and drawing it is most of the cost.
    if os.environ.get("FDPBANDS_DRAW") == "0":
        return text, {}

    from altair.utils.mimebundle import spec_to_mimebundle

    picture, size = spec_to_mimebundle(spec, format="png", mode="vega-lite", ppi=144)
    return picture | text, size


def _warning_without_path(message: Warning | str, category: type[Warning], *_: Any) -> str:
    return f"{category.__name__}: {message}\n"
