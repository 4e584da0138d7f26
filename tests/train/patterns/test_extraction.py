import random
from itertools import combinations
from math import exp

import numpy as np
import pytest

from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.grammar.grammar import Grammar
from cascade.grammar.symbols import category_symbol
from cascade.grammar.syntax.writing import format_pattern
from cascade.search.tables.cascade import compile_cascade
from cascade.search.tables.soundness import is_sound
from cascade.settings.training import TrainingSettings
from cascade.support.arrays import offsets_of
from cascade.support.const_fst import Tree, to_fst
from cascade.train.patterns import extraction
from cascade.train.patterns.aligned_corpus import HOLE, AlignedCorpus
from cascade.train.patterns.levels import build_levels
from cascade.train.patterns.word_costs import anchors_of, lexical_costs


def learn(pairs, *, gaps=False, labelled=(), **settings):
    """`pairs` are (source, target, links); `labelled` are the first pair's spans and labels."""
    bitext = Bitext([s.split() for s, _, _ in pairs], [t.split() for _, t, _ in pairs])
    links = Links.of([sorted(links) for _, _, links in pairs])
    holes = [(*spans, bitext.symbols.add(category_symbol(label)), 1) for *spans, label in labelled]
    corpus = AlignedCorpus(
        bitext.source,
        bitext.target,
        links,
        *lexical_costs(bitext.source, bitext.target, links),
        anchors_of(bitext.source, bitext.target, links),
        np.array(holes, HOLE),
        offsets_of([len(holes)] + [0] * (len(pairs) - 1)),
    )
    patterns = extraction.extract_patterns(
        corpus, TrainingSettings(**settings), phrases=True, gaps=gaps, jobs=2
    )
    levels = build_levels(patterns, bitext.symbols)
    return compile_cascade(Grammar(), bitext.symbols, learned=levels)


def sides(cascade):
    rows = cascade.tables.patterns
    lines = (format_pattern(cascade.pattern(row)).split(" # ") for row in range(len(rows)))
    return {(line[1], line[2]): row for line, row in zip(lines, rows, strict=True)}


@pytest.mark.parametrize("seed", range(30))
def test_phrases_are_all_pairs_of_spans_that_no_link_leaves(seed):
    rng = random.Random(seed)
    source, target = "abcde", "VWXY"
    links = {(rng.randrange(5), rng.randrange(4)) for _ in range(rng.randint(1, 5))}
    expected = {
        (" ".join(source[a:b]), " ".join(target[c:d]))
        for a, b in combinations(range(6), 2)
        for c, d in combinations(range(5), 2)
        if any(a <= i < b for i, _ in links) and all((a <= i < b) == (c <= j < d) for i, j in links)
    }
    assert set(sides(learn([(" ".join(source), " ".join(target), links)] * 2))) == expected


def test_probabilities_are_discounted_relative_frequencies():
    one = [(0, 0)]
    rows = sides(learn([("a", "x", one)] * 30 + [("a", "y", one)] * 10 + [("b", "x", one)] * 20))
    assert exp(-rows["a", "x"]["forward"]) == pytest.approx(30 / 40, abs=0.07)
    assert exp(-rows["a", "x"]["backward"]) == pytest.approx(30 / 50, abs=0.07)
    assert exp(-rows["a", "y"]["lexical_forward"]) == pytest.approx(10 / 40)
    assert exp(-rows["b", "x"]["lexical_backward"]) == pytest.approx(20 / 50)


def test_labelled_spans_become_slots_in_phrases_and_in_the_whole_sentence():
    links = [(0, 0), (1, 1), (2, 2), (3, 3), (4, 5), (5, 4)]
    pair = "wir kommen gern am dritten Mai", "we come gladly on May third", links
    found = sides(learn([pair], labelled=[(4, 6, 4, 6, "DATE")]))
    assert ("wir kommen gern am @DATE", "we come gladly on @DATE") in found
    assert {("am @DATE", "on @DATE"), ("dritten Mai", "May third")} <= set(found)


def test_gaps_are_kept_where_joins_could_not_do_their_work():
    pairs = [(f"ne {v} pas", f"not {v.upper()}", [(0, 0), (1, 1), (2, 0)]) for v in "ab"]
    pairs += [(f"le {n}", f"the {n.upper()}", [(0, 0), (1, 1)]) for n in "cd"]
    gapped = {key for key in sides(learn(pairs, gaps=True)) if "@*" in key[0]}
    assert gapped == {("ne @* pas", "not @*"), ("@^ ne @* pas @$", "not @*")}


def test_openfst_accepts_the_learned_transducer():
    tables = learn([("a b", "x y", [(0, 0), (1, 1)])]).tables
    fst = to_fst(Tree(tables.states, tables.arcs))
    assert fst.verify()
    paths, written = fst.paths(), []
    while not paths.done():
        written += filter(None, paths.olabels())
        paths.next()
    assert sorted(written) == [1, 2, 3]


def test_a_large_corpus_keeps_a_phrase_of_several_words_only_if_it_repeats():
    straight = [(0, 0), (1, 1), (2, 2)]
    pairs = [("a b c", "A B C", straight), ("a b d", "A B D", straight)]
    small = set(sides(learn(pairs, large_corpus=7)))
    large = set(sides(learn(pairs, large_corpus=6)))
    assert large == small - {("b c", "B C"), ("b d", "B D")} != small


def test_a_large_corpus_keeps_an_inner_gap_only_if_it_reorders():
    pairs = [(f"a {w} b", f"A {w.upper()} B", [(0, 0), (1, 1), (2, 2)]) for w in "xy"]
    pairs += [(f"c {w} d", f"D {w.upper()} C", [(0, 2), (1, 1), (2, 0)]) for w in "xy"]
    monotone, inverted = ("a @* b", "A @* B"), ("c @* d", "D @* C")
    assert {monotone, inverted} <= set(sides(learn(pairs, gaps=True)))
    assert {monotone, inverted} & set(sides(learn(pairs, gaps=True, large_corpus=1))) == {inverted}


def test_two_labelled_spans_that_share_a_target_word_fill_no_pattern_together():
    pair = "a b c", "X y Z W", [(0, 0), (1, 2), (2, 3)]
    cascade = learn([pair], labelled=[(0, 1, 0, 2, "A"), (1, 2, 1, 3, "B")])
    assert is_sound(cascade.tables, cascade.symbols)
    assert {("@A b", "@A Z"), ("a @B", "X @B"), ("c", "W")} <= set(sides(cascade))
    assert not any("@A @B" in source for source, _ in sides(cascade))
