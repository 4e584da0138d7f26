import pytest
from corpora import EXAMPLE, appointments

from cascade import InputError, Translator, export_levels, load_model, save_model, train_model


def test_each_level_loads_on_its_own(example, tmp_path):
    # This has all the levels of the example, with far fewer patterns to load.
    save_model(train_model(appointments()[::10], EXAMPLE / "grammar.grm"), tmp_path / "model")
    model = load_model(tmp_path / "model")
    assert len({*model.learned.patterns["label"]}) == len({*example.learned.patterns["label"]})
    levels = [line for line in export_levels(model) if line.startswith("# Level")]
    assert len(levels) > 2
    for level in range(1, len(levels) + 1):
        lines = list(export_levels(model, [level]))
        (tmp_path / "level.grm").write_text("\n".join(lines), "utf-8")
        assert f"# Level {level}" in lines
        assert Translator(grammars=tmp_path / "level.grm").translate("Xyz") == "Xyz"
    with pytest.raises(InputError, match="no level 99"):
        list(export_levels(model, [99]))


def test_words_that_look_like_syntax_survive_training_and_export(tmp_path):
    odd = ["[b]", "\\", "|||", "#", "@NUMBER", "<eps>", "<s>", "</s>", "😀", "@*", "##"]
    pairs = [
        (f"{word} {letter}", f"{letter.upper()} {word}")
        for word, letter in zip(odd, "abcdefghijk", strict=True)
    ]
    model = train_model(pairs, tokenized=True)
    (tmp_path / "all.grm").write_text("\n".join(export_levels(model)), "utf-8")
    exported = Translator(grammars=tmp_path / "all.grm", tokenized=True)
    for translator in Translator(model, stored=False), exported:
        assert [(source, translator.translate(source)) for source, _ in pairs] == pairs
