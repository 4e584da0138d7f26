"""Trains the context networks on an aligned corpus: logistic loss, AdaGrad and dropout."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cascade.context.descent import Examples, learn_orders, learn_words, new_learner
from cascade.context.network import ORDER_WIDTH, REACH, ROLES, USUAL_TARGETS, WORD_WIDTH, Context
from cascade.support.arrays import Floats, Halves, Ints, Longs, offsets_of
from cascade.support.parallel.shards import run_in_order
from cascade.support.progress import track
from cascade.text.spelling import folded, stem_of
from cascade.text.vocabulary import Sentences, Vocabulary

# For each trait: how many of its commonest values get rows, if they occur that often.
MOST_VALUES, LEAST_COUNT = (3000, 1000, 500, 8000), (3, 1, 5, 2)
ENDING, STEM = 2, 6
WORD_EPOCHS, ORDER_EPOCHS = 6, 3
GENERAL_SHARE = 0.5  # of the epochs


def learn_context(
    source: Sentences,
    target: Sentences,
    anchors: Ints,
    words: Sequence[str],
    classes: Ints,
    jobs: int | None,
    own_pairs: int | None = None,
) -> Context:
    """`anchors` has the source position that each target word translates, or -1.

    The pairs after the first `own_pairs` are background text, which the last epochs leave out.
    """
    traits, rows = _traits(source, words, classes)
    is_common = np.bincount(target.words, minlength=len(words) + 1) > 1
    output_of = (np.cumsum(is_common) * is_common).astype(np.int32)
    outputs = Sentences(output_of[target.words], target.offsets)
    candidates = _candidates(source, outputs, anchors, len(words) + 1)
    examples = Examples(traits, source, outputs, anchors, candidates)
    longest = int(np.diff(source.offsets).max())
    tasks = [
        (learn_words, WORD_EPOCHS, (rows, WORD_WIDTH), (output_of.max() + 1, WORD_WIDTH)),
        (learn_orders, ORDER_EPOCHS, (rows, 3 * ORDER_WIDTH), (REACH + 1, ORDER_WIDTH)),
    ]

    def train(task: Any) -> tuple[Halves, Halves]:
        learn, epochs, inputs, outputs = task
        random = np.random.default_rng(0)
        learner = new_learner(inputs, outputs, longest, random)
        for epoch in range(epochs):
            size = source.size if epoch < GENERAL_SHARE * epochs else own_pairs or source.size
            learn(learner, examples, random.permutation(size))
        return _halved(learner.inputs), _halved(learner.outputs)

    of_words, of_order = track(run_in_order(train, tasks, jobs), "learning contexts", len(tasks))
    familiar = np.array([1.5 * np.percentile(np.diff(source.offsets), 99)], np.int32)
    return Context(traits, *of_words, output_of, _usual(candidates), *of_order, familiar)


def _halved(table: Floats) -> Halves:
    return table.astype(np.float16).view(np.int16)


def _traits(source: Sentences, words: Sequence[str], classes: Ints) -> tuple[Ints, int]:
    """The first row of each trait of each symbol, and the number of rows."""
    counts = np.bincount(source.words, minlength=len(words))
    values: tuple[Any, ...] = (
        np.arange(len(words)),
        classes,
        _numbered([folded(word)[-ENDING:] for word in words]),
        _numbered([stem_of(word, STEM) for word in words]),
    )
    traits, rows = np.zeros((len(words) + 1, len(ROLES)), np.int32), max(ROLES)
    for trait, value in enumerate(values):
        seen = np.bincount(value, counts)
        kept = np.argsort(-seen, kind="stable")[: MOST_VALUES[trait]]
        kept = kept[seen[kept] >= LEAST_COUNT[trait]]
        rank = np.zeros(len(seen), np.int32)  # all the rare values share the first rows
        rank[kept] = np.arange(1, len(kept) + 1)
        traits[:, trait] = rows + ROLES[trait] * np.append(rank[value], 0)
        rows += ROLES[trait] * (len(kept) + 1)
    return traits, rows


def _numbered(names: Sequence[str]) -> Longs:
    return np.array(list(map(Vocabulary().add, names)))


def _candidates(source: Sentences, outputs: Sentences, anchors: Ints, size: int) -> Sentences:
    """For each source word, the outputs that it was seen with, commonest first."""
    places = (np.repeat(source.offsets[:-1], np.diff(outputs.offsets)) + anchors)[anchors >= 0]
    keys = source.words[places].astype(np.int64) << 32 | outputs.words[anchors >= 0]
    keys, counts = np.unique(keys, return_counts=True)
    keys = keys[np.lexsort((-counts, keys >> 32))]
    return Sentences(keys.astype(np.int32), offsets_of(np.bincount(keys >> 32, minlength=size)))


def _usual(candidates: Sentences) -> Ints:
    places = candidates.offsets[:-1, np.newaxis] + np.arange(USUAL_TARGETS)
    padded = np.append(candidates.words, np.int32(-1))
    usual: Ints = padded[np.where(places < candidates.offsets[1:, np.newaxis], places, -1)]
    return usual
