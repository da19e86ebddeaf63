"""Other people's files, against figures from an independent implementation."""

import gzip
import random
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest

import fdpbands as fb

CREMA, CRUX = "crema/example_psms_*.txt", "crux/assign-default-tide-search.*.txt"
PIN, POUT = "percolator/percolatorTab", "psm_utils/PXD001077-ms2rescore.pout.gz"
MSGF, TANDEM = "phrp/QC_Shew_msgfplus.tsv", "psm_utils/PXD001077-xtandem.tsv.gz"

# Hypotheses counted, then discoveries, decoys and the UB bound at α = 0.01 and at α = 0.05.
# Where matches tie, a range is the least and the most over 300 seeds.
SEARCH_RESULTS = {
    (CREMA, "combined p-value", "psm"): "10909 5765-5841 55-57 85-87 6553-6612 326-329 386-400",
    (CREMA, None, "peptide"): "9733-9753 4976-5066 48-49 76-77 5728-5782 285-288 350-355",
    (CREMA, "refactored xcorr", "psm"): "10909 4469-4667 32-45 56-72 6082-6175 270-306 336-376",
    (CREMA, "refactored xcorr", None): "9736-9769 3864-4188 29-40 52-66 5333-5437 239-269 301-335",
    (PIN, "Xcorr", "psm"): "9921 1081 9 24 1405-1432 68-70 102-106",
    (PIN, "Xcorr", "peptide"): "9053 817 7 20 1097-1100 53-54 85",
    (POUT, "score", "psm"): "13949 6720 66 99 7389 368 445",
    (POUT, None, "peptide"): "9367 3401 33 57 3701 184 236",
    (MSGF, "SpecEValue", "psm"): "17579 12956-12985 128 166-172 13969-14013 697-699 799-803",
    (MSGF, None, "peptide"): "13257-13281 8900-8925 88 124-125 9585-9612 478-479 546-557",
    (TANDEM, None, None): "9367 3054 29 50 3524 174 228",
    (CRUX, "xcorr score", "psm"): "166 0 0 0 56 1 5",
}


def figures(competition):
    results = [fb.tdc(competition, alpha) for alpha in (0.01, 0.05)]
    return [n for x in results for n in (x.n_discoveries, x.n_decoys, x.max_false)]


@pytest.mark.parametrize(("pattern", "score", "level"), SEARCH_RESULTS)
def test_search_results(data_dir, pattern, score, level):
    paths = present(data_dir, pattern)
    if pattern in (POUT, TANDEM):
        warnings.filterwarnings("ignore", "Decoys look missing")  # rightly said of this search

    def draw(seed):
        competition = fb.read(paths, score=score, level=level, seed=seed)
        return [len(competition), *figures(competition)]

    # One more draw passes a given end of a range with probability 1/301, and there are about
    # 90 ends. The median of three draws passes it with probability about 6/301².
    found = np.median([draw(seed) for seed in range(3)], axis=0)
    for value, expected in zip(found, SEARCH_RESULTS[pattern, score, level].split(), strict=True):
        ends = [int(end) for end in expected.split("-")]
        assert ends[0] <= value <= ends[-1], found


def test_uk_biobank_height(data_dir):
    competition = fb.read(data_dir / "ukb" / "ukb_height_kz_res2.txt")
    result = fb.tdc(competition, 0.1)
    assert (result.n_discoveries, result.max_false) == (3200, 391)
    assert competition.source.names(result.indices)["SNP.lead"][0] == "rs78198962"


def present(data_dir, pattern):
    paths = sorted(data_dir.glob(pattern))
    if not paths:
        pytest.skip(f"{pattern} is not among the files that `make data` fetches")
    return paths


@pytest.mark.parametrize(
    ("pattern", "score", "expected"),
    [
        ("crema/msfragger.pepxml", None, "(94 target, 5 decoy)"),
        ("percolator/combined.mzid", None, "(217 target, 118 decoy)"),
        (PIN, "Xcorr", "(9,852 target, 9,822 decoy)"),
        ("crux/assign-5dec-*", None, "(690 target, 3,450 decoy); 5 decoy sets; 166 spectra"),
        ("crux/comet_autodecoy.txt", None, "(3 target, 2 decoy); 1 spectrum"),
        ("crux/make-pin_txt.pin", "XCorr", "(720 target, 722 decoy); 166 spectra"),
        ("crux/sample2.*.pep.xml", None, "(690 target, 690 decoy); 166 spectra"),
        ("msstitch/few_spectra.sage.tsv", None, "(41 target, 62 decoy)"),
        ("oktoberfest/rescore.*", None, "(2,119 target, 275 decoy)"),
        ("inspire/max_quant_search.txt", None, "(237 target, 172 decoy)"),
        ("pia/55merge_tandem.mzid", None, "(46 target, 124 decoy)"),
    ],
)
@pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")
def test_targets_and_decoys_are_counted_as_published(data_dir, pattern, score, expected):
    assert expected in fb.read(present(data_dir, pattern), score=score).source.describe()


@pytest.mark.parametrize(
    ("pattern", "advice"),
    [
        ("crux/assign-confidence-default.target.txt", "no decoys.*unfiltered"),
        ("psm_utils/fragpipe.psm.tsv", "no decoys.*unfiltered"),
        ("pyiohat/BSA1_*", "no decoys.*--decoy-prefix"),
        ("oktoberfest/rescore.*decoy*", "give the target file"),
        ("openms/XFDR_test_out3.mzid", "cross-links"),
        ("pyprophet/test_data.txt", "no competition.*both a target and its decoy"),
        ("phrp/*diann*", "no competition.*both a target and its decoy"),
        ("cr*/*[_h].target.*", "without its decoy file"),
        ("crema/example_psms_target.txt", "without its decoy file"),
        ("crux/*.decoy.*", "Give the target file"),
        ("crema/example_psms_decoy.txt", "Give the target file"),
        (PIN, "--score.*'Xcorr'"),
    ],
)
def test_a_file_that_cannot_stand_alone_says_what_to_do(data_dir, pattern, advice):
    for path in present(data_dir, pattern):
        with pytest.raises(ValueError, match=advice):
            fb.read(path)


def test_p_values_taken_as_higher_is_better_are_noticed(data_dir):
    with pytest.warns(UserWarning, match="direction looks reversed"):
        fb.read(data_dir.glob(CREMA), lower_is_better=False)


@pytest.mark.parametrize(("name", "score"), [(PIN, "Xcorr"), (MSGF, "MSGFScore")])
def test_shuffling_a_real_file_changes_nothing(data_dir, tmp_path, name, score):
    header, *rows = (data_dir / name).read_text().splitlines(keepends=True)
    random.Random(0).shuffle(rows)
    (tmp_path / "shuffled").write_text("".join([header, *rows]))
    first, second = (fb.read(x, score=score) for x in (data_dir / name, tmp_path / "shuffled"))
    assert first.labels.tolist() == second.labels.tolist()
    names = [x.source.names(x.indices) for x in (first, second)]
    for column in ("spectrum", "sequence", "proteins"):
        assert names[0][column].tolist() == names[1][column].tolist()


def rescored_pair(data_dir):
    (path,) = present(data_dir, "picked_group_fdr/ms2rescore.zip")
    with zipfile.ZipFile(path) as archive:
        return sorted(archive.extract(x) for x in archive.namelist() if x.endswith("psms.txt"))


def test_the_pair_from_ms2rescore(data_dir):
    competition = fb.read(rescored_pair(data_dir))
    assert [len(competition), *figures(competition)] == [8591, 2225, 21, 38, 2325, 115, 140]


def test_from_q_values_alone(data_dir):
    peptides = fb.read(present(data_dir, "mokapot/percolator.peptides.txt"))
    assert figures(peptides) == [19731, 196, 260, 21414, 1066, 1209]
    with pytest.warns(fb.AssumptionWarning, match="rows are proteins"):
        proteins = fb.read(present(data_dir, "mokapot/percolator.proteins.txt"))
    assert figures(proteins) == [3645, 35, 63, 3827, 190, 240]


@pytest.mark.filterwarnings("ignore:Decoys look missing")
@pytest.mark.parametrize("keeps_label", [True, False])
def test_the_target_rows_give_back_the_decoy_counts(data_dir, keeps_label):
    rows = [
        x.split("\t") for x in gzip.decompress((data_dir / POUT).read_bytes()).decode().splitlines()
    ]
    with open("targets", "w") as file:
        for first, label, *rest in rows:
            if label != "-1":
                print(first, *[label] * keeps_label, *rest, sep="\t", file=file)
    assert figures(fb.read("targets")) == [6720, 66, 106, 7389, 368, 454]


def test_no_uk_biobank_file_is_warned_of(data_dir):
    for path in present(data_dir, "ukb/*.txt"):
        assert fb.read(path).source.notes == ()


@pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")
@pytest.mark.parametrize(
    "pattern",
    [
        *(CREMA, CRUX, MSGF, TANDEM, "crux/assign-5dec-*", "crux/comet_autodecoy.txt"),
        *("crux/make-pin_txt.pin", "inspire/max*", "mokapot/*proteins.txt", "msstitch/few*"),
        *("oktoberfest/rescore.*", "oktoberfest/*r.psms.txt", "ukb/*height*", "ms2rescore"),
    ],
)
def test_a_frame_gives_what_its_file_gives(data_dir, pattern):
    paths = rescored_pair(data_dir) if pattern == "ms2rescore" else present(data_dir, pattern)
    frames = [pd.read_csv(x, sep=" " if "ukb" in pattern else "\t") for x in paths]
    # Only there does nothing but a file's name tell the decoys.
    decoys = frames.pop(0) if pattern == "oktoberfest/rescore.*" else None
    score = "XCorr" if pattern.endswith(".pin") else None
    first, second = fb.read(paths, score=score), fb.read(frames, decoys=decoys, score=score)
    assert first.indices.tolist() == second.indices.tolist()
    assert first.labels.tolist() == second.labels.tolist()
    assert figures(first) == figures(second)
