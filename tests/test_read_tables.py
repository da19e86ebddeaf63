"""Plain tables, however they were saved, and the files that must be refused."""

import gzip
import io
import os
import pickle
import subprocess
import sys
import threading
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import fdpbands as fb
from fdpbands._read import files, sheets

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "gene,W\nBRCA1,2.5\ncafé,-1234.25\n007,1e-12\nNA,0\n=1+1,-3\n"
# Best first; the W of 0 is uncounted.
LABELS, SCORES, GENES = [-1, -1, 1, 1], [1234.25, 3, 2.5, 1e-12], ["café", "=1+1", "BRCA1", "007"]
HEADER, *ROWS = [line.split(",") for line in CLEAN.splitlines()]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(content, name="table"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def joined(rows, separator=",", quote=""):
    return "".join(separator.join(quote + x + quote for x in row) + "\n" for row in rows)


def workbook(extra_cell="", **named_sheets):
    """The least that makes an xlsx file. Floats become numbers and the rest text."""

    def cell(value, reference):
        if isinstance(value, float):
            return f'<c r="{reference}"><v>{value!r}</v></c>'
        return f'<c r="{reference}" t="inlineStr"><is><t>{value}</t></is></c>'

    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    content, entries, links = io.BytesIO(), "", ""
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for k, (name, rows) in enumerate(named_sheets.items()):
            entries += f'<sheet name="{name}" sheetId="{k + 1}" r:id="s{k}"/>'
            links += (
                f'<Relationship Id="s{k}" Type="{relations}/worksheet" '
                f'Target="worksheets/{k}.xml"/>'
            )
            body = "".join(
                f'<row r="{i}">{"".join(map(cell, row, [f"{x}{i}" for x in "ABC"]))}</row>'
                for i, row in enumerate(rows, 1)
            )
            sheet = f"<worksheet><sheetData>{body}{extra_cell}</sheetData></worksheet>"
            archive.writestr(f"xl/worksheets/{k}.xml", sheet)
        book = f'<workbook xmlns:r="{relations}"><sheets>{entries}</sheets></workbook>'
        archive.writestr("xl/workbook.xml", book)
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        root = f'<Relationship Id="b" Type="{relations}/officeDocument" Target="xl/workbook.xml"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
    return content.getvalue()


def parquet(frame):
    content = io.BytesIO()
    frame.write_parquet(content)
    return content.getvalue()


CELLS = [HEADER, *([gene, float(w)] for gene, w in ROWS)]
PARQUET = parquet(pl.DataFrame(CELLS[1:], schema=HEADER, orient="row"))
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


@pytest.mark.parametrize(
    "text",
    [
        "2.5\n-3\n",
        "2,5\n-3\n",
        "2.5,\n-3,\n",
        "W\n2,5\n-3\n",
        '"W"\n"a" 2.5\n"b" -3\n',
        "gene\tW\na\t2.5\t\nb\t-3\t\n",
        "gene\tW\tnote\n1\ta\t2.5\t\n2\tb\t-3\t\n",
        "a b W\nx  2.5\ny z -3\n",
        "a,126,W\nx,1,2.5\ny,2,-3\n",
        "Target,Decoy\n2.5,-inf\n1,3\n7,7\n",
        "score,label\n2.5,1\n3,-1\n9,0\n",
        "score,label\n2.5,1.0\n3,0.0\n",
        "SCORE,Label\n2.5,TRUE\n3,false\n",
        "score,label\n2.5,Target\n3, decoy\n",
        "score,is_decoy\n2.5,0\n3,1\n",
        "score,decoy\n2.5,False\n3,True\n",
        "score,decoy\n2.5,target\n3,decoy\n",
        "score,decoy\n2.5,\n3,+\n",
        "score,target,decoy\n2.5,1,0\n3,0,1\n",
    ],
)
def test_each_layout(text):
    competition = fb.read(saved(text))
    assert (competition.labels.tolist(), competition.scores.tolist()) == ([-1, 1], [3, 2.5])


def test_infinite_scores_are_allowed():
    competition = fb.read(saved("score,label\nInf,1\n-inf,1\n∞,-1\n2,1\n"))
    assert competition.scores.tolist() == [np.inf, np.inf, 2]


def test_lower_is_better_gives_thresholds_in_the_users_units():
    path = saved("target,decoy\n0.01,0.5\n0.02,0.7\n0.9,0.3\n")
    result = fb.tdc(fb.read(path, lower_is_better=True), 0.5)
    assert (result.indices.tolist(), result.threshold) == ([0, 1], 0.02)


def test_zero_means_decoy_file_by_file():
    paths = saved("score,label\n4,1\n3,0\n", "a"), saved("score,label\n2,1\n1,-1\n", "b")
    assert fb.read(*paths).labels.tolist() == [1, -1, 1, -1]


def test_c_and_lam_reach_a_table_of_labels():
    competition = fb.read(saved("score,label\n2,1\n1,-1\n"), c="1/4", lam=0.5)
    assert (competition.c, competition.lam) == (Fraction(1, 4), Fraction(1, 2))


@pytest.mark.parametrize(
    ("c", "lam", "wins", "losses", "discoveries"),
    [("1/4", "3/4", 151, 4, 47), (None, None, 187, 13, 47), ("1/4", "1/4", 151, 49, 103)],
)
def test_three_decoys_agree_with_the_authors_package(c, lam, wins, losses, discoveries):
    path = Path(__file__).parent / "reference" / "stepdown_three_decoys.csv"
    competition = fb.read(path, c=c, lam=lam)
    assert [(competition.labels == x).sum() for x in (1, -1)] == [wins, losses]
    assert fb.control_fdp(competition, 0.1, 0.1).n_discoveries == discoveries


def test_row_order_does_not_change_the_draws_among_decoys():
    rng = np.random.default_rng(1)
    scores = np.unique(rng.integers(6, size=(300, 5)), axis=0).astype(str).tolist()
    outcomes = []
    for order in (range(len(scores)), rng.permutation(len(scores))):
        rows = [[str(k), *scores[k]] for k in order]
        text = "id,target,decoy1,decoy2,decoy3,decoy4\n" + joined(rows)
        competition = fb.read(saved(text))
        ids = competition.source.names(competition.indices)["id"]
        assert [rows[i][0] for i in competition.indices] == ids.tolist()
        outcomes.append(sorted(zip(ids, competition.labels, competition.scores, strict=True)))
    assert outcomes[0] == outcomes[1]
    assert all(str(int(score)) in scores[int(k)] for k, _, score in outcomes[0])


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
        ([pl.DataFrame({"W": [1]})], {}, "data in memory"),
        (["table", "./table"], {}, "same file is given twice"),
        (["table", "copy"], {}, "same file is given twice"),
        (["table", "pairs"], {}, "differ in format"),
        (["pairs", "triples"], {}, "1 decoy columns.*2"),
        (["table"], {"score": "stat"}, "no column 'stat'.*'gene', 'W'"),
        (["table"], {"score": "gene"}, "Nothing marks the decoys"),
        (["table"], {"level": "psm"}, "is for search results"),
        (["table"], {"level": "protein"}, "level must be"),
        (["table"], {"seed": -1}, "seed must be"),
        (["table"], {"score": 3}, "must be text"),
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


def test_encoding_and_sheet_settle_what_is_ambiguous():
    competition = fb.read(saved("gene,W\nген,1\nx,-2\n".encode("cp1251")), encoding="cp1251")
    assert competition.source.names([0])["gene"].tolist() == ["ген"]
    assert "Windows-1252" in fb.read("table").source.describe()
    assert len(fb.read(saved(workbook(a=CELLS, b=CELLS[:3])), sheet="B")) == 2


@pytest.mark.parametrize("odd", ['"two\nlines"', '5" disk', "x^plain"])
def test_names_are_the_text_that_was_written(odd):
    text = f'^.*$,*,index,line,file,W\n{odd}, 1.50 ,"a,""b""",<b>,,2\n\nx,1e3,TRUE,@x,,-1\n'
    names = fb.read(saved(text)).source.names([1, 0, 0])
    first = odd.strip('"')
    assert {name: column.tolist() for name, column in names.items()} == {
        "file": ["table"] * 3,
        "line": [4 + odd.count("\n"), 2, 2],
        "^.*$": ["x", first, first],
        "*": ["1e3", " 1.50 ", " 1.50 "],
        "input_index": ["TRUE", 'a,"b"', 'a,"b"'],
        "input_line": ["@x", "<b>", "<b>"],
        "input_file": [""] * 3,
    }


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!"])
def test_a_formulas_error_is_refused_even_in_a_table_of_one_column(error):
    cell = f'<row r="4"><c r="A4" t="e"><f>B4/C4</f><v>{error}</v></c></row>'
    with pytest.raises(ValueError, match=f"row 4.*{error}|{error}.*row 4"):
        fb.read(saved(workbook(cell, data=[["W"], [2.0], [-1.0]])))


def test_names_lead_back_to_each_file_and_row():
    saved(workbook(data=[[], *CELLS]), "b [1].xlsx")
    source = fb.read(["b [1].xlsx", saved("W\n\n-7\n", "a")]).source
    names = source.names([2, 0])
    assert names["file"].tolist() == ["b [1].xlsx", "a"]
    assert (names["row"][0], names["line"][1], names["gene"].tolist()) == (4, 3, ["café", ""])
    assert source.names([])["file"].size == 0
    with pytest.raises(ValueError, match="from 0 to 5"):
        source.names([6])


def test_a_small_files_names_outlive_it_and_pickle():
    competition = fb.read(saved(CLEAN))
    os.remove("table")
    copy = pickle.loads(pickle.dumps(competition))
    assert copy.source.names(copy.indices)["gene"].tolist() == GENES


@pytest.mark.parametrize("content", [CLEAN, PARQUET], ids=["text", "parquet"])
def test_a_large_file_is_read_again_unless_it_has_changed(content, monkeypatch, tmp_path):
    monkeypatch.setattr(files, "KEPT_BYTES", 0)
    competition = fb.read(saved(content))
    monkeypatch.chdir(tmp_path.parent)
    assert competition.source.names(competition.indices)["gene"].tolist() == GENES
    (tmp_path / "table").write_text("gene,W\nother,1\n")
    with pytest.raises(ValueError, match="table has changed"):
        competition.source.names([0])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_read_once():
    os.mkfifo("pipe")
    threading.Thread(target=saved, args=(CLEAN, "pipe"), daemon=True).start()
    competition = fb.read("pipe")
    assert competition.source.names(competition.indices)["gene"].tolist() == GENES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("W\n1\n2\n0\n", "No W in table is negative"),
        ("W\n" + "".join(f"{-k}\n{k / 1000}\n" for k in range(1, 99)), "looks reversed"),
        ("target,decoy\n" + "".join(f"{k}e-9,0.{k}\n" for k in range(1, 99)), "--lower-is-better"),
        ("peptide,score,label\nAK,1,1\nAK,2,1\nCK,1,-1\n", "values repeat in 'peptide'"),
    ],
    ids=["positive", "sign", "p-values", "repeats"],
)
def test_doubts_are_warned_of_and_recorded(text, message):
    with pytest.warns(UserWarning, match=message) as caught:
        source = fb.read(saved(text)).source
    assert str(caught[0].message) in source.describe()
    assert caught[0].filename == __file__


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
