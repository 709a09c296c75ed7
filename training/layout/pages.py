"""Compose pages of notes in which every stroke's role and line are known."""

from collections.abc import Callable, Iterator
from itertools import count
from random import Random

import numpy as np

from inkd.layout.roles import Role
from training.layout import figures
from training.layout.hand import Hand
from training.layout.material import Material
from training.layout.pieces import Piece, in_a_row, joined

SKYLINE_STEP, SKYLINE_BINS = 2.0, 400


class Composer:
    def __init__(self, material: Material, random: Random) -> None:
        self.random, self.hand = random, Hand(material, random)
        self.luck = self.hand.luck
        self._numbers = count(1)
        self.inline_share = random.choice([0.0, 0.1, 0.2, 0.3, 0.5, 0.8])
        # What is left between a line's lowest ink and the next one's highest.
        self.blank = random.choice([-1.3, -0.5, -0.1, 0.3, 0.7, 1.2, 2.0, 3.5])

    def page(self) -> Piece:
        random, hand = self.random, self.hand
        width = random.uniform(22, 70)
        match random.choices(
            ["alone", "formulas", "prose", "mixed", "notes", "columns"], [17, 1.6, 2, 2, 6, 0.8]
        )[0]:
            case "alone":
                hand.own_formulas *= 0.4
                makers: list[Callable[[], Piece]] = [
                    lambda: hand.formula(self.luck(0.5)),
                    hand.word,
                    lambda: self.sentence(random.uniform(5, 60)),
                    self.drawing,
                ]
                ink = random.choices(makers, [7, 2, 1, 1.2])[0]()
            case "formulas":
                hand.own_formulas *= 0.6
                ink = self.stacked([self.display(width) for _ in range(random.randint(2, 6))])
            case "prose":
                self.inline_share = 0
                ink = self.stacked([self.sentence(width) for _ in range(random.randint(2, 5))])
            case "mixed":
                hand.own_formulas *= 0.3
                self.inline_share = random.uniform(0.15, 0.4)
                ink = self.stacked([self.sentence(width) for _ in range(random.randint(2, 4))])
            case "notes":
                ink = self.with_margin(self.column(width, 4))
            case _:
                left, right = self.column(width / 2, 3), self.column(width / 2, 2)
                ink = in_a_row(
                    [left, right.placed(0, random.gauss(0, 1))], [random.uniform(4, 12), 0]
                )
        return self.disordered(self.distorted(ink))

    def line(self, ink: Piece) -> Piece:
        return ink.as_line(next(self._numbers))

    def sentence(self, width: float) -> Piece:
        hand, parts, used, after_formula = self.hand, [], 0.0, False
        gaps: list[float] = []
        if width > 10 and self.luck(0.08):
            parts, gaps = [self.lead_in()], [hand.space() + self.random.uniform(0, 3)]
        while used < width:
            after_formula = not after_formula and self.luck(self.inline_share)
            part = hand.formula(True) if after_formula else hand.word(width - used + 10)
            if self.luck(0.025):
                part = joined([part, figures.underline(part, self.random)])
            elif self.luck(0.006):
                part = joined([part, figures.frame(part, self.random)])
            elif self.luck(0.008):
                ringed = hand.spelled(self.random.choice("1234"))
                part = joined([ringed, figures.frame(ringed, self.random)])
            elif self.luck(0.015) and not after_formula:
                part = in_a_row([hand.spelled("("), part, hand.spelled(")")], [0.3] * 3)
            parts.append(hand.punctuated(part) if self.luck(0.1) else part)
            gaps.append(hand.space() * (self.random.uniform(1.5, 2.5) if self.luck(0.04) else 1))
            used += part.box.width + gaps[-1]
        return self.line(in_a_row(parts, gaps))

    def lead_in(self) -> Piece:
        ink = self.hand.lead_in()
        return joined([ink, figures.underline(ink, self.random)]) if self.luck(0.7) else ink

    def braced(self, ink: Piece) -> Piece:
        """A brace over or under a part of a formula, with a remark that is a line of its own."""
        random, box = self.random, ink.box
        left = random.uniform(box.left, box.centre[0])
        right = min(left + random.uniform(3, 10), box.right + 1)
        remark = self.hand.formula(True) if self.luck(0.6) else self.hand.word(8)
        remark, room = remark.scaled(random.uniform(0.7, 1)), random.uniform(0.2, 0.7)
        if self.luck(0.6):
            brace = figures.brace((left, box.bottom + room), (right, box.bottom + room), random)
            y = brace.box.bottom + room - remark.box.top
        else:
            brace = figures.brace((right, box.top - room), (left, box.top - room), random)
            y = brace.box.top - room - remark.box.bottom
        remark = remark.placed(brace.box.centre[0] - remark.box.centre[0], y)
        return joined([ink, self.line(brace), self.line(remark)])

    def display(self, width: float) -> Piece:
        random, hand = self.random, self.hand
        ink = hand.formula(False)
        if self.luck(0.1):
            ink = joined([ink, figures.underline(ink, random)])
        ink = self.line(ink)
        if ink.box.width > 10 and self.luck(0.06):
            ink = self.braced(ink)
        elif self.luck(0.06):
            ink = in_a_row([self.line(self.lead_in()), ink], [random.uniform(5, 9), 0])
        elif self.luck(0.1):
            ink = joined([ink, self.line(figures.frame(ink, random))])
        if self.luck(0.08):
            ink = joined([ink, self.line(figures.annotation(ink.box, random))])
        while ink.box.width < 0.7 * width and self.luck(0.25):
            gap = hand.math_size * random.uniform(4.5, 12)
            beside = self.line(hand.formula(self.luck(0.5))) if self.luck(0.8) else self.sentence(8)
            ink = in_a_row([ink, beside], [gap, 0])
        indent = random.choice([0, 3, max(0, width - ink.box.width) / 2]) + random.gauss(0, 1)
        return ink.placed(indent - ink.box.left)

    def heading(self) -> Piece:
        words = [self.hand.word(20) for _ in range(self.random.randint(1, 3))]
        words = [self.hand.lead_in()] if self.luck(0.3) else words
        ink = in_a_row(words, [self.hand.space() for _ in words])
        ink = joined([ink, figures.underline(ink, self.random)]) if self.luck(0.85) else ink
        size = self.random.uniform(1, 1.7)
        return self.line(ink).placed(self.random.choice([0, 0, 10]), 0, size, size)

    def items(self, width: float) -> Iterator[Piece]:
        random, hand = self.random, self.hand
        style, pattern = random.randrange(11), random.choice(["{}.", "{}.", "{})", "({})"])
        names = random.choice(["123456"] * 3 + ["456789", "abcdef", ["i", "ii", "iii", "iv"]])
        for name in names[: random.randint(1, 4)]:
            numbered = hand.spelled(pattern.format(name), Role.MARKER)
            if style == 6:
                numbered = hand.spelled(name, Role.MARKER)
                numbered = joined([numbered, figures.frame(numbered, random).as_role(Role.MARKER)])
            marker = numbered if style > 5 else figures.bullet(hand, style)
            formula = style not in (3, 4) and self.luck(0.15)
            text = hand.formula(True) if formula else self.sentence(random.uniform(4, width))
            gap = hand.space() + random.uniform(0, 1.5)
            yield self.line(in_a_row([marker, text], [gap, 0])).placed(1)
            if text.box.width > 0.7 * width:
                yield self.sentence(random.uniform(4, width)).placed(marker.box.width + gap)

    def drawing(self) -> Piece:
        ink, spots = figures.figure(self.hand)
        parts = [self.line(ink)]
        for x, y in spots:
            short = self.hand.spelled(self.random.choice("xyzABCOtr01"), Role.MATH)
            label = self.random.choice([short, self.hand.formula(True), self.hand.word(8)])
            label = label.placed(x - label.box.left, y)
            if all(abs(y - other.box.bottom) > 3 for other in parts[1:]):
                parts.append(self.line(label))
        whole = joined(parts)
        return whole.placed(-whole.box.left, -whole.box.bottom)

    def column(self, width: float, blocks: int) -> Piece:
        random = self.random
        rows: list[Piece] = []
        for _ in range(random.randint(2, blocks)):
            first = len(rows)
            match random.choices(
                ["prose", "display", "heading", "list", "figure"], [7, 3.5, 3.5, 2.5, 3]
            )[0]:
                case "prose":
                    rows += [self.sentence(width) for _ in range(random.randint(0, 2))]
                    rows.append(last := self.sentence(random.uniform(1, width)))
                    if self.luck(0.12):
                        rows[-1] = joined([last, self.line(figures.annotation(last.box, random))])
                case "display":
                    rows += [self.display(width) for _ in range(random.randint(1, 3))]
                case "heading":
                    rows.append(self.heading())
                case "list":
                    rows += self.items(width)
                case _:
                    rows.append(self.drawing().placed(random.uniform(0, width / 2)))
            if self.luck(0.05):
                block = self.stacked(rows[first:])
                rows[first:] = [joined([block, self.line(figures.frame(block, random))])]
            elif self.luck(0.05):
                x, drop = random.uniform(0, width), random.uniform(2, 5)
                ends = random.sample([(x, -drop), (x + random.gauss(0, 1), 0.0)], 2)
                pointer = figures.arrow(ends[0], ends[1], random)
                rule = [np.array([(0.0, 0.0), (width, random.gauss(0, 0.4))])]
                rows.append(self.line(figures.drawn(pointer if self.luck(0.7) else rule, random)))
        return self.stacked(rows)

    def stacked(self, rows: list[Piece]) -> Piece:
        """Each row is lowered until it clears the ink above it by this page's blank."""
        random, baseline = self.random, -1e3
        placed: list[Piece] = []
        skyline = np.full(SKYLINE_BINS, -1e3)
        for row in rows:
            row = row.turned(random.gauss(0, 0.012)).placed(random.gauss(0, 0.4))
            x, y = row.paths[:, ::3].reshape(-1, 2).T
            bins = np.clip(x / SKYLINE_STEP + 20, 2, SKYLINE_BINS - 3).astype(int)
            prose = (row.labels[:, 0] == Role.TEXT).mean() > 0.5
            blank = (self.blank if prose else max(self.blank, 0.2) + 0.2) + random.uniform(0, 0.5)
            clear = float((skyline[bins] - y).max()) + blank
            baseline = max(clear, baseline + 2.4 + max(self.blank, 0)) if placed else 0.0
            placed.append(row.placed(0, baseline))
            for shift in (-1, 0, 1) if prose else range(-2, 3):
                np.maximum.at(skyline, bins + shift, y + baseline)
        return joined(placed)

    def with_margin(self, body: Piece) -> Piece:
        """Now and then a bar beside the text, and a slanted note beyond it."""
        random, box, parts = self.random, body.box, [body]
        y, noted = random.uniform(box.top, box.bottom), self.luck(0.4)
        x = box.left - random.uniform(0.4, 2)
        if barred := self.luck(0.5 if noted else 0.15):
            end = x + random.gauss(0, 0.4), y + random.uniform(4, 20)
            parts.append(self.line(figures.brace((x, y - 3), end, random)))
        if noted:
            self.inline_share = 0.1
            note = self.stacked([self.sentence(3) for _ in range(random.randint(1, 4))])
            if not barred and self.luck(0.3):
                note = joined([note, self.line(figures.frame(note, random))])
            slope = random.choice([0, 0, -0.2, -0.45, -0.65, 0.2])
            note = note.turned(slope).scaled(random.uniform(0.7, 1))
            gap = random.uniform(0.3, 3) if barred else random.uniform(2, 6)
            left, right = x - gap - note.box.right, box.right + gap + 1 - note.box.left
            parts.append(note.placed(left if barred or self.luck(0.5) else right, y))
        return joined(parts)

    def distorted(self, ink: Piece) -> Piece:
        random = self.random
        angle = random.gauss(-0.01, random.choice([0.01, 0.03, 0.06, 0.15]))
        ink = ink.placed(wider=random.lognormvariate(0, 0.12)).turned(angle, random.gauss(0, 0.12))
        x = ink.paths[..., 0]
        ink.paths[..., 1] += random.gauss(0, 0.35) * np.sin(x / random.uniform(6, 20))
        return ink

    def disordered(self, ink: Piece) -> Piece:
        """Writing order is a strong hint, so the network must also meet pages where it lies."""
        noise = np.random.default_rng(self.random.getrandbits(32))
        times = np.arange(total := len(ink.paths), dtype=float)
        chance = self.random.random()
        if chance < 0.15:
            times = noise.random(total)
        elif chance < 0.2:
            times += total * noise.permutation(ink.labels[:, 2].max() + 1)[ink.labels[:, 2]]
        elif chance < 0.3:  # dots and bars come last in their line
            small = np.ptp(ink.paths[..., 1], axis=1) < 0.4
            times += total * (2 * ink.labels[:, 2] + small)
        if chance > 0.6:
            for start in noise.integers(total, size=1 + total // 60):
                times[start : start + noise.choice([1, 1, 2, 5])] += noise.uniform(0, total)
        backward = noise.random(total) < (0.5 if self.luck(0.05) else 0.01)
        ink.paths[backward] = ink.paths[backward, ::-1]
        return ink.picked(np.argsort(times, kind="stable"))
