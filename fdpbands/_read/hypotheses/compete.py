"""Competition for each spectrum, and then for each peptide.

Spectra and peptides are put in sorted order first, so no draw depends on the order of the rows.
"""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import polars as pl

from fdpbands._base import random_stream
from fdpbands._competition import Competition

from ..options import Options
from ..wording import option, quoted
from .decoys import Decoys
from .peptides import bare_sequences, end_in_charges, unflanked, without_charges
from .repeats import rank_doubts
from .runs import FEW, Run, assign_runs
from .spectra import Spectra, find_spectra, merging_doubts
from .values import is_missing

HALF = Fraction(1, 2)
# Runs that have names are seldom merged, and past this many rows not worth a second reading.
NAMED_RUNS_CHECKED = 200_000


@dataclass
class Outcome:
    """A competition, and what there is to say of how it was held."""

    competition: Competition
    rows: pl.DataFrame  # the table and line of each hypothesis
    level: str | None
    how: str
    counts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    n_sets: int = 1
    tie_seed: int | None = None  # if spectra were competed for
    ends_in_charge: bool = False


def competed(decoys: Decoys, level: str) -> Outcome:
    tables, format, options = decoys.tables, decoys.format, decoys.options
    matches, runs, n_sets, doubts = assign_runs(
        tables, [frame.filter(pl.col("label") != 0) for frame in decoys.frames]
    )
    if unlabelled := decoys.count(0):
        doubts.append(
            f"{unlabelled:,} matches are labelled 0 in a file that also has -1, so they were left "
            "out. If they are decoys, as when files with two codings are joined, the bound is too "
            "small: label them -1. If they are not, remove them."
        )
    decoys.frames.clear()  # the largest thing in memory
    has_spectra, n_rows = "key0" in matches, matches.height
    remarks: list[str] = []
    if (format.competed or not has_spectra) and any(len(run.decoy_parts) > 1 for run in runs):
        raise ValueError(
            "One run has several decoy files, but these results are already competed, so they "
            "cannot be several decoy sets. Give each decoy file with its own target file."
        )
    counts = [f"{len(runs):,} runs"] * (len(runs) > 1) + [f"{n_sets} decoy sets"] * (n_sets > 1)
    doubts += _uneven_sets(matches, n_sets)
    if has_spectra:
        mass, can_repeat = (
            decoys.layouts[0].mass_key,
            format.ids_can_repeat and not options.spectrum,
        )
        spectra, remarks = find_spectra(matches, len(runs), mass, can_repeat)
        doubts += [] if format.competed else coverage_doubts(matches, spectra, runs)
        are_named = all(len(run.parts) == 1 and run.parts[0].value for run in runs)
        if n_rows <= NAMED_RUNS_CHECKED or not are_named:
            doubts += merging_doubts(tables, decoys.layouts, format, matches, spectra, are_named)
        merges = format.row_per_protein and decoys.by_tags
        matches, drawn = best_matches(matches, spectra, merges, options.seed)
        ties = f" ({drawn:,} with a tie, drawn with seed {options.seed})" if drawn else ""
        counts.append(f"{matches.height:,} {'spectra' if matches.height > 1 else 'spectrum'}{ties}")
        del spectra
    elif format.spectrum and not format.competed:
        doubts.append(
            f"{tables[0].name} has no column {quoted(format.spectrum[0])}, so each row was taken "
            "as a spectrum's best match. If lower ranks are among them, the bound may be too "
            f"small: name the columns that identify a spectrum with {option('spectrum')}."
        )
    outcome = (_of_spectra if level == "psm" else _of_peptides)(matches, n_sets, options)
    if not has_spectra and not format.spectrum:
        doubts += rank_doubts(tables, decoys.layouts[0].used, outcome.rows)
    if level == "peptide":
        is_paired = "original" in matches and matches["original"].null_count() < matches.height
        outcome.how += (
            f", targets and decoys paired by {quoted(format.original or '')}"
            if is_paired
            else ", unpaired: the files do not say which target each decoy came from"
        )
    outcome.counts, outcome.remarks, outcome.doubts = counts, remarks, doubts
    outcome.n_sets, outcome.tie_seed = n_sets, options.seed if has_spectra else None
    return outcome


def _uneven_sets(matches: pl.DataFrame, n_sets: int) -> list[str]:
    """c counts on every decoy set's having had its chance."""
    if n_sets == 1:
        return []
    sizes = np.bincount(matches["kind"].to_numpy(), minlength=n_sets + 1)[1:]
    least, most = int(sizes.min()), int(sizes.max())
    if least >= 0.8 * most - 4 * most**0.5:
        return []
    return [
        f"One decoy set has {most:,} matches and another only {least:,}. If some were removed, or "
        "a search was cut short, the bound is too small. Give only the sets that are whole."
    ]


def _has_spare_odds(n_sets: int, options: Options) -> bool:
    """To set decoys aside, as RESET does, raises the odds B above 1. That cannot void a bound."""
    c, lam = options.c_and_lam(HALF)
    return n_sets == 1 and c > 1 - lam


def _of_spectra(winners: pl.DataFrame, n_sets: int, options: Options) -> Outcome:
    fair = Fraction(1, n_sets + 1)
    if not _has_spare_odds(n_sets, options):
        options.require_c_and_lam(
            fair, f"the psm level with {n_sets} decoy set{'s' * (n_sets > 1)}"
        )
    c, lam = options.c_and_lam(fair)
    labels = np.where(winners["kind"].to_numpy() == 0, 1, -1)
    competition = Competition.from_labels(labels, winners["score"].to_numpy(), c=c, lam=lam)
    return Outcome(competition, winners, "psm", "psm")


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
    # I and L weigh the same. As two matches, they would give their kind two tickets in the draw.
    isomers = [pl.col(name).str.replace_all("L", "I", literal=True) for name in match[1:]]
    return tied.filter(pl.struct("spectrum", "kind", *isomers).is_first_distinct())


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


def _hypothesis_names(winners: pl.DataFrame) -> pl.Series:
    """A peptide's bare sequence. A decoy goes by its original target's, if the file gives it."""
    name = pl.col("peptide")
    if "original" in winners:
        is_paired = (pl.col("kind") > 0) & ~is_missing(pl.col("original").str.strip_chars())
        name = pl.when(is_paired).then("original").otherwise(name)
    return bare_sequences(winners.select(name=name).to_series())


def _of_peptides(winners: pl.DataFrame, n_sets: int, options: Options) -> Outcome:
    """The competition of each name's best target and decoy matches, and a row for each name."""
    sequences = _hypothesis_names(winners)
    ends_in_charge = end_in_charges(sequences)
    names = (without_charges(sequences) if ends_in_charge else sequences).to_frame()
    # Sorting by the first eight letters as one integer is five times as fast as sorting text.
    start = pl.col("name").str.head(8).str.pad_end(8).cast(pl.Binary).bin.head(8)
    start = start.bin.reinterpret(dtype=pl.UInt64, endianness="big")
    order = names.select(pl.arg_sort_by(start, "name", maintain_order=True)).to_series()
    name = names["name"].gather(order).rle_id().to_numpy().astype(np.int64)
    rows = order.to_numpy()
    kind, score = winners["kind"].to_numpy()[rows], winners["score"].to_numpy()[rows]
    best = np.full((name[-1] + 1, n_sets + 1), -np.inf)
    np.maximum.at(best.reshape(-1), name * (n_sets + 1) + kind, score)
    if _has_spare_odds(n_sets, options):
        c, lam = options.c_and_lam(HALF)
        labels = (best[:, 0] > best[:, 1]).astype(np.int8) - (best[:, 0] < best[:, 1])
        competition = Competition.from_labels(labels, best.max(axis=1), c=c, lam=lam)
    else:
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
    named = winners.select("table", "line")[rows[shown[np.diff(name[shown], prepend=-1) > 0]]]
    return Outcome(competition, named, "peptide", "peptide", ends_in_charge=ends_in_charge)
