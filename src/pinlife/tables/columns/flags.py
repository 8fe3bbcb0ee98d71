"""A column that says pass, fail or open, checked against the readings in its rows."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Flags, Floats
from pinlife.tables.cells.labels import Labels, combined
from pinlife.tables.cells.numbers import Numbers
from pinlife.tables.cells.parsing import is_missing, says_open
from pinlife.tables.columns.bookkeeping import names_things
from pinlife.tables.columns.leftovers import as_ignored, as_roles, leftovers, profile_of, question
from pinlife.tables.columns.profile import Profile
from pinlife.tables.columns.stages import named_baseline
from pinlife.tables.columns.status_words import NO, YES
from pinlife.tables.structure.headers import Heading
from pinlife.tables.structure.table import InputTable

MARKS_OPENS = "marks the open circuits"

_BAD = re.compile(
    r"fail(ed|ure)?|f|ng|nok|not ok|n\.? ?i\.? ?o\.?|bad|reject(ed)?|no-?go|defe[ck]t\w*|ausfall"
    r"|fehler|nicht bestanden|échec|falla|不合格|不良|失效|失败|否|[✗✘×]"
)
_GOOD = re.compile(r"pass(ed)?|p|ok(ay)?|i\.? ?o\.?|good|go|gut|bestanden|closed|合格|良|[✓✔○]")
_YES = YES | {"x"}


def open_rows(table: InputTable, numbers: Numbers) -> Flags:
    """Which readings a column marks as open circuits.

    These are the last readings of the rows marked in the column `open`, and the readings that are
    missing from a row in which any other column says "open".
    """
    found = numbers.open.reshape(len(table.body), -1).copy()
    missing = np.isnan(numbers.lower).reshape(found.shape) & ~found
    if heading := table.column("open"):
        marked = _marked(profile_of(table, heading))
        if marked is None:
            raise InputError(
                f"{table.source}: column {heading} does not show which rows are open. "
                "Write OPEN in those rows, and leave the others empty."
            )
        found[marked & ~found.any(axis=1), -1] = True
        table.notes.append(f"The {int(marked.sum()):,} rows marked in {heading} count as open.")
    for profile in leftovers(table):
        if any(map(says_open, profile.levels or ())):
            codes, texts = profile.coded
            said = np.array([says_open(text) for text in texts])[codes]
            if (gaps := missing & said[:, None]).any():
                found |= gaps
                table.notes.append(f"Where {profile.heading} says open, so is a missing reading.")
    return found.ravel()


def check_flags(
    table: InputTable, labels: Mapping[str, Labels], values: Floats, is_open: Flags
) -> dict[Heading, str]:
    """Ask about a column that marks rows whose readings are no worse than the others'.

    `labels` name each row. `values` and `is_open` have a row of readings for each.
    """
    reasons = {}
    for profile in leftovers(table):
        marked, heading = _marked(profile), profile.heading
        if marked is None or not marked.any():
            continue
        opens = any(map(says_open, profile.levels or ())) or says_open(heading.name)
        worst = np.where(is_open, np.inf, values)
        if not (marked & ~is_open.any(axis=1)).any():
            reasons[heading] = MARKS_OPENS
            continue
        if not opens and any(_parted(score, marked, labels) for score in _scores(worst, labels)):
            reasons[heading] = "marks the worst readings"
            continue
        index = int(np.argmax(marked & ~is_open.any(axis=1)))
        said = profile.coded[1][profile.coded[0][index]]
        raise question(
            table,
            heading,
            f"says {said[:30]!r} in row {table.rows[index]}, and the readings do not show why "
            "it marks the rows that it does.",
            as_roles(table, "those contacts were open, or failed otherwise", open=heading),
            as_ignored(table, "the readings alone count", heading),
        )
    return reasons


def _marked(profile: Profile) -> Flags | None:
    """The rows that the column marks as bad or as exceptions, if it is a column of flags."""
    if profile.levels is None or len(profile.levels) > 4:
        return None
    codes, texts = profile.coded
    words = ["" if is_missing(text) else text.casefold() for text in texts]
    bad = np.array([bool(_BAD.fullmatch(word)) or says_open(word) for word in words])
    good = np.array([bool(_GOOD.fullmatch(word)) for word in words])
    filled = {word for word in words if word}
    chosen = profile.heading in profile.table.roles.get("open", [])
    if filled and filled <= _YES | NO and (filled & _YES or chosen):
        yes = np.array([word in _YES for word in words])[codes]
        no = np.array([word in NO for word in words])[codes]
        name = profile.heading.words
        if says_open(name) or _BAD.fullmatch(name):
            return np.asarray(yes)
        if _GOOD.fullmatch(name):
            return np.asarray(no)
        if names_things(profile.heading) and not chosen and filled <= {"0", "1"}:
            return None  # line 0 and line 1
        # Under any other header, the rare answer is the exception.
        rare = yes if 2 * yes.sum() <= len(yes) else no
        return np.asarray(rare) if chosen or 4 * rare.sum() <= len(rare) else None
    # A lone F among other letters is as likely a fixture or a row of the connector.
    if bad.any() and ("f" not in filled or filled <= {"p", "f"}):
        return np.asarray(bad[codes])
    other = np.array([bool(word) and (chosen or " " not in word) for word in words]) & ~good
    if (good.any() and "p" not in filled and len(filled) == 2) or chosen:
        return np.asarray(other[codes])
    return None


def _scores(values: Floats, labels: Mapping[str, Labels]) -> Iterator[Floats]:
    """What a lab may have judged each row by: a reading or a change, its own or the worst."""
    start = values[:, :1] if np.isfinite(values[:, 0]).any() else np.zeros(1)
    if stage := labels.get("stage"):
        contact, first = combined([of for role, of in labels.items() if role != "stage"])
        start = np.full((len(first), values.shape[1]), np.nan)
        there = stage.codes == (named_baseline(stage.names) or 0)
        start[contact[there]] = values[there]
        start = start[contact]
    with np.errstate(all="ignore"):  # an open circuit is infinite
        changes = values - start
        blocks = (values, changes, np.abs(changes), changes / start, -values, -changes)
    for block in blocks:
        for part in (block, block[:, 1:], block[:, -1:]) if block.shape[1] > 1 else (block,):
            yield (score := np.fmax.reduce(part, axis=1))
            for roles in (("connector", "position"), ("connector", "stage"), ("connector",)):
                if columns := [labels[role] for role in roles if role in labels]:
                    codes, first = combined(columns)
                    most = np.full(len(first), np.nan)
                    np.fmax.at(most, codes, score)
                    yield most[codes]


def _parted(score: Floats, marked: Flags, labels: Mapping[str, Labels]) -> bool:
    """Whether one limit, or one for each group and stage, parts the marked rows from the rest."""
    if np.isnan(score[marked]).any() or marked.all():
        return False
    kinds = [labels[role] for role in ("group", "stage") if role in labels]
    codes = combined(kinds)[0] if kinds else np.zeros(len(score), np.intp)
    least, most = np.full((2, int(codes.max()) + 1), np.nan)
    np.fmin.at(least, codes[marked], score[marked])
    np.fmax.at(most, codes[~marked], score[~marked])
    return not (least <= most).any()
