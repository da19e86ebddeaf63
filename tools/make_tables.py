"""Make the Monte Carlo quantile tables that ship with the package, at the paper's scale."""

import resource
import sys
import time
from pathlib import Path

import fdpbands as fb
from fdpbands._bands.tables import SHIPPED_ODDS, file_name, thin

TABLES = Path(__file__).resolve().parents[1] / "tables"
GAMMAS = (0.01, 0.025, 0.05, 0.1, 0.2, 0.5)
D_MAX, N_PATHS = 50_000, 2_000_000


def main() -> None:
    for B in SHIPPED_ODDS:
        started, cpu = time.perf_counter(), time.process_time()
        table = fb.monte_carlo_quantiles(
            D_MAX, GAMMAS, B, n_paths=N_PATHS, seed=B.denominator, progress=sys.stderr.isatty()
        )
        path = TABLES / file_name(B)
        unfinished = path.with_suffix(".part")
        thin(table).to_netcdf(unfinished, engine="scipy")
        unfinished.replace(path)
        # macOS counts bytes, Linux kilobytes.
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        peak_mb = peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
        print(
            f"{path.name}: {path.stat().st_size / 1e3:.0f} kB, "
            f"{time.perf_counter() - started:.0f} s ({time.process_time() - cpu:.0f} s of CPU), "
            f"peak memory so far {peak_mb:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
