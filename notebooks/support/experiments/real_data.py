"""The experiments on public files: UK Biobank traits, peptide searches and an entrapment."""

import tempfile
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import fdpbands as fb

from ..data import fetch
from .mixture import decoy_schemes
from .runs import ALPHAS, BANDS, BOUNDS, Job, Settings, count, labelled

LONG_TRAITS = ("height", "bmi", "platelet", "sbp", "cvd")
TRAITS = (*LONG_TRAITS, "hypothyroidism", "respiratory", "diabetes", "glaucoma")
CEILINGS = (0.2, 0.1, 0.05)  # on the FDP of a list read off an envelope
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


def _bounds(
    competitions: list[fb.Competition], settings: Settings, null: list[np.ndarray] | None = None
) -> xr.Dataset:
    """TDC's list in each competition, and its bounds. With `null`, its known false ones too."""
    masks = null or [np.zeros(competition.n_input, bool) for competition in competitions]
    runs = labelled(count(fb.tdc, settings, zip(competitions, masks, strict=True)), settings)
    lists = runs.isel(gamma=0, band=0, drop=True, missing_dims="ignore")
    found = lists[["discoveries", "decoys"]].assign(max_false=runs.max_false)
    return found.assign(known_false=lists.false) if null else found


def longest_lists(competition: fb.Competition, gamma: float, band: str) -> list[int]:
    """For each of the ceilings, the most target wins whose envelope is at or under it."""
    envelope = fb.envelope(competition, gamma, band=band)
    return [
        int(np.max(envelope.targets.values[envelope.fdp_bound <= q], initial=0)) for q in CEILINGS
    ]


def biobank(job: Job, alpha: float = 0.1, gamma: float = 0.05, max_r2: float = 0.99) -> xr.Dataset:
    """For each trait: the bounds, the paper's randomized UB for each seed, and the envelopes."""
    tables = [pd.read_csv(fetch(f"ukb/ukb_{trait}_kz_res2.txt"), sep=" ") for trait in TRAITS]
    kept = [fb.Competition.from_knockoffs(table.W[~(table.R2 > max_r2)]) for table in tables]
    whole = [fb.tdc(fb.Competition.from_knockoffs(table.W), alpha, gamma) for table in tables]
    level = {"alpha": (alpha,), "gamma": (gamma,)}
    coins = _bounds(kept, {**level, "randomize": (True,), "seed": job.seeds})
    longest = [[longest_lists(trait, gamma, band) for band in BANDS] for trait in kept]
    coords = {"band": list(BANDS), "ceiling": list(CEILINGS)}
    results = _bounds(kept, {**level, "band": (*BOUNDS, "local")}).assign(
        randomized_ub=coins.max_false.squeeze("randomize", drop=True),
        discoveries_in_all_rows=("repeat", [found.n_discoveries for found in whole]),
        longest=xr.DataArray(longest, coords, ("repeat", *coords)),  # NaN where there is no band
    )
    return results.rename(repeat="trait").assign_coords(trait=list(TRAITS))


def _by_seed(job: Job, found: dict[str, xr.Dataset], dim: str) -> xr.Dataset:
    results = xr.concat(list(found.values()), dim).rename(repeat="seed")
    return results.assign_coords({dim: list(found), "seed": list(job.seeds)})


def peptides(job: Job, alphas: Sequence[float] = ALPHAS, gamma: float = 0.05) -> xr.Dataset:
    """The bounds on each search's list of peptides, with ties broken by each seed."""
    settings = {"alpha": alphas, "gamma": (gamma,), "band": BOUNDS}
    found = {}
    for search, (names, score) in SEARCHES.items():
        files = [fetch(name) for name in names]
        competitions = [fb.read(*files, score=score, seed=i) for i in job.seeds]
        # The worst fifth is nearly all wrong, so fair decoys win half of it.
        shares = ("repeat", [(x.labels[-len(x) // 5 :] < 0).mean() for x in competitions])
        found[search] = _bounds(competitions, settings).assign(decoy_share_at_bottom=shares)
    return _by_seed(job, found, "search")


def five_decoys(
    job: Job, alphas: Sequence[float] = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3), gamma: float = 0.05
) -> xr.Dataset:
    """The same for 1, 3 and 5 of one search's five decoy sets. The seed also picks the sets."""
    settings = {"alpha": alphas, "gamma": (gamma,), "band": BOUNDS}
    targets = fetch(_CRUX.format("5dec", "target"))
    decoys = pd.read_csv(fetch(_CRUX.format("5dec", "decoy")), sep="\t", dtype=str)

    def competition(d: int, c: Fraction, i: int) -> fb.Competition:
        choices = list(combinations(range(DECOY_SETS), d))
        renumbered = {str(old): str(new) for new, old in enumerate(choices[i % len(choices)])}
        kept = decoys.assign(**{"decoy index": decoys["decoy index"].map(renumbered)})
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "decoy.txt"
            kept.dropna(subset="decoy index").to_csv(path, sep="\t", index=False)
            return fb.read(targets, path, score="xcorr score", c=c, lam=c, seed=i)

    found = {
        scheme: _bounds([competition(d, c, i) for i in job.seeds], settings)
        for scheme, (d, c) in decoy_schemes((1, 3, DECOY_SETS)).items()
    }
    return _by_seed(job, found, "scheme")


def _only_mimics(competition: fb.Competition) -> np.ndarray:
    """For each input position, whether every protein of its winning match is a mimic."""
    proteins = competition.source.names(competition.indices)["proteins"]
    mimic = np.zeros(competition.n_input, bool)
    mimic[competition.indices] = [all("mimic" in p for p in row.split(";")) for row in proteins]
    return mimic


def entrapment(job: Job, alphas: Sequence[float] = ALPHAS, gamma: float = 0.05) -> xr.Dataset:
    """The discoveries known to be false in Percolator's yeast search, beside the bounds."""
    settings = {"alpha": alphas, "gamma": (gamma,), "band": BOUNDS}
    (name,), score = SEARCHES["Percolator yeast"]
    found = {}
    for level in ("peptide", "psm"):
        competitions = [fb.read(fetch(name), score=score, level=level, seed=i) for i in job.seeds]
        mimics = [_only_mimics(competition) for competition in competitions]
        # Decoy wins are all wrong, so they show what share of wrong matches a mimic attracts.
        shares = [
            mimic[competition.indices[competition.labels < 0]].mean()
            for competition, mimic in zip(competitions, mimics, strict=True)
        ]
        found[level] = _bounds(competitions, settings, mimics).assign(
            mimic_share=("repeat", shares)
        )
    return _by_seed(job, found, "level")
