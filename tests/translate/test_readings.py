import pytest

from cascade import InputError, Translator, explain, train_model

WORDS = {"hunde": "dog", "hütte": "house", "rote": "red", "kleine": "small", "die": "the"}
PAIRS = [
    *WORDS.items(),
    ("die rote hütte", "the red house"),
    ("die kleine hütte", "the small house"),
]


@pytest.fixture(scope="module")
def model():
    return train_model(PAIRS * 3, tokenized=True)


def test_unknown_words_are_split_or_read_as_known_forms(model):
    assert Translator(model).translate("die roten hundehütte 17") == "the red dog house 17"
    assert Translator(model, edits=0).translate("roten") == "roten"


def test_a_guess_shows_as_an_edit_and_the_hint_names_the_whole_word(model):
    explanation = explain(Translator(model), "hundehütte")
    assert 'read "hundehütte" as "hütte"' in str(explanation)
    assert explanation.hint.line == "@FIX # hundehütte # dog house"


def test_a_rule_binds_only_the_word_that_it_names(model, tmp_path):
    (tmp_path / "fix.grm").write_text("@FIX # hütte # shed # 0.0001\n", "utf-8")
    translator = Translator(model, tmp_path / "fix.grm")
    assert translator.translate("hütte") == "shed"
    assert translator.translate("hundehütte") == "dog house"


def test_a_very_long_line_is_translated_and_an_endless_one_refused(model):
    assert Translator(model).translate("die rote hütte " * 700).split().count("house") == 700
    with pytest.raises(InputError, match="20,001 words"):
        Translator(model).translate("die " * 20_001)
