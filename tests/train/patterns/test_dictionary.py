import pytest

from cascade import Translator, export_levels, train_model

PAIRS = [("die bank", "the bench"), ("bank", "bench"), ("die", "the"), ("kahn", "boat")] * 3


@pytest.mark.parametrize("step", [1, -1])
def test_entries_fill_gaps_and_the_corpus_weights_them(tmp_path, step):
    entries = [
        ("bank", "bank"),
        ("nachen", "skiff"),
        ("nachen", "boat"),
        ("elch", "elk"),
        ("die", "the"),
    ]
    (tmp_path / "d.tsv").write_text("".join("\t".join(entry[::step]) + "\n" for entry in entries))
    translator = Translator(train_model(PAIRS, dictionaries=tmp_path / "d.tsv", tokenized=True))
    assert translator.translate("die bank") == "the bench"
    assert translator.translate("die elch") == "the elk"
    assert [each.text for each in translator.nbest("nachen", 2)] == ["boat", "skiff"]


def test_a_dictionary_tells_the_aligner_what_the_corpus_leaves_open(tmp_path):
    pairs = [("casa roja", "red house"), ("vino tinto", "dark wine")]
    (tmp_path / "words.tsv").write_text("casa\thouse\nroja\tred\n")
    model = train_model(pairs, tokenized=True, dictionaries=tmp_path / "words.tsv")
    lines = [line for line in export_levels(model) if " # casa # " in line]
    assert [line.split(" # ")[2] for line in lines] == ["house"]


def test_a_name_that_only_stood_in_a_compound_comes_alone():
    pairs = [
        ("show the HTTP status", "zeige den HTTP-Status"),
        ("show the log", "zeige den Verlauf"),
    ]
    pairs += [
        ("the HTTP status", "den HTTP-Status"),
        ("the status", "den Status"),
        ("show", "zeige"),
    ]
    model = train_model(pairs * 2, tokenized=True)
    assert Translator(model).translate("show HTTP") == "zeige HTTP"


def test_a_general_dictionary_is_abridged_and_yields_to_forms_of_the_corpus_words(tmp_path):
    filler = [(f"to w{'x' * (n % 9)}{n}", f"v{n}") for n in range(50_001)]
    entries = [("to verify", word) for word in ("belegen", "nachsehen", "testen", "verifizieren")]
    entries += [("branches", "Äste"), ("red herring", "Finte")]
    (tmp_path / "d.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in [*entries, *filler]), "utf-8")
    pairs = [("branch", "Branch"), ("the branch", "der Branch"), ("the", "der")] * 3
    model = train_model(pairs, dictionaries=tmp_path / "d.tsv", tokenized=True)
    translator = Translator(model)
    assert translator.translate("verify") == "verifizieren"
    assert translator.translate("branches") == "Branch"
    assert not any("Finte" in line for line in export_levels(model))
