import io
from pathlib import Path

import pytest

from cascade.grammar.fst.exports import Export
from cascade.grammar.thrax.limits import Watch
from cascade.grammar.thrax.sources import Importer
from cascade.grammar.thrax.worker import compile_modules
from cascade.support.system import deadline


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CASCADE_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def findings(tmp_path, monkeypatch):
    """Compile a text in this process, which is quicker, and without the limits."""
    monkeypatch.setattr(deadline, "end_after", lambda seconds: None)

    def compile_text(text):
        source = Importer([Path()], None, {}).source("g.grm", text, None)
        watch = Watch(io.BytesIO(), None)
        return compile_modules(source.family, tmp_path / "cache", None, watch)[source].findings

    return compile_text


@pytest.fixture
def outputs(findings):
    """The outputs of an expression for a text, each with its cost."""

    def apply(expression, text, before=""):
        made = findings(f"{before}export X = {expression};").exports[-1]
        return dict(Export("X", made.data, made.mode).outputs(text, 9))

    return apply
