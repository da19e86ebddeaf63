"""The `fdpbands` command: run what was asked, and turn every outcome into plain lines."""

from __future__ import annotations

import argparse
import io
import json
import math
import os
import sys
import warnings
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fdpbands as fb
from fdpbands._arguments import READ_OPTIONS, parse
from fdpbands._output import check_table_destination, write_table

if TYPE_CHECKING:
    from fdpbands._competition import Competition
    from fdpbands._discoveries import Discoveries

# The last two are what a shell reports for a process ended by SIGINT and by SIGPIPE.
OK, BUG, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 130, 141

_CALIBRATIONS = ("exact", "monte-carlo")  # anything else is the path of a table


def main(arguments: list[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    _prepare_streams()
    try:
        try:
            _run(parse(arguments))
        finally:
            sys.stdout.flush()  # so that a closed pipe shows here, and not as Python exits
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _discard_stdout()
        return PIPE_CLOSED
    except (ValueError, OSError) as error:
        _say(f"fdpbands: error: {error}")
        return BAD_INPUT
    except MemoryError:
        _say("fdpbands: error: the input does not fit in this machine's memory")
        return BAD_INPUT
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        _say(
            f"fdpbands: internal error: {type(error).__name__}: {error}\n"
            "This is a bug. `python -X dev -m fdpbands ...` gives a traceback to report."
        )
        return BUG
    return OK


def _run(options: argparse.Namespace) -> None:
    # Warnings wait for the result, so that a refusal is the only message.
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UserWarning)
        _check_options(options)
        doubts.clear()
        if options.command == "report":
            _report(options)
        else:
            _bound_or_control(options)
    sys.stdout.flush()
    for message in dict.fromkeys(str(doubt.message) for doubt in doubts):
        _say(f"fdpbands: warning: {message}")


def _check_options(options: argparse.Namespace) -> None:
    """Let the library refuse bad options now, on one hypothesis, rather than after a long read."""
    from fdpbands._tables import _load

    table = getattr(options, "calibration", "exact")
    B = (
        _load(Path(table)).B
        if table not in _CALIBRATIONS and os.path.isfile(table)
        else Fraction(1)
    )
    _apply(options, fb.Competition.from_labels([-1], c=B / (1 + B), lam=B / (1 + B)))


def _apply(options: argparse.Namespace, competition: Competition) -> Discoveries:
    names = ("band", "method", "interpolate", "calibration", "randomize", "seed")
    settings = {name: getattr(options, name) for name in names if name in options}
    procedure: Any = fb.control_fdp if options.command == "control" else fb.tdc
    return procedure(competition, options.alpha, options.gamma, **settings)


def _bound_or_control(options: argparse.Namespace) -> None:
    inputs = _inputs(options)
    if options.output is not None:
        check_table_destination(options.output, inputs)
    competition = fb.read(*options.files, **_given(options, READ_OPTIONS))
    discoveries = _apply(options, competition)
    if options.output is not None:
        write_table(discoveries._columns(), options.output, inputs)

    assert competition.source is not None
    prose = sys.stderr if options.json else sys.stdout
    print(competition.source.describe(), file=prose, flush=True)
    print(_as_json(discoveries) if options.json else f"\n{discoveries}")
    if options.output is not None:
        print(f"Wrote the discoveries to {options.output}.", file=prose)


def _as_json(discoveries: Discoveries) -> str:
    fields = discoveries.to_dict()
    # JSON has no infinite number, and null already means that there are no discoveries.
    if discoveries.threshold in (math.inf, -math.inf):
        fields["threshold"] = "Infinity" if discoveries.threshold == math.inf else "-Infinity"
    return json.dumps(fields, allow_nan=False)


def _report(options: argparse.Namespace) -> None:
    from fdpbands._report import write_report

    parameters = _given(options, ("files", "alpha", "gamma", "band", *READ_OPTIONS))
    print("\n\n".join(write_report(options.output, parameters, _inputs(options))))
    print(f"Wrote the report to {options.output}.")


def _given(options: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _inputs(options: argparse.Namespace) -> list[str]:
    """Every file that the run may read, a table of quantiles included."""
    calibration = getattr(options, "calibration", "exact")
    tables = [] if calibration in _CALIBRATIONS else [calibration]
    return [*options.files, *(options.decoys or ()), *tables]


def _prepare_streams() -> None:
    # A closed stream is None, and print(file=None) would send messages to standard output.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console's code page may lack the letters of a user's names.
        sys.stdout.reconfigure(errors="backslashreplace")


def _say(message: str) -> None:
    print(message, file=sys.stderr)


def _discard_stdout() -> None:
    """Give unsent output somewhere to go, or Python complains of it on the way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
