"""Mends the slips of spoken and hurried input: repeats, fillers, swallowed words and typos (§4.5).

The model is a noisy channel: an edit is made if the source's n-grams gain more by it than it costs,
the best edit first. No edit takes away a number, a negation, a name or markup.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from cascade.text.spelling import folded
from cascade.text.tokenizer import Token, Tokens, is_markup, make_token, text_of
from cascade.translate.resources import Resources
from cascade.translate.result import Result
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform
from cascade.translate.translation import Doubt


class _Edit(NamedTuple):
    place: int
    length: int  # The edit replaces so many words: 0 or 1.
    word: str
    cost: float


class Slips(Transform):
    """Translates a sentence without its slips, and reports each one as a doubt."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        if not (resources.guesser and resources.model.source_model):
            self.is_active = False
            return
        self._model, self._is_open = resources.model.source_model, resources.guesser.is_open
        self._builder, self._settings = resources.builder, resources.settings.slips
        self._casing, self._closed = self._builder.text.casing, self._builder.text.closed_words
        self._neighbours = lru_cache(1 << 12)(self._neighbours_anew)

    def apply(self, segment: Segment) -> Split | None:
        tokens, slips = self._corrected(segment.tokens)
        text = text_of(tokens)
        if not slips or not self._named_in(segment.text) <= self._named_in(text):
            return None  # What a person has named was meant as it is written.
        inner = self._builder.rewritten(segment, text)
        inner.slips = tuple(slips)

        def undo(results: Sequence[Result]) -> Result:
            best = results[0][0]
            best.doubts = (*(Doubt("edit", (old or new,)) for old, new in slips), *best.doubts)
            best.confidence *= self._settings.trust ** len(slips)
            return results[0]

        return Split([inner], undo)

    def _named_in(self, line: str) -> set[object]:
        """Return the rules and the glossary's terms that apply to the line."""
        named: set[object] = {*self._builder.rules_in(line)}
        if self.resources.setup.terms:
            glossary = self.resources.glossary
            named.update(each.term for each in glossary.occurrences(glossary.read(line)[1]))
        return named

    def _corrected(self, written: Tokens) -> tuple[list[Token], list[tuple[str, str]]]:
        """Return the mended tokens, and for each slip what was written and what was meant."""
        tokens, slips, raised = list(written), list[tuple[str, str]](), self._casing.raised
        words = self._casing.truecase([token.written for token in tokens])
        while len(words) <= self._settings.longest_sentence and (edit := self._best_edit(words)):
            place, length, word, _ = edit
            gap, old = tokens[place][:2] if place < len(tokens) else (" ", "")
            slips.append((old * length, word))
            words[place : place + length] = [word] * bool(word)
            if length and word:
                tokens[place] = make_token(gap, raised(word) if old[0].isupper() else word)
            elif word:
                moved = [make_token(" ", old)] if old else []
                tokens[place : place + 1] = make_token(gap or " ", word), *moved
            else:
                del tokens[place]
                if place < len(tokens) and tokens[place].gap:
                    after = tokens[place].written
                    tokens[place] = make_token(gap, raised(after) if old[0].isupper() else after)
        return tokens, slips

    def _best_edit(self, words: list[str]) -> _Edit | None:
        ngrams, keys = self._model.ngrams, self._model.keys(words)
        costs = ngrams.word_costs(keys).tolist()
        odd = [n for n, cost in enumerate(costs) if cost > self._settings.least_surprise]
        best, least = None, sum(costs)
        for edit in dict.fromkeys(each for place in odd for each in self._edits_at(words, place)):
            place, length, word, cost = edit
            cost += ngrams.cost([*keys[:place], *[word] * bool(word), *keys[place + length :]])
            if cost < least:
                best, least = edit, cost
        return best

    def _edits_at(self, words: Sequence[str], odd: int) -> Iterator[_Edit]:
        """Yield the edits near a surprising word, which may be the slip or follow it."""
        if odd and all(map(self._is_plain, words[odd - 1 : odd + 1])):
            cost = self._settings.swallowed_cost
            yield from (_Edit(odd, 0, word, cost) for word in self._model.function_words)
        for place in range(max(odd - 1, 0), min(odd + 1, len(words))):
            word, around = words[place], words[max(place - 1, 0) : place + 2]
            if not (word.islower() and word.isalpha() and self._is_open(word)):
                continue
            if any(map(is_markup, around)):
                continue
            if place and word == around[0]:
                yield _Edit(place, 1, "", self._settings.repeat_cost)
            is_known = word in self._model.ngrams.vocabulary.ids
            if not self._model.is_closed or (self._builder.knows(word) and not is_known):
                continue
            typo = self._settings.known_typo_cost if is_known else self._settings.typo_cost
            yield from (_Edit(place, 1, other, typo) for other in self._neighbours(word))
            # A strange word in the translation is better than a mistyped word that is missing.
            is_meant = not is_known and (
                any(not self._is_open(o) or len(word) > 4 for o in self._neighbours(word))
                or (place > 0 and self._closed.is_title(around[0]))
            )
            if len(word) <= self._settings.longest_filler and len(words) > 2 and not is_meant:
                cost = self._settings.known_filler_cost if is_known else self._settings.filler_cost
                yield _Edit(place, 1, "", cost)

    def _is_plain(self, word: str) -> bool:
        """Return whether the n-grams know the word well enough to miss another beside it."""
        return word in self._model.ngrams.vocabulary.ids or word[0].isupper() or word.isdigit()

    def _neighbours_anew(self, word: str) -> list[str]:
        """Return the corpus's words that differ from this one by an accent or by one typo."""
        key = folded(word)
        if len(key) < self._settings.shortest_mistyped:
            return []
        cuts = [(key[:n], key[n:]) for n in range(len(key) + 1)]
        alike = {key, *(a + b[1] + b[0] + b[2:] for a, b in cuts if len(b) > 1)}
        alike |= {a + b[1:] for a, b in cuts if a and b[:1] == a[-1]}
        longer = {f"{a}?{b}" for a, b in cuts} | {f"{a}?{b[1:]}" for a, b in cuts if a and b}
        found = [other for form in alike for other in self._by_form.get(form, ())]
        # One letter may be all that tells a word from its negation.
        others = (other for form in longer for other in self._by_form.get(form, ()))
        found += (other for other in others if not self._closed.is_negation(other))
        return sorted(set(found) - {word})

    @cached_property
    def _by_form(self) -> dict[str, list[str]]:
        """Index each word by its unaccented letters, and by those with `?` for any one of them."""
        index: dict[str, list[str]] = {}
        for word in filter(str.isalpha, self._model.ngrams.vocabulary.words):
            key = folded(word)
            for form in (key, *(f"{key[:n]}?{key[n + 1 :]}" for n in range(len(key)))):
                index.setdefault(form, []).extend([word] * word.islower())
        return index
