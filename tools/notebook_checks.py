"""What a committed notebook must satisfy, and the cases that the tests run it with."""

import json
import math
import os
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from notebook_runner import NOTEBOOKS, ROOT, Run, read_script, run, tags

CASES = ROOT / "tests" / "notebook_cases"

# Runs are seeded, so this allows only for rounding that differs between machines.
RELATIVE_TOLERANCE = 1e-7
ABSOLUTE_TOLERANCE = 1e-12

LARGEST_NOTEBOOK = 1_500_000  # bytes

MACHINE_PATH = re.compile(
    r"""(?:^|(?<=[\s"'`(=\[>])|(?<=file://))/[A-Za-z_][\w.-]*/[\w.-]+|\b[A-Z]:\\+\w+\\""", re.M
)
MEMORY_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]{6,}")
NEEDS_SCRIPTS = re.compile(r"<script|application/vnd\.(vega|jupyter\.widget)")


@dataclass(frozen=True)
class Case:
    """One parameter set, and the numbers that it must give."""

    parameters: dict[str, Any] = field(default_factory=dict)
    needs_data: bool = False
    record: dict[str, str] = field(default_factory=dict)
    expected: dict[str, Any] = field(default_factory=dict)


def read_cases(name: str, folder: Path = CASES) -> dict[str, Case]:
    path = folder / f"{name}.json"
    if not path.exists():
        raise ValueError(f"{name} has no test cases: write {folder.name}/{path.name}")
    stored = json.loads(path.read_text(encoding="utf-8"))
    common = stored.pop("record", {})
    cases = {
        label: Case(**fields | {"record": common | fields.get("record", {})})
        for label, fields in stored.items()
    }
    if len({json.dumps(case.parameters, sort_keys=True) for case in cases.values()}) < 2:
        raise ValueError(f"{path.name} needs at least two different parameter sets")
    if all(case.parameters for case in cases.values()):
        raise ValueError(f"{path.name} needs a case with no parameters, as the .ipynb is run")
    return cases


def run_case(name: str, case: Case, folder: Path = NOTEBOOKS) -> Run:
    """The notebook as run with this case's parameters, and the numbers that it records."""
    with tempfile.TemporaryDirectory() as scratch:
        places = {"$TMP": scratch, "$ROOT": str(ROOT)}
        if case.needs_data:
            places["$FDPBANDS_DATA"] = str(Path(os.environ["FDPBANDS_DATA"]).resolve())
        text = json.dumps(case.parameters)
        for placeholder, place in places.items():
            text = text.replace(placeholder, json.dumps(place)[1:-1])
        # A case that does not ask for real files must give the same numbers with or without them.
        env = {"FDPBANDS_DATA": places.get("$FDPBANDS_DATA", scratch)}
        parameters = json.loads(text)
        return run(name, parameters, folder=folder, draw=False, record=case.record, env=env)


def differences(recorded: dict[str, Any], expected: dict[str, Any]) -> list[str]:
    """One line for each key number that is new, gone or changed."""
    if not recorded:
        return ["the notebook records no numbers"]
    return [
        f"{key}: stored {expected.get(key, 'nothing')}, got {recorded.get(key, 'nothing')}"
        for key in sorted(recorded.keys() | expected.keys())
        if key not in recorded or key not in expected or not _same(recorded[key], expected[key])
    ]


def _same(got: Any, stored: Any) -> bool:
    if isinstance(got, list) and isinstance(stored, list):
        return len(got) == len(stored) and all(map(_same, got, stored))
    if isinstance(got, dict) and isinstance(stored, dict):
        return got.keys() == stored.keys() and all(_same(got[key], stored[key]) for key in got)
    if isinstance(got, float) and isinstance(stored, float):
        return (math.isnan(got) and math.isnan(stored)) or math.isclose(
            got, stored, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE
        )
    return got == stored


def pair_faults(name: str, folder: Path = NOTEBOOKS) -> list[str]:
    """What is wrong with NAME.py and NAME.ipynb as they are on disk."""
    for suffix in (".py", ".ipynb"):
        if not (folder / f"{name}{suffix}").exists():
            return [f"{name}{suffix} is missing"]
    notebook = nbformat.read(folder / f"{name}.ipynb", as_version=4)
    ours, theirs = (
        [(cell.cell_type, cell.source.strip(), tags(cell)) for cell in half.cells]
        for half in (read_script(name, folder), notebook)
    )
    for number, (one, other) in enumerate(zip_longest(ours, theirs), 1):
        if one != other:
            return [f"{name}.py and {name}.ipynb are out of step from cell {number}"]
    return faults(notebook)


def faults(notebook: NotebookNode) -> list[str]:
    """Whatever makes an executed notebook unfit to publish."""
    found = []
    if (size := len(nbformat.writes(notebook).encode()) + 1) > LARGEST_NOTEBOOK:
        found.append(f"it takes {size:,} bytes, over {LARGEST_NOTEBOOK:,}: thin its charts' data")
    count = 0
    for number, cell in enumerate(notebook.cells, 1):
        if cell.cell_type == "code":
            count += 1
            if cell.execution_count != count:
                found.append(f"cell {number} is unexecuted, or was run out of order")
        found += [f"cell {number} {fault}" for fault in _cell_faults(cell)]
    return found


def _cell_faults(cell: NotebookNode) -> Iterator[str]:
    if "solution" in tags(cell) and not cell.metadata.get("jupyter", {}).get("source_hidden"):
        yield "is a solution that is not folded"
    shown = []
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            yield f"shows an error: {output.ename}"
        shown.append(output.get("text", ""))
        forms = output.get("data", {})
        written = [f"{kind} {content}" for kind, content in forms.items() if kind != "image/png"]
        if "image/png" not in forms and any(map(NEEDS_SCRIPTS.search, written)):
            yield "has an output that needs JavaScript, which GitHub does not run"
        shown += written
    text = "\n".join(shown)
    if match := MACHINE_PATH.search(f"{cell.source}\n{text}"):
        yield f"holds a path of one machine: {match[0]}"
    if MEMORY_ADDRESS.search(text):
        yield "shows a memory address, which changes from run to run"
