"""Build one page of the site from its .ipynb, try it in Chromium, and write screenshots.

Reports bad formulas, dead links, script errors, and sliders that change nothing.
"""

import argparse
import re
import sys
from pathlib import Path

import nbformat
from browser import CHROMIUM, DESK, NO_CHROMIUM, PHONE, new_page, visit
from build_site import (
    LINK,
    ROOT,
    SiteError,
    add_katex,
    add_vega,
    build,
    stage_notebook,
    start_stage,
)
from playwright.sync_api import Page

MOVE_SLIDERS = """async (figure, end) => {
  for (const slider of figure.querySelectorAll("input[type=range]")) {
    slider.value = slider[end];
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  }
  await figure.view.runAsync();
}"""


def build_page(notebook: Path, folder: Path) -> list[str]:
    """Build folder/site with this page alone, and return its faults."""
    stage, page = folder / "stage", notebook.relative_to(ROOT)
    start_stage(ROOT, stage)
    add_katex(stage)
    add_vega(stage)
    stage_notebook(page, ROOT, stage)
    faults = []

    def without_target(link: re.Match[str]) -> str:
        if not (notebook.parent / link[2]).exists():
            faults.append(f"links to {link[2]}, which does not exist")
        return f'<a href="#">{link[1]}</a>' if link[2].endswith((".md", ".ipynb")) else link[0]

    staged = nbformat.read(stage / page, as_version=4)
    for cell in staged.cells:
        if cell.cell_type == "markdown":
            cell.source = LINK.sub(without_target, cell.source)
    nbformat.write(staged, stage / page)
    for linked in list(stage.rglob("*.md")):
        linked.unlink()
    index = f"# Preview\n\n```{{toctree}}\n/notebooks/{notebook.stem}\n```\n"
    (stage / "docs" / "index.md").write_text(index, encoding="utf-8")
    try:
        build(stage, folder / "site")
    except SiteError as error:
        faults.append(str(error).strip())
    return faults


def photograph(page: Page, folder: Path, whole: bool) -> None:
    """The page a screen at a time, then each chart with its sliders at either end."""
    height = page.evaluate("document.documentElement.scrollHeight") if whole else 0
    page.add_style_tag(content=".mobile-header, .back-to-top { display: none !important }")
    for number, top in enumerate(range(0, height, DESK["height"]), 1):
        page.evaluate("(top) => window.scrollTo({ top, behavior: 'instant' })", top)
        page.screenshot(path=folder / f"page-{number:02}.png")
    for number, figure in enumerate(page.locator("figure[data-chart]").all(), 1):
        if figure.locator("input[type=range]").count():
            for end in ("min", "max"):
                figure.evaluate(MOVE_SLIDERS, end)
                figure.screenshot(path=folder / f"live-{number}-{end}.png")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebook", help="a name, or its beginning, such as 03")
    parser.add_argument("--sliders", action="store_true", help="photograph only the sliders' ends")
    parser.add_argument("--dark", action="store_true", help="in dark mode")
    parser.add_argument("--phone", action="store_true", help="on a narrow screen")
    options = parser.parse_args()
    matches = sorted((ROOT / "notebooks").glob(f"{Path(options.notebook).stem}*.ipynb"))
    if len(matches) != 1:
        parser.error(f"{len(matches)} notebooks begin with {options.notebook}; name one")
    if not CHROMIUM:
        parser.error(NO_CHROMIUM)

    folder = ROOT / "build" / "preview" / matches[0].stem
    for old in folder.glob("*.png"):
        old.unlink()
    try:
        faults = build_page(matches[0], folder)
    except SiteError as error:
        parser.error(str(error))
    file = folder / "site" / "notebooks" / f"{matches[0].stem}.html"
    if file.exists():
        scheme = "dark" if options.dark else "light"
        with new_page(viewport=PHONE if options.phone else DESK, color_scheme=scheme) as page:
            found = visit(page, file)
            photograph(page, folder, whole=not options.sliders)
        faults += found.faults
        print(f"Worked {found.controls} controls of {found.charts} live charts. In {folder}:")
        print(*sorted(picture.name for picture in folder.glob("*.png")))
    print("\n".join(faults) or "No faults.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
