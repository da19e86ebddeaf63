"""From bytes to a `Table`: named columns that are loaded on demand. Nothing competes here.

Read `table`, then `containers`, which picks the reader: `text` (with `header`, `vectors` and
`fields`), `sheets`, `xml` (with `dialects`) or `frames`. `files` gives them the bytes, however
those were compressed or encoded.
"""

from .containers import open_tables
from .fields import NUMBER
from .frames import as_text
from .table import Table, refuse_copies

__all__ = ["NUMBER", "Table", "as_text", "open_tables", "refuse_copies"]
