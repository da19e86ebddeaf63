"""Our paper builds from tables/, and the committed PDF is the current one."""

import re
from fractions import Fraction

import build_paper
import numpy as np
import paper_example
import paper_inputs
import pytest

import fdpbands as fb


@pytest.fixture(scope="module")
def inputs():
    return build_paper.inputs()


def test_the_paper_builds_reproducibly_in_six_to_ten_pages(inputs):
    pdf = build_paper.typeset(inputs)
    assert 6 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 10
    assert b"The fdpbands developers" in pdf
    assert build_paper.typeset(inputs) == pdf


def test_the_committed_pdf_is_current(inputs):
    current = inputs["fingerprint"].encode() in build_paper.PDF.read_bytes()
    assert current, "the text or the tables have changed: run `make paper`"


def test_results_that_contradict_the_text_stop_the_build(monkeypatch):
    results = paper_inputs.stored("mixture_bounds")
    results.bound.loc[{"band": "stagewise"}] *= 1.2
    monkeypatch.setattr(paper_inputs, "stored", lambda name: results)
    with pytest.raises(ValueError, match="loses in one cell"):
        paper_inputs._grid()


@pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")
def test_the_papers_formulas_give_the_librarys_bound():
    rng, alpha, gamma = np.random.default_rng(0), Fraction(1, 5), Fraction(1, 10)
    decided_by = set()
    for _ in range(60):
        labels = np.where(rng.random(120) < np.linspace(0, 1, 120) ** rng.uniform(1, 6) / 2, -1, 1)
        competition = fb.Competition.from_labels(labels)
        front = fb.tdc(competition, alpha, gamma / 10, band="front").max_false
        v_bar = paper_example.v_bar(labels, alpha, gamma * 9 / 10)
        assert fb.tdc(competition, alpha, gamma, band="stagewise").max_false == min(v_bar, front)
        decided_by.add(np.sign(v_bar - front))
    assert {-1, 1} <= decided_by
