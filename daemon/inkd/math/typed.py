"""LaTeX that a user typed, as a fix or as a symbol's label.

Only a known subset is let through, so it always compiles and can run no command. One parser both
decides that and yields the MathML.
"""

import re
import unicodedata
from functools import lru_cache
from html import escape

from inkd.math.signs import SIGNS

LONGEST, DEEPEST = 500, 8
WIDE_ACCENTS = {r"\hat": r"\widehat", r"\tilde": r"\widetilde", r"\bar": r"\overline"}
WIDE_ACCENTS |= {r"\vec": r"\overrightarrow"}

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_WORDS = re.compile(r"[A-Za-z0-9 .,:;!?()/+=*'-]+")
_SPACES = {r"\,": 0.17, r"\:": 0.22, r"\;": 0.28, "\\ ": 0.33, r"\!": 0, r"\quad": 1, r"\qquad": 2}
_FONTS = {r"\mathbb": "DOUBLE-STRUCK", r"\mathcal": "SCRIPT", r"\mathfrak": "FRAKTUR"}
_FONTS |= {r"\mathbf": "BOLD", r"\boldsymbol": "BOLD ITALIC", r"\mathsf": "SANS-SERIF"}
_FONTS |= {r"\mathtt": "MONOSPACE", r"\mathit": "ITALIC", r"\mathrm": ""}
_NARROW = {wide: narrow for narrow, wide in WIDE_ACCENTS.items()}


class _RefusedError(ValueError):
    pass


def element(text: str) -> tuple[str, str]:
    """The MathML tag and content of a symbol in SIGNS."""
    role, character = SIGNS[text]
    tag = {"digit": "mn", "letter": "mi", "function": "mi"}.get(role, "mo")
    return ("mi" if text in (r"\infty", r"\emptyset") else tag), escape(character)


def _styled(letter: str, font: str) -> str:
    name = f"{font} {'CAPITAL' if letter.isupper() else 'SMALL'} {letter.upper()}"
    # Unicode had the commonest of these before it had the whole alphabets, under other names.
    for spelling in (f"MATHEMATICAL {name}", name, name.replace("FRAKTUR", "BLACK-LETTER")):
        try:
            return unicodedata.lookup(spelling)
        except KeyError:
            continue
    return letter


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens: list[str] = _TOKEN.findall(text)[::-1]

    def peek(self) -> str:
        while self.tokens[-1:] == [" "]:
            self.tokens.pop()
        return self.tokens[-1] if self.tokens else ""

    def take(self) -> str:
        if not self.peek():
            raise _RefusedError
        return self.tokens.pop()

    def row(self, end: str, depth: int) -> str:
        if depth > DEEPEST:
            raise _RefusedError
        parts = []
        while self.peek() != end:
            parts.append(self.scripted(depth))
        del self.tokens[-1:]
        return "".join(parts)

    def scripted(self, depth: int) -> str:
        base = "<mrow></mrow>" if self.peek() in ("^", "_", "'") else self.item(depth)
        scripts: dict[str, str] = {}
        while self.peek() in ("^", "_", "'"):
            mark, primes = self.take(), ""
            if mark == "'":
                primes = "<mo>′</mo>"
                while self.tokens[-1:] == ["'"]:
                    primes += "<mo>′</mo>" * len(self.take())
                mark = self.take() if self.tokens[-1:] == ["^"] else mark
            if (place := "sub" if mark == "_" else "sup") in scripts:
                raise _RefusedError
            scripts[place] = (
                f"<mrow>{primes}{'' if mark == chr(39) else self.argument(depth)}</mrow>"
            )
        if not scripts:
            return base
        tag = "m" + "".join(sorted(scripts))
        return f"<{tag}>{base}{scripts.get('sub', '')}{scripts.get('sup', '')}</{tag}>"

    def argument(self, depth: int) -> str:
        """Without braces only a letter or digit will do: other commands expand to several."""
        token = self.peek()
        if token != "{" and not (token in SIGNS and (len(token) == 1 or _is_plain(token))):
            raise _RefusedError
        return self.item(depth)

    def item(self, depth: int) -> str:
        token = self.take()
        if token == "{":
            return f"<mrow>{self.row('}', depth + 1)}</mrow>"
        if token in (r"\frac", r"\dfrac", r"\tfrac"):
            return f"<mfrac>{self.argument(depth)}{self.argument(depth)}</mfrac>"
        if token == r"\binom":
            pair = f'<mfrac linethickness="0">{self.argument(depth)}{self.argument(depth)}</mfrac>'
            return f"<mrow><mo>(</mo>{pair}<mo>)</mo></mrow>"
        if token == r"\sqrt":
            return self.root(depth)
        if token in (r"\text", r"\operatorname"):
            return f"<mtext>{escape(self.words())}</mtext>"
        if token in _FONTS:
            font, body = _FONTS[token], self.argument(depth)
            style = "<mi>" if font else '<mi mathvariant="normal">'
            return re.sub("<mi>([A-Za-z])<", lambda m: f"{style}{_styled(m[1], font)}<", body)
        if token in _SPACES:
            return f'<mspace width="{_SPACES[token]}em"></mspace>'
        if token == r"\not" and self.peek() in SIGNS and SIGNS[self.peek()].role == "relation":
            return f"<mo>{element(self.take())[1]}\u0338</mo>"
        if (token := _NARROW.get(token, token)) not in SIGNS:
            raise _RefusedError
        tag, content = element(token)
        if SIGNS[token].role == "accent":
            return f'<mover accent="true">{self.argument(depth)}<mo>{content}</mo></mover>'
        return f"<{tag}>{content}</{tag}>"

    def root(self, depth: int) -> str:
        if self.peek() != "[":
            return f"<msqrt>{self.argument(depth)}</msqrt>"
        self.take()
        if "[" in (index := self.row("]", depth + 1)) or "<mroot>" in index:
            raise _RefusedError
        return f"<mroot>{self.argument(depth)}<mrow>{index}</mrow></mroot>"

    def words(self) -> str:
        if self.take() != "{" or "}" not in self.tokens:
            raise _RefusedError
        words = "".join(iter(self.tokens.pop, "}"))
        if not _WORDS.fullmatch(words):
            raise _RefusedError
        return words


def _is_plain(command: str) -> bool:
    greek = "GREEK" in unicodedata.name(SIGNS[command].character[0])
    return greek or command in (r"\infty", r"\circ", r"\ell", r"\dagger", r"\top", r"\prime")


def needs_no_braces(text: str) -> bool:
    """Whether `text` can follow ^ or _ as it is."""
    return text in SIGNS and (text.isalnum() or text in "+-*" or _is_plain(text))


@lru_cache(maxsize=1024)
def typed_mathml(text: str) -> str | None:
    """The MathML elements of `text`, or None if it is not safe LaTeX."""
    try:
        return _Parser(text).row("", 0) if len(text) <= LONGEST else None
    except _RefusedError:
        return None


def is_safe_latex(text: str) -> bool:
    """Whether `text` may stand for a symbol in a formula."""
    return text in SIGNS or text == r"\sqrt" or bool(typed_mathml(text))
