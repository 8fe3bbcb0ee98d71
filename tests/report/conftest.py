import pytest

from pinlife import examples


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the small examples in it."""
    for name in ("assess", "rate", "study"):
        examples.copy(name, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path
