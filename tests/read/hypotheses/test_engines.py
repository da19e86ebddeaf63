"""Each engine's text format, however it was saved, and what is said of it."""

import gzip
import importlib.util
import re
from pathlib import Path

import pytest
from small_searches import (
    PEPTIDES,
    TEXT_FORMATS,
    outcome,
    saved,
    text_of,
)

import fdpbands as fb


def as_r_writes(text):
    header, *rows = [line.split("\t") for line in text.splitlines() if "CometV" not in line]
    names = [re.sub(r"\W", ".", name.replace("#", "X#")) for name in header]
    rows = [[str(k), *row, *[""] * (len(names) - len(row))] for k, row in enumerate(rows)]
    return "".join("\t".join(f'"{x}"' for x in row) + "\n" for row in [names, *rows]).encode()


def with_separator(separator):
    def rewrite(text):
        rows = [line.split("\t") for line in text.splitlines()]
        lines = [separator.join(f'"{x}"' if separator in x else x for x in row) for row in rows]
        text = "\n".join(lines) + "\n"
        return (
            re.sub(r"(?<=;)(\d+)\.(\d+)", r"\1,\2", text) if separator == ";" else text
        ).encode()

    return rewrite


WAYS = {
    "clean": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-16": lambda text: text.encode("utf-16"),
    "bom and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cp1252": lambda text: text.replace("P1", "Pé").encode("cp1252"),
    "upper case": lambda text: text.upper().encode(),
    "title and blank rows": lambda text: ("My search\n" + text).replace("\n", "\n\t\n").encode(),
    "commas": with_separator(","),
    "semicolons": with_separator(";"),
    "R": as_r_writes,
}


@pytest.mark.filterwarnings("ignore:Sage's score was fitted")
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("format", TEXT_FORMATS)
def test_each_text_format_saved_each_way(format, way):
    score = "score" if format == "Percolator input" else None
    competition = fb.read(saved(WAYS[way](text_of(format))), score=score)
    assert competition.source.format == format
    assert outcome(competition) == PEPTIDES


def test_a_run_says_what_it_took():
    with pytest.warns(UserWarning, match="weaker footing"):
        competition = fb.read(saved(text_of("Comet text")), level="psm")
    assert competition.labels.tolist() == [1, -1, 1, 1, 1]
    assert competition.source.describe().splitlines()[:6] == [
        "File:   results",
        "Format: Comet text",
        "Score:  'e-value', lower is better (the default; also has 'xcorr')",
        "Decoys: matches whose proteins all carry the tag 'DECOY_'",
        "Level:  psm",
        "Counts: 7 rows (5 target, 2 decoy); 5 spectra; 5 hypotheses counted "
        "(4 target wins, 1 decoy wins), 0 uncounted; c = 1/2, λ = 1/2",
    ]


def test_a_pins_names_hold_every_protein():
    competition = fb.read(saved(text_of("Percolator input")), score="score")
    names = competition.source.names(competition.indices[1:3])
    assert {name: column.tolist() for name, column in names.items()} == {
        "file": ["results"] * 2,
        "line": [6, 8],
        "spectrum": ["id3", "id5"],
        "ScanNr": ["3", "4"],
        "ExpMass": ["900.5"] * 2,
        "peptide": ["K.DDDK[16].A", "K.FFFK[16].A"],
        "sequence": ["DDDK", "FFFK"],
        "proteins": ["decoy_P3;decoy_P4", "decoy_P6;P7"],
    }


def test_any_table_works_once_its_columns_are_named():
    path = saved(
        "Raw file|Scan number|Sequence|Proteins|Score|Reverse\n"
        "a|1|AAAK|P1|90|\nb|1|CCCK|REV__P2|80|+\na|1|DDDK|REV__P3|70|+\nb|2|AAAK|P1|60|\n"
    )
    named = {"spectrum": ["raw file", "Scan number"], "peptide": "Sequence"}
    expected = [("AAAK", 1), ("CCCK", -1)]
    assert outcome(fb.read(path, score="Score", decoy_column="Reverse", **named)) == expected
    assert outcome(fb.read(path, score="Score", protein="Proteins", **named)) == expected
    spectra = fb.read(path, decoy_column="Reverse", spectrum=named["spectrum"])
    assert outcome(spectra, "Raw file") == [("a", 1), ("b", -1), ("b", 1)]
    with pytest.raises(ValueError, match=r"needs each row's spectrum.*--spectrum"):
        fb.read(saved("Score|Reverse\n1|+\n2|\n"), decoy_column="Reverse", level="psm")


def test_the_benchmarks_pin_reads_as_described():
    path = Path(__file__).parents[3] / "notebooks" / "support" / "synthetic_files.py"
    spec = importlib.util.spec_from_file_location("synthetic_files", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.write_pin("big.pin", 4000, seed=1)
    assert fb.read("big.pin", score="score", level="psm").n_input == 2000
