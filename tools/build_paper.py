"""Build paper/fdpbands.pdf, with every experimental result and figure taken from tables/."""

import argparse
import hashlib
import json
import re
import sys
from pathlib import Path

import altair as alt
import typst
import vl_convert

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "notebooks"))

import paper_inputs  # noqa: E402

SOURCE = ROOT / "paper" / "fdpbands.typ"
PDF = SOURCE.with_suffix(".pdf")


def fingerprint(numbers: dict) -> str:
    """A digest of the text and its numbers. The PDF carries it, so a stale PDF can be noticed."""
    sources = sorted(path for path in SOURCE.parent.iterdir() if path.suffix in (".typ", ".bib"))
    text = [path.read_text(encoding="utf-8") for path in sources] + [json.dumps(numbers)]
    return "inputs-" + hashlib.sha256("".join(text).encode()).hexdigest()[:16]


def svg(chart: alt.TopLevelMixin) -> str:
    chart = chart.configure_axis(labelFontSize=12, titleFontSize=13, gridColor="#EEEEEE")
    chart = chart.configure_legend(labelFontSize=12, titleFontSize=12)
    picture = vl_convert.vegalite_to_svg(chart.to_dict())
    # Typst carries this font with it, so the PDF does not depend on the machine's.
    return re.sub(r'font-family="[^"]*"', 'font-family="Libertinus Serif"', picture)


def inputs() -> dict[str, str]:
    """What the Typst source reads from `sys.inputs`."""
    numbers = paper_inputs.numbers()
    pictures = {name: svg(chart) for name, chart in paper_inputs.charts().items()}
    return {"numbers": json.dumps(numbers), "fingerprint": fingerprint(numbers), **pictures}


def typeset(inputs: dict[str, str]) -> bytes:
    pdf, warnings = typst.compile_with_warnings(
        SOURCE, sys_inputs=inputs, ignore_system_fonts=True, timestamp=0
    )
    if warnings:
        raise RuntimeError("Typst warns: " + "; ".join(warning.message for warning in warnings))
    return pdf


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    PDF.write_bytes(typeset(inputs()))
    print(f"Wrote {PDF.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
