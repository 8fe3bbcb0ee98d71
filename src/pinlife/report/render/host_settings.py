"""Keeps the Matplotlib settings of a computer, a folder or a host program from breaking a plot."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import chdir, contextmanager, nullcontext, suppress
from typing import Any

_NOT_STYLE = ("backend", "interactive")  # to read `backend` would import pyplot


def import_matplotlib(*, read_rc_files: bool = True) -> None:
    """Import it even if MPLBACKEND names no backend. Files are drawn without one.

    Leaving out the matplotlibrc files, which may be damaged, is for pinlife's own process only.
    """
    if "matplotlib" in sys.modules:
        return
    backend = os.environ.get("MPLBACKEND")
    variables = {"MPLBACKEND": ""} | ({} if read_rc_files else {"MATPLOTLIBRC": os.devnull})
    # A file in the working folder would come before the variable.
    step_aside = not read_rc_files and os.path.exists("matplotlibrc")
    with _environment(variables), chdir(os.path.dirname(__file__)) if step_aside else nullcontext():
        import matplotlib
    if backend:
        with suppress(ValueError):  # as the import would have, for the host's own plots
            matplotlib.rcParams["backend"] = backend


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def defaults(names: Iterable[str] | None = None) -> Iterator[None]:
    """Matplotlib's defaults for these settings, or for all.

    Settings belong to the whole process. So unlike `rc_context`, this touches only those that
    differ, and cannot undo another thread's change to the rest.
    """
    import_matplotlib()
    import matplotlib

    usual: Any = matplotlib.rcParamsDefault
    with changed({name: usual[name] for name in names or usual if not name.startswith(_NOT_STYLE)}):
        yield


@contextmanager
def changed(values: Mapping[str, object]) -> Iterator[None]:
    """These settings for a while. Those that have their value already are not touched."""
    import matplotlib

    settings: Any = matplotlib.rcParams
    before = {name: settings[name] for name in values if settings[name] != values[name]}
    try:
        settings.update({name: values[name] for name in before})
        yield
    finally:
        settings.update(before)
