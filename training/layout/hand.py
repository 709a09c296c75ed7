"""A made-up writer of words and formulas.

Prose and mathematics come from different corpora, which a network could tell apart by their
digitisers. So a hand also spells words, and fills formulas, from one and the same alphabet.
"""

from random import Random
from string import ascii_lowercase, ascii_uppercase, digits

import numpy as np

from inkd.ink import Box
from inkd.layout.roles import Role
from training.layout.material import (
    CAPITALS,
    DIGIT_HEIGHT,
    GREEK,
    OPERATORS,
    RELATIONS,
    SHORT_LETTERS,
    Formula,
    Material,
)
from training.layout.pieces import Piece, in_a_row, joined

LINKING_WORDS = (
    "a a the the of of is is and and if If in to be by for for all we We let Let so or on at as it "
    "It an are then Then thus with has not but where when some such that since Since hence Hence "
    "now Now get any set from there exists i.e. e.g. Proof Theorem Lemma Note Example Def Case I A "
    "iff mod st ie & & we have so is are and of by"
)
LEAD_INS = "Proof Theorem Lemma Note Example Eg Ex Def Case Step Claim Part Answer Q Rule Sol NB"
# The top and the bottom of a glyph, in x-heights.
ZONES = {
    **dict.fromkeys([*SHORT_LETTERS, r"\alpha", r"\pi", r"\sigma", r"\omega"], (-1.0, 0.0)),
    **dict.fromkeys([*"gpqy", r"\gamma", r"\mu", r"\rho"], (-1.0, 0.8)),
    **dict.fromkeys([*"fj()[]|/", r"\{", r"\}", r"\beta", r"\phi"], (-1.7, 0.4)),
    **dict.fromkeys([*f"= : * {RELATIONS} {OPERATORS}".split(), r"\infty"], (-1.15, -0.05)),
    **dict.fromkeys("'\"", (-1.8, -1.3)),
    ".": (-0.12, 0.0),
    ",": (-0.15, 0.45),
    ";": (-0.9, 0.4),
}


class Hand:
    def __init__(self, material: Material, random: Random) -> None:
        self.material, self.random = material, random
        self.alphabet = random.choice(material.alphabets)
        self.words = random.choice(material.words)
        self.short_words = [word for word in self.words if len(word[0]) <= 4] or self.words
        self.spells = random.choice([0.0, 0.0, 0.0, 0.1, 0.25, 0.4, 1.0])
        self.capitals = random.choice([0.03] * 7 + [0.9])
        self.own_formulas = random.choice([0.0, 0.3, 0.6, 0.9])
        self.letter_gap = random.uniform(-0.05, 0.45)
        self.word_gap = self.letter_gap + random.uniform(0.5, random.choice([2.0, 2.6, 4.0]))
        self.sign_gap = random.uniform(0.05, random.choice([0.7, 1.0, 2.0]))
        self.math_size = random.lognormvariate(0.0, 0.3)
        self.descenders = random.choice([1.0, 1.0, 1.0, 1.4, 2.2])
        self.math_width = random.uniform(0.65, 1.1)

    def glyph(self, label: str) -> Piece:
        random = self.random
        glyph = random.choice(self.alphabet.get(label) or self.material.glyphs[label])
        top, bottom = ZONES.get(label, (-DIGIT_HEIGHT, 0.0))
        size = (bottom - top) * random.lognormvariate(0, 0.12)
        size /= max(glyph.box.height, 1.0 if label in "-=.,+" else 0.6)
        middle = (top + bottom) / 2 + random.gauss(0, 0.08)
        return glyph.placed(0, middle - size * glyph.box.height / 2, size, size)

    def spelled(self, text: str, role: Role = Role.TEXT) -> Piece:
        glyphs = [self.glyph(letter) for letter in text if letter in self.material.glyphs]
        glyphs = glyphs or [self.glyph("a")]
        gaps = [self.letter_gap + self.random.gauss(0, 0.12) for _ in glyphs]
        return in_a_row(glyphs, gaps).as_role(role)

    def space(self) -> float:
        return self.word_gap * self.random.lognormvariate(0, 0.25)

    def word(self, longest: float = 1e9) -> Piece:
        random = self.random
        for _ in range(4):
            text, ink = random.choice(self.short_words if random.random() < 0.4 else self.words)
            if ink.box.width <= longest:
                break
        if random.random() < self.spells or ink.box.width > longest:
            common = random.random() < 0.55
            text = random.choice((LINKING_WORDS if common else text).split())
            text = f"{random.randint(1, 12)}.{random.randint(1, 9)}" if self.luck(0.015) else text
            ink = self.spelled(text.upper() if self.luck(self.capitals) else text)
        size = random.lognormvariate(0, 0.08)
        ink = ink.placed(0, 0, size, size)
        ink.paths[..., 1] += (self.descenders - 1) * np.maximum(ink.paths[..., 1] - 0.35, 0)
        return Piece(ink.paths, ink.labels).placed(0, random.gauss(0, 0.15))

    def lead_in(self) -> Piece:
        """`Proof:`, `Case 2.` and the like."""
        text = self.random.choice(LEAD_INS.split())
        ink = self.spelled(text.upper() if self.luck(0.35) else text)
        ink = self.word(12) if self.luck(0.4) else ink
        if self.luck(0.3):
            number = self.spelled(self.random.choice(["1", "2", "3", "I", "1.1", "2.4"]))
            ink = in_a_row([ink, number], [self.space(), 0])
        return self.punctuated(ink, ":::.") if self.luck(0.7) else ink

    def punctuated(self, piece: Piece, signs: str = ",,,...:;?!") -> Piece:
        sign = self.spelled(self.random.choice(signs))
        return in_a_row([piece, sign], [self.random.uniform(0.1, 0.7), 0])

    def luck(self, chance: float) -> bool:
        return self.random.random() < chance

    def formula(self, inline: bool) -> Piece:
        random = self.random
        if not inline and self.luck(0.12):
            ink = self._table()
        elif self.luck(0.3 if inline else 0.2):
            ink = self._fragment()
        elif self.luck(self.own_formulas * (1 if inline else 0.5)):
            ink = self._made_up(random.choice([0, 0, 1, 1, 1, 2, 3] if inline else [0, 1, 2, 4, 6]))
        else:
            ink = self._collected(random.choice([3, 4, 7, 10]) if inline else 1e9)
            if not inline and self.luck(0.2):
                parts = [ink, self._sign("="), self._collected(1e9)][self.luck(0.5) :]
                ink = in_a_row(parts, [self.sign_gap + 0.3] * len(parts))
        if self.luck(0.03 if inline else 0.08):
            ink = in_a_row([self._sign(r"= \Rightarrow \Leftrightarrow"), ink], [self.space(), 0])
        if not inline and self.luck(0.04):
            ink = in_a_row([ink, self.spelled("...", Role.MATH)], [self.sign_gap, 0])
        size = self.math_size * random.lognormvariate(0, 0.1)
        return ink.placed(0, random.gauss(0, 0.25), size * self.math_width, size)

    def _collected(self, tallest: float) -> Piece:
        for _ in range(6):
            formula = self.random.choice(self.material.formulas)
            if formula.ink.box.height <= tallest:
                break
        return self._refilled(formula) if self.luck(0.5 * self.own_formulas) else formula.ink

    def _fragment(self) -> Piece:
        """A term or two of a collected formula. Short formulas are the hardest to tell."""
        formula = self.random.choice(self.material.formulas)
        x = formula.ink.paths[..., 0]
        left, right, cuts = x.min(axis=1), x.max(axis=1), []
        for label, strokes in formula.symbols:
            start, stop = left[strokes].min(), right[strokes].max()
            crossing = ((left < (start + stop) / 2) & (right > (start + stop) / 2)).sum()
            level = abs(formula.ink.paths[strokes, :, 1].mean() + 0.6) < 0.5
            if label in ("+", "-", "=") and level and crossing <= len(strokes):
                cuts.append((start, stop))
        cuts = [(-np.inf, -np.inf), *sorted(cuts), (np.inf, np.inf)]
        first = self.random.randrange(len(cuts) - 1)
        last = min(first + self.random.choice([1, 1, 2]), len(cuts) - 1)
        kept = [
            (label, strokes)
            for label, strokes in formula.symbols
            if cuts[first][1] < x[strokes].mean() < cuts[last][0]
        ]
        labels = [label for label, _ in kept]
        if not labels or labels.count("(") != labels.count(")"):
            return formula.ink
        if self.luck(0.5 * self.own_formulas):
            return self._refilled(Formula(formula.ink, kept))
        return formula.ink.picked(np.sort(np.concatenate([strokes for _, strokes in kept])))

    def _refilled(self, formula: Formula) -> Piece:
        parts = []
        for label, strokes in sorted(formula.symbols, key=lambda symbol: min(symbol[1])):
            part = formula.ink.picked(np.array(strokes))
            if label.isalnum():
                glyph = self.glyph(self._variable() if self.luck(0.5) else label)
                box, (x, _) = part.box, part.box.centre
                aspect = glyph.box.width / (glyph.box.height + 0.01)
                half = min(0.6 * box.width, 0.5 * box.height * aspect)
                part = glyph.fitted(Box(x - half, box.top, x + half, box.bottom))
            parts.append(part)
        return joined(parts)

    def _variable(self) -> str:
        kinds = [ascii_lowercase, "abnxyzrfk", ascii_uppercase, GREEK.split(), CAPITALS.split()]
        label = self.random.choice(self.random.choices(kinds, [5, 5, 3, 1.5, 1])[0])
        return label if label in self.material.glyphs else "x"

    def _sign(self, choices: str) -> Piece:
        known = [label for label in choices.split() if label in self.material.glyphs]
        return self.glyph(self.random.choice(known))

    def _term(self, depth: int = 0) -> Piece:
        """Juxtaposed factors with their scripts, accents and arguments."""
        random = self.random
        parts = [self.glyph(random.choice(digits)) for _ in range(random.choice([0, 0, 0, 1, 2]))]
        for _ in range(random.choice([0, 0, 1] if parts else [1, 1, 1, 1, 1, 1, 2, 2, 3])):
            parts.append(letter := self.glyph(self._variable()))
            if self.luck(0.05):
                box = letter.box
                over = Box(box.left, box.top - random.uniform(0.4, 0.8), box.right, box.top - 0.3)
                parts[-1] = joined([letter, self._sign(r"^ - \sim \rightarrow").fitted(over)])
            if self.luck(0.25):
                text = random.choice([*"01212nijkx", "n-1", "ij", "ijk", "n+1", "-1"])
                script = self.spelled(text, Role.MATH).scaled(random.uniform(0.5, 0.9))
                parts.append(script.placed(0, random.choice([0.45, 0.45, -1.1])))
        if depth < 2 and self.luck(0.18):
            opening, closing = random.choice(["()"] * 7 + ["[]", "||", (r"\{", r"\}")])
            inside = [self._term(depth + 1)]
            for _ in range(random.choice([0, 1, 1, 2])):
                inside += [self._sign(", , , + -"), self._term(2)]
            parts = [*parts[: random.randint(0, 2)], self.glyph(opening), *inside]
            parts.append(self.glyph(closing))
        return in_a_row(parts, [self.letter_gap + random.gauss(0.05, 0.1) for _ in parts])

    def _made_up(self, signs: int) -> Piece:
        parts = [self._term()]
        if signs and self.luck(0.2):
            parts.insert(0, self._sign(r"= = \Rightarrow \Leftrightarrow \forall \exists -"))
        relation = self.random.randrange(signs + 1)
        for at in range(signs):
            usual = f"{'= ' * 16}{RELATIONS}" if at == relation else f"{'+ - = , ' * 5}{OPERATORS}"
            dots = at and self.luck(0.06)
            parts += [self._sign(usual), self.spelled("...", Role.MATH) if dots else self._term()]
        gaps = [self.sign_gap * self.random.lognormvariate(0, 0.35) for _ in parts]
        return in_a_row(parts, gaps)

    def _table(self) -> Piece:
        """A matrix, a column vector or cases."""
        random = self.random
        brackets = random.choice(["()", "()", "[]", "[]", "||", [r"\{"]])
        rows, columns = random.randint(2, 4), random.randint(1, 4 if len(brackets) > 1 else 2)
        signs = 0 if len(brackets) > 1 else 1
        cells = [
            [self._made_up(signs) if signs else self._term(2) for _ in range(columns)]
            for _ in range(rows)
        ]
        widths = [max(row[at].box.width for row in cells) for at in range(columns)]
        lefts = np.cumsum([0, *widths]) + random.uniform(1, 3) * np.arange(columns + 1)
        pitch = random.uniform(2.3, 4)
        body = joined(
            [
                cell.placed(
                    lefts[x] + (widths[x] - cell.box.width) / 2, pitch * (y - rows / 2 + 0.5)
                )
                for y, row in enumerate(cells)
                for x, cell in enumerate(row)
            ]
        )
        over = random.uniform(-0.2, 0.8)
        side = Box(0, body.box.top - over, random.uniform(0.5, 1.5), body.box.bottom + over)
        left, *right = (
            self.glyph(sign).fitted(side._replace(right=0.2) if sign == "|" else side)
            for sign in brackets
        )
        table = in_a_row([left, body, *right], [random.uniform(0.1, 1.2)] * (2 + len(right)))
        if right and self.luck(0.3):  # both brackets first
            count, inner = len(left.paths), len(body.paths)
            order = np.r_[:count, count + inner : len(table.paths), count : count + inner]
            table = table.picked(order)
        parts = [self._term(), self._sign("="), table] if self.luck(0.7) else [table]
        parts += [self._sign("+ - ="), self._term()] if right and self.luck(0.25) else []
        return in_a_row(parts, [self.sign_gap + 0.3] * len(parts))
