"""Guesses what the markers of a message replaced, from the likeliest guess to the most cautious."""

import re
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from cascade.text.markup.conservation import SENTENCE_ENDS, is_ordered
from cascade.translate.markers.marked_text import MARKER, MarkedText, Originals
from cascade.translate.markers.markup_index import MarkupIndex
from cascade.translate.markers.pairing import TagPair, is_break, pairs_in

_LONGEST_ENCLOSED = 1000  # What a pair encloses is looked up if it has at most so many characters.
_SHORTEST_NAMED = len("%(name)s")  # A shorter marker may well be a directive such as `%-10.2f`.
_LINE_END = re.compile(r"[\n\r\t]")
_SENTENCE_END = re.compile(rf"[\n\r\t]|(?<=[{''.join(SENTENCE_ENDS)}])(?:\s|(?<![.!?]))")
_OPENING_TAG = re.compile(r"<(\w+)")


class Filling(NamedTuple):
    originals: Originals
    movable: Set[str] = frozenset()  # These originals may change places with the others.
    apart: Set[tuple[str, str]] = frozenset()  # These may be tags, so they must not be emptied.


def fillings_of(message: MarkedText, index: MarkupIndex) -> Iterator[Filling]:
    """Yield the likeliest filling, then one with every possible pair, then one with no pair."""
    markers, pairs = message.markers, pairs_in(message)
    # Like `{}`, each of these is a placeholder that keeps its place among the others.
    ordered = {marker: f"{{:{marker[1:-1]}}}" for marker in markers}
    tags = dict(_stand_in_tags(message, pairs))
    sure = [markers[n] for first, last, is_sure in pairs if is_sure for n in (first, last)]
    known: dict[str, str] = {}
    for stretch in _stretches(message, pairs):
        if (own := MARKER.findall(stretch)) and known.keys().isdisjoint(own):
            known |= index.originals_in(stretch, message.lengths)
    _add_familiar_tags(known, message, pairs, index)
    _add_familiar_placeholders(known, message, tags, index)
    named = [
        marker
        for marker in known.keys() - tags.keys()
        if message.lengths.get(marker, 0) >= _SHORTEST_NAMED and not is_ordered(known[marker])
    ]
    likeliest, spaced = ordered | tags | known, pairs_in(message, spaced=True)
    apart = {(likeliest[markers[first]], likeliest[markers[last]]) for first, last, _ in spaced}
    yield Filling(likeliest, {likeliest[marker] for marker in sure + named}, apart)
    yield Filling(ordered | dict(_stand_in_tags(message, spaced)))
    yield Filling(ordered)


def _stretches(message: MarkedText, pairs: Sequence[TagPair]) -> Iterator[str]:
    """Yield what the pipeline may look up: the message, what pairs enclose, lines and sentences."""
    enclosed = (message.between(first, last) for first, last, _ in reversed(pairs))
    for text in message.text, *(each for each in enclosed if len(each) <= _LONGEST_ENCLOSED):
        yield from dict.fromkeys([text, *_LINE_END.split(text), *_SENTENCE_END.split(text)])


def _stand_in_tags(message: MarkedText, pairs: Sequence[TagPair]) -> Iterator[tuple[str, str]]:
    """Yield markers with their stand-ins, for line breaks and then for pairs."""
    markers, gaps, lengths = message.markers, message.gaps, message.lengths
    for number, marker in enumerate(markers):
        if is_break(message, number):
            yield marker, f"<br id={marker[1:-1]}>"
    firsts, lasts = {pair.first for pair in pairs}, {pair.last for pair in pairs}
    for first, last, _ in pairs:
        opening, closing = markers[first], markers[last]
        element = name = opening[1:-1]
        if (first - 1 in lasts and not gaps[first]) or (last + 1 in firsts and not gaps[last + 1]):
            element = "p"  # Pairs that touch are blocks, such as the items of a list.
        elif lengths[opening] == len("<code>") and (
            lengths[closing] == len("</code>") if closing in lengths else " " not in gaps[first + 1]
        ):
            element = "code"
        yield opening, f"<{element} id={name}>"
        yield closing, f"</{element}>"


def _add_familiar_tags(
    known: dict[str, str], message: MarkedText, pairs: Sequence[TagPair], index: MarkupIndex
) -> None:
    """Give a pair the tags that stood beside its words, since learned patterns hold those."""
    for first, last, _ in pairs:
        opening, closing = message.markers[first], message.markers[last]
        for tag in () if {opening, closing} & known.keys() else index.seen_beside(message, first):
            end = f"</{name[1]}>" if (name := _OPENING_TAG.match(tag)) else ""
            fits = end and message.lengths.get(closing) in (None, len(end))
            if fits and _is_new(end, known, message):
                known |= {opening: tag, closing: end}
                break


def _add_familiar_placeholders(
    known: dict[str, str], message: MarkedText, tags: Originals, index: MarkupIndex
) -> None:
    for number, marker in enumerate(message.markers):
        for seen in () if marker in known or marker in tags else index.seen_beside(message, number):
            if seen[0] != "<" and (is_ordered(seen) or _is_new(seen, known, message)):
                known[marker] = seen
                break


def _is_new(original: str, known: Originals, message: MarkedText) -> bool:
    """If a guess stood twice, it could not be seen that the two had changed places."""
    return original not in known.values() and original not in message.text
