"""The book's references lead somewhere, and its preface is true of its chapters."""

import re

import pytest
from book_checks import Row, entries, map_of_the_paper, missing, text_faults
from notebook_runner import NOTEBOOKS, names

SOUND = r"""# %% [markdown]
# # 1. A die
#
# $$
# p(2.5) = 0 \tag{1.1}
# $$
#
# By (1.1) and checks 1.1 and 1.2, as [Lei and
# Fithian, 2016](bibliography.md) say, `f (2.5)` is small (0.5).

# %%
check("1.1 One", True)
check(f"1.2 Two", True)

# %% [markdown]
# ## What to remember
"""


@pytest.mark.parametrize("name", names())
def test_the_text_is_sound(name):
    assert text_faults(name) == []


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("By (1.1)", "By (1.2)", "formula (1.2)"),
        ("By (1.1)", "By (2.1)", "formula (2.1)"),
        ("and 1.2,", "and 1.3,", "check 1.3"),
        ("2016", "2017", "cites Lei and Fithian, 2017"),
        ("By", r"$$q \tag{1.1}$$ By", "two formulas"),
        ("to remember", "to remember\n# ## Exercises", "does not end"),
        ('One", True)', 'One", True)\nrecord(p=0)', "record("),
        ('One", True)', 'One", True)  # noqa: E501', "noqa"),
    ],
)
def test_each_fault_of_a_text_is_found(tmp_path, old, new, complaint):
    (tmp_path / "bibliography.md").write_text("- **Lei and Fithian (2016).** Power.")
    (tmp_path / "01_die.py").write_text(SOUND)
    assert text_faults("01_die", tmp_path) == []
    (tmp_path / "01_die.py").write_text(SOUND.replace(old, new))
    (fault,) = text_faults("01_die", tmp_path)
    assert complaint in fault


def test_the_bibliography_is_in_order_and_has_each_work_once():
    assert entries() == sorted(set(entries()), key=str.casefold)


def test_the_preface_links_to_every_chapter():
    preface = (NOTEBOOKS / "00_preface.py").read_text(encoding="utf-8")
    chapters = {name for name in names() if re.match("0[1-9]|1", name)}
    assert chapters <= set(re.findall(r"^# \| \[[^]]+\]\((\w+)\.ipynb\)", preface, re.M))


def test_the_preface_maps_every_numbered_item_of_the_paper():
    numbers = {"Definition": [1], "Remark": [1, 2], "Theorem": [1], "Algorithm": [1, 2, 3, 4]}
    numbers |= {"Lemma": [1, 3, 5, 7], "Corollary": [2, 4, 6, 8]}
    items = {f"{kind} {n}" for kind in numbers for n in numbers[kind]}
    items |= {f"Equation ({n})" for n in range(1, 16)}
    assert items <= {row.item for row in map_of_the_paper()}


def test_all_that_the_map_names_exists():
    assert {row.item: missing(row) for row in map_of_the_paper() if missing(row)} == {}
    invented = Row("Lemma 9", "01_one_list.ipynb", ["1.99"], "nothing", "Competition.nothing")
    assert missing(invented) == ["1.99", "nothing", "Competition.nothing"]
