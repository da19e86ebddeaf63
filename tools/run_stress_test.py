"""Run the stress test of the bounds on TDC's list at full scale, into tables/stress.nc."""

import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import xarray as xr
from tqdm import tqdm

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "notebooks"))
from support import stress

GAMMAS = (Fraction(1, 20), Fraction(1, 10))
N_RUNS, SEARCH_STEPS, SEARCH_RUNS, SEED = 20_000, 40, 2000, 12


def main() -> None:
    rng = np.random.default_rng(SEED)
    layouts = {name: [layout] * len(GAMMAS) for name, layout in stress.layouts().items()}
    with tqdm(total=SEARCH_STEPS * len(GAMMAS), desc="search", disable=None) as bar:
        worst = [stress.worst_layout(g, SEARCH_STEPS, SEARCH_RUNS, rng, bar.update) for g in GAMMAS]
    layouts["found by search"] = worst
    counts = [
        [stress.exceedances(*case, N_RUNS, rng) for case in zip(row, GAMMAS, strict=True)]
        for row in tqdm(layouts.values(), desc="layouts", disable=None)
    ]
    xr.Dataset(
        {
            "exceedance": (
                ("layout", "gamma", "bound"),
                np.divide(counts, N_RUNS),
                {"n_runs": N_RUNS},
            )
        },
        coords={
            "layout": list(layouts),
            "gamma": [float(gamma) for gamma in GAMMAS],
            "bound": list(stress.BOUNDS),
        },
        attrs={
            "format_version": 1,
            "seed": SEED,
            "search_steps": SEARCH_STEPS,
            "search_runs": SEARCH_RUNS,
            "found_by_search": " ".join(layout.letters for layout in worst),
        },
    ).to_netcdf(stress.STORED, engine="scipy")


if __name__ == "__main__":
    main()
