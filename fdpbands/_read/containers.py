"""Which kind of file each input is, by its first bytes."""

import re

from .files import File, open_files
from .header import find_header
from .options import Options
from .sheets import parquet_table, workbook_table
from .table import Table
from .text import TextTable
from .xml import xml_table

UNSUPPORTED = {
    rb"\x1f\x8b": "is gzipped twice. Unpack it first",
    rb"BZh\d1AY": "is compressed with bzip2. Unpack it, or use gzip",
    rb"\xfd7zXZ": "is compressed with xz. Unpack it, or use gzip",
    rb"\x28\xb5\x2f\xfd": "is compressed with zstd. Unpack it, or use gzip",
    rb"(?s).{257}ustar[ \0]": "is a tar archive. Unpack it first",
    rb"\xd0\xcf\x11\xe0": "is an xls or password-protected workbook. Save it as plain xlsx or CSV",
    rb"RD[XA]\d\n|X\n\0\0": "is an R data file. Save the table with write.csv",
    rb"version https://git-lfs": "is a Git LFS pointer, not the data. Run `git lfs pull`",
    rb"(?i)\s*<(!doctype html|html)": "is a web page, not the data. Download the raw file",
}


def open_tables(options: Options) -> list[Table]:
    """The inputs in order of name, so that the order in which they were given changes nothing."""
    files = open_files(sorted(options.paths + options.decoys), options.encoding)
    return [_table(file, options) for file in files]


def _table(file: File, options: Options) -> Table:
    start = file.start()
    for pattern, reason in UNSUPPORTED.items():
        if re.match(pattern, start):
            raise ValueError(f"{file.name} {reason}.")
    if re.match(rb"PAR1[^\t -~]", start):
        return parquet_table(file)
    if start.startswith(b"PK\x03\x04"):
        return workbook_table(file, options)
    if re.match(rb"\s*<(\?xml|!|[\w:]+[\s>])", next(file.recoded(4096), b"")):
        return xml_table(file, options)
    header = find_header(file, options)
    return TextTable(file.name, header.columns, file, header)
