"""What differs between formats, as data. A new engine is one more entry in `ENGINES`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from .options import Options, option
from .table import Table, folded

HIGHER, LOWER = False, True  # the value of lower_is_better


@dataclass(frozen=True)
class Format:
    """Column names match as `folded` has them, and a column that a file lacks is passed over."""

    name: str
    known_by: tuple[str, ...] = ()  # all must be there; "a|b" is either
    scores: Mapping[str, bool] = field(default_factory=dict)  # the first present is the default
    run: tuple[str, ...] = ()
    spectrum: tuple[str, ...] = ()  # together they identify a spectrum within its run
    numeric_spectrum: bool = False  # so that 1139.570 in one file is 1139.57 in another
    identifier: str | None = None  # names a row, but says nothing of its spectrum
    peptide: tuple[str, ...] = ()
    modifications: str | None = None  # where the peptide is written without them
    proteins: tuple[str, ...] = ()
    label: tuple[str, ...] = ()  # true means target
    decoy_flag: tuple[str, ...] = ()  # true means decoy
    original: str | None = None  # the target that a decoy was made from
    decoy_set: str | None = None
    ignored_row: str | None = None  # the identifier of a row that is no match
    spills: bool = False  # further proteins run past the end of the header
    ends_in_separator: bool = False  # the rows do, and the header does not
    row_per_protein: bool = False
    competed: bool = False  # a spectrum is in the target file or the decoy file, not in both
    row_is_contest: bool = False  # a row holds a target and its decoys, or their difference
    caveat: str | None = None


LEARNED = (
    "These scores were learned from the target and decoy labels, so the bound is only as good as "
    "the cross-validation behind them. It also needs targets and decoys to have competed, which "
    "after separate searches they may not have."
)

PIN = Format(
    "Percolator input",
    known_by=("SpecId", "Label", "ScanNr", "Peptide", "Proteins"),
    run=("filename", "file"),
    spectrum=("ScanNr", "ExpMass"),
    numeric_spectrum=True,
    identifier="SpecId",
    peptide=("Peptide",),
    proteins=("Proteins",),
    label=("Label",),
    ignored_row="DefaultDirection",
    spills=True,
)
TIDE = Format(
    "Tide or Crux",
    known_by=("scan", "charge", "spectrum precursor m/z", "sequence"),
    scores={
        "combined p-value": LOWER,
        "exact p-value": LOWER,
        "res-ev p-value": LOWER,
        "tailor score": HIGHER,
        "xcorr score": HIGHER,
        "refactored xcorr": HIGHER,
    },
    run=("file",),
    spectrum=("scan", "charge"),
    numeric_spectrum=True,
    peptide=("sequence",),
    modifications="modified sequence",
    proteins=("protein id",),
    label=("target/decoy",),
    original="original target sequence",
    decoy_set="decoy index",
)

# The first that fits is taken: mokapot's output has a pin's columns too, and Crux's Comet Tide's.
ENGINES = (
    Format(
        "mokapot output",
        known_by=("mokapot score",),
        scores={"mokapot score": HIGHER, "mokapot PEP": LOWER},
        run=("filename",),
        spectrum=("SpecId", "PSMId", "ScanNr", "ExpMass"),
        peptide=("Peptide",),
        proteins=("Proteins", "proteinIds"),
        label=("Label",),
        competed=True,
        caveat=LEARNED,
    ),
    PIN,
    Format(
        "Percolator output",
        known_by=("PSMId", "score", "q-value"),
        scores={"score": HIGHER, "posterior_error_prob": LOWER},
        run=("filename",),
        spectrum=("PSMId",),
        peptide=("peptide",),
        proteins=("proteinIds",),
        label=("Label",),
        spills=True,
        competed=True,
        caveat=LEARNED,
    ),
    replace(
        TIDE,
        name="Comet (from Crux)",
        known_by=(*TIDE.known_by, "e-value"),
        scores={"e-value": LOWER, "xcorr score": HIGHER},
    ),
    TIDE,
    Format(
        "Comet text",
        known_by=("scan", "charge", "plain_peptide", "protein"),
        scores={"e-value": LOWER, "xcorr": HIGHER},
        spectrum=("scan", "charge"),
        numeric_spectrum=True,
        peptide=("plain_peptide",),
        modifications="modified_peptide",
        proteins=("protein",),
        ends_in_separator=True,
    ),
    Format(
        "Sage",
        known_by=("sage_discriminant_score", "scannr"),
        scores={
            "sage_discriminant_score": HIGHER,
            "hyperscore": HIGHER,
            "poisson": LOWER,
            "posterior_error": LOWER,
        },
        run=("filename",),
        spectrum=("scannr",),
        peptide=("peptide",),
        proteins=("proteins",),
        label=("label",),
        decoy_flag=("is_decoy",),
    ),
    # After Sage, whose psm_id, label and scannr would fit too.
    replace(PIN, known_by=("PSMId", *PIN.known_by[1:]), identifier="PSMId"),
    Format(
        "MSFragger",
        known_by=("scannum", "hit_rank", "hyperscore"),
        scores={"expectscore": LOWER, "hyperscore": HIGHER},
        spectrum=("scannum", "charge"),
        numeric_spectrum=True,
        peptide=("peptide",),
        modifications="modification_info",
        proteins=("protein", "proteins", "alternative_proteins"),
    ),
    Format(
        "FragPipe psm.tsv",
        known_by=("Spectrum", "Hyperscore", "Peptide", "Protein"),
        scores={"Expectation": LOWER, "Hyperscore": HIGHER},
        spectrum=("Spectrum",),
        peptide=("Peptide",),
        proteins=("Protein", "Mapped Proteins"),
        competed=True,
        caveat="FragPipe filters psm.tsv by rules that use the decoys, which the bound does not "
        "allow for. MSFragger's own pepXML, pin or tsv files are the better input.",
    ),
    Format(
        "MS-GF+",
        known_by=("SpecFile|X.SpecFile", "SpecID"),
        scores={"SpecEValue": LOWER, "EValue": LOWER, "MSGFScore": HIGHER},
        run=("SpecFile", "X.SpecFile"),
        spectrum=("SpecID",),
        peptide=("Peptide",),
        proteins=("Protein",),
        row_per_protein=True,
    ),
    # The columns of the last two are those that xml.py makes.
    Format(
        "pepXML",
        known_by=("spectrum", "assumed_charge", "search_hit"),
        scores={"expect": LOWER, "hyperscore": HIGHER, "xcorr_score": HIGHER, "xcorr": HIGHER},
        spectrum=("spectrum", "assumed_charge"),
        peptide=("search_hit",),
        modifications="modification_info",
        proteins=("protein",),
    ),
    Format(
        "mzIdentML",
        known_by=("spectrumID", "PeptideSequence"),
        scores={
            "MS-GF:SpecEValue": LOWER,
            "MS-GF:EValue": LOWER,
            "MS-GF:RawScore": HIGHER,
            "Comet:expectation value": LOWER,
            "Comet:xcorr": HIGHER,
            "X!Tandem:expect": LOWER,
            "X!Tandem:hyperscore": HIGHER,
            "Mascot:expectation value": LOWER,
            "Mascot:score": HIGHER,
            "OMSSA:evalue": LOWER,
            "SEQUEST:xcorr": HIGHER,
        },
        run=("SpectraData",),
        spectrum=("spectrumID",),
        peptide=("PeptideSequence",),
        modifications="peptide_ref",
        proteins=("DBSequence",),
        decoy_flag=("isDecoy",),
    ),
)

KNOCKOFFS = Format("knockoff statistics", ("W",), {"W": HIGHER}, row_is_contest=True)
SCORES = Format("target and decoy scores", ("target",), {"target": HIGHER}, row_is_contest=True)
LABELLED = Format(
    "scores and labels",
    known_by=("score", "label|decoy|is_decoy"),
    scores={"score": HIGHER},
    label=("label",),
    decoy_flag=("is_decoy", "decoy"),
    row_per_protein=True,
)
DECOY_SCORE = re.compile(r"decoy\d*")
FLAG = re.compile(r"\s*(-?[01](\.0*)?|true|false|t|f|yes|no|\+|target|decoy|)\s*", re.IGNORECASE)


def recognize(columns: Iterable[str], options: Options) -> Format | None:
    """The format that these column names show."""
    names = set(map(folded, columns))

    def fits(format: Format) -> bool:
        return all(names & set(folded(choices).split("|")) for choices in format.known_by)

    if engine := next(filter(fits, ENGINES), None):
        return engine
    score = folded(options.score or "")
    marks = options.label or options.decoy_column or options.protein or options.decoys
    if not marks:
        if fits(KNOCKOFFS) and score in ("", "w"):
            return KNOCKOFFS
        if fits(SCORES) and any(map(DECOY_SCORE.fullmatch, names)) and score in ("", "target"):
            return SCORES
    has_labels = names & set(map(folded, LABELLED.label + LABELLED.decoy_flag))
    if (score or "score") in names and (marks or has_labels):
        return LABELLED
    return None


def common_format(tables: list[Table], options: Options) -> Format:
    formats = [_format_of(table, options) for table in tables]
    for table, format in zip(tables, formats, strict=True):
        if format != formats[0]:
            raise ValueError(
                f"The files differ in format: {tables[0].name} is {formats[0].name} and "
                f"{table.name} is {format.name}. Their scores cannot be ranked together; "
                "read them separately."
            )
    return formats[0]


def _format_of(table: Table, options: Options) -> Format:
    format = recognize(table.columns, options)
    decoy = table.find("decoy") if format is SCORES and not options.score else None
    has_flags = decoy is not None and all(map(FLAG.fullmatch, table.sample(decoy)))
    if has_flags and table.find("score") is not None:
        return LABELLED
    if format is not None:
        return format
    if options.score:
        table.require(options.score, option("score"))
    missing = "Nothing marks the decoys in" if options.score else "No known format fits"
    raise ValueError(
        f"{missing} {table.name}. {table.column_list()} Name the score's column with "
        f"{option('score')}, and what marks a decoy with {option('decoy_column')}, "
        f"{option('label')} or {option('protein')}; add {option('spectrum')} and "
        f"{option('peptide')} if it has them. Knockoff statistics go in a column named W, and "
        "paired scores in columns named target and decoy."
    )
