"""Puts each word of a translation into the form that agrees with its neighbours and its source."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache

from cascade.lm.markup import ngram_word, ngram_words
from cascade.model.model import BACKGROUND_MODEL, WORD_MODEL
from cascade.model.word_forms import inflector_of
from cascade.search.lattice import Arc
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.transforms.base import Transform


class Inflection(Transform):
    """Leaves alone what a grammar, an engine or a plural's paradigm wrote, and what is copied."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        model, settings = resources.model, resources.model.settings.inflection
        self.is_active = model.inflections is not None and model.morphologies is not None
        if model.inflections and model.morphologies:
            is_rich = model.inflections.share_inflected >= settings.least_share_inflected
            self._head_start = (
                settings.head_start if is_rich or model.morphologies[1].is_given else None
            )
            self._inflector = inflector_of(model)
            ngrams = model.language_models.get(BACKGROUND_MODEL, model.language_models[WORD_MODEL])
            self._seen = ngrams.vocabulary.ids
            self._fixed = lru_cache(64)(self._fixed_anew)

    def finish(
        self, sentence: Sentence, words: Sequence[str], typed: Sequence[str] = ()
    ) -> Sequence[str]:
        if self._head_start is None and not any(w not in self._seen and w.isalpha() for w in words):
            return words
        fixed, before = self._fixed(sentence, len(sentence.offers)), ngram_words(typed)
        places = [n for n, word in enumerate(words) if ngram_word(word)]
        target = [ngram_word(words[n]) for n in places]
        # The search's n-grams say nothing for the form of a word that the corpus lacks.
        starts = [
            None if w in fixed else self._head_start if w in self._seen else 0 for w in target
        ]
        if sentence.segment.request.form is not None or "#" in target:
            for place in self.resources.paradigms.counted_places(words):
                starts[places.index(place)] = None
        if all(start is None for start in starts):
            return words
        offered = dict(self._new_words(sentence)) if 0 in starts else {}
        links = {n: offered[w] for n, w in enumerate(target, len(before)) if w in offered}
        source, head_starts = ngram_words(sentence.readings.words), [*[None] * len(before), *starts]
        chosen = self._inflector.inflected(source, [*before, *target], head_starts, links)
        result = list(words)
        for place, old, new in zip(places, target, chosen[len(before) :], strict=True):
            result[place] = words[place] if new == old else new
        return result

    def _fixed_anew(self, sentence: Sentence, _: int) -> set[str]:
        """Return the words that keep their form. The second argument tells its offers apart."""
        fixed = {arc.word for arc in sentence.readings.arcs}
        builder = self.resources.builder
        for match in builder.matches(sentence.readings) if builder.matcher.has_grammar else ():
            for use in match.uses:
                fixed.update(map(str, use.exported or use.pattern.target))
        for offer in sentence.offers:
            if offer.is_final:
                fixed.update(map(str, offer.target))
        return fixed

    def _new_words(self, sentence: Sentence) -> Iterator[tuple[str, int]]:
        """Yield each new word of a dictionary or a short offer, with its source word's place."""
        (arcs, starts, words), phrases = sentence.readings, self.resources.phrases
        sides = [(arc, each.target) for arc in arcs for each in phrases.of((arc.word,))]
        for offer in sorted(sentence.offers, key=lambda each: -len(each.source)):
            if len(offer.source) <= 2 and isinstance(last := offer.source[-1], Arc):
                sides.append((last, offer.target))
        for arc, target in sides:
            for word in (
                each for each in target if isinstance(each, str) and each not in self._seen
            ):
                yield word, len(ngram_words(words[: bisect_right(starts, arc.start) - 1]))
