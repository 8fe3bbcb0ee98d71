import pytest

from pinlife.inference.bounds import choice


@pytest.fixture(autouse=True)
def _few_draws(monkeypatch):
    """These tests compare runs with each other, and two chunks show that as well as twenty."""
    monkeypatch.setattr(choice, "draws_for", lambda level, **_: 600)
