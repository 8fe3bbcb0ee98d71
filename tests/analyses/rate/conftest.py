import pytest

import pinlife


@pytest.fixture
def listed():
    """The document of a parts list, given as one mapping for each row."""

    def run(*rows, ambient=40, **keywords):
        rows = [{"part": f"P{i}", "reference_rate": 1} | row for i, row in enumerate(rows, 1)]
        names = dict.fromkeys(name for row in rows for name in row)
        data = {name: [row.get(name) for row in rows] for name in names}
        keywords["profile" if isinstance(ambient, dict) else "ambient"] = ambient
        return pinlife.rate(data, **keywords).to_dict()

    return run


@pytest.fixture
def factors(listed):
    """The factors of one part."""
    return lambda kind, ambient=40, **cells: listed({"kind": kind} | cells, ambient=ambient)[
        "parts"
    ][0]["factors"]
