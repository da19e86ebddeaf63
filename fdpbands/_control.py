"""Controlling the FDP: a list that is, with high probability, at most a share alpha false."""

from __future__ import annotations

import math

import numpy as np

from ._arrays import Ints
from ._bands import KINDS, BandRule
from ._bounds import all_cuts
from ._competition import Competition, require_competition
from ._discoveries import Discoveries, collect
from ._kernel import kernel
from ._numbers import Number, choice, flag, int64_ratio, probability
from ._stepdown import stepdown_ranks
from ._tables import TableChoice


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
    method : {"stepdown", "ub", "sb", "kr"}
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
    require_competition(competition)
    alpha, interpolate = probability("alpha", alpha), flag("interpolate", interpolate)
    kind = choice("method", method, ("stepdown", *KINDS))
    rule = BandRule.checked(kind, gamma, competition.B, calibration, randomize, seed)
    if kind == "stepdown":
        ranks = stepdown_ranks(competition, alpha, rule.gamma, rule.randomize, rule.seed)
        max_false = math.floor(alpha * int(np.count_nonzero(competition.labels[ranks] > 0)))
        d_max = None
    else:
        cuts, d_max = all_cuts(competition, rule, None, alpha, interpolate)
        k_0, max_false = _last_cut_within(*cuts, *int64_ratio(alpha))
        ranks = slice(k_0)
    return collect(
        competition,
        ranks,
        max_false,
        rule,
        procedure="control_fdp",
        alpha=alpha,
        d_max=d_max,
        interpolate=interpolate,
    )


@kernel()
def _last_cut_within(k: Ints, targets: Ints, max_false: Ints, p: int, q: int) -> tuple[int, int]:
    """The last cut that adds a target win and has an FDP bound of at most p/q, and its bound."""
    for i in range(k.size - 1, -1, -1):
        adds_a_win = targets[i] > (targets[i - 1] if i else 0)
        if adds_a_win and max_false[i] * q <= targets[i] * p:
            return k[i], max_false[i]
    return 0, 0
