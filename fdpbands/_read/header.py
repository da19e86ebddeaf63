"""Where the header of a text table is, and how its fields are separated."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from .files import File
from .formats import Format, recognize
from .options import Options

SEPARATORS = "\t;, "
MAX_TITLE_LINES = 100
MAX_COLUMNS = 10_000
SAMPLE_ROWS = 50
NUMBER = re.compile(r"\s*[-+−]?((\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|inf(inity)?|∞)\s*", re.I)

Lines = list[tuple[int, str]]


@dataclass(frozen=True)
class Header:
    line: int  # 0 for a bare column of numbers
    columns: list[str]
    separator: str
    sample: list[list[str]]  # the first rows
    padded: bool = False  # spaces after a separator are layout, not text
    row_names: bool = False
    format: Format | None = None


def is_blank(line: str) -> bool:
    return not line.strip('\t;," \xa0\x1a')


def split(line: str, separator: str, padded: bool = True) -> list[str]:
    if padded and separator == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=padded), [])
    except csv.Error:
        return line.split(separator)


def find_header(file: File, options: Options) -> Header:
    """The last line that names known columns before a row of data follows.

    A title can pass for a header ("W by gene"), but then the real one comes before any data.
    """
    lines = list(islice(_first_lines(file), MAX_TITLE_LINES + 1 + SAMPLE_ROWS))
    if not lines:
        raise ValueError(f"{file.name} is empty: it has only blank lines.")
    if _is_one_number(lines[0][1]) and sum(_is_one_number(x) for _, x in lines) >= len(lines) / 2:
        return Header(0, ["W"], ";", [[line] for _, line in lines[:SAMPLE_ROWS]])
    found = None
    for index, (_, line) in enumerate(lines[: MAX_TITLE_LINES + 1]):
        if max(map(line.count, "\t;,")) >= MAX_COLUMNS:
            raise ValueError(f"{file.name} has more than the limit of {MAX_COLUMNS:,} columns.")
        if found and _is_data(line, found):
            break
        fitting = [
            (separator, format)
            for separator in SEPARATORS
            if (format := recognize(split(line, separator), options))
        ]
        if fitting:
            # "gene name,x W" splits best at its comma; "a, b, W" could split at its spaces too.
            separator, format = fitting[0]
            found = _header(lines[index:], separator, format)
    return found or _unknown_header(lines)


def _first_lines(file: File) -> Iterator[tuple[int, str]]:
    number = 0
    for block in file.lines(2**16):
        text = block.decode().removesuffix("\n")
        for line in text.split("\n"):
            number += 1
            if not is_blank(line):
                yield number, line
        if number > 100_000:
            return


def _is_one_number(line: str) -> bool:
    return bool(NUMBER.fullmatch(line.rstrip("\t;, ").strip('"')))


def _is_data(line: str, header: Header) -> bool:
    fields = split(line, header.separator)
    return len(fields) >= len(header.columns) and any(map(NUMBER.fullmatch, fields))


def _header(lines: Lines, separator: str, format: Format | None) -> Header:
    (number, line), rows = lines[0], [row for _, row in lines[1 : SAMPLE_ROWS + 1]]
    line = re.sub(r"^#\s+", "", line)
    if len(split(line, separator)) == 1:
        separator = _separator_under_one_name(rows)
    names = split(line, separator)
    if separator == " ":
        # Single spaces throughout leave room for empty cells; columns aligned by spaces do not.
        widths = {len(split(row, " ", padded=False)) for row in rows}
        single = split(line, " ", padded=False)
        padded = widths != {len(single)} or single[1:] not in (names, names[1:])
        padded = padded or any("\t" in row or row[0] == " " for row in rows)
        names = names if padded else single
    else:
        padded = f"{separator} " in line
    columns = [name.strip() for name in names]
    while len(columns) > 1 and not columns[-1] and format and format.spills:
        columns.pop()  # a spreadsheet pads the header out to the longest row
    sample = [split(row, separator, padded) for row in rows]
    header = Header(number, columns, separator, sample, padded, format=format)
    if _has_row_names(header, rows):
        return replace(header, columns=["", *columns], row_names=True)
    return header


def _separator_under_one_name(rows: list[str]) -> str:
    """A lone column has no separator, unless R has put the rows' names before it."""
    if not any(map(_is_one_number, rows)):
        for separator in SEPARATORS:
            if all(len(split(row, separator)) == 2 for row in rows):
                return separator
    return ";"


def _has_row_names(header: Header, rows: list[str]) -> bool:
    """R's write.table names every row but leaves the header one field short."""
    width, sample, format = len(header.columns), header.sample, header.format
    if not sample or len({row[0] for row in sample}) < len(sample):
        return False
    if any(len(row) <= width for row in sample) or not any(row[width].strip() for row in sample):
        return False
    if format and format.spills:
        # Here extra fields are proteins, unless a number stands where the peptide should.
        return all(NUMBER.fullmatch(row[width - 2]) for row in sample)
    # An unquoted decimal comma adds a field too, and must not be taken for a row's name.
    return header.separator != "," or all(row.startswith('"') for row in rows)


def _unknown_header(lines: Lines) -> Header:
    """The likeliest header of a table of no known format, so that its columns can be listed."""
    for separator in SEPARATORS:
        widths = [len(split(line, separator)) for _, line in lines]
        width, count = Counter(widths).most_common(1)[0]
        if width > 1 and count >= len(lines) / 3:
            first = next(i for i, found in enumerate(widths) if found >= max(width - 1, 2))
            return _header(lines[first:], separator, None)
    return _header(lines, "\t", None)
