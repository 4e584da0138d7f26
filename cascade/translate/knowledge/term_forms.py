"""Finds the corpus's forms of a term's words, and tells whether a translation holds one."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

from cascade.model.model import WORD_MODEL, Model
from cascade.model.word_forms import linked_words
from cascade.morphology.morphology import FormIndex, Morphology
from cascade.text.spelling import folded
from cascade.text.tokenizer import Kind, kind_of


class TermForms:
    """Finds forms by the morphologies, and by the source words that training linked them to."""

    def __init__(
        self, model: Model, source: Callable[[], Morphology], target: Callable[[], Morphology]
    ) -> None:
        self._model, self.source, self.target = model, source, target
        self._shortest = model.settings.translating.terms.shortest_part
        self.of = lru_cache(1 << 12)(self._of_anew)
        self._possible = lru_cache(1 << 12)(self._possible_anew)

    @cached_property
    def linked_sources(self) -> dict[str, Counter[str]]:
        """Count, for each target word, the folded source words that it was linked to."""
        ngrams = self._model.language_models.get(WORD_MODEL)
        sources = {word: Counter[str]() for word in (ngrams.vocabulary.words if ngrams else ())}
        for source, target, times in linked_words(self._model):
            if source and target:
                sources.setdefault(target, Counter())[folded(source)] += times
        return sources

    @cached_property
    def linked_targets(self) -> dict[str, Counter[str]]:
        """Count, for each folded source word, the target words that it was linked to."""
        targets: dict[str, Counter[str]] = defaultdict(Counter)
        for word, sources in self.linked_sources.items():
            for source, times in sources.items():
                targets[source][word] += times
        return dict(targets)

    @cached_property
    def _index(self) -> FormIndex:
        return FormIndex(self.target(), self.linked_sources)

    def usual_case(self, word: str) -> str:
        """Return the word without its capital if the corpus mostly writes it so."""
        counts = [self.linked_sources.get(each, Counter()).total() for each in (word, word.lower())]
        return word.lower() if word.istitle() and counts[1] > counts[0] else word

    def _of_anew(self, word: str, source: str) -> list[str]:
        """Return the word, and its forms in the corpus that translate what it or `source` does."""
        if not word.isalpha() or kind_of(word) is Kind.UNSPACED:
            return [word]
        senses = self.source().lemmas(source).union(self._senses(word))
        is_sure = self._model.word_links is None or self.target().is_given
        others = (
            other
            for other in self._index.forms_of(word)
            if other != word and other[0].isupper() == word[0].isupper()
            if is_sure or senses & self._senses(other)
        )
        return [word, *others]

    def _senses(self, word: str) -> set[str]:
        """Return the lemmas of the source words that a target word often translates."""
        sources = self.linked_sources.get(word, Counter())
        usual = (source for source, times in sources.items() if 4 * times >= sources.total())
        return {lemma for source in usual for lemma in self.source().lemmas(source)}

    def _possible_anew(self, word: str, source: str) -> set[str]:
        """Return, folded, the word's forms in the corpus and those that the corpus lacks."""
        made = (form.word for each in self.target().lexemes(word) for form in each.forms)
        new = (form for form in made if form not in self.linked_sources)
        return set(map(folded, (*self.of(word, source), *new)))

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
        forms = self._possible(word, source)
        if token.islower() and word[0].isupper() and self.source().are_forms(source, token):
            return False  # The term asks for a capital, and this is the source word carried over.
        if key in forms or any(self._is_part(form, key) for form in forms):
            return True
        # A word that is short, or has lost its last letter, is in many others by chance.
        if self._is_compound_for(token, source):
            return (whole[:-1] if len(whole) > self._shortest else whole) in key
        modifier = folded(self._model.modifiers.get(word, ""))
        return len(modifier) > self._shortest and modifier in key[: -self._shortest]

    def _is_compound_for(self, token: str, source: str) -> bool:
        """Return whether the corpus has the token for `source`, and not as a derived word."""
        linked = self.linked_sources.get(token, Counter())
        if not (times := linked[folded(source)]):
            return False
        partners = (word for word, own in linked.items() if own >= times)
        others = (not self.source().are_forms(source, word) for word in partners)
        return bool(self._model.modifiers) or any(others)

    def _is_part(self, form: str, word: str) -> bool:
        """Return whether the word is a compound with this form, and not merely derived from it."""
        before, found, after = word.partition(form)
        if len(form) < self._shortest or not found:
            return False
        rests = (after[link:] for link in range(3) if len(after) - link >= self._shortest - 1)
        is_head = len(before) >= self._shortest - 1 and not after
        return bool(self._model.modifiers) or is_head or not self._known.isdisjoint(rests)

    @cached_property
    def _known(self) -> set[str]:
        return set(map(folded, self.linked_sources))
