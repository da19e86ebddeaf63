"""Which rows come from the same run of the instrument, and which decoy set each decoy is in.

Matches compete only within a run. Keeping a run's targets and decoys apart would silently prevent
all competition, and merging two runs would confuse their scan numbers.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import polars as pl

from .options import option, quoted
from .table import Table

MAX_DECOY_SETS = 100
# So few matches can lack decoys by chance.
FEW = 30
IS_DECOY = pl.col("label") < 0


@dataclass(frozen=True)
class Part:
    """The rows of one table that have one value, or none, in the run column."""

    table: int
    value: str
    targets: int
    decoys: int


@dataclass(eq=False)
class Run:
    name: str
    parts: list[Part] = field(default_factory=list)
    decoy_parts: list[Part] = field(default_factory=list)  # from searches of decoys alone

    @property
    def targets(self) -> int:
        return sum(part.targets for part in self.parts)

    @property
    def decoys(self) -> int:
        return sum(part.decoys for part in self.parts + self.decoy_parts)


def alike(decoy: str, names: Iterable[str], whole_path: bool = False) -> list[str]:
    """The names that differ from a decoy file's only by "target", "decoy" and a set's number."""

    def stem(name: str, keep_folder: bool) -> str:
        name = name.lower().replace("\\", "/").removesuffix(".gz")
        name = name if keep_folder else os.path.basename(name)
        return re.sub(r"targets?|decoys?|[\W_]", "", name)

    names = list(names)
    for variant in (decoy, re.sub(r"(?i)decoys?[-_.]?\d+", "", decoy)):
        for keep_folder in (True,) if whole_path else (True, False):
            if found := [x for x in names if stem(x, keep_folder) == stem(variant, keep_folder)]:
                return found
    return []


def assign_runs(
    tables: list[Table], frames: list[pl.DataFrame]
) -> tuple[pl.DataFrame, list[Run], int, list[str]]:
    """All matches with the columns table, run and kind (0 for a target, else its decoy set).

    Also the runs, the number of decoy sets, and doubts about how files were paired.
    """
    frames = [_with_defaults(frame) for frame in frames]
    runs, doubts = _runs(tables, [p for k, frame in enumerate(frames) for p in _parts(k, frame)])
    sets = [frame["decoy_set"].filter(frame["label"] < 0).unique().sort() for frame in frames]
    run_of: dict[int, dict[str, int]] = defaultdict(dict)
    first_set: dict[int, dict[str, int]] = defaultdict(dict)
    set_counts = {}
    for number, run in enumerate(runs):
        count = 0
        for part in run.parts + run.decoy_parts:
            run_of[part.table][part.value], first_set[part.table][part.value] = number, count + 1
            count += len(sets[part.table]) if part in run.decoy_parts else 0
        if run.decoys:
            set_counts[max([count, *(len(sets[part.table]) for part in run.parts)])] = run.name
    if len(set_counts) > 1:
        (few, first), (many, second), *_ = sorted(set_counts.items())
        raise ValueError(
            f"The runs differ in their number of decoy sets: {first} has {few} and {second} has "
            f"{many}. Give each the same number, or read them separately."
        )
    if (n_sets := max(set_counts)) > MAX_DECOY_SETS:
        raise ValueError(f"There are {n_sets:,} decoy sets, past the limit of {MAX_DECOY_SETS}.")

    def numbered(k: int, frame: pl.DataFrame) -> pl.DataFrame:
        within = _lookup("decoy_set", {value: rank for rank, value in enumerate(sets[k])})
        kind = pl.when(IS_DECOY).then(_lookup("run", first_set[k]) + within).otherwise(0)
        return frame.with_columns(
            table=pl.lit(k, pl.Int32), run=_lookup("run", run_of[k]), kind=kind.cast(pl.Int8)
        ).drop("decoy_set", "label")

    matches = pl.concat([numbered(k, frame) for k, frame in enumerate(frames)], how="diagonal")
    return matches, runs, n_sets, doubts


def _with_defaults(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(
        run=pl.col("run").str.strip_chars().fill_null("") if "run" in frame else pl.lit(""),
        decoy_set=pl.col("decoy_set") if "decoy_set" in frame else pl.lit(0.0),
    )


def _lookup(column: str, numbers: dict) -> pl.Expr:
    if len(numbers) <= 1:
        return pl.lit(next(iter(numbers.values()), 0), pl.Int32)
    return pl.col(column).replace_strict(numbers, default=0, return_dtype=pl.Int32)


def _parts(table: int, frame: pl.DataFrame) -> list[Part]:
    counts = frame.group_by("run").agg((~IS_DECOY).sum().alias("targets"), IS_DECOY.sum())
    return [Part(table, *row) for row in counts.sort("run").rows()]


def _runs(tables: list[Table], parts: list[Part]) -> tuple[list[Run], list[str]]:
    named: dict[str, Run] = {}
    for part in parts:
        name = part.value or tables[part.table].name
        run = named.setdefault(name, Run(name))
        # A decoy search can hold a few peptides that are in target proteins too.
        says_decoy = "decoy" in os.path.basename(tables[part.table].name).lower()
        is_decoy_search = part.targets == 0 or (says_decoy and part.decoys > 20 * part.targets)
        (run.decoy_parts if is_decoy_search else run.parts).append(part)
    runs = {name: run for name, run in named.items() if run.parts}
    competing = [
        part for run in runs.values() if run.decoys for part in run.parts + run.decoy_parts
    ]
    column_works = {part.table for part in competing if part.value}
    alone, lost, doubts = [], [], []
    for orphan in [run for run in named.values() if not run.parts]:
        partners = alike(orphan.name, runs)
        if len(partners) == 1:
            runs[partners[0]].decoy_parts += orphan.decoy_parts
        elif not partners and all(part.table in column_works for part in orphan.decoy_parts):
            alone.append(orphan)  # a small run that by chance has no target match
        else:
            lost.append(orphan)
    if lost:
        only = next(iter(runs.values())) if len(runs) == 1 else None
        if only is None or only.decoy_parts:
            raise ValueError(
                f"{lost[0].name} holds only decoys, and it is unclear which targets they belong "
                "to. Give each decoy file with its target file, and name them alike, as in "
                "run1.target.txt and run1.decoy.txt."
            )
        only.decoy_parts += [part for orphan in lost for part in orphan.decoy_parts]
        if any(part.value for part in only.decoy_parts):
            doubts.append(
                f"The decoys come from {quoted(lost[0].name)} and the targets from "
                f"{quoted(only.name)}. They were taken to be the same spectra; check that they are."
            )
    doubts += _check_each_has_decoys(tables, list(runs.values()), parts, column_works)
    return sorted([*runs.values(), *alone], key=lambda run: run.name), doubts


def _check_each_has_decoys(
    tables: list[Table], runs: list[Run], parts: list[Part], column_works: set[int]
) -> list[str]:
    mixed = {part.table for part in parts if part.targets and part.decoys}
    doubts = []
    for run in runs:
        part = run.parts[0]
        if run.decoys or (part.table in column_works and run.targets < FEW):
            continue
        name = tables[part.table].name
        where = f"The run {quoted(part.value)} in {name}" if part.value else name
        if part.table not in mixed:
            raise ValueError(
                f"{where} has targets but no decoys: it is a target file without its decoy file. "
                f"Add that file (with {option('decoys')} if nothing in it marks them), or leave "
                "this one out."
            )
        doubts.append(f"{where} has no decoys. If they were removed, the bound is too small.")
    return doubts
