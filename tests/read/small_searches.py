"""One small search, and ways to write it."""

import itertools
from pathlib import Path

# Scan, peptide, proteins, score. Scan 1 has two ranks, and AAAK two spectra.
MATCHES = [
    (1, "AAAK", ["P1"], 9),
    (1, "CCCK", ["decoy_P2"], 8),
    (2, "AAAK", ["P1"], 5),
    (3, "DDDK", ["decoy_P3", "decoy_P4"], 7),
    (3, "EEEK", ["P5"], 6),
    (4, "FFFK", ["decoy_P6", "P7"], 4),
    (5, "GGGK", ["P8", "decoy_P9"], 3),
]
PEPTIDES = [("AAAK", 1), ("DDDK", -1), ("FFFK", 1), ("GGGK", 1)]

# Header, row, the tag, and what joins proteins. {p} is a score for which lower is better, and
# {wrong} a lesser score that would reverse the order if it were taken.
TIDE = "scan|charge|spectrum precursor m/z|sequence|protein id"
TEXT_FORMATS = {
    "Percolator input": (
        "SpecId|Label|ScanNr|ExpMass|score|Peptide|Proteins\nDefaultDirection|-|-|-|1",
        "id{row}|{label}|{scan}|900.5|{score}|K.{peptide}[16].A|{proteins}",
        "decoy_",
        "\t",
    ),
    "Percolator output": (
        "PSMId|score|q-value|peptide|proteinIds",
        "s{scan}|{score}|0.1|_.{peptide}._|{proteins}",
        "decoy_",
        "\t",
    ),
    "mokapot output": (
        "SpecId|Label|ScanNr|Peptide|mokapot score|mokapot q-value|Proteins",
        "s{scan}|{is_target}|{scan}|K.{peptide}.A|{score}|0.1|{proteins}",
        "decoy_",
        ";",
    ),
    "Tide or Crux": (
        f"{TIDE}|xcorr score|exact p-value",
        "{scan}|2|450.2|{peptide}|{proteins}|{wrong}|{p}",
        "decoy_",
        "(12),",
    ),
    "Comet (from Crux)": (
        f"{TIDE}|xcorr score|e-value",
        "{scan}|2|450.2|{peptide}|{proteins}|{wrong}|{p}",
        "DECOY_",
        ",",
    ),
    "Comet text": (
        "CometVersion 2023.01 rev. 2|run|01/02/2024, 10:11:12 AM|db.fasta\n"
        "scan|num|charge|e-value|xcorr|plain_peptide|protein|protein_count",
        "{scan}|1|2|{p}|{wrong}|{peptide}|{proteins}|1|",
        "DECOY_",
        ",",
    ),
    "Sage": (
        "psm_id|peptide|proteins|filename|scannr|label|hyperscore|sage_discriminant_score",
        "{row}|[+229.1629]-{peptide}|{proteins}|a.mzML|scan={scan}|{label}|{wrong}|{score}",
        "rev_",
        ";",
    ),
    "MSFragger": (
        "scannum|charge|hit_rank|peptide|protein|hyperscore|expectscore",
        "{scan}|2|1|{peptide}|{proteins} 1,4-beta; type 2|{wrong}|{p}",
        "rev_",
        " kinase;",
    ),
    "FragPipe psm.tsv": (
        "Spectrum|Peptide|Prev AA|Hyperscore|Protein|Mapped Proteins|Gene",
        "a.{scan}.{scan}.2|{peptide}|W|{score}|{proteins}",
        "rev_",
        "\t",
    ),
    "MS-GF+": (
        "#SpecFile|SpecID|Peptide|Protein|MSGFScore|SpecEValue",
        "a.mgf|index={scan}|R.{peptide}+15.995.N|{proteins}|{wrong}|{p}",
        "XXX_",
        "(pre=K,post=R);",
    ),
}


def saved(text, name="results"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text.replace("|", "\t").encode() if isinstance(text, str) else text)
    return name


def text_of(format):
    header, template, tag, separator = TEXT_FORMATS[format]
    lines = [header]
    for row, (scan, peptide, proteins, score) in enumerate(MATCHES):
        is_target = not all(name.startswith("decoy_") for name in proteins)
        cells = {"scan": scan, "peptide": peptide, "score": score, "is_target": is_target}
        cells |= {"row": row, "p": 10.0**-score, "wrong": -score, "label": 1 if is_target else -1}
        lines.append(
            template.format(proteins=separator.join(proteins).replace("decoy_", tag), **cells)
        )
    return "\n".join(lines).replace("|", "\t") + "\n"


def pepxml():
    queries = ""
    for scan, hits in itertools.groupby(MATCHES, lambda match: match[0]):
        queries += f'<spectrum_query spectrum="a.{scan}" assumed_charge="2"><search_result>\n'
        for _, peptide, (first, *others), score in hits:
            queries += f'<search_hit peptide="{peptide}" protein="{first}">'
            queries += "".join(f'<alternative_protein protein="{name}"/>' for name in others)
            queries += f'<search_score name="hyperscore" value="{-score}"/>'
            queries += f'<search_score name="expect" value="1e-{score}"/>'
            queries += f'<search_score name="mine" value="{score}"/></search_hit>\n'
        queries += "</search_result></spectrum_query>"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<msms_pipeline_analysis xmlns="urn:pepXML">'
        f"<msms_run_summary>{queries}</msms_run_summary></msms_pipeline_analysis>\n"
    )


def mzid(flags=True):
    sequences = results = ""
    for k, (scan, peptide, proteins, score) in enumerate(MATCHES):
        sequences += f'<Peptide id="p{k}"><PeptideSequence>{peptide}</PeptideSequence></Peptide>'
        results += f'<SpectrumIdentificationResult spectrumID="scan={scan}" spectraData_ref="d">'
        results += f'<SpectrumIdentificationItem peptide_ref="p{k}">'
        for name in proteins:
            accession, flag = name, "false"
            if flags and name.startswith("decoy_"):
                accession, flag = name.replace("decoy_", "Q"), "true"
            sequences += f'<DBSequence id="{name}" accession="{accession}"/>'
            sequences += (
                f'<PeptideEvidence id="{k}{name}" dBSequence_ref="{name}" isDecoy="{flag}"/>'
            )
            results += f'<PeptideEvidenceRef peptideEvidence_ref="{k}{name}"/>'
        results += f'<cvParam name="MS-GF:SpecEValue" value="1e-{score}"/>'
        results += "</SpectrumIdentificationItem></SpectrumIdentificationResult>\n"
    return f'<MzIdentML>{sequences}<SpectraData id="d" location="a.mzML"/>{results}</MzIdentML>'


def outcome(competition, name="sequence"):
    names = competition.source.names(competition.indices)[name]
    return list(zip(names.tolist(), competition.labels.tolist(), strict=True))


def pin(*rows, extra=""):
    """Rows of label, scan, score, peptide and the extra columns."""
    header = f"SpecId|Label|ScanNr|score|Peptide{extra}|Proteins\n"
    return header + "".join(f"id{k}|{'|'.join(map(str, row))}|P\n" for k, row in enumerate(rows))


def tide(*rows):
    """Rows of scan, peptide, score, decoy set (-1 for a target) and original target."""
    header = f"{TIDE}|xcorr score|target/decoy|decoy index|original target sequence\n"
    return header + "".join(
        f"{scan}|2|450|{peptide}|P|{score}|{'target' if k < 0 else 'decoy'}|{k}|{original}\n"
        for scan, peptide, score, k, original in rows
    )


TARGETS, DECOYS = [(1, 1, 9, "AK"), (1, 2, 1, "CK")], [(-1, 1, 8, "DK"), (-1, "2.0", 7, "EK")]
OTHER_TARGETS, OTHER_DECOYS = [(1, 1, 2, "FK")], [(-1, 1, 3, "GK")]
