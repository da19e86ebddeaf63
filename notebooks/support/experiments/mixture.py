"""The normal mixture of Ebadi et al., and the four experiments made with it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np
import xarray as xr

import fdpbands as fb

from .outcomes import ALPHAS, PAPER_BANDS, Case, Settings, count, exceeded, labelled
from .parts import Parts, batches, generator, joined
from .sampling import summarize

M = (500, 2000, 10000)
PI0 = (0.2, 0.5, 0.8)
RHO = (2.5, 3.0, 3.5)
SEPARATION_RATE = 0.075  # ν: an uncalibrated shift is 1 + an exponential with this rate


@dataclass(frozen=True)
class Cell:
    """m hypotheses, a share pi0 of them null, the rest shifted by rho (None: uncalibrated)."""

    m: int
    pi0: float
    rho: float | None

    def __post_init__(self) -> None:
        if self.m < 1 or self.m != int(self.m):
            raise ValueError(f"m must be a positive whole number, not {self.m!r}")
        if not 0 <= self.pi0 <= 1:
            raise ValueError(f"pi0 must be between 0 and 1, not {self.pi0!r}")
        # The seed is made from these, so 2000 and 2e3 must look the same.
        object.__setattr__(self, "m", int(self.m))
        object.__setattr__(self, "pi0", float(self.pi0))
        object.__setattr__(self, "rho", None if self.rho is None else float(self.rho))

    def __str__(self) -> str:
        scores = "uncalibrated" if self.rho is None else f"ρ = {self.rho:g}"
        return f"m = {self.m}, π₀ = {self.pi0:g}, {scores}"

    @property
    def signals(self) -> int:
        return self.m - round(self.pi0 * self.m)


def scores(cell: Cell, decoys: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Target scores (m,) and decoy scores (m, decoys). The false nulls come first."""
    z = rng.standard_normal((1 + decoys, cell.m))
    shift = cell.rho
    if shift is None:
        z = rng.standard_normal(cell.m) + (1 + rng.exponential(size=cell.m)) * z
        shift = 1 + rng.exponential(1 / SEPARATION_RATE, cell.signals)
    z[0, : cell.signals] += shift
    return z[0], z[1:].T


def cases(cell: Cell, decoys: int, c: Fraction, repeats: range, seed: int) -> Iterable[Case]:
    """One competition for each repeat. Every experiment sees the same data sets of a cell."""
    null = np.arange(cell.m) >= cell.signals
    for i in repeats:
        target, decoy = scores(cell, decoys, generator("mixture", cell, seed, i))
        yield fb.Competition.from_scores(target, decoy, c=c, lam=c, seed=i), null


def middle(values: Sequence[float]) -> float:
    return values[len(values) // 2]


def one_at_a_time(m: Sequence, pi0: Sequence, rho: Sequence) -> dict[str, list[Cell]]:
    """For each parameter, the cells that vary it and hold the others at their middle values."""
    return {
        "m": [Cell(value, middle(pi0), middle(rho)) for value in m],
        "pi0": [Cell(middle(m), value, middle(rho)) for value in pi0],
        "rho": [Cell(middle(m), middle(pi0), value) for value in rho],
    }


def panel_cells(m: Sequence, pi0: Sequence, rho: Sequence) -> list[Cell]:
    return list(dict.fromkeys(cell for row in one_at_a_time(m, pi0, rho).values() for cell in row))


def grid_cells(m: Sequence, pi0: Sequence, rho: Sequence) -> list[Cell]:
    """The paper's grid: every m and pi0, calibrated at the middle rho and uncalibrated."""
    return [Cell(size, share, shift) for shift, size, share in product((middle(rho), None), m, pi0)]


@dataclass(frozen=True)
class _Simulation:
    repeats: int
    seed: int
    parts: Parts

    def runs(
        self,
        cell: Cell,
        procedure: Callable,
        settings: Settings,
        decoys: int = 1,
        c: Fraction = Fraction(1, 2),
    ) -> xr.Dataset:
        """What the procedure did on every data set of the cell."""
        pieces = (
            self.parts.get(
                "mixture",
                (cell, procedure.__name__, settings, decoys, c, batch, self.seed),
                partial(count, procedure, settings, cases(cell, decoys, c, batch, self.seed)),
            )
            for batch in batches(self.repeats, 2000)
        )
        runs = labelled(joined(pieces), settings)
        return runs.assign(power=(runs.discoveries - runs.false) / max(cell.signals, 1))

    def over(self, cells: list[Cell], label: str, study: Callable[[Cell], dict]) -> xr.Dataset:
        """One study for each cell, along the dimension `cell`."""
        found = [xr.Dataset(study(cell)) for cell in self.parts.progress(cells, label)]
        return xr.concat(found, "cell").assign_coords(
            cell=[str(cell) for cell in cells],
            m=("cell", [cell.m for cell in cells]),
            pi0=("cell", [cell.pi0 for cell in cells]),
            rho=("cell", [np.nan if cell.rho is None else cell.rho for cell in cells]),
        )


def bounds(
    repeats: int,
    seed: int,
    parts: Parts,
    m: Sequence[int] = M,
    pi0: Sequence[float] = PI0,
    rho: Sequence[float] = RHO,
    alphas: Sequence[float] = (0.01, 0.05, 0.1),
    gammas: Sequence[float] = (0.01, 0.05),
) -> xr.Dataset:
    """The four bounds on TDC's list, over the paper's grid and the cells that vary rho."""
    simulation = _Simulation(repeats, seed, parts)

    def study(cell: Cell) -> dict:
        groups = [
            simulation.runs(cell, fb.tdc, {"alpha": alphas, "gamma": gammas, "band": bands})
            for bands in (PAPER_BANDS, ("local",))  # saved apart, so either can be rerun alone
        ]
        runs = xr.concat(groups, "band")
        the_list = runs.isel(gamma=0, band=0, drop=True)
        return {
            "bound": summarize(runs.bound),
            "sb_minus_ub": summarize(runs.bound.sel(band="sb") - runs.bound.sel(band="ub")),
            "fdp": summarize(the_list.fdp),
            "discoveries": summarize(the_list.discoveries),
            "exceeded": exceeded(runs),
        }

    grid = grid_cells(m, pi0, rho)
    cells = list(dict.fromkeys(grid + panel_cells(m, pi0, rho)))
    results = simulation.over(cells, "bounds", study)
    return results.assign_coords(in_grid=("cell", [cell in grid for cell in cells]))


def interpolation(
    repeats: int,
    seed: int,
    parts: Parts,
    m: Sequence[int] = M,
    pi0: Sequence[float] = PI0,
    rho: Sequence[float] = RHO,
    alphas: Sequence[float] = ALPHAS,
    gamma: float = 0.05,
) -> xr.Dataset:
    """How far interpolation lowers each bound."""
    simulation = _Simulation(repeats, seed, parts)
    settings = {
        "alpha": alphas,
        "gamma": (gamma,),
        "band": PAPER_BANDS,
        "interpolate": (False, True),
    }

    def study(cell: Cell) -> dict:
        bound = simulation.runs(cell, fb.tdc, settings).bound
        return {"gain": summarize(bound.isel(interpolate=0) - bound.isel(interpolate=1))}

    return simulation.over(panel_cells(m, pi0, rho), "interpolation", study)


def control(
    repeats: int,
    seed: int,
    parts: Parts,
    m: Sequence[int] = M,
    pi0: Sequence[float] = PI0,
    rho: Sequence[float] = RHO,
    alphas: Sequence[float] = ALPHAS,
    gamma: float = 0.05,
) -> xr.Dataset:
    """The power of FDP control by each band and by FDP-SD, and how often the FDP passed alpha."""
    simulation = _Simulation(repeats, seed, parts)
    settings = {"alpha": alphas, "gamma": (gamma,), "method": (*PAPER_BANDS, "stepdown")}

    def study(cell: Cell) -> dict:
        # `method` is a keyword of xarray's `sel`, so it makes a poor name for a dimension.
        runs = simulation.runs(cell, fb.control_fdp, settings).rename(method="procedure")
        return {"power": summarize(runs.power), "exceeded": (runs.fdp > runs.alpha).sum("repeat")}

    return simulation.over(panel_cells(m, pi0, rho), "FDP control", study)


def decoy_schemes(decoys: Sequence[int]) -> dict[str, tuple[int, Fraction]]:
    """The number of decoys and c = λ of each scheme. With one decoy, mirror and max coincide."""
    schemes = {}
    for d in decoys:
        if d < 1 or d % 2 != 1:
            raise ValueError(
                f"decoys must be positive odd numbers for the mirror method, not {d!r}"
            )
        d = int(d)
        if d == 1:
            schemes["1 decoy"] = (1, Fraction(1, 2))
        else:
            schemes[f"{d} decoys, mirror"] = (d, Fraction(1, 2))
            schemes[f"{d} decoys, max"] = (d, Fraction(1, d + 1))
    return schemes


def several_decoys(
    repeats: int,
    seed: int,
    parts: Parts,
    m: Sequence[int] = M,
    pi0: Sequence[float] = PI0,
    rho: Sequence[float] = RHO,
    alphas: Sequence[float] = ALPHAS,
    gamma: float = 0.05,
    decoys: Sequence[int] = (1, 3, 7),
) -> xr.Dataset:
    """TDC's power and the uniform band's bound, by the mirror and the max method."""
    simulation = _Simulation(repeats, seed, parts)
    settings = {"alpha": alphas, "gamma": (gamma,)}
    schemes = decoy_schemes(decoys)

    def study(cell: Cell) -> dict:
        each = [simulation.runs(cell, fb.tdc, settings, d, c) for d, c in schemes.values()]
        runs = xr.concat(each, "scheme").assign_coords(scheme=list(schemes))
        return {
            "bound": summarize(runs.bound),
            "power": summarize(runs.power),
            "exceeded": exceeded(runs),
        }

    return simulation.over(panel_cells(m, pi0, rho), "several decoys", study)
