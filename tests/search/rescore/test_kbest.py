import random
from functools import cache

import oracle
import pytest
from searching import decoder_for, translations

from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate


def all_translations(grammar, lattice):
    """Every target with its lowest cost, by joining OpenFst's matches in every way."""
    segments = [(start, end, (word,), cost + 4) for start, end, word, cost in lattice]
    segments += oracle.matches(grammar, lattice, 1)

    @cache
    def up_to(position):
        costs = {} if position else {(): 0.0}
        for start, end, words, cost in segments:
            for before, total in up_to(start).items() if end == position else ():
                total += cost + (1 if start else 0)
                costs[before + words] = min(total, costs.get(before + words, total))
        return costs

    return up_to(max(end for _, end, _, _ in lattice))


@pytest.mark.parametrize("seed", range(40))
def test_the_list_is_that_of_brute_force_with_two_language_models(seed):
    rng = random.Random(seed)
    grammar = oracle.random_grammar(rng)
    lattice = oracle.random_lattice(rng, grammar, longest=4)
    text = [rng.choices(oracle.TARGET_WORDS, k=rng.randint(1, 6)) for _ in range(20)]
    models = {"a": compile_ngrams(estimate(text, 4)), "b": compile_ngrams(estimate(text[:9], 2))}
    expected = {
        " ".join(words): cost + 0.7 * models["a"].cost(words) + 0.2 * models["b"].cost(words)
        for words, cost in all_translations(grammar, lattice).items()
    }
    decoder = decoder_for(grammar, models=models, a=0.7, b=0.2, joins=1, unknown=4)
    found = translations(decoder, lattice, 25)
    assert [cost for _, cost in found] == pytest.approx(sorted(expected.values())[:25], abs=2e-3)
    assert dict(found) == pytest.approx({text: expected[text] for text, _ in found}, abs=2e-3)
    assert len(dict(found)) == len(found)
