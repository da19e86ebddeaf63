"""The main job with nothing to download: simulate a table, bound its false discoveries, report."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np

DEFAULT_FOLDER = Path(__file__).resolve().parents[1] / "build" / "demo"
N_HYPOTHESES, N_REAL, SHIFT = 4_000, 2_000, 3.0


def write_scores(path: Path) -> None:
    """Standard normal target and decoy scores; a real hypothesis adds SHIFT to its target's."""
    rng = np.random.default_rng(0)
    real = rng.permutation(N_HYPOTHESES) < N_REAL
    target, decoy = rng.normal(SHIFT * real), rng.normal(size=N_HYPOTHESES)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["name", "truth", "target", "decoy"])
        for i in range(N_HYPOTHESES):
            truth = "real" if real[i] else "noise"
            writer.writerow([f"H{i + 1}", truth, f"{target[i]:.5f}", f"{decoy[i]:.5f}"])


def run(command: str, folder: Path) -> None:
    print(f"\n$ fdpbands {command}", flush=True)
    finished = subprocess.run([sys.executable, "-m", "fdpbands", *command.split()], cwd=folder)
    if finished.returncode:
        sys.exit(finished.returncode)


def main(folder: Path = DEFAULT_FOLDER) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_scores(folder / "scores.csv")
    print(f"Simulated {N_HYPOTHESES:,} hypotheses, {N_REAL:,} of them real, in {folder}.")

    run("bound scores.csv --alpha 0.05 --output discoveries.tsv", folder)
    with (folder / "discoveries.tsv").open(newline="", encoding="utf-8") as file:
        truths = [row["truth"] for row in csv.DictReader(file, delimiter="\t")]
    print(f"\nA simulation knows the truth: {truths.count('noise')} of the discoveries are false.")

    run("report scores.csv --alpha 0.05 --output report.html", folder)
    print(f"\nOpen {(folder / 'report.html').resolve().as_uri()} in a browser.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
