from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, TypeVar

import msgspec
from cyclopts import App, Parameter

from inkd.cli.options import Config, Json, State, Sync, settings_as_last_run
from inkd.document.model import Token
from inkd.errors import InkdError
from inkd.reading.fixes import Fix, KindFix, MarkFix, MessageFix, TokenFix
from inkd.service.control import AddFix, Request, ShownPage, ShowPage, Undo, perform
from inkd.store.entries import Change

_Item = TypeVar("_Item")

fix = App(
    name="fix",
    help="Correct a reading, undo a mark or decline a warning.\n\n"
    "On its own it shows the page, with the numbers by which the commands below name things.",
)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Where:
    page: Annotated[str | None, Parameter(help="NOTEBOOK/PAGE; by default the latest.")] = None
    state: State = None
    sync: Sync = None
    config: Config = None

    def perform(self, request: Request) -> object:
        return perform(settings_as_last_run(self.config, self.state, self.sync), request)

    def look(self) -> ShownPage:
        return msgspec.convert(self.perform(ShowPage(self.page)), ShownPage, str_keys=True)

    def add(self, page: ShownPage, change: Fix) -> None:
        number = self.perform(AddFix(page.id, change))
        print(f"{page.title}: fix {number}, {_described(change)}")


LATEST = Where()


@fix.default
@fix.command
def show(*, json: Json = False, where: Where = LATEST) -> None:
    """Show the page's tokens, doubts, marks, messages and fixes."""
    page = where.look()
    print(msgspec.json.encode(page).decode() if json else "\n".join(_listing(page)))


@fix.command
def token(
    number: int,
    text: Annotated[str, Parameter(allow_leading_hyphen=True)],
    /,
    *,
    where: Where = LATEST,
) -> None:
    """Say what a token is: a word, or LaTeX in a formula. An empty text drops it."""
    page = where.look()
    where.add(page, TokenFix(_token(page, number).strokes, text))


@fix.command
def pick(number: int, alternative: int = 1, /, *, where: Where = LATEST) -> None:
    """Choose one of a token's alternatives, by default the first."""
    page = where.look()
    chosen = _token(page, number)
    text = _nth(chosen.alternatives, alternative, f"token {number}", "alternative").text
    where.add(page, TokenFix(chosen.strokes, text))


@fix.command
def line(
    number: int, kind: Literal["text", "math", "drawing"], /, *, where: Where = LATEST
) -> None:
    """Say that a whole line is text, mathematics or a drawing."""
    page = where.look()
    chosen = _nth(list(page.document.lines()), number, page.title, "line")
    where.add(page, KindFix(chosen.strokes, kind))


@fix.command
def span(
    first: int, last: int, kind: Literal["text", "math", "drawing"], /, *, where: Where = LATEST
) -> None:
    """Say the same of the tokens FIRST to LAST."""
    page = where.look()
    tokens = [_token(page, number) for number in range(min(first, last), max(first, last) + 1)]
    strokes = dict.fromkeys(stroke for one in tokens for stroke in one.strokes)
    where.add(page, KindFix(tuple(strokes), kind))


@fix.command
def mark(number: int, /, *, where: Where = LATEST) -> None:
    """Undo a proofreading mark."""
    page = where.look()
    where.add(page, MarkFix(_nth(page.document.marks, number, page.title, "mark").id))


@fix.command
def decline(number: int, /, *, where: Where = LATEST) -> None:
    """Decline a message: the writing is as you meant it, and its rule is loosened for you."""
    _answer(where, number, "declined")


@fix.command
def accept(number: int, /, *, where: Where = LATEST) -> None:
    """Accept a message, which is then shown no more."""
    _answer(where, number, "accepted")


@fix.command
def undo(number: int | None = None, /, *, where: Where = LATEST) -> None:
    """Take back a fix or an erasure, by default the latest, with what was learnt from it."""
    page = where.look()
    change = msgspec.convert(where.perform(Undo(page.id, number)), Change)
    print(f"{page.title}: undone, {_described(change)}")


def _answer(where: Where, number: int, verdict: Literal["accepted", "declined"]) -> None:
    page = where.look()
    message = _nth(page.document.messages, number, page.title, "message")
    where.add(page, MessageFix(message.rule, message.strokes, verdict))


def _token(page: ShownPage, number: int) -> Token:
    return _nth([one for _, _, one in page.document.tokens()], number, page.title, "token")


def _nth(items: Sequence[_Item], number: int, owner: str, what: str) -> _Item:
    if not 1 <= number <= len(items):
        raise InkdError(f"{owner} has no {what} {number}: it has {len(items)}")
    return items[number - 1]


def _described(change: Change) -> str:
    match change:
        case TokenFix():
            return f"reads {change.text}" if change.text else "a token is dropped"
        case KindFix():
            return f"{len(change.strokes)} strokes are {change.kind}"
        case MarkFix():
            return "a mark has no effect"
        case MessageFix():
            return f"{change.rule} is {change.verdict}"
        case _:
            return f"{len(change.strokes)} strokes are erased"


def _listing(page: ShownPage) -> Iterator[str]:
    yield page.title
    for one in page.document.lines():
        yield f"line {one.number}: {one.text}"
        if one.tokens:
            yield "    " + "  ".join(f"[{t.number}] {t.text}" for t in one.tokens)
        for doubtful in (t for t in one.tokens if t.doubtful):
            others = "  ".join(f"{n}: {a.text}" for n, a in enumerate(doubtful.alternatives, 1))
            yield f"    [{doubtful.number}] {doubtful.text} is doubtful; or  {others}"
    for number, found in enumerate(page.document.marks, 1):
        yield f"mark {number}: {found.kind}, {found.state}"
    for number, message in enumerate(page.document.messages, 1):
        yield f"message {number}: {message.severity}, line {message.line}: {message.text}"
    for number, change in page.changes.items():
        yield f"fix {number}: {_described(change)}"
