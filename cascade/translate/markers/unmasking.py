"""Translates a message with markers as the message that it most likely was.

Each marker is filled with what a stored source has in its place, or else with a stand-in of the
same kind. The pipeline translates that text like any other, and the markers are put back. Since the
filling is a guess, a translation that would be harmful if the guess were wrong is not taken. The
message is then filled again, more cautiously.
"""

import threading
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from weakref import WeakKeyDictionary

from cascade.text.markup.conservation import is_prose
from cascade.text.tokenizer import Kind, scan
from cascade.translate.markers.fillings import Filling, fillings_of
from cascade.translate.markers.marked_text import MARKER, MarkedText, filled, pattern_of
from cascade.translate.markers.markup_index import MarkupIndex
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request
from cascade.translate.result import Piece

_TELLING_WORDS = 3  # A message with other placeholders hardly shares so many words with a source.

_indexes = WeakKeyDictionary[object, MarkupIndex]()
_turn = threading.Lock()


def translations_of(pipeline: Pipeline, texts: Sequence[str], count: int = 1) -> list[list[str]]:
    """Return the `count` best translations of each message, with the markers that it has."""
    request, memory = Request("", count, is_message=True), pipeline.resources.memory
    marked = {text for text in texts if MARKER.search(text) and not memory.find(text)}
    results = iter(pipeline.run([replace(request, source=t) for t in texts if t not in marked]))
    return [
        _unmasked(pipeline, request, MarkedText(text))
        if text in marked
        else [each.text for each in next(results)]
        for text in texts
    ]


def _unmasked(pipeline: Pipeline, request: Request, message: MarkedText) -> list[str]:
    for filling in fillings_of(message, _index_of(pipeline)):
        (result,) = pipeline.run([replace(request, source=filled(message.text, filling.originals))])
        safe = [each for each in result if all(_is_safe(p, filling) for p in each.pieces)]
        if result[0] in safe:
            break
    # Only a person's rule can make the last filling unsafe, and a rule wins.
    taken = safe if result[0] in safe else result
    return [message.masked(each.text, filling.originals) for each in taken]


def _index_of(pipeline: Pipeline) -> MarkupIndex:
    """Return the index of the pipeline's memory, which is built when a marker first needs it."""
    memory = pipeline.resources.memory
    with _turn:
        if memory not in _indexes:
            _indexes[memory] = MarkupIndex(pipeline.model.pairs)
    _indexes[memory].catch_up(pipeline.corrections)
    return _indexes[memory]


def _touching(gaps: Sequence[str], originals: Sequence[str]) -> set[tuple[str, str]]:
    return {two for two, gap in zip(pairwise(originals), gaps[1:], strict=False) if not gap.strip()}


def _is_safe(piece: Piece, filling: Filling) -> bool:
    """Return whether the translation of a segment will do, whatever its markers replaced."""
    source, pattern = piece.segment.text, pattern_of(filling.originals)
    before, after = pattern.findall(source), pattern.findall(piece.text)
    if piece.stored:
        # A marker cannot say `%2$s` for `%s`, so that goes out as it is, and must be right.
        written = (token.written for token in scan(piece.text) if token.kind is Kind.PLACEHOLDER)
        respells = any(placeholder not in source for placeholder in written)
        words = sum(is_prose(token.word) for token in piece.segment.tokens)
        return not (before and respells) or words >= _TELLING_WORDS
    emptied = _touching(pattern.split(piece.text), after) - _touching(pattern.split(source), before)
    if emptied & filling.apart:
        return False
    fixed = [[each for each in side if each not in filling.movable] for side in (before, after)]
    return sorted(before) == sorted(after) and fixed[0] == fixed[1]
