from itertools import product

import pytest

from cascade.grammar.syntax.loading import load_grammar
from cascade.search.decoder import Decoder, SearchSettings
from cascade.search.encoding import Task
from cascade.search.features import GRAMMAR_WEIGHTS
from cascade.search.lattice import sentence_arcs
from cascade.search.results.derivation import derivation_of
from cascade.search.results.forcing import force
from cascade.search.tables.cascade import compile_cascade

GRAMMAR = """
@N # a # x # 0.5
@N # a # x y # 0.3
@N # b # y # 0.6
@N # b # # 0.1
@P # @N:1 @N:2 # @N:2 y @N:1 # 0.4
@Q # a @* a # @* x # 0.2
@_UNUSED # a # z
edit insert # b # 0.2
"""


@pytest.fixture
def parse(tmp_path):
    (tmp_path / "g.grm").write_text(GRAMMAR)
    cascade = compile_cascade(load_grammar(tmp_path / "g.grm"))
    decoder = Decoder(cascade, GRAMMAR_WEIGHTS, {}, SearchSettings(beam=0, swap=2))
    return lambda sentence, read: decoder.run(Task(sentence_arcs(sentence.split())), read)


def test_it_agrees_with_the_whole_list_of_translations(parse):
    def check(search):
        found, weights = search.best(5000), search.decoder.weights
        costs = {
            tuple(search.spell(found.words.row(rank))): cost
            for rank, cost in enumerate(found.features @ weights)
        }
        assert 30 < len(costs) < 5000
        for words in {*costs, *(w for n in range(6) for w in product("xy", repeat=n))}:
            hypothesis = force(search, [{word: 0.0} for word in words]).hypothesis
            assert (hypothesis is not None) == (words in costs)
            if words in costs:
                derivation = derivation_of(search, hypothesis)
                assert derivation.wrote == words
                assert derivation.features @ weights == pytest.approx(costs[words], abs=1e-4)

    parse("a b a", check)


def test_a_word_of_a_category_that_nothing_uses_is_missing(parse):
    forced = parse("a", lambda search: force(search, [{"x": 0.0}, {"z": 0.0}]))
    assert forced == (None, (1,), 1)
