"""Results of Percolator and mokapot that come without their decoys."""

import math
import warnings
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

import fdpbands as fb


def search(seed, n=1500, decimals=None):
    """Competed peptides, best first, with Percolator's columns and the truth."""
    rng = np.random.default_rng(seed)
    is_true = rng.random(n) < 0.5
    scores = rng.normal(3.5 * is_true)
    frame = pl.DataFrame(
        {
            "PSMId": [f"{'true' if x else 'false'}{k}" for k, x in enumerate(is_true)],
            "score": scores if decimals is None else scores.round(decimals),
            "decoy": ~is_true & (rng.random(n) < 0.5),
        }
    )
    return frame.sort("score", descending=True).with_columns(
        peptide="PSMId", proteinIds=pl.lit("P")
    )


def with_q(frame, weight=1.0):
    """The least weight × (D + 1)/T over the cuts at or below each row; ties are cut together."""
    decoys, targets = (x.cum_sum() for x in (pl.col("decoy"), ~pl.col("decoy")))
    counted = frame.with_columns(D=decoys, T=targets)
    estimate = (weight * (pl.col("D") + 1) / pl.col("T")).last().over("score")
    return counted.with_columns(q=estimate.cum_min(reverse=True).clip(0, 1))


def percolator(frame, name="psms", decoys=False):
    rows = frame.filter(pl.col("decoy") == decoys)
    printed = pl.Series("q-value", [f"{q:g}" for q in rows["q"]])
    rows.select("PSMId", "score", printed, "peptide", "proteinIds").write_csv(name, separator="\t")
    return name


def mokapot(frame, name="psms"):
    named = {"mokapot score": "score", "mokapot q-value": pl.col("q").cast(pl.Float32)}
    rows = frame.filter(~pl.col("decoy"))
    rows.select(SpecId="PSMId", Label=True, Peptide="peptide", **named).write_csv(
        name, separator="\t"
    )
    return name


def figures(competition, alpha=0.05):
    result = fb.tdc(competition, alpha)
    return result.n_discoveries, result.n_decoys, result.max_false


FULL = with_q(search(0))


@pytest.mark.parametrize("write", [percolator, mokapot])
@pytest.mark.parametrize("decimals", [None, 1])
def test_the_list_and_its_decoys_are_those_of_the_whole_search(write, decimals):
    frame = with_q(search(1, decimals=decimals))
    whole = fb.Competition.from_labels(1 - 2 * frame["decoy"].cast(int), frame["score"])
    alone = fb.read(write(frame.sample(fraction=1, shuffle=True, seed=0)))
    for alpha in (0.02, 0.05, 0.2):
        last = frame.filter(~pl.col("decoy"), pl.col("q") <= alpha)["score"].min()
        assert figures(alone, alpha)[:2] == frame.filter(pl.col("score") >= last)["T", "D"].row(-1)
        assert figures(alone, alpha)[0] == figures(whole, alpha)[0]
    found = fb.tdc(alone, 0.05).to_dataframe()
    assert set(found["spectrum"]) == set(frame["PSMId"][fb.tdc(whole, 0.05).indices])


def test_it_says_how_the_decoys_were_counted():
    competition = fb.read(percolator(FULL))
    assert "counted from the q-values. This assumes" in competition.source.describe()
    assert "ranked by their q-values" in competition.source.preparation


@pytest.mark.parametrize(("write", "decimals"), [(percolator, 1), (mokapot, 2)])
def test_the_bound_holds_from_file_to_result(write, decimals):
    runs, gamma = 100, 0.1
    exceeded = naive = 0
    for seed in range(runs):
        competition = fb.read(write(with_q(search(seed, 600, decimals))))
        result = fb.tdc(competition, 0.1, gamma)
        names = competition.source.names(result.indices)["spectrum"]
        false = sum(name.startswith("false") for name in names)
        exceeded, naive = exceeded + (false > result.max_false), naive + (false > result.n_decoys)
    # The decoys' own count is no bound, and the same runs must show it.
    assert exceeded <= gamma * runs + 3 * math.sqrt(runs * gamma * (1 - gamma)) < naive


def test_a_file_filtered_above_alpha_gives_the_whole_files_result():
    filtered = fb.read(percolator(FULL.filter(pl.col("q") <= 0.1), "filtered"))
    assert figures(filtered) == figures(fb.read(percolator(FULL)))


def mix_max(frame):
    """pi0 (D + 1)/T, and a term that grows with the decoys' share of the low scores."""
    return with_q(frame, 0.6137).with_columns(q=(pl.col("q") * (1 + pl.col("q") / 7)).clip(0, 1))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (FULL.filter(pl.int_range(pl.len()) % 50 != 7), "rows were removed"),
        (FULL.filter(pl.int_range(pl.len()) != 0), "rows were removed"),
        (FULL.filter(pl.int_range(pl.len()) % 2 == 0), "rows were removed"),
        (mix_max(search(0)), "mix-max.*--post-processing-tdc"),
        (with_q(search(0), 2), "RESET.*2/3"),
        (FULL.filter(pl.col("q") < 0.003), "too few"),
        (FULL.with_columns(pl.col("q").round(2)), "rounded|digits"),
    ],
    ids=["some rows", "one row", "half the rows", "mix-max", "RESET", "few", "rounded"],
)
def test_q_values_that_do_not_count_these_rows_decoys_are_refused(frame, message):
    with pytest.raises(ValueError, match=f"psms.*({message}).*--decoy-results-psms.*--keep_decoys"):
        fb.read(percolator(frame))


def test_reset_is_read_once_its_odds_are_given():
    frame = with_q(search(0), 2)
    alone = fb.read(percolator(frame), c="2/3")
    assert (alone.B, figures(alone)[0]) == (
        2,
        frame.filter(~pl.col("decoy"), pl.col("q") <= 0.05).height,
    )
    paths = "psms", percolator(frame, "decoy.psms", decoys=True)
    with pytest.warns(fb.AssumptionWarning, match="RESET.*2/3"):
        fb.read(paths)
    assert fb.read(paths, c="2/3").c == Fraction(2, 3)


def test_decoys_that_the_q_values_counted_must_all_be_there():
    fewer = percolator(FULL.filter(pl.col("q") < 0.2), "decoy.psms", decoys=True)
    with warnings.catch_warnings(record=True, action="always") as caught:
        fb.read(percolator(FULL), fewer)
    assert any("q-values allow for about" in str(x.message) for x in caught)


@pytest.mark.parametrize("decimals", [None, 1])
def test_one_of_the_best_decoys_is_missed(decimals):
    whole, other = with_q(search(0, decimals=decimals)), with_q(search(1, decimals=decimals))
    other = other.with_columns(peptide="other" + pl.col("peptide"))
    rest = [percolator(other, "b"), percolator(other, "b.decoy", decoys=True)]
    for others in [], rest:
        fb.read(percolator(whole, "a"), percolator(whole, "a.decoy", decoys=True), *others)
    fewer = whole.filter(~pl.col("decoy") | (pl.col("D") != 2))
    with pytest.warns(fb.AssumptionWarning, match="counted .* decoys where only"):
        fb.read("a", percolator(fewer, "a.decoy", decoys=True))


def test_q_values_say_nothing_of_the_decoys_under_another_score():
    noise = pl.Series(np.random.default_rng(0).normal(size=FULL.height))
    frame = FULL.with_columns(pl.col("score") + noise)
    competition = fb.read(percolator(frame), percolator(frame, "decoy.psms", decoys=True))
    assert {check.verdict for check in competition.checks()} == {"passed"}


def test_a_few_tagged_proteins_do_not_pass_for_the_decoys():
    tagged = (
        pl.when(pl.int_range(pl.len()) % 400 == 399).then(pl.lit("rev_P")).otherwise("proteinIds")
    )
    competition = fb.read(percolator(FULL.with_columns(proteinIds=tagged), "tagged"))
    assert figures(competition) == figures(fb.read(percolator(FULL)))
    assert "q-values count them as targets" in competition.source.describe()
    with pytest.raises(ValueError, match="mix-max"):
        fb.read(percolator(mix_max(search(0)).with_columns(proteinIds=tagged)))


def test_a_file_that_holds_its_decoys_is_not_counted_from_q_values():
    named = pl.when("decoy").then(pl.lit("rev_P")).otherwise("proteinIds")
    path = percolator(FULL.with_columns(proteinIds=named, decoy=False))
    assert not fb.read(path).counted_from_qvalues
    with pytest.raises(ValueError, match="--decoy-prefix"):
        fb.read(percolator(FULL.with_columns(decoy=False)))


def test_other_files_without_their_partners_are_refused():
    with pytest.raises(ValueError, match="give the target file too"):
        fb.read(percolator(FULL, "decoy.psms", decoys=True))
    two = percolator(FULL, "a"), percolator(with_q(search(1)), "b")
    with pytest.raises(ValueError, match="one at a time"):
        fb.read(two)
    with pytest.raises(ValueError, match="b has targets but no decoys"):
        fb.read(*two, percolator(FULL, "a.decoy", decoys=True))
    with pytest.raises(ValueError, match="another score or from its other direction"):
        fb.read("a", lower_is_better=True)


def test_matches_and_proteins_get_their_warnings():
    path = percolator(FULL.with_columns(peptide=pl.col("PSMId").str.head(6)))
    with pytest.warns(fb.AssumptionWarning, match="psm level"):
        assert fb.read(path).source.level == "psm"
    with pytest.raises(ValueError, match="cannot be regrouped"):
        fb.read(path, level="peptide")
    proteins = FULL.filter(~pl.col("decoy")).select(
        ProteinId="PSMId", ProteinGroupId="T", **{"q-value": "q"}, posterior_error_prob="q"
    )
    with pytest.warns(fb.AssumptionWarning, match="rows are proteins"):
        assert figures(fb.read(proteins)) == figures(fb.read(percolator(FULL)))


def test_a_list_that_is_mostly_forms_of_the_same_peptides():
    frame = with_q(search(0))
    forms = [f"K.PEP{k // 3}K[{k % 3}].A" for k in range(frame.height)]
    with pytest.warns(fb.AssumptionWarning, match="repeat just .* peptides"):
        fb.read(percolator(frame.with_columns(peptide=pl.Series(forms))))
