"""Training above the threshold of a large corpus, which is lowered for the purpose."""

import pytest
from corpora import commands

from cascade.align.bitext import Bitext
from cascade.grammar.grammar import Grammar
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.model.model import WORD_MODEL
from cascade.train import corpus_size
from cascade.train.pipeline import learn_language_models
from cascade.train.segmenting import repeats_clauses


@pytest.mark.parametrize(("threshold", "longest_singleton"), [(15, 5), (14, 3)])
def test_long_ngrams_seen_once_are_pruned(monkeypatch, threshold, longest_singleton):
    monkeypatch.setattr(corpus_size, "LARGE_CORPUS", threshold)
    rows = [list("abcde"), list("abcde"), list("bcda")]
    model = learn_language_models(Bitext(rows, rows), Grammar(()), 5)[WORD_MODEL]
    costs = {n: compile_ngrams(estimate(rows, 5, whole_up_to=n)).cost(rows[2]) for n in (3, 5)}
    assert costs[3] > costs[5]
    assert model.cost(rows[2]) == pytest.approx(costs[longest_singleton])


def test_a_large_corpus_is_not_split_into_clauses(monkeypatch):
    rows = [["yes", ",", word] for word in "abcdefghijkl"]
    assert repeats_clauses(Bitext(rows, rows))
    monkeypatch.setattr(corpus_size, "LARGE_CORPUS", 36)
    assert not repeats_clauses(Bitext(rows, rows))


def test_the_saved_model_of_a_large_corpus_translates_unseen_lines(monkeypatch, trained, translate):
    monkeypatch.setattr(corpus_size, "LARGE_CORPUS", 1)
    pairs = commands("zh", "en")
    sources, targets = zip(*pairs[110:], strict=True)
    assert translate(sources, *trained(pairs[:110])) == list(targets)
