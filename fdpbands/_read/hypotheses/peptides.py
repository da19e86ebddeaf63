"""A peptide's bare sequence, from any program's spelling."""

import polars as pl

FLANK = r"[A-Za-z_*#-]"
MODIFICATION = (
    r"\[(?:[^\[\]]|\[[^\]]*\])*\]|\((?:[^()]|\([^)]*\))*\)|\{[^}]*\}|<[^>]*>"  # in brackets
    r"|[+-]\d+(?:\.\d+)?|\d+\.\d+|\^\d+"  # as a mass, or ProForma's count of them
)
# Applied in order. A modification first becomes #, which is how Comet writes one.
RARE_SPELLINGS = (
    (r"^\[\.|\.\]$", "."),  # OpenMS's flanks at a protein's ends
    (r"\s\+\s.*|^a<\^?", ""),  # Mascot's list of modifications, and AlphaPept's acetyl
    (r"\(([A-Z]+)\)(\[)", "$1$2"),  # ProForma's range of residues
    (r"^(?:H|NH2|[Aa]ce?|[Pp]yro)-([A-Za-z])|-(?:OH|COOH|NH2|CONH2)$", "$1"),  # chemists' termini
    (rf"{MODIFICATION}|[*@~$%!^]", "#"),
    (r"/-?\d*#*$", ""),  # a charge, with any adducts
    (r"(^|\.)n#|c#+(\d*(?:\.|$))", "$1$2"),  # marks for the termini
    (
        r"p(?:hos)?([STY])|ox([MPW])|deam([NQ])|cam(C)",
        "$1$2$3$4",
    ),  # modifications before their residue
    (r"\.#*\.", "."),  # OpenMS sets off a terminal modification by a dot of its own
    (rf"^{FLANK}*\.([^.]*[A-Za-z][^.]*)\.{FLANK}*(\d*)$", "$1$2"),
    (r"^[A-Z_#-]\.(.*[A-Za-z].*)|(.*)\.[A-Z_#-]$", "$1$2"),  # one flank alone
    (r"[\W_]", ""),
)
# What nearly all peptides look like, and a quicker way with them.
COMMON = r"^(?:[A-Z_-]\.[A-Z](?:[A-Z]|\[[^\[\]]*\])*\.[A-Z_-]|[A-Z]+)$"
COMMON_MARKS = r"^.\.|\[[^\]]*\]|\..$"


def bare_sequences(peptides: pl.Series, ends_in_charge: bool = False) -> pl.Series:
    """Without flanks, modifications or charge. Other digits stay: "pep1" is not "pep2"."""
    bare = peptides.str.replace_all(COMMON_MARKS, "")
    rare = (~peptides.str.contains(COMMON)).arg_true()
    if len(rare):
        text = peptides.gather(rare).str.strip_chars()
        for pattern, replacement in RARE_SPELLINGS:
            if text.str.contains(pattern).any():
                text = text.str.replace_all(pattern, replacement)
        bare = bare.scatter(rare, text.str.to_uppercase())
    return without_charges(bare) if ends_in_charge else bare


def chargeless_sequences(peptides: pl.Series) -> pl.Series:
    """`bare_sequences`, without final digits if these peptides show them to be charges."""
    bare = bare_sequences(peptides)
    return without_charges(bare) if end_in_charges(bare) else bare


def end_in_charges(sequences: pl.Series) -> bool:
    """Whether final digits are charges (PEPTIDEK2) and not what tells names apart (pep2).

    Charges are a few small numbers on many sequences.
    """
    numbered = sequences.filter(sequences.str.contains(r"\d$"))
    if numbered.is_empty() or not numbered.str.contains(r"^[A-Z]+[1-9]\d?$").all():
        return False
    return without_charges(numbered).n_unique() >= numbered.str.extract(r"(\d+)$").n_unique()


def without_charges(sequences: pl.Series) -> pl.Series:
    return sequences.str.strip_chars_end("0123456789")


def unflanked(peptide: pl.Expr) -> pl.Expr:
    return peptide.str.strip_chars().str.replace(r"^[A-Z_*-]+\.(.+)\.[A-Z_*-]+$", "$1")
