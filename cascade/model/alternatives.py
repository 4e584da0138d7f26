"""Turns a line into the lattice that is searched: its tokens, and other readings of them."""

from collections.abc import Iterator
from functools import lru_cache

from cascade.grammar.grammar import Grammar
from cascade.search.lattice import LATER_PART, Arc
from cascade.support.errors import InputError
from cascade.text.conventions import Conventions
from cascade.text.known_words import Guess, KnownWords

OTHER_CASE_COST = 2.0
LONGEST = {"words": 20_000, "arcs": 20_000, "characters": 1_000_000}


def check_length(length: int, unit: str) -> None:
    if length > LONGEST[unit]:
        cause = f"the line has {length:,} {unit}, and the most is {LONGEST[unit]:,}"
        raise InputError(f"{cause}; put one sentence on each line")


class WrittenWords:
    """The words that a grammar translates. Nothing is guessed about those."""

    def __init__(self, grammar: Grammar) -> None:
        self._words = {word for pattern in grammar.patterns for word in pattern.source}
        self._exports = grammar.exports

    def __contains__(self, word: str) -> bool:
        outputs = (output for export in self._exports for output, _ in export.outputs(word))
        return word in self._words or any(output != word for output in outputs)


class Alternatives:
    def __init__(self, text: Conventions, known: KnownWords, grammar: Grammar) -> None:
        self._text, self._known, self._written = text, known, WrittenWords(grammar)
        self._guess = lru_cache(1 << 14)(self._guess_anew)

    def arcs(self, line: str) -> list[Arc]:
        """A word that is read in parts takes one position for each."""
        check_length(len(line), "characters")
        tokens, known = self._text.tokenize(line), self._known
        check_length(len(tokens), "words")
        others = self._other_cases(tokens, line)
        arcs: list[Arc] = []
        start = 0
        for number, token in enumerate(tokens):
            if token in known.counts and number not in others:
                arcs.append(Arc(start, start + 1, token))
            else:
                forms = [Guess(token, 0.0), *others.get(number, ())]
                is_known = any(form.word in known.counts for form in forms)
                if is_known or not known.may_guess(token, tokens[number - 1] if number else ""):
                    arcs += (Arc(start, start + 1, *form) for form in forms)
                else:
                    arcs += self._guessed_arcs(start, forms)
            start = arcs[-1].end
        return arcs

    def _other_cases(self, tokens: list[str], line: str) -> dict[int, list[Guess]]:
        """A capital may be due only to the start of a sentence, so there either form may match."""
        if self._text.verbatim_text:
            return {}
        others = {}
        for number, (token, written) in enumerate(zip(tokens, self._text.split(line), strict=True)):
            other = token.lower() if token == written else written
            if other != token and (number == 0 or not tokens[number - 1][0].isalnum()):
                others[number] = [Guess(other, OTHER_CASE_COST)]
        return others

    def _guessed_arcs(self, start: int, forms: list[Guess]) -> Iterator[Arc]:
        token = forms[0].word
        guesses, parts = self._guess(token)
        for place, part in enumerate(parts, start):
            stands_for = token if place == start else LATER_PART + token
            yield from (Arc(place, place + 1, *form, stands_for) for form in part)
        end = start + max(len(parts), 1)
        yield from (Arc(start, end, *form) for form in forms)
        yield from (Arc(start, end, *guess, token) for guess in guesses)

    def _guess_anew(self, word: str) -> tuple[list[Guess], list[list[Guess]]]:
        known = self._known
        if not known.counts or word in self._written:
            return [], []
        forms, parts = known.forms(word), known.parts(word)
        return forms or ([] if parts else known.head(word)), parts
