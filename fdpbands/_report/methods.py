"""A methods paragraph for a result of `tdc`, with the references that it cites."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from fdpbands import __version__
from fdpbands._read.formats import KNOCKOFFS
from fdpbands._read.source import FileSource
from fdpbands._summaries import percent_up

if TYPE_CHECKING:
    from fdpbands._competition import Competition
    from fdpbands._discoveries import Discoveries

REFERENCES = {
    "barber": "Barber RF, Candès EJ (2015). Controlling the false discovery rate via knockoffs. "
    "Annals of Statistics 43, 2055–2085. doi:10.1214/15-AOS1337",
    "ebadi": "Ebadi A, Luo D, Freestone J, Noble WS, Keich U (2023). Bounding the FDP in "
    "competition-based control of the FDR. arXiv:2302.11837",
    "elias": "Elias JE, Gygi SP (2007). Target-decoy search strategy for increased confidence in "
    "large-scale protein identifications by mass spectrometry. Nature Methods 4, 207–214. "
    "doi:10.1038/nmeth1019",
    "emery": "Emery K, Hasam S, Noble WS, Keich U (2020). Multiple competition-based FDR control "
    "and its application to peptide detection. RECOMB 2020. doi:10.1007/978-3-030-45257-5_4",
    "goeman": "Goeman JJ, Hemerik J, Solari A (2021). Only closed testing procedures are "
    "admissible for controlling false discovery proportions. Annals of Statistics 49, 1218–1238. "
    "doi:10.1214/20-AOS1999",
    "katsevich": "Katsevich E, Ramdas A (2020). Simultaneous high-probability bounds on the false "
    "discovery proportion in structured, regression and online settings. Annals of Statistics 48, "
    "3465–3487. doi:10.1214/19-AOS1938",
    "lei": "Lei L, Fithian W (2016). Power of ordered hypothesis testing. ICML 2016",
    "zrnic": "Zrnic T, Fithian W (2024). Locally simultaneous inference. arXiv:2212.09009",
}

_BANDS = {
    "ub": "the uniform band (TDC-UB) [{ebadi}], calibrated exactly",
    "sb": "the standardized band (TDC-SB) [{ebadi}], calibrated exactly",
    "kr": "the band of Katsevich and Ramdas [{katsevich}] (TDC-KR [{ebadi}])",
    "local": "a local bound that has not been peer-reviewed, which refines the uniform band "
    "[{ebadi}] by locally simultaneous inference [{zrnic}]",
}
_UNITS = {"peptide": "peptides", "psm": "peptide-spectrum matches"}


class _Citations(dict[str, int]):
    """Numbers references in the order in which a text first asks for them."""

    def __missing__(self, key: str) -> int:
        self[key] = len(self) + 1
        return self[key]


def methods(result: Discoveries) -> tuple[str, list[str]]:
    """The paragraph, and its numbered references."""
    competition, cited = result.competition, _Citations()
    control = "target-decoy competition [{elias}, {barber}]"
    if _format(competition) == KNOCKOFFS.name:
        control = "the knockoff+ filter [{barber}]"
    elif _has_several_decoys(competition):
        control += " with several decoys [{emery}]"
    if not competition.c == competition.lam == Fraction(1, 2):
        control += f", at c = {competition.c} and λ = {competition.lam} [{{lei}}]"
    procedure = (
        f"We controlled the false discovery rate at α = {result.alpha:.12g} by {control}, and "
        f"bounded the false discovery proportion (FDP) of the resulting list with "
        f"{_BANDS[result.method]}, using interpolation [{{goeman}}], "
        f"in fdpbands {__version__}."
    ).format_map(cited)

    outcome = "This gave no discoveries."
    if result.n_discoveries:
        outcome = (
            f"Of the {result.n_discoveries:,} discoveries, at most {result.max_false:,} are false "
            f"(FDP ≤ {percent_up(result.max_false, result.n_discoveries)}) with "
            f"probability at least {1 - result.gamma:.12g}."
        )
    references = [f"[{number}] {REFERENCES[key]}" for key, number in cited.items()]
    return f"{_ranking(result)} {procedure} {outcome}", references


def _ranking(result: Discoveries) -> str:
    """How the files became a ranked list."""
    competition = result.competition
    source, m = competition.source, len(competition)
    if not isinstance(source, FileSource):
        return f"We ranked {m:,} hypotheses by their winning scores."
    if source.format == KNOCKOFFS.name:
        return f"We ranked {m:,} hypotheses by the size of their nonzero knockoff statistics."
    kept = []
    if " spectra" in source.summary["Counts"]:
        kept.append(
            "the best target or decoy match of each spectrum "
            f"(ties drawn at random, seed {result.seed})"
        )
    if source.level == "peptide":
        kept.append("the best match of each peptide")
    unit = _UNITS.get(source.level or "", "hypotheses")
    ranked = f"We ranked {m:,} {unit} by their winning scores (“{source.score}”)."
    return f"We kept {', and then '.join(kept)}. {ranked}" if kept else ranked


def _format(competition: Competition) -> str | None:
    return competition.source.format if isinstance(competition.source, FileSource) else None


def _has_several_decoys(competition: Competition) -> bool:
    if not isinstance(competition.source, FileSource):
        return False
    summary = competition.source.summary
    return " decoy sets" in summary["Counts"] or "drawn with seed" in summary["Decoys"]
