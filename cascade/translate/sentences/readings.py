"""Turns tokens into the lattice that is searched: the tokens, and other readings of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from math import log
from typing import NamedTuple

from cascade.grammar.glued_words import GluedWords
from cascade.grammar.grammar import Grammar
from cascade.grammar.written_words import WrittenWords
from cascade.search.lattice import LATER_PART, Arc, piece_arcs
from cascade.settings.translating import CaseSettings
from cascade.support.errors import InputError
from cascade.text.casing import is_shouted
from cascade.text.conventions import Conventions
from cascade.text.known_words import KnownWords
from cascade.text.tokenizer import SOFT_HYPHEN, Kind, Tokens
from cascade.translate.sentences.guessing import Guess, Guesser

LONGEST = {"words": 20_000, "arcs": 20_000, "characters": 1_000_000}
_OTHER_APOSTROPHE = str.maketrans("'’", "’'")


def check_length(length: int, unit: str) -> None:
    if length > LONGEST[unit]:
        cause = f"the line has {length:,} {unit}, and the most is {LONGEST[unit]:,}"
        raise InputError(f"{cause}; put one sentence on each line")


class Readings(NamedTuple):
    """A lattice in which token n lies from `starts[n]` to `starts[n + 1]`, likely as `words[n]`."""

    arcs: list[Arc]
    starts: list[int]
    words: list[str]


class WordReader:
    """Reads each token in its possible cases and spellings, and guesses if it has a `guesser`."""

    def __init__(
        self,
        text: Conventions,
        known: KnownWords,
        grammar: Grammar,
        guesser: Guesser | None,
        settings: CaseSettings,
    ) -> None:
        self._settings, self._is_title = settings, text.closed_words.is_title
        self._text, self._counts, self._cues = text, known.counts, frozenset(known.name_cues)
        self._written, self._guesser = WrittenWords(grammar), guesser
        self._glued = GluedWords(grammar)
        self._own_forms = lru_cache(1 << 14)(self._own_forms_anew)
        self._with_others = lru_cache(1 << 14)(self._with_others_anew)
        self._guess = lru_cache(1 << 14)(self._guess_anew)

    def knows(self, word: str) -> bool:
        return word in self._counts or word in self._written

    def knows_in_any_case(self, word: str) -> bool:
        return any(map(self.knows, self._cases(word)))

    def readings(self, source: Tokens) -> Readings:
        """Build the lattice of the tokens. A word read in parts takes a position for each part."""
        tokens = [token.word for token in source]
        arcs: list[Arc] = []
        is_gluing, count_of = bool(self._glued), self._counts.get
        starts, words = [0], []
        for number, forms in enumerate(self._forms(source)):
            start, word = starts[-1], forms[0].word
            if is_gluing and (cuts := self._glued.cuts(word)):
                pieces, end = piece_arcs(start, cuts)
                arcs += sorted(pieces, key=lambda arc: arc.end)
                arcs += (Arc(start, end, *form) for form in forms)
            elif len(forms) == 1 and count_of(word):
                arcs.append(_plain_arc(start, word))
            elif any(form.word in self._counts for form in forms) or self._is_name(tokens, number):
                arcs += (Arc(start, start + 1, *form) for form in forms)
                if not any(self._counts.get(form.word, 0) for form in forms):
                    arcs += (Arc(start, start + 1, *own, word) for own in self._own_forms(word))
            else:
                arcs += self._guessed_arcs(start, forms, _starts_phrase(tokens, number))
            starts.append(arcs[-1].end)
            words.append(word)
        return Readings(arcs, starts, words)

    def _forms(self, source: Tokens) -> Iterator[Sequence[Guess]]:
        """Yield the spellings of each token, the likeliest first."""
        written = [token.word for token in source]
        if self._text.verbatim_text:
            cased = list(map(_sole_form, written))
        else:
            unbroken = [word.replace(SOFT_HYPHEN, "") or word for word in written]
            cased = self._cased_forms(unbroken, source)
        for (_, _, token, kind), forms in zip(source, cased, strict=True):
            if not token.isalpha() and kind is Kind.WORD:
                others = [Guess(word.translate(_OTHER_APOSTROPHE), cost) for word, cost in forms]
                others += [Guess(token, 0.0), Guess(token.replace(SOFT_HYPHEN, ""), 0.0)]
                forms = list(forms)
                forms += (
                    Guess(word, cost + self._settings.other_spelling_cost)
                    for word, cost in dict(others).items()
                    if all(word != form.word for form in forms)
                    and (SOFT_HYPHEN not in word or word in self._counts)
                )
            yield forms

    def _cased_forms(self, tokens: list[str], source: Tokens) -> list[Sequence[Guess]]:
        casing, forms = self._text.casing, list[Sequence[Guess]]()
        is_recased = is_shouted(tokens) or self._is_title_case(tokens)
        for number, (token, usual) in enumerate(zip(tokens, casing.truecase(tokens), strict=True)):
            if not token[0].isupper() or source[number].kind is not Kind.WORD:
                forms.append(_sole_form(usual))
            elif self._follows_title(tokens, number) and not self._may_start(tokens, number):
                name = self._cases(token)[2] if is_recased and token.isupper() else token
                forms.append(self._with_others(token, *[name] * self.knows(name)))
            elif is_recased or self._is_stressed(token):
                forms.append(self._known_cases(token))
            elif _starts_phrase(tokens, number):
                # A capital may be due only to the start of a sentence, so either form may match.
                others = [token] if usual != token else [casing.lower(token), token]
                forms.append(self._with_others(usual, *others))
            else:
                forms.append(_sole_form(usual))
        return forms

    def _cases(self, word: str) -> list[str]:
        small = self._text.casing.lower(word)
        return [word, small, self._text.casing.raised(small)]

    def _known_cases(self, word: str) -> Sequence[Guess]:
        """Return the known cases of a word whose own capitals say nothing, as in a headline."""
        cases = list(dict.fromkeys([*self._cases(word), *self._by_folded.get(word.casefold(), ())]))
        known = [case for case in cases if self.knows(case)]
        if not known:
            return self._with_others(word, *cases)
        counts = {case: self._counts.get(case, 0) + 1 for case in known}
        costs = {
            case: min(log(max(counts.values()) / n), self._settings.other_case_cost)
            for case, n in counts.items()
        }
        if word.isupper():  # An export may read any word with a capital.
            costs = dict.fromkeys(cases[1:3], self._settings.other_case_cost) | costs
        return sorted((Guess(*each) for each in costs.items()), key=lambda guess: guess.cost)

    def _is_stressed(self, word: str) -> bool:
        """Return whether the word is in capitals and a grammar reads it in another case."""
        is_long = len(word) >= self._settings.shortest_stressed_word
        if not (is_long and word.isupper()) or self.knows(word):
            return False
        return any(case in self._written for case in self._cases(word)[1:])

    def _is_title_case(self, tokens: Sequence[str]) -> bool:
        """Return whether all but minor words have a capital, though one usually has none."""
        minor = self._settings.longest_minor_word
        for token in tokens:
            if len(token) > minor and token.isalpha() and token.islower():
                return False
        for number, token in enumerate(tokens):
            if token.istitle() and not _starts_phrase(tokens, number):
                small, count = self._text.casing.lower(token), self._counts.get(token, 0)
                is_hidden = self.knows(small) and not self.knows(token)
                is_rare = self._counts.get(small, 0) >= self._settings.rare_capital * count > 0
                if (is_hidden or is_rare) and not self._is_name(tokens, number):
                    return True
        return False

    def _follows_title(self, tokens: Sequence[str], number: int) -> bool:
        before = number - 1 - (number > 1 and tokens[number - 1] == ".")
        return before >= 0 and self._is_title(tokens[before])

    def _may_start(self, tokens: Sequence[str], number: int) -> bool:
        """Return whether a title such as "Frau" may have ended a sentence before this token."""
        abbreviations = self._text.casing.abbreviations
        return tokens[number - 1] == "." and tokens[number - 2] not in abbreviations

    def _is_name(self, tokens: Sequence[str], number: int) -> bool:
        """Return whether a capitalised token follows a title, a known name or a learned cue."""
        if not number or not tokens[number][0].isupper() or tokens[number].isupper():
            return False
        before = tokens[number - 1]
        follows_name = self._guesser is not None and self._guesser.is_name(before)
        return before in self._cues or follows_name or self._follows_title(tokens, number)

    def _guessed_arcs(self, start: int, forms: Sequence[Guess], is_first: bool) -> Iterator[Arc]:
        token = forms[0].word
        guesses, parts = self._guess(token, is_first)
        for place, part in enumerate(parts, start):
            stands_for = token if place == start else LATER_PART + token
            yield from (Arc(place, place + 1, *form, stands_for) for form in part)
        end = start + max(len(parts), 1)
        yield from (Arc(start, end, *form) for form in forms)
        yield from (Arc(start, end, *guess, token) for guess in guesses)

    def _guess_anew(self, word: str, is_first: bool) -> tuple[list[Guess], list[list[Guess]]]:
        if self._guesser is None or not self._counts or word in self._written:
            return [], []
        is_stressed = len(word) >= self._settings.shortest_stressed_word and word.isupper()
        if is_stressed and (cases := self._by_folded.get(word.casefold())):
            return [Guess(case, self._guesser.settings.case_cost) for case in cases], []
        return self._guesser.guesses(word, is_first)

    def _own_forms_anew(self, word: str) -> list[Guess]:
        """Return the corpus's forms of a word that only a background or a dictionary knows."""
        return self._guesser.own_forms(word) if self._guesser and word in self._counts else []

    def _with_others_anew(self, word: str, *others: str) -> Sequence[Guess]:
        rest = (other for other in dict.fromkeys(others) if other != word)
        return [Guess(word, 0.0), *(Guess(other, self._settings.other_case_cost) for other in rest)]

    @cached_property
    def _by_folded(self) -> dict[str, list[str]]:
        words = defaultdict(list)
        for word in self._counts:
            words[word.casefold()].append(word)
        return words


# These two are cached, since making a named tuple for every word is much of a plain line's time.
@lru_cache(1 << 15)
def _plain_arc(start: int, word: str) -> Arc:
    return Arc(start, start + 1, word)


@lru_cache(1 << 15)
def _sole_form(word: str) -> Sequence[Guess]:
    return (Guess(word, 0.0),)


def _starts_phrase(tokens: Sequence[str], number: int) -> bool:
    return number == 0 or not tokens[number - 1][0].isalnum()
