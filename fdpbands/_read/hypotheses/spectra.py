"""Which rows are matches to one spectrum.

To split a spectrum lets its lower ranks in as hypotheses. To merge two loses one of them.
"""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from ..formats import Format
from ..tables import Table
from ..wording import folded, option, quoted
from .columns import Columns

# Masses that differ between a spectrum's ranks do so by no more than isotope errors, in daltons.
ISOTOPE_WINDOW = 4.0
# With more masses to a scan, the scans are mere placeholders, as for spectra from an MGF file.
MOST_MASSES = 100
SPECTRA_COMPARED = 500
# Columns that show when the rows of one spectrum are not.
RUN_COLUMN = re.compile(
    r"(raw|spectrum|spectra|spec|source|msdata)?file(name|idx|id)?|raw(name)?|msrun"
    r"|(run|fraction|sample|experiment|replicate|batch)(name|id|no|number)?"
)
MASS_COLUMN = re.compile(r"(spectrum)?precursor(mz|neutralmass)?|exp(neutral)?mass")
RANK_COLUMN = re.compile(r"(hit|xcorr)?rank|num")


@dataclass(frozen=True)
class Spectra:
    """The rows of the matches, sorted by spectrum, and where each spectrum's rows start."""

    rows: np.ndarray
    starts: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts, append=len(self.rows))

    def spread(self, values: np.ndarray) -> np.ndarray:
        """From a value for each spectrum to one for each row of the matches."""
        spread = np.empty(len(self.rows), values.dtype)
        spread[self.rows] = np.repeat(values, self.sizes)
        return spread


def find_spectra(
    matches: pl.DataFrame, n_runs: int, mass: str | None, ids_can_repeat: bool
) -> tuple[Spectra, list[str]]:
    """The spectra, and remarks on any key that could not be taken as it stood."""
    keys = matches.select("^key.*$", *["run"] * (n_runs > 1))
    spectra, remarks = _grouped(keys), []
    if mass and (masses := _shared_masses(matches, spectra, mass)) is not None:
        spectra = _grouped(keys.with_columns(pl.Series(mass, masses)))
        remarks = ["The mass differs between a spectrum's ranks, so close masses count as one."]
    if mass and _lack_first_ranks(matches, spectra):
        spectra = _grouped(keys.drop(mass))
        remarks = ["The mass differs between a spectrum's ranks, so the scan alone identifies it."]
    if ids_can_repeat and len(spectra.starts) < matches.height:
        spectrum = pl.Series(spectra.spread(np.arange(len(spectra.starts))))
        if pl.DataFrame({"spectrum": spectrum, "kind": matches["kind"]}).is_duplicated().any():
            spectra = _grouped(keys.hstack(matches.select("^(score|peptide|kind)$")))
            remarks = [
                "Identifiers repeat among the targets or the decoys, as they do between runs, so "
                "each row was taken as a spectrum's best match. If they are ranks of one spectrum, "
                f"name the column with {option('spectrum')}."
            ]
    return spectra, remarks


def _grouped(keys: pl.DataFrame) -> Spectra:
    rows = keys.select(pl.arg_sort_by(keys.columns)).to_series()
    differs = pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))
    return Spectra(rows.to_numpy(), keys[rows].select(differs).to_series().arg_true().to_numpy())


def _shared_masses(matches: pl.DataFrame, spectra: Spectra, mass: str) -> np.ndarray | None:
    """One mass for each cluster of a scan's masses, if its ranks differ in mass.

    Far masses are other charges or other runs. Among many runs some are close by chance, but then
    about as many are one window further apart. Nor are they ranks if each mass has a target and a
    decoy match of its own: then the search tried several masses for the scan.
    """
    firsts = spectra.rows[spectra.starts]
    order = np.argsort(matches["run"].to_numpy()[firsts], kind="stable")
    heads = matches.select("run", "key0", mass)[firsts[order]]
    follows = pl.all_horizontal(pl.col(x) == pl.col(x).shift() for x in ("run", "key0"))
    gaps = heads.select(pl.when(follows).then(pl.col(mass).diff())).to_series().to_numpy()
    is_close = gaps <= ISOTOPE_WINDOW
    if not is_close.any():
        return None
    close, total = is_close.sum(), np.isfinite(gaps).sum()
    if total > MOST_MASSES * (len(gaps) - total):
        return None
    further = (gaps <= 2 * ISOTOPE_WINDOW).sum() - close
    targets = np.add.reduceat(
        matches["kind"].to_numpy()[spectra.rows] == 0, spectra.starts, dtype=int
    )
    is_contest = ((targets > 0) & (targets < spectra.sizes))[order]
    are_contests = (is_contest & np.roll(is_contest, 1))[is_close].mean() > 0.8
    are_ranks = (close > 2 * further + 10 or 2 * close > total) and not are_contests
    if not (are_ranks or _lack_first_ranks(matches, spectra)):
        return None
    masses = np.empty(len(order))
    masses[order] = heads[mass].to_numpy()[~is_close][np.cumsum(~is_close) - 1]
    return spectra.spread(masses)


def _lack_first_ranks(matches: pl.DataFrame, spectra: Spectra) -> bool:
    if "rank" not in matches:
        return False
    ranks = matches["rank"].cast(pl.Float64, strict=False).to_numpy()[spectra.rows]
    best = np.fmin.reduceat(ranks, spectra.starts)
    return bool((best > 1).mean() > 0.01 and (best == 1).any())


def merging_doubts(
    tables: list[Table],
    layouts: list[Columns],
    format: Format,
    matches: pl.DataFrame,
    spectra: Spectra,
    runs_are_named: bool,
) -> list[str]:
    """Columns that are not in the key can show that it joins the spectra of several runs."""
    shared = np.flatnonzero(spectra.sizes > 1)[:SPECTRA_COMPARED]
    names = [
        name
        for p, name in enumerate(tables[0].columns)
        if p not in (*layouts[0].spectrum, layouts[0].optional.get("run"))
        and all(table.columns.count(name) == 1 for table in tables)
        and (_witness(name) is not None or folded(name) == folded(format.identifier or "?"))
    ]
    if runs_are_named and not any("charge" in folded(x) for x in format.spectrum):
        # Where the charge was unknown, each one that was tried gives the spectrum another mass.
        names = [name for name in names if not MASS_COLUMN.fullmatch(folded(name))]
    if len(shared) == 0 or not names:
        return []
    sizes = spectra.sizes[shared]
    rows = np.concatenate(
        [spectra.rows[s : s + n] for s, n in zip(spectra.starts[shared], sizes, strict=True)]
    )
    sample = matches[rows].with_columns(spectrum=np.repeat(shared, sizes))
    # A target and a decoy search may describe one spectrum differently.
    sample = sample.filter(pl.len().over("spectrum", "kind") > 1)
    parts = []
    for (k,), part in sample.partition_by("table", as_dict=True).items():
        wanted = {f"cell{j}": tables[k].columns.index(name) for j, name in enumerate(names)}
        parts.append(part.join(tables[k].load(wanted, lines=part["line"]), on="line"))
    for j, name in enumerate(names if parts else ()):
        frame = pl.concat(parts).with_columns(cell=f"cell{j}")
        test = _witness(name)
        test = _differ_in_run(frame) if test is None else test
        differs = frame.group_by("spectrum", "kind").agg(test.alias("differs"))["differs"]
        if differs.sum() > max(len(differs) / 5, 2):
            key = " and ".join(quoted(tables[0].columns[p]) for p in layouts[0].spectrum)
            return [
                f"Rows with the same {key} were taken as one spectrum, but by their {quoted(name)} "
                "they look like different spectra, as when runs are merged. Only the best of them "
                "was kept, so the list is not the one you meant. Give each run as a file, or name "
                f"all the columns that identify a spectrum with {option('spectrum')}."
            ]
    return []


def _witness(name: str) -> pl.Expr | None:
    """Whether the cells of one spectrum's rows disagree, if this column could show it."""
    name, number = folded(name), pl.col("cell").cast(pl.Float64, strict=False)
    if RUN_COLUMN.fullmatch(name):
        return pl.col("cell").n_unique() > 1
    if MASS_COLUMN.fullmatch(name):
        return number.max() - number.min() > 3 * ISOTOPE_WINDOW
    if RANK_COLUMN.fullmatch(name):
        return pl.col("score").filter(number == 1).n_unique() > 1
    return None


def _differ_in_run(frame: pl.DataFrame) -> pl.Expr:
    """An identifier such as run_scan_charge_rank has its run before the scan."""

    def run_in(identifier: str | None, scan: str) -> str:
        number = re.escape(re.sub(r"^\D+|\.0$", "", scan))
        before, *after = re.split(rf"_SII_|(?<!\d)0*{number}(?!\d)", identifier or "", maxsplit=1)
        return before + re.sub(r"[\W\d_]", "", "".join(after)) if after else ""

    cells = frame.select("cell", pl.col("key0").cast(pl.String)).rows()
    runs = {cell: run_in(cell, scan) for cell, scan in cells}
    if 5 * len(set(runs.values())) > len(runs):
        return pl.lit(False)  # too many to be runs
    run = pl.col("cell").replace_strict(runs, default="")
    return run.filter(run != "").n_unique() > 1
