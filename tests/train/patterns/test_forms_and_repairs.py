"""Other forms of a target word, classes by ending, and stored sentences that nearly match."""

from cascade import Translator, explain, train_model
from cascade.lm.endings import ending_classes

ADJECTIVES = {"new": "nuev", "small": "chic", "white": "blanc"}


def origins(translator, source):
    return [step.origin for step in explain(translator, source).steps]


def test_a_word_gets_a_form_that_the_corpus_has_only_for_another():
    pairs = [
        (f"{noun} {word}", f"{other} {stem}{ending}")
        for word, stem in ADJECTIVES.items()
        for noun, other, ending in (("house", "casa", "a"), ("car", "coche", "o"))
    ]
    pairs += [("car pretty", "coche bonito"), ("house nice", "casa bonita")]
    translator = Translator(train_model(pairs, tokenized=True))
    listed = [each.text for each in translator.nbest("house pretty", 9)]
    assert "casa bonita" in listed
    wanted = explain(translator, "house pretty", want="casa bonita").wanted
    assert "form" in [
        step.origin for step in wanted.steps or explain(translator, "house pretty").steps
    ]
    without_evidence = Translator(train_model(pairs[2:], tokenized=True))
    assert "casa bonita" not in [each.text for each in without_evidence.nbest("house pretty", 9)]


def test_a_stored_sentence_is_repaired_by_translating_the_word_that_differs():
    words = [f"w{letter}" for letter in "abcdefghijklmnop"]
    pairs = [(word, f"{word}x") for word in (*words, "cat", "dog")] * 2
    source, target = [*words[:8], "cat", *words[8:]], [*words[:8], "cat", *words[8:]][::-1]
    pairs.append((" ".join(source), " ".join(f"{word}x" for word in target)))
    translator = Translator(train_model(pairs, tokenized=True))
    near, repaired = (side.replace("cat", "dog") for side in pairs[-1])
    assert translator.translate(near) == repaired
    assert origins(translator, near) == ["repair"]
    assert translator.translate(near.replace("dog", "417")) == repaired.replace("dogx", "417")


def test_only_an_inflected_language_gets_classes_by_ending():
    text = [["новый", "новая", "новое", "старый", "старая", "старое", "Москва", "1"]]
    classes = ending_classes(text)
    assert classes["новая"] == classes["старая"] != classes["старое"]
    assert "1" not in classes
    assert ending_classes([["house", "houses", "window", "windows", "garden"]]) == {}
