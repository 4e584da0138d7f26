"""Joins two nouns of a translation into a compound, where they translate two neighbouring words.

Training learns whether the target language does so, and the form that each noun takes as a first
part (`train/compounds.py`). The language's word list has the `joiner` for any other first part.
"""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

from cascade.search.lattice import Arc
from cascade.text.known_words import shape_of
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.transforms.base import Transform


class Compounds(Transform):
    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._modifiers, self._phrases = resources.model.modifiers, resources.phrases
        self._target, self._settings = resources.model.target_text, resources.settings.compounds
        self._translates_to = lru_cache(1 << 15)(self._translates_to_anew)
        self._heads = lru_cache(1 << 14)(self._heads_anew)
        self.is_active = bool(self._modifiers)
        # Training knew the nouns by their shape, and so a new word of that shape is a noun too.
        self._noun_shape = shape_of(next(iter(self._modifiers), "")[:1])

    def finish(
        self, sentence: Sentence, words: Sequence[str], typed: Sequence[str] = ()
    ) -> Sequence[str]:
        shapes = map(shape_of, [word[0] for word in words])
        if sentence.ruled or (self._noun_shape,) * 2 not in pairwise(shapes):
            return words
        offered, kept, new_nouns = self._offered_words(sentence)
        closed = self._target.closed_words
        lowered = self._target.casing.lowered
        drafted = {
            pair for each in sentence.offers if each.is_draft for pair in pairwise(each.target)
        }
        result = list(words[:1])
        for before, word in pairwise(words):
            is_head = (word in self._modifiers or word in new_nouns) and word not in kept
            form = ""
            if is_head and shape_of(before[0]) == self._noun_shape and not closed.is_title(before):
                is_acronym = before.isalpha() and before[-1].isupper()
                if before in self._modifiers and before not in kept:
                    form = self._modifiers[before]
                elif closed.joiner and (before in kept or before in new_nouns or is_acronym):
                    form = before + closed.joiner
            is_repeat = form and (word.lower() in before.lower() or self._are_forms(word, before))
            is_apart = is_repeat or (before, word) in drafted
            if form and not is_apart and self._are_neighbours(before, word, sentence, offered):
                start = result.pop()[: -len(before)]
                form = lowered(form) if start[-1:].isalpha() else form
                word = start + form + (lowered(word) if form[-1].isalpha() else word)
            result.append(word)
        return result

    def _offered_words(self, sentence: Sentence) -> tuple[set[tuple[str, str]], set[str], set[str]]:
        """Return the offered word pairs, the terms that must stay unchanged, and the new nouns."""
        offered = {
            (part.word.lower(), word)
            for offer in sentence.offers
            if len(offer.source) == len(offer.target) == 1
            if isinstance(part := offer.source[0], Arc) and isinstance(word := offer.target[0], str)
        }
        copied = {word for own, word in offered if own == word.lower()}
        kept = copied & {word for offer in sentence.offers if offer.binds for word in offer.target}
        new_nouns = {
            word
            for word in {word for _, word in offered} - copied
            if word.isalpha() and shape_of(word) == self._noun_shape and word[1:].islower()
            if not (self._phrases.has_word(word) or self._phrases.has_word(word.lower()))
        }
        return offered, kept, new_nouns

    def _are_neighbours(
        self, first: str, second: str, sentence: Sentence, offered: Collection[tuple[str, str]]
    ) -> bool:
        """Return whether the words translate two neighbours, and are not both just copied."""
        return any(
            (left, right) != (first, second)
            and ((left.lower(), first) in offered or self._translates_to(left, first))
            and ((right.lower(), second) in offered or self._translates_to(right, second))
            for left, right in pairwise(sentence.readings.words)
        )

    def _are_forms(self, word: str, other: str) -> bool:
        return self.resources.target_forms.are_forms(word, other)

    def _translates_to_anew(self, source: str, word: str) -> bool:
        return source == word or any(
            head.startswith(word) or self._are_forms(head, word) for head in self._heads(source)
        )

    def _heads_anew(self, source: str) -> set[str]:
        """Return the last word of each likely translation of the source word."""
        phrases = (*self._phrases.of((source,)), *self._phrases.of((source.lower(),)))
        least = self._settings.least_probability
        return {
            str(target[-1]) for target, _, probability in phrases if target and probability >= least
        }
