"""The rows of search results, or of any table of scores and labels, in one shape.

A frame of matches has the columns line, score (higher is better) and label, and, where the file
has them, run, key0, key1, … (the spectrum), peptide, modifications, original and decoy_set.
"""

from dataclasses import dataclass

import polars as pl

from . import values
from .formats import Format
from .options import Options, listed, option, quoted
from .runs import alike
from .table import Table, folded, refuse_copies

LABEL = pl.col("label")


@dataclass(frozen=True)
class Columns:
    """Where one table keeps each thing that is needed."""

    score: int
    spectrum: list[int]
    proteins: list[int]
    label: int | None
    label_flags_decoys: bool
    optional: dict[str, int]  # run, peptide, modifications, original, decoy_set

    @property
    def used(self) -> set[int]:
        return {self.score} if self.label is None else {self.score, self.label}

    @property
    def keys(self) -> dict[str, int]:
        return {f"key{k}": position for k, position in enumerate(self.spectrum)}

    @property
    def protein_columns(self) -> dict[str, int]:
        return {f"protein{k}": position for k, position in enumerate(self.proteins)}


def choose_score(
    tables: list[Table], format: Format, options: Options
) -> tuple[str, bool, list[str]]:
    """The score's name, whether lower is better, and the other defaults that it was chosen over."""
    known = [name for name in format.scores if all(t.find(name) is not None for t in tables)]
    if options.score is None and not known:
        problem = "names no score of its own"
        if format.scores:
            problem = f"has none of the scores {listed(format.scores)}"
            problem += " in every file" * (len(tables) > 1)
        raise ValueError(
            f"{tables[0].name} is {format.name}, and {problem}. Choose one with {option('score')}. "
            f"{tables[0].column_list()}"
        )
    name = options.score or known[0]
    directions = {folded(score): is_lower for score, is_lower in format.scores.items()}
    lower_is_better = options.lower_is_better
    if lower_is_better is None:
        lower_is_better = directions.get(folded(name), False)
    return name, lower_is_better, [] if options.score else known[1:]


def find_columns(
    tables: list[Table], format: Format, score: str, options: Options
) -> list[Columns]:
    spectrum = options.spectrum or [
        name for name in format.spectrum if all(table.find(name) is not None for table in tables)
    ]

    def columns_of(table: Table) -> Columns:
        def chosen(keyword: str, *defaults: str | None) -> int | None:
            name = getattr(options, keyword)
            return table.require(name, option(keyword)) if name else table.find(*defaults)

        label = None if options.decoy_column else chosen("label", *format.label)
        flag = chosen("decoy_column", *format.decoy_flag) if label is None else None
        proteins = [chosen("protein")] if options.protein else map(table.find, format.proteins)
        optional = {
            "run": table.find(*format.run),
            "peptide": chosen("peptide", *format.peptide),
            "modifications": table.find(format.modifications),
            "original": table.find(format.original),
            "decoy_set": table.find(format.decoy_set),
        }
        columns = Columns(
            score=table.require(score, option("score")),
            spectrum=[table.require(name, option("spectrum")) for name in spectrum],
            proteins=[position for position in proteins if position is not None],
            label=label if flag is None else flag,
            label_flags_decoys=flag is not None,
            optional={name: p for name, p in optional.items() if p is not None},
        )
        if columns.score == columns.label:
            raise ValueError(
                f"{quoted(score)} marks the decoys in {table.name}, so it cannot be the "
                f"{option('score')} too."
            )
        return columns

    return [columns_of(table) for table in tables]


def load_matches(
    tables: list[Table], layouts: list[Columns], format: Format, options: Options
) -> tuple[list[pl.DataFrame], str]:
    """A frame for each table, and how the decoys were known."""
    frames, signs = [], []
    for table, columns in zip(tables, layouts, strict=True):
        frame = _load(table, columns, format, options)
        declared = table.name in options.decoys
        if declared or (columns.label is None and _named_as_decoys(table, tables, format)):
            if columns.label is not None and frame["label"].n_unique() > 1:
                raise ValueError(
                    f"{table.name} is given as {option('decoys')}, but its labels mark both "
                    "targets and decoys. Give it as an ordinary file."
                )
            frame = frame.with_columns(label=pl.lit(-1, pl.Int8))
            signs.append(f"all of {table.name}" + ", by its name" * (not declared))
        elif columns.label is None:
            frame = _label_by_tags(frame, columns, options, signs)
        elif (frame["label"] < 0).any():
            verb = "flagged" if columns.label_flags_decoys else "labelled"
            signs.append(f"{verb} in the column {quoted(table.columns[columns.label])}")
        frames.append(frame.drop(columns.protein_columns, strict=False))
    if not signs:
        frames = _second_look(tables, layouts, frames, options, signs)
    if not any((frame["label"] > 0).any() for frame in frames):
        raise ValueError(
            f"There are only decoys in {', '.join(table.name for table in tables)}. "
            "Give the target file too."
        )
    # One file can be labelled by `decoys` and its copy not, so the labels are left out.
    is_plain = not layouts[0].spectrum and "peptide" not in layouts[0].optional
    refuse_copies(tables, frames if is_plain else [frame.drop("label") for frame in frames])
    return frames, "; ".join(dict.fromkeys(signs))


def _load(table: Table, columns: Columns, format: Format, options: Options) -> pl.DataFrame:
    wanted = {"score": columns.score, **columns.keys, **columns.optional}
    wanted |= columns.protein_columns if columns.label is None else {"label": columns.label}
    numeric_keys = columns.keys if format.numeric_spectrum and not options.spectrum else {}
    frame = table.load(wanted, numbers=["score", "label", "decoy_set", *numeric_keys])
    parsed = [values.numbers(table, frame, name, wanted[name]) for name in ("score", *numeric_keys)]
    for name in [*columns.keys, "peptide"]:
        if name in wanted and name not in numeric_keys:
            text = frame[name].str.strip_chars()
            empty = (text.str.len_bytes() == 0).fill_null(True)
            if empty.any():
                expected = "a peptide" if name == "peptide" else "a spectrum's identifier"
                raise values.refuse_cell(table, frame, name, wanted[name], empty, expected)
            parsed.append(text)
    if columns.label is not None:
        labels = values.labels(table, frame, columns.label, columns.label_flags_decoys)
        parsed.append(labels.alias("label"))
    if "decoy_set" in wanted:
        sets = frame.with_columns(pl.col("decoy_set").fill_null(strategy="zero"))
        if sets["decoy_set"].dtype == pl.String:
            sets = sets.with_columns(pl.col("decoy_set").replace("", "0"))
        parsed.append(values.numbers(table, sets, "decoy_set", wanted["decoy_set"]).clip(0))
    return frame.with_columns(parsed)


def _named_as_decoys(table: Table, tables: list[Table], format: Format) -> bool:
    """Percolator and mokapot write decoys to a file that differs from the targets' by a word."""
    # Counted, because a folder or the experiment's name can hold the word as well.
    count = table.name.lower().count("decoy")
    fewer = [other.name for other in tables if other.name.lower().count("decoy") < count]
    return format.competed and bool(alike(table.name, fewer, whole_path=True))


def joined_proteins(columns: Columns) -> pl.Expr:
    return pl.concat_str(list(columns.protein_columns), separator=";", ignore_nulls=True)


def _label_by_tags(
    frame: pl.DataFrame, columns: Columns, options: Options, signs: list[str]
) -> pl.DataFrame:
    if not columns.proteins:
        return frame.with_columns(label=pl.lit(1, pl.Int8))
    proteins = frame.select(joined_proteins(columns)).to_series()
    is_decoy, tags = values.tagged_decoys(proteins, options.decoy_prefix)
    if tags:
        signs.append(f"matches whose proteins all carry the tag {listed(sorted(tags))}")
    return frame.with_columns(label=1 - 2 * is_decoy.cast(pl.Int8))


def _second_look(
    tables: list[Table],
    layouts: list[Columns],
    frames: list[pl.DataFrame],
    options: Options,
    signs: list[str],
) -> list[pl.DataFrame]:
    """No row is a decoy so far. Labels can be wrong, so the proteins' tags get their say."""
    relabelled, likely = [], []
    for table, columns, frame in zip(tables, layouts, frames, strict=True):
        if columns.proteins:
            proteins = table.load({"score": columns.score, **columns.protein_columns})
            tagged = _label_by_tags(proteins, columns, options, signs)["label"]
            frame = frame.with_columns(LABEL * tagged)
            cells = proteins.select(joined_proteins(columns)).to_series()
            likely += values.likely_tags(cells, options.decoy_prefix)
        relabelled.append(frame)
    if signs:
        signs.append("the labels mark no decoy and were set aside")
        return relabelled
    table, columns = tables[0], layouts[0]
    looked = []
    if columns.label is not None:
        looked.append(f"the column {quoted(table.columns[columns.label])} marks none")
    if columns.proteins:
        looked.append(
            f"no match has only proteins with {values.tags_looked_for(options.decoy_prefix)}"
        )
    hint = f" Proteins that start with {listed(dict.fromkeys(likely))} might be decoys." * bool(
        likely
    )
    tag_option = option("decoy_prefix" if columns.proteins else "protein")
    raise ValueError(
        f"There are no decoys in {', '.join(table.name for table in tables)}: "
        f"{' and '.join(looked) or 'no column marks any'}. Every target would be accepted.{hint} "
        f"If this is a target file without its decoy file, add that with {option('decoys')}. If "
        f"decoys have another tag, give {tag_option}. If they were filtered out or never searched, "
        "use unfiltered results of a search with decoys."
    )
