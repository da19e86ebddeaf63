"""`fdpbands report`, and the helpers of the analyze notebook. Its numbers are in notebook_cases."""

import csv
import importlib.util
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from bs4 import BeautifulSoup
from notebook_runner import declared_parameters, read_script

import fdpbands as fb
from fdpbands._arguments import READ_OPTIONS
from fdpbands._cli import main
from fdpbands._report import checks
from fdpbands._report.cells import as_list, refuse_unknown_parameters
from fdpbands._report.methods import methods

SCORE = "<i>$p$</i> \"{x}\" 'y' \\ &amp;"
PROTEIN = "</script><blink>*P*</blink>"


def write_scores(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def test_the_page_is_self_contained_and_names_stay_text(tmp_path, monkeypatch, capsys):
    rng = np.random.default_rng(0)
    labels = np.where(np.arange(600) < 300, 1, rng.choice([1, -1], 600))
    rows = [(i, (i + 1) / 600, label, PROTEIN) for i, label in enumerate(labels)]
    name = "<u>{run} & $1$.csv"
    write_scores(tmp_path / name, ["scan", SCORE, "label", "protein"], rows)
    # The report must not depend on the user's kernels, nor import from the user's folder.
    (tmp_path / "kernels/python3").mkdir(parents=True)
    broken = {"argv": ["no-such-python"], "language": "python", "display_name": "broken"}
    (tmp_path / "kernels/python3/kernel.json").write_text(json.dumps(broken))
    (tmp_path / "altair.py").write_text("raise SystemExit")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.iterdir())

    flags = [name, "--score", SCORE, "--lower-is-better", "--spectrum", "scan"]
    flags += ["--protein", "protein", "--alpha", "1/10", "--band", "local"]
    assert main(["bound", *flags]) == 0
    bound = capsys.readouterr()
    assert main(["report", *flags, "--output", "{page}.html"]) == 0
    assert capsys.readouterr() == (bound.out + "Wrote the report to {page}.html.\n", bound.err)
    assert "psm level" in bound.err
    assert set(tmp_path.iterdir()) - before == {tmp_path / "{page}.html"}

    page = BeautifulSoup((tmp_path / "{page}.html").read_text(encoding="utf-8"), "html.parser")
    text = page.main.get_text()
    for expected in (name, SCORE, PROTEIN, bound.out.splitlines()[-1], "arXiv:2302.11837"):
        assert expected in text
    assert f"numpy {np.__version__}" in text
    assert not page.find_all(["u", "i", "blink", "link", "iframe"])
    assert "import " not in text
    assert "papermill" not in text
    assert all(tag["src"].startswith("data:") for tag in page.find_all(src=True))
    assert len(page.find_all("script")) == 2
    specs = [json.loads(figure["data-chart"]) for figure in page.find_all("figure")]
    assert len(specs) == 4
    assert all(spec["datasets"] for spec in specs)


def test_a_report_as_a_notebook_hides_its_code(tmp_path):
    # With no discoveries, and hardly any hypotheses, every cell must still run.
    path = write_scores(tmp_path / "w.csv", ["W"], [[2], [-1], [0]])
    assert main(["report", str(path), "--output", str(tmp_path / "r.ipynb")]) == 0
    notebook = json.loads((tmp_path / "r.ipynb").read_bytes())
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert all(cell["metadata"]["jupyter"]["source_hidden"] for cell in code)
    forms = [output["data"] for cell in code for output in cell["outputs"]]
    assert sum("image/png" in form for form in forms) == 4
    assert any("gives no discoveries" in "".join(form["text/plain"]) for form in forms)


def test_a_bad_file_gets_the_same_message_as_from_bound(tmp_path, capsys):
    path = str(write_scores(tmp_path / "w.csv", ["W"], [[2], ["NaN"]]))
    assert main(["bound", path]) == 2
    expected = capsys.readouterr()
    assert main(["report", path, "--output", str(tmp_path / "r.html")]) == 2
    assert capsys.readouterr() == expected
    assert [file.name for file in tmp_path.iterdir()] == ["w.csv"]


def test_files_that_the_kernel_could_not_open_are_refused_first(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("fdpbands._report.kernel.execute", lambda *_: pytest.fail("too late"))
    os.mkfifo(tmp_path / "pipe")
    for name, cause in [("missing", "does not exist"), ("pipe", "from a pipe"), (".", "folder")]:
        assert main(["report", str(tmp_path / name), "--output", str(tmp_path / "r.html")]) == 2
        assert cause in capsys.readouterr().err


def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch, capsys):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name: None if name == "papermill" else find_spec(name)
    )
    assert main(["report", "w.csv", "--output", str(tmp_path / "r.html")]) == 2
    assert "fdpbands[notebooks]" in capsys.readouterr().err


def test_the_demo_runs(tmp_path):
    script = Path(__file__).parents[1] / "tools" / "demo.py"
    out = subprocess.check_output([sys.executable, script, tmp_path], text=True)
    sentence = str(fb.tdc(fb.read(tmp_path / "scores.csv"), 0.05))
    assert out.count(sentence) == 2
    assert sentence in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_notebook_has_a_parameter_for_every_option_of_read():
    notebook = read_script("analyze")
    own = {"files", "alpha", "gamma", "band", "output"}
    assert declared_parameters(notebook) == own | set(READ_OPTIONS)
    (reading,) = (cell.source for cell in notebook.cells if "fb.read(" in cell.source)
    assert all(re.search(rf"\b{name}=(as_list\()?{name}\b", reading) for name in READ_OPTIONS)


def test_a_misspelt_parameter_is_refused():
    from papermill.translators import translate_parameters

    def cells(**parameters):
        return ["alpha = 0.01  # the level", translate_parameters("python3", "python", parameters)]

    refuse_unknown_parameters(cells(alpha=0.1))
    with pytest.raises(ValueError, match="no parameter 'alhpa'; did you mean 'alpha'"):
        refuse_unknown_parameters(cells(alhpa=0.1))


def test_files_may_be_none_one_or_many():
    given = [None, "", "a b", Path("a"), 7, ("a", Path("b"))]
    assert list(map(as_list, given)) == [[], [], ["a b"], ["a"], ["7"], ["a", "b"]]


def ranked(*runs, c="1/2"):
    """A competition made of (repeats, pattern of labels) runs, best first."""
    labels = [label for repeats, pattern in runs for label in pattern * repeats]
    return fb.Competition.from_labels(labels, -np.arange(len(labels)), c=c, lam=c)


@pytest.mark.parametrize(
    ("check", "competition", "verdict"),
    [
        (checks.balance, ranked((500, [1]), (500, [1, -1])), checks.PASSED),
        (checks.balance, ranked((500, [1]), (500, [1, 1, -1])), checks.DOUBT),
        (checks.balance, ranked((500, [1]), (500, [1, -1, -1])), checks.PASSED),
        (checks.balance, ranked((500, [1]), (500, [1, -1]), c="1/4"), checks.DOUBT),
        (checks.balance, ranked((10, [1, -1])), checks.UNDECIDED),
        (checks.direction, ranked((500, [1]), (500, [1, -1])), checks.PASSED),
        (checks.direction, ranked((500, [1, -1]), (500, [1])), checks.DOUBT),
        (checks.direction, ranked((500, [1, -1])), checks.UNDECIDED),
        (checks.ties, ranked((500, [1, -1])), checks.PASSED),
        (checks.ties, fb.Competition.from_knockoffs([1, -1] * 50), checks.DOUBT),
    ],
)
def test_checks_tell_good_from_bad(check, competition, verdict):
    assert check(competition).verdict == verdict


def test_checks_cope_with_nothing_counted():
    found = checks.run_checks(fb.Competition.from_knockoffs([0.0]))
    assert {check.verdict for check in found} == {checks.UNDECIDED}


@pytest.mark.parametrize(
    ("header", "row", "options", "band", "words", "authors"),
    [
        ("W", "{i}", {}, "ub", "knockoff+ filter", "Barber Ebadi Goeman"),
        ("target,decoy", "{i},0", {}, "kr", "TDC-KR", "Elias Barber Katsevich Ebadi Goeman"),
        ("target,decoy", "{i},0", {}, "local", "not been peer", "Elias Barber Ebadi Zrnic Goeman"),
        (
            "target,decoy1,decoy2,decoy3",
            "{i},0,1,2",
            {"c": "1/4"},
            "sb",
            "c = 1/4",
            "Elias Barber Emery Lei Ebadi Goeman",
        ),
        (
            "score,label,scan,sequence",
            "{i},{won},{i},PEP{letters}",
            {"spectrum": "scan", "peptide": "sequence"},
            "ub",
            "each spectrum (ties drawn at random, seed 0), and then the best match of each peptide",
            "Elias Barber Ebadi Goeman",
        ),
    ],
)
def test_the_methods_paragraph_cites_what_was_used(
    tmp_path, header, row, options, band, words, authors
):
    lines = (row.format(i=i, won=int(i > 0), letters="A" * (i + 9)) for i in range(-5, 100))
    (tmp_path / "in.csv").write_text("\n".join([header, *lines]))
    result = fb.tdc(fb.read(tmp_path / "in.csv", **options), 0.1, band=band)
    paragraph, references = methods(result)
    assert words in paragraph
    assert f"{result.n_discoveries} discoveries, at most {result.max_false} are" in paragraph
    assert [reference.split()[1] for reference in references] == authors.split()
    numbers = re.findall(r"\d+", " ".join(re.findall(r"\[[\d, ]+\]", paragraph)))
    assert list(dict.fromkeys(map(int, numbers))) == list(range(1, len(references) + 1))
