"""Decides whether an input is one sample or several groups, and has it analysed accordingly."""

import functools
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar, cast

from pinlife._errors import InputError
from pinlife.analyses.by.check import check_groups
from pinlife.analyses.by.document import by_group
from pinlife.analyses.by.each import AlreadyRead, Analysis
from pinlife.analyses.by.grouping import Grouping, Keywords
from pinlife.analyses.options.reading import Reading, read_options
from pinlife.document.common import warning
from pinlife.results.result import Result
from pinlife.tables.columns.changes import STATED
from pinlife.tables.columns.groupings import Data, NoReadingsError, Opened
from pinlife.tables.files.source import Source
from pinlife.tables.options import ReadOptions
from pinlife.tables.readers import groups as reading
from pinlife.tables.readers.groups import SHEET, Groups
from pinlife.tables.structure.table import listed, load_source

F = TypeVar("F", bound=Analysis)


def grouped(grouping: Grouping[Any]) -> Callable[[F], F]:
    """Give an analysis of one sample its `by`, and the `groups` check. It goes under `declared`.

    The analysis then gets data that were read already, which its reader passes through.
    """

    def decorate(one: F) -> F:
        @functools.wraps(one)
        def analysis(*given: object, **keywords: Any) -> Result:
            data = given[0] if len(given) == 1 else keywords.get("data")
            counted = any(keywords.get(key) is not None for key in ("tested", "failed"))
            if isinstance(data, AlreadyRead):
                return one(data.data, **keywords)
            if data is None or counted or len(given) + ("data" in keywords) > 1:
                return one(*given, **keywords)  # there is no table, or the call is wrong
            keywords.pop("data", None)
            by = keywords.pop("by", None)
            public = getattr(sys.modules[one.__module__], one.__name__)  # which can be pickled
            return _analyse(grouping, public, data, keywords, None if by is None else str(by))

        return cast(F, analysis)

    return decorate


def _analyse(
    grouping: Grouping[Data], analysis: Analysis, data: object, keywords: Keywords, by: str | None
) -> Result:
    options = read_options({k: v for k, v in keywords.items() if k in Reading.__annotations__})
    columns = {
        r: name for r, name in (options.columns or {}).items() if str(r).lower() not in STATED
    }
    source = load_source(data, grouping.roles(options, keywords), replace(options, columns=columns))
    sheets = reading.sheets_with_numbers(source, options) if len(source.grids) > 1 else []
    if by is not None and by.lower() == SHEET and sheets:
        groups = _of_sheets(grouping, source, sheets, options, keywords, None)
        return by_group(grouping, analysis, source, groups, _read(groups), keywords, by)
    opened: Opened[Data] | None = None
    try:
        opened = grouping.open(source, options, keywords, by)
    except InputError:  # perhaps for having to choose among the sheets
        if (found := _test_groups(grouping, source, sheets, options, keywords, by)) is None:
            raise
    else:
        siblings = reading.are_siblings(sheets) or reading.are_alike(source, sheets)
        found = _test_groups(grouping, source, sheets, options, keywords, by) if siblings else None
    if found:
        return by_group(grouping, analysis, source, *found, keywords, by)
    assert opened is not None
    if in_columns := reading.by_columns(opened):
        in_columns.notes += opened.table.notes
        in_columns.warnings += _about_stress(opened)
        source = replace(source, name=opened.table.source)
        result = by_group(grouping, analysis, source, in_columns, _read(in_columns), keywords, by)
    else:
        whole = opened.whole()
        result = analysis(AlreadyRead(whole), **keywords)
        check_groups(grouping, analysis, opened, whole, result._document, keywords)
    if unread := [repr(s) for s in sheets if not opened.table.source.endswith(repr(s))]:
        message = (
            f"There are numbers on sheet {listed(unread)} too, which were not judged. If they are "
            "results of the test, give them the same headers and add --by sheet."
        )
        result._document["warnings"].append(warning("unread_sheet", message))
    return result


def _of_sheets(
    grouping: Grouping[Data],
    source: Source,
    sheets: list[str],
    options: ReadOptions,
    keywords: Keywords,
    by: str | None,
) -> Groups[Data]:
    return reading.by_sheets(
        source, sheets, options, lambda sheet, its: grouping.open(sheet, its, keywords, by)
    )


def _test_groups(
    grouping: Grouping[Data],
    source: Source,
    sheets: list[str],
    options: ReadOptions,
    keywords: Keywords,
    by: str | None,
) -> tuple[Groups[Data], dict[str, Data]] | None:
    """The sheets as test groups. Without stages of its own, a sheet may itself be one stage."""
    shown = [sheet for sheet in sheets if not source.grids[sheet].display.hidden_sheet]
    if grouping.own_stages is None or len(sheets if options.hidden else shown) < 2:
        return None
    groups = _of_sheets(grouping, source, sheets, options, keywords, by)
    data, groups.own_stages = _read(groups), True
    if all(map(grouping.own_stages, data.values())):
        return groups, data
    if reading.are_siblings(sheets):
        raise InputError(
            f"{source.name}: the sheets {listed([*map(repr, sheets)])} look like test groups, but "
            "not all have stages. Add `--by sheet` to judge each as it is, or choose one with "
            "`--sheet NAME`."
        )
    return None


def _read(groups: Groups[Data]) -> dict[str, Data]:
    """A fault in any group's cells stops the run. A group without readings does not."""
    data = {}
    for name, part in groups.parts.items():
        try:
            data[name] = part.whole()
        except NoReadingsError:
            continue
    return data


def _about_stress(opened: Opened[Any]) -> list[str]:
    """A stress that no model allows for is part of any difference between the groups."""
    return [
        f"Column {header!r} varies too, and no model allows for it. The groups may differ for "
        "that reason alone."
        for header in opened.other_stress
        if opened.table.by is None or header != opened.table.by.text
    ]
