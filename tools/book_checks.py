"""What the book's text must satisfy: each reference leads somewhere, and no machinery shows."""

import re
from collections.abc import Iterator
from functools import reduce
from pathlib import Path
from typing import NamedTuple

from notebook_runner import NOTEBOOKS, names, read_script

import fdpbands as fb

MACHINERY = re.compile(r"(?<![\w.])record\(|#\s*(?:noqa|ruff:|fmt:|type: ignore)")
CODE_OR_FORMULA = re.compile(r"\$\$.*?\$\$|\$[^$]*\$|`[^`]*`", re.S)
TAG = re.compile(r"\\tag\{(\d+\.\d+)\}")
# (3.1) is a formula. (0.5) is a number, since the preface has no formulas.
FORMULA_NUMBER = re.compile(r"(?<![\w\]])\(([1-9]\d?\.\d\d?)\)")
CHECK_NUMBER = re.compile(r"\b[Cc]hecks?\s+((?:\d+\.\d+(?:,?\s+and\s+|\s+to\s+|,\s+)?)+)")
CHECK = re.compile(r'\bcheck\(\s*f?"(\d+\.\d+) ')
CITATION = re.compile(r"\[([^\[\]]*)\]\(bibliography\.md\)")
ENTRY = re.compile(r"^- \*\*(.*?)\*\*", re.M)
YEAR = re.compile(r"\b(?:19|20)\d\d[a-z]?\b")


class Row(NamedTuple):
    """A line of the preface's map of the paper."""

    item: str
    chapter: str
    checks: list[str]
    plain: str
    library: str


def text_faults(name: str, folder: Path = NOTEBOOKS) -> list[str]:
    source = _source(name, folder)
    cells = read_script(name, folder).cells
    prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    found = [f"shows the reader {match[0]!r}" for match in MACHINERY.finditer(source)]
    is_chapter = name[:2].isdigit() and 1 <= int(name[:2]) < 20
    if is_chapter and re.findall(r"^## (.*)", prose, re.M)[-1:] != ["What to remember"]:
        found.append('does not end with "## What to remember"')
    tags = TAG.findall(source)
    found += [f"numbers two formulas ({tag})" for tag in sorted(set(tags)) if tags.count(tag) > 1]
    found += _dead_references(CODE_OR_FORMULA.sub("_", prose), folder)
    return found


def _dead_references(prose: str, folder: Path) -> Iterator[str]:
    for number in FORMULA_NUMBER.findall(prose):
        if number not in TAG.findall(_chapter_of(number, folder)):
            yield f"refers to a formula ({number}) that does not exist"
    for number in re.findall(r"\d+\.\d+", " ".join(CHECK_NUMBER.findall(prose))):
        if number not in CHECK.findall(_chapter_of(number, folder)):
            yield f"refers to a check {number} that does not exist"
    works = set(map(_author_and_year, entries(folder)))
    for citation in CITATION.findall(prose):
        if YEAR.search(citation) and _author_and_year(citation) not in works:
            yield f"cites {' '.join(citation.split())}, which is not in the bibliography"


def entries(folder: Path = NOTEBOOKS) -> list[str]:
    """The bibliography's works as they are cited, such as "Lei and Fithian (2016)"."""
    return ENTRY.findall((folder / "bibliography.md").read_text(encoding="utf-8"))


def _author_and_year(citation: str) -> tuple[str, str]:
    return re.findall(r"\w+", citation)[0], YEAR.findall(citation)[0]


def _source(name: str, folder: Path) -> str:
    return (folder / f"{name}.py").read_text(encoding="utf-8")


def _chapter_of(number: str, folder: Path) -> str:
    """The source of the notebook that a number such as 3.1 belongs to, if there is one."""
    start = f"{number.partition('.')[0]:0>2}_"
    return "".join(_source(name, folder) for name in names(folder) if name.startswith(start))


def map_of_the_paper() -> list[Row]:
    """The rows of the only table in the preface that has six columns."""
    lines = _source("00_preface", NOTEBOOKS).splitlines()
    cells = [line[4:-2].split(" | ") for line in lines if line.startswith("# | ")]
    _heading, *body = (row for row in cells if len(row) == 6)
    return [
        Row(item, link.partition("(")[2][:-1], checks.split(", "), plain[1:-1], library[1:-1])
        for item, _, link, checks, plain, library in body
    ]


def missing(row: Row) -> list[str]:
    """Whatever the row names that is not in its chapter or in the library."""
    source = _source(Path(row.chapter).stem, NOTEBOOKS)
    dead = [number for number in row.checks if number not in CHECK.findall(source)]
    if f"\ndef {row.plain}(" not in source:
        dead.append(row.plain)
    if reduce(lambda owner, name: getattr(owner, name, None), row.library.split("."), fb) is None:
        dead.append(row.library)
    return dead
