"""Estimates the chrF of a searched translation, from 0 to 1.

The estimate is a logistic function of some signals.
Tuning fits their weights to a model's held-out pairs.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from math import exp, log

import numpy as np
from rapidfuzz.distance import Indel

from cascade.model.model import WORD_MODEL
from cascade.search.decoder import Search
from cascade.text.markup.conservation import is_prose
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt

Signals = dict[str, float]

# Calibration starts from these, and an untuned model uses them.
# `benchmarks/fit_weights.py` fits them again.
USUAL_WEIGHTS: Mapping[str, float] = {
    "bias": 1.89,
    # Lines with doubts have their own bias, since easy held-out text says little of them.
    "doubted": 1.86,
    "rivals": -0.25,  # This grows with the number of translations that score nearly as well.
    "dissent": -0.46,  # This grows with how much they differ from the best one.
    "doubts": -0.63,
    "carried": -1.01,
    "forward": -0.19,  # This and the next two are features of the search, divided by the length.
    "backward": -0.36,
    "context": -0.29,
    # These grow as the sentence is less like the corpus.
    "new_pairs": -0.14,  # This is the share of neighbouring source words that no phrase has.
    "rare_words": -0.32,
    "language_model": -0.15,  # This is the cost of the output for each word.
    "untranslated": -0.40,  # This is the share of letters in carried words that are no names.
    "other_script": -2.24,  # Such words match nothing at all in a language of another script.
    "rarest": -0.26,
    "borrowed": -0.3,  # This is the share of words that only a background or a dictionary knows.
    # These are 0 without an engine.
    "has_drafts": 1.0,
    "disagreement": -1.5,  # The engine's draft differs so much from the corpus's own translation,
    "off_draft": -0.5,  # and so much from the one that was chosen.
    "engine_cost": -0.5,
}


def signals_of(
    sentence: Sentence, words: Sequence[str], doubts: Sequence[Doubt], resources: Resources
) -> Signals:
    """Search again for the rivals of a translation, and return its signals, each of about 1."""
    decoder, settings = resources.decoder, resources.settings.confidence

    def read(search: Search) -> tuple[list[str], list[float], dict[str, float]]:
        found = search.listed(settings.rivals, search.beam._replace(width=1.5 * search.beam.width))
        texts = [" ".join(search.spell(found.words.row(n))) for n in range(found.words.size)]
        features = dict(zip(decoder.feature_names, found.features[0].tolist(), strict=True))
        return texts, (found.features @ decoder.weights).tolist(), features

    texts, costs, features = decoder.run(sentence.task, read)
    odds = np.exp(settings.sharpness * (min(costs) - np.array(costs)))
    own = " ".join(words)
    distances = [Indel.normalized_distance(own, text) for text in texts]
    source, counts = sentence.readings.words, resources.model.known_words.counts
    prose = list(filter(is_prose, source))
    pairs = [pair for pair in pairwise(source) if all(map(is_prose, pair))]
    size = max(len(prose), 1)
    carried = (word for doubt in doubts if doubt.kind == "carried" for word in doubt.words)
    plain = [word for word in carried if word.islower() or (word.istitle() and word == prose[0])]
    untranslated = sum(map(len, plain)) / max(sum(map(len, prose)), 1)
    return {
        "bias": float(not doubts),
        "doubted": float(bool(doubts)),
        "rivals": log(odds.sum()) / 2,
        "dissent": 5 * float(odds @ distances / odds.sum()),
        "doubts": min(len(doubts) / size, 1.0),
        "carried": min(sum(doubt.kind == "carried" for doubt in doubts) / size, 1.0),
        **{name: features[name] / (len(words) + 1) for name in ("forward", "backward", "context")},
        "new_pairs": sum(not resources.phrases.of(pair) for pair in pairs) / (len(pairs) + 1),
        "rare_words": sum((1 + counts.get(word, 0)) ** -0.5 for word in prose) / size,
        "language_model": features.get(WORD_MODEL, 0.0) / (len(words) + 1) / 3,
        "untranslated": untranslated,
        "other_script": untranslated * (_script(prose) != _target_script(resources)),
        "rarest": max(((1 + counts.get(word, 0)) ** -0.5 for word in prose), default=0.0),
        "borrowed": sum(counts.get(word) == 0 for word in prose) / size,
    }


def _script(words: Iterable[str]) -> str:
    """Return the first word of the commonest Unicode name of the words' initials, as "LATIN"."""
    names = Counter(unicodedata.name(word[0], "?").split()[0] for word in words if word.isalpha())
    return max(names, key=names.__getitem__, default="")


def _target_script(resources: Resources) -> str:
    ngrams = resources.model.language_models.get(WORD_MODEL)
    return _script(ngrams.vocabulary.words[:60] if ngrams else ())


def confidence_of(signals: Signals, weights: Mapping[str, float]) -> float:
    """Use a model's own weights, which may lack later signals, or else the usual ones."""
    total = sum(w * signals.get(name, 0.0) for name, w in (weights or USUAL_WEIGHTS).items())
    return 1 / (1 + exp(-min(max(total, -30), 30)))
