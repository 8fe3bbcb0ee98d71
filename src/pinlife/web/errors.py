"""An error as the status and the JSON body of a response."""

from typing import Any

from pinlife._errors import AmbiguityError, FitError, InputError, PinlifeError, as_flags, with_flags


def status_of(error: PinlifeError) -> int:
    """A plugin that fails is the server's fault, not the client's."""
    return 400 if isinstance(error, InputError) else 422 if isinstance(error, FitError) else 500


def body_of(error: PinlifeError, *, flags: bool = False) -> dict[str, Any]:
    """The message, and the choices that answer a question. The page spells options as `flags`."""
    body: dict[str, Any] = {"detail": with_flags(error) if flags else str(error)}
    if isinstance(error, AmbiguityError):
        for one in error.readings if flags else ():  # the page has a button for each
            said = as_flags(f" If {one.description}, add {one.option}.")
            body["detail"] = body["detail"].replace(said, "")
        body |= {"column": error.column, "readings": [one._asdict() for one in error.readings]}
    return body
