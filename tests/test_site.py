"""The site's builder, on a small project. `make docs` runs it on the real one."""

import shutil

import pytest
from bs4 import BeautifulSoup
from build_site import SiteError, build, lay_out
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from notebook_runner import KERNELSPEC, LANGUAGE, ROOT
from site_checks import site_faults

needs_node = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js, to run KaTeX")


def small_site(tmp_path, text):
    root, stage, site = tmp_path / "project", tmp_path / "stage", tmp_path / "site"
    shutil.copytree(ROOT / "docs" / "_static", root / "docs" / "_static")
    shutil.copy(ROOT / "docs" / "conf.py", root / "docs")
    (root / "docs" / "_static" / "katex").mkdir()
    (root / "docs" / "_static" / "katex" / "katex.min.css").touch()
    (root / "LICENSE").write_text("terms")
    (root / "README.md").write_text("# Read me\n\n[terms](LICENSE), [pages](docs/)")
    (root / "docs" / "index.md").write_text("# Front\n\n<!-- list: The book -->\n")
    (root / "docs" / "new.md").write_text("# New\n\n[go](../notebooks/01_one.ipynb#a-part)")
    solution = {"tags": ["solution"]}
    cells = [
        new_markdown_cell(f"# One\n\n## A part\n\n{text}"),
        new_markdown_cell("**Solution.**\n\nIn words.", metadata=solution),
        new_code_cell("6 * 7", metadata=solution, outputs=[new_output("stream", text="42")]),
        new_markdown_cell("Afterwards."),
        new_code_cell("record(hidden=1)"),
    ]
    metadata = {"kernelspec": KERNELSPEC, "language_info": LANGUAGE}
    lay_out({"01_one": new_notebook(cells=cells, metadata=metadata)}, root, stage)
    build(stage, site)
    return site


def article(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").article


@needs_node
def test_links_formulas_and_solutions_reach_the_site(tmp_path):
    site = small_site(tmp_path, r"$\xi_d$ and [back](../docs/new.md)")
    chapter = article(site / "notebooks" / "01_one.html")
    assert chapter.select_one(".katex mi").text == "ξ"
    assert chapter.find("a", string="back")["href"] == "../docs/new.html"
    (fold,) = chapter.select("details:not([open])")
    assert fold.get_text(" ").split() == ["Solution", "In", "words.", "6", "*", "7", "42"]
    assert "Afterwards." in chapter.text
    assert "hidden" not in chapter.text

    go = article(site / "docs" / "new.html").find("a", string="go")
    assert go["href"] == "../notebooks/01_one.html#a-part"
    assert article(site / "docs" / "index.html").find("a", string="One")
    terms = article(site / "README.html").find("a", class_="download")
    assert (site / terms["href"]).read_text() == "terms"


@needs_node
def test_dead_links_bad_tex_and_remote_pictures_fail_the_build(tmp_path):
    text = r"[a](02_gone.ipynb) $\frac{1$, $\nosuch$, $ x $ ![b](https://example.org/b.png)"
    with pytest.raises(SiteError) as failure:
        small_site(tmp_path, text)
    for complaint in ["02_gone", "bad TeX: ParseError", r"bad TeX: \nosuch", "raw TeX", "network"]:
        assert complaint in str(failure.value)


@needs_node
def test_a_warning_alone_fails_the_build(tmp_path):
    with pytest.raises(SiteError, match="no-such-part"):
        small_site(tmp_path, "[a](../docs/new.md#no-such-part)")


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("a.html", '<script src="//example.org/a.js"></script>', "network"),
        ("a.html", '<script>import("https://example.org/a.js")</script>', "network"),
        ("a.html", '<link rel="stylesheet" href="https://example.org/a.css">', "network"),
        ("a.html", '<img srcset="https://example.org/a.png 2x">', "network"),
        ("a.css", '@import "https://example.org/a.css";', "network"),
        ("a.css", "@font-face { src: url(fonts/a.woff2) }", "missing"),
        ("a.html", r"<p>at most \gamma</p>", "raw TeX"),
        ("a.html", "<p>| a | b |\n|—|–:|</p>", "raw Markdown table"),
    ],
)
def test_a_faulty_file_is_found(tmp_path, name, text, complaint):
    (tmp_path / name).write_text(text)
    (fault,) = site_faults(tmp_path)
    assert complaint in fault


def test_a_link_to_the_web_and_a_dollar_in_code_are_no_faults(tmp_path):
    (tmp_path / "a.html").write_text('<a href="https://example.org">a</a> <code>$HOME</code>')
    assert site_faults(tmp_path) == []
