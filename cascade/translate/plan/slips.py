"""Mends the slips of spoken and hurried input: repeats, fillers, swallowed words and typos (§4.5).

It is a noisy channel. An edit is made if the source's n-grams gain more by it than it costs, the
best one first. No edit takes away a number, a negation, a name or markup.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from cascade.model.source_model import SourceModel
from cascade.text.casing import Casing
from cascade.text.closed_words import ClosedWords
from cascade.text.spelling import folded
from cascade.text.tokenizer import Scanned, is_markup
from cascade.text.unknown.guessing import Guesser

# Costs, as -ln p.
SURPRISE = 5.0  # of a word, from which on its neighbourhood is looked at
REPEAT, FILLER, KNOWN_FILLER, SWALLOWED, TYPO, KNOWN_TYPO = 4.0, 6.0, 11.0, 6.0, 1.0, 11.0
LONGEST_FILLER, LONGEST_SENTENCE, SHORTEST_MISTYPED = 6, 80, 2


class Slip(NamedTuple):
    """The sentence has `written` where `meant` was read. Either may be empty."""

    written: str
    meant: str


class _Edit(NamedTuple):
    place: int
    length: int  # of what it replaces: 0 or 1
    word: str
    cost: float


class Corrector:
    """`knows` says whether the model or the grammar translates a word."""

    def __init__(
        self,
        model: SourceModel,
        casing: Casing,
        knows: Callable[[str], bool],
        guesser: Guesser,
        closed: ClosedWords,
    ) -> None:
        self._closed = closed
        self._model, self._casing, self._knows = model, casing, knows
        self._is_open = guesser.is_open
        self._neighbours = lru_cache(1 << 12)(self._neighbours_anew)

    def corrected(self, written: Scanned) -> tuple[Scanned, list[Slip]]:
        scanned, slips = list(written), list[Slip]()
        words = self._casing.truecase([word for _, word in scanned])
        while len(words) <= LONGEST_SENTENCE and (edit := self._best_edit(words)):
            place, length, word, _ = edit
            gap, old = scanned[place] if place < len(scanned) else (" ", "")
            slips.append(Slip(old * length, word))
            words[place : place + length] = [word] * bool(word)
            if length and word:
                scanned[place] = gap, self._casing.raised(word) if old[0].isupper() else word
            elif word:
                scanned[place : place + 1] = [(gap or " ", word), (" ", old)][: 1 + bool(old)]
            else:
                del scanned[place]
                if place < len(scanned) and scanned[place][0]:
                    after = scanned[place][1]
                    scanned[place] = gap, self._casing.raised(after) if old[0].isupper() else after
        return scanned, slips

    def _best_edit(self, words: list[str]) -> _Edit | None:
        ngrams, keys = self._model.ngrams, self._model.keys(words)
        costs = ngrams.word_costs(keys).tolist()
        odd = [n for n, cost in enumerate(costs) if cost > SURPRISE]
        best, least = None, sum(costs)
        for edit in dict.fromkeys(each for place in odd for each in self._edits_at(words, place)):
            place, length, word, cost = edit
            cost += ngrams.cost([*keys[:place], *[word] * bool(word), *keys[place + length :]])
            if cost < least:
                best, least = edit, cost
        return best

    def _edits_at(self, words: Sequence[str], odd: int) -> Iterator[_Edit]:
        """A surprising word may be the slip, or follow it."""
        if odd and all(map(self._is_plain, words[odd - 1 : odd + 1])):
            yield from (_Edit(odd, 0, word, SWALLOWED) for word in self._model.function_words)
        for place in range(max(odd - 1, 0), min(odd + 1, len(words))):
            word, around = words[place], words[max(place - 1, 0) : place + 2]
            if not (word.islower() and word.isalpha() and self._is_open(word)):
                continue
            if any(map(is_markup, around)):
                continue
            if place and word == around[0]:
                yield _Edit(place, 1, "", REPEAT)
            is_known = word in self._model.ngrams.vocabulary.ids
            if not self._model.is_closed or (self._knows(word) and not is_known):
                continue
            typo = KNOWN_TYPO if is_known else TYPO
            yield from (_Edit(place, 1, other, typo) for other in self._neighbours(word))
            # Rather a strange word in the translation than a mistyped one missing from it.
            is_meant = not is_known and (
                any(not self._is_open(o) or len(word) > 4 for o in self._neighbours(word))
                or (place > 0 and self._closed.is_title(around[0]))
            )
            if len(word) <= LONGEST_FILLER and len(words) > 2 and not is_meant:
                yield _Edit(place, 1, "", KNOWN_FILLER if is_known else FILLER)

    def _is_plain(self, word: str) -> bool:
        """Beside a new word or markup, the n-grams know too little to miss a word."""
        return word in self._model.ngrams.vocabulary.ids or word[0].isupper() or word.isdigit()

    def _neighbours_anew(self, word: str) -> list[str]:
        """The corpus's words that lose an accent or a letter, swap two, or have one wrong."""
        key = folded(word)
        if len(key) < SHORTEST_MISTYPED:
            return []
        cuts = [(key[:n], key[n:]) for n in range(len(key) + 1)]
        alike = {key, *(a + b[1] + b[0] + b[2:] for a, b in cuts if len(b) > 1)}
        alike |= {a + b[1:] for a, b in cuts if a and b[:1] == a[-1]}
        longer = {f"{a}?{b}" for a, b in cuts} | {f"{a}?{b[1:]}" for a, b in cuts if a and b}
        found = [other for form in alike for other in self._by_form.get(form, ())]
        # One letter may be all that tells a word from its negation.
        found += (
            o
            for form in longer
            for o in self._by_form.get(form, ())
            if not self._closed.is_negation(o)
        )
        return sorted(set(found) - {word})

    @cached_property
    def _by_form(self) -> dict[str, list[str]]:
        """Each word under its plain letters, and under those with any one unknown."""
        index: dict[str, list[str]] = {}
        for word in filter(str.isalpha, self._model.ngrams.vocabulary.words):
            key = folded(word)
            for form in (key, *(f"{key[:n]}?{key[n + 1 :]}" for n in range(len(key)))):
                index.setdefault(form, []).extend([word] * word.islower())
        return index
