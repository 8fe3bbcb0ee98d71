import pytest

from pinlife.web import create_app
from web_cases import EndlessLife, serving


@pytest.fixture(scope="module")
def client():
    with serving(create_app()) as client:
        yield client


@pytest.fixture
def endless(monkeypatch):
    job = EndlessLife(monkeypatch)
    yield job
    job.release.set()
