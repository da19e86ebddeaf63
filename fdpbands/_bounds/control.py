"""Controlling the FDP: a list that is, with high probability, at most a share alpha false."""

from __future__ import annotations

import math

import numpy as np

from fdpbands._bands import TableChoice
from fdpbands._base import Number, int64_ratio, probability
from fdpbands._competition import Competition, ranked

from .cuts import last_cut_within, read_band
from .discoveries import Discoveries, collect
from .procedures import whole_band
from .settings import checked
from .stepdown import stepdown_ranks


def control_fdp(
    competition: Competition,
    alpha: Number,
    gamma: Number = 0.05,
    *,
    method: str = "stepdown",
    interpolate: bool = True,
    calibration: TableChoice = "exact",
    randomize: bool = False,
    seed: int = 0,
) -> Discoveries:
    """Discoveries whose false discovery proportion exceeds `alpha` with probability <= `gamma`.

    This promises more than `tdc` does, and usually finds fewer. It needs the assumption stated
    under `Competition`, and all options fixed before the data are seen.

    Parameters
    ----------
    competition : Competition
    alpha, gamma : number
    method : {"stepdown", "ub", "sb", "kr", "front"}
        FDP-SD (Luo et al., 2023), usually the most powerful; or the last cutoff k_0 at which that
        band's `envelope` is at most alpha (Ebadi et al., 2023).
    interpolate, calibration
        As in `tdc`, for the bands.
    randomize : bool
        Use the randomized band or the randomized FDP-SD. Both spend all of gamma on average.
    seed : int
        For `randomize`, and for the order in which FDP-SD takes equal scores.

    Returns
    -------
    Discoveries
        ``max_false`` is the band's value at k_0, or floor(alpha n_discoveries) for FDP-SD.

    Examples
    --------
    >>> labels = [1] * 60 + [-1] + [1] * 10 + [-1] * 5
    >>> control_fdp(Competition.from_labels(labels), alpha=0.1).n_discoveries
    70
    """
    options = gamma, interpolate, calibration, randomize, seed
    settings = checked(competition, "method", method, ("stepdown",), *options)
    alpha, ranking = probability("alpha", alpha), ranked(competition)
    if settings.rule is None:
        ranks = stepdown_ranks(
            competition, alpha, settings.gamma, settings.randomize, settings.seed
        )
        max_false = math.floor(alpha * int(np.count_nonzero(ranking.labels[ranks] > 0)))
        d_max = None
    else:
        xi, d_max = whole_band(competition, settings.rule, None, alpha)
        cuts = read_band(ranking.labels, ranking.block_ends, xi, settings.interpolate)
        k_0, max_false = last_cut_within(*cuts, *int64_ratio(alpha))
        ranks = slice(k_0)
    return collect(competition, ranking, ranks, max_false, settings, "control_fdp", alpha, d_max)
