import io
import sys

import pytest

import cascade
from cascade.cli.main import main


@pytest.fixture(scope="session")
def example():
    return cascade.example_model()


@pytest.fixture
def run(capsys, monkeypatch):
    """Run the command in this process and return (status, output, messages)."""

    def run_command(*arguments, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run_command
