"""Measure the library against its baselines, into tables/benchmark.nc. Use a quiet machine."""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "notebooks"))
from support import benchmark as b  # noqa: E402
from support.synthetic_files import write_pin  # noqa: E402

SORT, PASS = "one argsort of m scores", "one plain pass at that d_max"
SIZES, PIN_ROWS = (10**5, 10**6, 10**7), (50_000, 500_000, 5_000_000)
WARM_UP = 2000
HEIGHT = Path(os.environ.get("FDPBANDS_DATA") or ROOT / "data") / "ukb" / "ukb_height_kz_res2.txt"
Row = tuple[str, str, Callable[[int], b.Race], tuple[int, ...]]


def rows(peers: str, folder: str) -> list[Row]:
    """The work, its baseline, how to set the race up, and its sizes."""
    tdc = partial(b.from_scores, procedure="tdc")
    control = partial(b.from_scores, procedure="control_fdp")
    d_maxes = (5000, 10**4, 50_000, 10**5, 10**6)
    return [
        ("tdc from scores", SORT, tdc, SIZES),
        ("tdc from scores, band cached", SORT, partial(tdc, cold=False), SIZES),
        ("tdc with three decoys", SORT, partial(tdc, n_decoys=3), SIZES),
        *[
            (f"control_fdp, {method}", SORT, partial(control, method=method), SIZES)
            for method in ("stepdown", "ub", "sb", "kr")
        ],
        ("local bound", "the same with UB", partial(b.local_against_ub, cold=True), SIZES),
        (
            "local bound, bands cached",
            "the same with UB",
            partial(b.local_against_ub, cold=False),
            SIZES,
        ),
        *[
            (
                f"tdc against {x}",
                f"{x}'s q-values",
                partial(b.against_peer, peer=x, python=peers),
                SIZES[:2],
            )
            for x in ("mokapot", "crema")
        ],
        ("UB calibration", PASS, partial(b.calibration, kind="ub"), d_maxes),
        ("SB calibration", PASS, partial(b.calibration, kind="sb"), d_maxes),
        ("envelope", PASS, b.envelope, (10**4, 10**5, 10**6)),
        (
            "pin file to its bound",
            "polars reading it whole",
            partial(b.pin_file, folder=folder),
            PIN_ROWS,
        ),
        (
            "fdpbands bound, whole process",
            "importing numba and polars",
            partial(b.command, path=str(HEIGHT)),
            (len(HEIGHT.read_text().splitlines()) - 1,),
        ),
    ]


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        return pool.submit(function, *arguments).result()


def machine(peers: str) -> dict[str, str]:
    cpuinfo = Path("/proc/cpuinfo").read_text() if sys.platform == "linux" else ""
    model = re.search(r"model name\s*: (.*)", cpuinfo)
    ask = "from importlib.metadata import version as v; print(x, v(x), end='')"
    theirs = [
        subprocess.check_output([peers, "-c", f"x = {name!r}; {ask}"], text=True)
        for name in ("mokapot", "crema-ms")
    ]
    ours = [f"{name} {version(name)}" for name in ("numpy", "numba", "polars")]
    return {
        "machine": f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"
        + (", AVX-512" if "avx512f" in cpuinfo else ""),
        "versions": ", ".join([f"Python {platform.python_version()}", *ours, *theirs]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="a Python that has mokapot and crema-ms")
    parser.add_argument("--only", default="", help="print the work that matches; store nothing")
    options = parser.parse_args()
    if not HEIGHT.is_file():
        parser.error(f"{HEIGHT} is missing: run `make data`, or set FDPBANDS_DATA")
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for work, baseline, make, sizes in rows(options.peers, folder):
            if not re.search(options.only, work):
                continue
            if work.startswith("pin"):
                for n in WARM_UP, *sizes:
                    in_fresh_process(write_pin, Path(folder) / f"{n}.pin", n, 0)
            for size in sizes:
                found = in_fresh_process(b.measure, make, size, WARM_UP)
                results.append({"work": work, "baseline": baseline, "size": size, **found})
                ratio = found["seconds"] / found["baseline_seconds"]
                print(
                    f"{work:32}{size:>11,}{found['seconds']:9.3f} s{ratio:7.2f} ×"
                    f"{found['added_mb']:6.0f} MB added",
                    flush=True,
                )
    if not options.only:
        columns = {name: ("row", np.array([x[name] for x in results])) for name in results[0]}
        attributes = {"format_version": 1, **machine(options.peers)}
        xr.Dataset(columns, attrs=attributes).to_netcdf(b.STORED, engine="scipy")


if __name__ == "__main__":
    main()
