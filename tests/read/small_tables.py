"""One small table of knockoff statistics, and ways to write it."""

import io
import zipfile
from pathlib import Path

import polars as pl

CLEAN = "gene,W\nBRCA1,2.5\ncafé,-1234.25\n007,1e-12\nNA,0\n=1+1,-3\n"
# Best first; the W of 0 is uncounted.
LABELS, SCORES, GENES = [-1, -1, 1, 1], [1234.25, 3, 2.5, 1e-12], ["café", "=1+1", "BRCA1", "007"]
HEADER, *ROWS = [line.split(",") for line in CLEAN.splitlines()]


def saved(content, name="table"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def joined(rows, separator=",", quote=""):
    return "".join(separator.join(quote + x + quote for x in row) + "\n" for row in rows)


def workbook(extra_cell="", **named_sheets):
    """The least that makes an xlsx file. Floats become numbers and the rest text."""

    def cell(value, reference):
        if isinstance(value, float):
            return f'<c r="{reference}"><v>{value!r}</v></c>'
        return f'<c r="{reference}" t="inlineStr"><is><t>{value}</t></is></c>'

    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    content, entries, links = io.BytesIO(), "", ""
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for k, (name, rows) in enumerate(named_sheets.items()):
            entries += f'<sheet name="{name}" sheetId="{k + 1}" r:id="s{k}"/>'
            links += (
                f'<Relationship Id="s{k}" Type="{relations}/worksheet" '
                f'Target="worksheets/{k}.xml"/>'
            )
            body = "".join(
                f'<row r="{i}">{"".join(map(cell, row, [f"{x}{i}" for x in "ABC"]))}</row>'
                for i, row in enumerate(rows, 1)
            )
            sheet = f"<worksheet><sheetData>{body}{extra_cell}</sheetData></worksheet>"
            archive.writestr(f"xl/worksheets/{k}.xml", sheet)
        book = f'<workbook xmlns:r="{relations}"><sheets>{entries}</sheets></workbook>'
        archive.writestr("xl/workbook.xml", book)
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        root = f'<Relationship Id="b" Type="{relations}/officeDocument" Target="xl/workbook.xml"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
    return content.getvalue()


def parquet(frame):
    content = io.BytesIO()
    frame.write_parquet(content)
    return content.getvalue()


CELLS = [HEADER, *([gene, float(w)] for gene, w in ROWS)]
PARQUET = parquet(pl.DataFrame(CELLS[1:], schema=HEADER, orient="row"))
