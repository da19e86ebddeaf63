"""Parquet files and xlsx workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import polars as pl

from ..options import Options
from ..wording import listed, option, quoted
from .files import File, check_fits_in_memory
from .frames import TypedTable
from .header import find_header
from .table import Table
from .text import text_table

if TYPE_CHECKING:
    from fastexcel import ExcelReader

MAX_CELLS = 100_000_000
MAX_PARQUET_ROWS = 500_000_000
ERROR_CELL = re.compile(rb'(<(?:\w+:)?c\b[^<>]*) t="e"')


@dataclass
class ParquetTable(TypedTable):
    file: File

    first_line = 1

    def typed(self, columns: Mapping[str, int], n_rows: int | None = None) -> pl.DataFrame:
        with _scanned(self.file) as scan:
            chosen = scan.select(pl.nth(p).alias(name) for name, p in columns.items())
            return (chosen if n_rows is None else chosen.head(n_rows)).collect()


def parquet_table(file: File, options: Options) -> Table:
    if file.is_gzip():
        file = replace(file, content=file.whole())
    with _scanned(file) as scan:
        if scan.select(pl.len()).collect().item() > MAX_PARQUET_ROWS:
            raise ValueError(f"{file.name} has more than the limit of {MAX_PARQUET_ROWS:,} rows.")
        columns = scan.collect_schema().names()
    return ParquetTable(file.name, columns, file, unit="row").recognized(options)


@contextmanager
def _scanned(file: File) -> Iterator[pl.LazyFrame]:
    with file.opened() as stream:
        try:
            yield pl.scan_parquet(stream)
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise ValueError(
                f"{file.name} is a Parquet file that is cut off or damaged. Copy or write it again."
            ) from None


def workbook_table(file: File, options: Options) -> Table:
    """The sheet that holds the data, as a text table whose lines are its rows."""
    import fastexcel

    content = file.whole()
    _check_workbook(file, content)
    with _unpacking(file):
        book = fastexcel.read_excel(_with_errors_as_text(content))
    names = book.sheet_names
    if options.sheet is not None:
        names = [name for name in names if name.casefold() == options.sheet.casefold()]
        if not names:
            raise ValueError(
                f"{file.name} has no sheet {quoted(options.sheet)} for {option('sheet')}. "
                f"Its sheets are {listed(book.sheet_names)}."
            )
    with _unpacking(file):
        texts = {name: text for name in names if (text := _sheet_text(book, name)).strip()}
    if not texts:
        raise ValueError(f"{file.name} is empty: no cell in {listed(names)} holds a value.")
    tables = {}
    for name, text in texts.items():
        sheet = replace(file, content=text, size=len(text), encoding=None)
        tables[name] = text_table(sheet, find_header(sheet, options), unit="row")
    known = [name for name, x in tables.items() if x.header.format or x.vector_name == ""]
    known = known or [name for name, x in tables.items() if x.vector_name]
    if len(known or tables) > 1:
        raise ValueError(
            f"{file.name} has several sheets of data: {listed(known or tables)}. "
            f"Choose one with {option('sheet')}."
        )
    return tables[next(iter(known or tables))]


@contextmanager
def _unpacking(file: File) -> Iterator[None]:
    from fastexcel import FastExcelError

    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, FastExcelError):
        raise ValueError(
            f"{file.name} is an xlsx or zip file that is cut off or damaged. Save it again."
        ) from None


def _check_workbook(file: File, content: bytes) -> None:
    with _unpacking(file):
        archive = zipfile.ZipFile(io.BytesIO(content))
    if "xl/workbook.xml" not in archive.namelist():
        raise ValueError(f"{file.name} is a zip archive, not an xlsx workbook. Unpack it first.")
    size = sum(member.file_size for member in archive.infolist())
    check_fits_in_memory(file.name, size)
    file.check_expansion(size, len(content))
    for member in archive.namelist():
        with _unpacking(file):
            xml = archive.read(member) if member.endswith(".xml") else b""
        if b"<!DOCTYPE" in xml:
            raise ValueError(f"{file.name} has a DOCTYPE, which no workbook needs. Save it again.")
        if member.startswith("xl/worksheets/") and _span(xml) > MAX_CELLS:
            raise ValueError(
                f"A sheet of {file.name} spans more than the limit of {MAX_CELLS:,} cells. "
                "Delete stray cells far from the table, or save it as text."
            )


def _with_errors_as_text(content: bytes) -> bytes:
    """fastexcel reads #N/A and its kin as empty, and in a single column that is a blank row."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {name: archive.read(name) for name in archive.namelist()}
    sheets = [name for name in members if name.startswith("xl/worksheets/")]
    if not any(b' t="e"' in members[name] for name in sheets):
        return content
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name, xml in members.items():
            copy.writestr(name, ERROR_CELL.sub(rb'\1 t="str"', xml) if name in sheets else xml)
    return rewritten.getvalue()


def _span(sheet: bytes) -> int:
    """Rows times columns. A sheet is loaded as a full rectangle, however few cells it fills."""
    filled = r'<(?:\w+:)?c [^>]*?\br="[A-Z]{1,3}\d{1,9}"[^>/]*>'
    cells = pl.Series([sheet.decode(errors="replace")]).str.extract_all(filled)[0]
    letters = cells.str.extract(r'\br="([A-Z]+)').unique().to_list()
    columns = max((_column_number(name) for name in letters), default=0)
    return columns * (cells.str.extract(r'\br="[A-Z]+(\d+)').cast(pl.Int64).max() or 0)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters)))


def _sheet_text(book: "ExcelReader", name: str) -> bytes:
    texts, floats = (
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind).to_polars()
        for kind in ("string", "float")
    )
    if texts.is_empty():
        return b""
    # As text, fastexcel rounds numbers to nine decimals, which would make small p-values 0.
    exact = (
        pl.when(text.cast(pl.Float64, strict=False) != number)
        .then(number.cast(pl.String))
        .otherwise(text)
        .alias(text.name)
        for text, number in zip(texts, floats, strict=True)
    )
    return pl.select(exact).write_csv(separator="\t", include_header=False).encode()
