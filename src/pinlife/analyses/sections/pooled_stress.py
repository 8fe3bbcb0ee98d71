"""The question about a stress that varies, and that no acceleration model allows for."""

from collections.abc import Mapping, Sequence

from pinlife._errors import AmbiguityError, InputError, Interpretation
from pinlife._wording import some
from pinlife.plugin import Acceleration
from pinlife.tables.columns.leftovers import name_of
from pinlife.tables.structure.table import InputTable


def refuse_pooling(
    source: str,
    other_stress: Mapping[str, Sequence[str]],
    model: Acceleration | None,
    table: InputTable | None = None,
) -> None:
    """Pooled, its mild levels would hide the harsh ones, and its effect pass for another's."""
    for header, levels in other_stress.items():
        doubt = f"has several levels ({some(levels)}), "
        if model is None:
            doubt += (
                "whose lives cannot be pooled. Add a model and the stress in service, as in "
                "`--acceleration arrhenius --use 40`, or keep one level."
            )
        else:
            doubt += (
                f"which {model.name} does not use, and their lives cannot be pooled. Give each "
                "stress a model and its value in service, as in `--acceleration "
                "temperature=arrhenius --acceleration current=inverse_power`, or keep one level."
            )
        names = (
            [name_of(table, h) for h in table.headings if h.text == header] if table else [header]
        )
        if not names:  # the levels head the columns
            raise InputError(f"{source}: the {header} {doubt}")
        ignored = Interpretation("it is no stress", "ignore", names[:1])
        message = f"{source}: column {header!r} {doubt} If it is no stress, add {ignored.option}."
        raise AmbiguityError(message, names[0], [ignored])
