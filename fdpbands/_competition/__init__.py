"""From scores to a ranked list of target wins and decoy wins. There are no bands here.

The method is in `competition`, `mirandom` (several decoys) and `qvalues` (targets alone); `ranking`
is a fast sort. `inputs`, `pairing` and `qvalue_refusals` check what comes in. `checks` asks what
the data say of the assumption, with the statistics of `evidence` and `streaks`, the words of
`findings` and the warning of `doubts`. `access` serves the other folders.
"""

from .access import (
    design_of,
    labelled_like,
    names_of,
    positions_in,
    reordered,
    require_competition,
    user_scores,
)
from .checks import warn_of_doubts
from .competition import Competition, Source, ranked
from .doubts import DOUBT, AssumptionWarning, Check, deferred_checks, warn
from .evidence import Tally
from .findings import REPEATS
from .pairing import label_columns
from .ranking import Ranking

__all__ = [
    "DOUBT",
    "REPEATS",
    "AssumptionWarning",
    "Check",
    "Competition",
    "Ranking",
    "Source",
    "Tally",
    "deferred_checks",
    "design_of",
    "label_columns",
    "labelled_like",
    "names_of",
    "positions_in",
    "ranked",
    "reordered",
    "require_competition",
    "user_scores",
    "warn",
    "warn_of_doubts",
]
