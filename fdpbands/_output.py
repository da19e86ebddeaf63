# A forward: users' copies of the analyze notebook of release 0.1.0 import this path.
from fdpbands._base import check_table_destination, write_table

__all__ = ["check_table_destination", "write_table"]
