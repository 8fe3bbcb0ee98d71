"""The `run` function: every analysis of a study, and the verdict of them all."""

import json
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from functools import partial
from typing import Annotated, Any

from pinlife._errors import FitError, InputError, PluginError
from pinlife.analyses.catalogue import ANALYSES
from pinlife.analyses.options import shared
from pinlife.analyses.options.declaration import Option, declared
from pinlife.analyses.sections.claim import worst_verdict
from pinlife.analyses.sections.provenance import provenance
from pinlife.analyses.study.file import Step, StudyFile, read_study
from pinlife.document.common import warning
from pinlife.inference.numerics.runner import DEFAULT_SEED, Runner
from pinlife.results.result import Result, result_of

Document = dict[str, Any]

_ERRORS = (InputError, FitError, PluginError)


@declared
def run(
    path: Annotated[str | os.PathLike[str], Option("The study file, in TOML.", "STUDY", "input")],
    *,
    info: shared.Info = None,
    executor: shared.Workers = None,
    progress: shared.Progress = None,
) -> Result:
    """Run the analyses of a study file, into one result.

    The whole file is checked first, and its paths are relative to it. Each analysis is one task of
    the `executor`, and `progress` counts the analyses.

    Returns
    -------
    Result
        Its `verdict` is the worst of the analyses' verdicts. Its document has the `analyses`, each
        with its `name` and its whole `result`.

    Raises
    ------
    InputError
        If the file cannot be used. One error names every analysis that has a fault.
    InputError, FitError, PluginError
        The error of an analysis that fails, with the analysis's name.

    Examples
    --------
    >>> import pinlife
    >>> result = pinlife.run("study.toml")
    >>> result.verdict
    'met'
    >>> [analysis["name"] for analysis in result.to_dict()["analyses"]]
    ['dry heat', 'contact resistance', 'endurance']
    """
    return run_study(read_study(path), executor, progress)


def run_study(
    study: StudyFile,
    executor: Executor | None = None,
    progress: Callable[..., object] | None = None,
) -> Result:
    """As `run`, for a file that has been read."""
    documents = _run_all(study, executor, progress)
    named = [(step.name, one) for step, one in zip(study.steps, documents, strict=True)]
    verdicts = [one["verdict"] for one in documents]
    record = provenance(settings={}, seed=DEFAULT_SEED, input_sha256=study.sha256)
    fields = {
        "title": study.title,
        "verdict": worst_verdict(verdicts),
        "analyses": [{"name": name, "result": one} for name, one in named],
        "warnings": [
            warning(each["code"], f"{name}: {each['message']}")
            for name, one in named
            for each in one["warnings"]
        ],
        "input": {"source": os.path.basename(study.source), "notes": []},
        "provenance": record | {"plugins": _plugins(documents)},
    }
    return result_of("study", fields)._titled(study.info, study.logo)


def _run_all(
    study: StudyFile, executor: Executor | None, progress: Callable[..., object] | None
) -> list[Document]:
    """Each analysis is one task of the executor, and does not get the executor itself.

    A task that waited for other tasks of its own pool could deadlock.
    """
    # Threads cannot be interrupted, so after Ctrl-C or an error their `progress` raises.
    over = threading.Event()
    work = partial(
        _run_one, study.source, over if isinstance(executor, ThreadPoolExecutor) else None
    )
    # An analysis of standard input runs here, since a worker process has none.
    done = {step.name: work(step) for step in study.steps if step.written_path == "-"}
    rest = [step for step in study.steps if step.name not in done]
    try:
        outcomes = Runner(executor=executor, progress=progress).map(work, rest)
        done |= zip((step.name for step in rest), outcomes, strict=True)
    finally:
        over.set()
    return [done[step.name] for step in study.steps]


def _run_one(source: str, over: threading.Event | None, step: Step) -> Document:
    keywords = dict(step.keywords)
    if over is not None and "progress" in ANALYSES[step.kind].options:
        keywords["progress"] = partial(_give_up, over)
    try:
        result = ANALYSES[step.kind].function(**keywords)
    except _ERRORS as error:
        kind = next(kind for kind in _ERRORS if isinstance(error, kind))
        raise kind(f"{source}, analysis {step.name!r}: {error}") from error
    if step.written_path in (None, "-"):
        return result.to_dict()
    # The result names the file as the study does, so that it is the same in any folder.
    whole, written = (json.dumps(path)[1:-1] for path in (keywords["data"], step.written_path))
    document: Document = json.loads(result.to_json().replace(whole, written))
    return document


def _give_up(over: threading.Event, *_: int) -> None:
    if over.is_set():
        raise CancelledError


def _plugins(documents: Sequence[Document]) -> list[Document]:
    used = (plugin for one in documents for plugin in one["provenance"]["plugins"])
    return list({(plugin["kind"], plugin["name"]): plugin for plugin in used}.values())
