"""Whether each unit failed or is a suspension (still running).

A word such as "failed" is clear by itself. What 1 and 0 mean depends on the header.
"""

import re

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Flags
from pinlife.tables.cells.grid import Cells
from pinlife.tables.cells.labels import distinct
from pinlife.tables.cells.parsing import tidy
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure.headers import Heading, Role, phrases, role_match, words_of
from pinlife.tables.structure.table import InputTable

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

_FAILED = phrases(
    "failed, f, fail, fails, failure, event, dead, uncensored, ausgefallen, ausfall, 失效, 故障"
)
_SUSPENDED = phrases(
    "censored, c, right censored, suspended, s, susp, suspension, running, still running, "
    "survived, survivor, alive, unfailed, not failed, no failure, pass, passed, ok, removed, "
    "withdrawn, zensiert, 截尾, 删失, 未失效, 打ち切り, 打切り"
)
_YES = {"1", "1.0", "1.00", "1,0", "1,00", "yes", "y", "true", "ja", "wahr"}
_NO = {"0", "0.0", "0.00", "0,0", "0,00", "no", "n", "false", "nein", "falsch"}
_OPEN = re.compile(rb"\b(open|overload|over ?range|ol)\b")


def status_roles(options: ReadOptions) -> list[Role]:
    """The status roles for `read_table`, without synonyms.

    The synonyms also occur in cells, so a row such as ``50, censored`` could pass for the header.
    """
    names = ("status", "censored") if options.columns else ("status",)
    return [Role(name, frozenset()) for name in names]


def read_running(table: InputTable) -> Flags | None:
    """True for the units that have not failed. Every status column is read, and all must agree."""
    named = [*table.roles.get("status", []), *table.roles.get("censored", [])]
    if not {"status", "censored"} & table.chosen:
        named += [
            h for h in table.unassigned() if role_match(h, _STATUS) or role_match(h, _CENSORED)
        ]
    headings = named or [
        h for h in table.unassigned() if h.words in _AMBIGUOUS_HEADERS or _has_words(table, h)
    ]
    if not headings:
        return None
    first, *others = (_running(table, heading) for heading in headings)
    for heading, other in zip(headings[1:], others, strict=True):
        if (differs := first != other).any():
            raise InputError(
                f"{table.at(int(differs.argmax()))}: {headings[0]} and {heading} disagree on "
                "whether the unit failed. Correct the row, or choose with `--column status=NAME`."
            )
    table.roles["status"] = headings
    return first


def warnings_on_status(table: InputTable) -> list[str]:
    """A warning for each unread column that looks like a status."""
    return [
        f"Column {heading} may be a status, but was not read, so every time counts as a failure. "
        "If it is one, add --column status=NAME (1 is failed) or --column censored=NAME."
        for heading in table.unassigned()
        if (texts := {tidy(text).casefold() for text in table.sample(heading)})
        and (texts <= _YES | _NO or texts & (_SUSPENDED | _FAILED) - {"c", "f"})
    ]


def warnings_on_readings(table: InputTable) -> list[str]:
    """A warning for each unread column that marks a reading as open, censored or repeated."""
    found = []
    for heading in table.unassigned():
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
            rows = np.flatnonzero(np.isin(lowered, [word.encode() for word in _YES])).tolist()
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


def _has_words(table: InputTable, heading: Heading) -> bool:
    words = {words_of(text) for text in table.sample(heading)}
    return bool(words - {"c", "f"}) and words <= _FAILED | _SUSPENDED


def _running(table: InputTable, heading: Heading) -> Flags:
    yes_means_running = heading in table.roles.get("censored", []) or bool(
        role_match(heading, _CENSORED)
    )
    header_explains = (
        yes_means_running
        or heading in table.roles.get("status", [])
        or role_match(heading, _STATUS)
    )
    codes, texts = distinct(table.cells(heading))
    runs, by_header = [], False
    for code, text in enumerate(texts):
        word, flag = words_of(text), tidy(text).casefold()
        if word in _FAILED or word in _SUSPENDED:
            runs.append(word in _SUSPENDED)
            continue
        place = table.at(int(np.argmax(codes == code)), heading)
        if flag not in _YES | _NO:
            raise InputError(
                f"{place}: {text[:60]!r} is not a known status. Write failed or F; censored, "
                "suspended, S or running; or 1 and 0."
            )
        if not header_explains:
            raise InputError(
                f"{place}: the header does not say whether {text!r} is a failure. Add "
                "`--column status=NAME` if 1 or yes is a failure, or `--column censored=NAME` if "
                "it is not."
            )
        runs.append((flag in _YES) == yes_means_running)
        by_header = True
    if by_header:
        _check_legend(table, heading, yes_means_running)
        table.notes.append(
            f"In {heading}, 1 or yes means {'running' if yes_means_running else 'failed'}."
        )
    return np.array(runs, bool)[codes]


def _check_legend(table: InputTable, heading: Heading, yes_means_running: bool) -> None:
    """Refuse a header such as ``status (1 = censored)``, whose legend reverses its name."""
    words = f" {words_of(heading.text)} "
    for digit, runs in (("1", yes_means_running), ("0", not yes_means_running)):
        first_word_is_digit = next((w for w in words.split()[1:]), "").isdigit()
        for word in _FAILED if runs else _SUSPENDED:
            if (f" {digit} {word} " if first_word_is_digit else f" {word} {digit} ") in words:
                raise InputError(
                    f"{table.source}: the name and the legend of {heading} disagree. "
                    "Head it 'failed' if 1 is a failure, or 'censored' if it is not."
                )
