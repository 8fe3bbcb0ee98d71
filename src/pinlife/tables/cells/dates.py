"""Dates as people write them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta

DATE = re.compile(r"\d+[-./]\w+[-./]\d+|\d+ [A-Za-z]{3,} \d{4}|[A-Za-z]{3,} \d+, \d{4}|\d+年\d+月")
_DAYS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%y", "%Y.%m.%d", "%Y年%m月%d日"),
    *("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y"),
    *("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%d-%m-%Y", "%m-%d-%Y"),
)
_CLOCKS = ("", " %H:%M", " %H:%M:%S", "T%H:%M:%S", " %I:%M %p", " %I:%M:%S %p")


def interpretations(texts: Sequence[str]) -> Iterator[list[float]]:
    """The dates in seconds, once for each format that fits them all."""
    for day in _DAYS:
        times = []
        for text in texts:
            if (time := _seconds(text, day)) is None:
                break
            times.append(time)
        else:
            yield times


def _seconds(text: str, day: str) -> float | None:
    if day == _DAYS[0] and text[4:5] == "-":
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            since = moment.replace(tzinfo=None) - datetime.min
            return (since - (moment.utcoffset() or timedelta())).total_seconds()
    for clock in _CLOCKS:
        with suppress(ValueError):
            return (datetime.strptime(text, day + clock) - datetime.min).total_seconds()
    return None
