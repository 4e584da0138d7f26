import pytest

from cascade import Translator, explain, train_model
from cascade.explanations.trying import Judge
from cascade.translate.translator import pipeline_of


@pytest.mark.parametrize(
    ("sentence", "want"),
    [
        ("Wir treffen uns am Montag in Mailand.", "We will meet on Monday in Milan."),
        ("Danke für die Einladung.", "Many thanks for the invitation."),
        ("Danke für die Einladung.", "Thank you for the # invitation @home."),
        ("Guten Morgen, Frau Fischer.", "Morning!"),
    ],
)
def test_the_pasted_line_gives_the_wanted_text(tmp_path, example, sentence, want):
    hint = explain(Translator(example), sentence, want).hint
    (tmp_path / "fix.grm").write_text(hint.line + "\n", "utf-8")
    assert Translator(example, tmp_path / "fix.grm").translate(sentence) == want


def test_the_line_covers_no_more_than_it_must(example):
    translator, sentence = Translator(example), "Wir treffen uns in Mailand."
    assert explain(translator, sentence).hint.line == "@FIX # Mailand # Mailand"
    found = explain(translator, sentence, "We will meet in Milan.")
    assert found.hint.line == "@FIX # Mailand # Milan"


def test_a_rule_that_cannot_be_beaten_is_to_be_replaced(tmp_path):
    (tmp_path / "g.grm").write_text('export A = ("a" : "x") <-1>;\n')
    hint = explain(Translator(None, tmp_path / "g.grm"), "a", "y").hint
    assert (hint.line, "in place of" in hint.advice) == ("@A # a # y", True)


def test_a_line_that_would_break_training_pairs_is_not_advised(tmp_path):
    pairs = [("no longer", "nicht mehr"), ("no", "nein"), ("no comment", "nein Kommentar")]
    pairs += [("comment", "Kommentar"), ("file", "Datei"), ("longer", "länger")]
    translator = Translator(train_model(pairs * 3, tokenized=True))
    found = explain(translator, "no file", "keine Datei")
    assert found.hint.line == "@FIX # no file # keine Datei"
    assert 'just "no" would change 3 right' in str(found)
    assert "nicht mehr</span> →" in found.to_html()


def test_the_sides_of_a_line_translate_each_other():
    pairs = [("weiß", "white"), ("blau", "blue"), ("ein", "a"), ("rot", "red")]
    judge = Judge(pipeline_of(Translator(train_model(pairs * 3))))
    assert judge.translate_each_other(["fass"], ["barrel"], ["ein", "blau-weißes"])
    assert not judge.translate_each_other(["fass"], ["white", "barrel"], ["ein", "blau-weißes"])
    assert judge.translate_each_other(["weißes", "fass"], ["white", "barrel"], ["ein"])
