"""Rerun the experiments at the paper's scale and store their results in tables/.

Finished parts are kept in build/experiments/, so an interrupted run resumes where it stopped.
They are removed once every experiment asked for is stored.
"""

import argparse
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "notebooks"))

from support.data import DownloadError
from support.experiments import catalogue


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    known = ", ".join(catalogue.EXPERIMENTS)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: all of {known}")
    parser.add_argument("--keep-parts", action="store_true", help="keep the finished parts")
    options = parser.parse_args(arguments)
    if unknown := set(options.names) - set(catalogue.EXPERIMENTS):
        parser.error(f"no experiment is called {', '.join(sorted(unknown))}; there are {known}")

    names = options.names or list(catalogue.EXPERIMENTS)
    skipped = []
    for position, name in enumerate(names, 1):
        print(f"[{position}/{len(names)}] {name}", flush=True)
        try:
            path = catalogue.store(
                catalogue.run(name, "paper", folder=catalogue.SAVED_PARTS / name)
            )
        except DownloadError as error:
            print(f"Skipped: {error}", file=sys.stderr)
            skipped.append(name)
        except KeyboardInterrupt:
            print("\nInterrupted. Run the same command to resume.", file=sys.stderr)
            return 130
        else:
            print(f"Wrote tables/{path.name}", flush=True)
    if skipped:
        print(f"Not rerun, for want of their files: {', '.join(skipped)}", file=sys.stderr)
        return 1
    if not options.keep_parts:
        for name in names:  # so that the next run starts afresh, and sees any change to the code
            shutil.rmtree(catalogue.SAVED_PARTS / name, ignore_errors=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
