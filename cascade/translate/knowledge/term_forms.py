"""Finds the corpus's forms of a term's words, and tells whether a translation holds one."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache

from cascade.grammar.symbols import EPSILON
from cascade.model.model import WORD_MODEL, Model
from cascade.text.spelling import agreement, folded, stem_of
from cascade.text.tokenizer import Kind, kind_of


class TermForms:
    """Finds forms by their spelling, and by the source words that training linked them to."""

    def __init__(self, model: Model) -> None:
        self._model, self._settings = model, model.settings.translating.terms
        self._stem = self._settings.shortest_stem
        self.of = lru_cache(1 << 12)(self._of_anew)

    def is_alike(self, word: str, other: str) -> bool:
        """Return whether two folded words differ at most in an ending."""
        shared, settings = agreement(word, other), self._settings
        dropped, added = len(word) - shared, len(other) - shared
        is_near = dropped <= settings.most_dropped and added <= settings.most_added
        return is_near and shared >= min(max(len(word), self._stem - 1), self._stem)

    @cached_property
    def linked_sources(self) -> dict[str, Counter[str]]:
        """Count, for each target word, the folded source words that it was linked to."""
        model, words = self._model, self._model.symbols.words
        ngrams = model.language_models.get(WORD_MODEL)
        sources = {word: Counter[str]() for word in (ngrams.vocabulary.words if ngrams else ())}
        for source, target, times in model.word_links.counts.tolist() if model.word_links else ():
            if EPSILON not in (source, target):
                sources.setdefault(words[target], Counter())[folded(words[source])] += times
        return sources

    @cached_property
    def linked_stems(self) -> dict[str, Counter[str]]:
        """Count, for each folded source word, the stems of the words that it was linked to."""
        stems: dict[str, Counter[str]] = defaultdict(Counter)
        for word, sources in self.linked_sources.items():
            for source, times in sources.items():
                stems[source][stem_of(word, self._stem)] += times
        return dict(stems)

    @cached_property
    def _sorted(self) -> list[tuple[str, str]]:
        return sorted((folded(word), word) for word in self.linked_sources)

    def usual_case(self, word: str) -> str:
        """Return the word without its capital if the corpus mostly writes it so."""
        counts = [self.linked_sources.get(each, Counter()).total() for each in (word, word.lower())]
        return word.lower() if word.istitle() and counts[1] > counts[0] else word

    def _of_anew(self, word: str, source: str) -> list[str]:
        """Return the word, and its variants in ending that translate what it or `source` does."""
        key, forms = folded(word), [word]
        if not word.isalpha() or kind_of(word) is Kind.UNSPACED:
            return forms
        senses = {stem_of(source, self._stem), *self._senses(word)}
        beginning = key[: max(len(key) - self._settings.most_dropped, self._stem)]
        for other_key, other in self._sorted[bisect_left(self._sorted, (beginning,)) :]:
            if not other_key.startswith(beginning):
                break
            is_form = other != word and other[0].isupper() == word[0].isupper()
            has_sense = self._model.word_links is None or senses & self._senses(other)
            forms += [other] if is_form and has_sense and self.is_alike(key, other_key) else []
        return forms

    def _senses(self, word: str) -> set[str]:
        """Return the stems of the source words that a target word often translates."""
        sources = self.linked_sources.get(word, Counter())
        return {stem_of(w, self._stem) for w, n in sources.items() if 4 * n >= sources.total()}

    def holds(self, tokens: Sequence[str], term: Sequence[str], source: str) -> bool:
        """Return whether the tokens hold the term, perhaps inflected, compounded or hyphenated."""
        if any(kind_of(word) is Kind.UNSPACED for word in term):
            return folded("".join(term)) in folded("".join(tokens))
        words = [part for word in term for part in word.split("-") if part]
        parts = [part for token in tokens for part in token.split("-") if part]
        if len(words) > 1 and any(self._fits(part, "".join(words), source) for part in parts):
            return True
        return any(
            all(self._fits(parts[start + n], word, source) for n, word in enumerate(words))
            for start in range(len(parts) - len(words) + 1)
        )

    def _fits(self, token: str, word: str, source: str) -> bool:
        key, whole = folded(token), folded(word)
        forms = [folded(form) for form in self.of(word, source)]
        if token.islower() and word[0].isupper() and self.is_alike(source, token):
            return False  # The term asks for a capital, and this is the source word carried over.
        if key in forms or any(len(form) >= self._stem and form in key for form in forms):
            return True
        # A word that is short, or has lost its last letter, is in many others by chance.
        if folded(source) in self.linked_sources.get(token, ()):
            return (whole[:-1] if len(whole) > self._stem else whole) in key
        modifier = folded(self._model.modifiers.get(word, ""))
        return len(modifier) > self._stem and modifier in key[: -self._stem]
