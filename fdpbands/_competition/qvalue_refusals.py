"""Refusing q-values that are not B (D + 1)/T of these very rows: a guess could be too small."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from fdpbands._base import Floats, Ints

from .qvalues import Runs, runs_of

# A run tells something if its digits give D + 1 to within this much. A wrong formula or a missing
# row passes such a run at most one time in ten, and all of the fewest runs one time in 100,000.
_TELLING_ERROR = 0.05
_FEWEST_RUNS = 5
# Where the digits leave a count open, a missing row cannot show. Up to this count that is refused;
# past it, after so many exact counts and where six digits begin to fail, the count is rounded up.
_EXACT_UP_TO = 10_000
# No list within the limit on length has a smaller B (D + 1)/T.
_LEAST_Q = 1e-14

_GIVE_DECOYS = (
    "give the decoys too (Percolator writes them with --decoy-results-psms or "
    "--decoy-results-peptides, and mokapot with --keep_decoys)"
)


def checked_runs(q: Floats, B: Fraction) -> Runs:
    """The runs of `q`, if their arithmetic shows that they count decoys."""
    if q.min() < _LEAST_Q:
        raise _refusal(
            f"the least q-value is {q.min():g}, which (D + 1)/T never is. These are D/T without "
            "the + 1, or were rounded to 0, or come from a model or from p-values",
            "Use the tool's unrounded q-values if it adds the 1",
        )
    runs = runs_of(q, B)
    _require_whole(q, runs, B)
    _require_enough(runs)
    counts = runs.most[runs.least == runs.most]
    if (factor := int(np.gcd.reduce(counts))) > 1:
        c = factor * B / (1 + factor * B)
        raise _refusal(
            f"all {len(counts):,} counts are multiples of {factor}. Either each decoy stands for "
            f"{factor * B} false targets (Percolator-RESET's stand for 2), or each row is repeated",
            f"If it is the first, set c and lam to {c}; if the second, drop the copies",
        )
    return runs


def checked_order(q: Floats, scores: Floats | None) -> Ints:
    """The rows by q-value and then by score, if the two agree on which rows are better.

    In order of q the counts q T rise by themselves. Only the scores can show them falling.
    """
    if scores is None:
        return np.argsort(q, kind="stable")
    order = np.lexsort((-scores, q))
    ranked = scores[order]
    if (rises := ranked[1:] > ranked[:-1]).any():
        place = int(np.argmax(rises))
        raise _refusal(
            f"the row with the q-value {q[order[place + 1]]:g} has a better score than one with "
            f"{q[order[place]]:g}. The q-values come from another score or from its other "
            "direction, or several analyses were joined",
            "Use one analysis, and the score that its q-values were computed from",
        )
    return order


def _require_whole(q: Floats, runs: Runs, B: Fraction) -> None:
    is_off = runs.least > runs.most
    if not is_off.any():
        return
    if B != 1 and ((plain := runs_of(q, Fraction(1))).least <= plain.most).all():
        raise _refusal(
            f"c and lam give B = {B}, but the q-values are not {B} × (D + 1)/T",
            "Leave c and lam out",
        )
    first = int(np.argmax(is_off))
    seen = (
        f"{runs.targets[first]:,} rows have a q-value of at most {runs.q[first]:g}, which makes "
        f"D + 1 = {runs.estimate[first]:.8g}, not a whole number"
    )
    if 0 < first == len(is_off) - 1:
        raise _refusal(
            f"{seen}. Only the largest q-value is off, so some of its rows were removed",
            f"Keep just the rows with a q-value of at most {runs.q[first - 1]}",
        )
    raise _refusal(
        f"{seen}. Either rows were removed, added or regrouped, or the q-values are not "
        "(D + 1)/T: mix-max's, which Percolator gives after separate searches, involve no "
        "competition",
        "Use the whole result, filtered by nothing but the q-value, from a run with competition "
        "(Percolator's --post-processing-tdc)",
    )


def _require_enough(runs: Runs) -> None:
    if len(runs.q) < _FEWEST_RUNS:
        raise _refusal(
            f"there are too few distinct q-values below 1 to tell how they were computed: "
            f"{len(runs.q)}, where it takes {_FEWEST_RUNS}",
            "Use the unfiltered result",
        )
    if np.count_nonzero(runs.error <= _TELLING_ERROR) < _FEWEST_RUNS:
        raise _refusal(
            "they have too few digits to tell whether q × T is a whole number",
            "Use them as the tool wrote them, unrounded",
        )
    if (is_open := (runs.error >= 0.5) & (runs.estimate <= _EXACT_UP_TO)).any():
        raise _refusal(
            f"from {runs.q[is_open][0]} on they have too few digits to give q × T exactly",
            "Use them as the tool wrote them, unrounded, or keep just the rows below that value",
        )


def _refusal(cause: str, remedy: str) -> ValueError:
    return ValueError(
        f"The decoys cannot be counted from the q-values: {cause}. {remedy}; or {_GIVE_DECOYS}."
    )
