"""One vector of numbers, as R, pandas and numpy write it. It is taken as knockoff statistics."""

import re

from ..formats import names_only_w, recognize
from ..options import Options
from ..wording import MISSING
from .fields import NUMBER, SAMPLE_ROWS, SEPARATORS, Header, Lines, is_one_number, split

Rows = list[list[str]]


def find_vector(lines: Lines, options: Options) -> Header | None:
    """The numbers may follow their rows' names, and may have a header and a title above them."""
    texts = [text for _, text in lines]
    if any(len(_filled(split(texts[-1], x), 2)) > 2 for x in "\t;,"):
        return None
    for separator in SEPARATORS:
        rows = [_filled(split(text, separator), 2) for text in texts]
        start = _first_value(rows, 2)
        if start is not None and _are_named(rows[start:]):
            break
    else:
        first = next((text for text in texts if is_one_number(text)), "")
        separator = next((x for x in "\t," if first.endswith(x)), ";")
        rows = [_filled(split(text, separator), 1) for text in texts]
        if (start := _first_value(rows, 1)) is None:
            return None
    width = len(rows[start])
    if any(recognize(row, options) for row in rows if not NUMBER.fullmatch(row[-1])):
        return None  # a header that we know, under a title such as "Run,12"
    if _is_header_of_pandas(rows[start:]):
        start += 1
    elif start == 0 and not names_only_w(["W"], options):
        return None
    elif start == 0:
        return Header(0, ["", "W"][-width:], separator, rows[:SAMPLE_ROWS], vector_name="")
    number, names = lines[start - 1][0], [x.strip("# ") for x in rows[start - 1]]
    # Text directly above a lone name could be the header itself, and the name a spoilt value.
    above, title = lines[start - 2] if start > 1 else (0, "#")
    is_set_off = names[0] == "" or above < number - 1 or title.startswith(("#", "sep="))
    # Under "a,b" the numbers 3,1 are two.
    is_narrow = len(names) <= width and not re.search("[\t;,]", names[-1])
    if not (is_set_off and is_narrow and names_only_w(names, options)):
        return None
    columns = [*[""] * (width - len(names)), *names[:-1], "W"]
    sample = rows[start : start + SAMPLE_ROWS]
    return Header(number, columns, separator, sample, vector_name=names[-1] or "(blank)")


def _filled(row: list[str], width: int) -> list[str]:
    """Without the empty fields that a separator at the end of the line adds."""
    return row[:width] if not any(map(str.strip, row[width:])) else row


def _first_value(rows: Rows, width: int) -> int | None:
    """Where the values start, if most rows from there are numbers. The rest are refused later."""
    is_number = [len(row) == width and bool(NUMBER.fullmatch(row[-1])) for row in rows]
    if not any(is_number):
        return None
    start = is_number.index(True)
    is_missing = [len(row) == width and row[-1].lower() in MISSING for row in rows]
    while start and is_missing[start - 1] and rows[start][:-1] != [""]:
        start -= 1
    return start if 2 * sum(is_number) >= len(rows) - start else None


def _are_named(rows: Rows) -> bool:
    """Whether the first fields are the rows' names. Other numbers there could be scores."""
    names = [row[0].strip() for row in rows]
    if len(rows) < 3 or len(set(names)) < len(names) or any(len(row) != 2 for row in rows):
        return False
    if names[0] == "":
        return rows[0][1] in ("0", "0.0")
    counts = any(names[1:] == list(map(str, range(k, k + len(names) - 1))) for k in (0, 1, 2))
    # Whole numbers before a decimal point cannot be the first half of a decimal comma.
    are_whole = all(map(str.isdigit, names)) and any("." in row[1] for row in rows)
    return counts or are_whole or not any(NUMBER.fullmatch(name) or not name for name in names)


def _is_header_of_pandas(rows: Rows) -> bool:
    """It heads a vector with 0, but would write that value as 0.0, and none as a whole number."""
    (*name, value), *others = rows
    if name == [""]:
        return True
    has_whole = any(row[-1].strip().lstrip("-").isdigit() for row in others)
    return value.strip() == "0" and bool(others) and not has_whole and not "".join(name).isdigit()
