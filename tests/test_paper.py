"""Our paper builds from tables/, and the committed PDF is the current one."""

import re

import build_paper
from support.experiments import paper


def test_the_paper_builds_reproducibly_in_six_to_ten_pages():
    inputs = build_paper.inputs()
    pdf = build_paper.typeset(inputs)
    assert 6 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 10
    assert b"The fdpbands developers" in pdf
    assert build_paper.typeset(inputs) == pdf


def test_the_committed_pdf_is_current():
    current = build_paper.fingerprint(paper.numbers()).encode() in build_paper.PDF.read_bytes()
    assert current, "the text or the tables have changed: run `make paper`"
