"""The application, put together."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse
from starlette.requests import ClientDisconnect

from pinlife._errors import InputError, PinlifeError
from pinlife._version import __version__
from pinlife.web import api, errors, page
from pinlife.web.guard import LOOPBACK, RequestGuard


def create_app(
    *,
    hosts: Iterable[str] = LOOPBACK,
    max_upload_bytes: int = 50_000_000,
    max_running: int = 4,
    max_waiting: int = 16,
) -> FastAPI:
    """The page and the HTTP API, as an ASGI application to serve or to mount. It has no login.

    Parameters
    ----------
    hosts : iterable of str, optional
        The names under which it answers, such as ``["lab.example.com"]``. A request with another
        Host or Origin gets status 403. The default is the loopback names.
    max_upload_bytes : int, optional
        A larger request gets status 413.
    max_running : int, optional
        The jobs that run at once, each in a thread.
    max_waiting : int, optional
        The jobs that wait for their turn. One more gets status 429.

    Returns
    -------
    fastapi.FastAPI
        It keeps nothing between requests.

    Raises
    ------
    InputError
        If a limit leaves no room for a job.

    Examples
    --------
    >>> from pinlife.web import create_app
    >>> "/api/assess" in create_app(hosts=["lab.example.com"]).openapi()["paths"]
    True
    """
    if min(max_upload_bytes, max_running) < 1 or max_waiting < 0:
        raise InputError("max_upload_bytes and max_running must be at least 1, and max_waiting 0.")
    # FastAPI's own pages of documentation fetch their scripts from the internet.
    app = FastAPI(title="pinlife", version=__version__, docs_url=None, redoc_url=None)
    pool = ThreadPoolExecutor(max_running, "pinlife-job")
    app.include_router(api.routes(pool, max_upload_bytes))
    app.include_router(page.routes(pool, max_upload_bytes))
    app.add_middleware(
        RequestGuard,
        hosts=[hosts] if isinstance(hosts, str) else list(hosts),
        most_bytes=max_upload_bytes,
        most_posts=max_running + max_waiting,
    )

    @app.exception_handler(PinlifeError)
    async def explain(request: Request, error: PinlifeError) -> Response:
        return JSONResponse(errors.body_of(error), errors.status_of(error))

    @app.exception_handler(ClientDisconnect)
    async def forget(request: Request, error: ClientDisconnect) -> Response:
        return Response(status_code=499)  # nobody reads it

    return app
