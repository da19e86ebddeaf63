"""From files to a `Competition`. polars is imported only when `read` is called.

    files → containers (text, sheets, xml) → formats → plain or search → source

`search` goes by way of matches → runs → compete.
"""

import dataclasses
import warnings
from collections.abc import Iterable

from .._competition import Competition
from .._numbers import Number
from .options import FilePath, Options, as_names, as_paths

__all__ = ["read"]


def read(
    *paths: FilePath | Iterable[FilePath],
    score: str | None = None,
    level: str | None = None,
    seed: int = 0,
    lower_is_better: bool | None = None,
    decoy_prefix: str | None = None,
    decoys: FilePath | Iterable[FilePath] | None = None,
    c: Number | None = None,
    lam: Number | None = None,
    label: str | None = None,
    decoy_column: str | None = None,
    spectrum: str | Iterable[str] | None = None,
    peptide: str | None = None,
    protein: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Competition:
    """Read knockoff statistics, target and decoy scores, or a search engine's results.

    The format is recognized by content, gzipped or not. In search results each spectrum keeps
    its best match, target or decoy, and then each peptide keeps its best spectrum. The order of
    the rows and of the files changes nothing. `read(...).source.describe()` says what was taken.

    Parameters
    ----------
    *paths
        Files of one format: runs, or separate target and decoy searches.
    score
        The column to rank by, in any letter case. By default, the format's own.
    level
        "peptide" (the default for search results) or "psm". Repeated spectra of a peptide are
        not independent, so "psm" comes with a warning.
    seed
        For the draws among matches that tie for a spectrum, and among several decoys.
    lower_is_better
        The score's direction. By default, the format's for a score it knows, else False.
    decoy_prefix
        The tag at the start (or end) of decoy proteins' names, if not one of the usual.
    decoys
        Files whose rows are all decoys, where nothing in them says so.
    c, lam
        The competition's parameters, for a plain table with several decoys or with labels.
    label, decoy_column
        The column that marks targets (1/-1, 1/0, true/false, target/decoy), or the one that
        flags decoys (1, true, +).
    spectrum, peptide, protein
        For a table of no known format: the column or columns that identify a spectrum, the
        column of peptides and the column of proteins.
    encoding
        For text that is neither Unicode nor Windows-1252.
    sheet
        For a workbook with several sheets of data.

    Raises
    ------
    ValueError
        For any file that cannot be read or would give no valid bound, with the cause and the fix.

    Examples
    --------
    >>> competition = read("search.target.txt", "search.decoy.txt")  # doctest: +SKIP
    >>> competition = read(  # doctest: +SKIP
    ...     "msms.txt", score="Score", decoy_column="Reverse",
    ...     spectrum=["Raw file", "Scan number"], peptide="Sequence",
    ... )
    """
    from . import plain, search
    from .containers import open_tables
    from .formats import common_format

    options = Options(
        paths=tuple(path for group in paths for path in as_paths(group, "paths")),
        decoys=() if decoys is None else as_paths(decoys, "decoys"),
        score=score,
        level=level,
        seed=seed,
        lower_is_better=lower_is_better,
        decoy_prefix=decoy_prefix,
        c=c,
        lam=lam,
        label=label,
        decoy_column=decoy_column,
        spectrum=as_names(spectrum),
        peptide=peptide,
        protein=protein,
        encoding=encoding,
        sheet=sheet,
    )
    tables = open_tables(options)
    format = common_format(tables, options)
    reader = plain if format.row_is_contest else search
    competition, source = reader.read_tables(tables, format, options)
    for doubt in source.doubts:
        warnings.warn(doubt, stacklevel=2)
    return dataclasses.replace(competition, source=source)
