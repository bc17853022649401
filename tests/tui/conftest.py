import pytest
from support import sample_text


@pytest.fixture
def deck(tmp_path, monkeypatch):
    """A deck of the user's own, in the working folder."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "mine.sa3024"
    path.write_text(sample_text("sa3024"))
    return path
