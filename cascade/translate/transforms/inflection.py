"""Puts each word of a translation into the form that agrees with its neighbours and its source."""

from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache

from cascade.lm.markup import ngram_word, ngram_words
from cascade.model.model import BACKGROUND_MODEL, WORD_MODEL
from cascade.model.word_forms import inflector_of
from cascade.search.lattice import Arc
from cascade.text.spelling import folded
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
            models = model.language_models
            ngrams = models.get(BACKGROUND_MODEL) or models.get(WORD_MODEL)
            self._seen = (ngrams.vocabulary if ngrams else model.symbols).ids
            self._settings, self._target = settings, model.morphologies[1]
            self._of_grammar = lru_cache(64)(self._of_grammar_anew)

    def finish(
        self, sentence: Sentence, words: Sequence[str], typed: Sequence[str] = ()
    ) -> Sequence[str]:
        terms = self._term_words(sentence)
        if self._head_start is None and not any(map(self._is_new, words)) and not terms:
            return words
        fixed, before = self._fixed(sentence), ngram_words(typed)
        places = [n for n, word in enumerate(words) if ngram_word(word)]
        target = [ngram_word(words[n]) for n in places]
        # The search's n-grams say nothing for the form of a word that the corpus lacks.
        starts = [
            None if w in fixed else terms.get(w, 0 if self._is_new(w) else self._head_start)
            for w in target
        ]
        if sentence.segment.request.form is not None or "#" in target:
            for place in self.resources.paradigms.counted_places(words):
                starts[places.index(place)] = None
        if all(start is None for start in starts):
            return words
        offered = dict(self._new_words(sentence, terms)) if terms or 0 in starts else {}
        links = {n: offered[w] for n, w in enumerate(target, len(before)) if w in offered}
        source, head_starts = ngram_words(sentence.readings.words), [*[None] * len(before), *starts]
        chosen = self._inflector.inflected(source, [*before, *target], head_starts, links)
        result = list(words)
        for place, old, new in zip(places, target, chosen[len(before) :], strict=True):
            result[place] = words[place] if new == old else new
        return result

    def _is_new(self, word: str) -> bool:
        return word not in self._seen and word.isalpha()

    def _term_words(self, sentence: Sentence) -> dict[str, float]:
        """Return the head start of each word that is offered for a term.

        A term in several words, or in a form that is not a lemma, was written so for a reason.
        """
        if not sentence.demands:
            return {}
        from cascade.translate.knowledge.glossary import Term

        starts, read = dict[str, float](), {folded(arc.word) for arc in sentence.readings.arcs}
        for term in (each for each in sentence.demands if isinstance(each, Term)):
            for side in self.resources.glossary.targets(term) if term.source else ():
                for word in side:
                    lemmas = {each.lemma.lower() for each in self._target.analyses(word)}
                    is_plain = len(side) == 1 and (word.lower() in lemmas or not lemmas)
                    forms = self.resources.glossary.forms.of(word, term.source[-1])
                    start = 0.0 if is_plain else self._settings.term_head_start
                    starts |= dict.fromkeys(forms, start)
                    if is_plain and lemmas and folded(term.source[-1]) not in read:
                        starts[word] = -self._settings.lemma_handicap
        return starts

    def _fixed(self, sentence: Sentence) -> set[str]:
        """Return the words that keep their form."""
        final = (map(str, offer.target) for offer in sentence.offers if offer.is_final)
        return self._of_grammar(sentence).union(*final)

    def _of_grammar_anew(self, sentence: Sentence) -> set[str]:
        """Return the words that may have been copied, or written by a grammar."""
        fixed = {arc.word for arc in sentence.readings.arcs}
        builder = self.resources.builder
        for match in builder.matches(sentence.readings) if builder.matcher.has_grammar else ():
            for use in match.uses:
                fixed.update(map(str, use.exported or use.pattern.target))
        return fixed

    def _new_words(self, sentence: Sentence, terms: Container[str]) -> Iterator[tuple[str, int]]:
        """Yield each term or new word of a dictionary or short offer, with its source's place."""
        (arcs, starts, words), phrases = sentence.readings, self.resources.phrases
        sides = [(arc, each.target) for arc in arcs for each in phrases.of((arc.word,))]
        for offer in sorted(sentence.offers, key=lambda each: -len(each.source)):
            if len(offer.source) <= 2 and isinstance(last := offer.source[-1], Arc):
                sides.append((last, offer.target))
        for arc, target in sides:
            for word in map(str, target):
                if word in terms or self._is_new(word):
                    yield word, len(ngram_words(words[: bisect_right(starts, arc.start) - 1]))
