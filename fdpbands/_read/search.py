"""Search results, and any other table whose rows are each a target or a decoy."""

import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import polars as pl

from .._competition import Competition
from . import checks, compete
from .formats import LABELLED, Format
from .matches import Columns, choose_score, find_columns, joined_proteins, load_matches
from .options import Options, option, quoted
from .runs import assign_runs
from .source import FileSource, Namer, OtherColumns, counts_summary, free_name, score_summary
from .table import Table, folded
from .values import bare_sequence, unflanked

MATCH_COLUMN = re.compile("peptide|sequence|spectrum(id)?|scan(nr|num|number)?")
PSM_CAVEAT = (
    "At the psm level, repeated spectra of one peptide make matches dependent, so the bound rests "
    "on a weaker footing than at the peptide level."
)


@dataclass
class Outcome:
    competition: Competition
    rows: pl.DataFrame  # the table and line of each hypothesis
    level: str
    counts: list[str]
    doubts: list[str]


def read_tables(
    tables: list[Table], format: Format, options: Options
) -> tuple[Competition, FileSource]:
    name, lower_is_better, others = choose_score(tables, format, options)
    layouts = find_columns(tables, format, name, options)
    score, level = tables[0].columns[layouts[0].score], _level(tables, layouts, options)
    frames, how_known = load_matches(tables, layouts, format, options)
    if lower_is_better:
        frames = [frame.with_columns(-pl.col("score")) for frame in frames]
    doubts = [doubt for table in tables for doubt in table.doubts()] + checks.score_doubts(score)
    if options.decoy_prefix and "tag" not in how_known:
        doubts.append(f"{option('decoy_prefix')} was not used: the decoys are {how_known}.")
    rows = pl.concat([frame.select("score", "label") for frame in frames])
    scores, is_target = (
        rows.filter(pl.col("label") != 0).select("score", pl.col("label") > 0).get_columns()
    )
    ranked = scores.to_numpy(), is_target.to_numpy()
    doubts += checks.direction_doubts(*ranked, score, lower_is_better) or (
        checks.scarcity_doubts(*ranked) if level else []
    )
    targets = int(is_target.sum())
    counts = f"{rows.height:,} rows ({targets:,} target, {len(scores) - targets:,} decoy)"
    del rows, scores, is_target, ranked
    if level is None:
        outcome = _as_they_stand(frames, options)
        outcome.doubts += _repeat_doubts(tables[0])
    else:
        by_tags = all(columns.label is None for columns in layouts)
        outcome = _competed(tables, frames, format, level, by_tags, options)
    namer: Namer = MatchNames(tables, layouts, format, level)
    if level is None:
        namer = OtherColumns(tables, [columns.used for columns in layouts])
    source = FileSource(
        format.name,
        score,
        lower_is_better,
        level,
        {
            "Score": score_summary(score, lower_is_better, others),
            "Decoys": how_known,
            "Level": outcome.level,
            "Counts": "; ".join([counts, *outcome.counts, counts_summary(outcome.competition)]),
        },
        [*filter(None, [format.caveat]), *(note for table in tables for note in table.notes())],
        doubts + outcome.doubts,
        _tables=tables,
        _namer=namer,
        _table_of=outcome.rows["table"].to_numpy(),
        _line_of=outcome.rows["line"].to_numpy(),
    )
    return outcome.competition, source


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


def _as_they_stand(frames: list[pl.DataFrame], options: Options) -> Outcome:
    rows = pl.concat(frame.with_columns(table=k) for k, frame in enumerate(frames))
    # As for several decoys, one of c and lam stands for both.
    c = options.c or options.lam or Fraction(1, 2)
    competition = Competition.from_labels(
        rows["label"].to_numpy(), rows["score"].to_numpy(), c=c, lam=options.lam or c
    )
    return Outcome(competition, rows, "each row is a hypothesis, taken as already competed", [], [])


def _repeat_doubts(table: Table) -> list[str]:
    """A table of scores and labels may be search results that nobody has competed yet."""
    for position, name in enumerate(table.columns):
        if not MATCH_COLUMN.fullmatch(folded(name)):
            continue
        if table.load({"cell": position})["cell"].drop_nulls().is_duplicated().any():
            return [
                f"Each row of {table.name} was taken as a hypothesis of its own, but values repeat "
                f"in {quoted(name)}. If these are matches to spectra, name the columns with "
                f"{option('spectrum')} and {option('peptide')}, so that they compete."
            ]
    return []


def _competed(
    tables: list[Table],
    frames: list[pl.DataFrame],
    format: Format,
    level: str,
    by_tags: bool,
    options: Options,
) -> Outcome:
    matches, runs, n_sets, doubts = assign_runs(
        tables, [frame.filter(pl.col("label") != 0) for frame in frames]
    )
    frames.clear()  # the largest thing in memory
    has_spectra = "key0" in matches
    if (format.competed or not has_spectra) and any(len(run.decoy_parts) > 1 for run in runs):
        raise ValueError(
            "One run has several decoy files, but these results are already competed, so they "
            "cannot be several decoy sets. Give each decoy file with its own target file."
        )
    counts = [f"{len(runs):,} runs"] * (len(runs) > 1) + [f"{n_sets} decoy sets"] * (n_sets > 1)
    if has_spectra:
        spectra = compete.group_spectra(matches, len(runs))
        doubts += [] if format.competed else compete.coverage_doubts(matches, spectra, runs)
        merges = format.row_per_protein and by_tags
        matches, drawn = compete.best_matches(matches, spectra, merges, options.seed)
        ties = f" ({drawn:,} with a tie, drawn with seed {options.seed})" if drawn else ""
        counts.append(f"{matches.height:,} {'spectra' if matches.height > 1 else 'spectrum'}{ties}")
        del spectra
    if level == "psm":
        c = Fraction(1, n_sets + 1)
        options.require_c_and_lam(c, f"the psm level with {n_sets} decoy set{'s' * (n_sets > 1)}")
        labels = np.where(matches["kind"].to_numpy() == 0, 1, -1)
        competition = Competition.from_labels(labels, matches["score"].to_numpy(), c=c, lam=c)
        return Outcome(competition, matches, "psm", counts, [*doubts, PSM_CAVEAT])
    competition, rows = compete.compete_peptides(matches, n_sets, options)
    pairing = "unpaired: the files do not say which target each decoy came from"
    if "original" in matches and matches["original"].null_count() < matches.height:
        pairing = f"targets and decoys paired by {quoted(format.original or '')}"
    shown = matches.select("table", "line")[rows]
    return Outcome(competition, shown, f"peptide, {pairing}", counts, doubts)


@dataclass(frozen=True)
class MatchNames:
    """Names a match by its run, spectrum, peptide and proteins, as the file wrote them."""

    tables: list[Table]
    layouts: list[Columns]
    format: Format
    level: str | None

    def __call__(self, number: int, lines: pl.Series) -> pl.DataFrame:
        table, columns = self.tables[number], self.layouts[number]
        names = self._identifiers(table, columns)
        wanted = names | columns.protein_columns
        by_protein = self.format.row_per_protein and columns.proteins and "peptide" in names
        by_protein = by_protein and columns.spectrum and not lines.is_empty()
        frame = table.load(wanted, lines=None if by_protein else lines)
        shown = [pl.col("line"), *(frame[name] for name in names)]
        if "peptide" in names and self.level == "peptide":
            shown.append(bare_sequence(pl.col("peptide")).alias("sequence"))
        if columns.proteins:
            proteins = joined_proteins(columns)
            if by_protein:
                match = [frame[x] for x in names if x != "peptide"] + [unflanked(pl.col("peptide"))]
                proteins = proteins.unique().sort().str.join(";").over(match)
            shown.append(proteins.alias("proteins"))
        return frame.select(shown)

    def _identifiers(self, table: Table, columns: Columns) -> dict[str, int]:
        identifier = table.find(self.format.identifier)
        spectrum = [p for p in (identifier, *columns.spectrum) if p is not None]
        names = {"run": columns.optional.get("run")}
        # The user's own columns keep their names; none of them alone need be the spectrum.
        if spectrum and (self.format is not LABELLED or len(spectrum) == 1):
            names["spectrum"] = spectrum.pop(0)
        taken = {"run", "spectrum", "peptide", "sequence", "proteins", *columns.protein_columns}
        for position in spectrum:
            names[free_name(table.columns[position], {*taken, *names})] = position
        names["peptide"] = columns.optional.get("peptide")
        return {name: position for name, position in names.items() if position is not None}
