"""The symbols that the network knows, and how each sits on the line."""

from random import random
from string import ascii_uppercase, digits
from typing import NamedTuple


class Seat(NamedTuple):
    """A symbol's usual extent in x-heights; `top` and `bottom` count up from the baseline."""

    top: float
    bottom: float
    width: float = 0.0  # set for flat symbols, which are sized by width and centred between


SMALL, TALL, DEEP, FULL = Seat(1, 0), Seat(1.6, 0), Seat(1, -0.7), Seat(1.6, -0.55)
BRACKET, LARGE, INTEGRAL = Seat(1.8, -0.4), Seat(1.9, -0.6), Seat(2.5, -1.1)
OPERATOR, RELATION, ARROW = Seat(1.15, 0.1, 1.0), Seat(1.15, 0.1, 1.1), Seat(1.1, 0.1, 1.8)
DOT = Seat(0.15, 0, 0.13)

CURSIVE_NAMES = (r"\ln", r"\exp", r"\max", r"\min")
"""One symbol when written without lifting the pen; in print they are read letter by letter."""

_SEATED = [
    (SMALL, r"a c e m n o r s u v w x z \alpha \epsilon \iota \kappa \nu \pi \sigma \tau"),
    (SMALL, r"\upsilon \omega"),
    (TALL, " ".join(digits + ascii_uppercase) + r" b d h k l t \delta \theta \vartheta \lambda"),
    (TALL, r"\Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi \Omega \partial"),
    (TALL, r"\nabla \hbar \ell \aleph \forall \exists \emptyset ! ? \% \# \& \dagger \top \perp"),
    (TALL, r"\angle \square \uparrow \downarrow \vdash \models \vdots \ddots \lim \tan"),
    (TALL, " ".join(rf"\mathbb{{{letter}}}" for letter in "CEFINPQRZ")),
    (TALL, " ".join(rf"\mathcal{{{letter}}}" for letter in "ABDFHLMNOP")),
    (DEEP, r"g p q y \gamma \eta \mu \rho \varphi \chi"),
    (FULL, r"f \beta \zeta \xi \phi \psi \log"),
    (Seat(1.5, 0), r"i \sin"),
    (Seat(1.5, -0.7), "j"),
    (Seat(1.0, 0), r"\cos"),
    (BRACKET, r"( ) [ ] \{ \} | \| / \setminus \langle \rangle \lfloor \rfloor \lceil \rceil"),
    (BRACKET, r"\sqrt"),
    (LARGE, r"\sum \prod \bigcup \bigcap"),
    (INTEGRAL, r"\int \iint \iiint \oint"),
    (OPERATOR, r"+ - \times \div \cup \cap \wedge \vee \neg"),
    (Seat(1.35, -0.1), r"\pm \mp \oplus \otimes \odot \leq \geq \subseteq \supseteq"),
    (Seat(1.45, -0.2), r"\neq \notin"),
    (RELATION, r"= < > \approx \equiv \sim \simeq \cong \propto \in \ni \subset \supset"),
    (RELATION, r"\prec \succ \therefore"),
    (Seat(1.1, 0.1, 1.5), r"\ll \gg \infty"),
    (ARROW, r"\rightarrow \leftarrow \leftrightarrow \Rightarrow \Leftarrow \Leftrightarrow"),
    (ARROW, r"\mapsto \hookrightarrow \rightleftharpoons"),
    (Seat(1.05, 0.2), "*"),
    (Seat(0.85, 0.35), r"\circ"),
    (Seat(1.0, 0.05), ":"),
    (Seat(1.0, -0.4), ";"),
    (Seat(0.2, -0.4), ","),
    (Seat(1.0, 0.1), r"\prime"),
    (DOT, "."),
    (Seat(0.15, 0, 1.7), r"\ldots"),
    (Seat(0.15, 0, 0.6), r"\ddot"),
    (Seat(0.5, 0, 0.9), r"\hat"),
    (TALL, " ".join(CURSIVE_NAMES)),
]
SEATS = {label: seat for seat, labels in _SEATED for label in labels.split()}
LABELS = list(SEATS)
INDEX = {label: index for index, label in enumerate(LABELS)}
JUNK = len(LABELS)
"""The class of strokes that were grouped wrongly."""

_SPELLINGS = {
    "<": r"\lt \textless",
    ">": r"\gt \textgreater",
    "|": r"\mid \vert \lvert \rvert \textbar \textpipe",
    "*": r"\ast \star \textasteriskcentered",
    "-": r"\-- \textendash",
    ":": r"\colon",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace \textbraceleft",
    r"\}": r"\rbrace \textbraceright",
    r"\|": r"\Vert \lVert \rVert \parallel",
    r"\leq": r"\le \leqslant",
    r"\geq": r"\ge \geqslant",
    r"\neq": r"\ne",
    r"\epsilon": r"\varepsilon \upepsilon \upvarepsilon \textepsilon",
    r"\rho": r"\varrho",
    r"\kappa": r"\varkappa",
    r"\Delta": r"\triangle \vartriangle \bigtriangleup",
    r"\nabla": r"\triangledown \bigtriangledown",
    r"\oplus": r"\bigoplus",
    r"\otimes": r"\bigotimes",
    r"\varphi": r"\upvarphi",
    r"\hbar": r"\hslash",
    r"\emptyset": r"\varnothing \O",
    r"\dagger": r"\dag",
    r"\perp": r"\bot",
    r"\square": r"\Box",
    r"\models": r"\vDash",
    r"\setminus": r"\backslash \textbackslash",
    r"\langle": r"\lang \textlangle",
    r"\rangle": r"\rang",
    r"\wedge": r"\land \and \bigwedge",
    r"\vee": r"\lor \or \bigvee",
    r"\neg": r"\lnot \textlnot",
    r"\times": r"\texttimes",
    r"\div": r"\textdiv",
    r"\pm": r"\textpm",
    r"\sim": r"\thicksim \textasciitilde",
    r"\approx": r"\thickapprox",
    r"\propto": r"\varpropto",
    r"\circ": r"\degree \textdegree",
    r"\Omega": r"\ohm",
    r"\ldots": r"\dots \cdots \dotsb \dotsc",
    r"\rightarrow": r"\to \longrightarrow \rarr \textrightarrow \shortrightarrow",
    r"\leftrightarrow": r"\longleftrightarrow",
    r"\Rightarrow": r"\implies \Longrightarrow",
    r"\Leftrightarrow": r"\iff \Longleftrightarrow",
    r"\mapsto": r"\longmapsto",
    r"\sqrt": r"\sqrt{}",
    r"\hat": r"\textasciicircum",
}
SYNONYMS = {other: label for label, others in _SPELLINGS.items() for other in others.split()}
"""Other spellings, in the corpora, of what a hand writes alike."""

BORROWED = {r"\Sigma": r"\sum", r"\Pi": r"\prod", r"\prod": r"\Pi", r"\circ": "o", r"\top": "T"}
BORROWED |= {r"\cup": r"\bigcup", r"\bigcup": r"\cup", r"\cap": r"\bigcap", r"\bigcap": r"\cap"}
BORROWED |= {r"\hat": r"\wedge", r"\Lambda": r"\wedge", r"\Theta": r"\theta", r"\Psi": r"\psi"}
"""Symbols with few examples, and one of the same shape whose examples they share."""


def stacks_limits(label: str) -> bool:
    """Draw whether a hand puts this symbol's limits over and under it, rather than beside it."""
    return random() < (
        0.95
        if label in (r"\lim", r"\max", r"\min")
        else {LARGE: 0.8, INTEGRAL: 0.4}.get(SEATS[label], 0)
    )
