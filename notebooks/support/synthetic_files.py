"""Search results of any size, for the benchmark."""

from os import PathLike

import numpy as np
import polars as pl

AMINO_ACIDS = np.frombuffer(b"ACDEFGHILMNPQSTVWY", dtype=np.uint8)
SPECTRA_PER_BATCH = 100_000
# With the score and the seven columns that every pin has, 26 columns, as in Percolator's example.
REAL_FEATURES = ["lnrSp", "deltLCn", "deltCn", "Sp", "IonFrac", "Mass", "lnNumSP", "dM", "absdM"]
FLAG_FEATURES = [*(f"Charge{z}" for z in range(1, 7)), "enzN", "enzC", "enzInt"]


def write_pin(path: str | PathLike[str], rows: int, seed: int) -> None:
    """Write a Percolator input file of `rows` matches, with its score in the column "score".

    Each spectrum has a target and a decoy match, as after separate searches. Two in five target
    matches are correct, and those share their peptides, four spectra to one on average; wrong
    matches seldom do. A fifth of the peptides carry a modification, a tenth of the rows name a
    second protein past the end of the header, and scores are rounded so that some tie.
    """
    rng = np.random.default_rng(seed)
    present = _peptides(max(rows // 20, 1), rng)
    with open(path, "wb") as file:
        for start in range(0, rows, 2 * SPECTRA_PER_BATCH):
            row = np.arange(start, min(start + 2 * SPECTRA_PER_BATCH, rows))
            _matches(row, present, rng).write_csv(
                file, separator="\t", include_header=start == 0, quote_style="never"
            )


def _peptides(n: int, rng: np.random.Generator) -> pl.Series:
    letters = rng.choice(AMINO_ACIDS, size=(n, 20)).view("S20").ravel()
    frame = pl.DataFrame({"letters": letters.astype(str), "length": rng.integers(7, 21, n)})
    body = pl.col("letters").str.head(pl.col("length"))
    oxidized = pl.Series(rng.random(n) < 0.2)
    ending = pl.when(oxidized).then(pl.lit("M[15.9949]K")).otherwise(pl.lit("K"))
    return frame.select(pl.format("R.{}{}.A", body, ending)).to_series()


def _matches(row: np.ndarray, present: pl.Series, rng: np.random.Generator) -> pl.DataFrame:
    n, scan, is_decoy = len(row), row // 2 + 1, row % 2 == 1
    correct = ~is_decoy & (rng.random(n) < 0.4)
    mass = rng.uniform(700, 4000, n).round(4)[scan - scan[0]]
    known = present.gather(rng.integers(len(present), size=n))
    frame = pl.DataFrame(
        {
            "Label": np.where(is_decoy, -1, 1),
            "ScanNr": scan,
            "ExpMass": mass,
            "CalcMass": (mass + rng.normal(0, 0.01, n)).round(4),
            "score": rng.normal(3.0 * correct).round(4),
            **{name: rng.normal(size=n).round(6) for name in REAL_FEATURES},
            "PepLen": rng.integers(8, 22, n),
            **{name: rng.integers(2, size=n) for name in FLAG_FEATURES},
            "Peptide": known.zip_with(pl.Series(correct), _peptides(n, rng)),
            "Proteins": rng.integers(10_000, 30_000, n),
        }
    )
    tag = pl.when(pl.col("Label") < 0).then(pl.lit("decoy_")).otherwise(pl.lit(""))
    protein = pl.format("{}sp|P{}|SYNTHETIC", tag, "Proteins")
    shared = pl.Series(rng.random(n) < 0.1)
    return frame.select(
        pl.format("synthetic_{}_2_{}", "ScanNr", "Label").alias("SpecId"),
        pl.exclude("Proteins"),
        Proteins=pl.when(shared).then(pl.format("{}\t{}-2", protein, protein)).otherwise(protein),
    )
