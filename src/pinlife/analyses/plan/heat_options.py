"""The options that `dry_heat` and `protocol` share: the service, the oven, and the model."""

from collections.abc import Mapping
from typing import Annotated

from pinlife.analyses.options.declaration import Option, second_spelling
from pinlife.plugin import Acceleration

Amount = float | str
Amounts = Amount | Mapping[str, Amount]

Use = Annotated[
    Amounts | None,
    Option(
        "The contact's temperature in service, such as 65 (°C).", "[STRESS=]VALUE", "one_or_named"
    ),
]
Life = Annotated[Amount | None, Option("The service life, such as 10y or 87600h.", "TIME")]
TEST = Option(
    "The temperature of the dry heat, and by name any other stress of the model.",
    "[STRESS=]VALUE",
    "temperatures",
)
Model = Annotated[
    str | Acceleration,
    Option("The acceleration model. See 'pinlife plugins'.", "NAME", plugins="acceleration"),
]
Constant = Annotated[
    Amounts | None,
    Option(
        "The model's one constant, such as Larson-Miller's C (20 unless given), or constants by "
        "name, as in `--constant activation_energy=0.7`.",
        "[NAME=]VALUE",
        "one_or_named",
    ),
]
Constants = Annotated[Amounts | None, second_spelling("constant")]
