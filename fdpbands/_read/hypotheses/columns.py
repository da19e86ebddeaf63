"""Where a table of matches keeps each thing that is needed."""

from dataclasses import dataclass

import polars as pl

from ..formats import Format
from ..options import Options
from ..tables import Table
from ..wording import option, quoted

# These tell apart the precursors of one scan. Without the scan they identify nothing.
QUALIFIERS = {"ExpMass", "charge", "file_idx"}


@dataclass(frozen=True)
class Columns:
    score: int
    spectrum: list[int]
    proteins: list[int]
    label: int | None
    label_flags_decoys: bool
    optional: dict[str, int]  # run, peptide, modifications and more: see `find_columns`
    mass_key: str | None = None  # the one of `keys` that holds the format's mass

    @property
    def used(self) -> set[int]:
        return {self.score} if self.label is None else {self.score, self.label}

    @property
    def keys(self) -> dict[str, int]:
        return {f"key{k}": position for k, position in enumerate(self.spectrum)}

    @property
    def protein_columns(self) -> dict[str, int]:
        return {f"protein{k}": position for k, position in enumerate(self.proteins)}

    @property
    def joined_proteins(self) -> pl.Expr:
        return pl.concat_str(list(self.protein_columns), separator="\t", ignore_nulls=True)


def find_columns(
    tables: list[Table], format: Format, score: str, options: Options
) -> list[Columns]:
    found = [x for x in format.spectrum if all(table.find(x) is not None for table in tables)]
    spectrum = options.spectrum or ([] if QUALIFIERS.issuperset(found) else found)
    has_mass = not options.spectrum and format.mass in spectrum

    def columns_of(table: Table) -> Columns:
        def chosen(keyword: str, *defaults: str | None) -> int | None:
            name = getattr(options, keyword)
            return table.require(name, option(keyword)) if name else table.find(*defaults)

        # The user's choice comes before the format's, and a label before a flag.
        label = None if options.decoy_column else chosen("label", *format.label[:1])
        flag = chosen("decoy_column", *format.decoy_flag) if label is None else None
        proteins = [chosen("protein")] if options.protein else map(table.find, format.proteins)
        optional = {
            "run": table.find(*format.run),
            "collection": table.find(format.collection),
            "rank": table.find("rank") if has_mass else None,
            "row_type": table.find(format.row_type),
            "qvalue": table.find(format.qvalue),
            "peptide": chosen("peptide", *format.peptide),
            "modifications": table.find(format.modifications),
            "original": table.find(format.original),
            "decoy_set": table.find(format.decoy_set),
        }
        columns = Columns(
            score=table.require(score, option("score")),
            spectrum=[table.require(name, option("spectrum")) for name in spectrum],
            proteins=[position for position in proteins if position is not None],
            label=next((p for p in (label, flag) if p is not None), table.find(*format.label[1:])),
            label_flags_decoys=flag is not None,
            optional={name: p for name, p in optional.items() if p is not None},
            mass_key=f"key{len(spectrum) - 1}" if has_mass else None,
        )
        if columns.score == columns.label:
            raise ValueError(
                f"{quoted(score)} marks the decoys in {table.name}, so it cannot be the "
                f"{option('score')} too."
            )
        return columns

    return [columns_of(table) for table in tables]
