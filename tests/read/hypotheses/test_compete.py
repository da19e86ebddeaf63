"""Competition for spectra and for peptides."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import polars as pl
import pytest
from small_searches import (
    DECOYS,
    TARGETS,
    outcome,
    pin,
    saved,
    tide,
)

import fdpbands as fb
from fdpbands._read.tables import files

# These searches are made to show one rule each, and not to look fair.
pytestmark = pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")


def test_a_decoy_competes_with_its_original_target():
    path = saved(
        tide(
            (1, "AM[16]CK", 5, -1, ""),
            (2, "ACM[16]K", 6, 0, "AMCK"),  # beats its target, on another spectrum
            (3, "DEFK", 4, -1, ""),
            (4, "DFEK", 3, 0, "DEFK"),
            (5, "GHIK", 2, -1, ""),
            (6, "GIHK", 2, 0, "GHIK"),  # a tie within one hypothesis is uncounted
        )
    )
    competition = fb.read(path)
    assert (outcome(competition), competition.n_input) == ([("ACMK", -1), ("DEFK", 1)], 3)


def test_decoy_sets_are_not_pooled():
    targets = [(1, "ACDK", 8, -1, ""), (5, "EFGK", 1, -1, "")]
    # One decoy of ACDK beats it, and no spectrum has every set.
    decoys = [(2, "ADCK", 9, 0, "ACDK"), (3, "CADK", 3, 1, "ACDK"), (5, "FEGK", 2, 2, "EFGK")]
    path = saved(tide(*targets, *decoys))
    spectra = fb.read(path, level="psm")
    assert (spectra.c, spectra.lam) == (Fraction(1, 4),) * 2
    assert spectra.labels.tolist() == [-1, 1, -1, -1]
    mirror = fb.read(path)
    assert (mirror.c, outcome(mirror)[0], mirror.scores[0]) == (Fraction(1, 2), ("ACDK", 1), 8)


def test_each_decoy_file_is_a_set():
    paths = [saved(pin(*TARGETS), "a.target")]
    for k in range(3):
        paths.append(saved(pin((-1, 1, k, "DK"), (-1, 2, k / 4, "EK")), f"a.decoy{k}"))
    assert fb.read(*paths, score="score", level="psm").c == Fraction(1, 4)


def test_each_distinct_tied_match_is_equally_likely():
    n = 3000
    tied = [(1, "K.AK.A"), (1, "R.AK.A"), (1, "K.AK.A"), (1, "K.A[1]K.A"), (-1, "K.CK.A")]
    path = saved(pin(*((label, scan, 1, x) for scan in range(n) for label, x in tied)))
    first, second = (fb.read(path, score="score", level="psm", seed=seed) for seed in (0, 1))
    counts = Counter(peptide[2:] for peptide, _ in outcome(first, "peptide"))
    assert len(counts) == 3
    assert all(abs(count - n / 3) < 4 * math.sqrt(n * 2 / 9) for count in counts.values())
    assert outcome(first, "peptide") != outcome(second, "peptide")


def by_definition(rows):
    """Competition for spectra and then for paired peptides, for scores that do not tie."""
    spectra = {}
    for row in rows:
        spectra[row[0]] = max(row, spectra.get(row[0], row), key=lambda match: match[2])
    best = {}
    for _, peptide, score, k, original in sorted(spectra.values(), key=lambda match: match[2]):
        best[original if k >= 0 else peptide] = (score, -1 if k >= 0 else 1)
    return sorted(best.values(), reverse=True)


def random_rows(rng, n_sets, scores):
    # The names share their first eight letters, and some begin others.
    names = [f"AAAAAAA{'C' * (k % 5)}{'D' * (k // 5)}" for k in range(60)]
    rows = []
    for score in scores:
        k, name = int(rng.integers(-1, n_sets)), names[rng.integers(60)]
        rows.append((rng.integers(150), name[::-1] if k >= 0 else name, score, k, name))
    return rows


def test_competition_equals_its_definition(monkeypatch):
    monkeypatch.setattr(files, "BLOCK_BYTES", 2000)
    rng = np.random.default_rng(2)
    rows = random_rows(rng, 1, rng.permutation(500))
    competition = fb.read(saved(tide(*rows)))
    assert list(zip(competition.scores, competition.labels, strict=True)) == by_definition(rows)


@pytest.mark.parametrize("level", ["psm", "peptide"])
@pytest.mark.parametrize("n_sets", [1, 4])
def test_shuffling_rows_and_splitting_files_changes_nothing(level, n_sets):
    rng = np.random.default_rng(3)
    rows = random_rows(rng, n_sets, rng.integers(4, size=3000))
    whole = fb.read(saved(tide(*rows)), level=level)
    rows = [rows[k] for k in rng.permutation(len(rows))]
    decoys = saved(tide(*(row for row in rows if row[3] >= 0)), "d")
    targets = saved(tide(*(row for row in rows if row[3] < 0)), "t")
    for paths in [saved(tide(*rows))], [targets, decoys], [decoys, targets]:
        other = fb.read(*paths, level=level)
        assert other.indices.tolist() == whole.indices.tolist()
        assert other.scores.tolist() == whole.scores.tolist()
        assert outcome(other, "peptide") == outcome(whole, "peptide")
        assert outcome(other, "spectrum") == outcome(whole, "spectrum")


def simulated_search(rng, n=600):
    """A target and a decoy match for each spectrum. Real peptides' names start with R.

    Four in five spectra have a real peptide. In 15% of those, a wrong peptide that is a target
    or a decoy at even odds scores exactly as well, as an I/L variant would.
    """
    scan = np.arange(n)
    is_real, ties = rng.random(n) < 0.8, rng.random(n) < 0.15
    real = rng.normal(4, size=n)
    parts = [
        ("W", 1, scan, rng.normal(size=n)),
        ("D", -1, scan, rng.normal(size=n)),
        ("R", 1, scan[is_real], real[is_real]),
    ]
    twin_is_target = rng.random(n) < 0.5
    for label, chosen in (1, twin_is_target), (-1, ~twin_is_target):
        chosen = chosen & is_real & ties
        parts.append(("T", label, scan[chosen], real[chosen]))
    return pl.concat(
        pl.DataFrame({"ScanNr": scans, "score": scores}).with_columns(
            SpecId=0, Label=label, Peptide=kind + pl.col("ScanNr").cast(str), Proteins=0
        )
        for kind, label, scans, scores in parts
    )


def test_the_bound_holds_from_file_to_result_when_real_peptides_tie_with_wrong_ones():
    runs, alpha, gamma = 150, 0.1, 0.1
    allowed = gamma * runs + 3 * math.sqrt(runs * gamma * (1 - gamma))
    rng = np.random.default_rng(4)

    def exceeds(matches, seed):
        matches.write_csv("search.pin", separator="\t")
        competition = fb.read("search.pin", score="score", seed=seed)
        result = fb.tdc(competition, alpha, gamma)
        assert result.n_discoveries > 0
        found = competition.source.names(result.indices)["peptide"]
        return sum(not name.startswith("R") for name in found) > result.max_false

    searches = [simulated_search(rng) for _ in range(runs)]
    assert sum(map(exceeds, searches, range(runs))) <= allowed
    # The same count catches the tempting alternative: dropping spectra whose tie has a decoy.
    decoy_ties = (pl.col("Peptide").str.starts_with("T") & (pl.col("Label") < 0)).any()
    dropped = (matches.filter(~decoy_ties.over("ScanNr")) for matches in searches)
    failures = itertools.accumulate(map(exceeds, dropped, range(runs)))
    assert any(count > allowed for count in failures)


def test_tied_isomers_of_one_kind_are_one_match_the_first_in_the_alphabet():
    n = 3000
    tied = [(1, "K.LLK.A"), (1, "K.ILK.A"), (1, "K.LIK.A"), (-1, "K.IIK.A")]
    path = saved(pin(*((label, scan, 1, x) for scan in range(n) for label, x in tied)))
    counts = Counter(x for x, _ in outcome(fb.read(path, score="score", level="psm"), "peptide"))
    assert set(counts) == {"K.ILK.A", "K.IIK.A"}
    assert abs(counts["K.ILK.A"] - n / 2) < 4 * math.sqrt(n / 4)


@pytest.mark.parametrize("level", ["psm", "peptide"])
def test_odds_against_the_targets_can_be_given(level):
    competition = fb.read(saved(pin(*TARGETS, *DECOYS)), score="score", level=level, c="2/3")
    assert (competition.B, competition.labels.tolist()) == (2, [1, -1])
