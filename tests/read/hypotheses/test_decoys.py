"""Which matches are decoys."""

import polars as pl
import pytest
from small_searches import (
    DECOYS,
    PEPTIDES,
    TARGETS,
    mzid,
    outcome,
    pin,
    saved,
    text_of,
)

import fdpbands as fb
from fdpbands._read.hypotheses.proteins import labels_by_tags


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


def test_percolators_decoy_file_is_known_by_its_name_or_by_the_option():
    header = "PSMId|score|q-value|peptide|proteinIds\n"
    targets, decoys = header + "a|2|0|AK|P\n", header + "b|1|0|CK|P\n"
    expected = [("AK", 1), ("CK", -1)]
    assert outcome(fb.read(saved(targets, "x.psms"), saved(decoys, "x.decoy.psms"))) == expected
    assert outcome(fb.read("x.psms", decoys=saved(decoys, "other"))) == expected
    assert "cross-validation" in fb.read("x.psms", decoys=["other"]).source.describe()
    with pytest.raises(ValueError, match=r"no decoys.*--decoys"):
        fb.read("x.psms", "other")


def test_a_mixed_file_is_no_decoy_file():
    with pytest.raises(ValueError, match="both targets and decoys"):
        fb.read(saved(pin(*TARGETS), "t"), decoys=saved(pin(*TARGETS, *DECOYS)), score="score")


@pytest.mark.parametrize(
    ("cell", "separator", "tag", "label"),
    [
        ("decoy_P1;P2", None, None, 1),
        ("P2;decoy_P1", None, None, 1),
        ("decoy_P1, P2", None, None, 1),
        ("decoy_P1;sp|P2|A_HUMAN", None, None, 1),
        ("decoy_P1; REV__P2;", None, None, -1),
        ("rev_P1 kinase;P2 kinase", None, None, 1),
        ("rev_P1 kinase@@P2 kinase", None, None, 1),
        ("rev_P1 kinase [Source:HGNC Symbol;Acc:HGNC:7]", None, None, -1),
        ("rev_P1 1,4-beta-glucanase; type 2;putative", None, None, -1),
        ("rev_sp|P1|A_HUMAN;G12D", None, None, -1),
        ("rev_sp|P1|A_HUMAN,isoform2", None, None, -1),
        ("rev_P04637;R175", None, None, -1),
        ("NA;rev_P1;NA", None, None, -1),
        ("DECOY_P1;P2", ",", None, -1),
        ("DECOY_P1,P2", ",", None, 1),
        ("DECOY_P1 a kinase,P2 a kinase", ",", None, 1),
        ("DECOY_sp|P1|A_HUMAN,G12D", ",", None, -1),
        ("DECOY_P1 1,2-dioxygenase, mitochondrial", ",", None, -1),
        (">rev_P1", None, None, -1),
        *((f"rev_P1\t{x}", None, None, -1) for x in ("-", ".", "0", "0.0", "[]", "<NA>")),
        ("0", None, None, 1),
        ("rev_P1;P2", "\t", None, -1),
        ("rev_P1\tother", "\t", None, 1),
        ("XXX_P1;v2(pre=K,post=R);XXX_P2(pre=-,post=A)", None, None, -1),
        ("XXX_P1(pre=K,post=R);other(pre=-,post=A)", None, None, 1),
        ("decoy_P1(12),other(7)", None, None, 1),
        ("['rev_P1', \"rev_P2 5'-nucleotidase, cytosolic\"]", None, None, -1),
        ("['rev_P1', 'other']", None, None, 1),
        ('c("rev_P1", "rev_P2")', None, None, -1),
        *((f"rev_P1\t{x}", None, None, -1) for x in ("NA", "NaN", "nan", "None", "", " ")),
        *((x, None, None, None) for x in ("", "NA", "[]")),
        ("sp|P1_REVERSED|A", None, None, -1),
        ("sp|P04618|REV_HV1H2", None, None, 1),
        ("##P1;##P2", None, "##", -1),
        ("P1.r", None, ".r", -1),
        ("P1xr", None, ".r", 1),
        ("sp|P1_fake|A", None, "_fake", -1),
        ("sp|fake_P1|A", None, "fake_", -1),
        ("P1_fake a kinase", None, "_fake", -1),
        ("P1 a kinase:reversed", None, ":reversed", -1),
        ("P1 not_fake at all", None, "_fake", 1),
        ("decoy_P1", None, "fake_", 1),
    ],
)
def test_a_match_is_a_decoy_only_if_all_its_proteins_are(cell, separator, tag, label):
    assert labels_by_tags(pl.Series([cell]), separator, tag)[0].item() == label


def test_a_tag_that_starts_names_counts_only_there_even_in_another_file():
    header = "scannum|charge|hit_rank|peptide|hyperscore|protein\n".replace("|", "\t")
    targets = saved(f"{header}1\t2\t1\tAK\t2\tsp|P04618|REV_HV1H2\n".encode(), "t")
    decoys = saved(f"{header}2\t2\t1\tCK\t1\trev_sp|P1|A_HUMAN\n".encode(), "d")
    assert outcome(fb.read(targets, decoys, decoy_prefix="rev_")) == [("AK", 1), ("CK", -1)]


def test_a_tag_that_is_given_overrules_the_labels_and_says_so():
    text = text_of("Percolator input")
    competition = fb.read(
        saved(text.replace("id3\t-1", "id3\t1")), score="score", decoy_prefix="decoy_"
    )
    assert outcome(competition) == PEPTIDES
    assert "overruled the labels of 1 rows" in competition.source.describe()
    with pytest.warns(fb.AssumptionWarning, match="1 rows that are labelled as decoys"):
        freed = fb.read(
            saved(text.replace("id0\t1", "id0\t-1")), score="score", decoy_prefix="decoy_"
        )
    assert outcome(freed) == PEPTIDES
    with pytest.warns(fb.AssumptionWarning, match="decoy_prefix=.*was not used"):
        assert outcome(fb.read(saved(text), score="score", decoy_prefix="x")) == PEPTIDES


@pytest.mark.parametrize(
    ("column", "target", "decoy"),
    [
        ("label", "T", "D"),
        ("decoy", "t", "d"),
        ("decoy", "F", "T"),
        ("label", "T", "F"),
        ("target_decoy", "target+decoy", "decoy"),
        ("is_target", "True", "False"),
        ("decoy", "FALSCH", "WAHR"),
        ("label", "forward", "reverse"),
        *(("decoy", missing, "+") for missing in ("NA", "NaN", "None", "")),
        ("is_decoy", "nan", "1.0"),
    ],
)
def test_labels(column, target, decoy):
    assert fb.read(saved(f"score|{column}\n2|{target}\n1|{decoy}\n")).labels.tolist() == [1, -1]


def test_a_file_that_marks_every_match_as_a_decoy_is_told_so():
    path = saved(mzid(flags=False).replace('isDecoy="false"', 'isDecoy="true"'))
    with pytest.raises(ValueError, match=r"'isDecoy' marks every match.*--decoy-prefix") as caught:
        fb.read(path)
    assert "target file" not in str(caught.value)
    with pytest.warns(fb.AssumptionWarning, match="labelled as decoys were taken as targets"):
        assert outcome(fb.read(path, decoy_prefix="decoy_")) == PEPTIDES
    with pytest.raises(ValueError, match="All their proteins carry the tag 'P'"):
        fb.read(saved(pin(*TARGETS, *DECOYS)), score="score", decoy_prefix="P")


def test_rows_that_name_no_protein_are_not_silently_targets():
    with pytest.warns(fb.AssumptionWarning, match="1 rows name no protein"):
        fb.read(saved(text_of("Comet text").replace("\tP5\t", "\tNA\t")))


def test_matches_labelled_0_beside_minus_1_are_not_dropped_in_silence():
    text = text_of("Percolator input").replace("id3\t-1", "id3\t0")
    with pytest.warns(fb.AssumptionWarning) as caught:
        fb.read(saved(text), score="score")
    assert any("1 matches are labelled 0" in str(x.message) for x in caught)


@pytest.mark.parametrize("first", [0, 60_000, 110_000])
def test_a_joined_part_with_its_decoys_labelled_as_targets_is_found_anywhere(first):
    row = pl.int_range(120_000)
    is_decoy = row % 2 == 0
    pl.select(
        SpecId=row,
        Label=1 - 2 * (is_decoy & ~row.is_between(first, first + 9999)).cast(int),
        ScanNr=row,
        score=row.shuffle(seed=0),
        Peptide=pl.format("pep{}", row),
        Proteins=pl.format("{}P1", pl.when(is_decoy).then(pl.lit("rev_")).otherwise(pl.lit(""))),
    ).write_csv("joined.pin", separator="\t")
    with pytest.warns(fb.AssumptionWarning) as caught:
        fb.read("joined.pin", score="score")
    assert any("5,000 matches are labelled as targets" in str(x.message) for x in caught)
