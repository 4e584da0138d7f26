"""Says which source words the search did not plainly translate, so that a person can check them."""

from collections.abc import Iterator, Sequence
from typing import cast

from cascade.search.lattice import LATER_PART, Arc
from cascade.search.results.notes import CARRIED, EDITED, GUESSED, TAKEN, Note
from cascade.text.known_words import searchable
from cascade.text.markup.conservation import is_prose
from cascade.text.tokenizer import Kind, kind_of
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translation import Doubt, DoubtKind


def doubts_of(
    sentence: Sentence, words: Sequence[str], notes: Sequence[Note], resources: Resources
) -> list[Doubt]:
    """Return the doubts of a search's notes in source order, with one for each unspaced word."""
    doubts: list[Doubt] = []
    last, found = -2, _placed(sentence, searchable(words), notes, resources)
    for position, kind, word in sorted(found, key=lambda each: each[0]):
        goes_on = position == last + 1 and doubts[-1].kind == kind
        if goes_on and kind_of(doubts[-1].words[0]) is kind_of(word) is Kind.UNSPACED:
            word = doubts.pop().words[0] + word
        doubts.append(Doubt(kind, (word,)))
        last = position
    return doubts


def _placed(
    sentence: Sentence, translation: str, notes: Sequence[Note], resources: Resources
) -> Iterator[tuple[int, DoubtKind, str]]:
    """Yield the position, the kind and the word of each doubt."""
    expected, is_written = resources.model.known_words.expected, translation.__contains__
    for kind, number, symbol in notes:
        if kind == TAKEN:
            offer = sentence.offers[number]
            yield from ((offer.span[0], cast(DoubtKind, own), word) for own, word in offer.doubts)
            for part in offer.source:
                if isinstance(part, Arc) and part.stands_for[:1] not in ("", LATER_PART):
                    yield part.start, "guessed", part.stands_for
            continue
        if number < 0:
            yield 0, "edit", resources.cascade.symbols.words[symbol]
            continue
        start, _, word, _, stands_for = sentence.readings.arcs[number]
        if stands_for.startswith(LATER_PART):
            continue
        if kind == EDITED:
            yield start, "edit", stands_for or word
        elif kind in (GUESSED, CARRIED) or stands_for:
            if is_prose(stands_for or word):
                is_guess = kind == GUESSED or stands_for
                yield start, "guessed" if is_guess else "carried", stands_for or word
        elif (stems := expected.get(word)) and not any(map(is_written, stems)):
            yield start, "dropped", word
