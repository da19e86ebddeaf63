"""What the analyze notebook needs to take its parameters and show its results.

Names from users' files pass through here, so everything shown is escaped, and hidden from MathJax.
"""

import ast
import base64
import difflib
import html
import importlib.metadata
import numbers
import os
import platform
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import altair as alt
import vl_convert
from IPython import get_ipython
from IPython.display import display

from fdpbands import __version__

VEGA_LITE = "application/vnd.vegalite.v5+json"  # the newest that JupyterLab draws

_NO_MATH = "tex2jax_ignore mathjax_ignore"
_BOX = "padding: 0.6em 1em; border-left: 4px solid {0}; background: {0}18;"
_STYLES = {
    "text": "",
    "source": _BOX.format("#888888") + " font: 0.85em/1.5 monospace;",
    "result": _BOX.format("#0072B2") + " font-size: 1.15em;",
    "warning": _BOX.format("#E69F00"),
}
_HANGING = "display: block; padding-left: 8ch; text-indent: -8ch"
_PIXELS_PER_POINT = 2
_LONGEST_NAME = 40


def set_up() -> None:
    """Check papermill's parameters, and choose how charts and warnings are shown."""
    if shell := get_ipython():
        refuse_unknown_parameters(shell.user_ns["In"][:-1])
    alt.renderers.register("fdpbands", _chart_bundle)
    alt.renderers.enable("fdpbands")
    warnings.showwarning = lambda message, *_, **__: say(message, "warning")


def refuse_unknown_parameters(cells: list[str]) -> None:
    """Raise if the cell that papermill put in sets a name that the cell before it does not.

    `cells` are the sources run so far. Left to itself, papermill only logs such a name, and the
    notebook would run with the default.
    """
    if len(cells) < 2 or not cells[-1].startswith("# Parameters\n"):
        return
    known = _assigned(cells[-2])
    for name in _assigned(cells[-1]):
        if name not in known:
            close = difflib.get_close_matches(name, known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"it has {', '.join(known)}"
            raise ValueError(f"the notebook has no parameter {name!r}; {hint}")


def _assigned(source: str) -> list[str]:
    names = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def as_list(value: Any) -> list[str]:
    """No name, one name or several, as a list of text."""
    if value is None or value == "":
        return []
    several = isinstance(value, Iterable) and not isinstance(value, str | os.PathLike)
    return [str(item) for item in value] if several else [str(value)]


def as_text(**names: Any) -> dict[str, str | None]:
    """Undo papermill's reading of a column named 2, say, as a number."""
    return {key: None if name is None else str(name) for key, name in names.items()}


def say(text: object, role: str = "text") -> None:
    """Show plain text. `fdpbands report` repeats on the terminal all but the role "text"."""
    style = f"white-space: pre-wrap; overflow-wrap: anywhere; {_STYLES[role]}"
    label = "<b>Warning:</b> " if role == "warning" else ""
    body = html.escape(str(text))
    if "\n" in body:
        body = "".join(f'<span style="{_HANGING}">{line}\n</span>' for line in body.split("\n"))
    markup = f'<p class="{_NO_MATH}" style="{style}">{label}{body}</p>'
    bundle = {"text/plain": str(text), "text/html": markup}
    display(bundle, raw=True, metadata={"fdpbands": {"role": role}})


def table(rows: Iterable[Mapping[str, Any]], *, shorten: bool = False) -> None:
    """Show rows that share their keys, with numbers to the right. No rows show nothing."""
    rows = list(rows)
    if not rows:
        return
    sides = ["right" if isinstance(v, numbers.Number) else "left" for v in rows[0].values()]
    lines = [list(rows[0]), *([_cell(v, shorten) for v in row.values()] for row in rows)]

    def markup(line: list[str], tag: str) -> str:
        wrap = "; white-space: nowrap" if shorten else ""
        cells = (
            f'<{tag} style="text-align: {side}{wrap}">{html.escape(text)}</{tag}>'
            for text, side in zip(line, sides, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head, body = markup(lines[0], "th"), "".join(markup(line, "td") for line in lines[1:])
    page = f'<table class="{_NO_MATH}"><thead>{head}</thead><tbody>{body}</tbody></table>'
    plain = "\n".join(" | ".join(line) for line in lines)
    display({"text/plain": plain, "text/html": page}, raw=True)


def _cell(value: Any, shorten: bool) -> str:
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return text[: _LONGEST_NAME - 1] + "…" if shorten and len(text) > _LONGEST_NAME else text


def versions() -> str:
    packages = ("numpy", "scipy", "numba", "polars", "xarray", "altair")
    others = (f"{name} {importlib.metadata.version(name)}" for name in packages)
    return ", ".join([f"fdpbands {__version__}", f"Python {platform.python_version()}", *others])


def _chart_bundle(spec: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A chart twice: live for JupyterLab and the report, and as a picture for other viewers."""
    png = vl_convert.vegalite_to_png(spec, scale=_PIXELS_PER_POINT)
    width = int.from_bytes(png[16:20]) // _PIXELS_PER_POINT  # from the PNG's header
    bundle = {
        VEGA_LITE: {key: value for key, value in spec.items() if key != "$schema"},
        "image/png": base64.b64encode(png).decode("ascii"),
        "text/plain": spec.get("description", "A chart"),
    }
    return bundle, {"image/png": {"width": width}}
