import io
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from corpora import write_pairs

import cascade
from cascade.cli.main import main


@pytest.fixture(scope="session")
def example():
    return cascade.example_model()


@pytest.fixture(scope="session")
def saved_example(example, tmp_path_factory):
    cascade.save_model(example, folder := tmp_path_factory.mktemp("example") / "model")
    return folder


@pytest.fixture
def folder(saved_example, tmp_path):
    """A copy of the saved example model, which the test may change."""
    return shutil.copytree(saved_example, tmp_path / "model")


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


@pytest.fixture
def translate(run):
    """The lines that `cascade translate` gives for the lines, with these options."""

    def translate_lines(lines, *options):
        status, output, messages = run("translate", *options, stdin="\n".join([*lines, ""]))
        assert status == 0, messages
        return output.split("\n")[:-1]

    return translate_lines


@pytest.fixture
def trained(run, tmp_path):
    """The options that name the model which `cascade train` saves for pairs or for a file."""

    def train(corpus, *options):
        folder = Path(tempfile.mkdtemp(dir=tmp_path))
        if not isinstance(corpus, Path):
            corpus = write_pairs(folder / "pairs.tsv", corpus)
        status, _, messages = run("train", corpus, "-o", folder / "model", *options)
        assert status == 0, messages
        return "-m", folder / "model"

    return train
