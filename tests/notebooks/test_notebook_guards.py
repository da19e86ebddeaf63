"""Each guard of test_notebooks.py fails on a small notebook that deserves it."""

import json
import shutil
import sys
from fractions import Fraction

import altair as alt
import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from notebook_checks import differences, pair_faults, read_cases, run_case
from notebook_outputs import stale_outputs
from notebook_record import plain
from notebook_runner import NOTEBOOKS, names, run
from papermill import PapermillExecutionError
from run_notebooks import store_numbers, write_notebook
from support.display import VEGA, chart_bundle, fingerprint

PARAMETERS = '# %% tags=["parameters"]\nsides = 6\n\n'
DIE = f"""\
# %% [markdown]
# # A die

{PARAMETERS}# %%
import warnings

import altair as alt
from support import setup

setup()
print("before", flush=True)
warnings.warn("a doubt")
print("after", {{"a", "set", "of", "words"}})
faces = alt.Data(values=[{{"face": face}} for face in range(1, sides + 1)])
alt.Chart(faces, title="Faces").mark_tick().encode(x="face:Q")

# %% tags=["solution"]
(sides + 1) / 2
"""


def notebook_in(folder, script):
    (folder / "die.py").write_text(script)
    return folder


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = notebook_in(tmp_path_factory.mktemp("written"), DIE)
    shutil.copytree(NOTEBOOKS / "support", folder / "support")
    write_notebook("die", folder)
    return folder


@pytest.fixture
def pair(written, tmp_path):
    return shutil.copytree(written, tmp_path / "pair")


def edit(folder, change):
    notebook = nbformat.read(folder / "die.ipynb", as_version=4)
    change(notebook.cells)
    nbformat.write(notebook, folder / "die.ipynb")


def test_a_written_notebook_is_fit_to_publish_and_a_rerun_changes_no_byte(written, pair):
    assert pair_faults("die", pair) == []
    cells = nbformat.read(pair / "die.ipynb", as_version=4).cells
    _, warning, chart = cells[2].outputs
    assert warning.text == "UserWarning: a doubt\n"
    assert chart.data["text/plain"] == "Faces"
    assert chart.data["image/png"].startswith("iVBOR")
    assert cells[3].metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}
    assert cells[3].outputs[0].data["text/plain"] == "3.5"

    (pair / "die.ipynb").unlink()
    write_notebook("die", pair)
    assert (pair / "die.ipynb").read_bytes() == (written / "die.ipynb").read_bytes()


@pytest.mark.parametrize(
    ("old", "new"), [("sides = 6", "sides = 8"), ("A die", "A dice"), (' tags=["solution"]', "")]
)
def test_a_pair_out_of_step_fails(pair, old, new):
    notebook_in(pair, DIE.replace(old, new))
    assert "out of step" in pair_faults("die", pair)[0]


def test_a_cell_added_to_one_half_fails(pair):
    notebook_in(pair, DIE + "\n# %%\nsides\n")
    assert "out of step from cell 5" in pair_faults("die", pair)[0]


@pytest.mark.parametrize("half", ["die.py", "die.ipynb"])
def test_half_a_pair_fails(pair, half):
    (pair / half).unlink()
    assert names(pair) == ["die"]
    assert pair_faults("die", pair) == [f"{half} is missing"]


@pytest.mark.parametrize("count", [None, 7])
def test_an_unexecuted_or_rerun_cell_fails(pair, count):
    edit(pair, lambda cells: cells[1].update(execution_count=count))
    assert pair_faults("die", pair) == ["cell 2 is unexecuted, or was run out of order"]


def test_an_unfolded_solution_fails(pair):
    edit(pair, lambda cells: cells[3].metadata.pop("jupyter"))
    assert pair_faults("die", pair) == ["cell 4 is a solution that is not folded"]


@pytest.mark.parametrize(
    ("output", "complaint"),
    [
        (new_output("error", ename="KeyError", evalue="", traceback=[]), "shows an error"),
        (new_output("stream", text="/home/someone/x.py:3: UserWarning"), "holds a path"),
        (new_output("stream", text=r"read C:\Users\someone\x.csv"), "holds a path"),
        (new_output("display_data", {"text/html": "<td>/srv/data/x.pin</td>"}), "holds a path"),
        (new_output("display_data", {"text/plain": "<f at 0x7f3a5c0e>"}), "memory address"),
        (new_output("display_data", {"text/html": "<script>draw()</script>"}), "JavaScript"),
    ],
)
def test_an_unfit_output_fails(pair, output, complaint):
    edit(pair, lambda cells: cells[1].outputs.append(output))
    (fault,) = pair_faults("die", pair)
    assert complaint in fault


def test_too_large_a_notebook_fails(pair):
    edit(pair, lambda cells: cells[1].outputs.append(new_output("stream", text="x " * 750_000)))
    (fault,) = pair_faults("die", pair)
    assert "over 1,500,000" in fault


def test_a_committed_notebook_is_stale_once_what_it_calls_gives_other_numbers(pair):
    def stale(prelude):
        fresh = run("die", folder=pair, draw=False, prelude=prelude).notebook
        return stale_outputs(nbformat.read(pair / "die.ipynb", as_version=4), fresh)

    assert stale("") == []
    # Only the chart's data change, and the committed chart is only a picture.
    (line,) = stale("range = lambda *_: [1, 2, 3, 4, 5, 7]")
    assert line.startswith("cell 3 shows")


@pytest.mark.parametrize(
    ("committed", "fresh", "is_stale"),
    [
        ("at most 72 are false", "at most 71 are false", True),
        ("FDP 0.05", "FDP 0.06", True),
        ("7.76%", "7.77%", True),
        ("0.123456", "0.123458", True),
        ("-0.5", "0.5", True),
        ("1000000001", "1000000002", True),
        ("fine", "doubt", True),
        ("1 2", "1 2 3", True),
        ("0.30000000000000004", "0.3", False),
        ("0.123456", "0.123457", False),
        ("off by 2.2e-16", "off by 0.0e+00", False),
        ("numpy 2.0.1", "numpy 2.3.0rc1", False),
    ],
)
def test_only_rounding_and_versions_may_differ_from_a_fresh_run(committed, fresh, is_stale):
    books = (
        new_notebook(cells=[new_code_cell(outputs=[new_output("stream", text=text)])])
        for text in (committed, fresh)
    )
    assert bool(stale_outputs(*books)) == is_stale


def ticks(values, **options):
    rows = alt.Data(values=[{"x": value} for value in values])
    return alt.Chart(rows).mark_tick().encode(x="x:Q", **options)


def test_a_fingerprint_sees_one_value_in_thousands_and_not_the_last_digits():
    def shown(values):
        marks = {"fdpbands": {"fingerprint": fingerprint(ticks(values).to_dict(validate=False))}}
        output = new_output("display_data", {"text/plain": "Chart"}, metadata=marks)
        return new_notebook(cells=[new_code_cell(outputs=[output])])

    values = [n / 7 for n in range(2000)]
    assert not stale_outputs(shown(values), shown([value * (1 + 1e-13) for value in values]))
    for changed in ([*values[:-1], values[-1] + 0.1], values[::-1], [None, *values[1:]]):
        assert stale_outputs(shown(values), shown(changed))


def test_a_chart_is_kept_live_only_if_there_is_something_to_do_with_it():
    def is_live(chart):
        return VEGA in chart_bundle(chart.to_dict())[0]

    assert not is_live(ticks([1, 2]))
    assert is_live(ticks([1, 2], tooltip="x:Q"))
    assert is_live(ticks([1, 2]).interactive())


def test_a_forked_kernel_has_its_own_environment_and_nothing_from_the_last(tmp_path):
    folder = notebook_in(tmp_path, PARAMETERS)
    asked = {"mark": "os.environ.get('MARK')", "loaded": "'fdpbands' in sys.modules"}
    options = {"folder": folder, "draw": False, "record": asked}
    first = run("die", prelude="import os, sys, fdpbands", env={"MARK": "a"}, **options)
    second = run("die", prelude="import os, sys", **options)
    assert first.recorded == {"mark": "a", "loaded": True}
    assert second.recorded == {"mark": None, "loaded": False}


def test_links_and_fractions_are_not_taken_for_paths(pair):
    text = "https://arxiv.org/abs/2302.11837 ../docs/api.md data/ukb/x.txt (1-R)/R/2 a / b"
    edit(pair, lambda cells: cells[1].outputs.append(new_output("stream", text=text)))
    assert pair_faults("die", pair) == []


def test_an_unfit_run_leaves_the_committed_notebook_alone(written, pair):
    notebook_in(pair, PARAMETERS + "# %%\nobject()\n")
    with pytest.raises(ValueError, match="memory address"):
        write_notebook("die", pair)
    assert (pair / "die.ipynb").read_bytes() == (written / "die.ipynb").read_bytes()


def test_a_misspelt_parameter_fails(pair):
    with pytest.raises(ValueError, match="die has no parameter side; it has sides"):
        run("die", {"side": 8}, folder=pair)


def test_a_notebook_without_parameters_fails(tmp_path):
    with pytest.raises(ValueError, match="one cell tagged parameters"):
        run("die", folder=notebook_in(tmp_path, "# %%\nsides = 6\n"))


def test_a_failed_check_in_a_solution_fails(tmp_path):
    notebook_in(tmp_path, PARAMETERS + '# %% tags=["solution"]\nassert sides == 6\n')
    with pytest.raises(PapermillExecutionError, match="AssertionError"):
        run("die", {"sides": 8}, folder=tmp_path)


def test_an_invalid_chart_fails_though_it_is_not_drawn(pair):
    notebook_in(pair, DIE.replace('"face:Q"', 'alt.X("face:Q", sort="sideways")'))
    with pytest.raises(PapermillExecutionError, match="sideways"):
        run("die", folder=pair, draw=False)


def test_a_registered_kernel_of_the_same_name_is_not_used(tmp_path, monkeypatch):
    kernel = tmp_path / "kernels" / "python3"
    kernel.mkdir(parents=True)
    spec = {"argv": [sys.executable, "-c", "exit(1)"], "display_name": "Other", "language": "R"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    folder = notebook_in(tmp_path, PARAMETERS)
    done = run("die", folder=folder, prelude="import sys", record={"prefix": "sys.prefix"})
    assert done.recorded == {"prefix": sys.prefix}


@pytest.mark.parametrize(
    ("cases", "complaint"),
    [
        (None, "has no test cases"),
        ({"a": {}}, "two different parameter sets"),
        ({"a": {}, "b": {"parameters": {}}}, "two different parameter sets"),
        ({"a": {"parameters": {"x": 1}}, "b": {"parameters": {"x": 2}}}, "no parameters"),
        ({"record": {"x": "1"}, "a": {}}, "two different parameter sets"),
    ],
)
def test_too_few_cases_fail(tmp_path, cases, complaint):
    if cases:
        (tmp_path / "die.json").write_text(json.dumps(cases))
    with pytest.raises(ValueError, match=complaint):
        read_cases("die", tmp_path)


def test_stored_numbers_catch_a_changed_notebook(pair, monkeypatch):
    monkeypatch.delenv("FDPBANDS_DATA", raising=False)
    real = {"parameters": {"sides": 20}, "needs_data": True, "expected": {"mean": 10.5}}
    (pair / "die.json").write_text(json.dumps({"record": {"mean": "mean"}, "d6": {}, "real": real}))
    script = PARAMETERS + "# %%\nmean = (sides + 1) / 2\n"
    store_numbers("die", notebook_in(pair, script), pair)
    cases = read_cases("die", pair)
    assert [case.expected for case in cases.values()] == [{"mean": 3.5}, {"mean": 10.5}]

    done = run_case("die", cases["d6"], notebook_in(pair, script.replace(" + 1", "")))
    assert differences(done.recorded, cases["d6"].expected) == ["mean: stored 3.5, got 3.0"]


@pytest.mark.parametrize(
    ("recorded", "expected"),
    [
        ({}, {}),
        ({"a": 1}, {}),
        ({"a": 1}, {"a": 1, "b": 2}),
        ({"a": 10**9}, {"a": 10**9 + 1}),
        ({"a": 0.05}, {"a": 0.050001}),
        ({"a": float("nan")}, {"a": 0.0}),
        ({"a": [1, 2]}, {"a": [1, 2, 3]}),
        ({"a": {"ub": [1.0]}}, {"a": {"ub": [2.0]}}),
    ],
)
def test_any_change_of_a_number_is_a_difference(recorded, expected):
    assert len(differences(recorded, expected)) == 1


def test_rounding_is_no_difference():
    assert differences({"a": [0.1 + 0.2, float("nan")]}, {"a": [0.3, float("nan")]}) == []


def test_recorded_values_become_json():
    value = {1: (np.int8(3), Fraction(1, 3)), "x": np.array([[0.5]]), "ok": np.True_}
    assert json.dumps(plain(value)) == '{"1": [3, "1/3"], "x": [[0.5]], "ok": true}'
    with pytest.raises(TypeError, match="cannot record a set"):
        plain({1})
