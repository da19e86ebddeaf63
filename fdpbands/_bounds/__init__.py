"""Where a competition meets a band: the procedures and their result.

Read `cuts` (where TDC stops, and what a band says at each cut), `stagewise` and `stepdown` for the
mathematics, then `procedures` and `control` for the public functions. `local` is superseded.
`settings` checks options; `discoveries` is the result, and `sentence` and `methods` word it.
"""

from .control import control_fdp
from .discoveries import Discoveries
from .procedures import envelope, subset_bound, tdc

__all__ = ["Discoveries", "control_fdp", "envelope", "subset_bound", "tdc"]
