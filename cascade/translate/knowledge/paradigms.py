"""Learns from the corpus's plurals which form a word takes for each count.

The forms of one training entry differ in a few words. Each such word gives a paradigm, and its
endings give a rule for the words that no plural has.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from cascade.formats.pairs import Pair, notes_of
from cascade.morphology.morphology import Morphology, cased_like
from cascade.settings.translating import PluralSettings
from cascade.support.expressions import expression
from cascade.text.spelling import agreement
from cascade.text.tokenizer import Kind, Tokens, scan, spaced

_COUNT = expression(r"(?i)[diu]$|count|num|total|^\{\w?\}$|^%L?n$")

Paradigm = tuple[tuple[int, str], ...]  # Each plural form comes with its word or its ending.


class Change(NamedTuple):
    """Another form for a word that follows the count, has a guessed ending, or stands elsewhere."""

    place: int
    word: str
    kind: Literal["counted", "guessed", "distant"]


class Paradigms:
    def __init__(
        self, pairs: Sequence[Pair], morphology: Callable[[], Morphology], settings: PluralSettings
    ) -> None:
        self._morphology, self._settings = morphology, settings
        self._pairs = pairs
        # These have the words that follow the count, and the others. () counts an unchanged word.
        self._counted: dict[str, Counter[Paradigm]] = defaultdict(Counter)
        self._elsewhere: dict[str, Counter[Paradigm]] = defaultdict(Counter)
        self._ends_run: Counter[str] = Counter()
        self._endings: Counter[Paradigm] = Counter()
        self._after_letter: set[tuple[str, Paradigm]] = set()
        entries: dict[tuple[str, str], dict[int, Tokens]] = defaultdict(dict)
        for pair in pairs:
            context, plural, form = notes_of(pair)
            if form is not None:
                entries[context, plural][form] = scan(pair[1])
        self._plurals = [plural for _, plural in entries]
        for forms in entries.values():
            usual = Counter(map(len, forms.values())).most_common(1)[0][0]
            self._learn({f: words for f, words in sorted(forms.items()) if len(words) == usual})

    def _learn(self, forms: Mapping[int, Tokens]) -> None:
        columns = [[t.word.lower() for t in own] for own in zip(*forms.values(), strict=True)]
        if all(len(set(column)) == 1 for column in columns):
            return  # Its translator did not tell the forms apart.
        run = self._after_count(forms[max(forms)])
        while run and len(set(columns[run[-1]])) == 1:
            run.pop()
        for place, column in enumerate(columns):
            varies = len(set(column)) > 1 and all(map(str.isalpha, column))
            paradigm = tuple(zip(forms, column, strict=True)) if varies else ()
            for word in set(filter(str.isalpha, column)):
                (self._counted if place in run else self._elsewhere)[word][paradigm] += 1
                if place in run:
                    self._ends_run[word] += 1 if place == run[-1] else -1
            stem = min(agreement(column[0], word) for word in column)
            ending, settings = max(map(len, column)) - stem, self._morphology().settings
            is_regular = stem >= settings.shortest_stem and ending <= settings.longest_ending
            # With two forms, the source's own singular and plural choose the word.
            if len(paradigm) > 2 and place in run and is_regular:
                rule = tuple((form, word[stem:]) for form, word in paradigm)
                self._endings[rule] += 1
                self._after_letter.add((column[0][stem - 1], rule))

    def __bool__(self) -> bool:
        return bool(self._counted)

    @cached_property
    def usual_count(self) -> str:
        """The placeholder that most of the corpus's plurals have for their count, or nothing."""
        tokens = (token for plural in self._plurals for token in scan(plural))
        counts = Counter(t.written for t in tokens if t.kind is Kind.PLACEHOLDER)
        return next((mark for mark, _ in counts.most_common() if _COUNT.search(mark)), "")

    def counted_places(self, words: Sequence[str]) -> list[int]:
        """Return the places of the words of a translation that may agree with its count."""
        return self._after_count(spaced(words))

    def changes(self, words: Sequence[str], form: int) -> list[Change]:
        """Return the changes that would put a translation's words into a plural form."""
        changes: dict[int, Change] = {}
        for place in self.counted_places(words):
            word = words[place].lower()
            if other := _in_form(self._counted.get(word), form):
                is_noun, changes[place] = self._ends_run[word] > 0, Change(place, other, "counted")
            elif other := self._by_ending(word, form):
                is_noun, changes[place] = bool(changes), Change(place, other, "guessed")
            else:
                break
            if is_noun:
                break
        for place, word in enumerate(words):
            if other := _in_form(self._elsewhere.get(word.lower()), form):
                changes.setdefault(place, Change(place, other, "distant"))
        return [
            Change(place, cased_like(words[place], other), kind)
            for place, other, kind in changes.values()
            if other != words[place].lower()
        ]

    def _by_ending(self, word: str, form: int) -> str:
        best = max(self._candidates(word, form), default=None)
        return best[-1] if best else ""

    def _candidates(self, word: str, form: int) -> Iterator[tuple[int, bool, int, int, str]]:
        """Yield, for each rule that fits the word, a sort key and then the form that it gives."""
        morphology = self._morphology()
        listed = {each.word for lexeme in morphology.listed(word) for each in lexeme.forms}
        # A given file has all the forms of its words, so no other ending need be guessed at.
        is_sure = bool(listed) and morphology.is_given
        for rule, times in self._endings.items():
            endings = dict(rule)
            for ending in set(endings.values()) if form in endings else ():
                stem = word[: len(word) - len(ending)]
                if word.endswith(ending) and len(stem) >= morphology.settings.shortest_stem:
                    made = {stem + each for each in endings.values()}
                    if is_sure and not made <= listed:
                        continue
                    seen = made if is_sure else made & self._vocabulary | {word}
                    is_usual = (stem[-1], rule) in self._after_letter
                    if len(seen) > 1 or (len(ending) > 1 and times > 1):
                        distinct = len(set(endings.values()))
                        yield len(seen), is_usual, distinct, times, stem + endings[form]

    @cached_property
    def _vocabulary(self) -> set[str]:
        return set(re.findall(r"\w+", "\n".join(target for _, target in self._pairs).lower()))

    def _after_count(self, tokens: Tokens) -> list[int]:
        """Return the places of the plain words that follow the placeholder for the count."""
        places = [n for n, token in enumerate(tokens) if token.kind is Kind.PLACEHOLDER]
        run: list[int] = []
        for count in ([n for n in places if _COUNT.search(tokens[n].word)] or places)[:1]:
            for place in range(count + 1, len(tokens)):
                if tokens[place].word.isalpha() and len(run) < self._settings.longest_run:
                    run.append(place)
                elif tokens[place].kind is not Kind.TAG:
                    break
        return run


def _in_form(paradigms: Counter[Paradigm] | None, form: int) -> str:
    varying = Counter({each: n for each, n in (paradigms or {}).items() if form in dict(each)})
    if not paradigms or varying.total() <= paradigms[()]:
        return ""
    return dict(varying.most_common(1)[0][0])[form]
