"""How an analysis declares its options: each once, in its signature.

    @declared
    def levels(count: Annotated[int, Option("The number of levels.", "N")] = 3) -> Result:

That line gives the keyword, its entry in the docstring, the flag ``--count N``, and the key of a
study file. `options_of` returns the declarations as data.
"""

import functools
import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, cast, get_args, get_origin

from pinlife import _floating
from pinlife._errors import InputError, as_keywords
from pinlife.analyses.options.checks import choice
from pinlife.document.title_block import checked_info

F = TypeVar("F", bound=Callable[..., Any])

Form = Literal[
    "single",  # --time 10y
    "choice",  # --fails above; checked against `choices` before the analysis is called
    "flag",  # --crosscheck
    "repeated",  # --profile 65=8y --profile 85=2y, as a sequence of texts
    "named",  # --fixed beta=2 --fixed eta=9, as a mapping
    "one_or_named",  # --use 40, or as "named"
    "per_group",  # --limit 20, or --limit power=2 --limit signal=15
    "temperatures",  # --test 105 --test 125 --test humidity=85
    "input",  # the data: a command's argument
    "output",  # the path of a file that the analysis writes
    "python",  # an object that only a program can give
]

REQUIRED: Any = inspect.Parameter.empty


class Option(NamedTuple):
    """One option of an analysis. `declared` fills in the last three fields from the signature."""

    help: str  # names other options as error messages do: "In place of `--use`."
    metavar: str = ""
    form: Form = "single"
    choices: tuple[str, ...] = ()
    plugins: str | None = None  # the kind of plugin that the value names
    unset: str | None = None  # what applies where the default is None
    singular: str | None = None  # the flag's name, where the keyword is a plural
    same_as: str | None = None  # the keyword of which this is a second spelling, with no flag
    name: str = ""
    type: Any = None
    default: Any = None

    @property
    def flag(self) -> str:
        return f"--{(self.singular or self.name).replace('_', '-')}"

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def per_contact_group(self) -> bool:
        """Otherwise the `metavar` says what the groups are, as in ``[MODE=]NAME``."""
        return self.form == "per_group" and not self.metavar.startswith("[")

    @property
    def takes_several(self) -> bool:
        """Whether a list may stand in place of one value."""
        return any(get_origin(one) is Sequence for one in members_of(self.type))

    @property
    def description(self) -> str:
        """The help with the choices and the default. Options in it are still marked."""
        parts = [self.help]
        if self.choices:
            parts.append(f"Choose from: {', '.join(self.choices)}.")
        if self.unset or type(self.default) in (str, int, float):
            parts.append(f"Default: {self.unset or self.default}.")
        return " ".join(parts)


INFO = Option(
    "A line of the report's title block, as in `--info Part=12345`. It is stored with the result.",
    "NAME=TEXT",
    "named",
    name="info",
)


def second_spelling(keyword: str) -> Option:
    """Declares a keyword whose value reaches the analysis as `keyword`."""
    return Option(f"The same as `{keyword}`. Give only one of the two.", same_as=keyword)


def declared(function: F) -> F:
    """Read the options from the signature, and write the docstring's Parameters from them.

    ``**keywords: Unpack[SomeTypedDict]`` declares each key as an option whose default is None.
    """
    signature = inspect.signature(function)
    parameters, options = [], {}
    for parameter in _expanded(signature):
        hint, *_, option = get_args(parameter.annotation)
        name, default = parameter.name, parameter.default
        options[name] = option._replace(name=name, type=hint, default=default)
        parameters.append(parameter.replace(annotation=hint))

    @functools.wraps(function)
    def analysis(*arguments: Any, **keywords: Any) -> Any:
        for name in keywords:
            if name not in options:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {name!r}"
                )
        info = keywords.pop("info", None)  # no analysis reads it: it only goes into the result
        lines = None if info is None else checked_info(info)
        with _floating.quiet():
            result = function(*arguments, **normalised(options, keywords))
        return result._titled(lines) if lines else result

    vars(analysis).update(_options=options, __signature__=signature.replace(parameters=parameters))
    analysis.__annotations__ = {name: option.type for name, option in options.items()}
    analysis.__annotations__["return"] = signature.return_annotation
    if function.__doc__:  # python -OO strips it
        head, returns, tail = inspect.cleandoc(function.__doc__).partition("Returns\n-------")
        entries = "\n".join(map(_docstring_entry, options.values()))
        analysis.__doc__ = f"{head}Parameters\n----------\n{entries}\n\n{returns}{tail}"
    return cast(F, analysis)


def options_of(function: Callable[..., Any]) -> Mapping[str, Option]:
    """The options of a `declared` function, by keyword."""
    return cast(Mapping[str, Option], vars(function)["_options"])


def normalised(options: Mapping[str, Option], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords with each choice checked, and each option under its first spelling."""
    found = {name: value for name, value in keywords.items() if not options[name].same_as}
    for name, value in keywords.items():
        option = options[name]
        if option.same_as and value is not None:
            if found.get(option.same_as) is not None:
                both = " and ".join(sorted([name, option.same_as]))
                raise InputError(f"{both} are the same option. Give only one.")
            found[option.same_as] = value
        elif option.form == "choice" and (value or option.default is not None):
            found[name] = choice(value, option.flag, option.choices)
    return found


def members_of(hint: object) -> tuple[Any, ...]:
    """The types that a union allows."""
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def _expanded(signature: inspect.Signature) -> Iterator[inspect.Parameter]:
    for parameter in signature.parameters.values():
        if parameter.kind is not parameter.VAR_KEYWORD:
            yield parameter
            continue
        for name, hint in get_args(parameter.annotation)[0].__annotations__.items():
            yield inspect.Parameter(name, parameter.KEYWORD_ONLY, default=None, annotation=hint)


def _docstring_entry(option: Option) -> str:
    names = ((get_origin(one) or one).__name__ for one in members_of(option.type))
    types = " or ".join(name for name in dict.fromkeys(names) if name != "NoneType")
    if option.type is object:
        types = "path, DataFrame or Mapping"
    text = option.description
    if option.per_contact_group:
        text += " A mapping gives one for each contact group."
    body = textwrap.fill(as_keywords(text), 79, initial_indent="    ", subsequent_indent="    ")
    return f"{option.name} : {types}{'' if option.required else ', optional'}\n{body}"
