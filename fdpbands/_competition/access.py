"""What the other folders may know of a competition, beyond its public attributes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fdpbands._base import Floats, Ints

from .competition import Competition
from .pairing import chosen_positions, file_labels_for, label_columns, labels_of


def require_competition(value: Any) -> None:
    if not isinstance(value, Competition):
        raise ValueError(
            f"competition must be a Competition, not {type(value).__name__}; make one with "
            "fdpbands.read, Competition.from_scores or Competition.from_knockoffs"
        )


def design_of(competition: Competition) -> str:
    """One of "one decoy", "several decoys", "knockoffs", "labels", "p-values" and "q-values"."""
    return competition._design


def user_scores(competition: Competition, indices: Ints) -> Floats | None:
    """The winning scores at these input positions, with the sign that the user gave them."""
    if competition._input_scores is None:
        return None
    scores, source = competition._input_scores[indices], competition.source
    return 0.0 - scores if source is not None and source.lower_is_better else scores


def names_of(competition: Competition, indices: Ints) -> dict[str, np.ndarray]:
    """Columns that identify the hypotheses at these input positions."""
    if competition.source is None:
        return label_columns(competition._rows.labels, indices)
    return competition.source.names(indices)


def positions_in(competition: Competition, indices: ArrayLike) -> Ints:
    """The input positions that a user's `indices`, positions or a mask, stand for."""
    rows = competition.n_input
    if competition.counted_from_qvalues:
        rows = int(np.count_nonzero(competition._input_labels == 1))
    labels = competition._rows.labels
    if labels is None and competition.source is not None:
        labels = file_labels_for(indices, rows, competition.source.names)
    return chosen_positions(indices, rows, labels)


def labelled_like(competition: Competition, values: Any) -> Competition:
    """The competition with the row labels of `values`, which has one row for each hypothesis."""
    return replace(competition, _rows=competition._rows._replace(labels=labels_of(values)))


def reordered(competition: Competition, order: Ints) -> Competition:
    """The same contests, with the one at input position `order[i]` now at position i."""
    assert competition._input_scores is not None, "without scores, the order is the ranking"
    labels, scores = competition._input_labels[order], competition._input_scores[order]
    return replace(competition, _input_labels=labels, _input_scores=scores)
