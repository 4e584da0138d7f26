"""Finds the learned patterns that would change a number, markup, a final stop or a negation."""

from collections.abc import Callable, Sequence

import numpy as np

from cascade.grammar.pattern import Pattern, Symbol
from cascade.grammar.symbols import SENTENCE_END, SENTENCE_START, WILDCARD
from cascade.support.arrays import Flags
from cascade.text.conventions import Conventions
from cascade.text.markup.conservation import SENTENCE_ENDS, STOPS, Conservation, guard_of
from cascade.text.negation import Negation
from cascade.text.vocabulary import Sentences, Vocabulary

_SLOT = "a slot"
_CLOSERS = SENTENCE_ENDS | frozenset({*":;：；…", "..."})


def unfaithful(
    sides: tuple[Sentences, Sentences],
    words: Sequence[str],
    conservation: Conservation,
    texts: tuple[Conventions, Conventions],
) -> Flags:
    """Flag each pattern, given as source and target symbols, that may not be used."""
    source, target = map(_without_ends, sides)

    def flags(test: Callable[[str], object]) -> Flags:
        return np.array([bool(test(word)) for word in words])

    is_guarded, is_bad = flags(guard_of), np.zeros(source.size, bool)
    read, written = (side.only(is_guarded[side.words]).keys() for side in (source, target))
    doubtful = np.flatnonzero(read != written)
    spelled = [_spelled(side, doubtful, words) for side in (source, target)]
    is_bad[doubtful] = [not conservation.is_faithful(*pair) for pair in zip(*spelled, strict=True)]
    negation = Negation(texts[0].closed_words, texts[1].closed_words, conservation.negation)
    negated = source.holding(flags(negation.source.negates))
    doubtful = np.flatnonzero(negated != target.holding(flags(negation.target.negates)))
    spelled = [_spelled(side, doubtful, words) for side in (source, target)]
    is_bad[doubtful] |= np.array([not each for each in map(negation.is_faithful, *spelled)], bool)
    if conservation.keeps_stops:
        is_stop, is_closer = flags(STOPS.__contains__), flags(_CLOSERS.__contains__)
        for side, other, text in (source, target, texts[0]), (target, source, texts[1]):
            is_short = flags(lambda word, text=text: _may_take_stop(word, text))  # type: ignore[misc]
            is_bad |= (
                _from_end(side, 1, is_stop)
                & ~_from_end(side, 2, is_short)
                & ~other.holding(is_closer)
            )
    return is_bad


def unfaithful_patterns(
    patterns: Sequence[Pattern], conservation: Conservation, texts: tuple[Conventions, Conventions]
) -> Flags:
    """Flag each `Pattern` that may not be used, as `unfaithful` does for arrays of symbols."""

    def words_of(side: Sequence[Symbol]) -> list[str]:
        return [symbol if isinstance(symbol, str) else _SLOT for symbol in side]

    symbols = Vocabulary(f"{_SLOT} {number}" for number in range(SENTENCE_END + 1))
    sources = symbols.encode(words_of(pattern.source) for pattern in patterns)
    targets = symbols.encode(words_of(pattern.target) for pattern in patterns)
    return unfaithful((sources, targets), symbols.words, conservation, texts)


def _may_take_stop(word: str, text: Conventions) -> bool:
    """Return whether a full stop after the word may be part of it, as in an abbreviation."""
    is_dotted = word[-1].isalpha() and word[-2:-1] in ("", ".") and word.upper() != word.lower()
    return word in text.casing.abbreviations or (word.isdigit() and len(word) < 3) or is_dotted


def _without_ends(side: Sentences) -> Sentences:
    """Return the sides without sentence-boundary symbols, and with each target slot as a gap."""
    is_kept = (side.words != SENTENCE_START) & (side.words != SENTENCE_END)
    return side._replace(words=np.where(side.words < 0, WILDCARD, side.words)).only(is_kept)


def _from_end(side: Sentences, back: int, is_wanted: Flags) -> Flags:
    is_long = np.diff(side.offsets) >= back
    found = np.zeros(side.size, bool)
    found[is_long] = is_wanted[side.words[side.offsets[1:][is_long] - back]]
    return found


def _spelled(
    side: Sentences, rows: Sequence[int] | np.ndarray, words: Sequence[str]
) -> list[list[str]]:
    spans = zip(side.offsets[:-1][rows].tolist(), side.offsets[1:][rows].tolist(), strict=True)
    return [[words[symbol] for symbol in side.words[start:end].tolist()] for start, end in spans]
