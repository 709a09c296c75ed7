"""Moments as files spell them."""

import re
from datetime import UTC, datetime, timedelta

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Outside these years a date is a program's way of saying "none", such as 0001-01-01.
_YEARS = range(1900, 3000)
_LONGEST_SPELLING = 64
_ZONE = re.compile(r"(?<=\d)\s*(?:(?:UTC|GMT)?([-+])(\d\d?):?(\d\d)?|UTC|GMT|Z)$", re.IGNORECASE)
_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)[Tt\s]+(\d\d?):")


def parse_time(text: str) -> datetime | None:
    """ISO 8601 and its careless forms, such as the zone `-7:00`. The result may lack a zone.

    Dates that do not begin with the year are not guessed at: 01/02/2024 gives None.
    """
    text = text.strip().replace("−", "-")
    if len(text) > _LONGEST_SPELLING:
        return None
    if date := _DATE.match(text):
        year, month, day, hour = (part.zfill(2) for part in date.groups())
        clock = _ZONE.sub(_iso_zone, text[date.end() :])
        text = f"{year}-{month}-{day}T{hour}:{clock}"
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return moment if moment.year in _YEARS else None


def _iso_zone(zone: re.Match[str]) -> str:
    sign, hours, minutes = zone.groups()
    return f"{sign}{hours.zfill(2)}:{minutes or '00'}" if sign else "Z"


def zoned(moment: datetime | None) -> datetime | None:
    """A time without a zone is taken as UTC, so that results do not depend on the machine."""
    return moment.replace(tzinfo=UTC) if moment and moment.tzinfo is None else moment


def after(origin: datetime, seconds: float) -> datetime | None:
    try:
        moment = origin + timedelta(seconds=seconds)
    except (OverflowError, ValueError):
        return None
    return moment if moment.year in _YEARS else None


def format_time(moment: datetime) -> str:
    precision = "microseconds" if moment.microsecond % 1000 else "milliseconds"
    return moment.isoformat(timespec=precision)
