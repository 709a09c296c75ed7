"""From shapes to meanings: which dot, dash or run of letters is which LaTeX."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from inkd.ink.geometry import Box
from inkd.math.formula import NO_PARENT, Link
from inkd.math.relations import Relation
from inkd.math.signs import SIGNS, TAKE_LIMITS, role_of
from inkd.tokens import Token

ACCENT_OF = {"-": r"\bar", r"\rightarrow": r"\vec", ".": r"\dot", r"\sim": r"\tilde"}
ACCENT_OF |= {r"\hat": r"\hat", r"\wedge": r"\hat", r"\ddot": r"\ddot"}
RAISED = 0.3  # a dot this far up its neighbours' height is a product, not a decimal point

# \Pr and \lg are left out, since those letters are more often a product.
_NAMES = {sign.character: text for text, sign in SIGNS.items() if sign.role == "function"}
_NAMES = {name: text for name, text in _NAMES.items() if name not in ("Pr", "lg", "hom")}
_NAMES["mod"] = r"\bmod"
_IN_PARTS = {"=>": r"\Rightarrow", "<=>": r"\Leftrightarrow", "->": r"\rightarrow", "<<": r"\ll"}
_IN_PARTS |= {">>": r"\gg", "...": r"\ldots"}
_LONGEST_NAME = max(map(len, _NAMES))


def spelt(
    tokens: Sequence[Token], links: Sequence[Link], boxes: Sequence[Box]
) -> tuple[list[Token], list[Link]]:
    """The tokens with accents and dots told apart, and with function names made one token."""
    child = {link: n for n, link in enumerate(links)}
    texts = [token.text for token in tokens]
    for n, (parent, relation) in enumerate(links):
        after = child.get((n, Relation.RIGHT))
        before = parent if relation == Relation.RIGHT and parent != NO_PARENT else None
        holds = [(n, kind) in child for kind in (Relation.ABOVE, Relation.BELOW)]
        on_letter = relation == Relation.ABOVE and role_of(texts[parent]) in ("letter", "digit")
        on_letter |= relation == Relation.ABOVE and texts[parent] in (r"\nabla", r"\partial")
        if texts[n] in ACCENT_OF and (holds == [False, True] or (on_letter and after is None)):
            texts[n] = ACCENT_OF[texts[n]]
        elif texts[n] == r"\hat":
            texts[n] = r"\wedge"
        elif texts[n] == "." and before is not None and after is not None:
            between_digits = texts[before].isdigit() and texts[after].isdigit()
            if not between_digits or _rise(boxes[n], [boxes[before], boxes[after]]) > RAISED:
                texts[n] = r"\cdot"
        elif texts[n] in (r"\ldots", r"\ddot"):
            beside = [role_of(texts[m]) for m in (before, after) if m is not None]
            texts[n] = r"\cdots" if {"binary", "relation"} & set(beside) else r"\ldots"
    renamed = [_renamed(token, text) for token, text in zip(tokens, texts, strict=True)]
    return _with_names(renamed, links, child)


def _renamed(token: Token, text: str) -> Token:
    others = tuple(other for other in token.alternatives if other.text != text)
    return replace(token, text=text, alternatives=others)


def _rise(dot: Box, neighbours: list[Box]) -> float:
    return median((box.bottom - dot.centre[1]) / (box.height or 1) for box in neighbours)


def _with_names(
    tokens: list[Token], links: Sequence[Link], child: dict[Link, int]
) -> tuple[list[Token], list[Link]]:
    head = list(range(len(tokens)))  # the first letter of the name that each token is part of
    for first in _left_to_right(links, child):
        if head[first] == first and (found := _name_at(first, tokens, child)):
            name, letters = found
            strokes = sorted(stroke for n in letters for stroke in tokens[n].strokes)
            tokens[first] = Token(name, tuple(strokes), min(tokens[n].confidence for n in letters))
            for letter in letters:
                head[letter] = first
    kept = {old: new for new, old in enumerate(sorted(set(head)))}
    relinked = [
        (NO_PARENT if parent == NO_PARENT else kept[head[parent]], relation)
        for parent, relation in (links[n] for n in kept)
    ]
    return [tokens[n] for n in kept], relinked


def _left_to_right(links: Sequence[Link], child: dict[Link, int]) -> list[int]:
    order = [n for n, link in enumerate(links) if link[0] == NO_PARENT or link[1] != Relation.RIGHT]
    for n in order:
        order += [child[n, Relation.RIGHT]] if (n, Relation.RIGHT) in child else []
    return order


def _name_at(
    first: int, tokens: list[Token], child: dict[Link, int]
) -> tuple[str, list[int]] | None:
    """The longest function name or sign in parts that starts at a token, and its tokens."""
    found, word, letters = None, "", list[int]()
    at: int | None = first
    while at is not None and len(word) < _LONGEST_NAME:
        text = tokens[at].text
        word += (
            SIGNS[text].character if role_of(text) == "function" else text.replace(r"\cdot", ".")
        )
        letters.append(at)
        scripted = any((at, kind) in child for kind in (Relation.SUP, Relation.SUB, Relation.ABOVE))
        at = child.get((at, Relation.RIGHT))
        name = _NAMES.get(word) or _NAMES.get(word.lower() if len(word) > 2 else "")
        # With nothing after them, the letters of "ln" or "sinh" are more likely variables.
        if name and len(letters) > 1 and (at is not None or name in TAKE_LIMITS):
            found = name, letters.copy()
        elif word in _IN_PARTS and not scripted:
            found = _IN_PARTS[word], letters.copy()
        if scripted:
            break
    return found
