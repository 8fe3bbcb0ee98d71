"""The errors that pinlife raises, and how their messages name an option.

An option has two spellings: a flag on the command line, and a keyword in Python or a study file.
A message is written once, with the flag between backticks: "Add `--limit 20mOhm`." The command
prints that as ``--limit 20mOhm``, and a Python caller reads ``limit="20mOhm"``.
"""

import json
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

_MARKED = re.compile(r"`(--[a-z][^`]*)`")
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?(e-?\d+)?")
_PLURALS = {
    "step": "steps",
    "constant": "constants",
    "column": "columns",
    "parameter": "parameters",
}


class PinlifeError(Exception):
    """Base class of every error that pinlife raises on purpose.

    Examples
    --------
    >>> import pinlife
    >>> try:
    ...     pinlife.fit([], "weibull")
    ... except pinlife.PinlifeError as error:
    ...     print(type(error).__name__)
    InputError
    """

    def __str__(self) -> str:
        return as_keywords(self._message())

    def _message(self) -> str:
        return super().__str__()


class InputError(PinlifeError, ValueError):
    """The data or an option cannot be used. The message names the cause and the remedy.

    Examples
    --------
    >>> import pinlife
    >>> pinlife.assess([2.8, 3.2, 4.0], fails="sideways")
    Traceback (most recent call last):
    pinlife._errors.InputError: `fails` is 'sideways', but must be one of: above, below.
    """


class Interpretation(NamedTuple):
    """One way to read an input, and the keyword and value that choose it.

    A mapping or a list is added to what the caller already gives for that keyword.
    """

    description: str
    keyword: str
    value: Any

    @property
    def option(self) -> str:
        """The keyword and value as a marked option, for a message."""
        flag = flag_of(self.keyword)
        values = self.value if isinstance(self.value, list) else [self.value]
        if isinstance(self.value, dict):
            values = [f"{name}={value}" for name, value in self.value.items()]
        return "`" + " ".join(option(flag, value)[1:-1] for value in values) + "`"


class AmbiguityError(InputError):
    """A `column` has several `readings` that give different answers, and nothing decides."""

    def __init__(self, message: str, column: str = "", readings: Sequence[Interpretation] = ()):
        super().__init__(message)
        self.column, self.readings = column, tuple(readings)


class FitError(PinlifeError):
    """No estimate exists for these data, or none was reached.

    Examples
    --------
    >>> import pinlife
    >>> pinlife.fit([5, 5, 5], "weibull")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    FitError: all values are equal
    """


class PluginError(PinlifeError):
    """A plugin could not be loaded, or failed while it ran.

    Examples
    --------
    >>> import pinlife
    >>> issubclass(pinlife.PluginError, pinlife.PinlifeError)
    True
    """


class PinlifeWarning(UserWarning):
    """Category of every warning that pinlife issues through Python's `warnings` module.

    Examples
    --------
    >>> import warnings, pinlife
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", pinlife.PinlifeWarning)
    """


def flag_of(keyword: str) -> str:
    """The flag that stands for a keyword."""
    singular = {plural: name for name, plural in _PLURALS.items()}
    return "--" + singular.get(keyword, keyword).replace("_", "-")


def option(flag: str, value: object = None) -> str:
    """Mark an option for a message, where its flag or its value is only known at run time."""
    if value is None:
        return f"`{flag}`"
    text = str(value).replace("`", "'")
    return f"`{flag} {shell_word(text)}`"


def shell_word(text: str) -> str:
    """A text as one word of a command."""
    return text if re.fullmatch(r"[\w%+=:,./-]+", text) else shell_quoted(text)


def shell_quoted(text: str) -> str:
    """In double quotes where that is safe, since Windows' Command Prompt reads no others."""
    return shlex.quote(text) if re.search(r'["$`!]|\\(\\|$)', text) else f'"{text}"'


def marked(what: str) -> str:
    """The name of a value, with its flag marked if it begins with one: ``--constant k``."""
    return re.sub(r"^--[a-z][a-z-]*", r"`\g<0>`", what)


def message_of(error: BaseException) -> str:
    """The message with its options still marked, to be made part of another message."""
    return error._message() if isinstance(error, PinlifeError) else str(error)


@contextmanager
def prefixed(prefix: str) -> Iterator[None]:
    """Put `prefix`, such as the name of a file, before the message of an input or fit error."""
    try:
        yield
    except (FitError, InputError) as error:
        if not prefix:
            raise
        if isinstance(error, AmbiguityError):
            message = prefix + message_of(error)
            raise AmbiguityError(message, error.column, error.readings) from error
        kind = FitError if isinstance(error, FitError) else InputError
        raise kind(prefix + message_of(error)) from error


def as_flags(message: str) -> str:
    """A marked message with its options spelled as flags."""
    return _MARKED.sub(r"\1", message)


def with_flags(error: BaseException) -> str:
    """An error's message as the command prints it, and as a result document stores it."""
    return as_flags(message_of(error))


def as_keywords(message: str) -> str:
    """A marked message as a Python caller reads it."""
    return _MARKED.sub(lambda found: f"`{_keywords(found[1])}`", message)


def _keywords(flags: str) -> str:
    """``--tested 30 --use a=1 --use b=2`` as ``tested=30, use={"a": 1, "b": 2}``."""
    try:
        words = shlex.split(flags)
    except ValueError:  # a stray quotation mark in a user's name
        words = flags.split()
    given: dict[str, list[str]] = {}
    for word in words:
        if re.match("--[a-z]", word):
            name = word[2:].replace("-", "_")
            values = given.setdefault(_PLURALS.get(name, name), [])
        else:
            values.append(word)
    return ", ".join(f"{key}={_literal(texts)}" if texts else key for key, texts in given.items())


def _literal(texts: list[str]) -> str:
    def quoted(text: str) -> str:
        is_bare = _NUMBER.fullmatch(text) or text == "VALUE"
        return text if is_bare else json.dumps(text, ensure_ascii=False)

    if all("=" in text for text in texts):
        pairs = (text.split("=", 1) for text in texts)
        return "{" + ", ".join(f"{quoted(name)}: {quoted(value)}" for name, value in pairs) + "}"
    return quoted(texts[0]) if len(texts) == 1 else f"[{', '.join(map(quoted, texts))}]"
