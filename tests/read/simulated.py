"""A simulated search with known truth, and ways to write its matches as tables."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import fdpbands as fb

RESIDUES = list("ACDEFGHNPQSTVWY")


@dataclass(frozen=True)
class Match:
    run: str
    scan: int
    charge: int
    mass: float
    rank: int
    sequence: str
    is_modified: bool
    is_decoy: bool
    is_true: bool
    proteins: tuple[str, ...]  # those of decoys start with {}, for the engine's tag
    score: float

    @property
    def label(self):
        return -1 if self.is_decoy else 1

    @property
    def evalue(self):
        return float(np.exp(-self.score))

    def named(self, tag, separator=None):
        names = [name.format(tag) for name in self.proteins]
        return names if separator is None else separator.join(names)

    def spelt(self, start="", oxidized="M", end=""):
        return (
            start + self.sequence.replace("M", oxidized) + end
            if self.is_modified
            else self.sequence
        )


def simulate(seed, runs="ab", scans=200):
    """Two ranks for each spectrum. True peptides come back in other runs, charges and forms."""
    rng = np.random.default_rng(seed)

    def peptide():
        return "".join(rng.choice(RESIDUES, 4)) + "M" + "".join(rng.choice(RESIDUES, 4)) + "K"

    present, matches = [peptide() for _ in range(scans)], []
    for run in runs:
        for scan in range(1, scans + 1):
            charge, mass, hits = int(rng.integers(2, 5)), round(rng.uniform(800, 3000), 4), []
            for is_true in (rng.random() < 0.55, False):
                is_decoy = not is_true and rng.random() < 0.5
                number = rng.integers(10_000, 99_999)
                proteins = [
                    f"{'{}' * is_decoy}sp|P{number + k}|A{k}_TEST"
                    for k in range(rng.integers(1, 3))
                ]
                if not is_decoy and rng.random() < 0.05:
                    proteins.insert(0, f"{{}}sp|P{number + 5}|B_TEST")  # shared with a decoy
                sequence = rng.choice(present) if is_true else peptide()
                score = rng.normal(9 if is_true else 5)
                hits.append(
                    (
                        score,
                        str(sequence),
                        bool(rng.random() < 0.4),
                        bool(is_decoy),
                        bool(is_true),
                        tuple(proteins),
                    )
                )
            for rank, (score, *rest) in enumerate(sorted(hits, reverse=True), 1):
                matches.append(Match(run, scan, charge, mass, rank, *rest, score))
    return matches


def winners(matches):
    return [x for x in matches if x.rank == 1]


def best_of_peptides(matches):
    """The peptide level by its definition, best first."""
    best = {x.sequence: x for x in sorted(winners(matches), key=lambda x: x.score)}
    return sorted(best.values(), key=lambda x: -x.score)


def expected(matches):
    return [(x.sequence, x.label) for x in best_of_peptides(matches)]


def bound(competition, alpha=0.1):
    result = fb.tdc(competition, alpha)
    return result.n_discoveries, result.n_decoys, result.max_false


def table(name, matches, cells, title=None):
    """`cells` maps a match to its row. A list spills over several fields."""
    Path(name).parent.mkdir(exist_ok=True)
    with open(name, "w", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerows([[title]] * bool(title) + [list(cells(matches[0]))])
        for match in matches:
            row = cells(match).values()
            writer.writerow(x for cell in row for x in (cell if isinstance(cell, list) else [cell]))
    return [name]


def by_run(pattern, matches, cells, **options):
    runs = dict.fromkeys(x.run for x in matches)
    return [
        table(pattern.format(run), [x for x in matches if x.run == run], cells, **options)[0]
        for run in runs
    ]


def by_kind(pattern, matches, cells):
    return [
        table(pattern.format(word), [x for x in matches if x.is_decoy == is_decoy], cells)[0]
        for word, is_decoy in (("", False), ("decoy.", True))
    ]
