"""Which column to rank by, which way it points, and whether it has seen the labels."""

import re

import polars as pl

from ..formats import ALIASES, DIRECTIONS, INTERPROPHET, PEPTIDEPROPHET, SAGE, SIGN_VARIES, Format
from ..options import Options
from ..tables import Table
from ..wording import folded, listed, option, quoted

# These are matched against a name's words.
LOG = r"(?:ln|lg|log ?\d*)"
E_VALUE = re.compile(
    rf"\b{LOG}?(?:(?:spec ?)?e ?val(?:ue)?s?|expect(?:ation)?(?:score|value)?)\b|^{LOG} e$"
)
PROBABILITY = re.compile(
    rf"\b{LOG}?(?:(?:p|q|pep) ?val(?:ue)?s?\b|posterior ?err|spec ?prob"
    rf"|(?:pep|p|q|p ?adj(?:ust|usted)?|l?fdr)(?: {LOG})?$)"
)
NEGATED = re.compile(r"^1? ?-|\b(?:neg|minus|[nm]log|abs|delta|ratio)")
Q_VALUE = re.compile(r"q[-_ .]?val|(^|[_ ])q$|\bfdr\b", re.IGNORECASE)

# In a simulation of Sage's method, the 95% bound failed in 26% of searches of 300 matches, and in
# 2% of those of 3,000.
FEWEST_FOR_SAGE = 3000
SAGE_FIT = "Sage fits this score to all the target and decoy labels, without cross-validation"


def choose_score(tables: list[Table], format: Format, options: Options) -> tuple[str, list[str]]:
    """The score's name, and the other defaults that it was chosen over."""
    if options.score is not None:
        aliases = (x for alias, x in ALIASES.items() if folded(alias) == folded(options.score))
        names = [options.score, *aliases]
        return next((x for x in names if tables[0].find(x) is not None), options.score), []
    known = [name for name in format.scores if all(t.find(name) is not None for t in tables)]
    if not known:
        problem = "names no score of its own"
        if format.scores:
            problem = f"has none of the scores {listed(format.scores)}"
            problem += " in every file" * (len(tables) > 1)
        raise ValueError(
            f"{tables[0].name} is {format.name}, and {problem}. Choose one with {option('score')}. "
            f"{tables[0].column_list()}"
        )
    return known[0], known[1:]


def is_lower_better(name: str, format: Format, scores: list[pl.Series]) -> bool:
    """By the score's name and range. The labels have no say."""
    for known, is_lower in (DIRECTIONS | dict(format.scores)).items():
        if folded(known) == folded(name) and not name.startswith("-"):
            return is_lower
    if folded(name) in map(folded, SIGN_VARIES):
        # Good matches reach much further from 0 than bad ones.
        values = pl.concat(scores).to_numpy()
        return bool(-values.min() > values.max())
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z])", " ", name.strip()).lower()
    words = " ".join(re.findall(r"^-|(?<=^1)-|[a-z\d]+", spaced))
    if NEGATED.search(words):
        return False
    if not PROBABILITY.search(words):
        return bool(E_VALUE.search(words))
    # A probability is at most 1 and its logarithm at most 0. Past that, it has been negated.
    most = 0 if re.search(rf"\b{LOG}(\b|[pq])", words) else 1
    return not any((column > most + 1e-6).any() for column in scores)


def remarks_and_doubts(score: str, format: Format, rows: int) -> tuple[list[str], list[str]]:
    """What to say of a score that was made from the labels."""
    name = folded(score)
    if Q_VALUE.search(score):
        return [], [
            f"The score {quoted(score)} looks like a q-value. Those are computed from the labels, "
            f"which voids the bound. Name the score behind it with {option('score')}."
        ]
    if name in map(folded, (PEPTIDEPROPHET, INTERPROPHET)):
        return [
            "PeptideProphet and iProphet fit their probabilities to the whole search. If they were "
            "told the decoys' tag, the score has seen the labels, and the bound may be too small."
        ], []
    if name != folded(SAGE.known_by[0]) and (format, name) != (SAGE, folded("posterior_error")):
        return [], []
    if rows >= FEWEST_FOR_SAGE:
        return [
            f"{SAGE_FIT}. That matters little in a search this large; hyperscore is not fitted."
        ], []
    return [f"{SAGE_FIT}."], [
        f"Sage's score was fitted to the labels of only {rows:,} matches. On fewer than "
        f"{FEWEST_FOR_SAGE:,} it can learn to push the decoys down, and the bound may be too "
        f"small. Choose hyperscore with {option('score')}."
    ]
