from pathlib import Path

import pytest

from cascade.grammar.thrax.evaluator import Evaluator

MAIN = "import 'words.grm' as w;\nexport X = w.W;\nt = AssertNull[X];"


@pytest.fixture
def redone(findings, monkeypatch):
    """The files that compiling a text has to run."""
    Path("words.grm").write_text("export W = StringFile['w.tsv'];")
    Path("w.tsv").write_text("a\tb\n")
    findings(MAIN)
    names, run = [], Evaluator.run
    monkeypatch.setattr(Evaluator, "run", lambda e: (names.append(e.module.source.name), run(e)))
    return lambda text: (findings(text), names)[1]


def test_other_lines_redo_nothing_and_places_follow(redone, findings):
    text = f"@A # a # b\n# note\n{MAIN}\ntest @A # a # b"
    assert redone(text) == []
    assert findings(text).outcomes[0].spot.place.line == 5


def test_an_edit_redoes_its_own_file(redone):
    assert redone(MAIN + 'y = "b";') == ["g.grm"]


def test_changed_data_redoes_all_that_use_it(redone, findings):
    Path("w.tsv").write_text("a\tc\n")
    assert redone(MAIN) == ["words.grm", "g.grm"]
    assert findings(MAIN).outcomes[0].actual == "c"


def test_damaged_entries_are_made_again(redone):
    for entry in Path("cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:-1] + b"?")
    assert redone(MAIN) == ["words.grm", "g.grm"]
