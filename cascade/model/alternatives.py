"""Turns a line into the lattice that is searched: its tokens, and other readings of them."""

from functools import lru_cache

from cascade.grammar.grammar import Grammar
from cascade.search.lattice import Arc
from cascade.text.conventions import Conventions
from cascade.text.known_words import Guess, KnownWords

OTHER_CASE_COST = 2.0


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
        tokens = self._text.tokenize(line)
        written = tokens if self._text.verbatim_text else self._text.split(line)
        arcs: list[Arc] = []
        start = 0
        for number, token in enumerate(tokens):
            forms = [Guess(token, 0.0)]
            # A capital may be due only to the start of a sentence, so either form may match.
            is_first = number == 0 or not tokens[number - 1][0].isalnum()
            if is_first and not self._text.verbatim_text:
                other = token.lower() if token == written[number] else written[number]
                forms += [Guess(other, OTHER_CASE_COST)] * (other != token)
            is_known = any(form.word in self._known.counts for form in forms)
            guesses, parts = ([], []) if is_known else self._guess(token)
            end = start + max(len(parts), 1)
            for place, part in enumerate(parts, start):
                arcs += (
                    Arc(place, place + 1, *form, token * (place == start) or "…") for form in part
                )
            arcs += (Arc(start, end, *form) for form in forms)
            arcs += (Arc(start, end, *guess, token) for guess in guesses)
            start = end
        return arcs

    def _guess_anew(self, word: str) -> tuple[list[Guess], list[list[Guess]]]:
        known = self._known
        if not known.counts or not known.may_guess(word) or word in self._written:
            return [], []
        forms, parts = known.forms(word), known.parts(word)
        return forms or ([] if parts else known.head(word)), parts
