"""The table inside an input: its header, the columns' roles, and the rows that hold data.

An analysis names its roles, calls `read_table`, and takes typed columns with `columns/checked.py`.
"""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pinlife._errors import InputError
from pinlife._types import Codes
from pinlife._units import dimension, find_unit
from pinlife.tables.cells.grid import MAX_READINGS, Cells, Grid
from pinlife.tables.cells.labels import Labels, distinct
from pinlife.tables.cells.parsing import is_reading
from pinlife.tables.files.source import Source, load
from pinlife.tables.options import ReadOptions
from pinlife.tables.structure import watching
from pinlife.tables.structure.header_rows import data_above, find_header, read_headings
from pinlife.tables.structure.headers import (
    Heading,
    Role,
    is_summary,
    matches_name,
    parse_heading,
    role_match,
)
from pinlife.tables.structure.hidden import leave_out_hidden, settle_hidden
from pinlife.tables.structure.non_data_rows import find_block_titles, find_non_data_rows
from pinlife.tables.structure.summary_rows import OddRows, decimal_of

_HEAD = 100  # rows searched for the header
_MOST_UNHEADED = 500  # columns
_SAMPLE = 200  # rows that show what a column holds


@dataclass(eq=False)
class InputTable:
    """`body` indexes the grid's data rows. Reading columns adds to `notes`.

    `roles` has the columns found for each role: several only where the user listed several, or
    where several headers fit equally well. `titles` are the texts above the header, and `remarks`
    those set aside below it. `blocks` has each row's title, where several tables are stacked.

    `ignored` are the columns that the user set aside, which are no longer among the `headings`.
    `groupings` are harmless columns that split the rows into a few groups, and `profiles` is the
    store of `columns/leftovers.py`. `by` is the column whose groups are analysed one by one.
    """

    source: str
    sha256: str
    options: ReadOptions
    grid: Grid
    headings: list[Heading]
    body: Codes
    titles: list[str]
    notes: list[str]
    roles: dict[str, list[Heading]] = field(default_factory=dict)
    unit_column: Heading | None = None
    remarks: list[str] = field(default_factory=list)
    blocks: Labels | None = None
    ignored: list[Heading] = field(default_factory=list)
    groupings: list[Heading] = field(default_factory=list)
    profiles: dict[int, object] = field(default_factory=dict)
    by: Heading | None = None
    rows_set_aside: list[tuple[Codes, str]] = field(default_factory=list)  # with the reason

    @property
    def rows(self) -> Codes:
        """The data rows' numbers, as the user sees them."""
        return self.grid.numbers[self.body]

    @property
    def chosen(self) -> set[str]:
        """The roles whose columns the user named."""
        return {str(role).lower() for role in self.options.columns or {}}

    @property
    def assumptions(self) -> list[str]:
        """What the user took over by ignoring columns."""
        return [f"Column {h} does not matter, as you said with --ignore." for h in self.ignored]

    def at(self, index: int, heading: Heading | None = None) -> str:
        """The place of a data row, to start a message with."""
        place = f"{self.source}, row {self.grid.numbers[self.body[index]]}"
        return f"{place}, column {heading}" if heading else place

    def cells(self, *headings: Heading) -> Cells:
        return self.grid.cells(self.body, [heading.index for heading in headings])

    def sample(self, heading: Heading) -> list[str]:
        """The different texts in some of the column's filled cells."""
        rows = self.body[:: max(1, len(self.body) // _SAMPLE)]
        return [text for text in distinct(self.grid.cells(rows, [heading.index]))[1] if text]

    def column(self, role: str) -> Heading | None:
        """The one column that has this role, if any."""
        found = self.roles.get(role, [])
        if len(found) > 1:
            raise InputError(
                f"{self.source}: {listed(found)} could each be the {role}. "
                f"Choose one with `--column {role}=NAME`."
            )
        return found[0] if found else None

    def required(self, role: str) -> Heading:
        """The one column that has this role, which the table must have."""
        if (heading := self.column(role)) is None:
            raise self.missing(role)
        return heading

    def missing(self, role: str) -> InputError:
        """The error for a role that is needed and has no column."""
        return InputError(
            f"{self.source} has no {role} column; its columns are {listed(self.headings)}. "
            f"Head one {role!r}, or name it with `--column {role}=NAME`."
        )

    def unassigned(self) -> list[Heading]:
        """The columns that have no role."""
        taken = {heading for found in self.roles.values() for heading in found}
        taken.update(self.ignored, [self.by] if self.by else [])
        return [h for h in self.headings if h not in taken and h != self.unit_column]

    def set_aside(self, rows: Codes, why: str) -> None:
        if len(rows):
            self.rows_set_aside.append((rows, why))
            numbers = listed(self.grid.numbers[rows].tolist())
            self.notes.append(f"Set aside row{'s' * (len(rows) > 1)} {numbers}: {why}.")


def listed(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def load_source(data: object, roles: Sequence[Role], options: ReadOptions) -> Source:
    """The cells of every sheet. `read_table` takes them in place of the data."""
    if isinstance(data, Source):
        return data
    chosen = _chosen(options)
    known = [role.name for role in roles]
    if unknown := [role for role in chosen if role not in known]:
        raise InputError(
            f"`--column` has no role {unknown[0]!r}. The roles are {', '.join(known)}."
        )
    words = [word for role in roles for word in role.synonyms]
    return load(data, options, words, lambda start: _row_size(start, roles, chosen, options))


def _chosen(options: ReadOptions) -> dict[str, str]:
    return {str(role).lower(): str(name) for role, name in (options.columns or {}).items()}


def read_table(
    data: object,
    roles: Sequence[Role],
    options: ReadOptions,
    *,
    stacked: bool = False,
    by: str | None = None,
    statistics: bool = True,
) -> InputTable:
    """Find the table, give its columns their roles, and set aside the rows that are not data.

    With `stacked`, tables may follow one another, each under a title. The caller must then read
    those titles from `blocks`. `by` names a column of groups, which is then no leftover.
    Without `statistics`, no row is taken for a summary because of its numbers.
    """
    chosen = _chosen(options)
    table = _choose_sheet(load_source(data, roles, options), roles, chosen, options)
    watching.announce(table)
    if len(table.body) > MAX_READINGS:
        raise too_many_readings(table.source)
    _find_ignored(table)
    leave_out_hidden(table)
    if by is not None:
        _find_by(table, roles, by)
    _assign_roles(table, roles, chosen)
    _drop_non_data_rows(table, roles, stacked, statistics)
    if not len(table.body):
        raise InputError(f"{table.source} has no rows of data. Add the readings under the header.")
    _check_widths(table)
    settle_hidden(table, [role.name for role in roles if role.identifies])
    table.headings = [heading for heading in table.headings if heading not in table.ignored]
    if not table.headings:
        raise InputError(f"{table.source}: `--ignore` leaves no column to read.")
    return table


def _row_size(
    start: Source, roles: Sequence[Role], chosen: Mapping[str, str], options: ReadOptions
) -> int:
    """About how many readings a row holds, judged by the start of a file."""
    table = _choose_sheet(start, roles, chosen, options)
    _find_ignored(table)
    _assign_roles(table, roles, chosen)
    if "value" in table.roles or all(role.name != "value" for role in roles) or not table.body.size:
        return len(table.roles.get("value", ())) or 1
    row = table.grid.row(table.body[-1])
    free = [h for h in table.unassigned() if h.index < len(row) and not is_summary(h.text)]
    return sum(is_reading(row[heading.index]) for heading in free) or 1


def too_many_readings(source: str) -> InputError:
    return InputError(f"{source} has more than {MAX_READINGS:,} readings, the limit. Split it.")


def no_readings(source: str, headings: Sequence[Heading]) -> InputError:
    return InputError(
        f"{source} has no readings under {listed(headings)}. "
        "Fill them in, or choose another column with `--column value=NAME`."
    )


def hint_for_duplicates(roles: Sequence[str], present: Container[str]) -> str:
    """The end of an error about two readings that a column with one of `roles` could tell apart."""
    flags = " or ".join(f"`--column {role}=NAME`" for role in roles if role not in present)
    return f", or name the column that tells them apart with {flags}" if flags else ""


def _choose_sheet(
    source: Source, roles: Sequence[Role], chosen: Mapping[str, str], options: ReadOptions
) -> InputTable:
    tables, ranks = {}, {}
    for sheet, grid in source.grids.items():
        rows = np.flatnonzero(grid.filled())
        head = [grid.row(index) or [""] for index in rows[:_HEAD]]
        if not head:
            continue
        # Columns passed from Python come with their header.
        header, named = (0, 0) if grid.numbers[0] == 0 else find_header(head, roles, chosen)
        name = f"{source.name}, sheet {sheet!r}" if sheet else source.name
        tables[sheet] = table = InputTable(name, source.sha256, options, grid, [], rows, [], [])
        table.notes += [*source.notes, *grid.notes]
        has_data = sum(any(map(is_reading, row)) for row in head[header or 0 :]) > 1
        ranks[sheet] = (has_data, has_data and named > 0, header, head)
    if not tables:
        raise InputError(f"{source.name} is empty. Check that the export worked.")
    best = max(rank[:2] for rank in ranks.values())
    sheets = [sheet for sheet, rank in ranks.items() if rank[:2] == best]
    hidden = [sheet for sheet in ranks if source.grids[sheet].display.hidden_sheet]
    if not best[0]:
        sheets = [sheet for sheet in sheets if sheet not in hidden] or sheets
    elif options.sheet is None and set(sheets) <= set(hidden):
        sheets += [sheet for sheet, rank in ranks.items() if rank[0] and sheet not in hidden]
    if len(sheets) > 1 or (options.sheet is None and sheets[0] in hidden):
        names = [repr(sheet) + " (hidden)" * (sheet in hidden) for sheet in sheets]
        raise InputError(
            f"{source.name}: the readings could be on sheet {listed(names)}. "
            "Choose one with `--sheet NAME`."
        )
    table = tables[sheets[0]]
    if len(source.grids) > 1:
        table.notes.append(f"Read sheet {sheets[0]!r}, one of {len(source.grids)}.")
    if unread := [repr(sheet) for sheet in hidden if sheet != sheets[0]]:
        table.notes.append(f"Hidden sheets, not read: {listed(unread)}.")
    _take_header(table, roles, *ranks[sheets[0]][2:])
    return table


def _take_header(
    table: InputTable, roles: Sequence[Role], header: int | None, head: list[list[str]]
) -> None:
    if header is None:
        table.headings = [parse_heading(index, "") for index in range(max(map(len, head)))]
        return
    table.headings, header, start = read_headings(head, header, roles, table.at)
    table.titles = [cell for row in head[:header] for cell in row if cell]
    if (above := data_above(head, header, start, decimal_of(table.grid), table.at)) is not None:
        raise InputError(
            f"{table.at(above)} looks like data, but the header is below it, in row "
            f"{table.rows[header]}. Keep one table in the file, with its header on top."
        )
    named = max((heading.index for heading in table.headings if heading.text), default=0)
    if len(table.headings) > named + _MOST_UNHEADED:
        raise InputError(
            f"{table.source} has cells in more than {_MOST_UNHEADED} columns to the right of its "
            "last header. Give them headers, or remove them."
        )
    table.set_aside(table.body[:header], "above the header")
    table.body = table.body[start:]


def _find_ignored(table: InputTable) -> None:
    for name in table.options.ignore or ():
        found = [heading for heading in table.headings if matches_name(heading, name)]
        # "R" names the column "R" alone, if there is one beside "R (mΩ)".
        found = [h for h in found if h.text.casefold() == name.casefold()] or found
        if not found:
            raise InputError(
                f"{table.source} has no column named {name!r}; its columns are "
                f"{listed(table.headings, 20)}. Give `--ignore` a header, or a place such as "
                "'column 2'."
            )
        table.ignored += [heading for heading in found if heading not in table.ignored]
    if ignored := table.ignored:
        plural = "s" * (len(ignored) > 1)
        table.notes.append(f"Ignored, as you asked: column{plural} {listed(ignored, 100)}.")


def _find_by(table: InputTable, roles: Sequence[Role], name: str) -> None:
    table.by = heading = _named_column(table, "`--by`", name)
    if heading in table.ignored:
        raise InputError(f"{table.source}: both `--by` and `--ignore` name {heading}. Keep one.")
    for role in (role for role in roles if role_match(heading, role) > 1):
        if role.name in ("time", "value", "status", "censored", "count", "lower", "upper"):
            raise InputError(
                f"{table.source}: column {heading} holds the {role.name}, so it cannot split the "
                "units into groups. Give `--by` a column such as a supplier, a lot or a design."
            )
        if role.name != "group":  # as a temperature, which each group still needs
            table.roles.setdefault(role.name, [heading])


def _assign_roles(table: InputTable, roles: Sequence[Role], chosen: Mapping[str, str]) -> None:
    for name, wanted in chosen.items():
        whole = any(matches_name(heading, wanted) for heading in table.headings)
        parts = [wanted] if whole else wanted.split(",")
        table.roles[name] = [_named_column(table, f"`--column {name}=`", part) for part in parts]
    given = [heading for found in table.roles.values() for heading in found]
    if len(set(given)) < len(given):
        raise InputError(f"{table.source}: `--column` names one column twice. Give each one role.")
    if both := [heading for heading in given if heading in table.ignored]:
        raise InputError(
            f"{table.source}: both `--column` and `--ignore` name column {both[0]}. Keep one."
        )
    for heading in table.unassigned():
        if heading.words in ("unit", "units", "uom", "einheit"):
            units = [find_unit(text) for text in table.sample(heading)]
            if all(units) and len({dimension(unit) for unit in units if unit}) == 1:
                table.unit_column = heading
    for level in (3, 2, 1):
        for role in roles:
            found = [
                heading for heading in table.unassigned() if role_match(heading, role) == level
            ]
            if found and role.name not in table.roles:
                table.roles[role.name] = found


def _named_column(table: InputTable, flag: str, name: str) -> Heading:
    found = [heading for heading in table.headings if matches_name(heading, name)]
    if len(found) != 1:
        raise InputError(
            f"{table.source} has {len(found) or 'no'} columns named {name!r}; its columns are "
            f"{listed(table.headings, 20)}. Give {flag} a header, or a place such as "
            "'column 2'."
        )
    return found[0]


def _drop_non_data_rows(
    table: InputTable, roles: Sequence[Role], stacked: bool, statistics: bool
) -> None:
    """Set aside summaries, repeated headers and remarks. Any other odd row is an error later."""
    keys = [h for role in roles if role.identifies for h in table.roles.get(role.name, [])]
    headings = [h for h in table.headings if h.text or table.sample(h)] or table.headings
    assigned = [heading for found in table.roles.values() for heading in found]
    other = np.zeros(len(table.body), bool)
    found = find_non_data_rows(table.grid, table.body, headings, keys, assigned)
    if stacked and (titled := find_block_titles(table.grid, table.body, found, table.titles)):
        found["titles"], table.blocks = titled
    have_names = keys or headings[0] not in table.roles.get("value", ())
    if statistics and have_names:
        OddRows(table.source, table.grid, table.body, found).judge(headings, keys, strict=stacked)
    for why, rows in found.items():
        table.set_aside(table.body[rows & ~other], why)
        other |= rows
    remarks = table.body[found["remarks"]][-_HEAD:]
    table.remarks = [" ".join(table.grid.row(index)) for index in remarks]
    if table.blocks:
        table.blocks = table.blocks.take(np.flatnonzero(~other))
    if len(headings) == 1 and len(table.body):
        # With one column, an empty row may be a value that is missing.
        gaps = np.ones(table.body[-1], bool)
        gaps[: table.body[0]] = gaps[table.body[:-1]] = False
        table.set_aside(np.flatnonzero(gaps), "empty")
    table.body = table.body[~other]


def _check_widths(table: InputTable) -> None:
    """Refuse rows whose cells may have slipped sideways, and forget columns that are empty."""
    counts = np.diff(table.grid.firsts)[table.body]
    named = [heading.index for heading in table.headings if heading.text]
    width = named[-1] + 1 if named else len(table.headings)
    if table.grid.form == " " and (uneven := np.flatnonzero(counts != width)).size:
        raise InputError(
            f"{table.at(uneven[0])} has {counts[uneven[0]]} cells where {width} are expected. "
            "In columns parted by spaces, write n/a for a missing value, or save the file as CSV."
        )
    ignored = {heading.index for heading in table.ignored}
    for column in (c for c in range(width, int(counts.max())) if c not in ignored):
        longer = np.flatnonzero(counts > column)
        codes, texts = distinct(table.grid.cells(table.body[longer], [column]))
        for code, text in enumerate(texts):
            if is_reading(text):
                commas = table.grid.form == ","
                raise InputError(
                    f"{table.at(longer[np.argmax(codes == code)])}: {text!r} stands in a column "
                    "that has no header. Give it one, or remove it."
                    + " If the numbers have commas, save the file with semicolons."
                    * commas
                )
    table.headings = [
        heading
        for heading in table.headings
        if heading.text or table.sample(heading) or (table.cells(heading) != b"").any()
    ]
