"""One vector of knockoff statistics, as R, pandas and numpy write it."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from small_tables import parquet, saved, workbook

import fdpbands as fb

NAMES = ["a", "b", "c", "d", "e"]


def r(header, row):
    return lambda w: (
        header
        + "".join(row.format(k=k + 1, name=NAMES[k], x=f"{x:g}") + "\n" for k, x in enumerate(w))
    )


WAYS = {
    "a named Series with a named index": r("snp,W_stat\n", "{name},{x}"),
    "write.csv": r('"","x"\n', '"{k}",{x}'),
    "write.csv of a named vector": r('"","x"\n', '"{name}",{x}'),
    "write.csv of a matrix": r('"","V1"\n', '"{k}",{x}'),
    "write.csv without row names": r('"x"\n', "{x}"),
    "write.csv2": lambda w: r('"";"x"\n', '"{k}";{x}')(w).replace(".", ","),
    "write.table": r('"x"\n', '"{k}" {x}'),
    "write.table without a header": r("", '"{k}" {x}'),
    "write.table of names without a header": r("", "{name}\t{x}"),
    "write": r("", "{x}"),
    "any name": r("knockoff statistic\n", "{x}"),
    "to_csv": lambda w: pd.Series(w).to_csv(),
    "to_csv with tabs": lambda w: pd.Series(w).to_csv(sep="\t"),
    "to_csv without the index": lambda w: pd.Series(w).to_csv(index=False),
    "to_csv without the header": lambda w: pd.Series(w).to_csv(header=False),
    "to_csv without either": lambda w: pd.Series(w).to_csv(header=False, index=False),
    "to_csv with a name": lambda w: pd.Series(w, name="stat").to_csv(),
    "to_csv with labels": lambda w: pd.Series(w, NAMES).to_csv(),
    "to_csv with other numbers": lambda w: pd.Series(w, [9, 3, 7, 1, 4]).to_csv(),
    "to_csv with named labels": lambda w: pd.Series(w, pd.Index(NAMES, name="gene")).to_csv(),
    "to_csv with named numbers": lambda w: pd.Series(w).rename_axis("feature").to_csv(),
    "under a title": lambda w: "My statistics\n\n" + pd.Series(w).to_csv(),
    "one name under a title": lambda w: (
        "My statistics\n\n" + pd.Series(w, name="x").to_csv(index=False)
    ),
    "under Excel's sep line": lambda w: "sep=,\n" + pd.Series(w).to_csv(),
    "with spare separators": lambda w: pd.Series(w).to_csv().replace("\n", ",\n"),
    "write.table with a number": r('"x"\n', '"{k}0" {x}'),
    "savetxt": lambda w: "# stat\n" + "".join(f"{x:.18e}\n" for x in w),
    "parquet": lambda w: parquet(pl.DataFrame({"x": w})),
    "xlsx": lambda w: workbook(data=[["x"], *([x] for x in w)]),
}


@pytest.mark.parametrize("w", [[2.5, -1.25, 0.0, 4.5, -3.5], [0.0, 2.5, 0.0, -1.25, 7.5]])
@pytest.mark.parametrize("way", WAYS)
def test_a_vector_reads_as_w_with_the_right_rows(way, w):
    competition, direct = fb.read(saved(WAYS[way](w))), fb.Competition.from_knockoffs(w)
    assert competition.n_input == len(w)
    assert competition.indices.tolist() == direct.indices.tolist()
    assert np.array_equal(competition.labels * competition.scores, direct.labels * direct.scores)


def test_whole_numbers_after_their_row_numbers_are_not_decimal_commas():
    assert fb.read(saved(pd.Series([5, -2, 7]).to_csv(header=False))).scores.tolist() == [7, 5, 2]


def test_row_names_are_kept_and_the_guess_is_said():
    source = fb.read(saved(WAYS["write.csv of a named vector"]([1, -2, 3]))).source
    assert source.names([2])["row_name"].tolist() == ["c"]
    assert "headed 'x', was taken as W" in source.describe()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pvalue\n0.1\n0.5\n", "none is negative"),
        ("x,y\n1.5,2\n2.5,-3\n", "No known format"),
        ("target,2.5\ndecoy,-1.5\ntarget,0.5\n", "No known format"),
        ("x\nabout 5\n1\n-2\n", "No known format"),
        ("x\nNA\n1\n-2\n", "line 2.*'NA'"),
        ("a,b\n3,1\n-2,5\n4,4\n", "No known format"),
        ("score\n1\n-2\n", "No known format"),
        ("gene,logFC\na,1\nb,-2\nc,3\n", "No known format"),
        ("1.5,2.5\n-3.5,1.5\n0.5,-2.5\n", "No known format"),
        ('"","x"\n"1",2\n"2",NA\n"3",-1\n', "line 3.*'NA'"),
        (",0\n0,2.5\n1,\n2,-1.5\n3,1.5\n", "line 3.*an empty cell"),
    ],
)
def test_other_things_are_not_taken_for_w(text, message):
    with pytest.raises(ValueError, match=message):
        fb.read(saved(text))


def test_the_column_can_be_named_as_the_score():
    assert len(fb.read(saved("x\n2\n-1\n"), score="x")) == 2
    with pytest.raises(ValueError, match="no column 'y'"):
        fb.read("table", score="y")


def test_a_series_of_numbers_held_as_objects():
    assert fb.read(pd.Series([2.0, -1.5, 1], dtype=object)).labels.tolist() == [1, -1, 1]
