"""The forms that the corpus has of a term's words, and whether a translation holds one."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache

from cascade.grammar.symbols import EPSILON
from cascade.model.model import WORD_MODEL, Model
from cascade.text.spelling import agreement, folded, stem_of
from cascade.text.tokenizer import Kind, kind_of

SHORTEST_STEM, MOST_DROPPED, MOST_ADDED = 4, 2, 3  # letters


def is_alike(word: str, other: str) -> bool:
    """Whether the two differ at most in an ending. Both are folded."""
    shared = agreement(word, other)
    is_near = len(word) - shared <= MOST_DROPPED and len(other) - shared <= MOST_ADDED
    return is_near and shared >= min(max(len(word), SHORTEST_STEM - 1), SHORTEST_STEM)


class TermForms:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.of = lru_cache(1 << 12)(self._of_anew)

    @cached_property
    def givers(self) -> dict[str, Counter[str]]:
        """For each target word, the folded source words that it was linked to."""
        model, words = self._model, self._model.symbols.words
        ngrams = model.language_models.get(WORD_MODEL)
        givers = {word: Counter[str]() for word in (ngrams.vocabulary.words if ngrams else ())}
        for source, target, times in model.word_links.counts.tolist() if model.word_links else ():
            if EPSILON not in (source, target):
                givers.setdefault(words[target], Counter())[folded(words[source])] += times
        return givers

    @cached_property
    def translations(self) -> dict[str, Counter[str]]:
        """For each folded source word, the stems of the words that it was linked to."""
        stems: dict[str, Counter[str]] = defaultdict(Counter)
        for word, givers in self.givers.items():
            for giver, times in givers.items():
                stems[giver][stem_of(word, SHORTEST_STEM)] += times
        return dict(stems)

    @cached_property
    def _sorted(self) -> list[tuple[str, str]]:
        return sorted((folded(word), word) for word in self.givers)

    def usual_case(self, word: str) -> str:
        """Many glossaries give every entry a capital."""
        counts = [self.givers.get(each, Counter()).total() for each in (word, word.lower())]
        return word.lower() if word.istitle() and counts[1] > counts[0] else word

    def _of_anew(self, word: str, source: str) -> list[str]:
        """The word, and those that differ in an ending and translate what it or `source` does."""
        key, forms = folded(word), [word]
        if not word.isalpha() or kind_of(word) is Kind.UNSPACED:
            return forms
        senses = {stem_of(source, SHORTEST_STEM), *self._senses(word)}
        beginning = key[: max(len(key) - MOST_DROPPED, SHORTEST_STEM)]
        for other_key, other in self._sorted[bisect_left(self._sorted, (beginning,)) :]:
            if not other_key.startswith(beginning):
                break
            is_form = other != word and other[0].isupper() == word[0].isupper()
            has_sense = self._model.word_links is None or senses & self._senses(other)
            forms += [other] if is_form and has_sense and is_alike(key, other_key) else []
        return forms

    def _senses(self, word: str) -> set[str]:
        givers = self.givers.get(word, Counter())
        return {stem_of(w, SHORTEST_STEM) for w, n in givers.items() if 4 * n >= givers.total()}

    def holds(self, tokens: Sequence[str], term: Sequence[str], source: str) -> bool:
        """Inflected, in a compound, or with hyphens for its spaces."""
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
        if key in forms or any(len(form) >= SHORTEST_STEM and form in key for form in forms):
            return True
        # A word that is short, or has lost its last letter, is in many others by chance.
        if folded(source) in self.givers.get(token, ()):
            return (whole[:-1] if len(whole) > SHORTEST_STEM else whole) in key
        modifier = folded(self._model.modifiers.get(word, ""))
        return len(modifier) > SHORTEST_STEM and modifier in key[:-SHORTEST_STEM]
