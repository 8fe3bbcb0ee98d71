"""How a command ends. Python and Click give 1 for most failures, which would read as "not met"."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from pinlife._errors import PinlifeError, with_flags
from pinlife._wording import printable
from pinlife.cli import output

UNUSABLE = 2  # an input, an option, a plugin or the output
FAULT = 3
INTERRUPTED = 130


@contextmanager
def on_failure() -> Iterator[None]:
    """Say what went wrong, and exit with its status. Only `Context.exit` can give another."""
    try:
        yield
    except click.exceptions.Exit:
        raise
    except BaseException as error:
        status = _status(error)
        with suppress(OSError, KeyboardInterrupt):  # standard error may be full or closed too
            _explain(error, status)
        _drop_unwritten()
        raise click.exceptions.Exit(status) from error


def _status(error: BaseException) -> int:
    if isinstance(error, KeyboardInterrupt | click.Abort):
        return INTERRUPTED
    # Trouble with a named file is an InputError by now. A stream's error has no file name.
    of_stream = isinstance(error, OSError) and error.errno and error.filename is None
    expected = isinstance(error, PinlifeError | click.ClickException | MemoryError)
    return UNUSABLE if expected or of_stream else FAULT


def _explain(error: BaseException, status: int) -> None:
    if status == FAULT:
        output.complain("Fault", "".join(traceback.format_exception(error)).rstrip())
        output.complain("Error", "This is a fault in pinlife, and no verdict. Please report it.")
    elif isinstance(error, click.ClickException):
        lines = error.format_message().split("\n")
        if (shown := list(map(printable, lines))) != lines:  # it may quote a file's name
            error = click.UsageError("\n".join(shown), getattr(error, "ctx", None))
        error.show()
    elif isinstance(error, PinlifeError):
        output.complain("Error", with_flags(error))
    elif isinstance(error, MemoryError):
        output.complain("Error", "There is not enough memory. Use fewer --jobs, or less data.")
    elif isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
        output.complain("Error", f"Cannot write the output: {error.strerror}.")


def _drop_unwritten() -> None:
    """Python flushes the streams as it ends, and changes the status to 120 if that fails."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
