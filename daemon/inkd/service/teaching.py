"""Check a fix before it is journalled, and turn it into lessons for its writer's profile."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from inkd.document.model import Math
from inkd.errors import InkdError
from inkd.math.own_commands import is_teachable, own_command
from inkd.reading import Reading
from inkd.reading.fixes import Fix, MarkFix, MessageFix, TokenFix
from inkd.reading.lessons import lessons_of, lessons_of_marks, word_of
from inkd.store.entries import Change
from inkd.store.profile_entries import LessonEntry
from inkd.store.profiles import Profile

log = logging.getLogger(__name__)

LONGEST_TEXT = 200


def check_fix(reading: Reading, fix: Fix, profile: Profile | None) -> None:
    """Raise InkdError for a fix that could have no effect on this page, or a harmful one."""
    if isinstance(fix, MarkFix):
        if all(mark.id != fix.mark for mark in reading.marks):
            raise InkdError(f"the page has no mark {fix.mark!r}")
        return
    named = set(fix.strokes)
    if not named or not named <= {stroke.id for stroke in reading.corrected.strokes}:
        raise InkdError("the fix names ink that is not on the page; it may have changed meanwhile")
    if isinstance(fix, MessageFix) and all(m.rule != fix.rule for m in reading.document.messages):
        raise InkdError(f"the page has no message of the rule {fix.rule!r}")
    if isinstance(fix, TokenFix):
        if len(fix.text) > LONGEST_TEXT or not fix.text.isprintable():
            raise InkdError(f"a fix is one line of at most {LONGEST_TEXT} characters")
        spans = [span for _, span, token in reading.document.tokens() if named & set(token.strokes)]
        if not spans:
            raise InkdError("that ink is not read as writing; first make it text or mathematics")
        if fix.text and any(isinstance(span, Math) for span in spans):
            _check_latex(fix.text, profile)


def _check_latex(text: str, profile: Profile | None) -> None:
    refusal = f"'{text}' is not LaTeX that inkd allows inside a formula"
    if not is_teachable(text):
        raise InkdError(refusal)
    # Fixes can come over the network, and a package of the user's may give any name a meaning.
    if command := own_command(text):
        entries = profile.entries.values() if profile else ()
        lessons = (one for one in entries if isinstance(one, LessonEntry) and one.kind == "symbol")
        if all(own_command(lesson.label) != command for lesson in lessons):
            raise InkdError(f"{refusal}; a command of your own needs `inkd teach` first")


def teach_fix(profile: Profile, reading: Reading, fix: Fix) -> None:
    with _or_go_without():
        if isinstance(fix, MessageFix) and fix.verdict == "declined":
            profile.loosen(fix.rule, _source(reading, fix))
        elif isinstance(fix, TokenFix) and fix.text.strip():
            if word := word_of(reading, fix):
                profile.learn_word(*word, _source(reading, fix))
            else:
                for label, ink in lessons_of(reading, fix):
                    profile.learn(label, ink, _source(reading, fix))


def unteach(profile: Profile, reading: Reading, change: Change, remaining: Sequence[Fix]) -> None:
    """Forget what a fix taught. An earlier fix of the same ink counts again."""
    if not isinstance(change, TokenFix | MessageFix):
        return
    source = _source(reading, change)
    with _or_go_without():
        profile.forget_source(source)
    for fix in remaining:
        if isinstance(fix, TokenFix | MessageFix) and _source(reading, fix) == source:
            teach_fix(profile, reading, fix)


def teach_marks(profile: Profile, reading: Reading, before: Reading) -> None:
    with _or_go_without():
        for label, ink in lessons_of_marks(reading, before):
            profile.learn(label, ink, f"mark:{reading.page.id}:{ink[0][0].tolist()}")


def _source(reading: Reading, fix: TokenFix | MessageFix) -> str:
    """The same for every fix of the same ink, so that a later one replaces the lesson."""
    about = fix.rule if isinstance(fix, MessageFix) else "fix"
    return f"{about}:{reading.page.id}:{min(fix.strokes)}"


@contextmanager
def _or_go_without() -> Iterator[None]:
    """The fix itself is journalled by now, and stands even where nothing can be learnt."""
    try:
        yield
    except InkdError as error:
        log.warning("a lesson was not kept")
        log.debug("%s", error)  # It can quote what was written.
