"""Make any text safe for pdflatex with only its basic fonts."""

import unicodedata

SIGNS = {
    **{sign: f"\\{sign}" for sign in "%&_#${}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": "{`}",  # after ! or ? it would make a ligature
    "[": "{[}",  # after \item or \\ it would open an argument
    "]": "{]}",
    "¿": r"\textquestiondown{}",
    "¡": r"\textexclamdown{}",
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "Œ": r"\OE{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "ı": r"\i{}",
    "£": r"\pounds{}",
    "§": r"\S{}",
    "–": "--",
    "—": "---",
    "‘": "{`}",
    "’": "'",
    "“": "{``}",
    "”": "''",
    "°": r"\ensuremath{^\circ}",
    "•": r"\ensuremath{\bullet}",
    "×": r"\ensuremath{\times}",
    "±": r"\ensuremath{\pm}",
    "→": r"\ensuremath{\rightarrow}",
    "€": "EUR",
}
# The combining accents of Unicode, and TeX's command for each.
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma "
    "sigma tau upsilon phi chi psi omega "
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma T Upsilon Phi X Psi Omega"
)
GREEK = {
    letter: name if len(name) == 1 else rf"\ensuremath{{\{name}}}"
    for letter, name in zip(
        "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", GREEK_NAMES.split(), strict=True
    )
}


def escape_latex(text: str) -> str:
    """LaTeX that prints this text. A letter that the fonts lack prints as its code point."""
    written: list[str] = []
    for character in unicodedata.normalize("NFKD", " ".join(text.split())):
        if character in ACCENTS and written:
            base = r"\i" if written[-1] == "i" else written[-1]
            written[-1] = f"\\{ACCENTS[character]}{{{base}}}"
        elif known := SIGNS.get(character) or GREEK.get(character):
            written.append(known)
        elif " " <= character <= "~":
            written.append(character)
        elif not unicodedata.combining(character):
            written.append(f"{{[}}U+{ord(character):04X}{{]}}")
    return "".join(written)
