"""Joins two nouns of a translation into a compound, where they translate two neighbours."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.search.tables.phrases import PhraseTable
from cascade.text.closed_words import ClosedWords
from cascade.text.spelling import agreement

LIKELY, SHARED_STEM = 0.02, 4


class Compounder:
    """`modifiers` has the form of each noun as a first part."""

    def __init__(
        self, modifiers: Mapping[str, str], phrases: PhraseTable, closed: ClosedWords
    ) -> None:
        self._closed = closed
        self._modifiers, self._phrases = modifiers, phrases

    def joined(
        self, words: Sequence[str], source: Sequence[str], offers: Sequence[Offer] = ()
    ) -> Sequence[str]:
        """The `offers` bring nouns that the corpus lacks, and terms that must stay as they are."""
        if not self._modifiers:
            return words
        offered = {
            (part.word.lower(), word)
            for offer in offers
            for part, word in zip(offer.source, offer.target, strict=False)
            if len(offer.source) == len(offer.target) == 1
            and isinstance(part, Arc)
            and isinstance(word, str)
        }
        copied = {word for own, word in offered if own == word.lower()}
        kept = copied & {word for offer in offers if offer.binds for word in offer.target}
        nouns = {word for _, word in offered if word.istitle() and word.isalpha()} - copied
        nouns = {noun for noun in nouns if self._is_new(noun)}
        result = list(words[:1])
        for before, word in pairwise(words):
            is_pair = (word in self._modifiers or word in nouns) and word not in kept
            is_pair = is_pair and before[0].isupper() and not self._closed.is_title(before)
            # An acronym is carried over, and takes a hyphen.
            takes_hyphen = before in nouns or (before.isalpha() and before[-1].isupper())
            form = self._modifiers.get(before, f"{before}-" * takes_hyphen)
            form = f"{before}-" if before in kept else form
            is_repeat = word[:SHARED_STEM].lower() in before.lower()
            if (
                is_pair
                and form
                and not is_repeat
                and self._are_neighbours(before, word, source, offered)
            ):
                head = word if form[-1] == "-" else word[0].lower() + word[1:]
                start = result.pop()[: -len(before)]
                is_inside = start[-1:].isalpha()
                result.append(start + (form[0].lower() + form[1:] if is_inside else form) + head)
            else:
                result.append(word)
        return result

    def _is_new(self, word: str) -> bool:
        return not (self._phrases.has_word(word) or self._phrases.has_word(word.lower()))

    def _are_neighbours(
        self, first: str, second: str, source: Sequence[str], offered: set[tuple[str, str]]
    ) -> bool:
        """Two words that both stay as they are make a name, and no compound."""
        return any(
            (left, right) != (first, second)
            and ((left.lower(), first) in offered or self._gives(left, first))
            and ((right.lower(), second) in offered or self._gives(right, second))
            for left, right in pairwise(source)
        )

    def _gives(self, source: str, word: str) -> bool:
        phrases = (*self._phrases.of((source,)), *self._phrases.of((source.lower(),)))
        return source == word or any(
            probability >= LIKELY
            and agreement(str(target[-1]), word) >= min(SHARED_STEM, len(word))
            for target, _, probability in phrases
            if target
        )
