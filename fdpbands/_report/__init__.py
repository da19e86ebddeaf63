"""The notebooks in users' hands: the report, which is analyze run, and a copy of the book.

Read `report`, then `running` (a notebook's cells, run in this process) and `page` (their outputs
as HTML). `shipped` finds the notebooks, and `book` copies them out. `cells`, `checks` and `methods`
are forwards for old copies of analyze.
"""

from .book import copy_book
from .report import write_report
from .shipped import INSTALL, missing_packages

__all__ = ["INSTALL", "copy_book", "missing_packages", "write_report"]
