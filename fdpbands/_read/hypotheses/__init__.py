"""From tables to a `Competition`. There are no bytes here.

`recognition` finds the format. `plain` reads tables whose rows are contests, and `search` the rest:

    scores, columns → matches → decoys → runs → spectra → compete   (or `qvalues`, with no decoys)

`values`, `peptides` and `proteins` parse cells, and `repeats` looks for rows that are not one
hypothesis each. `source` is what is kept, and `names` its way back to the rows.
"""

from dataclasses import replace

from fdpbands._competition import Competition, labelled_like

from ..options import Options
from ..tables import Table
from . import plain, search
from .recognition import common_format

__all__ = ["competition_of"]


def competition_of(tables: list[Table], options: Options) -> Competition:
    format = common_format(tables, options)
    reader = plain if format.row_is_contest else search
    competition, source = reader.read_tables(tables, format, options)
    index, is_by_row = tables[0].index, source.level is None or competition.counted_from_qvalues
    if index is not None and len(tables) == 1 and is_by_row and len(index) == source.n_rows:
        # So that a mask made from the frame finds its rows, in whatever order it has them.
        competition = labelled_like(competition, index.to_series())
    return replace(competition, source=source)
