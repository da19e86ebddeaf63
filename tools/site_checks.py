"""Faults that Sphinx lets pass: unrendered text, and what would not load offline."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

RAW_TEX = re.compile(r"\$|\\[A-Za-z]{2,}|\\[(\[]")
# The rule under a header. Sphinx turns its hyphens into dashes.
RAW_TABLE = re.compile(r"\| ?:?[-–—]+:? ?\| ?:?[-–—]+")
CSS_RESOURCE = re.compile(r"""(?:url\(\s*|@import\s+(?=["']))["']?([^"')\s]+)""")
# KaTeX marks a syntax error with a class, but an unknown command only with this colour.
KATEX_ERROR = '.katex-error, [mathcolor="#cc0000"]'
LOADED_LINKS = {"stylesheet", "icon", "preload", "modulepreload", "prefetch", "preconnect"}


def site_faults(site: Path) -> list[str]:
    """One line for each fault, beginning with the file that has it."""
    found = []
    for path in sorted([*site.rglob("*.html"), *site.rglob("*.css")]):
        text = path.read_text(encoding="utf-8")
        if path.suffix == ".css":
            faults = list(_unavailable(CSS_RESOURCE.findall(text), path.parent))
        else:
            page = BeautifulSoup(text, "html.parser")
            faults = [*_unavailable(list(_resources(page)), path.parent), *_unrendered(page)]
        found += [f"{path.relative_to(site).as_posix()}: {fault}" for fault in faults]
    return found


def _resources(page: BeautifulSoup) -> Iterator[str]:
    for tag in page.find_all(True):
        yield from (str(tag[name]) for name in ("src", "poster", "data") if tag.has_attr(name))
        yield from (part.split()[0] for part in str(tag.get("srcset", "")).split(",") if part)
        yield from CSS_RESOURCE.findall(str(tag.get("style", "")))
        if tag.name == "link" and LOADED_LINKS & set(tag.get_attribute_list("rel")):
            yield str(tag["href"])
        if tag.name == "style":
            yield from CSS_RESOURCE.findall(tag.get_text())
        if tag.name == "script":
            yield from re.findall(r"""https?://[^\s"']+""", tag.get_text())


def _unavailable(addresses: list[str], folder: Path) -> Iterator[str]:
    for address in addresses:
        parts = urlsplit(address)
        if parts.netloc:
            yield f"loads {address} from the network"
        elif parts.path and not parts.scheme and not (folder / unquote(parts.path)).exists():
            yield f"loads {address}, which is missing"


def _unrendered(page: BeautifulSoup) -> Iterator[str]:
    for error in page.select(KATEX_ERROR):
        yield f"has bad TeX: {error.get('title') or error.get_text()}"
    for verbatim in page.select("head, script, style, pre, code, .katex, .katex-error"):
        verbatim.extract()
    for text in page.stripped_strings:
        if RAW_TABLE.search(text):
            yield f"shows a raw Markdown table: {text[:60]}"
        if match := RAW_TEX.search(text):
            yield f"shows raw TeX: {text[max(0, match.start() - 30) : match.end() + 30]}"
