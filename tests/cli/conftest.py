import sys

import pytest

from scp.cli.main import main


@pytest.fixture
def call(monkeypatch, capsys):
    """Run the command in this process, which is quicker: its exit code, output and errors."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["scpbench", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code or 0, *capsys.readouterr()

    return call
