"""Dates, times and durations: elementpath's classes, placed on one time line.

The classes read, check and print the values. Order and arithmetic are worked out here, in microseconds, because
the classes' own go wrong across a year's end, after the year 9999 and for negative fractions of a second.
The implicit time zone is UTC, so that a query gives the same answer everywhere.
"""

import calendar
import datetime
import decimal
import math
import re
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from workbench.base.errors import QueryError
from workbench.languages.xquery.values import types
from workbench.languages.xquery.values.types import Atomic, AtomicType, type_of

SECOND = 1_000_000
DAY = 86_400 * SECOND
_MICROSECOND = datetime.timedelta(microseconds=1)
_DAYS_IN_400_YEARS = 146_097
_DAYS_IN_YEAR_ZERO = 366  # which XML Schema 1.0 leaves out

_CLOCK = ("hour", "minute", "second", "microsecond")
FIELDS: dict[AtomicType, tuple[str, ...]] = {
    types.DATE_TIME: ("year", "month", "day", *_CLOCK),
    types.DATE: ("year", "month", "day"),
    types.TIME: _CLOCK,
    types.G_YEAR_MONTH: ("year", "month"),
    types.G_YEAR: ("year",),
    types.G_MONTH_DAY: ("month", "day"),
    types.G_MONTH: ("month",),
    types.G_DAY: ("day",),
}
_END_OF_DAY = re.compile(r"T24:00:00(?:\.0+)?(?![.0-9])")
_FOREIGN_UNITS = {types.YEAR_MONTH_DURATION: "[DT]", types.DAY_TIME_DURATION: "^[^T]*[YM]"}


@cache
def _classes() -> dict[AtomicType, Any]:
    from elementpath import datatypes

    classes: dict[AtomicType, Any] = {
        types.DURATION: datatypes.Duration,
        types.YEAR_MONTH_DURATION: datatypes.YearMonthDuration,
        types.DAY_TIME_DURATION: datatypes.DayTimeDuration,
        types.DATE_TIME: datatypes.DateTime10,
        types.DATE: datatypes.Date10,
        types.TIME: datatypes.Time,
        types.G_YEAR_MONTH: datatypes.GregorianYearMonth10,
        types.G_YEAR: datatypes.GregorianYear10,
        types.G_MONTH_DAY: datatypes.GregorianMonthDay,
        types.G_MONTH: datatypes.GregorianMonth,
        types.G_DAY: datatypes.GregorianDay,
    }
    types.TYPE_OF_CLASS.update({python: atomic for atomic, python in classes.items()})
    return classes


def _overflow(target: AtomicType) -> QueryError:
    if target.primitive is types.DURATION:
        return QueryError("FODT0002", "The duration is too long to work with.")
    return QueryError("FODT0001", "The year is too far away to work with.")


def _make(target: AtomicType, **fields: object) -> Atomic:
    try:
        return _classes()[target](**fields)
    except OverflowError:
        raise _overflow(target) from None


def parse(text: str, target: AtomicType) -> Atomic:
    """Raises ValueError if the text is no value of the type."""
    if text != text.strip() or (target in _FOREIGN_UNITS and re.search(_FOREIGN_UNITS[target], text)):
        raise ValueError(text)
    if target is types.DATE_TIME and (midnight := _END_OF_DAY.search(text)):
        start = parse(f"{text[: midnight.start()]}T00:00:00{text[midnight.end() :]}", target)
        return at_instant(target, instant(start) + DAY, start.tzinfo)
    try:
        return _classes()[target].fromstring(text)
    except (OverflowError, decimal.InvalidOperation):
        raise _overflow(target) from None


def timezone(offset: datetime.timedelta | None) -> datetime.tzinfo | None:
    from elementpath.datatypes import Timezone

    if offset is None:
        return None
    if abs(offset) > datetime.timedelta(hours=14) or offset % datetime.timedelta(minutes=1):
        raise QueryError("FODT0003", "A time zone is a whole number of minutes, at most 14 hours from UTC.")
    return Timezone(offset)


def offset(value: Atomic) -> int:
    """How many microseconds a date's or time's zone is ahead of UTC."""
    return 0 if value.tzinfo is None else int(value.tzinfo.utcoffset(None) // _MICROSECOND)


def moment(target: AtomicType, source: Atomic, zone: datetime.tzinfo | None, **changes: int) -> Atomic:
    """A date or time with those fields of the source that its type has."""
    fields = {name: changes.get(name, getattr(source, name, 0)) for name in FIELDS[target]}
    return _make(target, tzinfo=zone, **fields)


def duration(target: AtomicType, months: int = 0, microseconds: int = 0) -> Atomic:
    """A duration with those parts that its type has."""
    if target is types.YEAR_MONTH_DURATION:
        return _make(target, months=months)
    seconds = Decimal(microseconds).scaleb(-6)
    if target is types.DAY_TIME_DURATION:
        return _make(target, seconds=seconds)
    return _make(target, months=months, seconds=seconds)


def microseconds(value: Atomic) -> int:
    """The days, hours, minutes and seconds of a duration."""
    return int(value.seconds * SECOND)


def length(value: Atomic) -> int:
    """The months of a year-month duration, or the microseconds of a day-time duration."""
    return int(value.months) or microseconds(value)


def with_length(target: AtomicType, amount: int | Fraction) -> Atomic:
    """The year-month or day-time duration whose `length` is nearest."""
    rounded = math.floor(amount + Fraction(1, 2))
    return duration(target, months=rounded, microseconds=rounded)


def instant(value: Atomic) -> int:
    """Where a date or time starts on the time line."""
    cycles, year = divmod(value.year - 1, 400)
    days = cycles * _DAYS_IN_400_YEARS + datetime.date(year + 1, value.month, value.day).toordinal()
    if value.year < 0:
        days += _DAYS_IN_YEAR_ZERO
    seconds = (value.hour * 60 + value.minute) * 60 + value.second
    return int(days * DAY + seconds * SECOND + value.microsecond - offset(value))


def at_instant(target: AtomicType, when: int, zone: datetime.tzinfo | None) -> Atomic:
    """The date or time that an instant is in a zone."""
    ahead = zone.utcoffset(None) if zone else None
    days, clock = divmod(when + (ahead // _MICROSECOND if ahead else 0), DAY)
    if days <= 0:
        days -= _DAYS_IN_YEAR_ZERO
    cycles, days = divmod(days - 1, _DAYS_IN_400_YEARS)
    local = datetime.datetime.min + datetime.timedelta(days=days, microseconds=clock)
    return moment(target, local, zone, year=local.year + 400 * cycles)


def add(value: Atomic, step: Atomic, sign: int) -> Atomic:
    """A date or time moved on or back by a year-month or day-time duration."""
    if type_of(step) is types.DAY_TIME_DURATION:
        return at_instant(type_of(value), instant(value) + sign * microseconds(step), value.tzinfo)
    year, month = divmod((value.year + (value.year < 0)) * 12 + value.month - 1 + sign * step.months, 12)
    year -= year <= 0
    last_day = calendar.monthrange(year % 400 + 400, month + 1)[1]
    return moment(type_of(value), value, value.tzinfo, year=year, month=month + 1, day=min(value.day, last_day))


def from_python(value: datetime.date | datetime.time | datetime.timedelta) -> Atomic:
    match value:
        case datetime.timedelta():
            return duration(types.DAY_TIME_DURATION, microseconds=value // _MICROSECOND)
        case datetime.datetime():
            return moment(types.DATE_TIME, value, timezone(value.utcoffset()))
        case datetime.time():
            return moment(types.TIME, value, timezone(value.utcoffset()))
    return moment(types.DATE, value, None)
