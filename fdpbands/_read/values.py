"""Cells as numbers, labels, decoy tags and sequences. A cell that is none is refused by line."""

import re

import numpy as np
import polars as pl

from .options import option, quoted
from .table import Table, folded

YES, NO = {"true", "t", "yes", "y", "+"}, {"false", "f", "no", "n", "-"}
DECOY_PREFIXES, DECOY_INFIX = ("decoy_", "rev_", "XXX_"), "_REVERSED"
# Multi-letter flanks too, but not the ".995IK" of VM+15.995IK.
FLANKS = r"^[A-Z_*-]+\.|\.[A-Z_*-]+$"
BRACKETED = r"\[(?:[^\[\]]|\[[^\]]*\])*\]|\((?:[^()]|\([^)]*\))*\)|\{[^}]*\}"
TERMINI = r"^n\[[^\]]*\]|c\[[^\]]*\]$"
MASS = r"[+-]\d+(?:\.\d+)?|\d+\.\d+"


def refuse_cell(
    table: Table,
    frame: pl.DataFrame,
    name: str,
    position: int,
    bad: pl.Series,
    wanted: str,
    fix: str = "Correct or remove that row.",
) -> ValueError:
    row = int(bad.arg_true()[0])
    cell = frame[name].cast(pl.String)[row]
    found = quoted(cell) if cell and cell.strip() else "an empty cell"
    if cell and folded(cell) == folded(table.columns[position]):
        fix = "The header is repeated there. If files were joined, give them separately."
    others = f" (and in {bad.sum() - 1:,} more)" if bad.sum() > 1 else ""
    place = table.place(frame["line"][row], position)
    return ValueError(f"{place}{others}: expected {wanted}, found {found}. {fix}")


def numbers(table: Table, frame: pl.DataFrame, name: str, position: int) -> pl.Series:
    """Floats, among them ±∞ but no NaN."""
    values = frame[name]
    if values.dtype == pl.String:
        text = values.str.strip_chars().str.replace_many({"−": "-", "∞": "inf"})
        has_comma = text.str.contains(",", literal=True)
        if has_comma.any():
            if not _comma_is_decimal(table, text):
                fix = (
                    "Commas or points in this column may separate thousands. Save the numbers "
                    "with a decimal point and no other separator."
                )
                raise refuse_cell(table, frame, name, position, has_comma, "a number", fix)
            text = text.str.replace(",", ".", literal=True)
        values = text.cast(pl.Float64, strict=False)
    bad = values.is_nan().fill_null(True)
    if bad.any():
        raise refuse_cell(table, frame, name, position, bad, "a number")
    return values


def _comma_is_decimal(table: Table, text: pl.Series) -> bool:
    if text.str.contains(".", literal=True).any():
        return False
    could_be_whole = text.str.contains(r"^[-+]?([1-9]\d{0,2}(,\d{3})+|[^,]*)$").all()
    return table.has_semicolons() or not could_be_whole


def labels(table: Table, frame: pl.DataFrame, position: int, flags_decoys: bool) -> pl.Series:
    """The column "label" as 1 for a target, -1 for a decoy and 0 for uncounted."""
    cells = frame["label"]
    words = {cell: _word(cell) for cell in cells.unique().head(1000).to_list()}
    seen = set(words.values())
    sign = -1 if flags_decoys else 1
    meaning = {"target": 1, "decoy": -1, "1": sign, "-1": -sign, "0": 0 if "-1" in seen else -sign}
    meaning |= dict.fromkeys(YES, sign) | dict.fromkeys(NO, -sign)
    if flags_decoys and all(meaning.get(word, -1) == -1 for word in seen):
        meaning[""] = 1  # as in MaxQuant's column Reverse, where only decoys are marked
    known = {cell: meaning[word] for cell, word in words.items() if word in meaning}
    blank = known.pop(None, None)
    coded = cells.replace_strict(known, default=None, return_dtype=pl.Int8) if known else None
    coded = pl.repeat(None, len(cells), dtype=pl.Int8, eager=True) if coded is None else coded
    if blank is not None:
        coded = coded.scatter(cells.is_null().arg_true(), blank)
    if coded.has_nulls():
        wanted = "a label (1/-1, 1/0, true/false or target/decoy)"
        raise refuse_cell(table, frame, "label", position, coded.is_null(), wanted)
    return coded


def _word(cell: str | float | None) -> str:
    text = "" if cell is None else str(cell).strip().lower().replace("−", "-")
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return text
    return str(int(number)) if number in (1, 0, -1) else text


def tag_pattern(prefix: str | None) -> str:
    """What marks one protein's name as a decoy's, with the tag as the only group that matches."""
    if prefix is not None:
        tag = pl.escape_regex(prefix.strip())
        return rf"(?i)(?:^|\|)({tag})|({tag})$"
    # Only at the start, because sp|P04618|REV_HV1H2 is a real protein.
    return rf"(?i)^({'|'.join(DECOY_PREFIXES)})|({DECOY_INFIX})"


def protein_names(proteins: pl.Expr) -> pl.Expr:
    """A list of accessions, without the positions, flanks and descriptions written after them."""
    return (
        proteins.str.replace_all(r"([^\s,;])\([^()]*\)", "$1")
        .str.replace_all(r"([^\s,;])[ ]+(?:[^;@\t]|;\s)*", "$1")
        .str.extract_all(r"[^\s,;@]+")
    )


def tagged_decoys(proteins: pl.Series, prefix: str | None) -> tuple[pl.Series, set[str]]:
    """Whether all of a row's proteins are tagged as decoys, and the tags that were seen."""
    pattern = tag_pattern(prefix)
    distinct = proteins.drop_nulls().unique().to_frame("cell")
    names = distinct.with_columns(name=protein_names(pl.col("cell"))).explode("name").drop_nulls()
    found = pl.col("name").str.extract_groups(pattern).struct
    tags = names.select("cell", tag=pl.coalesce(found.field("1"), found.field("2")))
    decoys = tags.filter(pl.col("tag").is_not_null().all().over("cell"))
    is_decoy = proteins.is_in(decoys["cell"].implode()).fill_null(False)
    return is_decoy, set(decoys["tag"].unique())


def likely_tags(proteins: pl.Series, prefix: str | None) -> list[str]:
    """Beginnings of protein names that are common but not universal, or that sound like decoys."""
    names = pl.select(protein_names(pl.lit(proteins.drop_nulls().unique()))).to_series().explode()
    names = names.filter(~names.str.contains(tag_pattern(prefix)))
    starts = names.str.extract(r"^([A-Za-z#]{1,12}[_:#-]+|#+)").drop_nulls()
    counts = sorted(starts.value_counts().rows(), key=lambda row: (-row[1], row[0]))
    telling = re.compile("dec|rev|rand|rnd|shuf|scram|fake|false|#", re.IGNORECASE)
    return [
        start
        for start, count in counts
        if telling.search(start) or (count > 1 and 0.1 <= count / len(names) <= 0.6)
    ][:3]


def tags_looked_for(prefix: str | None) -> str:
    if prefix is not None:
        return f"the tag {quoted(prefix)} of {option('decoy_prefix')}"
    starts = ", ".join(map(quoted, DECOY_PREFIXES))
    return f"the prefixes {starts} or the tag {quoted(DECOY_INFIX)}, in any letter case"


def unflanked(peptide: pl.Expr) -> pl.Expr:
    return peptide.str.strip_chars().str.replace_all(FLANKS, "")


def bare_sequence(peptide: pl.Expr) -> pl.Expr:
    """Without flanks or modifications. Other digits stay, so that "pep1" is not "pep2"."""
    marks = rf"{TERMINI}|{BRACKETED}|{MASS}|[\s*#@^~$%!_.-]"
    return unflanked(peptide).str.replace_all(marks, "").str.to_uppercase()


def as_text(column: pl.Series) -> np.ndarray:
    """An array of str objects: a fixed width would pad every cell to the longest."""
    return np.array(column.fill_null("").to_list(), dtype=object)
