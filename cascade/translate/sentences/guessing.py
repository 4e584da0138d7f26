"""Reads a word that training never saw as known words: in parts, or as a form that is like it.

A compound is any word that known words spell, with up to two linking letters between them. Another
form is one that the source's morphology relates to it. A guess neither starts from nor arrives at a
name or a closed word, such as a number or a negation.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from math import inf, log
from typing import NamedTuple

from cascade.morphology.morphology import FormIndex, Morphology
from cascade.settings.translating import GuessSettings
from cascade.text.casing import has_capital_nouns
from cascade.text.closed_words import ClosedWords
from cascade.text.known_words import KnownWords, shape_of
from cascade.text.markup.conservation import guard_of
from cascade.text.spelling import agreement, folded
from cascade.text.tokenizer import Kind, kind_of

_HYPHENS = "-‐‑"


class Guess(NamedTuple):
    word: str
    cost: float


class Guesser:
    """Guesses at unknown words. `translate` gives the likeliest translation of a known word.

    `morphology` is called only when it is needed, since an older model must induce it.
    """

    def __init__(
        self,
        known: KnownWords,
        translate: Callable[[str], tuple[str, ...]],
        morphology: Callable[[], Morphology],
        source: ClosedWords,
        target: ClosedWords,
        settings: GuessSettings,
    ) -> None:
        self._source, self._target, self.settings = source, target, settings
        self._known, self._translate, self._morphology = known, translate, morphology
        self.is_open = lru_cache(1 << 14)(self._is_open_anew)

    def is_name(self, word: str) -> bool:
        """Whether it is a known word with a capital that stays as it is."""
        return word[0].isupper() and self._translate(word) == (word,)

    def guesses(self, word: str, starts_sentence: bool) -> tuple[list[Guess], list[list[Guess]]]:
        """The forms that the word may stand for, and its parts with their forms."""
        is_plain = kind_of(word) is Kind.WORD and not guard_of(word) and "." not in word
        if not is_plain or len(word) > self.settings.longest_word:
            return [], []
        if shape_of(word) in self._known.carried_shapes:
            is_doubtful = (
                starts_sentence and word.istitle() and "small" not in self._known.carried_shapes
            )
            return self.forms(word) if is_doubtful else [], []
        if word[0].isupper() and not starts_sentence and not self._has_capital_nouns:
            return self._recased(word), []
        return self.forms(word), self.parts(word)

    def forms(self, word: str) -> list[Guess]:
        """Known words that differ from it in case and accents, in the ending or by a slip."""
        if recased := self._recased(word):
            return recased
        key = folded(word)
        found = list(self._by_lemma(word)) or list(self._respelled(key))
        if self._source.is_negation(word):
            found = [
                guess
                for guess in found
                if self._source.is_negation(guess.word)
                and any(map(self._target.is_negation, self._translate(guess.word)))
            ]
        else:
            found = [
                guess
                for guess in found
                if self.is_open(guess.word) and not self._source.is_closed(word)
            ]
        # The corpus's own words go before those of a background or a dictionary.
        found = [guess for guess in found if self._known.counts[guess.word]] or found
        return sorted(found, key=self._rank)[: self.settings.most_forms]

    def own_forms(self, word: str) -> list[Guess]:
        """Return the words of the user's corpus that differ from it only in case or ending."""
        if not (word.isalpha() and self.is_open(word)):
            return []
        found = (*self._recased(word), *self._by_lemma(word))
        own = (each for each in found if self._known.counts[each.word] and self.is_open(each.word))
        return sorted(own, key=self._rank)[: self.settings.most_forms]

    def parts(self, word: str) -> list[list[Guess]]:
        """The likeliest way to read it as two or more words, each with its possible forms."""
        key = folded(word)
        costs = [0.0] + [inf] * len(key)
        readings: list[list[list[Guess]]] = [[] for _ in costs]
        for start in range(0 if self._source.is_closed(word) else len(key)):
            for end, forms in self._parts_from(key, start) if costs[start] < inf else ():
                # Linking letters stand only between two parts.
                for stop in range(end, min(end + self.settings.longest_link + 1, len(key))) or [
                    end
                ]:
                    link = key[end:stop].strip(_HYPHENS)
                    cost = costs[start] + self._rank(forms[0]) + self._surprise
                    cost += self.settings.link_cost * len(link)
                    is_link = not link or (
                        key[end] not in _HYPHENS and self._may_link(key[start:end], link)
                    )
                    if cost < costs[stop] and is_link:
                        costs[stop], readings[stop] = cost, [*readings[start], forms]
        return readings[-1]

    def _may_link(self, part: str, letters: str) -> bool:
        """Unless they are an ending of the part, two letters could be a prefix such as un-."""
        is_prefix = letters in self._source.prefixes or self._source.is_closed(letters)
        return len(letters) == 1 or (
            not is_prefix and self._morphology().are_forms(part, part + letters)
        )

    def _recased(self, word: str) -> list[Guess]:
        usual = self._usual_form.get(folded(word))
        if usual is None or (
            self._source.is_closed(word) != self._source.is_closed(usual) and not word.isascii()
        ):
            return []
        return [Guess(usual, self.settings.case_cost)]

    def _parts_from(self, key: str, start: int) -> Iterator[tuple[int, list[Guess]]]:
        """Each end of a part, with its forms. Only the last part may be inflected."""
        for end in range(start + self.settings.shortest_part, len(key) + (start > 0)):
            piece = key[start:end]
            if piece in self._usual_form:
                forms = [Guess(self._usual_form[piece], self.settings.part_cost)]
            else:
                forms = sorted(self._by_lemma(piece), key=self._rank) if end == len(key) else []
            # A hyphen shows that the parts are words, whatever they are.
            is_apart = key[start - 1 : start] in _HYPHENS and key[end : end + 1] in _HYPHENS
            if not (is_apart and piece in self._usual_form):
                forms = [
                    form
                    for form in forms
                    if self.is_open(form.word) and not self._source.is_closed(piece)
                ]
            if forms:
                yield end, forms[: self.settings.most_forms]

    def _is_open_anew(self, word: str) -> bool:
        """Whether neither it nor its translation is a number, a negation or a name."""
        translation = self._translate(word)
        is_numeric = any(guard_of(each) and any(map(str.isdigit, each)) for each in translation)
        is_closed_there = bool(translation) and all(map(self._target.is_closed, translation))
        return not (
            self._source.is_closed(word) or is_closed_there or is_numeric or self.is_name(word)
        )

    def _rank(self, guess: Guess) -> float:
        return guess.cost - 0.5 * log(self._known.counts[guess.word] + 1)

    def _by_lemma(self, word: str) -> Iterator[Guess]:
        """Yield the known forms of the word. Each letter that changes costs, up to an ending's."""
        key = folded(word)
        for other in self._index.forms_of(word):
            shared = agreement(key, own := folded(other))
            changed = min(len(key) + len(own) - 2 * shared, self.settings.most_changed_letters)
            if not self._source.is_closed(key[shared:]):
                yield Guess(other, self.settings.letter_cost * (changed + 1))

    def _respelled(self, key: str) -> Iterator[Guess]:
        """Only slips that seldom give another word: two letters swapped, or one doubled or not."""
        changed = set()
        for place in range(1, len(key) if len(key) >= self.settings.shortest_respelled else 0):
            before, letter, after = key[:place], key[place], key[place + 1 :]
            changed |= {before + after[:1] + letter + after[1:], before + 2 * letter + after}
            if before[-1] == letter:
                changed.add(before + after)
        for other in sorted(changed & self._usual_form.keys()):
            yield Guess(self._usual_form[other], self.settings.spelling_cost)

    @cached_property
    def _has_capital_nouns(self) -> bool:
        return has_capital_nouns(self._known.counts.items())

    @cached_property
    def _surprise(self) -> float:
        return 0.5 * log(sum(self._known.counts.values()) + 1)

    @cached_property
    def _usual_form(self) -> dict[str, str]:
        counts = self._known.counts
        return {folded(word): word for word in sorted(counts, key=counts.__getitem__)}

    @cached_property
    def _index(self) -> FormIndex:
        return FormIndex(self._morphology(), self._usual_form.values())
