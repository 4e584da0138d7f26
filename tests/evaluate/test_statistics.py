"""The compiled counts against sacrebleu and against the definition of edit distance."""

import functools

import numpy as np
import pytest
from sacrebleu.metrics import BLEU

from cascade.evaluate.scores import word_errors
from cascade.evaluate.statistics import ERRORS, bleu, sentence_statistics
from cascade.text.vocabulary import Sentences


def random_rows(seed, count=40):
    random = np.random.default_rng(seed)
    return [tuple(random.integers(0, 3, random.integers(0, 12))) for _ in range(count)]


@functools.cache
def distance(one, other):
    if not one or not other:
        return len(one) + len(other)
    return min(
        distance(one[1:], other) + 1,
        distance(one, other[1:]) + 1,
        distance(one[1:], other[1:]) + int(one[0] != other[0]),
    )


@pytest.mark.parametrize("reference", [(), *random_rows(0, 8)])
def test_rows_and_bleu_agree_with_sacrebleu(reference):
    candidates = random_rows(1)
    rows = sentence_statistics(Sentences.of(candidates), np.array(reference, np.int32))
    peer = BLEU(tokenize="none")
    for words, row in zip(candidates, rows, strict=True):
        expected = peer.corpus_score([" ".join(map(str, words))], [[" ".join(map(str, reference))]])
        assert row[:ERRORS].tolist() == expected.counts + expected.totals
        assert row[ERRORS] == distance(words, reference)
        assert bleu(row.astype(np.int64), len(reference)) == pytest.approx(expected.score)


def test_edit_distances_follow_the_definition():
    left, right = random_rows(2), random_rows(3)
    found, _ = word_errors(left, [right])
    assert found.tolist() == list(map(distance, left, right))
