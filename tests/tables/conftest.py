import pytest

from pinlife.tables.options import ReadOptions
from pinlife.tables.readings import read_readings


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it with these options."""

    def save_and_read(content, **options):
        path = tmp_path / "test.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_readings(path, ReadOptions(**options))

    return save_and_read
