"""Competition for each spectrum, and then for each peptide.

Spectra and peptides are put in sorted order first, so no draw depends on the order of the rows.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from .._competition import Competition
from .._numbers import random_stream
from .options import Options
from .runs import FEW, Run
from .values import bare_sequence, unflanked


@dataclass(frozen=True)
class Spectra:
    """The rows of the matches, sorted by spectrum, and where each spectrum's rows start."""

    rows: np.ndarray
    starts: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts, append=len(self.rows))


def group_spectra(matches: pl.DataFrame, n_runs: int) -> Spectra:
    keys = matches.select("^key.*$", *["run"] * (n_runs > 1))
    rows = keys.select(pl.arg_sort_by(keys.columns)).to_series()
    differs = pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))
    return Spectra(rows.to_numpy(), keys[rows].select(differs).to_series().arg_true().to_numpy())


def best_matches(
    matches: pl.DataFrame, spectra: Spectra, row_per_protein: bool, seed: int
) -> tuple[pl.DataFrame, int]:
    """Each spectrum's best match, and the number of spectra for which it had to be drawn.

    Dropping the spectra where a target ties with a decoy would be invalid: when a real peptide
    ties with a wrong one, a wrong target could still win, but a wrong decoy never.
    """
    scores, sizes = matches["score"].to_numpy()[spectra.rows], spectra.sizes
    is_best = scores == np.repeat(np.maximum.reduceat(scores, spectra.starts), sizes)
    spectrum = np.repeat(np.arange(len(sizes), dtype=np.uint32), sizes)[is_best]
    rows = spectra.rows[is_best]
    winners = np.empty(len(sizes), rows.dtype)
    winners[spectrum] = rows
    is_tied = np.bincount(spectrum)[spectrum] > 1
    tied = matches[rows[is_tied]].with_columns(spectrum=spectrum[is_tied], row=rows[is_tied])
    distinct = _distinct(tied, row_per_protein)
    contested, first, count = np.unique(distinct["spectrum"], return_index=True, return_counts=True)
    first[count > 1] += random_stream(seed, "spectrum ties").integers(count[count > 1])
    winners[contested] = distinct["row"].to_numpy()[first]
    return matches.drop("^key.*$")[winners], int(np.count_nonzero(count > 1))


def _distinct(tied: pl.DataFrame, row_per_protein: bool) -> pl.DataFrame:
    """One row for each distinct match, in an order that does not depend on the file's."""
    if "peptide" not in tied:
        return tied.sort("spectrum", "kind", "row")
    tied = tied.with_columns(unflanked(pl.col("peptide")))
    match = ["spectrum", *(name for name in ("peptide", "modifications") if name in tied)]
    if row_per_protein:
        # The rows of a match are its proteins, and one target protein makes it a target.
        has_target = (pl.col("kind") == 0).any().over(*match, "table")
        tied = tied.filter((pl.col("kind") == 0) | ~has_target)
    tied = tied.sort(*match, "kind", *["original"] * ("original" in tied), "row")
    return tied.unique([*match, "kind"], keep="first", maintain_order=True)


def coverage_doubts(matches: pl.DataFrame, spectra: Spectra, runs: list[Run]) -> list[str]:
    """Separate searches of one run should cover nearly the same spectra."""
    if not any(run.parts and run.decoy_parts for run in runs):
        return []
    kinds = matches["kind"].to_numpy()[spectra.rows]
    run_of = matches["run"].to_numpy()[spectra.rows[spectra.starts]]

    def has(wanted: np.ndarray) -> np.ndarray:
        return np.logical_or.reduceat(wanted, spectra.starts)

    def per_run(flags: np.ndarray) -> np.ndarray:
        return np.bincount(run_of[flags], minlength=len(runs))

    has_target, has_decoy = has(kinds == 0), has(kinds > 0)
    targets, decoys, both = per_run(has_target), per_run(has_decoy), per_run(has_target & has_decoy)
    rarest = np.min([per_run(has(kinds == k)) for k in range(1, kinds.max() + 1)], axis=0)
    doubts = []
    for k, run in enumerate(runs):
        if len(run.decoy_parts) > 1 and rarest[k] <= 0.8 * decoys[k]:
            raise ValueError(
                f"The {len(run.decoy_parts)} decoy files of {run.name} cover different spectra, so "
                "they are not decoy sets of one run. If they are parts of one search, join them."
            )
        if run.decoy_parts and targets[k] >= FEW and both[k] < 0.8 * targets[k]:
            doubts.append(
                f"Only {both[k]:,} of the {targets[k]:,} spectra with a target match in {run.name} "
                "have a decoy match too. Unless these files were split after competition, the "
                "decoy file is cut off, filtered or from another run, and the bound is not valid."
            )
    return doubts


def _hypothesis_name(columns: list[str]) -> pl.Expr:
    """A peptide's bare sequence. A decoy goes by its original target's, if the file gives it."""
    name = pl.col("peptide")
    if "original" in columns:
        is_paired = (pl.col("kind") > 0) & (pl.col("original").str.strip_chars() != "")
        name = pl.when(is_paired).then("original").otherwise(name)
    return bare_sequence(name)


def compete_peptides(
    winners: pl.DataFrame, n_sets: int, options: Options
) -> tuple[Competition, np.ndarray]:
    """The competition of each name's best target and decoy matches, and a row for each name."""
    names = winners.select(name=_hypothesis_name(winners.columns))
    # Sorting by the first eight letters as one integer is five times as fast as sorting text.
    start = pl.col("name").str.head(8).str.pad_end(8).cast(pl.Binary).bin.head(8)
    start = start.bin.reinterpret(dtype=pl.UInt64, endianness="big")
    order = names.select(pl.arg_sort_by(start, "name", maintain_order=True)).to_series()
    name = names["name"].gather(order).rle_id().to_numpy().astype(np.int64)
    rows = order.to_numpy()
    kind, score = winners["kind"].to_numpy()[rows], winners["score"].to_numpy()[rows]
    best = np.full((name[-1] + 1, n_sets + 1), -np.inf)
    np.maximum.at(best.reshape(-1), name * (n_sets + 1) + kind, score)
    competition = Competition.from_scores(
        best[:, 0], best[:, 1:], c=options.c, lam=options.lam, seed=options.seed
    )
    # With several decoys a target can win without being the best; its own row must name it.
    target_won = np.zeros(len(best), bool)
    target_won[competition.indices[competition.labels == 1]] = True
    is_shown = np.where(
        target_won[name], (kind == 0) & (score == best[name, 0]), score == best.max(axis=1)[name]
    )
    shown = np.flatnonzero(is_shown)
    return competition, rows[shown[np.diff(name[shown], prepend=-1) > 0]]
