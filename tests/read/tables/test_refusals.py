"""Files and arguments that must be refused, with the cause."""

import gzip

import polars as pl
import pytest
from small_tables import (
    CELLS,
    CLEAN,
    HEADER,
    PARQUET,
    parquet,
    saved,
    workbook,
)

import fdpbands as fb
from fdpbands._read.tables import files, sheets

REFUSED = [
    ("", "zero bytes"),
    ("\n \n", "only blank lines"),
    ("gene,W\n", "a header but no rows"),
    (parquet(pl.DataFrame(schema={"W": float})), "a header but no rows"),
    ("gene,W\na,1\n\nb,NaN\n", r"line 4, column 'W'.*'NaN'"),
    ("gene,W\na,1\nb,\n", r"line 3, column 'W'.*an empty cell"),
    ('W\n1\n""\n-2\n', r"line 3, column 'W'.*an empty cell"),
    ("gene,W\n" + "a,1\n" * 99 + "b,1.5x\n", r"line 101, column 'W'.*'1.5x'"),
    ('gene,W\n"a\nb",1\nc,n/a\n', r"line 4, column 'W'.*'n/a'"),
    (workbook(data=[HEADER, ["a\nb", 1.0], ["c", "n/a"]]), r"row 3, column 'W'"),
    (parquet(pl.DataFrame({"W": [1, None]})), r"row 2, column 'W'"),
    (CLEAN + CLEAN, "line 7.*header is repeated"),
    (CLEAN + "Total,-1234.75\n", "'Total'.*summary"),
    ('gene,W\na,"1,234"\nb,-5\n', "line 2.*may separate thousands"),
    ("gene;W\na;1.234,5\nb;-5\n", "line 2.*may separate thousands"),
    ("gene,W\na,1,5\nb,-2,5\n", "line 2 has more fields"),
    ("a b W\nx y 1\nz -2\n", "line 3 has 2 of 3 fields"),
    ("W,gene,x\n1,a,b\n-2,b,c\n3.", "cut off.*1 of 3 fields"),
    ('gene,W\na,1\n"b,2\nc,-3\n', "line 3: a quotation mark"),
    ('a\tb\tW\n"x\ty\t1\nz"\ty\t-3\n', "line 2: a quotation mark"),
    ("id\tW\tnote\n1\t7\t2.5\t\n2\t8\t-3\t\n", "unclear whether the first is a row name"),
    ("W,W\n1,2\n", "2 columns named 'W'"),
    ("0.01\n0.5\n", "not p-values"),
    ("score,label\n1,1\n2,1\n", "no decoys.*'label' marks none"),
    ("score,label\n1,1\n2,2\n", r"line 3, column 'label'.*expected a label"),
    ("score,label\n1,1\n2,\n", r"line 3, column 'label'.*an empty cell"),
    ("score,decoy\n1,0\n2,1\n3,\n", r"line 4, column 'decoy'"),
    ("aa,stat\nK,1\nW,2\nR,3\n", r"'aa', 'stat'.*score= \(--score\).*--decoy-column"),
    ("Delta score\tMy label\n1\t1\n", "'Delta score', 'My label'"),
    (gzip.compress(CLEAN.encode())[:-12], "gzip file that is cut off"),
    (gzip.compress(CLEAN.encode())[:-8] + b"12345678", "gzip file that is cut off or damaged"),
    (gzip.compress(gzip.compress(b"W")), "gzipped twice"),
    (CLEAN.encode("utf-16")[:-1], "not valid utf-16"),
    (b"gene,W\n\x81,1\n", "--encoding"),
    (CLEAN.encode() + bytes(100), "NUL characters"),
    (PARQUET[:-20], "Parquet file that is cut off"),
    (workbook(data=CELLS)[:-30], "cut off or damaged"),
    (workbook(data=CELLS)[:40] + workbook(data=CELLS)[46:], "zip file that is cut off or damaged"),
    (workbook(data=[]), "is empty"),
    (workbook(a=CELLS, b=CELLS), "several sheets.*'a', 'b'.*--sheet"),
    (workbook('<row r="999999"><c r="XFD999999"><v>1</v></c></row>', data=CELLS), "limit of"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "xls"),
    ("COM\tA note\nMTD\tmzTab-version\t1.0.0\n".encode("utf-16"), "is mzTab.*psm_utils"),
    (b"SQLite format 3\0", "SQLite"),
    ("transition_group_id,decoy,score\na,0,1\nb,1,2\n", "OpenSWATH.*both a target and its decoy"),
    ("group_id,run_id,decoy,main_var_a\na,0,0,1\n", "pyprophet.*no competition"),
    ("Precursor.Id,Decoy,Q.Value\nAK2,0,0.1\n", "DIA-NN.*both a target and its decoy"),
    ("hyperscore,target,decoy\n3,1,0\n2,0,1\n", "holds flags.*--score"),
    ("target,decoy\nTRUE,FALSE\nFALSE,TRUE\n", "holds flags.*--score"),
    ("target,decoy\n" + "".join(f"{k}.5,{k % 2}\n" for k in range(30)), "holds flags"),
    ("<!DOCTYPE html><html></html>", "web page"),
    ("x," * 20_000 + "W\n", "limit of 10,000 columns"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_bad_files_are_refused_with_the_cause(content, message):
    with pytest.raises(ValueError, match=message) as caught:
        fb.read(saved(content, "mine.csv"))
    assert "mine.csv" in str(caught.value)


@pytest.mark.parametrize(
    ("paths", "options", "message"),
    [
        ([], {}, "No file"),
        (["absent"], {}, "absent does not exist"),
        (["."], {}, "is a folder"),
        ([3], {}, "must be file names"),
        ([{"W": [1]}.items()], {}, "data in memory"),
        (["table", "./table"], {}, "same file is given twice"),
        (["table", "copy"], {}, "same file is given twice"),
        (["table", "pairs"], {}, "differ in format"),
        (["pairs", "triples"], {}, "1 decoy columns.*2"),
        (["table"], {"score": "stat"}, "no column 'stat'.*'gene', 'W'"),
        (["table"], {"score": "gene"}, "Nothing marks the decoys"),
        (["table"], {"level": "psm"}, "is for search results"),
        (["table"], {"level": "protein"}, "level must be"),
        (["table"], {"seed": -1}, "seed must be"),
        (["table"], {"score": 3.5}, "must be text"),
        (["table"], {"lower_is_better": True}, "does not apply to knockoff"),
        (["table"], {"c": 0.25}, "must be 1/2"),
        (["pairs"], {"c": 0.25}, "must both be 1/2"),
        (["table"], {"encoding": "nope"}, "must name a text encoding"),
        (["table"], {"label": "a", "decoy_column": "b"}, "not both"),
        (["book"], {"sheet": "c"}, "no sheet 'c'.*'a'"),
    ],
)
def test_bad_arguments_are_refused(paths, options, message):
    saved(CLEAN)
    saved(gzip.compress(CLEAN.encode()), "copy")
    saved("target,decoy\n1,2\n", "pairs")
    saved("target,decoy1,decoy2\n1,2,3\n", "triples")
    saved(workbook(a=CELLS), "book")
    with pytest.raises(ValueError, match=message):
        fb.read(*paths, **options)


@pytest.mark.parametrize(
    ("module", "limit", "content", "message"),
    [
        (files, "MAX_LINE_BYTES", "W\n" + "1" * 500, "line longer than the limit"),
        (files, "MAX_FILE_BYTES", "W\n" + "1\n" * 500, "larger than the limit"),
        (files, "MAX_LINE_BYTES", gzip.compress(b"W\n" + b"1\n" * 10**5), "unpacks to over 200"),
        (files, "MAX_BYTES_IN_MEMORY", workbook(data=CELLS), "the limit for a pipe, a workbook"),
        (sheets, "MAX_PARQUET_ROWS", parquet(pl.DataFrame({"W": range(101)})), "limit of 100 rows"),
    ],
    ids=["line", "file", "expansion", "memory", "parquet"],
)
def test_limits(module, limit, content, message, monkeypatch):
    monkeypatch.setattr(files, "BLOCK_BYTES", 64)
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(ValueError, match=message):
        fb.read(saved(content))


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!"])
def test_a_formulas_error_is_refused_even_in_a_table_of_one_column(error):
    cell = f'<row r="4"><c r="A4" t="e"><f>B4/C4</f><v>{error}</v></c></row>'
    with pytest.raises(ValueError, match=f"row 4.*{error}|{error}.*row 4"):
        fb.read(saved(workbook(cell, data=[["W"], [2.0], [-1.0]])))
