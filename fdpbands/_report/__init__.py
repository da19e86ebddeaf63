"""`fdpbands report`: run the analyze notebook and save it as a page, or as a notebook.

`kernel` runs the notebook and `page` turns it into HTML. `cells`, `checks` and `methods` are what
the notebook itself calls.
"""

import importlib.util
import warnings
from pathlib import Path
from typing import Any

from fdpbands import read
from fdpbands._output import StrPath, check_destination, replacing

_NEEDED = ("ipykernel", "jupytext", "nbconvert", "papermill", "vl_convert")


def analyze_notebook() -> Path:
    """The analyze notebook's script: the wheel's copy, or in an editable install the checkout's."""
    package = Path(__file__).resolve().parents[1]
    shipped = package / "_data" / "analyze.py"
    return shipped if shipped.exists() else package.parent / "notebooks" / "analyze.py"


def write_report(path: StrPath, parameters: dict[str, Any], inputs: list[str]) -> list[str]:
    """Write the report, repeat the notebook's warnings, and return its summary as paragraphs."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".html", ".htm", ".ipynb"):
        raise ValueError(f"the report's name must end in .html or .ipynb, but it is {path}")
    check_destination(path, inputs)
    if missing := [name for name in _NEEDED if importlib.util.find_spec(name) is None]:
        raise ValueError(
            f"a report needs the `notebooks` extra ({', '.join(missing)} not found). "
            'Install it with: pip install "fdpbands[notebooks]"'
        )
    for name in inputs:
        _check_input(name)

    import nbformat

    from fdpbands._report.kernel import execute
    from fdpbands._report.page import render

    notebook = execute(analyze_notebook(), {**parameters, "output": ""})
    notebook.cells = [
        c for c in notebook.cells if "not-in-report" not in c.metadata.get("tags", ())
    ]
    text = nbformat.writes(notebook) if suffix == ".ipynb" else render(notebook)
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")

    for message in _said(notebook, "warning"):
        warnings.warn(message, stacklevel=2)
    return _said(notebook, "source") + _said(notebook, "result")


def _check_input(name: str) -> None:
    """Spare the wait for a kernel that could not open this file."""
    path = Path(name).expanduser()
    if not path.exists() or path.is_dir():
        read(name)  # refuses it, in the same words as for the other commands
    elif not path.is_file():
        raise ValueError(f"a report cannot read from a pipe or a device; save {name} to a file")


def _said(notebook: Any, role: str) -> list[str]:
    """The texts that the notebook showed with `cells.say` in this role."""
    return [
        output.data["text/plain"]
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if output.get("metadata", {}).get("fdpbands", {}).get("role") == role
    ]
