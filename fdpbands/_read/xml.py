"""pepXML and mzIdentML, streamed into a table with a row for each match."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

import polars as pl

from .files import MAX_LINE_BYTES, MB, File
from .formats import ENGINES
from .header import MAX_COLUMNS, SAMPLE_ROWS
from .options import Options, quoted
from .table import Table, folded

MAX_DEPTH = 64

Attributes = dict[str, str]


@dataclass
class XmlTable(Table):
    """Its lines are not unique, as XML needs no line ends: "line" holds the row's number."""

    frame: pl.DataFrame = field(repr=False)

    def sample(self, position: int) -> list[str]:
        return self.frame[self.columns[position]].head(SAMPLE_ROWS).fill_null("").to_list()

    def load(
        self,
        columns: Mapping[str, int],
        numbers: Collection[str] = (),
        lines: pl.Series | None = None,
    ) -> pl.DataFrame:
        frame = pl.DataFrame({name: self.frame[self.columns[p]] for name, p in columns.items()})
        frame = frame.with_columns(line=pl.int_range(pl.len(), dtype=pl.Int64))
        return frame if lines is None else frame.filter(pl.col("line").is_in(lines.implode()))

    def shown(self, lines: pl.Series) -> pl.Series:
        return self.frame[""].gather(lines)


class Dialect:
    """Collects rows. Subclasses say what to do as each element opens and closes."""

    name: str
    fixed: tuple[str, ...]
    opening: dict[str, Callable[[Attributes], None]]
    closing: dict[str, Callable[[], None]]

    def __init__(self, parser: "expat.XMLParserType", wanted: set[str]) -> None:
        self.parser, self.wanted = parser, wanted
        self.rows: list[dict] = []
        self.scores: dict[str, bool] = {}  # every name seen, and whether its values are kept
        self.match: dict | None = None
        self.spectrum: Attributes = {}
        self.proteins: list[str] = []

    def open_match(self, **cells: str | None) -> None:
        self.match, self.proteins = {"": self.parser.CurrentLineNumber, **cells}, []

    def score(self, attributes: Attributes) -> None:
        name = attributes.get("name")
        if self.match is None or not name or name in self.fixed:
            return
        if name not in self.scores and len(self.scores) < MAX_COLUMNS:
            self.scores[name] = folded(name) in self.wanted
        if self.scores.get(name):
            self.match.setdefault(name, attributes.get("value"))

    def close_match(self, **cells: str | None) -> None:
        if self.match is not None:
            self.rows.append(self.match | cells)
        self.match = None

    def drain(self) -> pl.DataFrame:
        kept = [*self.fixed, *(name for name, is_kept in self.scores.items() if is_kept)]
        rows, self.rows = self.rows, []
        return pl.DataFrame(rows, schema={"": pl.Int64, **dict.fromkeys(kept, pl.String)})


class PepXml(Dialect):
    name = "pepXML"
    fixed = ("spectrum", "assumed_charge", "search_hit", "modification_info", "protein")

    def __init__(self, parser: "expat.XMLParserType", wanted: set[str]) -> None:
        super().__init__(parser, wanted)
        self.modifications: list[str] = []
        self.opening = {
            "spectrum_query": self.query,
            "search_hit": self.hit,
            "alternative_protein": self.protein,
            "modification_info": self.modification,
            "mod_aminoacid_mass": self.modification,
            "search_score": self.score,
        }
        self.closing = {"search_hit": self.end_hit}

    def query(self, attributes: Attributes) -> None:
        self.spectrum = attributes

    def hit(self, attributes: Attributes) -> None:
        self.open_match(
            spectrum=self.spectrum.get("spectrum"),
            assumed_charge=self.spectrum.get("assumed_charge"),
            search_hit=attributes.get("peptide"),
        )
        self.modifications = []
        self.protein(attributes)

    def protein(self, attributes: Attributes) -> None:
        self.proteins.append(attributes.get("protein", ""))

    def modification(self, attributes: Attributes) -> None:
        self.modifications += attributes.values()

    def end_hit(self) -> None:
        self.close_match(
            protein=";".join(self.proteins), modification_info=" ".join(self.modifications)
        )


class MzIdentMl(Dialect):
    name = "mzIdentML"
    fixed = ("SpectraData", "spectrumID", "PeptideSequence", "peptide_ref", "DBSequence", "isDecoy")

    def __init__(self, parser: "expat.XMLParserType", wanted: set[str]) -> None:
        super().__init__(parser, wanted)
        # The schema puts sequences, evidence and inputs before the results that refer to them.
        self.accessions: dict[str | None, str] = {}
        self.sequences: dict[str | None, str] = {}
        self.evidence: dict[str | None, tuple[str, bool, str | None]] = {}
        self.locations: dict[str | None, str | None] = {}
        self.peptide_id: str | None = None
        self.text: list[str] = []
        self.all_decoys = True
        self.opening = {
            "DBSequence": self.protein,
            "Peptide": self.peptide,
            "PeptideSequence": self.sequence,
            "PeptideEvidence": self.peptide_evidence,
            "SpectraData": self.spectra_data,
            "SpectrumIdentificationResult": self.result,
            "SpectrumIdentificationItem": self.item,
            "PeptideEvidenceRef": self.evidence_ref,
            "cvParam": self.score,
            "userParam": self.score,
        }
        self.closing = {
            "PeptideSequence": self.end_sequence,
            "SpectrumIdentificationItem": self.end_item,
        }

    def protein(self, attributes: Attributes) -> None:
        self.accessions[attributes.get("id")] = attributes.get("accession", "")

    def peptide(self, attributes: Attributes) -> None:
        self.peptide_id = attributes.get("id")

    def sequence(self, attributes: Attributes) -> None:
        self.text = []
        self.parser.CharacterDataHandler = self.text.append

    def end_sequence(self) -> None:
        self.parser.CharacterDataHandler = None
        self.sequences[self.peptide_id] = "".join(self.text).strip()

    def peptide_evidence(self, attributes: Attributes) -> None:
        # Comet spells the reference its own way.
        protein = attributes.get("dBSequence_ref") or attributes.get("DBSequence_Ref", "")
        self.evidence[attributes.get("id")] = (
            self.accessions.get(protein, protein),
            attributes.get("isDecoy", "").strip().lower() in ("true", "1"),
            attributes.get("peptide_ref"),
        )

    def spectra_data(self, attributes: Attributes) -> None:
        self.locations[attributes.get("id")] = attributes.get("location")

    def result(self, attributes: Attributes) -> None:
        self.spectrum = attributes

    def item(self, attributes: Attributes) -> None:
        self.all_decoys = True
        self.open_match(
            SpectraData=self.locations.get(self.spectrum.get("spectraData_ref")),
            spectrumID=self.spectrum.get("spectrumID"),
            peptide_ref=attributes.get("peptide_ref"),
        )

    def evidence_ref(self, attributes: Attributes) -> None:
        reference = attributes.get("peptideEvidence_ref", "")
        if reference not in self.evidence:
            raise expat.ExpatError(
                f"no PeptideEvidence {quoted(reference)}: line {self.parser.CurrentLineNumber}"
            )
        protein, is_decoy, peptide = self.evidence[reference]
        self.proteins.append(protein)
        self.all_decoys &= is_decoy
        if self.match is not None:
            self.match["peptide_ref"] = self.match["peptide_ref"] or peptide

    def end_item(self) -> None:
        if self.match is not None:
            self.close_match(
                PeptideSequence=self.sequences.get(self.match["peptide_ref"]),
                DBSequence=";".join(dict.fromkeys(self.proteins)),
                # With no evidence the flag stays empty, and is refused like any empty label.
                isDecoy=str(self.all_decoys).lower() if self.proteins else None,
            )


DIALECTS: dict[str, type[Dialect]] = {"msms_pipeline_analysis": PepXml, "MzIdentML": MzIdentMl}


class Stream:
    """Feeds a file to expat, within the limits, and hands elements to the root's dialect."""

    def __init__(self, file: File, wanted: set[str]) -> None:
        self.file, self.wanted = file, wanted
        self.depth = 0
        self.dialect: Dialect
        # Text that we have recoded is UTF-8, whatever its declaration still says.
        self.parser = expat.ParserCreate("utf-8" if file.known_encoding() else None)
        self.parser.StartDoctypeDeclHandler = self.doctype
        self.parser.StartElementHandler = self.root
        self.parser.EndElementHandler = self.end

    def doctype(self, *declaration: object) -> None:
        raise ValueError(
            f"{self.file.name} has a DOCTYPE. pepXML and mzIdentML need none, and XML entities "
            "are never expanded or fetched. Remove it."
        )

    def root(self, tag: str, attributes: Attributes) -> None:
        dialect = DIALECTS.get(tag.rpartition(":")[2])
        if dialect is None:
            raise ValueError(
                f"{self.file.name} is XML that starts with the element {quoted(tag)}, so it is "
                "neither pepXML nor mzIdentML. Export the search results in one of those."
            )
        self.dialect, self.depth = dialect(self.parser, self.wanted), 1
        self.parser.StartElementHandler = self.start

    def start(self, tag: str, attributes: Attributes) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise ValueError(
                f"{self.file.name}, line {self.parser.CurrentLineNumber}: elements are nested "
                f"deeper than the limit of {MAX_DEPTH}."
            )
        if action := self.dialect.opening.get(tag.rpartition(":")[2]):
            action(attributes)

    def end(self, tag: str) -> None:
        self.depth -= 1
        if action := self.dialect.closing.get(tag.rpartition(":")[2]):
            action()

    def frames(self) -> list[pl.DataFrame]:
        frames, fed = [], 0
        for block in self.file.recoded():
            self.parser.Parse(block, False)
            fed += len(block)
            # The remainder, because expat counts in 32 bits on some systems.
            if (fed - self.parser.CurrentByteIndex) % 2**32 > MAX_LINE_BYTES:
                raise ValueError(
                    f"{self.file.name} has a tag longer than the limit of "
                    f"{MAX_LINE_BYTES // MB} MB."
                )
            if self.depth:
                frames.append(self.dialect.drain())
        self.parser.Parse(b"", True)
        return [*frames, self.dialect.drain()]


def xml_table(file: File, options: Options) -> Table:
    named = [options.score, options.label, options.decoy_column, options.peptide, options.protein]
    known = [name for format in ENGINES for name in format.scores]
    stream = Stream(file, {folded(x) for x in [*named, *options.spectrum, *known] if x})
    try:
        frame = pl.concat(stream.frames(), how="diagonal")
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(
            f"{file.name} is XML that is cut off or broken ({error}). Copy or write it again."
        ) from None
    if frame.is_empty():
        raise ValueError(f"{file.name} is {stream.dialect.name} with no matches in it.")
    return XmlTable(file.name, [*stream.dialect.fixed, *stream.dialect.scores], frame)
