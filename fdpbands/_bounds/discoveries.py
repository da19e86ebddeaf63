"""`Discoveries`: a list of discoveries with its bound."""

from __future__ import annotations

import html
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from fdpbands._base import Ints, StrPath, read_only, write_table
from fdpbands._competition import Competition, Ranking, names_of, user_scores

from .methods import methods_text
from .sentence import sentence
from .settings import Settings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Discoveries:
    """A list of discoveries, and how many of them may be false. It prints as a sentence.

    Attributes
    ----------
    indices : ndarray
        Positions of the discoveries in the input, best first.
    n_discoveries, n_decoys : int
        Target wins and decoy wins above the cut, or in the subset.
    threshold : float or None
        The worst discovery's score in the user's units; None without scores or discoveries.
    max_false : int
        With probability at least 1 - gamma, no more discoveries than this are false.
    fdp_bound : float
        ``max_false / n_discoveries``, and 0 for an empty list.
    alpha, gamma : float
        As given; alpha is None for a subset.
    method : str
        As given: "ub", "sb", "kr", "front", "stagewise", "local" or "stepdown".
    procedure : str
        The function that made this: "tdc", "control_fdp" or "subset_bound".
    hypotheses : int
        The number m of counted hypotheses.
    d_max : int or None
        The last index that the band covers; None for "stepdown" and for an uncut "kr".
    calibration, interpolate, randomize, seed
        As given.
    competition : Competition
        The input.
    """

    indices: Ints
    n_discoveries: int
    n_decoys: int
    threshold: float | None
    max_false: int
    fdp_bound: float
    alpha: float | None
    gamma: float
    method: str
    procedure: str
    hypotheses: int
    d_max: int | None
    calibration: str
    interpolate: bool
    randomize: bool
    seed: int
    competition: Competition

    def to_dict(self) -> dict[str, Any]:
        """All fields but `indices` and `competition`, and the competition's c and lam."""
        names = [f.name for f in fields(self) if f.name not in ("indices", "competition")]
        thresholds = {"c": float(self.competition.c), "lam": float(self.competition.lam)}
        return {name: getattr(self, name) for name in names} | thresholds

    def to_dataframe(self) -> pd.DataFrame:
        """The discoveries, best first: ``index`` in the input, ``score``, and any names read."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def methods(self) -> str:
        """A paragraph for a methods section, followed by its numbered references."""
        return methods_text(self)

    def write(self, path: StrPath) -> None:
        """Write the table of `to_dataframe`: with commas for .csv, and otherwise with tabs.

        The file is written whole or not at all, and never over one that `read` read. Names that
        a spreadsheet would run as formulas get an apostrophe.
        """
        write_table(self._columns(), path, getattr(self.competition.source, "paths", ()))

    def _columns(self) -> dict[str, np.ndarray]:
        columns: dict[str, np.ndarray] = {"index": self.indices.copy()}
        if (scores := user_scores(self.competition, self.indices)) is not None:
            columns["score"] = scores
        for name, values in names_of(self.competition, self.indices).items():
            while name in columns:  # The user's column of the same name is kept too.
                name = f"input_{name}"
            columns[name] = values
        return columns

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Discoveries):
            return NotImplemented
        return self.to_dict() == other.to_dict() and np.array_equal(self.indices, other.indices)

    def __hash__(self) -> int:
        return hash(tuple(self.to_dict().values()))

    def __repr__(self) -> str:
        return sentence(self)

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(repr(self))}</p>"


def collect(
    competition: Competition,
    ranking: Ranking,
    ranks: slice | Ints,
    max_false: int,
    settings: Settings,
    procedure: str,
    alpha: Fraction | None,
    d_max: int | None,
) -> Discoveries:
    """The target wins at `ranks` of the competition's `ranking`, as a result."""
    labels = ranking.labels[ranks]
    indices = read_only(ranking.indices[ranks][labels > 0])
    n = len(indices)
    worst = user_scores(competition, indices[-1:]) if n else None
    return Discoveries(
        indices=indices,
        n_discoveries=n,
        n_decoys=len(labels) - n,
        threshold=None if worst is None else float(worst[0]),
        max_false=int(max_false),
        fdp_bound=int(max_false) / max(n, 1),
        alpha=None if alpha is None else float(alpha),
        gamma=float(settings.gamma),
        method=settings.method,
        procedure=procedure,
        hypotheses=len(competition),
        d_max=d_max,
        calibration=settings.calibration,
        interpolate=settings.interpolate,
        randomize=settings.randomize,
        seed=settings.seed,
        competition=competition,
    )
