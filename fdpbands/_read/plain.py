"""Tables in which each row is a contest: knockoff statistics, or a target and its decoys."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import polars as pl

from .._competition import Competition
from . import checks
from .formats import DECOY_SCORE, KNOCKOFFS, LABELLED, Format, recognize
from .options import Options, listed, option
from .source import FileSource, OtherColumns, counts_summary, score_summary
from .table import Table, folded, refuse_copies
from .values import numbers

SEARCH_OPTIONS = ("level", "decoy_prefix", "spectrum", "peptide")


def read_tables(
    tables: list[Table], format: Format, options: Options
) -> tuple[Competition, FileSource]:
    for name in SEARCH_OPTIONS:
        if getattr(options, name):
            raise ValueError(
                f"{option(name)} is for search results, but {tables[0].name} holds "
                f"{format.name}, with one hypothesis to a row. Leave it out."
            )
    used = [_score_positions(table, format) for table in tables]
    for table, positions in zip(tables, used, strict=True):
        if len(positions) != len(used[0]):
            raise ValueError(
                f"{tables[0].name} has {len(used[0]) - 1} decoy columns and {table.name} has "
                f"{len(positions) - 1}. Files that are read together need the same number."
            )
    frames = [_load(table, positions) for table, positions in zip(tables, used, strict=True)]
    refuse_copies(tables, frames)
    frame = pl.concat(frames)
    scores = frame.drop("line").to_numpy()
    score, *decoys = (tables[0].columns[position] for position in used[0])
    lower_is_better = bool(options.lower_is_better)
    if format is KNOCKOFFS:
        competition, doubts = _knockoffs(scores[:, 0], tables, options)
        summary = {"Score": f"the size of {score!r}, higher is better", "Decoys": "negative W"}
    else:
        scores = -scores if lower_is_better else scores
        competition = _compete(scores, options)
        is_target = np.arange(scores.size) % scores.shape[1] == 0
        doubts = checks.direction_doubts(scores.ravel(), is_target, score, lower_is_better)
        seeded = f", drawn with seed {options.seed}" if len(decoys) > 1 else ""
        summary = {
            "Score": score_summary(score, lower_is_better, []),
            "Decoys": f"the scores in {listed(decoys, 10)}{seeded}",
        }
    summary["Counts"] = f"{frame.height:,} rows; {counts_summary(competition)}"
    remarks = [note for table in tables for note in table.notes()]
    rest = [name for p, name in enumerate(tables[0].columns) if p not in used[0]]
    if not options.score and recognize(rest, options) is LABELLED:
        remarks.append(f"The table has scores and labels too; {option('score')} can choose them.")
    source = FileSource(
        format.name,
        score,
        lower_is_better,
        None,
        summary,
        remarks,
        doubts,
        _tables=tables,
        _namer=OtherColumns(tables, [set(positions) for positions in used]),
        _table_of=np.repeat(np.arange(len(tables)), [part.height for part in frames]),
        _line_of=frame["line"].to_numpy(),
    )
    return competition, source


def _score_positions(table: Table, format: Format) -> list[int]:
    first = table.require(next(iter(format.scores)), "the score")
    if format is KNOCKOFFS:
        return [first]
    decoys = [name for name in table.columns if DECOY_SCORE.fullmatch(folded(name))]
    decoys.sort(key=lambda name: (len(name), folded(name)))
    return [first, *(table.require(name, "a decoy") for name in decoys)]


def _load(table: Table, positions: list[int]) -> pl.DataFrame:
    columns = {str(k): position for k, position in enumerate(positions)}
    frame = table.load(columns, numbers=columns)
    return frame.select("line", *(numbers(table, frame, *column) for column in columns.items()))


def _knockoffs(w: np.ndarray, tables: list[Table], options: Options) -> tuple[Competition, list]:
    if options.lower_is_better:
        raise ValueError(
            f"{option('lower_is_better')} does not apply to knockoff statistics: a large positive "
            "W is always the best."
        )
    options.require_c_and_lam(Fraction(1, 2), "knockoff statistics")
    competition, doubts = Competition.from_knockoffs(w), []
    if w.min() >= 0 and w.max() > 0:
        doubt = (
            f"No W in {', '.join(table.name for table in tables)} is negative, so every positive "
            "one will be accepted. The bound needs the signed statistics of all the variables, "
            "not p-values or a selected list."
        )
        if any(table.is_bare() for table in tables):
            raise ValueError(f"{doubt} If these are such, put the name W above them.")
        doubts.append(doubt)
    if len(competition) and checks.looks_reversed(np.abs(w[w != 0]), w[w != 0] > 0):
        doubts.append(
            "The direction looks reversed: the largest statistics tend to be negative, but a "
            "positive W should favour the variable over its knockoff."
        )
    return competition, doubts


def _compete(scores: np.ndarray, options: Options) -> Competition:
    def compete(rows: np.ndarray) -> Competition:
        return Competition.from_scores(
            rows[:, 0], rows[:, 1:], c=options.c, lam=options.lam, seed=options.seed
        )

    if scores.shape[1] == 2:
        return compete(scores)
    # Several decoys need draws. Making them in sorted order frees them from the order of the rows.
    order = np.lexsort(scores.T)
    competition = compete(scores[order])
    assert competition._input_scores is not None
    back = np.argsort(order)
    return replace(
        competition,
        _input_labels=competition._input_labels[back],
        _input_scores=competition._input_scores[back],
    )
