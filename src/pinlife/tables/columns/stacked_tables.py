"""Tables stacked one under another, each under a title that names its stage or its connector."""

from pinlife._errors import InputError
from pinlife.tables.cells.labels import Labels, merge_spellings
from pinlife.tables.columns.reading_columns import Layout, named_kind
from pinlife.tables.columns.stages import named_baseline
from pinlife.tables.structure.headers import parse_heading
from pinlife.tables.structure.table import InputTable, listed


def block_names(table: InputTable, layout: Layout) -> dict[str, Labels]:
    """The names that the titles give each row. Titles such as "Page 2" give none."""
    if table.blocks is None:
        return {}
    titles = [parse_heading(0, text) for text in table.blocks.names]
    if len({title.unit for title in titles if title.unit}) > 1 or (
        titles[0].unit is None and any(title.unit for title in titles)
    ):
        raise InputError(
            f"{table.source}: the blocks {listed(titles)} differ in their units. Give all in one."
        )
    names = [title.name for title in titles]
    kinds = {named_kind(title) for title in titles}
    if named_baseline(names) == 0 and kinds <= {"stage", None}:
        kinds = {"stage"}
    role = kinds.pop() if len(kinds) == 1 else None
    if role is None or role in table.roles or role == layout.across:
        if role or "stage" in kinds or len(set(names)) > 1:
            table.notes.append(f"The blocks {listed(titles)} are read as one table.")
        return {}
    table.notes.append(f"Each block's title names its {role}.")
    return {role: merge_spellings(table.blocks.codes, names, keep_case=role == "position")}
