"""A user's program, written against release 0.1.0 (commit e78dc30). Never bring it up to date.

`answers` gives every number that it gets. The release itself made all that is in stored/:

    git archive --prefix=build/release/ e78dc30 | tar -x
    PYTHONPATH=build/release python tests/released/program.py
"""

import contextlib
import csv
import io
import json
import os
import pickle
import tempfile
import warnings
import zlib
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np

import fdpbands as fb
from fdpbands import charts

STORED = Path(__file__).resolve().parent / "stored"

M = 300
ROW = np.arange(M)
# Evenly spread stand-ins for random numbers, the same in every version of numpy.
NOISE = np.round(4 * ((ROW[:, None] + 1) * np.sqrt([2, 3, 5, 7]) % 1) - 2, 3)
TARGET, DECOYS = np.round(NOISE[:, 0] + 3 * (ROW % 5 < 3), 3), NOISE[:, 1:]
W = np.round(TARGET - DECOYS[:, 0], 3)

FIELDS = str.split(
    "n_discoveries n_decoys threshold max_false fdp_bound alpha gamma method procedure hypotheses "
    "d_max calibration interpolate randomize seed"
)
COMMANDS = [
    "bound w.csv --alpha 0.1",
    "bound w.csv --alpha 1/10 --gamma 0.1 --band sb --no-interpolate",
    "bound w.csv --alpha 0.1 --band kr --encoding cp1251",
    "bound w.csv --alpha 0.1 --band local",
    "bound w.csv --alpha 0.1 --calibration monte-carlo --randomize --seed 4",
    "bound w.csv --alpha 0.1 --calibration quantiles.nc",
    "control w.csv --alpha 0.1",
    "control w.csv --alpha 0.1 --method ub",
    "control w.csv --alpha 0.1 --method stepdown --randomize --seed 2",
    "bound three.csv --alpha 0.1 --c 1/4 --lam 1/2 --seed 1",
    "bound search.pin --alpha 0.1 --score Xcorr --higher-is-better",
    "bound search.pin --alpha 0.1 --score Xcorr --level psm --decoy-prefix rev_",
    "bound own.csv --alpha 0.1 --score cost --lower-is-better --label kind --spectrum scan "
    "--peptide sequence --protein from",
    "bound own.csv --alpha 0.1 --score cost --lower-is-better --decoy-column reverse",
    "bound t.csv --decoys d.csv --alpha 0.1 --score xcorr --spectrum scan --peptide sequence",
]


def write(name, header, rows, delimiter=","):
    with open(name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows([header, *rows])


def write_inputs():
    def peptide(i, is_target):
        return "".join("ACDEFGHMNP"[int(digit)] for digit in f"{i:03}") + "SW"[is_target] + "K"

    write("w.csv", ["name", "W"], [(f"v{i}", W[i]) for i in ROW])
    write("three.csv", ["target", "decoy1", "decoy2", "decoy3"], np.c_[TARGET, DECOYS].tolist())
    sides = [[(i, x[i], peptide(i, t)) for i in ROW] for t, x in ((1, TARGET), (0, DECOYS[:, 0]))]
    for name, rows in zip(("t.csv", "d.csv"), sides, strict=True):
        write(name, ["scan", "xcorr", "sequence"], rows)
    best = [(int(W[i] > 0), *sides[int(W[i] <= 0)][i]) for i in ROW]
    header = ["SpecId", "Label", "ScanNr", "Xcorr", "Peptide", "Proteins"]
    rows = [(f"s{i}", 2 * t - 1, i, x, f"K.{p}.A", "rev_P"[4 * t :]) for t, i, x, p in best]
    write("search.pin", header, rows, "\t")
    rows = [(i, -x, ["decoy", "target"][t], "+"[t:], p, f"P{i % 7}") for t, i, x, p in best]
    write("own.csv", ["scan", "cost", "kind", "reverse", "sequence", "from"], rows)


def digest(values):
    """A long array, in brief."""
    values = np.asarray(values).tolist()
    return f"{len(values)} values, CRC {zlib.crc32(json.dumps(values).encode())}"


def describe(value):
    if isinstance(value, fb.Discoveries):
        columns = {name: digest(column) for name, column in value.to_dataframe().items()}
        fields = {name: getattr(value, name) for name in FIELDS}
        keys = {name: value.to_dict()[name] for name in ("c", "lam")}
        return {**fields, **keys, "text": str(value), "indices": digest(value.indices), **columns}
    if isinstance(value, fb.Competition):
        arrays = {
            name: digest(getattr(value, name)) for name in ("labels", "indices", "block_ends")
        }
        odds = {name: str(getattr(value, name)) for name in ("c", "lam", "B")}
        scores = None if value.scores is None else digest(value.scores)
        return {**arrays, **odds, "scores": scores, "m": len(value), "n_input": value.n_input}
    return {**{name: digest(value[name]) for name in value.variables}, **value.attrs}


def competitions():
    make = fb.Competition
    return {
        "scores": make.from_scores(target=TARGET, decoy=DECOYS[:, 0]),
        "three decoys": make.from_scores(TARGET, DECOYS, c=1 / 4, lam="1/2", seed=3),
        "knockoffs": make.from_knockoffs(w=W.tolist()),
        "labels": make.from_labels(labels=np.sign(W), scores=np.abs(W).round(1), c=0.5, lam=0.5),
        "p-values": make.from_pvalues(p=(NOISE[:, 0] + 2) / 4 / np.where(ROW < 150, 9, 1), c=0.25),
        "table": fb.read("w.csv"),
        "search": fb.read("search.pin", score="Xcorr", level="peptide", seed=0),
    }


def from_python():
    found = {}
    for name, competition in competitions().items():
        found[name] = competition
        found[f"{name}, tdc"] = fb.tdc(competition, 0.1)
    knockoffs = found["knockoffs"]
    for band in ("ub", "sb", "kr"):
        found[f"tdc {band}"] = fb.tdc(knockoffs, alpha=0.2, gamma=0.1, band=band, interpolate=False)
        found[f"control {band}"] = fb.control_fdp(knockoffs, 0.2, 0.1, method=band)
        found[f"subset {band}"] = fb.subset_bound(knockoffs, indices=ROW[ROW % 3 > 0], band=band)
        found[f"envelope {band}"] = fb.envelope(knockoffs, 0.1, band=band, max_fdp=0.3)
        found[f"band {band}"] = fb.prediction_band(kind=band, d_max=40, gamma=0.05, B="1/3")
    found["local"] = fb.tdc(knockoffs, 0.1, band="local")
    found["step-down"] = fb.control_fdp(found["labels"], 0.1, seed=1)
    found["mask"] = fb.subset_bound(knockoffs, W > 2, 0.1, d_max=20)
    found["coin"] = fb.tdc(knockoffs, 0.1, calibration="monte-carlo", randomize=True, seed=5)
    found["own table"] = fb.tdc(knockoffs, 0.1, calibration="quantiles.nc")
    return found


def from_shell(command):
    (script,) = entry_points(group="console_scripts", name="fdpbands")
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        status = script.load()([*command.split(), "--json", "--output", "found.tsv"])
    assert status == 0, err.getvalue()
    with open("found.tsv", newline="", encoding="utf-8") as file:
        columns = zip(*csv.reader(file, delimiter="\t"), strict=True)
        written = {f"column {name}": digest(cells) for name, *cells in columns}
    Path("found.tsv").unlink()
    return json.loads(out.getvalue()) | written


def answers():
    """Needs quantiles.nc, as the release stored it, in the working folder."""
    write_inputs()
    found = from_python()
    result, knockoffs = found["knockoffs, tdc"], found["knockoffs"]
    drawn = {
        "scores": charts.scores(competition=knockoffs, threshold=result.threshold),
        "bounds": charts.bounds(results=[result]),
        "envelope": charts.envelope(dataset=found["envelope ub"], max_fdp=0.5),
        "balance": charts.balance(competition=knockoffs),
    }
    quantiles = fb.monte_carlo_quantiles(d_max=30, gammas=[0.05], B=1, n_paths=2000, seed=0)
    return {
        **{name: describe(value) for name, value in found.items()},
        **{command: from_shell(command) for command in COMMANDS},
        "charts": {
            name: sorted(map(len, chart.to_dict()["datasets"].values()))
            for name, chart in drawn.items()
        },
        "colors": dict(charts.COLORS),
        "crossing": {"probability": fb.crossing_probability(xi=[3, 5, 7], B=1)},
        "quantiles": {name: float(values.sum()) for name, values in quantiles.items()},
    }


def piped(name):
    """Read through a pipe, a result keeps its file's bytes, and no path on one machine."""
    reader, writer = os.pipe()
    with open(writer, "wb") as pipe:
        pipe.write(Path(name).read_bytes())
    return f"/dev/fd/{reader}"


def store(folder):
    write_inputs()
    table = fb.monte_carlo_quantiles(30, [0.05], n_paths=2000, seed=0)
    for path in ("quantiles.nc", folder / "quantiles.nc"):
        table.to_netcdf(path, engine="scipy")
    found = from_python()
    found["envelope ub"].to_netcdf(folder / "envelope.nc", engine="scipy")
    results = [found[name] for name in ("three decoys, tdc", "p-values, tdc", "mask", "step-down")]
    results.append(fb.tdc(fb.read(piped("w.csv")), 0.1, band="local"))
    results.append(fb.tdc(fb.read(piped("search.pin"), score="Xcorr"), 0.1))
    # Each goes with what the release said of it, and of a new bound from its competition.
    said = [(r, describe(r), describe(fb.tdc(r.competition, 0.2))) for r in results]
    (folder / "results.pickle").write_bytes(pickle.dumps(said))
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in answers().items())
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        store(STORED)
