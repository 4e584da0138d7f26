from math import log

import pytest

from cascade.grammar.syntax.loading import load_grammar
from cascade.search.decoder import Decoder, SearchSettings
from cascade.search.encoding import Task
from cascade.search.features import GRAMMAR_WEIGHTS
from cascade.search.lattice import sentence_arcs
from cascade.search.results.derivation import derivation_of, walk
from cascade.search.tables.cascade import compile_cascade


def derive(tmp_path, grammar, sentence, weights=GRAMMAR_WEIGHTS, swap=0):
    (tmp_path / "g.grm").write_text(grammar)
    cascade = compile_cascade(load_grammar(tmp_path / "g.grm"))
    decoder = Decoder(cascade, weights, {}, SearchSettings(swap=swap))
    return decoder.run(
        Task(sentence_arcs(sentence.split())),
        lambda search: derivation_of(search, search.best().derivations[0]),
    )


def test_a_reordering_pattern_on_paper(tmp_path):
    grammar = "@N # a # A # 0.5\n@N # b # B B\n@P # @N:1 von @N:2 # @N:2 of the @N:1 # 0.25\n"
    found = derive(tmp_path, grammar, "x a von b")
    assert [(s.kind, s.span, s.wrote_at, " ".join(s.wrote)) for s in walk(found.steps)] == [
        ("carry", (0, 1), 0, "x"),
        ("pattern", (1, 4), 1, "B B of the A"),
        ("pattern", (1, 2), 5, "A"),
        ("pattern", (3, 4), 1, "B B"),
    ]
    assert [s.score for s in walk(found.steps)] == pytest.approx([-20, log(0.25), log(0.5), 0])
    assert [link[:2] for link in found.links if link.is_sure] == [(0, 0), (1, 5)]
    possible = [link[:2] for link in found.links if not link.is_sure]
    assert possible == [(2, 3), (2, 4), (3, 1), (3, 2)]


@pytest.mark.parametrize(
    ("edit", "sentence", "read", "expected"),
    [
        ("insert # x", "a x b c", "x", ""),
        ("delete # b", "a c", "", "b"),
        ("substitute # b # x", "a x c", "x", "b"),
    ],
)
def test_edits(tmp_path, edit, sentence, read, expected):
    (step,) = derive(tmp_path, f"@P # @^ a b c @$ # A\nedit {edit} # 0.1\n", sentence).steps
    assert step.edits == ((read, expected, pytest.approx(log(0.1))),)
    assert (step.read, step.span) == (tuple(sentence.split()), (0, len(sentence.split())))


def test_a_swap_holds_its_parts_in_source_order(tmp_path):
    (step,) = derive(tmp_path, "@N # a # A\n@N # b # B\n", "a b", swap=2).steps
    assert (step.kind, step.wrote, step.span) == ("swap", ("B", "A"), (0, 2))
    assert [(child.read, child.wrote_at) for child in step.children] == [(("a",), 1), (("b",), 0)]


def test_joins_are_flat_however_long_the_sentence(tmp_path):
    assert len(derive(tmp_path, "@N # a # A\n", "a " * 1200).steps) == 1200
