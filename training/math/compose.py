"""Lay a formula out as a hand would, and fill it with real symbols.

Lengths are in x-heights, and y counts up from the baseline until the very end.
"""

from dataclasses import dataclass
from itertools import pairwise
from random import choice, gauss, lognormvariate, random, uniform

import numpy as np

from inkd.math.relations import Relation
from training.math.alphabet import (
    ARROW,
    BRACKET,
    CURSIVE_NAMES,
    OPERATOR,
    RELATION,
    SEATS,
    stacks_limits,
)
from training.math.samples import Glyphs, Ink, Sample, as_ink, extent
from training.math.source import Atom, Row

_PAIRS = {"(": ")", "[": "]", r"\{": r"\}", "|": "|", r"\|": r"\|", r"\langle": r"\rangle"}
_PAIRS |= {r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
_SPACED = {label for label, seat in SEATS.items() if seat in (OPERATOR, RELATION, ARROW)}
_SPACED |= {r"\pm", r"\mp", r"\leq", r"\geq", r"\neq", r"\subseteq", r"\otimes", r"\oplus"}
_NAMES = (r"\sin", r"\cos", r"\tan", r"\log", r"\lim")


@dataclass(slots=True)
class _Placed:
    label: str
    glyph: Ink
    own: tuple[float, float]  # the glyph's size before scaling
    x: float
    y: float
    width: float
    height: float
    parent: "_Placed | None" = None
    relation: int = Relation.RIGHT

    @property
    def ink(self) -> Ink:
        """The glyph in its place, with y downward."""
        scale = np.array([self.width / self.own[0], self.height / self.own[1]], np.float32)
        placed: Ink = self.glyph * scale + np.array([self.x, -self.y], np.float32)
        return placed

    def hang(self, parent: "_Placed", relation: Relation) -> None:
        self.parent, self.relation = parent, relation


@dataclass(slots=True)
class _Block:
    """Symbols in writing order. `first` and `last` are the ends of its baseline."""

    symbols: list[_Placed]
    first: _Placed
    last: _Placed
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def of(cls, s: _Placed) -> "_Block":
        across, up = s.width / 2, s.height / 2
        return cls([s], s, s, s.x - across, s.x + across, s.y - up, s.y + up)

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def moved(self, dx: float, dy: float) -> "_Block":
        for symbol in self.symbols:
            symbol.x, symbol.y = symbol.x + dx, symbol.y + dy
        self.left, self.right = self.left + dx, self.right + dx
        self.bottom, self.top = self.bottom + dy, self.top + dy
        return self

    def add(self, other: "_Block", before: bool = False) -> None:
        self.symbols = other.symbols + self.symbols if before else self.symbols + other.symbols
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)
        self.bottom, self.top = min(self.bottom, other.bottom), max(self.top, other.top)


class Composer:
    """One writer, whose habits are drawn at random, writing one formula."""

    def __init__(self, glyphs: Glyphs) -> None:
        self._glyphs = glyphs
        self._hand: dict[str, tuple[list[Ink], int]] = {}
        self._gap = lognormvariate(-1.0, 0.55)
        self._operator_gap = self._gap + lognormvariate(-1.4, 0.7)
        self._ascent, self._wide = uniform(0.55, 1.5), lognormvariate(0.05, 0.15)
        self._script, self._mess = uniform(0.45, 0.85), uniform(0.5, 1.4)
        self._raise, self._drop = uniform(-0.35, 0.3), uniform(0.05, 0.75)
        self._digit, self._operator = uniform(0.85, 1.05), lognormvariate(0.05, 0.2)
        self._bar_first, self._spells = random() < 0.25, random() < 0.4

    def write(self, lines: list[Row]) -> Sample:
        symbols = self._lines(lines).symbols
        number = {id(symbol): place for place, symbol in enumerate(symbols)}
        glyphs = [symbol.ink for symbol in symbols]
        parents = [number.get(id(symbol.parent), -1) for symbol in symbols]
        return Sample(glyphs, [s.label for s in symbols], parents, [s.relation for s in symbols])

    def _lines(self, lines: list[Row]) -> _Block:
        whole = self._row(lines[0], 1)
        head = whole.first
        signs = [s.x - s.width / 2 for s in whole.symbols if s.label == "="]
        for line in lines[1:]:
            block = self._row(line, 1)
            start = signs[0] if signs and line[0].label == "=" and random() < 0.8 else whole.left
            rise = whole.bottom - block.top - uniform(0.4, 2)
            whole.add(block.moved(start - block.left + gauss(0, 0.5), rise))
            block.first.hang(head, Relation.ROW)
            head = block.first
        return whole

    def _pick(self, label: str) -> _Placed:
        glyph = self._glyphs.pick(label, self._hand)
        width, height = (extent(glyph)[1] + 1e-3).tolist()
        return _Placed(label, glyph, (width, height), 0, 0, width, height)

    def _name(self, label: str, size: float) -> _Placed:
        """A function's name, which is one symbol, spelt from single letters."""
        letters = self._row([Atom(c, space=-0.6 * self._gap) for c in label[1:]], size).symbols
        inks = [letter.ink for letter in letters]
        if label in CURSIVE_NAMES or random() < 0.3:
            joined = np.concatenate([ink[0] for ink in inks])
            smooth = (joined[:-4] + joined[2:-2] + joined[4:]) / 3
            inks = [as_ink([smooth.astype(float)]), *(ink[1:] for ink in inks)]
        ink = np.concatenate(inks)
        centre, (width, height) = extent(ink)
        return _Placed(label, ink - centre, (width, height), 0, -centre[1], width, height)

    def _symbol(self, label: str, size: float) -> _Placed:
        if label in CURSIVE_NAMES or (label in _NAMES and self._spells):
            return self._name(label, size)
        symbol, (top, bottom, width) = self._pick(label), SEATS[label]
        top = 1 + (top - 1) * self._ascent if top > 1 else top
        top *= self._digit if label.isdigit() else 1
        bottom *= self._ascent**0.5 if bottom < 0 else 1
        scale = size * lognormvariate(0, 0.1 * self._mess)
        if width:
            scale *= width * self._operator * (uniform(0.1, 1.9) if label == "." else 1)
            symbol.width, symbol.height = symbol.width * scale, symbol.height * scale
        else:
            symbol.height = (top - bottom) * scale
            aspect = symbol.own[0] / symbol.own[1] * self._wide
            widest = 3.5 if label in _NAMES else 0.45 if SEATS[label] == BRACKET else 1.7
            symbol.width = symbol.height * min(aspect, widest)
        symbol.y = size * ((top + bottom) / 2 + gauss(0, 0.08 * self._mess))
        return symbol

    def _fit(self, symbol: _Placed, bottom: float, top: float, size: float) -> None:
        """Stretch a bracket over what it holds."""
        height = (top - bottom) * uniform(0.9, 1.15) + 0.2 * size
        if height > symbol.height:
            symbol.width *= (height / symbol.height) ** uniform(0.1, 0.95)
            symbol.height, symbol.y = height, (top + bottom) / 2 + gauss(0, 0.04 * height)

    def _row(self, row: Row, size: float) -> _Block:
        bases = [self._base(atom, size) for atom in row]
        opened: list[int] = []
        for place, atom in enumerate(row):
            if opened and _PAIRS[row[opened[-1]].label] == atom.label:
                start = opened.pop()
                held = bases[start:place] if row[start].grid else bases[start + 1 : place]
                if held and (row[start].grid or random() < 0.9):
                    for end in (place,) if row[start].grid else (start, place):
                        span = min(b.bottom for b in held), max(b.top for b in held)
                        self._fit(bases[end].first, *span, size)
                        bases[end] = _Block.of(bases[end].first)
            elif atom.label in _PAIRS:
                opened.append(place)
        whole, drift = self._scripts(row[0], bases[0], size), 0.0
        for before, atom, base in zip(row, row[1:], bases[1:], strict=False):
            block = self._scripts(atom, base, size)
            spaced = before.label in _SPACED or atom.label in _SPACED or before.label == ","
            gap = (self._operator_gap if spaced else self._gap) * lognormvariate(0, 0.4)
            gap += atom.space + (0.4 if before.grid else 0)
            drift += gauss(0, 0.05 * self._mess * size)
            block.first.hang(whole.last, Relation.RIGHT)
            tucked = 0.2 * random() if before.sup or before.sub else 0
            whole.add(block.moved(whole.right - block.left + (gap - tucked) * size, drift))
            whole.last = block.last
        return whole

    def _base(self, atom: Atom, size: float) -> _Block:
        if atom.grid:
            return self._matrix(atom, size)
        if atom.inside:
            return self._root(atom, size)
        if atom.below:
            return self._fraction(atom, size) if atom.above else self._overline(atom, size)
        symbol = self._symbol(atom.label, size)
        symbol.y += 0.5 * size * atom.raised
        return _Block.of(symbol)

    def _over(self, label: str, base: _Block, width: float, size: float) -> _Placed:
        mark = self._pick(label)
        mark.width, mark.height = width, width * mark.own[1] / mark.own[0]
        if label == ".":
            mark.width, mark.height = (side * size * uniform(0.03, 0.2) for side in mark.own)
        mark.height = min(mark.height, size * uniform(0.3, 0.7) * (0.4 if label == "-" else 1))
        mark.x = base.middle + gauss(0.08, 0.15) * size
        mark.y = base.top + mark.height / 2 + size * uniform(0.1, 0.55)
        return mark

    def _overline(self, atom: Atom, size: float) -> _Block:
        base = self._row(atom.below, size)
        mark = self._over(atom.label, base, (base.right - base.left) * uniform(0.85, 1.1), size)
        base.first.hang(mark, Relation.BELOW)
        base.add(_Block.of(mark))
        base.first = base.last = mark
        return base

    def _fraction(self, atom: Atom, size: float) -> _Block:
        inner = size * uniform(0.75, 1)
        upper, lower = self._row(atom.above, inner), self._row(atom.below, inner)
        bar = self._pick("-")
        widest = max(upper.right - upper.left, lower.right - lower.left)
        bar.width = widest * uniform(0.9, 1.15) + size * uniform(0.1, 1)
        bar.height = min(bar.width * bar.own[1] / bar.own[0], size * uniform(0.1, 0.35))
        bar.y = size * gauss(0.6, 0.12)
        block = _Block.of(bar)
        for part, relation in ((upper, Relation.ABOVE), (lower, Relation.BELOW)):
            spare, gap = bar.width - (part.right - part.left), size * uniform(0.08, 0.65)
            rise = block.top + gap - part.bottom if part is upper else block.bottom - gap - part.top
            part.moved(gauss(0, 0.12 * abs(spare)) - part.middle, rise).first.hang(bar, relation)
            block.add(part, before=part is upper and not self._bar_first)
        return block

    def _root(self, atom: Atom, size: float) -> _Block:
        inside, sign = self._row(atom.inside, size * uniform(0.85, 1)), self._pick(r"\sqrt")
        top, bottom = inside.top + size * uniform(0.2, 0.7), inside.bottom - size * gauss(0.1, 0.2)
        hook = size * uniform(0.6, 1.3) * max((top - bottom) / size / 2, 0.5) ** 0.5
        roof = (inside.right - inside.left) * uniform(0.85, 1.05) + size * uniform(0.2, 0.7)
        # Only the roof is stretched: it begins where the ink, past its lowest point, nears the top.
        x, y = sign.glyph[..., 0], sign.glyph[..., 1]
        high = x[(x >= x.flat[y.argmax()]) & (y <= y.min() + 0.3 * sign.own[1])]
        knee = min(high.min() if high.size else 0, x.max() - 0.1 * sign.own[0])
        sign.width, sign.height, sign.y = hook + roof, top - bottom, (top + bottom) / 2
        across = np.interp(x, [x.min(), knee, x.max()], [0, hook, sign.width]) - sign.width / 2
        sign.glyph = np.stack([across.astype(np.float32), y], -1)
        sign.own = sign.width, sign.own[1]
        block = _Block.of(sign)
        inside.moved(block.left + hook + size * uniform(0.1, 0.5) - inside.left, 0)
        inside.first.hang(sign, Relation.INSIDE)
        if atom.above:
            index = self._row(atom.above, size * self._script * 0.9)
            rise = bottom + (top - bottom) * uniform(0.55, 0.8) - index.bottom
            block.add(index.moved(block.left + hook * uniform(0.3, 0.7) - index.right, rise))
            index.first.hang(sign, Relation.ABOVE)
        block.add(inside)
        return block

    def _matrix(self, atom: Atom, size: float) -> _Block:
        cells = [[self._row(cell, size * 0.95) for cell in line] for line in atom.grid]
        columns = range(max(map(len, cells)))
        widths = [max(c[n].right - c[n].left for c in cells if n < len(c)) for n in columns]
        across, down = (
            size * (self._operator_gap + 0.5 + lognormvariate(0.1, 0.6)),
            size * lognormvariate(0, 0.5),
        )
        centred, floor = atom.label != r"\{" and random() < 0.7, 0.0
        bracket = self._symbol(atom.label, size)
        head = bracket
        for line in cells:
            baseline, x = floor - max(cell.top for cell in line), 0.0
            for cell, width in zip(line, widths, strict=False):
                start = x + centred * (width - cell.right + cell.left) / 2 - cell.left
                cell.moved(start + gauss(0, 0.18 * size), baseline + gauss(0, 0.14 * size))
                x += width + across
            for left, right in pairwise(line):
                right.first.hang(left.last, Relation.CELL)
            line[0].first.hang(head, Relation.INSIDE if head is bracket else Relation.ROW)
            head, floor = line[0].first, min(cell.bottom for cell in line) - down
        order = [cell for line in cells for cell in line]
        if random() < 0.2:
            order = [line[n] for n in columns for line in cells if n < len(line)]
        body = order[0]
        for cell in order[1:]:
            body.add(cell)
        body.moved(0, 0.6 * size - (body.top + body.bottom) / 2)
        self._fit(bracket, body.bottom, body.top, size)
        bracket.x = body.left - bracket.width / 2 - size * uniform(0, 1.2)
        block = _Block.of(bracket)
        block.add(body, before=random() < 0.15)
        return block

    def _scripts(self, atom: Atom, base: _Block, size: float) -> _Block:
        symbol = base.first
        right, top, bottom = base.right, base.top, base.bottom
        if atom.accent:
            width = max(symbol.width * uniform(0.7, 1.3), 0.7 * size)
            mark = self._over(atom.accent, base, width * (0.6 if "dot" in atom.accent else 1), size)
            mark.hang(symbol, Relation.ABOVE)
            base.add(_Block.of(mark))
        stacked, small = stacks_limits(atom.label), max(size * self._script, 0.36)
        for script in (atom.sub, atom.sup) if random() < 0.8 else (atom.sup, atom.sub):
            if not script:
                continue
            upper, block = script is atom.sup, self._row(script, small * lognormvariate(0, 0.1))
            dx = right - block.left + size * gauss(0.4 * self._gap, 0.12)
            if stacked:
                gap = size * uniform(0.1, 0.6)
                dx = symbol.x - block.middle + gauss(0, 0.25 * size)
                dy = top + gap - block.bottom if upper else bottom - gap - block.top
                relation = Relation.ABOVE if upper else Relation.BELOW
            elif upper:
                dy = max(top + size * gauss(self._raise - 0.15, 0.15), 0.75 * size)
                dy -= choice([0.6, 1]) * min(block.bottom, 0) + 0.25 * size * (top > 1.4 * size)
                relation = Relation.SUP
            else:
                floor = bottom if symbol.height > 2 * size else 0.4 * min(bottom, 0)
                dy = floor - block.top * gauss(self._drop, 0.12) - 0.05 * size
                relation = Relation.SUB
            block.first.hang(symbol, relation)
            base.add(block.moved(dx, dy))
        return base
