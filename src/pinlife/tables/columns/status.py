"""Whether each unit failed or is a suspension (still running).

A word such as "failed" is clear by itself. What 1 and 0 mean depends on the header. For any other
codes the user names those of one kind, as in ``--column censored=Code:B|C``.
"""

import re
from collections.abc import Container, Sequence

import numpy as np

from pinlife._errors import InputError, Interpretation
from pinlife._types import Flags, Floats
from pinlife.tables.cells.grid import Cells
from pinlife.tables.cells.parsing import tidy
from pinlife.tables.columns.bookkeeping import holds_failure_modes, holds_remarks, names_things
from pinlife.tables.columns.leftovers import as_ignored, leftovers, name_of, profile_of, question
from pinlife.tables.columns.profile import Profile, is_empty
from pinlife.tables.columns.status_words import (
    FAILED,
    LOOSELY_RUNNING,
    RUNNING,
    YES,
    flag,
    hints_at_running,
    names_a_failure,
    runs,
)
from pinlife.tables.structure.headers import Heading, Role, phrases, role_match, words_of
from pinlife.tables.structure.table import InputTable, listed

_STATUS = Role(
    "status",
    phrases(
        "event, events, failed, fail, failure, is failed, has failed, observed, event observed, "
        "failure status, dead, ausgefallen, ausfall, 状态, 状態, 狀態"
    ),
)
_REPEATS = phrases("count, counts, quantity, qty, frequency, number of units, anzahl")
_CENSORED = Role(
    "censored",
    phrases(
        "is censored, right censored, suspended, suspension, is suspended, running, still running, "
        "survived, alive, zensiert"
    ),
)
# Programs differ on what 1 means under these headers, so only words are taken from them.
_AMBIGUOUS_HEADERS = phrases(
    "censor, cens, censoring, censoring indicator, state, result, outcome, f/s"
)

_OPEN = re.compile(rb"\b(open|overload|over ?range|ol)\b")
_WITH_CODES = re.compile(r"([^:(\[]+|[^:]+[)\]]):(\S.*)")
_MOST_OFFERED = 6


def split_codes(name: str) -> tuple[str, list[str]]:
    """``Code:B|C`` as the column's name and the codes."""
    match = _WITH_CODES.fullmatch(name)
    return (match[1], match[2].split("|")) if match else (name, [])


def read_running(table: InputTable, times: Floats, codes: Sequence[str] = ()) -> Flags | None:
    """True for the units that have not failed. Every status column is read, and all must agree.

    `codes` are those that the user gave with the column's name.
    """
    named = [*table.roles.get("status", []), *table.roles.get("censored", [])]
    if not {"status", "censored"} & table.chosen:
        named += [
            h for h in table.unassigned() if role_match(h, _STATUS) or role_match(h, _CENSORED)
        ]
    headings = named or [
        p.heading for p in leftovers(table) if p.heading.words in _AMBIGUOUS_HEADERS or _is_plain(p)
    ]
    if not headings:
        return None
    first, *others = (_running(table, heading, times, codes) for heading in headings)
    for heading, other in zip(headings[1:], others, strict=True):
        if (differs := first != other).any():
            raise InputError(
                f"{table.at(int(differs.argmax()))}: {headings[0]} and {heading} disagree on "
                "whether the unit failed. Correct the row, or choose with `--column status=NAME`."
            )
    table.roles["status"] = headings
    return first


def status_readings(profile: Profile, suspects: Sequence[str] = ()) -> list[Interpretation]:
    """The ways to read a column as a status. `suspects` are cells that seem to mean running."""
    name = name_of(profile.table, profile.heading)
    texts = [text for text in profile.coded[1] if not is_empty(text)]
    blanks = len(texts) < len(profile.coded[1])

    def plain(yes: str) -> list[Interpretation]:
        return [
            Interpretation(f"{yes} is a failure", "columns", {"status": name}),
            Interpretation(f"{yes} is a running unit", "columns", {"censored": name}),
        ]

    if not blanks and all(flag(text) is not None for text in texts):
        return plain("1 or yes")
    known = [text for text in texts if runs(text) or hints_at_running(text)]
    unknown = [text for text in texts if runs(text) is None and text not in known]
    if blanks and not known and not suspects and _are_marks(texts):
        return plain("a filled cell")[: 1 + (len(unknown) == len(texts))]
    if known or suspects:
        sets = [list(dict.fromkeys([*known, *suspects]))]
        sets += [[*sets[0], *unknown]] * (len(unknown) == 1 and len(sets[0]) + 1 < len(texts))
    else:
        sets = [[text] for text in unknown[:_MOST_OFFERED]]
    readings = [coded_reading(profile, "censored", chosen) for chosen in sets]
    if failed := [text for text in texts if runs(text) is False] if blanks or unknown else []:
        readings.append(coded_reading(profile, "status", failed))
    return readings


def coded_reading(profile: Profile, role: str, codes: Sequence[str]) -> Interpretation:
    """The reading in which these cells, and no others, are failures or else running units."""
    name = name_of(profile.table, profile.heading)
    if split_codes(f"{name}:x")[0] != name:
        name = f"column {profile.heading.index + 1}"
    said = " or ".join(repr(code[:30]) for code in codes[:4]) + " and the like" * (len(codes) > 4)
    meaning = "a failure" if role == "status" else "a running unit"
    value = {role: f"{name}:{'|'.join(code.replace('|', ' ') for code in codes)}"}
    return Interpretation(f"only {said} is {meaning}", "columns", value)


def ends_the_test(rows: Flags, times: Floats) -> bool:
    """Whether these rows, and no others, share the longest time, as suspensions often do."""
    return 1 < rows.sum() < len(rows) and bool((rows == (times == times.max())).all())


def warnings_on_readings(table: InputTable, settled: Container[Heading] = ()) -> list[str]:
    """A warning for each unread column that marks a reading as open, censored or repeated."""
    found = []
    for heading in table.unassigned():
        if heading in settled:
            continue
        if heading.words in _REPEATS:
            found.append(
                f"Column {heading} was not read, so each row counts once. If it says how many "
                "units had that reading, give each of them a row."
            )
        marks_censoring = role_match(heading, _CENSORED)
        if heading.index in table.grid.arrays and not marks_censoring:
            continue  # numbers alone
        cells = table.cells(heading)
        lowered = np.frombuffer(cells.tobytes().lower(), cells.dtype)
        if marks_censoring:
            rows = np.flatnonzero(np.isin(lowered, [word.encode() for word in YES])).tolist()
        else:
            rows = _rows_saying_open(lowered)
        if rows:
            found.append(
                f"{table.at(rows[0], heading)} says {cells[rows[0]].decode(errors='replace')!r}, "
                "but that column was not read. If the contact was open or its value is only a "
                "bound, write OPEN or >VALUE in place of the reading."
            )
    return found


def _rows_saying_open(lowered: Cells) -> list[int]:
    # A plain search first: a pattern takes seconds on a million time stamps.
    whole = lowered.tobytes()
    likely = lowered == b"ol"
    for word in (b"open", b"over"):
        if word in whole:
            likely |= np.char.find(lowered, word) >= 0
    return [row for row in np.flatnonzero(likely).tolist() if _OPEN.search(lowered[row])]


def _is_plain(profile: Profile) -> bool:
    """Whether the cells leave no doubt that the column is a status."""
    levels = profile.levels or []
    words = {words_of(text) for text in levels if text}
    sure = words & RUNNING - LOOSELY_RUNNING
    if words and words <= FAILED | RUNNING:
        if "" in levels:
            return words == sure
        lettered = all(len(word) == 1 for word in words) and names_things(profile.heading)
        return bool(sure or words & FAILED - {"f"} or (words > {"f"} and not lettered))
    return bool(sure) and _has_modes(profile)


def _has_modes(profile: Profile) -> bool:
    """Whether each cell is a word for a running unit, or else the name of a failure mode."""
    levels = profile.levels or [""]
    others = [text for text in levels if not runs(text)]
    return (
        (holds_failure_modes(profile.heading) or all(map(names_a_failure, others)))
        and not holds_remarks(profile.heading)
        and len(others) < len(levels)
        and all(text and not hints_at_running(text) and text.lower() != "other" for text in others)
    )


def _are_marks(texts: Sequence[str]) -> bool:
    """Whether it can matter only that a cell is filled: none says 0, no, or running."""
    return bool(texts) and not any(flag(text) is False or runs(text) for text in texts)


def _running(table: InputTable, heading: Heading, times: Floats, given: Sequence[str]) -> Flags:
    profile = profile_of(table, heading)
    codes, texts = profile.coded
    role = next((r for r in ("censored", "status") if heading in table.roles.get(r, [])), None)
    chosen = role in table.chosen
    yes_runs = role == "censored" or (not chosen and bool(role_match(heading, _CENSORED)))
    explained = bool(role or yes_runs or role_match(heading, _STATUS))
    filled = [text for text in texts if not is_empty(text)]
    blanks = len(filled) < len(texts)
    meanings = [runs(text) for text in texts]
    if given and chosen:
        meanings = [found == yes_runs for found in _among(table, heading, texts, given)]
    elif None not in meanings:
        return np.array(meanings, bool)[codes]
    elif (not explained and _is_plain(profile)) or _has_modes(profile):
        meanings = [bool(meaning) for meaning in meanings]
    elif chosen and blanks and _are_marks(filled) and not (yes_runs and False in meanings):
        meanings = [(text in filled) == yes_runs for text in texts]
    else:
        for code, text in enumerate(texts):
            if meanings[code] is None and (flag(text) is None or not explained):
                raise _unknown(profile, code)
        by_flag = [flag(text) == yes_runs for text in texts]
        running = np.array([a if b is None else b for a, b in zip(by_flag, meanings, strict=True)])
        _check_sense(profile, running[codes], times, yes_runs=yes_runs, chosen=chosen)
        table.notes.append(f"In {heading}, 1 or yes means {'running' if yes_runs else 'failed'}.")
        return np.asarray(running[codes])
    failed = [repr(t[:30]) if t else "empty" for t, m in zip(texts, meanings, strict=True) if not m]
    table.notes.append(f"In {heading}, these cells are failures: {listed(failed) or 'none'}.")
    return np.array(meanings, bool)[codes]


def _among(
    table: InputTable, heading: Heading, texts: Sequence[str], given: Sequence[str]
) -> list[bool]:
    """Which of the column's texts the user named."""

    def key(text: str) -> str:
        return tidy(text.replace("|", " ").replace("`", "'")).casefold()

    wanted, keys = set(map(key, given)), list(map(key, texts))
    if absent := wanted.difference(keys):
        raise InputError(
            f"{table.source}: no cell of column {heading} says {min(absent)!r}. It holds "
            f"{listed([repr(text[:30]) for text in texts])}."
        )
    return [one in wanted for one in keys]


def _unknown(profile: Profile, code: int) -> InputError:
    table, heading = profile.table, profile.heading
    codes, texts = profile.coded
    text = texts[code]
    doubt = f"the header does not say whether {text!r} is a failure."
    if flag(text) is None:
        doubt = (
            f"{text[:60]!r} is not a known status, such as failed, F, censored, suspended, S, "
            "running, 1 or 0."
        )
    place = f"{table.at(int(np.argmax(codes == code)), heading)}: "
    if any(re.search("left|interval", one, re.IGNORECASE) for one in texts):
        return InputError(
            f"{place}{doubt} Write a failure before a time as <100, or give the columns lower and "
            "upper."
        )
    readings = status_readings(profile)
    if not any(heading in found for found in table.roles.values()):
        readings.append(as_ignored(table, "it is no status", heading))
    return question(table, heading, doubt, *readings, place=place)


def _check_sense(
    profile: Profile, running: Flags, times: Floats, *, yes_runs: bool, chosen: bool
) -> None:
    """Ask where a legend, as in ``status (1 = censored)``, or the times reverse 1 and 0."""
    heading, doubt = profile.heading, ""
    words = f" {words_of(heading.text)} "
    digit_first = next((w for w in words.split()[1:]), "").isdigit()
    for digit, is_running in (("1", yes_runs), ("0", not yes_runs)):
        for word in FAILED if is_running else RUNNING:
            if (f" {digit} {word} " if digit_first else f" {word} {digit} ") in words:
                doubt = "has a name and a legend that disagree."
    if not (doubt or chosen) and running.sum() > 1 and ends_the_test(~running, times):
        doubt = "says that all units failed at the longest time, and none before."
    if doubt:
        ones = [text for text in profile.coded[1] if flag(text)]
        zeros = [text for text in profile.coded[1] if not flag(text)]
        readings = [coded_reading(profile, role, ones or zeros) for role in ("status", "censored")]
        raise question(profile.table, heading, doubt, *readings)
