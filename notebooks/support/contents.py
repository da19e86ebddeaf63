"""Read the preface's map of the paper, and look up what it names."""

import re
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import fdpbands as fb

NOTEBOOKS = Path(__file__).parent.parent


class Row(NamedTuple):
    item: str
    chapter: str
    checks: list[str]
    plain: str
    library: str


def rows() -> list[Row]:
    """The rows of the only table in the preface that has six columns."""
    lines = (NOTEBOOKS / "00_preface.py").read_text(encoding="utf-8").splitlines()
    cells = [line[4:-2].split(" | ") for line in lines if line.startswith("# | ")]
    _heading, *body = (row for row in cells if len(row) == 6)
    return [
        Row(item, link.partition("(")[2][:-1], checks.split(", "), plain[1:-1], library[1:-1])
        for item, _, link, checks, plain, library in body
    ]


def dead_references(row: Row) -> list[str]:
    """Whatever the row names that is not in its chapter or in the library."""
    source = (NOTEBOOKS / row.chapter).with_suffix(".py").read_text(encoding="utf-8")
    numbers = re.findall(r'\bcheck\(\s*f?"(\d+\.\d+) ', source)
    dead = [number for number in row.checks if number not in numbers]
    if f"\ndef {row.plain}(" not in source:
        dead.append(row.plain)
    if reduce(lambda owner, name: getattr(owner, name, None), row.library.split("."), fb) is None:
        dead.append(row.library)
    return dead
