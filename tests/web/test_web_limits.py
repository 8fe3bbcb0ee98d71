"""Who is answered, how much is taken, and what becomes of a job."""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from click.testing import CliRunner
from fastapi import FastAPI

from pinlife.cli import main
from pinlife.web import create_app
from web_cases import ANNEX_B, DOUBTFUL, form, serving

LEVELS = form(low=120, high=158)
LIVES = form(DOUBTFUL, ignore="censor", distribution="exponential")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:{port}", "Origin": "http://localhost:{port}"}, 200),
        ({"Origin": "http://127.0.0.1:{port}"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "localhost.other.example:{port}"}, 403),
        ({"Host": "other.example:{port}", "Origin": "http://other.example:{port}"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://127.0.0.1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin(client, headers, status):
    headers = {name: text.format(port=client.base_url.port) for name, text in headers.items()}
    assert client.post("/api/plan/levels", headers=headers, **LEVELS).status_code == status
    assert client.get("/", headers=headers).status_code == status


def test_a_mounted_app_answers_under_its_own_hosts():
    portal = FastAPI()
    portal.mount("/tools/pinlife", create_app(hosts=["lab.example"]))
    own = {"Host": "lab.example", "Origin": "https://lab.example"}
    with serving(portal) as client:
        address = "/tools/pinlife/api/plan/levels"
        assert client.post(address, headers=own, **LEVELS).status_code == 200
        assert client.post(address, **LEVELS).status_code == 403


def test_a_large_upload_is_refused_with_or_without_a_length():
    with serving(create_app(max_upload_bytes=2000)) as client:
        assert client.post("/api/assess", **form(ANNEX_B)).status_code == 200
        large = client.build_request("POST", "/api/assess", **form(("a.csv", b"1\n2\n" * 600)))
        assert client.send(large).status_code == 413
        kind = {"Content-Type": large.headers["Content-Type"]}
        chunked = client.post("/api/assess", content=iter([large.read()]), headers=kind)
        assert chunked.status_code == 413


def test_no_file_is_kept(client, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    spooled = ("a.csv", ANNEX_B[1] + b"\n" * 1_100_000)
    assert client.post("/api/assess", **form(spooled)).status_code == 200
    assert list(tmp_path.iterdir()) == []


def test_a_long_job_blocks_nothing_and_ends_when_its_client_leaves(client, endless):
    with client.stream("POST", "/page/run/life", **LIVES) as stream:
        lines = map(json.loads, stream.iter_lines())
        assert next(line for line in lines if line["progress"])["progress"] == [1, 4]
        assert client.get("/").status_code == 200
        assert client.post("/api/plan/levels", **LEVELS).status_code == 200
        assert not endless.ended.is_set()
    assert endless.ended.wait(60)


def test_a_client_of_the_api_cancels_by_hanging_up(client, endless):
    with pytest.raises(httpx.ReadTimeout):
        client.post("/api/life", timeout=httpx.Timeout(60, read=1), **LIVES)
    assert endless.ended.wait(60)


def test_jobs_wait_for_their_turn_and_too_many_are_refused(endless):
    with serving(create_app(max_running=1, max_waiting=1)) as client, ThreadPoolExecutor() as pool:
        first = pool.submit(client.post, "/api/life", **LIVES)
        assert endless.started.wait(60)
        with client.stream("POST", "/page/run/plan/levels", **LEVELS) as second:
            lines = map(json.loads, second.iter_lines())
            assert next(lines)["waiting"]
            assert client.post("/api/plan/levels", **LEVELS).status_code == 429
            assert client.get("/").status_code == 200
            endless.release.set()
            assert "answer" in [*lines][-1]["outcome"]
        assert first.result().status_code == 200
        assert client.post("/api/plan/levels", **LEVELS).status_code == 200


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_the_command_serves_on_loopback_until_ctrl_c(tmp_path):
    command = [sys.executable, "-m", "pinlife", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a runner may ignore it
    ) as server:
        try:
            address = server.stdout.readline().split()[-1]
            assert address.startswith("http://127.0.0.1:")
            assert "<h1>pinlife</h1>" in httpx.get(address, trust_env=False, timeout=60).text
            server.send_signal(signal.SIGINT)
            assert (server.communicate(timeout=60)[1], server.returncode) == ("", 0)
        finally:
            server.kill()


def test_a_port_in_use_is_said():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = CliRunner().invoke(main, ["serve", "--port", str(taken.getsockname()[1])])
    assert done.exit_code == 2
    assert "Give another --port" in done.stderr


def test_other_commands_load_no_web_framework():
    code = (
        "import sys; from pinlife.cli import main; main(['--help'], standalone_mode=False); "
        "assert not {'fastapi', 'starlette', 'uvicorn'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
