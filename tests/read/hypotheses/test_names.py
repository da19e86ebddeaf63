"""The way back from a hypothesis to its row."""

import os
import pickle

import pytest
from small_tables import (
    CELLS,
    CLEAN,
    GENES,
    PARQUET,
    saved,
    workbook,
)

import fdpbands as fb
from fdpbands._read.tables import files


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
