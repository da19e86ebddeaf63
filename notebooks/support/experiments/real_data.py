"""The experiments on public files: UK Biobank traits, peptide searches and an entrapment."""

import os
import tempfile
import warnings
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import fdpbands as fb

from .mixture import decoy_schemes
from .outcomes import ALPHAS, BANDS, Settings, count, labelled
from .parts import Parts

TRAITS = (
    "height",
    "bmi",
    "platelet",
    "sbp",
    "cvd",
    "hypothyroidism",
    "respiratory",
    "diabetes",
    "glaucoma",
)
_CREMA = ("crema/example_psms_target.txt", "crema/example_psms_decoy.txt")
_CRUX = "crux/assign-{}-tide-search.{}.txt"
SEARCHES = {  # name: (files, score)
    "crema, p-value": (_CREMA, "combined p-value"),
    "crema, XCorr": (_CREMA, "refactored xcorr"),
    "Percolator yeast": (("percolator/percolatorTab",), "Xcorr"),
    "PXD001077": (("psm_utils/PXD001077-ms2rescore.pout.gz",), "score"),
    "Shewanella": (("phrp/QC_Shew_msgfplus.tsv",), "SpecEValue"),
    "Crux demo": ([_CRUX.format("default", kind) for kind in ("target", "decoy")], "xcorr score"),
}
DECOY_SETS = 5


def data_file(name: str) -> Path:
    """A public file, in the folder FDPBANDS_DATA or else in the checkout's data/."""
    folder = os.environ.get("FDPBANDS_DATA") or Path(__file__).resolve().parents[3] / "data"
    path = Path(folder) / name
    if not path.is_file():
        raise FileNotFoundError(
            f"{name} is not in {folder}. Run `make data`, or set FDPBANDS_DATA to its folder."
        )
    return path


def _bounds(
    competitions: list[fb.Competition], settings: Settings, null: list[np.ndarray] | None = None
) -> xr.Dataset:
    """TDC on each competition. Where no truth is known, nothing counts as false."""
    null = null or [np.zeros(competition.n_input, bool) for competition in competitions]
    return labelled(count(fb.tdc, settings, zip(competitions, null, strict=True)), settings)


def _lists_and_bounds(runs: xr.Dataset) -> xr.Dataset:
    discoveries = runs.discoveries.isel(gamma=0, band=0, drop=True)
    return xr.Dataset({"discoveries": discoveries, "max_false": runs.max_false})


def biobank(
    repeats: int,
    seed: int,
    parts: Parts,
    alpha: float = 0.1,
    gamma: float = 0.05,
    max_r2: float = 0.99,
) -> xr.Dataset:
    """The bounds for each trait, and the paper's randomized UB for `repeats` seeds."""
    competitions = []
    for trait in TRAITS:
        table = pd.read_csv(data_file(f"ukb/ukb_{trait}_kz_res2.txt"), sep=" ")
        competitions.append(fb.Competition.from_knockoffs(table["W"][~(table["R2"] > max_r2)]))
    level = {"alpha": (alpha,), "gamma": (gamma,)}
    plain = _lists_and_bounds(_bounds(competitions, {**level, "band": BANDS}))
    coins = {**level, "randomize": (True,), "seed": range(seed, seed + repeats)}
    randomized = _bounds(competitions, coins).max_false.squeeze("randomize", drop=True)
    results = plain.assign(randomized_ub=randomized)
    return results.rename(repeat="trait").assign_coords(trait=list(TRAITS))


def _read(files: Sequence[str | Path], **options: object) -> fb.Competition:
    with warnings.catch_warnings():
        # The notebook itself gives the caveat about the level of single matches.
        warnings.filterwarnings("ignore", "At the psm level", UserWarning)
        return fb.read(*files, **options)


def peptides(
    repeats: int, seed: int, parts: Parts, alphas: Sequence[float] = ALPHAS, gamma: float = 0.05
) -> xr.Dataset:
    """The bounds on each search's list of peptides, with ties broken by `repeats` seeds."""
    seeds = range(seed, seed + repeats)
    settings = {"alpha": alphas, "gamma": (gamma,), "band": BANDS}
    found = []
    for names, score in parts.progress(SEARCHES.values(), "peptide searches"):
        files = [data_file(name) for name in names]
        competitions = [_read(files, score=score, seed=i) for i in seeds]
        # The worst fifth is nearly all wrong, so fair decoys win half of it.
        shares = [(x.labels[-len(x) // 5 :] < 0).mean() for x in competitions]
        lists = _lists_and_bounds(_bounds(competitions, settings))
        found.append(lists.assign(decoy_share_at_bottom=("repeat", shares)))
    results = xr.concat(found, "search").rename(repeat="seed")
    return results.assign_coords(search=list(SEARCHES), seed=list(seeds))


def five_decoys(
    repeats: int,
    seed: int,
    parts: Parts,
    alphas: Sequence[float] = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3),
    gamma: float = 0.05,
) -> xr.Dataset:
    """The same for 1, 3 and 5 of one search's five decoy sets. The seed also picks the sets."""
    seeds = range(seed, seed + repeats)
    settings = {"alpha": alphas, "gamma": (gamma,), "band": BANDS}
    targets = data_file(_CRUX.format("5dec", "target"))
    decoys = pd.read_csv(data_file(_CRUX.format("5dec", "decoy")), sep="\t", dtype=str)

    def competition(d: int, c: Fraction, i: int) -> fb.Competition:
        choices = list(combinations(range(DECOY_SETS), d))
        renumbered = {str(old): str(new) for new, old in enumerate(choices[i % len(choices)])}
        kept = decoys.assign(**{"decoy index": decoys["decoy index"].map(renumbered)})
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "decoy.txt"
            kept.dropna(subset="decoy index").to_csv(path, sep="\t", index=False)
            return _read([targets, path], score="xcorr score", c=c, lam=c, seed=i)

    schemes = decoy_schemes((1, 3, DECOY_SETS))
    found = [
        _lists_and_bounds(_bounds([competition(d, c, i) for i in seeds], settings))
        for d, c in parts.progress(schemes.values(), "five decoys")
    ]
    results = xr.concat(found, "scheme").rename(repeat="seed")
    return results.assign_coords(scheme=list(schemes), seed=list(seeds))


def _only_mimics(competition: fb.Competition) -> np.ndarray:
    """For each input position, whether every protein of its winning match is a mimic."""
    proteins = competition.source.names(competition.indices)["proteins"]
    mimic = np.zeros(competition.n_input, bool)
    mimic[competition.indices] = [all("mimic" in p for p in row.split(";")) for row in proteins]
    return mimic


def entrapment(
    repeats: int, seed: int, parts: Parts, alphas: Sequence[float] = ALPHAS, gamma: float = 0.05
) -> xr.Dataset:
    """The discoveries known to be false in Percolator's yeast search, beside the bounds."""
    seeds = range(seed, seed + repeats)
    settings = {"alpha": alphas, "gamma": (gamma,), "band": BANDS}
    (name,), score = SEARCHES["Percolator yeast"]
    levels = ["peptide", "psm"]
    found = []
    for level in parts.progress(levels, "entrapment"):
        competitions = [_read([data_file(name)], score=score, level=level, seed=i) for i in seeds]
        mimics = [_only_mimics(competition) for competition in competitions]
        runs = _bounds(competitions, settings, mimics)
        # Decoy wins are all wrong, so they show what share of wrong matches a mimic attracts.
        shares = [
            mimic[competition.indices[competition.labels < 0]].mean()
            for competition, mimic in zip(competitions, mimics, strict=True)
        ]
        known = runs.false.isel(gamma=0, band=0, drop=True)
        found.append(
            _lists_and_bounds(runs).assign(known_false=known, mimic_share=("repeat", shares))
        )
    results = xr.concat(found, "level").rename(repeat="seed")
    return results.assign_coords(level=levels, seed=list(seeds))
