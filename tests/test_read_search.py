"""Search results: each format, the ways that files fit together, and competition."""

import gzip
import importlib.util
import itertools
import math
import re
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import fdpbands as fb
from fdpbands._read import files, values, xml

pytestmark = pytest.mark.filterwarnings("error", "ignore:At the psm level")

# Scan, peptide, proteins, score. Scan 1 has two ranks, and AAAK two spectra.
MATCHES = [
    (1, "AAAK", ["P1"], 9),
    (1, "CCCK", ["decoy_P2"], 8),
    (2, "AAAK", ["P1"], 5),
    (3, "DDDK", ["decoy_P3", "decoy_P4"], 7),
    (3, "EEEK", ["P5"], 6),
    (4, "FFFK", ["decoy_P6", "P7"], 4),
    (5, "GGGK", ["P8", "decoy_P9"], 3),
]
PEPTIDES = [("AAAK", 1), ("DDDK", -1), ("FFFK", 1), ("GGGK", 1)]

# Header, row, the tag, and what joins proteins. {p} is a score for which lower is better, and
# {wrong} a lesser score that would reverse the order if it were taken.
TIDE = "scan|charge|spectrum precursor m/z|sequence|protein id"
TEXT_FORMATS = {
    "Percolator input": (
        "SpecId|Label|ScanNr|ExpMass|score|Peptide|Proteins\nDefaultDirection|-|-|-|1",
        "id{row}|{label}|{scan}|900.5|{score}|K.{peptide}[16].A|{proteins}",
        "decoy_",
        "\t",
    ),
    "Percolator output": (
        "PSMId|score|q-value|peptide|proteinIds",
        "s{scan}|{score}|0.1|_.{peptide}._|{proteins}",
        "decoy_",
        "\t",
    ),
    "mokapot output": (
        "SpecId|Label|ScanNr|Peptide|mokapot score|mokapot q-value|Proteins",
        "s{scan}|{is_target}|{scan}|K.{peptide}.A|{score}|0.1|{proteins}",
        "decoy_",
        ";",
    ),
    "Tide or Crux": (
        f"{TIDE}|xcorr score|exact p-value",
        "{scan}|2|450.2|{peptide}|{proteins}|{wrong}|{p}",
        "decoy_",
        "(12),",
    ),
    "Comet (from Crux)": (
        f"{TIDE}|xcorr score|e-value",
        "{scan}|2|450.2|{peptide}|{proteins}|{wrong}|{p}",
        "DECOY_",
        ",",
    ),
    "Comet text": (
        "CometVersion 2023.01 rev. 2|run|01/02/2024, 10:11:12 AM|db.fasta\n"
        "scan|num|charge|e-value|xcorr|plain_peptide|protein|protein_count",
        "{scan}|1|2|{p}|{wrong}|{peptide}|{proteins}|1|",
        "DECOY_",
        ",",
    ),
    "Sage": (
        "psm_id|peptide|proteins|filename|scannr|label|hyperscore|sage_discriminant_score",
        "{row}|[+229.1629]-{peptide}|{proteins}|a.mzML|scan={scan}|{label}|{wrong}|{score}",
        "rev_",
        ";",
    ),
    "MSFragger": (
        "scannum|charge|hit_rank|peptide|protein|hyperscore|expectscore",
        "{scan}|2|1|{peptide}|{proteins} 1,4-beta; type 2|{wrong}|{p}",
        "rev_",
        " kinase;",
    ),
    "FragPipe psm.tsv": (
        "Spectrum|Peptide|Prev AA|Hyperscore|Protein|Mapped Proteins|Gene",
        "a.{scan}.{scan}.2|{peptide}|W|{score}|{proteins}",
        "rev_",
        "\t",
    ),
    "MS-GF+": (
        "#SpecFile|SpecID|Peptide|Protein|MSGFScore|SpecEValue",
        "a.mgf|index={scan}|R.{peptide}+15.995.N|{proteins}|{wrong}|{p}",
        "XXX_",
        "(pre=K,post=R);",
    ),
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="results"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text.replace("|", "\t").encode() if isinstance(text, str) else text)
    return name


def text_of(format):
    header, template, tag, separator = TEXT_FORMATS[format]
    lines = [header]
    for row, (scan, peptide, proteins, score) in enumerate(MATCHES):
        is_target = not all(name.startswith("decoy_") for name in proteins)
        cells = {"scan": scan, "peptide": peptide, "score": score, "is_target": is_target}
        cells |= {"row": row, "p": 10.0**-score, "wrong": -score, "label": 1 if is_target else -1}
        lines.append(
            template.format(proteins=separator.join(proteins).replace("decoy_", tag), **cells)
        )
    return "\n".join(lines).replace("|", "\t") + "\n"


def pepxml():
    queries = ""
    for scan, hits in itertools.groupby(MATCHES, lambda match: match[0]):
        queries += f'<spectrum_query spectrum="a.{scan}" assumed_charge="2"><search_result>\n'
        for _, peptide, (first, *others), score in hits:
            queries += f'<search_hit peptide="{peptide}" protein="{first}">'
            queries += "".join(f'<alternative_protein protein="{name}"/>' for name in others)
            queries += f'<search_score name="hyperscore" value="{-score}"/>'
            queries += f'<search_score name="expect" value="1e-{score}"/>'
            queries += f'<search_score name="mine" value="{score}"/></search_hit>\n'
        queries += "</search_result></spectrum_query>"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<msms_pipeline_analysis xmlns="urn:pepXML">'
        f"<msms_run_summary>{queries}</msms_run_summary></msms_pipeline_analysis>\n"
    )


def mzid(flags=True):
    sequences = results = ""
    for k, (scan, peptide, proteins, score) in enumerate(MATCHES):
        sequences += f'<Peptide id="p{k}"><PeptideSequence>{peptide}</PeptideSequence></Peptide>'
        results += f'<SpectrumIdentificationResult spectrumID="scan={scan}" spectraData_ref="d">'
        results += f'<SpectrumIdentificationItem peptide_ref="p{k}">'
        for name in proteins:
            accession, flag = name, "false"
            if flags and name.startswith("decoy_"):
                accession, flag = name.replace("decoy_", "Q"), "true"
            sequences += f'<DBSequence id="{name}" accession="{accession}"/>'
            sequences += (
                f'<PeptideEvidence id="{k}{name}" dBSequence_ref="{name}" isDecoy="{flag}"/>'
            )
            results += f'<PeptideEvidenceRef peptideEvidence_ref="{k}{name}"/>'
        results += f'<cvParam name="MS-GF:SpecEValue" value="1e-{score}"/>'
        results += "</SpectrumIdentificationItem></SpectrumIdentificationResult>\n"
    return f'<MzIdentML>{sequences}<SpectraData id="d" location="a.mzML"/>{results}</MzIdentML>'


def outcome(competition, name="sequence"):
    names = competition.source.names(competition.indices)[name]
    return list(zip(names.tolist(), competition.labels.tolist(), strict=True))


def pin(*rows, extra=""):
    """Rows of label, scan, score, peptide and the extra columns."""
    header = f"SpecId|Label|ScanNr|score|Peptide{extra}|Proteins\n"
    return header + "".join(f"id{k}|{'|'.join(map(str, row))}|P\n" for k, row in enumerate(rows))


def tide(*rows):
    """Rows of scan, peptide, score, decoy set (-1 for a target) and original target."""
    header = f"{TIDE}|xcorr score|target/decoy|decoy index|original target sequence\n"
    return header + "".join(
        f"{scan}|2|450|{peptide}|P|{score}|{'target' if k < 0 else 'decoy'}|{k}|{original}\n"
        for scan, peptide, score, k, original in rows
    )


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


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("format", TEXT_FORMATS)
def test_each_text_format_saved_each_way(format, way):
    score = "score" if format == "Percolator input" else None
    competition = fb.read(saved(WAYS[way](text_of(format))), score=score)
    assert competition.source.format == format
    assert outcome(competition) == PEPTIDES


XML_FILES = {
    "pepXML": pepxml().encode(),
    "gzip": gzip.compress(pepxml().encode()),
    "resaved as utf-16": pepxml().encode("utf-16"),
    "declared gbk": pepxml().replace("UTF-8", "GBK").replace("P1", "蛋白").encode("gbk"),
    "one line": pepxml().replace("\n", "").encode(),
    "prefixed": re.sub(r"<(/?)(?=\w)", r"<\1p:", pepxml()).encode(),
    "mzIdentML": mzid().encode(),
    "isDecoy is wrong": mzid(flags=False).encode(),
}


@pytest.mark.parametrize("way", XML_FILES)
def test_xml(way, monkeypatch):
    monkeypatch.setattr(files, "BLOCK_BYTES", 200)
    assert outcome(fb.read(saved(XML_FILES[way]))) == PEPTIDES


def test_any_xml_score_can_be_named_and_names_give_the_line():
    competition = fb.read(saved(pepxml()), score="MINE")
    names = competition.source.names(competition.indices)
    assert competition.scores.tolist() == [9, 7, 4, 3]
    assert names["proteins"][2] == "decoy_P6;P7"
    assert 'peptide="FFFK"' in pepxml().splitlines()[names["line"][2] - 1]


BAD_XML = {
    "cut off or broken": pepxml()[:-60],
    "mismatched tag": pepxml().replace("</search_result>", "", 1),
    "undefined entity": pepxml().replace("P1", "&a;"),
    "never expanded": pepxml().replace("\n", '<!DOCTYPE a [<!ENTITY a "P1">]>', 1),
    "or fetched": pepxml().replace("\n", '<!DOCTYPE a SYSTEM "local.dtd">', 1),
    "deeper than the limit of 64": "<MzIdentML>" + "<a>" * 10_000,
    "tag longer than the limit": '<MzIdentML><a b="' + "x" * 5000,
    "'mzML', so it is neither": "<mzML></mzML>",
    "no matches": "<MzIdentML></MzIdentML>",
    "no PeptideEvidence": mzid().replace('id="0P1"', 'id="other"'),
    "line 3, column 'expect'.*'high'": pepxml().replace("1e-9", "high"),
    "none of the scores.*'odd'": mzid().replace("MS-GF:SpecEValue", "odd"),
}


@pytest.mark.parametrize("message", BAD_XML)
def test_bad_xml_is_refused(message, monkeypatch):
    monkeypatch.setattr(xml, "MAX_LINE_BYTES", 1000)
    with pytest.raises(ValueError, match=message):
        fb.read(saved(BAD_XML[message]))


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


@pytest.mark.parametrize(
    ("written", "bare"),
    [
        ("R.LFLVM[16]DEEK.N", "LFLVMDEEK"),
        ("_.PEPTIDE._", "PEPTIDE"),
        ("[+229.1629]-HLDM[+15.9949]R", "HLDMR"),
        ("R.VM+15.995IK.N", "VMIK"),
        ("+42.011VM+15.995IK", "VMIK"),
        ("-.n[42.01]M[UNIMOD:35]S*Kc[-0.98].-", "MSK"),
        ("_(Acetyl (Protein N-term))M(Oxidation (M))K_", "MK"),
        ("[K].AmK.[R]", "AMK"),
        ("pep12", "PEP12"),
    ],
)
def test_bare_sequences(written, bare):
    assert pl.select(values.bare_sequence(pl.lit(written))).item() == bare


@pytest.mark.parametrize(
    ("proteins", "prefix", "is_decoy"),
    [
        ("decoy_P1;P2", None, False),
        ("P2;decoy_P1", None, False),
        ("decoy_P1, P2", None, False),
        ("decoy_P1; REV__P2;", None, True),
        ("sp|P1_REVERSED|A", None, True),
        ("sp|P04618|REV_HV1H2", None, False),
        ("", None, False),
        ("##P1;##P2", "##", True),
        ("P1.r", ".r", True),
        ("P1xr", ".r", False),
        ("decoy_P1", "fake_", False),
    ],
)
def test_a_match_is_a_decoy_only_if_all_its_proteins_are(proteins, prefix, is_decoy):
    assert values.tagged_decoys(pl.Series([proteins]), prefix)[0].item() == is_decoy


def test_msgf_rows_are_proteins_of_one_match():
    path = saved(
        "#SpecFile|SpecID|Peptide|Protein|SpecEValue\n"
        "a|1|K.AAAK.R|XXX_P1|1e-9\na|1|R.AAAK.C|P2|1e-9\na|2|K.CCCK.R|XXX_P3|1e-3\n"
    )
    for seed in range(8):
        assert outcome(fb.read(path, seed=seed), "proteins") == [("P2;XXX_P1", 1), ("XXX_P3", -1)]


def test_labels_come_first_unless_they_mark_no_decoy():
    text = text_of("Percolator input")
    mistagged = fb.read(saved(text.replace("\tP1", "\tdecoy_P1")), score="score")
    unlabelled = fb.read(saved(text.replace("\t-1\t", "\t1\t")), score="score")
    assert outcome(mistagged) == outcome(unlabelled) == PEPTIDES
    assert "set aside" in unlabelled.source.describe()


def test_an_unknown_tag_is_suggested_and_then_works():
    path = saved(text_of("Comet text").replace("DECOY_", "Shuffled-"))
    with pytest.raises(ValueError, match=r"'decoy_', 'rev_'.*'Shuffled-'.*--decoy-prefix"):
        fb.read(path)
    assert outcome(fb.read(path, decoy_prefix="Shuffled-")) == PEPTIDES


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
        fb.read(path, decoy_column="Reverse", level="psm")


def test_a_list_of_proteins():
    competition = fb.read(saved("Protein|Sum\nP1|3\nrev_P2|2\n"), score="sum", protein="protein")
    assert outcome(competition, "Protein") == [("P1", 1), ("rev_P2", -1)]


TARGETS, DECOYS = [(1, 1, 9, "AK"), (1, 2, 1, "CK")], [(-1, 1, 8, "DK"), (-1, "2.0", 7, "EK")]
OTHER_TARGETS, OTHER_DECOYS = [(1, 1, 2, "FK")], [(-1, 1, 3, "GK")]
ONE_RUN, TWO_RUNS = [("AK", 1), ("EK", -1)], [("AK", 1), ("EK", -1), ("GK", -1)]


def in_run(rows, name):
    return [(*row, name) for row in rows]


def with_file_column(*rows):
    return pin(*rows, extra="|filename")


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ({"x": pin(*TARGETS), "y": pin(*DECOYS)}, ONE_RUN),
        ({"x": pin(*TARGETS, *DECOYS), "y": pin(*OTHER_TARGETS, *OTHER_DECOYS)}, TWO_RUNS),
        *(
            (
                dict(
                    zip(
                        names,
                        [pin(*x) for x in (TARGETS, DECOYS, OTHER_TARGETS, OTHER_DECOYS)],
                        strict=True,
                    )
                ),
                TWO_RUNS,
            )
            for names in [
                ["a.target.pin", "a.decoy.pin", "b.target.pin", "b.decoy.pin"],
                ["target_1", "decoy_1", "target_2", "decoy_2"],
                ["a/x.pin", "a/x.decoy.pin", "b/x.pin", "b/x.decoy.pin"],
                ["target/a", "decoy/a", "target/b", "decoy/b"],
            ]
        ),
        (
            {"x": with_file_column(*in_run(TARGETS, "a.target"), *in_run(DECOYS, "a.decoy"))},
            ONE_RUN,
        ),
        (
            {
                "x": with_file_column(*in_run(TARGETS, "a"), *in_run(OTHER_TARGETS, "b")),
                "y": with_file_column(*in_run(DECOYS, "a"), *in_run(OTHER_DECOYS, "b")),
            },
            TWO_RUNS,
        ),
        (
            {"x": with_file_column(*in_run(TARGETS + DECOYS, "a"), *in_run(OTHER_DECOYS, "b"))},
            TWO_RUNS,
        ),
        (
            {
                "x": pin(
                    *in_run(TARGETS + DECOYS, 900), *in_run(OTHER_DECOYS, 700), extra="|ExpMass"
                )
            },
            TWO_RUNS,
        ),
    ],
)
def test_matches_compete_within_their_run(texts, expected):
    paths = [saved(text, name) for name, text in texts.items()]
    assert outcome(fb.read(*paths, score="score")) == expected
    assert outcome(fb.read(*reversed(paths), score="score")) == expected


def test_percolators_decoy_file_is_known_by_its_name_or_by_the_option():
    header = "PSMId|score|q-value|peptide|proteinIds\n"
    targets, decoys = header + "a|2|0|AK|P\n", header + "b|1|0|CK|P\n"
    expected = [("AK", 1), ("CK", -1)]
    assert outcome(fb.read(saved(targets, "x.psms"), saved(decoys, "x.decoy.psms"))) == expected
    assert outcome(fb.read("x.psms", decoys=saved(decoys, "other"))) == expected
    assert "cross-validation" in fb.read("x.psms", decoys=["other"]).source.describe()
    with pytest.raises(ValueError, match=r"no decoys.*--decoys"):
        fb.read("x.psms", "other")


@pytest.mark.parametrize(
    ("texts", "options", "message"),
    [
        ({"t": pin(*TARGETS)}, {}, "target file without its decoy file"),
        ({"d": pin(*DECOYS)}, {}, "only decoys in d. Give the target file"),
        (
            {"a": pin(*TARGETS), "a.decoy": pin(*DECOYS), "b": pin(*OTHER_TARGETS)},
            {},
            "b has targets but no decoys",
        ),
        ({"a": pin(*TARGETS), "b": pin(*OTHER_TARGETS), "c": pin(*DECOYS)}, {}, "unclear which"),
        (
            {"target1": pin(*TARGETS), "decoy1": pin(*DECOYS), "decoy2": pin(*OTHER_DECOYS)},
            {},
            "decoy2 holds only decoys, and it is unclear",
        ),
        (
            {"t": pin(*TARGETS), "d1": pin(DECOYS[0]), "d2": pin(DECOYS[1])},
            {},
            "cover different spectra",
        ),
        (
            {
                "a": tide((1, "AK", 1, -1, ""), (1, "CK", 2, 0, "")),
                "b": tide((1, "AK", 1, -1, ""), (1, "CK", 2, 0, ""), (1, "DK", 2, 1, "")),
            },
            {"score": None},
            "a has 1 and b has 2",
        ),
        ({"x": pin(*TARGETS, *DECOYS)}, {"score": None}, "no score of its own.*--score.*'ScanNr'"),
        ({"x": pin(*TARGETS, *DECOYS)}, {"score": "Label"}, "marks the decoys"),
        ({"x": pin(*TARGETS, *DECOYS)}, {"level": "psm", "c": 0.25}, "must be 1/2"),
        ({"x": pin(*TARGETS, *DECOYS)}, {"c": 0.25}, "must both be 1/2"),
        ({"x": pin(*TARGETS, *DECOYS)[:-6]}, {}, "cut off"),
        ({"x": pin(*TARGETS, (-1, 3, "nan", "K"))}, {}, "line 4, column 'score'"),
        ({"x": pin(*TARGETS, (-1, "", 1, "K"))}, {}, "line 4, column 'ScanNr'"),
        ({"x": pin(*TARGETS, (-1, 3, 1, ""))}, {}, "line 4, column 'Peptide'"),
        ({"x": pin() + "DefaultDirection|-|-|1\n"}, {}, "header but no rows"),
    ],
)
def test_files_that_give_no_valid_bound_are_refused(texts, options, message):
    with pytest.raises(ValueError, match=message):
        fb.read(
            *(saved(text, name) for name, text in texts.items()), **{"score": "score"} | options
        )


def test_a_mixed_file_is_no_decoy_file():
    with pytest.raises(ValueError, match="both targets and decoys"):
        fb.read(saved(pin(*TARGETS), "t"), decoys=saved(pin(*TARGETS, *DECOYS)), score="score")


def test_doubts():
    def peptide(k):
        return f"PEP{k}"

    targets = [(1, k, k, peptide(k)) for k in range(400)]
    decoys = [(-1, k, k / 9, peptide(-k)) for k in range(400)]
    whole = saved(pin(*targets, *decoys), "whole")
    cases = {
        "taken as lower is better, yet targets gather": ([whole], {"lower_is_better": True}),
        "decoy_prefix=.*was not used": ([whole], {"decoy_prefix": "x"}),
        "Only 200 of the 400": (
            [saved(pin(*targets), "t"), saved(pin(*decoys[:200]), "d")],
            {},
        ),
        "decoys were removed": ([saved(pin(*targets, decoys[0]), "few")], {}),
        "no line end": ([saved(pin(*targets, *decoys).rstrip(), "cut")], {}),
        "looks like a q-value": (
            [saved(pin(*targets, *decoys).replace("score", "qvalue"), "q")],
            {"score": "qvalue"},
        ),
    }
    assert fb.read(whole, score="score").source.notes == ()
    for message, (paths, options) in cases.items():
        with pytest.warns(UserWarning, match=message):
            fb.read(*paths, **{"score": "score"} | options)


def test_a_decoy_competes_with_its_original_target():
    path = saved(
        tide(
            (1, "AM[16]CK", 5, -1, ""),
            (2, "ACM[16]K", 6, 0, "AMCK"),  # beats its target, on another spectrum
            (3, "DEFK", 4, -1, ""),
            (4, "DFEK", 3, 0, "DEFK"),
            (5, "GHIK", 2, -1, ""),
            (6, "GIHK", 2, 0, "GHIK"),  # a tie within one hypothesis is uncounted
        )
    )
    competition = fb.read(path)
    assert (outcome(competition), competition.n_input) == ([("ACMK", -1), ("DEFK", 1)], 3)


def test_decoy_sets_are_not_pooled():
    targets = [(1, "ACDK", 8, -1, ""), (5, "EFGK", 1, -1, "")]
    # One decoy of ACDK beats it, and no spectrum has every set.
    decoys = [(2, "ADCK", 9, 0, "ACDK"), (3, "CADK", 3, 1, "ACDK"), (5, "FEGK", 2, 2, "EFGK")]
    path = saved(tide(*targets, *decoys))
    spectra = fb.read(path, level="psm")
    assert (spectra.c, spectra.lam) == (Fraction(1, 4),) * 2
    assert spectra.labels.tolist() == [-1, 1, -1, -1]
    mirror = fb.read(path)
    assert (mirror.c, outcome(mirror)[0], mirror.scores[0]) == (Fraction(1, 2), ("ACDK", 1), 8)


def test_each_decoy_file_is_a_set():
    paths = [saved(pin(*TARGETS), "a.target")]
    for k in range(3):
        paths.append(saved(pin((-1, 1, k, "DK"), (-1, 2, k / 4, "EK")), f"a.decoy{k}"))
    assert fb.read(*paths, score="score", level="psm").c == Fraction(1, 4)


def test_each_distinct_tied_match_is_equally_likely():
    n = 3000
    tied = [(1, "K.AK.A"), (1, "R.AK.A"), (1, "K.AK.A"), (1, "K.A[1]K.A"), (-1, "K.CK.A")]
    path = saved(pin(*((label, scan, 1, x) for scan in range(n) for label, x in tied)))
    first, second = (fb.read(path, score="score", level="psm", seed=seed) for seed in (0, 1))
    counts = Counter(peptide[2:] for peptide, _ in outcome(first, "peptide"))
    assert len(counts) == 3
    assert all(abs(count - n / 3) < 4 * math.sqrt(n * 2 / 9) for count in counts.values())
    assert outcome(first, "peptide") != outcome(second, "peptide")


def by_definition(rows):
    """Competition for spectra and then for paired peptides, for scores that do not tie."""
    spectra = {}
    for row in rows:
        spectra[row[0]] = max(row, spectra.get(row[0], row), key=lambda match: match[2])
    best = {}
    for _, peptide, score, k, original in sorted(spectra.values(), key=lambda match: match[2]):
        best[original if k >= 0 else peptide] = (score, -1 if k >= 0 else 1)
    return sorted(best.values(), reverse=True)


def random_rows(rng, n_sets, scores):
    # The names share their first eight letters, and some begin others.
    names = [f"AAAAAAA{'C' * (k % 5)}{'D' * (k // 5)}" for k in range(60)]
    rows = []
    for score in scores:
        k, name = int(rng.integers(-1, n_sets)), names[rng.integers(60)]
        rows.append((rng.integers(150), name[::-1] if k >= 0 else name, score, k, name))
    return rows


def test_competition_equals_its_definition(monkeypatch):
    monkeypatch.setattr(files, "BLOCK_BYTES", 2000)
    rng = np.random.default_rng(2)
    rows = random_rows(rng, 1, rng.permutation(500))
    competition = fb.read(saved(tide(*rows)))
    assert list(zip(competition.scores, competition.labels, strict=True)) == by_definition(rows)


@pytest.mark.parametrize("level", ["psm", "peptide"])
@pytest.mark.parametrize("n_sets", [1, 4])
def test_shuffling_rows_and_splitting_files_changes_nothing(level, n_sets):
    rng = np.random.default_rng(3)
    rows = random_rows(rng, n_sets, rng.integers(4, size=3000))
    whole = fb.read(saved(tide(*rows)), level=level)
    rows = [rows[k] for k in rng.permutation(len(rows))]
    decoys = saved(tide(*(row for row in rows if row[3] >= 0)), "d")
    targets = saved(tide(*(row for row in rows if row[3] < 0)), "t")
    for paths in [saved(tide(*rows))], [targets, decoys], [decoys, targets]:
        other = fb.read(*paths, level=level)
        assert other.indices.tolist() == whole.indices.tolist()
        assert other.scores.tolist() == whole.scores.tolist()
        assert outcome(other, "peptide") == outcome(whole, "peptide")
        assert outcome(other, "spectrum") == outcome(whole, "spectrum")


def simulated_search(rng, n=600):
    """A target and a decoy match for each spectrum. Real peptides' names start with R.

    Four in five spectra have a real peptide. In 15% of those, a wrong peptide that is a target
    or a decoy at even odds scores exactly as well, as an I/L variant would.
    """
    scan = np.arange(n)
    is_real, ties = rng.random(n) < 0.8, rng.random(n) < 0.15
    real = rng.normal(4, size=n)
    parts = [
        ("W", 1, scan, rng.normal(size=n)),
        ("D", -1, scan, rng.normal(size=n)),
        ("R", 1, scan[is_real], real[is_real]),
    ]
    twin_is_target = rng.random(n) < 0.5
    for label, chosen in (1, twin_is_target), (-1, ~twin_is_target):
        chosen = chosen & is_real & ties
        parts.append(("T", label, scan[chosen], real[chosen]))
    return pl.concat(
        pl.DataFrame({"ScanNr": scans, "score": scores}).with_columns(
            SpecId=0, Label=label, Peptide=kind + pl.col("ScanNr").cast(str), Proteins=0
        )
        for kind, label, scans, scores in parts
    )


def test_the_bound_holds_from_file_to_result_when_real_peptides_tie_with_wrong_ones():
    runs, alpha, gamma = 150, 0.1, 0.1
    allowed = gamma * runs + 3 * math.sqrt(runs * gamma * (1 - gamma))
    rng = np.random.default_rng(4)

    def exceeds(matches, seed):
        matches.write_csv("search.pin", separator="\t")
        competition = fb.read("search.pin", score="score", seed=seed)
        result = fb.tdc(competition, alpha, gamma)
        assert result.n_discoveries > 0
        found = competition.source.names(result.indices)["peptide"]
        return sum(not name.startswith("R") for name in found) > result.max_false

    searches = [simulated_search(rng) for _ in range(runs)]
    assert sum(map(exceeds, searches, range(runs))) <= allowed
    # The same count catches the tempting alternative: dropping spectra whose tie has a decoy.
    decoy_ties = (pl.col("Peptide").str.starts_with("T") & (pl.col("Label") < 0)).any()
    dropped = (matches.filter(~decoy_ties.over("ScanNr")) for matches in searches)
    failures = itertools.accumulate(map(exceeds, dropped, range(runs)))
    assert any(count > allowed for count in failures)


def test_the_benchmarks_pin_reads_as_described():
    path = Path(__file__).parents[1] / "notebooks" / "support" / "synthetic_files.py"
    spec = importlib.util.spec_from_file_location("synthetic_files", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.write_pin("big.pin", 4000, seed=1)
    assert fb.read("big.pin", score="score", level="psm").n_input == 2000
