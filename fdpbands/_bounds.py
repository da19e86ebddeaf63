"""Bounds on the false discoveries in TDC's list, at every cutoff, and in any subset."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import as_positions
from ._bands import KINDS, BandRule
from ._competition import Competition, require_competition
from ._cuts import Cuts, bound_at, read_band, tdc_cut, tdc_reach
from ._discoveries import Discoveries, collect
from ._local import local_bound, local_reach
from ._numbers import Number, check_d_max, choice, flag, probability
from ._tables import TableChoice

if TYPE_CHECKING:
    import xarray as xr


def tdc(
    competition: Competition,
    alpha: Number,
    gamma: Number = 0.05,
    *,
    band: str = "ub",
    interpolate: bool = True,
    calibration: TableChoice = "exact",
    randomize: bool = False,
    seed: int = 0,
) -> Discoveries:
    """Control the FDR at `alpha`, and bound the number of false discoveries in the list.

    The list is the target wins above the last cut k with B (D_k + 1) <= alpha T_k. That rule is
    target-decoy competition, the knockoff+ filter, Selective SeqStep+ and Adaptive SeqStep alike.
    With probability at least 1 - gamma, at most ``max_false`` of the discoveries are false.

    The guarantee needs the assumption stated under `Competition`, and `alpha`, `gamma` and `band`
    fixed before the data are seen. To compare cutoffs after looking, use `envelope`.

    Parameters
    ----------
    competition : Competition
    alpha : number
        The false discovery rate to control.
    gamma : number
        The chance, at most, that the bound is wrong.
    band : {"ub", "sb", "kr", "local"}
        TDC-UB, TDC-SB or TDC-KR of Ebadi et al. (2023), or our local bound. The local bound is
        usually the tightest, but it is new and has had no peer review. It also needs the true
        nulls' labels to be independent of each other, as they are if each is a fair coin.
    interpolate : bool
        Carry forward the true discoveries already guaranteed at earlier cuts. This never loosens
        the bound; "local" needs it.
    calibration, randomize, seed
        As in `prediction_band`, for "ub" and "sb".

    Examples
    --------
    >>> result = tdc(Competition.from_labels([1] * 99 + [-1, 1, -1, -1]), alpha=0.02)
    >>> result.n_discoveries, result.n_decoys, result.max_false
    (100, 1, 5)
    """
    require_competition(competition)
    alpha, interpolate = probability("alpha", alpha), flag("interpolate", interpolate)
    kind = choice("band", band, (*KINDS, "local"))
    rule = BandRule.checked(kind, gamma, competition.B, calibration, randomize, seed)
    if kind == "local" and not interpolate:
        raise ValueError("'local' has no form without interpolation: interpolate must be True")
    d_c = tdc_reach(competition, alpha)
    top = competition._top(local_reach(rule, d_c) if kind == "local" else d_c)
    cut = tdc_cut(top, alpha, competition.B, d_c)
    if cut == 0:
        max_false = 0
    elif kind == "local":
        max_false = local_bound(top, alpha, rule, cut, d_c).max_false
    else:
        max_false = bound_at(top, rule.xi(d_c), interpolate, cut)
    return collect(
        competition,
        slice(cut),
        max_false,
        rule,
        procedure="tdc",
        alpha=alpha,
        d_max=None if kind == "kr" else d_c,
        interpolate=interpolate,
        top=top,
    )


def envelope(
    competition: Competition,
    gamma: Number = 0.05,
    *,
    band: str = "ub",
    d_max: int | None = None,
    max_fdp: Number = 0.5,
    interpolate: bool = True,
    calibration: TableChoice = "exact",
    randomize: bool = False,
    seed: int = 0,
) -> xr.Dataset:
    """Bounds on the false discoveries at every cutoff, which hold all at once.

    With probability at least 1 - gamma none of them is wrong, so a cutoff may be chosen after
    looking at the envelope. `band`, `d_max` and `max_fdp` may not.

    Parameters
    ----------
    competition : Competition
    gamma : number
    band : {"ub", "sb", "kr"}
    d_max : int, optional
        The band covers this many decoy wins; later target wins all count as possibly false. The
        default is the paper's d_inf at `max_fdp`, and for "kr", which costs nothing, no limit.
    max_fdp : number
        The largest FDP of any interest. A smaller one gives a shorter, slightly tighter band.
    interpolate, calibration, randomize, seed
        As in `tdc`.

    Returns
    -------
    xarray.Dataset
        Over ``k``, the number of counted hypotheses above each allowed cut: ``threshold`` (the
        score there, NaN without scores), ``targets``, ``decoys``, ``max_false``, ``fdp_bound``.
    """
    import xarray as xr

    require_competition(competition)
    interpolate = flag("interpolate", interpolate)
    rule = BandRule.checked(_simultaneous(band), gamma, competition.B, calibration, randomize, seed)
    cuts, d_max = all_cuts(competition, rule, d_max, max_fdp, interpolate)
    k, targets, max_false = (counts.astype(np.int64) for counts in cuts)
    scores = competition._user_scores(competition.indices[k - 1])
    return xr.Dataset(
        {
            "threshold": ("k", np.full(len(k), np.nan) if scores is None else scores),
            "targets": ("k", targets),
            "decoys": ("k", k - targets),
            "max_false": ("k", max_false),
            "fdp_bound": ("k", max_false / np.maximum(targets, 1)),
        },
        coords={"k": k},
        attrs={
            **rule.attributes(),
            "d_max": len(competition) if d_max is None else d_max,
            "interpolate": int(interpolate),
        },
    )


def subset_bound(
    competition: Competition,
    indices: ArrayLike,
    gamma: Number = 0.05,
    *,
    band: str = "ub",
    d_max: int | None = None,
    max_fdp: Number = 0.5,
    calibration: TableChoice = "exact",
    randomize: bool = False,
    seed: int = 0,
) -> Discoveries:
    """Bound the false discoveries in any set of hypotheses, chosen in any way.

    The bounds for all subsets and the `envelope` with the same options hold together, with
    probability at least 1 - gamma. So the set may be picked after looking, and more than once.

    Parameters
    ----------
    competition : Competition
    indices : array-like
        Positions in the input, from 0, or a mask over it. The target wins among them are kept.
    gamma, band, d_max, max_fdp, calibration, randomize, seed
        As in `envelope`.
    """
    require_competition(competition)
    rule = BandRule.checked(_simultaneous(band), gamma, competition.B, calibration, randomize, seed)
    is_chosen = np.zeros(competition.n_input, np.bool_)
    is_chosen[as_positions("indices", indices, competition.n_input)] = True
    ranks = np.flatnonzero(is_chosen[competition.indices])
    wins = ranks[competition.labels[ranks] > 0]
    cuts, d_max = all_cuts(competition, rule, d_max, max_fdp, interpolate=True)
    # At worst the set holds every false discovery above a cut, and all its members below are false.
    below = len(wins) - wins.searchsorted(cuts.k)
    return collect(
        competition,
        ranks,
        np.min(cuts.max_false + below, initial=len(wins)),
        rule,
        procedure="subset_bound",
        alpha=None,
        d_max=d_max,
        interpolate=True,
    )


def all_cuts(
    competition: Competition, rule: BandRule, d_max: int | None, max_fdp: Number, interpolate: bool
) -> tuple[Cuts, int | None]:
    """The bound at every cut, and the d_max used: None if the band is KR, uncut."""
    m, max_fdp = len(competition), probability("max_fdp", max_fdp)
    if d_max is not None:
        d_max = check_d_max(d_max, rule.B)
    elif rule.kind != "kr":
        d_max = rule.d_infinity(m, max_fdp)
    xi = rule.xi(rule.kr_length(m) if d_max is None else d_max)
    return read_band(competition._ranking, xi, interpolate, m), d_max


def _simultaneous(band: str) -> str:
    if isinstance(band, str) and band.lower() == "local":
        raise ValueError(
            "band 'local' bounds only the list that tdc reports; here use 'ub', 'sb' or 'kr'"
        )
    return choice("band", band, KINDS)
