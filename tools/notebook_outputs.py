"""Whether a committed notebook still shows what a fresh run of it shows."""

import math
import re
import sys
from collections.abc import Iterator
from itertools import zip_longest

from nbformat import NotebookNode
from notebook_runner import NOTEBOOKS, tags

sys.path.append(str(NOTEBOOKS))

from support.display import fingerprint

VEGA_LITE = "application/vnd.vegalite.v5+json"
MARKUP = re.compile(r"<style.*?</style>|<[^<>]*>", re.S)
VERSION = re.compile(r"\b\d+\.\d+\.\d+[\w.+]*")
DECIMAL = re.compile(r"-?(?:\d+\.\d+(?:e[-+]?\d+)?|\d+e[-+]?\d+)")
TOKEN = re.compile(rf"{DECIMAL.pattern}|\w+|\S")
# Another machine may round a last digit the other way, but not in a number of fewer digits.
FEWEST_DIGITS_THAT_MAY_SLIP = 6


def stale_outputs(committed: NotebookNode, fresh: NotebookNode) -> list[str]:
    """A line for each cell whose text or chart data differ. The tag `varies` exempts a cell."""
    if len(committed.cells) != len(fresh.cells):
        return [f"it has {len(committed.cells)} cells, and a fresh run {len(fresh.cells)}"]
    found = []
    for number, (old, new) in enumerate(zip(committed.cells, fresh.cells, strict=True), 1):
        shown, given = list(_tokens(old)), list(_tokens(new))
        pairs = enumerate(zip_longest(shown, given, fillvalue=""))
        first = next((i for i, pair in pairs if not _same(*pair)), None)
        if first is not None and "varies" not in tags(new):
            was, now = (" ".join(t[max(0, first - 6) : first + 4]) for t in (shown, given))
            found.append(f"cell {number} shows {was!r}, but a fresh run gives {now!r}")
    return found


def _tokens(cell: NotebookNode) -> Iterator[str]:
    for output in cell.get("outputs", []):
        forms = output.get("data", {})
        texts = [output.get("text", ""), MARKUP.sub(" ", forms.get("text/html", ""))]
        texts += [forms.get(f"text/{kind}", "") for kind in ("plain", "markdown", "latex")]
        texts += output.get("metadata", {}).get("fdpbands", {}).get("fingerprint", [])
        texts += fingerprint(forms[VEGA_LITE]) if VEGA_LITE in forms else []
        yield from TOKEN.findall(VERSION.sub("version", " ".join(texts)))


def _same(one: str, other: str) -> bool:
    if one == other or not (DECIMAL.fullmatch(one) and DECIMAL.fullmatch(other)):
        return one == other
    # The absolute part covers rounding errors, which chapters print to show that they are small.
    slip = max(1e-12, min(_last_place(one), _last_place(other)) * 1.01)
    return math.isclose(float(one), float(other), rel_tol=1e-8, abs_tol=slip)


def _last_place(number: str) -> float:
    """One unit of the last digit of a long number; nothing for a short one."""
    digits, _, exponent = number.partition("e")
    if len(digits.replace(".", "").lstrip("-0")) < FEWEST_DIGITS_THAT_MAY_SLIP:
        return 0
    return 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
