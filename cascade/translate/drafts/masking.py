"""Hides from an engine what it must not translate: markup, odd signs, and settled spans."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from cascade.support.expressions import expression
from cascade.text.markup.conservation import is_prose
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.tokenizer import Kind, Token, as_written, text_of
from cascade.translate.sentences.sentence import Sentence

Span = tuple[int, int]

MASK = expression(r"[\[［【] ?(\d{1,3}) ?[\]］】]")
_COMMON_SIGNS = frozenset({*""".,;:!?¿¡()'"“”„‘’«»-–—/&%+…。，、！？：；（）「」""", "..."})


class Masked(NamedTuple):
    """A sentence as an engine gets it. `[n]` stands for the tokens of `spans[n - 1]`."""

    text: str
    spans: Sequence[Span]
    originals: Sequence[str]

    def like(self, translation: str) -> str:
        """Return a translation with the same masks, so that the engine can score it."""
        numbers: dict[str, list[int]] = {}
        for number, original in enumerate(self.originals, 1):
            numbers.setdefault(original, []).append(number)
        # A number or a word must not be found within a longer one.
        whole = (
            r"(?<![A-Za-z\d])" * each[0].isalnum()
            + re.escape(each)
            + r"(?!\d)" * each[-1].isdigit()
            for each in sorted(numbers, key=len, reverse=True)
        )
        either = "|".join(whole) or "$^"
        return re.sub(
            either,
            lambda at: f"[{numbers[at[0]].pop(0)}]" if numbers[at[0]] else at[0],
            translation,
        )


def masked(sentence: Sentence, settled: Sequence[Span]) -> Masked:
    """Mask a sentence. `settled` are spans of tokens that a rule, a value or a term translates."""
    tokens, spans = sentence.segment.tokens, list[Span]()
    wordless = (
        (marks[0], marks[-1] + 1)
        for marks in find_enclosures(tokens)
        if tokens[marks[0]].is_markup
        if not any(is_prose(token.word) for token in tokens[marks[0] : marks[-1]])
    )
    alone = ((n, n + 1) for n, token in enumerate(tokens) if _needs_mask(token))
    for start, end in sorted({*settled, *wordless, *_sealed_runs(sentence), *alone}):
        if spans and start < spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    parts = [token.gap + as_written(token.written) for token in tokens]
    for number, (start, end) in enumerate(spans, 1):
        parts[start:end] = f"{tokens[start].gap}[{number}]", *[""] * (end - start - 1)
    originals = [text_of(tokens[start:end]) for start, end in spans]
    return Masked(" ".join("".join(parts).split()), spans, originals)


def _needs_mask(token: Token) -> bool:
    return token.is_markup or (token.kind is Kind.SYMBOL and token.word not in _COMMON_SIGNS)


def _sealed_runs(sentence: Sentence) -> Iterator[Span]:
    """Yield the runs of tokens that stay in one piece, such as `-5` and `%H:%M`."""
    sealed, starts = sentence.constraints.sealed, sentence.readings.starts[:-1]
    for is_sealed, run in groupby(range(len(starts)), lambda n: starts[n] in sealed):
        if is_sealed:
            places = list(run)
            yield places[0], places[-1] + 1
