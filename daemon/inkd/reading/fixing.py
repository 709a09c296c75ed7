"""Put what the user typed in the place of what was read."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from inkd.ink import Box
from inkd.math.own_commands import is_teachable
from inkd.reading.fixes import Fix, TokenFix
from inkd.reading.runs import Run
from inkd.tokens import Alternative, Token

STILL_THE_SAME_WORD = 0.9
"""A fix outlives a late dot or bar, but not more letters: its ink must span this much."""


class TypedTokens:
    def __init__(self, fixes: Iterable[Fix]) -> None:
        self._fixes = [fix for fix in fixes if isinstance(fix, TokenFix)]
        self._by_stroke: dict[str, list[int]] = {}
        for at, fix in enumerate(self._fixes):
            for stroke in fix.strokes:
                self._by_stroke.setdefault(stroke, []).append(at)

    def apply(self, run: Run) -> Run:
        if run.cells:
            return replace(run, cells=tuple(tuple(map(self.apply, row)) for row in run.cells))
        concerned = {at for stroke in run.strokes for at in self._by_stroke.get(stroke.id, ())}
        for fix in (self._fixes[at] for at in sorted(concerned)):
            if run.kind == "math" and fix.text and not is_teachable(fix.text):
                continue
            # Where the ink now reads as several tokens, the first takes the text for them all.
            for count, position in enumerate(_positions(run, set(fix.strokes))):
                run = _with_text(run, position, "" if count else fix.text)
        return run


def _positions(run: Run, named: set[str]) -> Sequence[int]:
    owned = [{stroke.id for stroke in run.strokes_of(token)} for token in run.tokens]
    if named in owned:
        return [owned.index(named)]
    touched = [at for at, strokes in enumerate(owned) if strokes & named]
    if not touched:
        return []
    strokes = [stroke for at in touched for stroke in run.strokes_of(run.tokens[at])]
    if run.kind == "math":
        return touched if all(stroke.id in named for stroke in strokes) else []
    whole = Box.around(stroke.points for stroke in strokes)
    part = Box.around(stroke.points for stroke in strokes if stroke.id in named)
    present = sum(stroke.id in named for stroke in strokes)
    same = part.width >= STILL_THE_SAME_WORD * whole.width and 2 * present > len(named)
    return touched if same else []


def _with_text(run: Run, position: int, text: str) -> Run:
    old = run.tokens[position]
    others = (Alternative(old.text, old.confidence), *old.alternatives)
    token = Token(text, old.strokes, 1.0, tuple(one for one in others if one.text != text))
    return replace(
        run,
        tokens=(*run.tokens[:position], token, *run.tokens[position + 1 :]),
        formula=run.formula.with_token(position, text) if run.formula else None,
        fixed=run.fixed | {position},
    )
