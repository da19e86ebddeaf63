"""What `read` remembers: what it took, and the way back from a hypothesis to its row."""

import re
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from fdpbands._competition import Competition, label_columns

from ..formats import KNOCKOFFS
from ..tables import Table
from ..wording import quoted
from .names import Namer, OtherColumns, free_name

# Results pickled by release 0.1.0 look for OtherColumns here.
__all__ = ["FileSource", "OtherColumns"]

UNITS = {"peptide": "peptides", "psm": "peptide-spectrum matches", None: "hypotheses"}


@dataclass(frozen=True, eq=False, repr=False)
class FileSource:
    """Names are not held in memory. They are read again for the few hypotheses asked about."""

    format: str
    score: str
    lower_is_better: bool
    level: str | None
    summary: dict[str, str]
    remarks: list[str]
    doubts: list[str]
    design: str = field(kw_only=True)  # "knockoffs", "one decoy" or "several decoys"
    preparation: str = field(kw_only=True)  # for a methods section
    _tables: list[Table] = field(kw_only=True)
    _namer: Namer = field(kw_only=True)
    _table_of: np.ndarray = field(kw_only=True)
    _line_of: np.ndarray = field(kw_only=True)

    def __setstate__(self, state: dict) -> None:
        vars(self).update(state)
        if "design" in state:
            return
        # Pickled by release 0.1.0, which kept these facts only in the summary.
        text, is_knockoffs = " ".join(self.summary.values()), self.format == KNOCKOFFS.name
        counted = int(re.findall(r"([\d,]+) hypotheses counted", text)[-1].replace(",", ""))
        is_several = " decoy sets" in text or "drawn with seed" in self.summary["Decoys"]
        vars(self).update(
            design="knockoffs" if is_knockoffs else design(1 + is_several),
            preparation=preparation(counted, None if is_knockoffs else self.score, self.level),
        )

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(table.name for table in self._tables)

    @property
    def paths(self) -> tuple[str, ...]:
        """Where the files are. A data frame is nowhere."""
        return tuple(table.path for table in self._tables if table.path)

    @property
    def n_rows(self) -> int:
        """How many hypotheses have a row."""
        return len(self._line_of)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.doubts, *self.remarks)

    def describe(self) -> str:
        lines = [
            ("Files" if len(self.files) > 1 else "File", ", ".join(self.files)),
            ("Format", self.format),
            *self.summary.items(),
            *(("Note", note) for note in self.remarks),
        ]
        return "\n".join(f"{title + ':':<8}{text}" for title, text in lines)

    def __repr__(self) -> str:
        return self.describe()

    def names(self, indices: ArrayLike) -> dict[str, np.ndarray]:
        """The file and line of each of these hypotheses, and its identifying columns as text."""
        positions = self._positions(indices)
        wanted = pl.DataFrame(
            {"table": self._table_of[positions], "line": self._line_of[positions]}
        ).with_row_index("order")
        parts = []
        for number in wanted["table"].unique().sort().to_list() or [0]:
            table, rows = self._tables[number], wanted.filter(pl.col("table") == number)
            named = self._namer(number, rows["line"].unique())
            cells = rows.select("line").join(named, on="line", how="left", maintain_order="left")
            parts.append(
                cells.drop("line").select(
                    rows["order"].alias("index"),
                    table.shown(rows["line"]).alias(table.unit),
                    pl.all(),
                )
            )
        frame = pl.concat(parts, how="diagonal_relaxed").sort("index").drop("index")
        # Not through polars, which holds only valid Unicode. A file's name can be any bytes.
        files = {"file": np.array(self.files, dtype=object)[self._table_of[positions]]}
        return self._with_labels(files | {x.name: _as_array(x) for x in frame}, positions)

    def _with_labels(self, columns: dict, positions: np.ndarray) -> dict[str, np.ndarray]:
        """Adds the labels that the rows have in the index of a pandas frame."""
        for number, table in enumerate(self._tables):
            here = self._table_of[positions] == number
            for name, labels in label_columns(table.index, self._line_of[positions[here]]).items():
                if name in table.columns and name not in table.index.names:
                    name = f"index_{name}"
                name = free_name(name, ())
                if here.all():
                    columns[name] = labels
                else:
                    columns[name] = columns.get(name, np.full(len(here), None)).astype(object)
                    columns[name][here] = labels
        return columns

    def _positions(self, indices: ArrayLike) -> np.ndarray:
        positions, count = np.atleast_1d(np.asarray(indices)), len(self._line_of)
        if positions.size == 0:
            return np.empty(0, np.int64)
        is_whole = positions.ndim == 1 and positions.dtype.kind in "iu"
        if not is_whole or positions.min() < 0 or positions.max() >= count:
            raise ValueError(f"indices must be whole numbers from 0 to {count - 1}.")
        return positions


def _as_array(column: pl.Series) -> np.ndarray:
    """Text as str objects: a fixed width would pad every cell to the longest."""
    if column.dtype != pl.String:
        return column.to_numpy()
    return np.array(column.fill_null("").to_list(), dtype=object)


def design(n_decoys: int) -> str:
    return "several decoys" if n_decoys > 1 else "one decoy"


def preparation(
    counted: int, score: str | None, level: str | None = None, tie_seed: int | None = None
) -> str:
    """How the files became a ranked list. Knockoffs have no `score`, and only spectra a seed."""
    if score is None:
        return f"We ranked {counted:,} hypotheses by the size of their nonzero knockoff statistics."
    kept = ["the best match of each peptide"] * (level == "peptide")
    if tie_seed is not None:
        ties = f"ties drawn at random, seed {tie_seed}"
        kept.insert(0, f"the best target or decoy match of each spectrum ({ties})")
    ranked = f"We ranked {counted:,} {UNITS[level]} by their winning scores (“{score}”)."
    return f"We kept {', and then '.join(kept)}. {ranked}" if kept else ranked


def score_summary(score: str, lower_is_better: bool, others: list[str]) -> str:
    text = f"{quoted(score)}, {'lower' if lower_is_better else 'higher'} is better"
    return f"{text} (the default; also has {', '.join(map(quoted, others))})" if others else text


def counts_summary(competition: Competition) -> str:
    targets = int(np.count_nonzero(competition.labels == 1))
    uncounted = competition.n_input - len(competition)
    return (
        f"{len(competition):,} hypotheses counted ({targets:,} target wins, "
        f"{len(competition) - targets:,} decoy wins), {uncounted:,} uncounted; "
        f"c = {competition.c}, λ = {competition.lam}"
    )
