"""A plain start leaves out the machinery that it does not use."""

import subprocess
import sys

import pytest

PAIRS = [("das haus", "the house"), ("das buch", "the book"), ("ein buch", "a book")] * 3
LISTING = """
import sys
from cascade.cli.main import main
main()
print(*sys.modules, file=sys.stderr)
"""
LIBRARIES = "numba pynini rapidfuzz regex rich networkx lark babel zipfile subprocess difflib csv"
OURS = """align.words train grammar.thrax grammar.syntax.loading grammar.syntax.statements neural
    formats.catalogues formats.tabular search.prefix search.results.derivation translate.completion
    translate.confidence translate.knowledge.glossary translate.drafts.reading"""


@pytest.mark.parametrize("is_piped", [False, True])
def test_a_plain_start_imports_nothing_heavy(trained, tmp_path, is_piped):
    (path := tmp_path / "line.de").write_text("das haus\n")
    options = *trained(PAIRS), "--no-stored", "-" if is_piped else path
    command = [sys.executable, "-c", LISTING, "translate", *options]
    for _ in range(2):  # The first run may have to compile.
        done = subprocess.run(command, input="das haus\n", capture_output=True, text=True)
    assert done.stdout == "the house\n"
    imported = set(done.stderr.split())
    assert "cascade.search.decoder" in imported
    assert not imported & {*LIBRARIES.split(), *(f"cascade.{name}" for name in OURS.split())}
