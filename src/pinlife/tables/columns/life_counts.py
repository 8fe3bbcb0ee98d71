"""How many units a row stands for: a count, or the failures and others of a life table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Floats
from pinlife.tables.columns.leftovers import (
    as_ignored,
    as_roles,
    could_be,
    leftovers,
    profile_of,
    question,
)
from pinlife.tables.columns.life_roles import is_numbering, measures
from pinlife.tables.columns.profile import Profile
from pinlife.tables.columns.status_words import flag
from pinlife.tables.columns.time_and_stress import exact_numbers, refuse_rows
from pinlife.tables.structure.headers import Heading, phrases
from pinlife.tables.structure.table import InputTable

_MOST_UNITS = 10**12
# These are also a mass, a rate, a force or a row's number.
_WEAK = phrases("n, weight, weights, freq, frequency")
_NUMBER_OF = r"((number|num|no|n|qty|count|units|anzahl)( of)?( units)? )?({})( count| units| qty)?"
_HEADERS = {
    role: re.compile(_NUMBER_OF.format(words))
    for role, words in {
        "failures": "failures|failed|fails|defects|ausfälle|ausgefallen|失效数量?|故障数量?",
        "suspensions": "suspensions|suspended|censored|removed|removals|withdrawn|withdrawals"
        "|zensiert|截尾数量?|删失数量?",
        "survivors": "survivors|survived|surviving|passed|passes|good|ok|running|remaining|intakt",
        "tested": "tested|inspected|trials|sample size|samples|total|geprüft|样本[数量]|样品数量?",
        "at_risk": "at risk|entering",
    }.items()
}
_CUMULATIVE = re.compile(
    r"\b(cum|cumul\w*|kumul\w*|acumul\w*|accumul\w*|so far|to date)\b|累计|累積"
)
_BESIDE_FAILURES = ("suspensions", "survivors", "tested", "at_risk")


@dataclass(frozen=True, eq=False)
class UnitCounts:
    """Each row's units that failed and that did not.

    `since` is the inspection before each row's time, or minus infinity where there was none.
    """

    failed: Floats
    running: Floats
    since: Floats | None = None
    warnings: tuple[str, ...] = ()


def whole_numbers(profile: Profile) -> Floats | None:
    """The column's numbers if they could be numbers of units, with 0 for an empty cell."""
    if profile.heading.unit or profile.numbers is None:
        return None
    values = np.nan_to_num(profile.numbers)
    return values if ((values >= 0) & (values == np.floor(values))).all() else None


def read_counts(table: InputTable) -> Floats:
    heading = table.column("count")
    if heading and heading.words in _WEAK and "count" not in table.chosen:
        profile = profile_of(table, heading)
        values = whole_numbers(profile)
        if (values is None and profile.numbers is not None) or is_numbering(profile):
            del table.roles["count"]
            heading = None
        elif values is not None and len(values) > 3 and 1 not in values:
            raise could_be(table, heading, "count", "numbers of units", "each row is one unit")
    if heading is None:
        return np.ones(len(table.body))
    counts = _numbers_of_units(table, heading)
    if not counts.any():
        raise InputError(f"{table.source}: every count is zero. Fill in the numbers of units.")
    table.notes.append(f"Column {heading} says how many units each row stands for.")
    return counts


def read_tally(table: InputTable, times: Floats) -> UnitCounts | None:
    """The numbers in a table that counts the failures at each time, if it is one."""
    if cumulative := _find_cumulative(table):
        return _read_cumulative(table, cumulative, times)
    if not _find_columns(table):
        return None
    heading = table.required("failures")
    failed = _numbers_of_units(table, heading, blanks=True)
    given = {role: h for role in _BESIDE_FAILURES if (h := table.column(role))}
    if not given:
        table.notes.append(f"Column {heading} says how many units failed at each time.")
        return UnitCounts(failed, np.zeros_like(failed))
    role, other = next(iter(given.items()))
    for unused in list(given)[1:]:
        del table.roles[unused]
    numbers = _numbers_of_units(table, other, blanks=role == "suspensions")
    if role == "suspensions":
        table.notes.append(f"At each time, {heading} units failed and {other} left the test.")
        return UnitCounts(failed, numbers)
    total = numbers + failed if role == "survivors" else numbers
    refuse_rows(table, failed > total, heading, f"{{}} is more than the units in {_safe(other)}.")
    left = total - failed - np.append(total[1:], 0)
    in_order = bool((np.diff(times) > 0).all() and (left >= 0).all())
    if role == "at_risk" and not in_order:
        raise InputError(
            f"{table.source}: the units at risk in {other} must fall by at least the failures from "
            "one time to the next. Sort the rows by time, and keep one test in the file."
        )
    if role not in table.chosen and role != "at_risk":
        if in_order and len(times) > 2 and failed[:-1].any() and not left[:-1].any():
            role = "at_risk"
        elif role == "survivors" or (in_order and len(times) > 1):
            rival = "suspensions" if role == "survivors" else "at_risk"
            raise question(
                table,
                other,
                "could count other units in each row, or the units of one test as it goes on.",
                as_roles(table, "each row has its own units, inspected once", **{role: other}),
                as_roles(table, "the rows follow one test", **{rival: other}),
            )
    if role == "at_risk":
        table.notes.append(f"The rows follow one test: {heading} failed, of {other} on test.")
        return UnitCounts(failed, left)
    table.notes.append(f"Each row has its own units, inspected once: {heading} had failed by then.")
    warnings = []
    if role not in table.chosen and len(total) > 1 and not np.ptp(total):
        warnings.append(
            f"Each row is read as {total[0]:,.0f} other units, {total.sum():,.0f} in all. If the "
            "same units were inspected again and again, this answer is wrong: add "
            f"{as_roles(table, '', cumulative=heading).option}."
        )
    return UnitCounts(failed, total - failed, np.full_like(failed, -np.inf), tuple(warnings))


def _find_cumulative(table: InputTable) -> Heading | None:
    """The failures so far. Beside a status or new failures, such a column is only their sum."""
    if "cumulative" in table.chosen:
        return table.required("cumulative")
    counted = [p.heading for p in measures(table) if whole_numbers(p) is not None]
    if table.roles.keys() & {"status", "censored", "failures"} or any(
        _HEADERS["failures"].fullmatch(heading.words) for heading in counted
    ):
        return None
    sums = [h for h in counted if _CUMULATIVE.search(h.words) and "%" not in h.text]
    return next((h for h in sums if re.search("fail|ausf|fall|失效|故障", h.words)), None)


def _read_cumulative(table: InputTable, heading: Heading, times: Floats) -> UnitCounts:
    """One set of units, inspected again and again."""
    table.roles["cumulative"] = [heading]
    sizes = [h for h in table.unassigned() if _HEADERS["tested"].fullmatch(h.words)]
    size = table.column("tested") or table.column("count") or next(iter(sizes), None)
    if size is None:
        raise InputError(
            f"{table.source}: {heading} counts the failures so far, but of how many units? Add a "
            "column 'tested' with that number, or name it with `--column tested=NAME`."
        )
    table.roles["tested"] = [size]
    so_far, total = _numbers_of_units(table, heading), _numbers_of_units(table, size)
    failed = np.diff(so_far, prepend=0)
    why = "failures so far need one test: rising times, one number tested, and no falling count."
    disorder = (failed < 0) | (np.diff(times, prepend=-1) <= 0) | (total != total[0])
    refuse_rows(table, disorder, heading, why)
    refuse_rows(table, so_far > total, heading, f"{{}} is more than the units in {_safe(size)}.")
    running = np.zeros_like(failed)
    running[-1] = total[0] - so_far[-1]
    table.notes.append(f"The rows follow one test: {heading} counts the failures so far.")
    since = np.append(0, times[:-1])
    return UnitCounts(failed, running, np.where(since > 0, since, -np.inf))


def _find_columns(table: InputTable) -> bool:
    """Give a life table's columns their roles. A lone ``failed`` of 0 and 1 is a status."""
    roles, chosen = table.roles, table.chosen
    asked = chosen.intersection(("failures", *_BESIDE_FAILURES))
    if not asked and ("status" in roles or "censored" in chosen):
        return False
    found = {
        role: profile
        for profile in leftovers(table)
        for role, header in _HEADERS.items()
        if header.fullmatch(profile.heading.words) and whole_numbers(profile) is not None
    }
    if not asked:
        if "failures" not in found:
            _ask_for_failures(table, found)
            return False
        failures = found["failures"]
        most = max(np.nan_to_num(p.numbers).max() for p in found.values() if p.numbers is not None)
        coded = len(found) == 1 and set(failures.levels or ()) == {"1", "2"}
        if most <= 1 or (coded and failures.heading.words == "failed"):
            _doubt_equal_counts(table, failures)
            if failures.heading.words in ("failed", "ausgefallen") or "count" in roles:
                return False
    for role, profile in found.items():
        if role == "failures" or not chosen.intersection(_BESIDE_FAILURES):
            roles.setdefault(role, [profile.heading])
    if "count" in roles and not roles.keys() & set(_BESIDE_FAILURES):
        roles["tested"] = roles["count"]
    roles.pop("count", None)
    return True


def _ask_for_failures(table: InputTable, found: Mapping[str, Profile]) -> None:
    """Numbers of suspensions or of units tested need the failures beside them."""
    known = [p.heading for p in found.values() if any(flag(text) is None for text in p.sample)]
    free = [p for p in measures(table) if p not in found.values()]
    if known and (others := [p.heading for p in free if whole_numbers(p) is not None][:4]):
        raise question(
            table,
            others[0],
            f"could count the failures beside {known[0]}.",
            *(as_roles(table, f"{h} counts the failures", failures=h) for h in others),
            as_ignored(table, "each row is one unit", *others, *known),
        )


def _doubt_equal_counts(table: InputTable, failures: Profile) -> None:
    """A 1 beside 20 units may be twenty failures, or one."""
    count = None if "count" in table.chosen else table.column("count")
    levels = profile_of(table, count).levels if count else None
    if count and levels and len(levels) == 1 and levels != ["1"] and len(table.body) > 2:
        heading = failures.heading
        raise question(
            table,
            heading,
            "could be a status, or a number of failures.",
            as_roles(
                table, "1 means that all units of the row failed", status=heading, count=count
            ),
            as_roles(table, "it counts the failures", failures=heading, tested=count),
        )


def _numbers_of_units(table: InputTable, heading: Heading, *, blanks: bool = False) -> Floats:
    if blanks and (values := whole_numbers(profile_of(table, heading))) is not None:
        counts, unit = values, None
    else:
        counts, unit = exact_numbers(table, heading)
    if unit:
        raise question(
            table,
            heading,
            f"is in {unit}, so it does not count units.",
            as_ignored(table, "each row is one unit", heading),
        )
    bad = (counts < 0) | (counts != np.floor(counts)) | (counts > _MOST_UNITS)
    refuse_rows(table, bad, heading, "a count must be a whole number from 0 to 1e12, not {}.")
    return counts


def _safe(heading: Heading) -> str:
    return str(heading).replace("{", "{{").replace("}", "}}")
