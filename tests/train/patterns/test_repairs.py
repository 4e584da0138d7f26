"""A training sentence that nearly matches keeps its stored wording."""

from cascade import Translator, explain, train_model


def origins(translator, source):
    return [step.origin for step in explain(translator, source).steps]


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
