"""What differs between programs, as data. A new engine is one more entry in `engines.ENGINES`.

Read `format` (the fields), `engines`, and `layouts` (plain tables, and which format a header
shows). `scores` holds what is known of a score in any format.
"""

from .engines import ENGINES, SAGE
from .format import Format
from .layouts import (
    DECOY_SCORE,
    KNOCKOFFS,
    LABELLED,
    SCORES,
    SEVERAL_KNOCKOFFS,
    names_only_w,
    recognize,
)
from .scores import ALIASES, BY_ACCESSION, DIRECTIONS, INTERPROPHET, PEPTIDEPROPHET, SIGN_VARIES

__all__ = [
    "ALIASES",
    "BY_ACCESSION",
    "DECOY_SCORE",
    "DIRECTIONS",
    "ENGINES",
    "INTERPROPHET",
    "KNOCKOFFS",
    "LABELLED",
    "PEPTIDEPROPHET",
    "SAGE",
    "SCORES",
    "SEVERAL_KNOCKOFFS",
    "SIGN_VARIES",
    "Format",
    "names_only_w",
    "recognize",
]
