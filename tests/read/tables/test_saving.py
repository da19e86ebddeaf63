"""A plain table gives the same result however it was saved."""

import gzip
import io
import os
import subprocess
import sys
import threading

import pytest
from small_tables import (
    CELLS,
    CLEAN,
    GENES,
    HEADER,
    LABELS,
    PARQUET,
    ROWS,
    SCORES,
    joined,
    saved,
    workbook,
)

import fdpbands as fb
from fdpbands._read.tables import files

R_ROWS = [[f'"{k}"', f'"{gene}"', w] for k, (gene, w) in enumerate(ROWS, 1)]
SAVED_ANOTHER_WAY = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "two gzip members": gzip.compress(CLEAN[:9].encode()) + gzip.compress(CLEAN[9:].encode()),
    **{
        name: CLEAN.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    },
    "gzipped utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": "".join(f"{gene:>8} {w:>10}\n" for gene, w in [HEADER, *ROWS]),
    "space after comma": CLEAN.replace(",", ", "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": joined([HEADER, *ROWS], quote='"').replace(".", ","),
    "quoted": joined([HEADER, *ROWS], quote='"'),
    "letter case": CLEAN.replace("W", "w "),
    "minus sign": CLEAN.replace(",-", ",−"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n  \n,\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "title": "W by gene\nRun,12\n\n"
    + CLEAN.replace("gene,W", "gene,W,note").replace("5\n", "5,\n"),
    "title with a number": "Run,12\n" + CLEAN,
    "comment": "# target and decoy scores\n" + CLEAN,
    "Excel's sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "numpy's header": "# " + CLEAN.replace(",", " "),
    "write.csv": joined([['""', '"gene"', '"W"'], *R_ROWS]),
    **{f"write.table {x!r}": joined([['"gene"', '"W"'], *R_ROWS], x) for x in " \t,"},
    "parquet": PARQUET,
    "gzipped parquet": gzip.compress(PARQUET),
    "xlsx": workbook(data=CELLS),
    "xlsx with a title and notes": workbook(notes=[["Read me"]], data=[["Title"], [], *CELLS]),
}


@pytest.mark.parametrize("way", SAVED_ANOTHER_WAY)
@pytest.mark.parametrize("block_bytes", [7, 2**20])
def test_a_table_saved_another_way_gives_the_same_result(way, block_bytes, monkeypatch):
    monkeypatch.setattr(files, "BLOCK_BYTES", block_bytes)
    competition = fb.read(saved(SAVED_ANOTHER_WAY[way]))
    assert (competition.labels.tolist(), competition.scores.tolist()) == (LABELS, SCORES)
    assert competition.source.names(competition.indices)["gene"].tolist() == GENES


def test_encoding_and_sheet_settle_what_is_ambiguous():
    competition = fb.read(saved("gene,W\nген,1\nx,-2\n".encode("cp1251")), encoding="cp1251")
    assert competition.source.names([0])["gene"].tolist() == ["ген"]
    assert "Windows-1252" in fb.read("table").source.describe()
    assert len(fb.read(saved(workbook(a=CELLS, b=CELLS[:3])), sheet="B")) == 2


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once():
    os.mkfifo("pipe")
    threading.Thread(target=saved, args=(CLEAN, "pipe"), daemon=True).start()
    competition = fb.read("pipe")
    assert competition.source.names(competition.indices)["gene"].tolist() == GENES


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_only_on_a_terminal(is_terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(files, "PROGRESS_DELAY_SECONDS", 0)
    fb.read(saved(CLEAN))
    assert "table:" in stream.getvalue() if is_terminal else stream.getvalue() == ""


def test_a_plain_table_needs_no_heavy_import():
    script = (
        "import sys, fdpbands; assert 'polars' not in sys.modules; fdpbands.read('table');"
        "print(*{'pandas', 'xarray', 'scipy.special', 'tqdm'} & set(sys.modules), end='')"
    )
    saved(CLEAN)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
