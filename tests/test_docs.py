"""The Python examples of the README and of docs/ run, and print what the pages say they do.

A page's blocks share one namespace and one empty folder. A `text` block right after a `python`
block is its output. `<!-- needs: A B=C -->` puts the real files A at data/A and C at B;
C may also be a file of the repository.
"""

import contextlib
import doctest
import io
import re
import shutil
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import fdpbands

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PYTHON = {"python", "python3", "py", "pycon"}


def is_example(token):
    return token.type == "fence" and token.info.strip() in PYTHON


def tokens_of(page):
    return MarkdownIt().parse(page.read_text(encoding="utf-8"))


def run_examples(page, find_data):
    namespace = {"__name__": "__main__"}
    tokens = tokens_of(page)
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.type == "html_block" and (needs := re.match(r"<!-- needs:(.*)-->", token.content)):
            for need in needs[1].split():
                name, _, source = need.rpartition("=")
                copy = Path(name or f"data/{source}")
                copy.parent.mkdir(parents=True, exist_ok=True)
                folder = ROOT if (ROOT / source).is_file() else find_data()
                shutil.copyfile(folder / source, copy)
        elif is_example(token):
            line = token.map[0] + 1
            if token.content.startswith(">>>"):
                run_doctest(token.content, namespace, page, line)
                continue
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(compile("\n" * line + token.content, page, "exec"), namespace)
            if following and following.type == "fence" and following.info == "text":
                # Pages break long sentences into lines.
                got, shown = (" ".join(t.split()) for t in (printed.getvalue(), following.content))
                assert got == shown, f"{page.name}, line {line}, prints something else"


def run_doctest(text, namespace, page, line):
    test = doctest.DocTestParser().get_doctest(text, namespace, page.name, str(page), line)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    failed = runner.run(test, clear_globs=False).failed
    assert not failed, f"{page.name}, line {line}, prints something else"
    namespace.update(test.globs)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(map(is_example, tokens_of(page)))], ids=lambda p: p.name
)
def test_examples_of_a_page(page, tmp_path, monkeypatch, request):
    def find_data():
        with contextlib.chdir(start):  # FDPBANDS_DATA may be a relative path
            return request.getfixturevalue("data_dir")

    start = Path.cwd()
    monkeypatch.chdir(tmp_path)
    run_examples(page, find_data)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("```python\n1 / 0\n```", ZeroDivisionError),
        ("- in a list\n\n  ```python\n  1 / 0\n  ```", ZeroDivisionError),
        ("```python\nx = 1\n```\n```python\nprint(x)\n```\n\n```text\n2\n```", AssertionError),
        ("```python\nx = 1\n```\n```pycon\n>>> x\n2\n```", AssertionError),
    ],
)
def test_a_wrong_example_fails(text, error, tmp_path):
    (tmp_path / "page.md").write_text(text)
    with pytest.raises(error):
        run_examples(tmp_path / "page.md", None)


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"auto(?:function|class):: (\w+)(?![\w.])", page)) == set(
        fdpbands.__all__
    )
