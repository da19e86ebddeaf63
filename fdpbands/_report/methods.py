# A forward: users' copies of the analyze notebook of release 0.1.0 import this path.
from fdpbands import Discoveries


def methods(result: Discoveries) -> tuple[str, list[str]]:
    paragraph, _, references = result.methods().rpartition("\n\n")
    return paragraph, references.splitlines()
