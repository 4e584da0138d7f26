"""Says which words are forms of one lemma, and which other forms a word has."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from cascade.morphology.transducer import Analysis, Form, FormTransducer
from cascade.settings.forms import FormSettings
from cascade.text.spelling import agreement, folded


class Lexeme(NamedTuple):
    lemma: str
    forms: Sequence[Form]


class Morphology:
    """The word forms of one language. Threads may share it.

    Args:
        lexicon: a user's file if it `is_given`, or else the forms that the corpus shows.
        guesser: reads any other word, folded, by its ending.
        samples: the corpus's words that the lexicon has. Other words inflect like the likest.
    """

    def __init__(
        self,
        lexicon: FormTransducer,
        guesser: FormTransducer,
        samples: Sequence[str],
        is_given: bool,
        settings: FormSettings,
    ) -> None:
        self.lexicon, self.guesser, self.samples = lexicon, guesser, samples
        self.is_given, self.settings = is_given, settings
        self.lemmas = lru_cache(1 << 15)(self._lemmas_anew)
        self._analyses = lru_cache(1 << 10)(lexicon.analyses)
        self._forms = lru_cache(1 << 10)(lexicon.forms)

    def __reduce__(self) -> tuple[Any, ...]:
        return Morphology, (self.lexicon, self.guesser, self.samples, self.is_given, self.settings)

    def analyses(self, word: str) -> list[Analysis]:
        """Return what the lexicon says of the word as it is written, or else in small letters."""
        found = self._analyses(word)
        return found if found or word.islower() else self._analyses(word.lower())

    def _lemmas_anew(self, word: str) -> frozenset[str]:
        """Return the folded lemmas that the word could have. Only a given lexicon is sure."""
        listed = frozenset(folded(each.lemma) for each in self.analyses(word))
        if listed and self.is_given:
            return listed
        guessed = self.guesser.analyses(folded(word)) if word.isalpha() else ()
        return listed.union([folded(word)], (each.lemma for each in guessed))

    def are_forms(self, word: str, other: str) -> bool:
        """Return whether the words may have the same lemma."""
        return not self.lemmas(word).isdisjoint(self.lemmas(other))

    def listed(self, word: str) -> list[Lexeme]:
        """Return the lexicon's lexemes that the word is a form of, in the word's case."""
        lemmas = dict.fromkeys(each.lemma for each in self.analyses(word))
        return [
            Lexeme(lemma, [Form(cased_like(word, form), tags) for form, tags in self._forms(lemma)])
            for lemma in lemmas
        ]

    def lexemes(self, word: str) -> list[Lexeme]:
        """Return those that are `listed`, or else those of a compound's head or of like words."""
        if (found := self.listed(word)) or not word.isalpha():
            return found
        for start in range(
            self.settings.shortest_stem, len(word) - self.settings.shortest_head + 1
        ):
            head = word[start:].capitalize() if word[0].isupper() else word[start:]
            if found := list(self._like(word, head, len(head))):
                return found
        found = list(self._by_analogy(word))
        # One sample may be irregular, and a word that seems to end in an ending may not.
        votes = Counter(form for each in found for form in {own.word for own in each.forms})
        least = min(len(found), self.settings.least_analogies)
        kept = {word, *(form for form, n in votes.items() if n >= least and form not in word)}
        return [Lexeme(lemma, [f for f in forms if f.word in kept]) for lemma, forms in found]

    def _by_analogy(self, word: str) -> Iterator[Lexeme]:
        """Yield the word's forms if it went like the samples whose ends are most like its own."""
        samples, count = self._reversed[word[0].isupper()], self.settings.analogies
        place = bisect_left(samples, backwards := word[::-1])
        near = samples[max(place - count, 0) : place + count]
        longest = len(word) - self.settings.shortest_stem
        shared = {sample: min(agreement(sample, backwards), longest) for sample in near}
        ranked = sorted(shared, key=lambda sample: -shared[sample])[:count]
        # A sample that is less like the word than the first few would only bring other classes.
        least = min((shared[each] for each in ranked[: self.settings.least_analogies]), default=0)
        for sample in ranked:
            if shared[sample] >= max(least, self.settings.shortest_analogy):
                yield from self._like(word, sample[::-1], shared[sample])

    def _like(self, word: str, sample: str, shared: int) -> Iterator[Lexeme]:
        """Yield the sample's lexemes, with the word's own letters before the `shared` ones."""
        ours, theirs = word[:-shared], sample[:-shared].lower()
        for lemma, forms in self.listed(sample):
            fitting = (each for each in forms if each.word.lower().startswith(theirs))
            own = [Form(ours + form[len(theirs) :].lower(), tags) for form, tags in fitting]
            yield Lexeme(ours + lemma[len(theirs) :].lower(), own)

    @cached_property
    def _reversed(self) -> list[list[str]]:
        """The samples backwards and sorted: those in small letters, and those with a capital."""
        return [sorted(w[::-1] for w in self.samples if w[0].isupper() == c) for c in (False, True)]


def cased_like(model: str, word: str) -> str:
    """Return a form of `model` with that one's capitals."""
    shared = agreement(model.lower(), word.lower())
    if model.isupper() and len(model) > 1:
        return word.upper()
    return (
        model[:shared] + word[shared:] if shared else word.capitalize() if model.istitle() else word
    )


class FormIndex:
    """Finds the forms of a word among some others."""

    def __init__(self, morphology: Morphology, words: Iterable[str] = ()) -> None:
        self._morphology, self._settings = morphology, morphology.settings
        self._sorted = sorted((folded(word), word) for word in words)

    def add(self, word: str) -> None:
        insort(self._sorted, (folded(word), word))

    def forms_of(self, word: str) -> list[str]:
        """Return the words that may have its lemma, those that begin most like it first."""
        key, morphology, longest = folded(word), self._morphology, self._settings.longest_ending
        beginning = key[: max(len(key) - longest, self._settings.shortest_stem)]
        near = [
            other
            for own, other in self._starting(beginning)
            if len(own) - agreement(own, key) <= longest and morphology.are_forms(word, other)
        ]
        # A form such as "went" begins in another way.
        listed = {folded(form.word) for each in morphology.listed(word) for form in each.forms}
        for form in sorted(each for each in listed if not each.startswith(beginning)):
            near += (other for own, other in self._starting(form, whole=True))
        return sorted(near, key=lambda other: -agreement(folded(other), key))

    def _starting(self, beginning: str, whole: bool = False) -> list[tuple[str, str]]:
        stop = beginning + ("\0" if whole else "\U0010ffff")
        first, last = (bisect_left(self._sorted, (each,)) for each in (beginning, stop))
        return self._sorted[first:last]
