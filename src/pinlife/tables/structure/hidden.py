"""What a workbook hides or adds in its display, which is never taken in silence.

A hidden row may be a scrapped retest, or the one failure. Only the user knows.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pinlife._errors import InputError, option
from pinlife._types import Flags
from pinlife._units import dimension, find_unit
from pinlife.tables.structure.headers import Heading, matches_name, parse_heading

if TYPE_CHECKING:
    from pinlife.tables.structure.table import InputTable


def hidden_rows(table: "InputTable") -> Flags:
    """Which of the table's rows are hidden, by hand or by a filter."""
    return np.isin(table.rows, list(table.grid.display.hidden_rows))


def leave_out_hidden(table: "InputTable") -> None:
    """Set aside what the user asked to, before the columns get their roles."""
    display = table.grid.display
    if table.grid.far_cell:
        raise InputError(
            f"{table.source}: cell {table.grid.far_cell} is far to the right of the table, and "
            "may be data. Delete it, or move it into the table."
        )
    if not display.known:
        table.notes.append("Hidden rows and columns and number formats are not seen in xlsb.")
    if table.options.hidden == "skip":
        hidden = hidden_rows(table)
        table.set_aside(table.body[hidden], "hidden, and you gave --hidden skip")
        table.body = table.body[~hidden]
        table.ignored += [
            h for h in table.headings if _is_unsettled(table, h) and _filled(table, h)
        ]


def settle_hidden(table: "InputTable", names: Sequence[str]) -> None:
    """Ask about hidden rows of data, and hidden columns that have a role other than `names`."""
    rows = table.rows[hidden_rows(table)].tolist()
    if rows:
        which = ", ".join(map(str, rows[:8])) + f" and {len(rows) - 8:,} more" * (len(rows) > 8)
        which = f"rows {which} are" if len(rows) > 1 else f"row {which} is"
        if table.options.hidden is None:
            raise InputError(
                f"{table.source}: {which} hidden or filtered out, with data. Count what is hidden "
                "with `--hidden use`, or leave it out with `--hidden skip`."
            )
        table.notes.append(f"Used, as you asked, although {which} hidden.")
    if table.options.hidden == "skip":
        _check_names_that_run_on(table)
    for role, headings in table.roles.items():
        for heading in headings if role not in names else ():
            _ask_if_hidden(table, heading, role)
    table.notes += [
        f"Column {heading} is hidden in the workbook."
        for heading in table.headings
        if table.grid.display.hides(heading.index) and heading not in table.ignored
    ][:20]


def _check_names_that_run_on(table: "InputTable") -> None:
    """An empty cell takes the name above it, which must not be that of a row left out."""
    grid = table.grid
    hidden = np.flatnonzero(np.isin(grid.numbers, list(grid.display.hidden_rows)))
    named = [h for role, found in table.roles.items() for h in found if role != "value"]
    for heading in named if hidden.size else ():
        above = hidden[grid.cells(hidden, [heading.index]) != b""]
        below = np.searchsorted(table.body, above)
        below = below[below < len(table.body)]
        empty = below[table.cells(heading)[below] == b""]
        if empty.size and heading not in table.roles.get("status", ()):
            raise InputError(
                f"{table.at(int(empty[0]), heading)} is empty, and the cell above it is in a "
                "hidden row. Fill it in."
            )


def check_display(table: "InputTable", headings: Sequence[Heading]) -> None:
    """Stop where these columns' numbers, which are about to be used, are not what the user sees."""
    for heading in headings:
        _ask_if_hidden(table, heading)
        headed = heading.unit or parse_heading(0, heading.above).unit
        for code, (unit, unknown) in table.grid.display.formats.get(heading.index, {}).items():
            if unknown and not _repeats_header(unknown, heading):
                raise InputError(
                    f"{table.source}: column {heading} has the number format {code!r}, which may "
                    "scale its numbers or give them a unit that is not known. Give the cells a "
                    "plain format, and put the unit of the numbers that then show in the header."
                )
            if unit and headed and unit != headed and dimension(unit) == dimension(headed):
                raise InputError(
                    f"{table.source}: the cells of column {heading} show {unit} by their number "
                    f"format, but the header gives {headed}. Correct one of them."
                )


def _repeats_header(text: str, heading: Heading) -> bool:
    return heading.text.endswith((f"({text})", f"[{text}]")) and not find_unit(text)


def _ask_if_hidden(table: "InputTable", heading: Heading, role: str | None = None) -> None:
    if table.options.hidden is None and _is_unsettled(table, heading) and _filled(table, heading):
        name = heading.text or f"column {heading.index + 1}"
        alone = role and table.roles[role] == [heading]
        named = f" or {option('--column', f'{role}={name}')}" if alone else ""
        raise InputError(
            f"{table.source}: column {heading} is hidden, and holds data. Use it with "
            f"`--hidden use`{named}, or leave it out with {option('--ignore', name)}."
        )


def _is_unsettled(table: "InputTable", heading: Heading) -> bool:
    """Whether the column is hidden, and the user has named it in no option."""
    if not table.grid.display.hides(heading.index) or heading in table.ignored:
        return False
    chosen = [str(name) for name in (table.options.columns or {}).values()]
    return not any(
        matches_name(heading, part) for name in chosen for part in (name, *name.split(","))
    )


def _filled(table: "InputTable", heading: Heading) -> bool:
    return bool((table.cells(heading) != b"").any())
