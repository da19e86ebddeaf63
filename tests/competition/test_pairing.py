import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from alarm_rates import doubts, mixture, signed

import fdpbands as fb

pytestmark = pytest.mark.filterwarnings("error::fdpbands.AssumptionWarning")
C, M = fb.Competition, 300
rng = np.random.default_rng(0)
TARGET, DECOYS = mixture(rng, M, decoys=3)
DECOY, SHUFFLE = DECOYS[:, 0], rng.permutation(M)
W, NAMES = signed(TARGET, DECOY), np.array([f"p{i}" for i in range(M)])
MASK = rng.random(M) < 0.5
INDEXES = {
    "text": pd.Index(NAMES),
    "numbers": pd.Index(rng.permutation(M)),
    "dates": pd.date_range("2020", periods=M),
    "categories": pd.CategoricalIndex(NAMES),
    "levels": pd.MultiIndex.from_product([["a", "b"], range(M // 2)], names=["run", "scan"]),
}


def same(a, b):
    return all(
        np.array_equal(getattr(a, x), getattr(b, x)) for x in ("indices", "labels", "scores")
    )


@pytest.mark.parametrize("kind", INDEXES)
def test_series_and_frames_are_paired_by_label(kind):
    target, decoy, w, mask = (pd.Series(x, INDEXES[kind]) for x in (TARGET, DECOY, W, MASK))
    decoys = pd.DataFrame(DECOYS, INDEXES[kind])
    assert same(C.from_scores(target, decoy.sort_values()), C.from_scores(TARGET, DECOY))
    assert same(C.from_scores(target, decoys.iloc[SHUFFLE]), C.from_scores(TARGET, DECOYS))
    assert same(C.from_labels(np.sign(w), w.abs().sort_values()), C.from_knockoffs(W))
    expected = fb.subset_bound(C.from_knockoffs(W), MASK)
    assert fb.subset_bound(C.from_knockoffs(w), mask.iloc[SHUFFLE]) == expected


def test_positions_and_names_follow_the_first_input():
    target, decoy = (pd.Series(x, pd.Index(NAMES, name="peptide")) for x in (TARGET, DECOY))
    target = target.sort_values()
    result = fb.tdc(C.from_scores(target, decoy.sort_values()), 0.1)
    table = pickle.loads(pickle.dumps(result)).to_dataframe()
    plain = fb.tdc(C.from_scores(TARGET, DECOY), 0.1)
    assert table["peptide"].tolist() == NAMES[plain.indices].tolist()
    assert table["peptide"].tolist() == target.index[result.indices].tolist()
    assert result.max_false == plain.max_false


@pytest.mark.parametrize(
    ("index", "columns"),
    [
        (None, []),
        (NAMES, ["label"]),
        (pd.RangeIndex(M, name="scan"), ["scan"]),
        (pd.Index(NAMES, name="score"), ["input_score"]),
        (INDEXES["levels"], ["run", "scan"]),
        (INDEXES["levels"].set_names([None, None]), ["label_0", "label_1"]),
        (INDEXES["levels"].set_names([1, 0]), ["1", "0"]),
    ],
)
def test_the_labels_are_columns_of_the_result(index, columns):
    w = pd.Series(W, index)
    table = fb.tdc(C.from_knockoffs(w), 0.1).to_dataframe()
    assert list(table) == ["index", "score", *columns]
    if columns:
        expected = w.index[table["index"]].to_frame().to_numpy()
        assert table[columns].to_numpy().tolist() == expected.tolist()


def test_levels_are_matched_by_name():
    target, decoy = (pd.Series(x, INDEXES["levels"]) for x in (TARGET, DECOY))
    assert same(C.from_scores(target, decoy.swaplevel().sort_index()), C.from_scores(TARGET, DECOY))


def test_data_arrays_are_paired_by_coordinate_and_dimension():
    target = xr.DataArray(TARGET, {"peptide": NAMES})
    decoys = xr.DataArray(DECOYS, {"peptide": NAMES}, ("peptide", "set"))[SHUFFLE]
    assert same(C.from_scores(target, decoys.T), C.from_scores(TARGET, DECOYS))
    assert same(C.from_scores(target.to_series(), decoys[:, 0]), C.from_scores(TARGET, DECOY))
    competition = C.from_scores(target, decoys[:, 0])
    assert "peptide" in fb.tdc(competition, 0.1).to_dataframe()
    mask = xr.DataArray(MASK, {"peptide": NAMES})[SHUFFLE]
    assert fb.subset_bound(competition, mask) == fb.subset_bound(competition, MASK)


@pytest.mark.parametrize(
    ("ours", "theirs", "cause"),
    [
        (None, SHUFFLE, "default index"),
        (SHUFFLE, None, "default index"),
        (None, NAMES, "default index"),
        (np.repeat(NAMES[::2], 2), np.tile(NAMES[::2], 2), "duplicates"),
        (NAMES, [*NAMES[1:], "other"], "only one of them has the label 'p0', though 'p1'"),
        (INDEXES["levels"], NAMES, "levels"),
        (None, np.arange(M) * 2 + 1, None),
        (NAMES, [f"decoy_{name}" for name in NAMES], None),
        (NAMES, [*NAMES[:-1], "other"], None),
        (np.repeat(NAMES[::2], 2), np.repeat(NAMES[::2], 2), None),
    ],
)
def test_labels_that_cannot_pair_leave_the_positions(ours, theirs, cause):
    made = []
    target, decoy, mask = pd.Series(TARGET, ours), pd.Series(DECOY, theirs), pd.Series(MASK, theirs)
    of_scores = doubts(lambda: made.append(C.from_scores(target, decoy)))
    of_mask = doubts(lambda: made.append(fb.subset_bound(made[0], mask)))
    assert same(made[0], C.from_scores(TARGET, DECOY))
    assert made[1] == fb.subset_bound(made[0], MASK)
    for said in (of_scores, of_mask):
        assert [cause in text for text in said] == ([True] if cause else [])
    assert [check.finding for check in made[0].checks()[4:]] == of_scores


def test_a_plain_array_goes_by_position_beside_any_labels():
    decoy = pd.Series(DECOY, SHUFFLE)
    assert same(C.from_scores(TARGET, decoy), C.from_scores(TARGET, DECOY))


@pytest.mark.parametrize("kind", [float, int, np.uint8, np.float32, object, "boolean", "Int64"])
def test_zeros_and_ones_are_a_mask(kind):
    competition, mask = C.from_knockoffs(W), pd.Series(MASK).astype(kind)
    expected = fb.subset_bound(competition, np.flatnonzero(MASK))
    for wrap in (pd.Series, np.array, list):
        assert fb.subset_bound(competition, wrap(mask)) == expected
    with pytest.raises(ValueError, match=r"mask of shape \(299,\)"):
        fb.subset_bound(competition, mask[1:])


def test_where_a_mask_and_positions_look_alike():
    def chosen(m, indices):
        return fb.subset_bound(C.from_knockoffs(np.arange(m, 0, -1)), indices).indices.tolist()

    assert chosen(5, [0, 1]) == chosen(5, [0.0, 1.0]) == chosen(5, [1, 0, 1]) == [0, 1]
    assert chosen(2, [0, 1]) == chosen(2, [1, 1]) == [0, 1]
    assert chosen(2, [0.0, 1.0]) == chosen(3, [0, 1, 0]) == [1]
    assert chosen(3, np.zeros(3)) == []
    assert chosen(3, np.ones(3)) == [0, 1, 2]


def test_a_mask_with_a_gap_is_refused():
    with pytest.raises(ValueError, match=r"indices\[1\] is <NA>"):
        fb.subset_bound(C.from_knockoffs([1, 2]), pd.Series([True, None], dtype="boolean"))


def test_a_frames_own_labels_are_not_silently_taken_for_positions():
    w = pd.Series(W).sort_values()
    with pytest.warns(fb.AssumptionWarning, match="taken as positions"):
        fb.subset_bound(C.from_knockoffs(w), w.index[-50:])
    assert fb.subset_bound(C.from_knockoffs(w.sort_index()), w.index[-50:]).n_discoveries == 50


def test_a_mask_from_a_sorted_copy_of_the_file_is_doubted(tmp_path):
    frame = pd.DataFrame({"W": W, "chosen": MASK})
    frame.to_csv(tmp_path / "w.csv", index=False)
    competition = fb.read(tmp_path / "w.csv")
    assert fb.subset_bound(competition, frame["chosen"]) == fb.subset_bound(competition, MASK)
    with pytest.warns(fb.AssumptionWarning, match="default index"):
        fb.subset_bound(competition, frame.sort_values("W")["chosen"])


def test_a_competition_stored_without_the_newer_fields_works():
    competition = C.from_knockoffs(W)
    old = object.__new__(C)
    fields = ("_input_labels", "_input_scores", "c", "lam", "source")
    vars(old).update({name: getattr(competition, name) for name in fields})
    old = pickle.loads(pickle.dumps(old))
    assert old.checks() == competition.checks()
    assert (
        fb.subset_bound(old, MASK)
        .to_dataframe()
        .equals(fb.subset_bound(competition, MASK).to_dataframe())
    )


def test_numbers_that_were_read_back_as_text_are_the_same_labels():
    target = pd.Series(TARGET, np.arange(1, M + 1))
    decoy = pd.Series(DECOY, target.index.astype(str)).iloc[SHUFFLE]
    assert (C.from_scores(target, decoy).labels == C.from_scores(TARGET, DECOY).labels).all()


@pytest.mark.parametrize("index_name", [None, "snp"])
def test_a_mask_finds_its_labels_in_a_column_of_the_file(tmp_path, index_name):
    pd.Series(W, NAMES, name="W").rename_axis(index_name).to_csv(tmp_path / "w.csv")
    found = fb.subset_bound(fb.read(tmp_path / "w.csv"), pd.Series(MASK, NAMES).iloc[SHUFFLE])
    assert found.indices.tolist() == fb.subset_bound(C.from_knockoffs(W), MASK).indices.tolist()
