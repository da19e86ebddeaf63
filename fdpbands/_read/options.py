"""The arguments of `read`, checked before any file is opened, and how messages quote them."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from .._numbers import Number, choice, flag, probability, whole_number

FilePath = str | os.PathLike[str]

TEXT_OPTIONS = ("score", "decoy_prefix", "label", "decoy_column", "peptide", "protein", "sheet")


@dataclass
class Options:
    paths: tuple[str, ...]
    decoys: tuple[str, ...]
    score: str | None
    level: str | None
    seed: int
    lower_is_better: bool | None
    decoy_prefix: str | None
    c: Number | None
    lam: Number | None
    label: str | None
    decoy_column: str | None
    spectrum: tuple[str, ...]
    peptide: str | None
    protein: str | None
    encoding: str | None
    sheet: str | None

    def __post_init__(self) -> None:
        if not self.paths:
            raise ValueError("No file was given: name at least one file that holds targets.")
        texts = [(name, getattr(self, name)) for name in TEXT_OPTIONS]
        for name, value in texts + [("spectrum", column) for column in self.spectrum]:
            if value is not None and not (isinstance(value, str) and value.strip()):
                raise ValueError(f"{option(name)} must be text that is not empty, not {value!r}.")
        if self.level is not None:
            self.level = choice("level", self.level, ("peptide", "psm"))
        if self.lower_is_better is not None:
            self.lower_is_better = flag("lower_is_better", self.lower_is_better)
        self.seed = whole_number("seed", self.seed, 0)
        self.c = None if self.c is None else probability("c", self.c)
        self.lam = None if self.lam is None else probability("lam", self.lam)
        if self.label and self.decoy_column:
            raise ValueError(f"Give {option('label')} or {option('decoy_column')}, not both.")
        if self.encoding is not None and not is_encoding(self.encoding):
            raise ValueError(
                f"{option('encoding')} must name a text encoding, such as 'cp1251' or "
                f"'shift_jis', not {self.encoding!r}."
            )

    def require_c_and_lam(self, value: Fraction, case: str) -> None:
        for name, given in (("c", self.c), ("lam", self.lam)):
            if given not in (None, value):
                raise ValueError(
                    f"{option(name)} must be {value} for {case}, not {given}: any other value "
                    "voids the bound. Leave it out."
                )


def as_paths(value: FilePath | Iterable[FilePath], name: str) -> tuple[str, ...]:
    paths = list(value) if _is_collection(value) else [value]  # type: ignore[arg-type]
    for path in paths:
        if not isinstance(path, str | bytes | os.PathLike):
            raise ValueError(
                f"{name} must be file names, not {type(path).__name__}. For data in memory, "
                "use Competition.from_scores, from_knockoffs or from_labels."
            )
    return tuple(os.fsdecode(path) for path in paths)  # type: ignore[arg-type]


def as_names(value: str | Iterable[str] | None) -> tuple[str, ...]:
    if value is None:
        return ()
    return tuple(value) if _is_collection(value) else (value,)  # type: ignore[return-value]


def _is_collection(value: object) -> bool:
    # A data frame or an open file iterates over text too, but not over file names.
    is_data = hasattr(value, "columns") or hasattr(value, "read")
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and not is_data


def is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, TypeError, ValueError):
        return False
    return True


def option(name: str) -> str:
    """An option as Python and the command line each spell it."""
    return f"{name}= (--{name.replace('_', '-')})"


def quoted(text: str) -> str:
    """Text from a file, short and with control characters escaped, fit for a message."""
    return repr(text if len(text) <= 80 else text[:77] + "...")


def listed(texts: Iterable[str], most: int = 60) -> str:
    items = list(texts)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(quoted, items[:most])) + rest
