"""Which format the tables have, or why they have none."""

import re

import polars as pl

from ..formats import KNOCKOFFS, LABELLED, SCORES, SEVERAL_KNOCKOFFS, Format, recognize
from ..options import Options
from ..tables import Table
from ..wording import option

FLAG = re.compile(
    r"\s*(-?[01](\.0*)?|true|false|t|f|yes|no|\+|d|target|decoy|na|nan|none|)\s*", re.IGNORECASE
)


def common_format(tables: list[Table], options: Options) -> Format:
    formats = [_format_of(table, options) for table in tables]
    for table, format in zip(tables, formats, strict=True):
        if format != formats[0] and format.name == formats[0].name:
            raise ValueError(
                f"{tables[0].name} and {table.name} are both {format.name}, but name their columns "
                "differently. Give them the same header."
            )
        if format != formats[0]:
            raise ValueError(
                f"The files differ in format: {tables[0].name} is {formats[0].name} and "
                f"{table.name} is {format.name}. Their scores cannot be ranked together; "
                "read them separately."
            )
    return formats[0]


def _format_of(table: Table, options: Options) -> Format:
    if table.vector_name is not None:
        return KNOCKOFFS
    format = recognize(table.columns, options)
    if format is SEVERAL_KNOCKOFFS and not options.score and _has_signed_w(table):
        return KNOCKOFFS
    if format is SCORES and _holds_flags(table, "decoy"):
        if table.find("score") is not None and not options.score:
            return LABELLED
        if _holds_flags(table, "target") or _looks_like_a_flag(table):
            raise ValueError(
                f"The column 'decoy' of {table.name} holds flags, not the decoys' scores. Name the "
                f"column to rank by with {option('score')}. {table.column_list()}"
            )
    if format is not None and format.refusal:
        raise ValueError(
            f"{table.name} is {format.name}, which is no competition. {format.refusal}"
        )
    if format is not None:
        return format
    if options.score:
        table.require(options.score, option("score"))
    missing = "Nothing marks the decoys in" if options.score else "No known format fits"
    raise ValueError(
        f"{missing} {table.name}. {table.column_list()} Name the score's column with "
        f"{option('score')}, and what marks a decoy with {option('decoy_column')}, "
        f"{option('label')} or {option('protein')}; add {option('spectrum')} and "
        f"{option('peptide')} if it has them. Knockoff statistics go in a column named W, and "
        "paired scores in columns named target and decoy."
    )


def _distinct(table: Table, name: str) -> pl.Series:
    cells = table.load({"cell": table.require(name, "the format")})["cell"]
    return cells.unique().fill_null("").str.strip_chars()


def _holds_flags(table: Table, name: str) -> bool:
    position = table.find(name)
    if position is None or not all(map(FLAG.fullmatch, table.sample(position))):
        return False
    return all(map(FLAG.fullmatch, _distinct(table, name)))


def _looks_like_a_flag(table: Table) -> bool:
    """Whether decoys that score only 0 and 1 stand beside many targets of quite another kind."""
    fractions = _distinct(table, "target").str.contains(r"[.,]\d*[1-9]").sum()
    return fractions >= 20 and len(_distinct(table, "decoy")) > 1


def _has_signed_w(table: Table) -> bool:
    """With several knockoffs W is never negative, and only kappa shows the losses."""
    if table.find("W") is None or not _distinct(table, "W").str.contains("^[-−].*[1-9]").any():
        return False
    numbers = _distinct(table, "kappa").cast(pl.Float64, strict=False)
    return not ((numbers % 1 == 0).all(ignore_nulls=False) and (numbers > 1).any())
