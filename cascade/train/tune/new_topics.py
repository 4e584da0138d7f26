"""Simulates new text, by holding whole topics out of a model's own corpus.

Development text is mostly drawn from the same messages as the training text, and so is easier than
what the next release adds. The confidence and the trust in an engine are fitted to both kinds.
"""

import random
import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from cascade.align.bitext import Pairs, tokenize_pairs
from cascade.model.model import BACKGROUND_MODEL, WORD_MODEL, Model
from cascade.settings.tuning import TuningSettings
from cascade.support.progress import silence
from cascade.text.markup.kept import masked_pair
from cascade.train.pipeline import learn_language_models, learn_levels


def without_some_topics(model: Model, jobs: int | None) -> tuple[Model, Pairs] | None:
    """Return a model with the same weights that was trained without some pairs, and those pairs.

    Returns None if the corpus is too small for that, or so large that it would take long.
    """
    settings, ngrams = model.settings.tuning, model.language_models.get(WORD_MODEL)
    is_fit = settings.fewest_for_topics <= len(model.pairs) <= settings.most_for_topics
    if not (is_fit and ngrams and model.context):
        return None
    pairs = list(model.pairs)
    if not (held := _topics(pairs, settings)):
        return None
    rest = [masked_pair(p, model.conservation.keep) for n, p in enumerate(pairs) if n not in held]
    bitext = tokenize_pairs(rest, model.source_text, model.target_text)
    own = learn_language_models(bitext, model.grammar, ngrams.order, model.settings.training)
    # A background would take most of the time, and its n-grams have seen the held-out pairs.
    models, weights = {**model.language_models, **own}, dict(model.weights)
    if models.pop(BACKGROUND_MODEL, None):
        weights[WORD_MODEL] += weights[BACKGROUND_MODEL]
    begun = replace(model, language_models=models, weights=weights, pairs=rest, background=())
    with silence():
        smaller = learn_levels(replace(begun, neural=None, corrections=(), barred=()), bitext, jobs)
    return smaller, [pairs[number] for number in sorted(held)]


def _topics(pairs: Pairs, settings: TuningSettings) -> set[int]:
    """Return the numbers of all the pairs whose source has one of some random words or bigrams.

    Holding out a word gives text with unknown words, and a bigram gives new kinds of sentence.
    """
    having: dict[object, set[int]] = defaultdict(set)
    for number, (source, _) in enumerate(pairs):
        words = re.findall(r"\w+", source.lower())
        for topic in (*words, *pairwise(words)):
            having[topic].add(number)
    topics = [own for own in having.values() if 1 < len(own) <= settings.topic_share * len(pairs)]
    random.Random(0).shuffle(topics)
    held: set[int] = set()
    while topics and len(held) < min(settings.topic_pairs, len(pairs) / 5):
        held |= topics.pop()
    return held
