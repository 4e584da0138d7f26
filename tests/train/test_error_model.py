from cascade import Translator, export_levels, train_model

NOUNS = [f"ding{letter}" for letter in "abcdefgh"]


def corpus():
    for noun in NOUNS:
        thing = noun.replace("ding", "thing")
        yield f"{noun} kommt", f"{thing} comes"
        yield f"{noun} doch kommt", f"{thing} comes"
        yield f"{noun} nicht kommt", f"{thing} not comes"
        yield from ((f"{article} {noun}", f"a {thing}") for article in ("ein", "eine"))
        yield from ((f"{number} {noun}", f"{number} {thing}") for number in "23")


def test_only_edits_that_keep_the_translation_are_learned():
    model = train_model([*corpus()] * 2, tokenized=True)
    edits = {line.rpartition(" # ")[0] for line in export_levels(model) if line.startswith("edit")}
    assert edits == {"edit insert # doch", "edit delete # doch", "edit substitute # ein # eine"}


def test_a_learned_edit_serves_learned_patterns_but_not_a_persons_rule(tmp_path):
    model = train_model([*corpus(), ("ein moment", "hold on")] * 2, tokenized=True)
    (tmp_path / "fix.grm").write_text("@FIX # ein dinga # the one")
    translator = Translator(model, tmp_path / "fix.grm")
    assert translator.translate("ein doch moment") == "hold on"
    assert translator.translate("ein dinga") == "the one"
    assert translator.translate("eine dinga") == "a thinga"
