"""Which matches are decoys: by their file, by a column of labels, or by their proteins' tags."""

import os
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ..formats import Format
from ..options import Options
from ..tables import Table
from ..wording import listed, option, quoted
from . import proteins
from .columns import Columns
from .runs import alike

# Labels are compared with tags on so many rows in all, and in each file; so many must disagree.
ROWS_COMPARED, FEWEST_COMPARED, FEWEST_MISLABELLED = 50_000, 2000, 10


@dataclass
class Decoys:
    """Gives each frame the column label: 1 for a target, -1 for a decoy, 0 for uncounted."""

    tables: list[Table]
    layouts: list[Columns]
    frames: list[pl.DataFrame]
    format: Format
    options: Options
    signs: list[str] = field(default_factory=list)  # how the decoys were known
    doubts: list[str] = field(default_factory=list)
    are_marked: bool = False  # some decoy is known by more than its tags
    by_tags: bool = False  # the tags had the last word on every row

    def find(self) -> None:
        mixed = [k for k in range(len(self.tables)) if not self._take_as_decoy_file(k)]
        labelled = [k for k in mixed if self.layouts[k].label is not None]
        for k in labelled:
            if (self.frames[k]["label"] < 0).any():
                verb = "flagged" if self.layouts[k].label_flags_decoys else "labelled"
                self.signs.append(f"{verb} in the column {self._label_name(k)}")
        self.are_marked = bool(self.signs)
        # Labels can be wrong, so the tags get their say if the labels mark no decoy.
        tags_rule = bool(self.options.decoy_prefix) or not self.are_marked
        self.by_tags = tags_rule or not labelled
        self._read_tags([k for k in mixed if tags_rule or k not in labelled])
        any(self._look_for_stray_tags(k) for k in mixed if self.layouts[k].proteins)
        self.frames = [frame.drop(r"^protein\d+$") for frame in self.frames]

    def count(self, label: int) -> int:
        return sum(int((frame["label"] == label).sum()) for frame in self.frames)

    def _label_name(self, k: int) -> str:
        return quoted(self.tables[k].columns[self.layouts[k].label or 0])

    def _take_as_decoy_file(self, k: int) -> bool:
        table, has_labels = self.tables[k], self.layouts[k].label is not None
        # Percolator and mokapot write decoys to a file that differs from the targets' by a word.
        # It is counted, because a folder or the experiment's name can hold the word as well.
        count = table.name.lower().count("decoy")
        fewer = [other.name for other in self.tables if other.name.lower().count("decoy") < count]
        is_named = self.format.competed and alike(table.name, fewer, whole_path=True)
        is_decoy_file = bool(table.is_decoy_file or (is_named and not has_labels))
        if is_decoy_file and has_labels and self.frames[k]["label"].n_unique() > 1:
            raise ValueError(
                f"{table.name} is given as {option('decoys')}, but its labels mark both "
                "targets and decoys. Give it as an ordinary file."
            )
        if is_decoy_file:
            self.signs.append(f"all of {table.name}" + ", by its name" * (not table.is_decoy_file))
        if is_decoy_file or not has_labels:
            label = pl.lit(-1 if is_decoy_file else 1, pl.Int8)
            self.frames[k] = self.frames[k].with_columns(label=label)
        return is_decoy_file

    def _cells(self, k: int, some: pl.DataFrame | None = None) -> pl.Series:
        columns, frame = self.layouts[k], self.frames[k] if some is None else some
        if "protein0" not in frame:
            lines = None if some is None else frame["line"]
            loaded = self.tables[k].load(
                {"score": columns.score, **columns.protein_columns}, (), lines
            )
            frame = frame.select("line").join(loaded, on="line", how="left", maintain_order="left")
        return frame.select(cell=columns.joined_proteins).to_series()

    def _by_tags(self, cells: pl.Series) -> tuple[pl.Series, list[str]]:
        tag = self.options.decoy_prefix and self.options.decoy_prefix.strip()
        return proteins.labels_by_tags(cells, self._separator, tag)

    @property
    def _separator(self) -> str | None:
        return None if self.options.protein else self.format.protein_separator

    def _read_tags(self, chosen: list[int]) -> None:
        """For all tables at once, since where a tag counts depends on all the names."""
        chosen = [k for k in chosen if self.layouts[k].proteins]
        tags: list[str] = []
        if chosen:
            tagged, tags = self._by_tags(pl.concat(map(self._cells, chosen)))
        if not tags:
            if self.options.decoy_prefix and self.signs:
                known = "; ".join(dict.fromkeys(self.signs))
                self.doubts.append(
                    f"{option('decoy_prefix')} was not used: the decoys are {known}."
                )
            return
        self.signs.append(f"matches whose proteins all carry the tag {listed(tags)}")
        start = overruled = freed = unnamed = 0
        for k in chosen:
            old = self.frames[k]["label"]
            verdicts = tagged.slice(start, len(old))
            new = (old.abs() * verdicts).fill_null(old)
            unnamed += verdicts.null_count() * (self.layouts[k].label is None)
            self.frames[k], start = self.frames[k].with_columns(label=new), start + len(old)
            if self.layouts[k].label is not None:
                overruled += int((new != old).sum())
                freed += int((new > old).sum())
        if overruled and not self.are_marked:
            self.signs.append("the labels mark no decoy and were set aside")
        elif overruled:
            self.signs.append(f"the tag overruled the labels of {overruled:,} rows")
        if unnamed:
            self.doubts.append(
                f"{unnamed:,} rows name no protein, and were taken as targets. If decoys are among "
                f"them, the bound is too small: mark those, and give {option('decoy_column')}."
            )
        if freed:
            self.doubts.append(
                f"{freed:,} rows that are labelled as decoys were taken as targets, because a "
                f"protein of theirs lacks the tag {listed(tags)}. If they are decoys, the bound is "
                f"too small: leave out {option('decoy_prefix')}."
            )

    def _look_for_stray_tags(self, k: int) -> bool:
        """Decoys can pass for targets by a wrong label, or by a tag of another kind or place."""
        n_rows = max(ROWS_COMPARED // len(self.tables), FEWEST_COMPARED)
        frame = self.frames[k]
        if "protein0" in frame:
            frame = frame.sample(min(n_rows, frame.height), seed=0)
        else:
            frame = _first_and_suspect_rows(frame, n_rows)
        labels = frame["label"]
        cells = self._cells(k, frame).filter(labels > 0)
        tags = proteins.stray_tags(cells, self._separator)
        if len(tags) < max(FEWEST_MISLABELLED, (labels < 0).sum() / 20):
            return False
        verb = "were taken" if self.by_tags else "are labelled"
        seen, named = self.tables[k].name, listed(tags.unique().sort(), 3)
        if len(labels) < self.frames[k].height:
            seen = f"{len(labels):,} of the rows of {seen}"
        self.doubts.append(
            f"In {seen}, {len(tags):,} matches {verb} as "
            f"targets though all their proteins carry the tag {named}. If these are decoys, the "
            f"bound is too small: give the tag with {option('decoy_prefix')}, or if the decoys "
            f"have several, flag them all in a column and give {option('decoy_column')}."
        )
        return True

    def no_decoys(self) -> ValueError:
        columns, looked = self.layouts[0], []
        if columns.label is not None:
            looked.append(f"the column {self._label_name(0)} marks none")
        hint = ""
        if columns.proteins:
            tags = proteins.tags_looked_for(self.options.decoy_prefix)
            looked.append(f"no match has only proteins with {tags}")
            cells = [self._cells(k) for k, x in enumerate(self.layouts) if x.proteins]
            if likely := proteins.likely_tags(pl.concat(cells), self._separator):
                hint = f" Proteins with {listed(likely)} might be decoys."
        if self.format.qvalue and len(self.tables) > 1:
            hint += " Each file has q-values of its own, so without decoys give one at a time."
        return ValueError(
            f"There are no decoys in {self._names()}: "
            f"{' and '.join(looked) or 'no column marks any'}. Every target would be accepted."
            f"{hint} If this is a target file without its decoy file, add that with "
            f"{option('decoys')}. If decoys have another tag, give "
            f"{option('decoy_prefix' if columns.proteins else 'protein')}. If they were filtered "
            "out or never searched, use unfiltered results of a search with decoys."
        )

    def no_targets(self) -> ValueError:
        k = next(k for k, table in enumerate(self.tables) if not table.is_decoy_file)
        table, columns, tag = self.tables[k], self.layouts[k], self.options.decoy_prefix
        is_tagged = bool(columns.proteins) and (self._by_tags(self._cells(k))[0] < 0).all()
        if "decoy" in os.path.basename(table.name).lower() or (is_tagged and not tag):
            return ValueError(
                f"There are only decoys in {self._names()}. Give the target file too."
            )
        if is_tagged:
            cause = f"All their proteins carry {proteins.tags_looked_for(tag)}. Check the tag"
        else:
            cause = (
                f"The column {self._label_name(k)} marks every match as one. Check what it means"
            )
            if columns.proteins:
                cause += f", or give the decoys' tag with {option('decoy_prefix')} to overrule it"
        return ValueError(
            f"There are only decoys in {self._names()}. {cause}. If decoys alone were "
            "searched, add the search of the targets."
        )

    def _names(self) -> str:
        return ", ".join(table.name for table in self.tables)


def _first_and_suspect_rows(frame: pl.DataFrame, n_rows: int) -> pl.DataFrame:
    """To read further down can take as long again, so only a long stretch without decoys is."""
    edges = np.concatenate([[-1], (frame["label"] < 0).arg_true(), [frame.height]])
    j = int(np.argmax(np.diff(edges)))
    stop = int(edges[j + 1])
    start = max(int(edges[j]) + 1, stop - n_rows, n_rows)
    is_long = stop - start >= FEWEST_COMPARED
    return pl.concat([frame[:n_rows], frame[start:stop]]) if is_long else frame[:n_rows]
