"""The page's own routes, which are private. The browser holds the file and the result."""

import json
import logging
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Executor
from importlib import resources
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import StreamingResponse

from pinlife import examples
from pinlife._errors import PinlifeError
from pinlife._version import __version__
from pinlife._wording import printable
from pinlife.analyses.catalogue import ANALYSES, Analysis
from pinlife.report import outline_of
from pinlife.report.sections.reproduction import command_line
from pinlife.web import errors
from pinlife.web.api import XLSX
from pinlife.web.blank_sheet import blank_sheet
from pinlife.web.forms import form_of, route_of
from pinlife.web.jobs import PooledJob, Progress, StopWork
from pinlife.web.preview import TablePreview
from pinlife.web.submission import STORED_RESULTS, Submission, submission_of

# Not `mimetypes`: on Windows it asks the registry, which may call a script plain text.
_MEDIA = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_FAULT = "This is a fault in pinlife, and no verdict. Please report it, with the server's log."


def routes(pool: Executor, most_bytes: int) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    static = {
        file.name: Response(file.read_bytes(), media_type=_MEDIA[ending])
        for file in resources.files("pinlife.web.static").iterdir()
        if (ending := file.name.rpartition(".")[2]) in _MEDIA
    }

    @router.get("/")
    async def index() -> Response:
        return await static_file("index.html")

    @router.get("/static/{name}")
    async def static_file(name: str) -> Response:
        if name not in static:
            raise HTTPException(404)
        return Response(static[name].body, media_type=static[name].media_type)

    @router.get("/page/forms")
    def forms() -> dict[str, Any]:
        found = [form_of(analysis) for analysis in ANALYSES.values()]
        return {"version": __version__, "most_bytes": most_bytes, "analyses": found}

    @router.get("/page/example/{name}")
    def example(name: str) -> Response:
        if not any(name in one.files for one in examples.EXAMPLES.values()):
            raise HTTPException(404)
        kind = XLSX if name.endswith(".xlsx") else "text/csv"
        return Response(examples.content_of(name), media_type=kind)

    @router.get("/page/blank/{route:path}")
    def blank(route: str) -> Response:
        if not (headers := _analysis_at(route).blank_sheet):
            raise HTTPException(404)
        return Response(blank_sheet(headers), media_type=XLSX)

    @router.post("/page/read/{route:path}")
    async def read(route: str, request: Request) -> Response:
        submission = await submission_of(_analysis_at(route), request, most_bytes)
        return _streamed(pool, lambda _: _outcome(submission, _stop))

    @router.post("/page/run/{route:path}")
    async def run(route: str, request: Request) -> Response:
        submission = await submission_of(_analysis_at(route), request, most_bytes)
        return _streamed(pool, lambda progress: _outcome(submission, progress))

    return router


def _analysis_at(route: str) -> Analysis:
    for analysis in ANALYSES.values():
        if route_of(analysis) == route:
            return analysis
    raise HTTPException(404)


def _stop(done: int, total: int) -> None:
    """The file has been read by the time that long work begins."""
    raise StopWork


def _outcome(submission: Submission, progress: Progress) -> dict[str, Any]:
    """The tables that were read, with the `answer` or the `error`."""
    preview, outcome = TablePreview(submission), dict[str, Any]()
    try:
        with preview.watch():
            result = submission.run(progress)
    except PinlifeError as error:
        outcome["error"] = errors.body_of(error, flags=True)
    except StopWork:
        pass
    else:
        keywords = [item for item in submission.keywords().items() if item[0] != STORED_RESULTS]
        function = submission.analysis.name.replace(" ", ".")
        file = submission.file.name if submission.file else None
        outline = outline_of(result._document)
        outcome["answer"] = {
            "verdict": result.verdict,
            "headline": printable(outline.headline),
            "statement": [(label, printable(text)) for label, text in outline.statement],
            "warnings": len(result.warnings),
            "command": command_line(function, file, keywords),
            "document": result.to_json(),  # as text, since JavaScript would write 1.0 as 1
        }
    return outcome | preview.shown(failed="error" in outcome)


def _streamed(pool: Executor, work: Callable[[Progress], dict[str, Any]]) -> Response:
    """Lines of JSON: the progress, and last the `outcome`. To hang up cancels the work."""

    async def lines() -> AsyncIterator[str]:
        with PooledJob(pool, work) as job:
            while not await job.ends_soon():
                yield json.dumps({"waiting": job.waiting, "progress": job.progress}) + "\n"
            try:
                outcome = job.result()
            except Exception:  # the status has been sent already
                logging.getLogger("pinlife.web").exception("Fault in an analysis")
                outcome = {"error": {"detail": _FAULT}, "tables": [], "sheets": []}
            yield json.dumps({"outcome": outcome}) + "\n"

    unbuffered = {"X-Accel-Buffering": "no"}  # for nginx
    return StreamingResponse(lines(), headers=unbuffered, media_type="application/x-ndjson")
