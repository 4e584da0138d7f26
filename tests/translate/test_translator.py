import pytest

from cascade import Translator, export_levels, load_model, save_model, train_model
from cascade.support.disk.folders import shipped

EXAMPLE = shipped("examples") / "appointments"
SENTENCES = (EXAMPLE / "test.de").read_text("utf-8").splitlines()


def grammar_file(tmp_path, text):
    (tmp_path / "added.grm").write_text(text, "utf-8")
    return tmp_path / "added.grm"


@pytest.mark.parametrize(
    "rule", ["@FIX # Termin # rendezvous # 0.001", 'export FIX = "Termin" : "rendezvous";']
)
def test_one_line_mends_its_word_and_leaves_other_sentences_as_they_were(example, tmp_path, rule):
    before = Translator(example).translate_all(SENTENCES)
    after = Translator(example, grammar_file(tmp_path, rule)).translate_all(SENTENCES)
    mended = 0
    for source, old, new in zip(SENTENCES, before, after, strict=True):
        if "Termin" in source.replace(".", " ").replace("?", " ").replace(",", " ").split():
            mended += 1
            assert "rendezvous" in new
        else:
            assert new == old
    assert mended > 3


def test_a_suggestion_only_competes(example, tmp_path):
    file = grammar_file(tmp_path, "@FIX # Montag # Moonday # 0.001\n@FIX # Tapir # tapir")
    translation = Translator(example, suggestions=file).translate("Ein Tapir kommt am Montag.")
    assert "tapir" in translation and "Monday" in translation


def test_a_rule_may_use_the_models_categories_and_start_with_a_capital(example, tmp_path):
    file = grammar_file(tmp_path, "@FIX # Wir treffen uns am @WEEKDAY . # @WEEKDAY it is!")
    assert Translator(example, file).translate("Wir treffen uns am Freitag.") == "Friday it is!"


def test_the_models_own_grammar_given_again_changes_nothing(example):
    again = Translator(example, EXAMPLE / "grammar.grm")
    assert list(again.translate_all(SENTENCES)) == list(
        Translator(example).translate_all(SENTENCES)
    )


def test_an_export_labels_training_text_and_lives_on_in_the_model(tmp_path):
    file = grammar_file(
        tmp_path,
        'unit = ("zwei" : "two") | ("drei" : "three") | ("fünf" : "five");\n'
        'export N = unit ("hundert" : " hundred")?;',
    )
    pairs = [
        ("es sind zweihundert da", "two hundred there are"),
        ("es sind drei da", "three there are"),
        ("gut", "good"),
    ]
    save_model(train_model(pairs, file), tmp_path / "model")
    file.unlink()
    assert Translator(tmp_path / "model").translate("es sind fünf da") == "five there are"
    exported = grammar_file(tmp_path, "\n".join(export_levels(load_model(tmp_path / "model"))))
    assert Translator(grammars=exported).translate("es sind fünf da") == "five there are"
