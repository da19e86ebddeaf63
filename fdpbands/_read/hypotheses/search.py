"""Search results, and any other table whose rows are each a target or a decoy."""

from dataclasses import replace
from fractions import Fraction

import polars as pl

from fdpbands._competition import Competition

from ..formats import Format
from ..options import Options
from ..tables import Table, refuse_copies
from ..wording import option
from . import compete, qvalues, scores
from .columns import Columns, find_columns
from .compete import Outcome
from .decoys import Decoys
from .matches import load_matches
from .names import MatchNames, Namer, OtherColumns
from .repeats import PROTEIN_DOUBT, row_doubts
from .source import FileSource, counts_summary, design, preparation, score_summary

PSM_DOUBT = (
    "At the psm level, repeated spectra of one peptide make matches dependent, so the bound rests "
    "on a weaker footing than at the peptide level, and may be too small. Bound the peptides if "
    "you can."
)


def read_tables(
    tables: list[Table], format: Format, options: Options
) -> tuple[Competition, FileSource]:
    name, others = scores.choose_score(tables, format, options)
    layouts = find_columns(tables, format, name, options)
    score, level = tables[0].columns[layouts[0].score], _level(tables, layouts, options)
    decoys = Decoys(
        tables, layouts, load_matches(tables, layouts, format, options), format, options
    )
    decoys.find()
    lower_is_better = options.lower_is_better
    if lower_is_better is None:
        lower_is_better = scores.is_lower_better(score, format, [x["score"] for x in decoys.frames])
    if lower_is_better:
        decoys.frames = [frame.with_columns(-pl.col("score")) for frame in decoys.frames]
    n_rows = sum(frame.height for frame in decoys.frames)
    remarks, doubts = scores.remarks_and_doubts(score, format, n_rows)
    if outcome := qvalues.from_targets_alone(decoys):
        counts, doubts = f"{n_rows:,} rows, all targets", []
    else:
        counts = f"{n_rows:,} rows ({decoys.count(1):,} target, {decoys.count(-1):,} decoy)"
        doubts += decoys.doubts + qvalues.shortfall_doubts(decoys)
        outcome = _with_decoys(decoys, level)
    competition, level = outcome.competition, outcome.level
    doubts += outcome.doubts + [PSM_DOUBT] * (level == "psm") + [PROTEIN_DOUBT] * format.of_proteins
    namer: Namer = MatchNames(tables, layouts, format, level, outcome.ends_in_charge)
    if level is None:
        namer = OtherColumns(tables, [columns.used for columns in layouts])
    remarks += [*outcome.remarks, *(note for table in tables for note in table.notes())]
    source = FileSource(
        format.name,
        score,
        lower_is_better,
        level,
        {
            "Score": score_summary(score, lower_is_better, others),
            "Decoys": "; ".join(dict.fromkeys(decoys.signs)),
            "Level": outcome.how,
            "Counts": "; ".join([counts, *outcome.counts, counts_summary(competition)]),
        },
        [*filter(None, [format.caveat]), *remarks],
        [doubt for table in tables for doubt in table.doubts()] + doubts,
        design=design(outcome.n_sets),
        preparation=preparation(len(competition), score, level, outcome.tie_seed),
        _tables=tables,
        _namer=namer,
        _table_of=outcome.rows["table"].to_numpy(),
        _line_of=outcome.rows["line"].to_numpy(),
    )
    if competition.counted_from_qvalues:
        source = replace(source, preparation=qvalues.preparation(n_rows, format, level))
    return competition, source


def _level(tables: list[Table], layouts: list[Columns], options: Options) -> str | None:
    has = {
        "peptide": all("peptide" in columns.optional for columns in layouts),
        "psm": bool(layouts[0].spectrum),
    }
    if options.level and not has[options.level]:
        needed = "peptide" if options.level == "peptide" else "spectrum"
        raise ValueError(
            f"The level {options.level!r} needs each row's {needed}. Name its column with "
            f"{option(needed)}, or leave out {option('level')}. {tables[0].column_list()}"
        )
    return options.level or next((level for level in has if has[level]), None)


def _with_decoys(decoys: Decoys, level: str | None) -> Outcome:
    if not decoys.count(-1):
        raise decoys.no_decoys()
    if not decoys.count(1):
        raise decoys.no_targets()
    decoys.frames = [frame.drop("qvalue", strict=False) for frame in decoys.frames]
    # One file can be labelled by `decoys` and its copy not, so the labels are left out.
    refuse_copies(decoys.tables, [x.drop("label") if level else x for x in decoys.frames])
    return compete.competed(decoys, level) if level else _as_they_stand(decoys)


def _as_they_stand(decoys: Decoys) -> Outcome:
    rows = pl.concat(
        frame.select("line", "score", "label", table=k) for k, frame in enumerate(decoys.frames)
    )
    c, lam = decoys.options.c_and_lam(Fraction(1, 2))
    labels, scores = rows["label"].to_numpy(), rows["score"].to_numpy()
    competition = Competition.from_labels(labels, scores, c=c, lam=lam)
    outcome = Outcome(
        competition, rows, None, "each row is a hypothesis, taken as already competed"
    )
    if not decoys.format.of_proteins:
        columns = decoys.layouts[0]
        protein = next(iter(columns.proteins), None)
        outcome.doubts = row_doubts(
            decoys.tables, columns.used, rows, competition, are_matches=True, protein=protein
        )
    return outcome
