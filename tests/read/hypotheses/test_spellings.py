"""Peptides and scores, in any program's spelling."""

import polars as pl
import pytest
from small_searches import outcome, pin, saved

import fdpbands as fb
from fdpbands._read.hypotheses.peptides import bare_sequences


@pytest.mark.parametrize(
    "written",
    [
        "SMNCK",
        "R.SM[16]NCK.N",
        "_.SMNCK._",
        "-.SMNCK.-",
        "AAR.SMNCK.NGG",
        "K.SMNCK",
        "SMNCK.A",
        "[K].sMnCk.[R]",
        "[+229.1629]-SM[+15.9949]NCK",
        "R.SM+15.995NCK.N",
        "+42.011SM+15.995NCK-0.984",
        "-.n[42.01]S*M[UNIMOD:35]NCKc[-0.98].-",
        "n(42)SM#NCKc*",
        "K.]SMNCK[.A",
        "_(Acetyl (Protein N-term))SM(Oxidation (M))NCK_",
        "_(ac)pSM(ox)NCK_",
        "pSoxMNCK",
        "a<^phosSMdeamNcamCK",
        "[.(TMT6plex)SMNCK.]",
        "K.SMNCK.A + 2 Oxidation (M)",
        ".(Acetyl)SMNCK.(Amidated)",
        "SMNCK.[-0.98]",
        "K..(Acetyl)SMNCK.(Amidated).A",
        "SMNCK.(Amidated).A",
        "[Acetyl]-SMNCK-[Amidated]/2",
        "<13C>[Phospho]^2?{Glycan:Hex}S(MNC)[+19.05]K/3[+2Na+,+H+]",
        "SM[Formula:[13C2]H-2]NCK/-2",
        "NH2-SM<ox>NCK-COOH",
        "Ac-SMNCK-NH2",
        " SMNCK++ ",
    ],
)
def test_bare_sequences(written):
    assert bare_sequences(pl.Series([written, "K.AK.A"])).to_list() == ["SMNCK", "AK"]


@pytest.mark.parametrize(
    ("written", "bare"),
    [
        (["AAK2", "AAK3", "K.CCK[8]2.A"], {"AAK", "CCK"}),
        (["K.AAKc[-0.98]2.A", "K.AAK3.A", "K.CCK2.A"], {"AAK", "CCK"}),
        (["AAK2", "AAK", "CCK12"], {"AAK", "CCK"}),
        (["pep1", "pep2", "pep3"], {"PEP1", "PEP2", "PEP3"}),
        (["AAK1", "CCK100", "AAK100"], {"AAK1", "CCK100", "AAK100"}),
    ],
)
def test_final_digits_are_charges_only_where_they_look_like_them(written, bare):
    rows = [(-1 if k == 2 else 1, k, k, peptide) for k, peptide in enumerate(written)]
    assert {name for name, _ in outcome(fb.read(saved(pin(*rows)), score="score"))} == bare


def direction(name, values):
    text = f"{name}\tlabel\n{values[0]}\t1\n{values[1]}\t-1\n"
    return fb.read(saved(text), score=name).source.lower_is_better


@pytest.mark.parametrize(
    "name",
    [
        *("evalue", "E-Value", "e_val", "SpecEValue", "SPECEVALUE", "expect", "pep_expect"),
        *("Expectation Value", "MS:1002052", "Comet:expectation value", "OMSSA:pvalue"),
        *("p", "P.Value", "pval", "adj.P.Val", "padj", "PEP", "Percolator PEP"),
        *("posterior_error_probability", "PEP value", "p.adjust", "logistic_p", "MSGF_SpecProb"),
    ],
)
def test_e_values_p_values_and_peps_point_down(name):
    assert direction(name, (0.01, 0.5))


@pytest.mark.parametrize(
    "name", ["lnExpect", "LNEXPECT", "log10_evalue", "log(p)", "log(e)", "log10P", "lnEValue"]
)
def test_so_do_their_logarithms(name):
    assert direction(name, (-9, -0.1))


@pytest.mark.parametrize(
    "name",
    [
        *("NegLog10PValue", "-log10(p)", "-10lgP", "minus_log_evalue", "neg_log10_pep", "1-PEP"),
        *("lnSpecEValue", "lnEValue", "LOG10P", "deltaEValue"),
        *("pep_score", "PepLen", "shap_value", "score_value", "expected_gain", "Sp", "probability"),
    ],
)
def test_negated_ones_and_lookalikes_point_up(name):
    assert not direction(name, (0.9, 0.2))


def test_a_p_value_above_1_has_been_transformed():
    assert not direction("pvalue", (30, 2))


def test_a_q_value_is_no_score():
    with pytest.warns(fb.AssumptionWarning, match="looks like a q-value"):
        assert direction("q-value", (0.01, 0.5))
