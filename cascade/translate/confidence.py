"""Estimates the chrF of a searched translation, from 0 to 1.

The estimate is a logistic function of some signals.
Tuning fits their weights to a model's held-out pairs.
"""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, compress, pairwise
from math import exp, log
from operator import and_, mul

from rapidfuzz.distance import Indel

from cascade.model.model import WORD_MODEL
from cascade.search.decoder import Rivals
from cascade.text.markup.conservation import is_prose
from cascade.translate.resources import Resources
from cascade.translate.result import Piece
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


class Signaller:
    """Works out the signals of a translation, each of which is about 1 at most."""

    def __init__(self, resources: Resources) -> None:
        self._resources, self._settings = resources, resources.settings.confidence
        ngrams = resources.model.language_models.get(WORD_MODEL)
        self._target_script = _script(ngrams.vocabulary.words[:60] if ngrams else ())
        self._column = {name: n for n, name in enumerate(resources.decoder.feature_names)}

    def signals(self, sentence: Sentence, piece: Piece, doubts: Sequence[Doubt]) -> Signals:
        """Return the signals of a searched piece. Its rivals are searched for if it has none."""
        decoder, count = self._resources.decoder, self._settings.rivals
        rivals = piece.rivals or decoder.translate_plainly([sentence.task], count)[0].rivals
        assert rivals
        return self._of_search(piece.words, rivals) | self._of_source(sentence, doubts)

    def _of_search(self, words: Sequence[str], rivals: Rivals) -> Signals:
        own, least, size = " ".join(words), min(rivals.costs), len(words) + 1
        odds = [exp(self._settings.sharpness * (least - cost)) for cost in rivals.costs]
        distances = [Indel.normalized_distance(own, " ".join(each)) for each in rivals.words]
        features, column = rivals.features, self._column
        return {
            "rivals": log(sum(odds)) / 2,
            "dissent": 5 * sum(map(mul, odds, distances)) / sum(odds),
            **{name: features[column[name]] / size for name in ("forward", "backward", "context")},
            "language_model": features[column[WORD_MODEL]] / size / 3
            if WORD_MODEL in column
            else 0.0,
        }

    def _of_source(self, sentence: Sentence, doubts: Sequence[Doubt]) -> Signals:
        source, known = sentence.readings.words, self._resources.model.known_words.counts
        are_prose = list(map(is_prose, source))
        prose = list(compress(source, are_prose))
        pairs = list(compress(pairwise(source), map(and_, are_prose, are_prose[1:])))
        counts, size = list(map(known.get, prose)), max(len(prose), 1)
        rarities = [(1 + (count or 0)) ** -0.5 for count in counts]
        carried = [doubt.words for doubt in doubts if doubt.kind == "carried"]
        plain = [w for w in chain(*carried) if w.islower() or (w.istitle() and w == prose[0])]
        untranslated = sum(map(len, plain)) / max(sum(map(len, prose)), 1)
        is_other_script = bool(plain) and _script(prose) != self._target_script
        phrases = sum(map(self._resources.phrases.has, pairs))
        return {
            "bias": float(not doubts),
            "doubted": float(bool(doubts)),
            "doubts": min(len(doubts) / size, 1.0),
            "carried": min(len(carried) / size, 1.0),
            "new_pairs": (len(pairs) - phrases) / (len(pairs) + 1),
            "rare_words": sum(rarities) / size,
            "untranslated": untranslated,
            "other_script": untranslated * is_other_script,
            "rarest": max(rarities, default=0.0),
            "borrowed": counts.count(0) / size,
        }


def _script(words: Iterable[str]) -> str:
    """Return the first word of the commonest Unicode name of the words' initials, as "LATIN"."""
    names = Counter(unicodedata.name(word[0], "?").split()[0] for word in words if word.isalpha())
    return max(names, key=names.__getitem__, default="")


def confidence_of(signals: Signals, weights: Mapping[str, float]) -> float:
    """Use a model's own weights, which may lack later signals, or else the usual ones."""
    total = sum([w * signals.get(name, 0.0) for name, w in (weights or USUAL_WEIGHTS).items()])
    return 1 / (1 + exp(-min(max(total, -30), 30)))
