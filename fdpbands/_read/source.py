"""What `read` remembers: what it took, and the way back from a hypothesis to its row."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from .._competition import Competition
from .options import quoted
from .table import Table
from .values import as_text

RESERVED = {"index", "score", "file", "line", "row"}

# From a table's number and the lines wanted to the column "line" and columns of text.
Namer = Callable[[int, pl.Series], pl.DataFrame]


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
    _tables: list[Table] = field(kw_only=True)
    _namer: Namer = field(kw_only=True)
    _table_of: np.ndarray = field(kw_only=True)
    _line_of: np.ndarray = field(kw_only=True)

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(table.name for table in self._tables)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.doubts, *self.remarks)

    def describe(self) -> str:
        lines = [
            ("Files" if len(self.files) > 1 else "File", ", ".join(self.files)),
            ("Format", self.format),
            *self.summary.items(),
            *(("Note", note) for note in self.notes),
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
        frame = pl.concat(parts, how="diagonal").sort("index").drop("index")
        # Not through polars, which holds only valid Unicode. A file's name can be any bytes.
        files = {"file": np.array(self.files, dtype=object)[self._table_of[positions]]}
        return files | {x.name: as_text(x) if x.dtype == pl.String else x.to_numpy() for x in frame}

    def _positions(self, indices: ArrayLike) -> np.ndarray:
        positions, count = np.atleast_1d(np.asarray(indices)), len(self._line_of)
        if positions.size == 0:
            return np.empty(0, np.int64)
        is_whole = positions.ndim == 1 and positions.dtype.kind in "iu"
        if not is_whole or positions.min() < 0 or positions.max() >= count:
            raise ValueError(f"indices must be whole numbers from 0 to {count - 1}.")
        return positions


@dataclass(frozen=True)
class OtherColumns:
    """Names the rows of plain tables by every column that was not used, as text."""

    tables: list[Table]
    used: list[set[int]]

    def __call__(self, number: int, lines: pl.Series) -> pl.DataFrame:
        table = self.tables[number]
        columns: dict[str, int] = {}
        for position, name in enumerate(table.columns):
            if position not in self.used[number] and (name or any(table.sample(position))):
                name = name or ("row_name" if position == 0 else f"column_{position + 1}")
                columns[free_name(name, columns)] = position
        return table.load(columns, lines=lines) if columns else lines.to_frame("line")


def free_name(name: str, taken: Container[str]) -> str:
    while name in RESERVED or name in taken:
        name = f"input_{name}"
    return name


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
