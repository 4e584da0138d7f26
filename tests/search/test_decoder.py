import random

import oracle
import pytest
from searching import decoder_for, translations

from cascade.lm.automaton import EMPTY_HISTORY, step
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.search.features import NAMES
from cascade.support.disk.folders import PACKAGE


def random_model(rng, order):
    sentences = [rng.choices(oracle.TARGET_WORDS, k=rng.randint(1, 6)) for _ in range(12)]
    return compile_ngrams(estimate(sentences, order))


def ngram_costs(model):
    def cost(history, word):
        head = model.automata.heads[0]
        state = int(head["start"]) if None in history else EMPTY_HISTORY
        for known in model.word_ids(filter(None, history)).tolist():
            state = step(model.automata, 0, state, known)[1]
        last = head["end"] if word is None else model.word_ids([word])[0]
        return step(model.automata, 0, state, int(last))[0]

    return cost


@pytest.mark.parametrize("seed", range(150))
def test_unpruned_search_finds_the_shortest_path_of_openfst(seed):
    rng = random.Random(seed)
    grammar = oracle.random_grammar(rng)
    lattice = oracle.random_lattice(rng, grammar)
    order, budget, scale = rng.randint(1, 4), rng.randint(0, 2), rng.uniform(0.1, 1.5)
    model = random_model(rng, order)
    expected = oracle.best_cost(
        grammar,
        lattice,
        ngram_costs(model),
        order=order,
        budget=budget,
        lm_scale=scale,
        join_cost=1.5,
        unknown_cost=6.0,
    )
    decoder = decoder_for(
        grammar, models={"lm": model}, edits=budget, lm=scale, joins=1.5, unknown=6.0
    )
    assert translations(decoder, lattice)[0][1] == pytest.approx(expected, abs=2e-3)


def test_an_empty_sentence_has_the_empty_translation():
    assert translations(decoder_for("@A # a # x"), "", 5) == [("", 0.0)]


def test_a_sentence_larger_than_the_first_arrays_is_searched_again_in_larger_ones():
    words = [f"w{n}" for n in range(2500)]
    source = " ".join(f"a {word}" for word in words)
    [(text, _)] = translations(decoder_for("@A # a # x", beam=5), source)
    assert text == " ".join(f"x {word}" for word in words)


def test_the_docs_name_every_feature():
    page = (PACKAGE.parent / "docs" / "training.md").read_text("utf-8")
    assert [name for name in NAMES if f"`{name}`" not in page] == []
