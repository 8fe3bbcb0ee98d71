"""A live server on loopback, and a job that runs until it is told to end."""

import json
import socket
import threading
import time
from contextlib import contextmanager
from importlib import resources

import httpx
import uvicorn

from pinlife.analyses.catalogue import Analysis

ANNEX_B = ("annex_b.csv", (resources.files("pinlife.examples") / "annex_b.csv").read_bytes())
# Whether 1 is a failure or a running unit is for the user to say.
DOUBTFUL = (
    "lives.csv",
    b"time (h),censor\n120,1\n340,1\n410,0\n560,1\n700,0\n810,1\n950,0\n990,1\n",
)


@contextmanager
def serving(app):
    """Yields a client of `app`."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        config = uvicorn.Config(app, log_config=None, ws="none", timeout_graceful_shutdown=1)
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        try:
            with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


def form(file=None, **options):
    return {"files": {"options": (None, json.dumps(options))} | ({"file": file} if file else {})}


def outcome(client, route, file=None, **options):
    """The last line of one of the page's own requests."""
    lines = client.post(f"/page/{route}", **form(file, **options)).text.splitlines()
    return json.loads(lines[-1])["outcome"]


class EndlessLife:
    """Makes `life` report progress until `release` is set, or until it is cancelled."""

    def __init__(self, monkeypatch):
        self.started, self.ended, self.release = (threading.Event() for _ in range(3))
        real = Analysis.function.fget

        def function(analysis):
            def life(progress, **keywords):
                self.started.set()
                try:
                    while not self.release.is_set():
                        progress(1, 4)
                        time.sleep(0.02)
                finally:
                    self.ended.set()
                return real(analysis)(**keywords)

            vars(life).update(vars(real(analysis)))
            return life if analysis.name == "life" else real(analysis)

        monkeypatch.setattr(Analysis, "function", property(function))
