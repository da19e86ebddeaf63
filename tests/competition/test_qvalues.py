import numpy as np
import pandas as pd
import pytest
from alarm_rates import doubts, mixture
from sampling import most_hits

import fdpbands as fb
from fdpbands._competition import qvalues

C = fb.Competition
PRINTERS = {
    "full": lambda q: q,
    "6 digits": lambda q: np.array([float(f"{x:.6g}") for x in q]),
    "6 decimals": lambda q: q.round(6),
    "float32": lambda q: q.astype(np.float32),
    "float32, printed": lambda q: q.astype(np.float32).astype(str).astype(float),
    "6 digits, as float32": lambda q: np.array([f"{x:.6g}" for x in q]).astype(np.float32),
}


def plain_qvalues(target, decoy, estimate=lambda d, t: (d + 1) / t):
    """For each target win: its q-value, its score, its position, and the decoy wins at or above."""
    wins = np.flatnonzero(target > decoy)
    ours, theirs = np.sort(target[wins]), np.sort(decoy[decoy > target])
    t, d = (len(x) - x.searchsorted(ours) for x in (ours, theirs))
    places = ours.searchsorted(target[wins])
    q = np.minimum(np.minimum.accumulate(estimate(d, t)), 1)
    return q[places], target[wins], wins, d[places]


def search(seed=0, m=3000, decimals=15, **options):
    target, decoy = np.round(mixture(np.random.default_rng(seed), m), decimals)
    return target, decoy, *plain_qvalues(target, decoy, **options)


@pytest.mark.parametrize("decimals", [15, 1], ids=["distinct", "tied"])
@pytest.mark.parametrize("printer", PRINTERS)
def test_the_true_counts_and_lists_come_back(printer, decimals):
    for seed in range(5):
        target, decoy, q, scores, wins, decoys = search(seed, decimals=decimals)
        counted, whole = C.from_qvalues(PRINTERS[printer](q), scores), C.from_scores(target, decoy)
        last_rows = counted.indices[counted.block_ends]
        found = np.cumsum(counted.labels < 0)[counted.block_ends]
        assert found.tolist() == decoys[last_rows].tolist()
        assert len(last_rows) == len(set(q))
        for alpha in (0.01, 0.05, 0.2):
            ours, true = (fb.tdc(c, alpha, band="kr") for c in (counted, whole))
            assert wins[ours.indices].tolist() == true.indices.tolist()
            assert ours.threshold == true.threshold
            assert ours.max_false >= true.max_false


@pytest.mark.parametrize(("printer", "decimals"), [("6 digits", 1), ("float32", 15)])
def test_the_envelope_holds_with_known_truth(printer, decimals):
    runs, exceeded, gamma = 400, 0, 0.2
    for seed in range(runs):
        *_, q, _, wins, _ = search(seed, 400, decimals)
        competition = C.from_qvalues(PRINTERS[printer](q))
        is_false = np.append(wins >= 200, np.zeros(len(competition) - len(q), bool))
        false = np.cumsum(is_false[competition.indices])[competition.block_ends]
        exceeded += (false > fb.envelope(competition, gamma, d_max=100).max_false.values).any()
    assert 0 < exceeded <= most_hits(runs, gamma)


def test_a_file_filtered_at_a_qvalue_gives_the_whole_files_result_and_no_doubt():
    for seed in range(30):
        q = PRINTERS["6 digits"](search(seed)[2])
        whole = fb.tdc(C.from_qvalues(q), 0.01, band="kr")
        for level in (0.01, 0.05, 0.2):
            assert doubts(C.from_qvalues, q[q <= level]) == []
            part = fb.tdc(C.from_qvalues(q[q <= level]), 0.01, band="kr")
            assert np.flatnonzero(q <= level)[part.indices].tolist() == whole.indices.tolist()
            assert part.max_false == whole.max_false


def test_rows_at_one_are_never_above_a_cut_and_count_as_false():
    q = np.append(search()[2], np.ones(7))
    competition = C.from_qvalues(q)
    assert fb.envelope(competition, band="kr").targets[-1] == len(q) - 7
    assert fb.subset_bound(competition, q == 1, band="kr").max_false == 7
    assert len(competition.checks()) == 4
    with pytest.raises(ValueError, match="a position in the input"):
        fb.subset_bound(competition, [len(q)], band="kr")


def test_digits_that_leave_a_count_open_are_refused_or_far_down_rounded_up():
    q = search(m=20_000)[2]
    with pytest.raises(ValueError, match="too few digits to give"):
        C.from_qvalues(np.array([float(f"{x:.3g}") for x in q]))
    # Five digits fix q T up to T = 100,000, and here D is past 10,000 by then.
    *_, q, _, _, decoys = search(m=160_000)
    competition = C.from_qvalues(np.array([float(f"{x:.5g}") for x in q]))
    ends = np.flatnonzero(competition.block_ends)
    targets = np.cumsum(competition.labels > 0)[ends]
    excess = ends + 1 - targets - np.sort(decoys)[targets - 1]
    assert excess.min() == 0 < excess.max()


def test_the_rounding_error_covers_every_way_of_printing():
    q = np.unique(search()[2])
    coarse = [lambda q, n=n: np.array([float(f"{x:.{n}g}") for x in q]) for n in range(2, 12)]
    for printer in [*PRINTERS.values(), *coarse, lambda q: q.round(4), lambda q: q.round(9)]:
        printed = printer(q).astype(float)
        assert (np.abs(printed - q) <= qvalues.rounding_error(printed)).all()


def test_resets_factor_is_refused_until_c_and_lam_give_it():
    *_, q, _, _, decoys = search(estimate=lambda d, t: 2 * (d + 1) / t)
    with pytest.raises(ValueError, match=r"multiples of 2.*RESET.*set c and lam to 2/3"):
        C.from_qvalues(PRINTERS["6 digits"](q))
    result = fb.tdc(C.from_qvalues(q, c="2/3", lam="2/3"), 0.1, band="kr")
    assert result.n_discoveries == (q <= 0.1).sum()
    assert result.n_decoys == decoys[q <= 0.1].max()


def without(q, place):
    return np.delete(np.sort(q), place)


REFUSED = {
    "a row removed at the top": (lambda q: without(q, 0), "rows were removed"),
    "a row removed further down": (lambda q: without(q, 1500), "rows were removed"),
    "every tenth row removed": (lambda q: without(q, slice(None, None, 10)), "not a whole number"),
    "cut within a run": (lambda q: without(q[q <= np.unique(q)[5]], -1), "Only the largest"),
    "each row twice": (lambda q: np.tile(q, 2), "each row is repeated"),
    "two analyses": (lambda q: np.append(q, search(1)[2]), "not a whole number"),
    "mix-max": (lambda q: 0.93 * q, "mix-max"),
    "no + 1": (lambda q: search(estimate=lambda d, t: d / t)[2], r"without the \+ 1"),
    "2(D + 1)/(T + D)": (
        lambda q: search(estimate=lambda d, t: 2 * (d + 1) / (t + d))[2],
        "not a whole number",
    ),
    "few runs": (lambda q: q[q <= np.unique(q)[3]], "too few distinct q-values"),
    "all 1": (np.ones_like, "too few distinct q-values"),
    "few digits": (lambda q: np.maximum(q.round(2), 0.01), "too few digits|not a whole"),
    "p-values": (lambda q: np.random.default_rng(0).random(500), "not a whole number"),
}


@pytest.mark.parametrize("printer", ["full", "6 digits", "float32"])
@pytest.mark.parametrize("kind", REFUSED)
def test_a_refusal_names_the_cause_and_the_way_to_get_decoys(kind, printer):
    spoil, cause = REFUSED[kind]
    with pytest.raises(ValueError, match=f"({cause}).*--keep_decoys"):
        C.from_qvalues(PRINTERS[printer](spoil(search()[2])))


def test_other_refusals():
    _, _, q, scores, _, _ = search()
    with pytest.raises(ValueError, match="Leave c and lam out"):
        C.from_qvalues(q, c="2/3", lam="2/3")
    with pytest.raises(ValueError, match="has a better score"):
        C.from_qvalues(q, -scores)
    with pytest.raises(ValueError, match=r"q\[\d+\] is .* between 0 and 1"):
        C.from_qvalues(100 * q)


def test_scores_are_paired_by_label_and_the_labels_are_shown():
    _, _, q, scores, wins, _ = search()
    names = pd.Index([f"p{i}" for i in wins], name="peptide")
    competition = C.from_qvalues(pd.Series(q, names), pd.Series(scores, names).sort_values())
    table = fb.tdc(competition, 0.05, band="kr").to_dataframe()
    assert table["peptide"].tolist() == names[np.argsort(-scores)][: (q <= 0.05).sum()].tolist()


def test_decoys_that_level_off_too_low_show_in_the_qvalues():
    rng = np.random.default_rng(1)
    target, decoy = mixture(rng, 20_000)
    kept = (target > decoy) | (rng.random(len(target)) < 0.5)
    q = plain_qvalues(target[kept], decoy[kept])[0]
    assert ["levels off" in said for said in doubts(C.from_qvalues, q)] == [True]


@pytest.mark.filterwarnings("ignore::fdpbands.AssumptionWarning")
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mokapot/percolator.peptides.txt", [(19731, 196, 260), (21414, 1066, 1209)]),
        ("psm_utils/PXD001077-ms2rescore.pout.gz", [(6720, 66, 106), (7389, 368, 454)]),
    ],
)
def test_real_qvalues(data_dir, name, expected):
    table = pd.read_csv(data_dir / name, sep="\t", usecols=range(4), index_col=False)
    targets = table[table["Label"] == 1] if "Label" in table else table
    competition = C.from_qvalues(targets["q-value"], targets["score"])
    results = [fb.tdc(competition, alpha) for alpha in (0.01, 0.05)]
    assert [(r.n_discoveries, r.n_decoys, r.max_false) for r in results] == expected
