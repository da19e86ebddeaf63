"""Execute the notebooks and build them, with the pages of docs/, into a site that works offline.

The sources are first laid out in build/site/ as they lie in the repository, so that one relative
link serves both GitHub and the site.
"""

import argparse
import ast
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from notebook_checks import faults
from notebook_runner import NOTEBOOKS, ROOT, names, run, tags
from papermill import PapermillExecutionError
from site_checks import site_faults
from sphinxcontrib.katex import katex_version

# Pages of docs/ that are not named here follow those of "Reference".
FIRST_PAGES = ["choosing", "command-line", "formats", "from-r"]
REFERENCE_PAGES = ["api", "limits", "speed", "contributing"]
PARTS = {"The book": "[01]", "Experiments": "2", "Benchmark": "3"}

LINK = re.compile(r"\[([^\[\]]*)\]\(([^()\s:#]+)(#[^()\s]*)?\)")
# The first line of a folded cell, which JupyterLab shows; the site's fold has its own label.
SOLUTION_LABEL = re.compile(r"\A(\*\*Solution\.?\*\*\s*|# Solution in code\n)")
FRONT_DOOR = """<!doctype html>
<meta charset="utf-8">
<meta http-equiv="refresh" content="0; url=docs/index.html">
<title>fdpbands</title>
<a href="docs/index.html">fdpbands</a>
"""


class SiteError(Exception):
    """The site cannot be built, or is unfit to publish."""


def executed(name: str) -> NotebookNode:
    try:
        notebook = run(name).notebook
    except (PapermillExecutionError, ValueError) as error:
        raise SiteError(f"{name} failed: {error}") from None
    if found := faults(notebook):
        raise SiteError(f"{name}: {'; '.join(found)}")
    print(f"executed {name}", flush=True)
    return notebook


def for_readers(notebook: NotebookNode) -> NotebookNode:
    """The notebook with each run of solution cells in one fold, and no cell that only records."""
    cells = []
    shown = (cell for cell in notebook.cells if not _only_records(cell))
    for is_solution, group in groupby(shown, lambda cell: "solution" in tags(cell)):
        neighbours = list(group)
        if is_solution:
            for cell in neighbours:
                cell.source = SOLUTION_LABEL.sub("", cell.source)
            opening = new_markdown_cell('<details class="solution"><summary>Solution</summary>')
            neighbours = [opening, *neighbours, new_markdown_cell("</details>")]
        cells += neighbours
    for cell in cells:
        pictures = [o for o in cell.get("outputs", []) if "image/png" in o.get("data", {})]
        if pictures:
            words = "; ".join(picture.data.get("text/plain", "Chart") for picture in pictures)
            cell.metadata.mystnb = {"image": {"alt": re.sub(r"alt\.\w+\(\.\.\.\)", "Chart", words)}}
        for picture in pictures:
            picture.data = {"image/png": picture.data["image/png"]}
    return nbformat.v4.new_notebook(cells=cells, metadata=notebook.metadata)


def _only_records(cell: NotebookNode) -> bool:
    if cell.cell_type != "code" or not cell.source.lstrip().startswith(("record(", "#")):
        return False
    try:
        statements = ast.parse(cell.source).body
    except SyntaxError:  # IPython's magics
        return False
    return bool(statements) and all(ast.unparse(s).startswith("record(") for s in statements)


def with_files_staged(text: str, page: Path, root: Path, stage: Path) -> str:
    """Copy in the files that a page links to. A link to a folder has no target on the site."""

    def follow(link: re.Match[str]) -> str:
        target = (root / page.parent / link[2]).resolve()
        if target.is_dir():
            return link[1]
        if target.is_file() and target.is_relative_to(root) and target.suffix != ".ipynb":
            copy = stage / target.relative_to(root)
            if not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(target, copy)
        return link[0]

    return LINK.sub(follow, text)


def with_contents(index: str, pages: list[str], notebooks: list[str]) -> str:
    """The front page with the sidebar's entries, and a list where it has <!-- list: PART -->."""
    others = [page for page in pages if page not in [*FIRST_PAGES, *REFERENCE_PAGES, "index"]]
    unnumbered = [f"The {n} notebook </notebooks/{n}>" for n in notebooks if not n[0].isdigit()]
    first = [page for page in FIRST_PAGES if page in pages]
    sections = {"Using fdpbands": ["Quick start </README>", *first, *unnumbered]}
    for part, start in PARTS.items():
        sections[part] = [f"/notebooks/{name}" for name in notebooks if re.match(start, name)]
        links = "\\\n".join(f"[](..{entry}.ipynb)" for entry in sections[part])
        index = index.replace(f"<!-- list: {part} -->", links)
    sections["Reference"] = [page for page in [*REFERENCE_PAGES, *others] if page in pages]
    for caption, entries in sections.items():
        if entries:
            index += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", "", *entries])
            index += "\n```\n"
    return index


def lay_out(notebooks: dict[str, NotebookNode], root: Path, stage: Path) -> None:
    """Write Sphinx's sources to `stage`."""
    shutil.rmtree(stage, ignore_errors=True)
    shutil.copytree(root / "docs", stage / "docs", ignore=shutil.ignore_patterns("__pycache__"))
    (stage / "notebooks").mkdir()
    pages = sorted(path.stem for path in (root / "docs").glob("*.md"))
    for page in [Path("README.md"), *(Path("docs", f"{name}.md") for name in pages)]:
        text = with_files_staged((root / page).read_text(encoding="utf-8"), page, root, stage)
        if page.name == "index.md":
            text = with_contents(text, pages, list(notebooks))
        (stage / page).write_text(text, encoding="utf-8")
    for name, notebook in notebooks.items():
        page = Path("notebooks", f"{name}.ipynb")
        shown = for_readers(notebook)
        for cell in shown.cells:
            if cell.cell_type == "markdown":
                cell.source = with_files_staged(cell.source, page, root, stage)
        nbformat.write(shown, stage / page)


def katex_package() -> Path:
    """KaTeX's npm archive, in the version that renders the formulas; fetched on first use."""
    archive = ROOT / "build" / f"katex-{katex_version}.tgz"
    if not archive.exists():
        archive.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            command = [str(shutil.which("npm")), "pack", f"katex@{katex_version}"]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            if done.returncode:
                raise SiteError(f"npm could not fetch KaTeX's style sheet:\n{done.stderr}")
            shutil.move(Path(folder, archive.name), archive)
    return archive


def unpack_katex(archive: Path, folder: Path) -> None:
    """Its style sheet, fonts and licence, which pages would otherwise load from the network."""
    wanted = re.compile(r"package/(?:dist/)?(LICENSE|katex\.min\.css|fonts/[\w-]+\.\w+)")
    (folder / "fonts").mkdir(parents=True)
    with tarfile.open(archive) as package:
        for member in package:
            if (match := wanted.fullmatch(member.name)) and (file := package.extractfile(member)):
                (folder / match[1]).write_bytes(file.read())


def build(stage: Path, site: Path) -> None:
    """Run Sphinx on the laid-out sources; any warning or fault of a page raises SiteError."""
    shutil.rmtree(site, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        pages = Path(scratch, "html")
        command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "--keep-going"]
        command += ["--conf-dir", str(stage / "docs"), "--doctree-dir", f"{scratch}/doctrees"]
        # A file, not a pipe: KaTeX's process outlives a crash, and would hold a pipe open.
        with Path(scratch, "log").open("w+", encoding="utf-8") as log:
            done = subprocess.run([*command, str(stage), str(pages)], stdout=log, stderr=log)
            log.seek(0)
            warnings = log.read().replace(f"{stage}{os.sep}", "").strip()
        pages.mkdir(exist_ok=True)
        shutil.move(pages, site)
    (site / "index.html").write_text(FRONT_DOOR, encoding="utf-8")
    found = site_faults(site)
    if done.returncode or found:
        raise SiteError("\n".join([warnings, *found]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--no-execute", action="store_true", help="a quick preview from the .ipynb files on disk"
    )
    options = parser.parse_args()
    stage, site = ROOT / "build" / "site", ROOT / "site"
    try:
        if not (shutil.which("node") and shutil.which("npm")):
            raise SiteError("Node.js typesets the formulas: install it, with npm, and run again")
        katex = katex_package()
        if options.no_execute:
            paths = sorted(NOTEBOOKS.glob("*.ipynb"))
            notebooks = {path.stem: nbformat.read(path, as_version=4) for path in paths}
        else:
            with ProcessPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
                notebooks = dict(zip(names(), pool.map(executed, names()), strict=True))
        lay_out(notebooks, ROOT, stage)
        unpack_katex(katex, stage / "docs" / "_static" / "katex")
        build(stage, site)
    except SiteError as error:
        print(error, file=sys.stderr)
        return 1
    print("Open site/index.html")
    return 0


if __name__ == "__main__":
    sys.exit(main())
