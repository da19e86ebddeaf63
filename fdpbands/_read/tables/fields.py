"""The fields of a line of text, and what is known of a text table once its header is found."""

import csv
import re
from dataclasses import dataclass

from ..formats import Format

SEPARATORS = "\t;, "
SAMPLE_ROWS = 50
BLANK = '\t;," \xa0\x1a'  # what a row with no values can be made of
NUMBER = re.compile(r"\s*[-+−]?((\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|inf(inity)?|∞)\s*", re.I)

Lines = list[tuple[int, str]]


@dataclass(frozen=True)
class Header:
    line: int  # 0 for a bare column of numbers
    columns: list[str]
    separator: str
    sample: list[list[str]]  # the first rows
    padded: bool = False  # spaces after a separator are layout, not text
    row_names: bool | None = False
    format: Format | None = None
    vector_name: str | None = None  # as in `Table`


def is_blank(line: str) -> bool:
    return not line.strip(BLANK)


def split(line: str, separator: str, padded: bool = True) -> list[str]:
    if padded and separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=padded), [])
    except csv.Error:
        return line.split(separator)


def is_one_number(line: str) -> bool:
    return bool(NUMBER.fullmatch(line.rstrip("\t;, ").strip('"')))
