"""What `translate` says of the lines that it is unsure of, or cannot translate."""

import json
from pathlib import Path

import pytest

from cascade import Doubt, Translator
from cascade.translate.searching import Searcher

CASES = Path(__file__).parent / "cases"
SURE = "Wir treffen uns am Montag."


@pytest.fixture
def assessed(translate):
    return lambda line, *options: json.loads(translate([line], "--json", *options)[0])


def test_a_plain_line_has_no_doubts(assessed, translate, run):
    result = assessed(SURE)
    assert (result["text"], result["doubts"]) == (translate([SURE])[0], [])
    assert 0.5 < result["confidence"] <= 1
    assert run("translate", stdin=SURE)[2] == ""


@pytest.mark.parametrize(
    ("line", "kind", "word"),
    [
        ("Wir treffen uns am Xylofon.", "carried", "Xylofon"),
        ("Wir treffen uns am Monntag.", "guessed", "Monntag"),
    ],
)
def test_a_doubt_names_its_word_and_lowers_the_confidence(assessed, line, kind, word):
    result = assessed(line)
    assert result["doubts"] == [{"kind": kind, "words": [word]}]
    assert result["confidence"] < assessed(SURE)["confidence"]


def test_an_edit_is_a_doubt(tmp_path):
    (tmp_path / "g.grm").write_text("@T # um zwei # at two\nedit insert # so # 0.1\n")
    result = Translator(grammars=tmp_path / "g.grm").assess("um so zwei")
    assert (result.text, result.doubts) == ("at two", (Doubt("edit", ("so",)),))


def test_numbers_and_markup_are_no_doubt(assessed):
    assert assessed("Wir treffen uns in Raum 7731 (%s).")["doubts"] == []


def test_a_closing_line_counts_the_doubts(run):
    status, _, messages = run("translate", stdin=f"{SURE}\nXylofon\nZither Xylofon\n")
    assert status == 0
    assert len(messages.splitlines()) == 1
    assert "2 of 3 lines" in messages


@pytest.mark.parametrize(
    ("name", "options"), [("badbyte.txt", []), ("badlattice.txt", ["--lattice"])]
)
def test_keep_going_leaves_a_bad_line_empty(run, name, options):
    status, output, messages = run("translate", CASES / name, "--keep-going", *options)
    assert (status, list(map(bool, output.splitlines()))) == (2, [True, False, True])
    assert f"{name}:2" in messages
    status, output, messages = run("translate", CASES / name, *options)
    assert (status, len(output.splitlines())) == (2, 1)


def test_running_out_of_memory_names_the_line(run, monkeypatch):
    search = Searcher.results

    def limited(self, sentences):
        if any(len(sentence.readings.arcs) > 50 for sentence in sentences):
            raise MemoryError
        return search(self, sentences)

    monkeypatch.setattr(Searcher, "results", limited)
    status, output, messages = run("translate", "--keep-going", stdin=f"ja\n{'ja ' * 60}\nja\n")
    assert (status, list(map(bool, output.splitlines()))) == (2, [True, False, True])
    assert ":2" in messages
    assert "memory" in messages
