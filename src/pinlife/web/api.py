"""The public routes: an analysis of an upload, and the report of a result document."""

from collections.abc import Awaitable, Callable
from concurrent.futures import Executor
from importlib import resources

from fastapi import APIRouter, HTTPException, Request, Response

from pinlife.analyses.catalogue import ANALYSES, Analysis
from pinlife.results import report_files
from pinlife.results.loading import load_result
from pinlife.web import openapi
from pinlife.web.forms import route_of
from pinlife.web.jobs import Progress, finished
from pinlife.web.submission import json_object, submission_of

JSON = "application/json"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_REPORTS = {"html": "text/html", "pdf": "application/pdf", "xlsx": XLSX}


def routes(pool: Executor, most_bytes: int) -> APIRouter:
    router = APIRouter()

    def endpoint(analysis: Analysis) -> Callable[[Request], Awaitable[Response]]:
        async def analyse(request: Request) -> Response:
            submission = await submission_of(analysis, request, most_bytes)
            text = await finished(pool, request, lambda tell: submission.run(tell).to_json())
            return Response(text, media_type=JSON)

        return analyse

    for analysis in ANALYSES.values():
        router.add_api_route(
            f"/api/{route_of(analysis)}",
            endpoint(analysis),
            methods=["POST"],
            summary=analysis.summary,
            operation_id=analysis.name.replace(" ", "_").replace("-", "_"),
            openapi_extra=openapi.operation_of(analysis),
        )

    @router.post(
        "/api/report/{ending}",
        summary="Write the report of a result document, as html, pdf or xlsx.",
        operation_id="report",
        response_class=Response,
        openapi_extra=openapi.REPORT,
    )
    async def report(ending: str, request: Request) -> Response:
        if ending not in _REPORTS:
            raise HTTPException(404, f"A report is one of: {', '.join(_REPORTS)}.")
        body = await request.body()

        def write(_: Progress) -> bytes:
            result = load_result(json_object(body, "The request"))
            return report_files.writer_for(f"report.{ending}")(result._document)

        saved = {"Content-Disposition": f'attachment; filename="report.{ending}"'}
        return Response(await finished(pool, request, write), 200, saved, _REPORTS[ending])

    @router.get(f"/{openapi.RESULT_SCHEMA}", include_in_schema=False)
    def result_schema() -> Response:
        schema = resources.files("pinlife") / openapi.RESULT_SCHEMA
        return Response(schema.read_bytes(), media_type=JSON)

    return router
