"""Small decoders for the tests of the search."""

from cascade.grammar.syntax.loading import parse_grammar
from cascade.search.decoder import Decoder, SearchSettings
from cascade.search.encoding import Task
from cascade.search.features import GRAMMAR_WEIGHTS
from cascade.search.lattice import Lattice, sentence_arcs
from cascade.search.tables.cascade import compile_cascade


def decoder_for(grammar, *, models=None, beam=0, edits=1, swap=0, **weights):
    grammar = parse_grammar(grammar) if isinstance(grammar, str) else grammar
    settings = SearchSettings(beam, edits, swap)
    return Decoder(compile_cascade(grammar), GRAMMAR_WEIGHTS | weights, models or {}, settings)


def translations(decoder, source, count=1):
    """(text, cost) of the best few. The cost of the search must be that of the features."""

    def read(search):
        found = search.best(count)
        costs = search.store.rows["cost"][found.derivations]
        assert abs(costs - found.features @ decoder.weights).max() < 1e-3
        texts = [" ".join(search.spell(found.words.row(n))) for n in range(len(costs))]
        return list(zip(texts, costs.tolist(), strict=True))

    arcs = sentence_arcs(source.split()) if isinstance(source, str) else Lattice(source).arcs
    return decoder.run(Task(arcs), read)


def best(grammar, source, **settings):
    return translations(decoder_for(grammar, **settings), source)[0][0]
