"""Training above the threshold of a large corpus, which is lowered for the purpose."""

from dataclasses import replace

import pytest
from corpora import commands

import cascade
from cascade.align.bitext import Bitext
from cascade.grammar.grammar import Grammar
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.model.model import WORD_MODEL
from cascade.settings.settings import Settings
from cascade.settings.training import TrainingSettings
from cascade.train.pipeline import learn_language_models
from cascade.train.segmenting import repeats_clauses


@pytest.mark.parametrize(("threshold", "longest_singleton"), [(15, 5), (14, 3)])
def test_long_ngrams_seen_once_are_pruned(threshold, longest_singleton):
    rows = [list("abcde"), list("abcde"), list("bcda")]
    model = learn_language_models(Bitext(rows, rows), Grammar(()), 5, TrainingSettings(threshold))[
        WORD_MODEL
    ]
    costs = {n: compile_ngrams(estimate(rows, 5, whole_up_to=n)).cost(rows[2]) for n in (3, 5)}
    assert costs[3] > costs[5]
    assert model.cost(rows[2]) == pytest.approx(costs[longest_singleton])


def test_a_large_corpus_is_not_split_into_clauses():
    rows = [["yes", ",", word] for word in "abcdefghijkl"]
    assert repeats_clauses(Bitext(rows, rows), TrainingSettings())
    assert not repeats_clauses(Bitext(rows, rows), TrainingSettings(large_corpus=36))


def test_the_saved_model_of_a_large_corpus_translates_unseen_lines(tmp_path, translate):
    pairs = commands("zh", "en")
    sources, targets = zip(*pairs[110:], strict=True)
    settings = Settings(TrainingSettings(large_corpus=1))
    like = replace(cascade.train_model(pairs[:110]), settings=settings)
    cascade.save_model(cascade.train_model(pairs[:110], like=like), tmp_path / "model")
    model = cascade.load_model(tmp_path / "model")
    assert model.settings == settings
    assert len(model.learned.patterns) < len(like.learned.patterns)
    assert translate(sources, "-m", tmp_path / "model") == list(targets)
