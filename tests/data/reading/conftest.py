import pytest

from courseware.data.sources import load_series


@pytest.fixture
def load(tmp_path):
    """Reads a text as the file mine.csv."""

    def load(text, *arguments, encoding="utf-8", **options):
        path = tmp_path / "mine.csv"
        path.write_bytes(text.encode(encoding))
        return load_series(path, *arguments, **options)

    return load
