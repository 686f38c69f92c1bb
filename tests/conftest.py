import io
from types import SimpleNamespace

import pytest
from hypothesis import settings

from app.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command line in this process: `cli("explain", "--json").out`."""

    monkeypatch.setattr("app.cli.streams._encoding_of_pipes", lambda: "utf-8")

    def run(*words, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = main([str(word) for word in words])
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    return run
