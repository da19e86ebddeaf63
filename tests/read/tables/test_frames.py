"""Data frames, wherever a path can go."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from engine_files import percolator_row, pin_row
from simulated import expected, simulate, winners
from small_searches import outcome
from small_tables import saved

import fdpbands as fb

W = [2.5, -1.0, 0.0, 4.0]
SEARCH = simulate(5, scans=80)


def frame_of(matches, row):
    joined = [
        {k: "\t".join(v) if isinstance(v, list) else v for k, v in row(x).items()} for x in matches
    ]
    return pd.DataFrame(joined)


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"W": W}),
        pd.DataFrame({"w": W}, dtype="Float32"),
        pd.DataFrame({"W": map(str, W)}),
        pd.DataFrame({"W": W}, dtype=object),
        pd.DataFrame(W),
        pd.Series(W),
        pd.DataFrame({"W": W, 3: [[1], {}, None, b"x"], "day": pd.Timestamp(0)}),
        pl.DataFrame({"W": W, "kind": pl.Series(list("abab"), dtype=pl.Categorical)}),
        pl.DataFrame({"W": W}).lazy(),
        pl.Series(W),
    ],
    ids=range(10),
)
def test_frames_of_any_types(frame):
    competition = fb.read(frame)
    assert (competition.indices.tolist(), competition.labels.tolist()) == ([3, 0, 1], [1, 1, -1])
    assert competition.source.names([3])["row"].tolist() == [3]
    assert competition.source.paths == ()


@pytest.mark.parametrize(
    "index",
    [
        None,
        np.arange(len(SEARCH))[::-1] * 3,
        pd.Index([f"m{k}" for k in range(len(SEARCH))], name="match"),
        pd.MultiIndex.from_arrays([range(len(SEARCH))] * 2, names=["a", "b"]),
    ],
    ids=["default", "numbers", "named", "levels"],
)
def test_discoveries_join_back_to_the_frame(index):
    frame = frame_of(SEARCH, pin_row)
    frame = frame if index is None else frame.set_axis(index)
    found = fb.tdc(fb.read(frame, score="Xcorr"), 0.2).to_dataframe()
    assert len(found) > 20
    assert frame["Xcorr"].iloc[found["row"]].tolist() == found["score"].tolist()
    if index is not None:
        levels = [name or "label" for name in frame.index.names]
        assert frame.loc[found.set_index(levels).index, "Xcorr"].tolist() == found["score"].tolist()


def test_other_columns_keep_their_types_and_a_mask_finds_its_rows():
    frame = pd.DataFrame({"id": [7, 8, 9, 10], "W": W}, index=list("abcd"))
    competition = fb.read(frame)
    found = fb.subset_bound(competition, (frame["id"] > 8).iloc[::-1]).to_dataframe()
    assert found.merge(frame, on="id")["W"].tolist() == [4.0]
    assert found["label"].tolist() == ["d"]


def test_a_named_index_is_a_column_too():
    frame = frame_of(SEARCH, pin_row).set_index(["SpecId", "ScanNr"])
    assert outcome(fb.read(frame, score="Xcorr")) == expected(SEARCH)


def test_a_pins_row_of_directions_is_left_out():
    frame = frame_of(SEARCH, pin_row)
    first = pd.DataFrame([{"SpecId": "DefaultDirection", "Label": "-", "ScanNr": "-", "Xcorr": 99}])
    competition = fb.read(pd.concat([first, frame])[frame.columns], score="Xcorr")
    assert outcome(competition) == expected(SEARCH)


def test_frames_of_decoys_go_with_frames_of_targets_in_order():
    def part(run, is_decoy):
        rows = [x for x in winners(SEARCH) if (x.run, x.is_decoy) == (run, is_decoy)]
        return frame_of(rows, percolator_row)

    targets, decoys = ([part(run, is_decoy) for run in "ab"] for is_decoy in (False, True))
    competition = fb.read(targets, decoys=decoys)
    assert outcome(competition) == expected(SEARCH)
    assert set(competition.source.names(competition.indices)["file"]) == {
        f"{kind}data frame {k}" for kind in ("", "decoy ") for k in (1, 2)
    }
    path = saved(pd.concat(targets).to_csv(index=False))
    mixed = fb.read(path, decoys=pd.concat(decoys))
    assert outcome(mixed) == expected(SEARCH)


def test_the_frame_is_not_changed_and_later_changes_do_not_reach_the_names():
    frame = pd.DataFrame({"x": W}, index=pd.Index(list("abcd"), name="gene"))
    before, competition = frame.copy(), fb.read(frame)
    assert frame.equals(before)
    frame = pd.DataFrame({"gene": list("abcd"), "W": W})
    competition = fb.read(frame)
    frame.loc[3, "gene"] = "other"
    assert pickle.loads(pickle.dumps(competition)).source.names([3])["gene"].tolist() == ["d"]


def test_columns_can_be_named_by_number():
    frame = pd.DataFrame([[3.0, 1], [2.0, -1]])
    assert fb.read(frame, score=0, label=1).labels.tolist() == [1, -1]


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ([pd.DataFrame({"W": [1, np.nan]})], "data frame, row 1, column 'W'"),
        ([pd.DataFrame({"W": pd.array([1, None], "Int64")})], "row 1, column 'W'"),
        ([pl.DataFrame({"W": [1.0, np.nan]})], "row 1, column 'W'"),
        ([pd.DataFrame({"W": [True, False]})], "expected a number"),
        ([pd.DataFrame({"W": []})], "no rows"),
        ([pd.DataFrame()], "no columns"),
        ([pd.DataFrame([[1, 2]], columns=["W", "W"])], "2 columns named 'W'"),
        ([pd.DataFrame({"W": W})] * 2, "given twice"),
        ([pd.DataFrame({"a": W, "b": W})], "No known format fits data frame"),
    ],
)
def test_bad_frames_are_refused_with_the_cause(frames, message):
    with pytest.raises(ValueError, match=message):
        fb.read(*frames)
