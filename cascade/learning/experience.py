"""All that a translator has learned from corrections. Threads may share it."""

import threading
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from cascade.align.bitext import without_accelerators
from cascade.grammar.symbols import category_symbol
from cascade.learning.aligning import align_pair
from cascade.learning.examples import ANY_KEPT, Example, copied_variables, is_variable
from cascade.learning.lexicon import Lexicon, key_of
from cascade.learning.matching import Index, Piece, nearest, with_gaps
from cascade.learning.offering import Rendering, Weigher, renderings_in
from cascade.model.correction import Analysis, Correction, LabelledSpan
from cascade.model.model import Model, word_surprise
from cascade.search.lattice import Arc
from cascade.search.offers import Offer, Opening
from cascade.search.tables.phrases import PhraseTable
from cascade.text.conventions import Conventions
from cascade.text.glue import glued

SHORTEST_STEM, LONGEST_ENDING = 4, 2


class Reading(NamedTuple):
    """Tokens that a category of the grammar reads, and what it can write for them."""

    label: str
    start: int
    end: int
    outputs: Sequence[Sequence[str]]


Reader = Callable[[Sequence[str]], Sequence[Reading]]


class Experience:
    """`text` splits the sources."""

    def __init__(self, model: Model, text: Conventions) -> None:
        self._model, self._text = model, text
        self.corrections: list[Correction] = []
        self.has_labels = False
        self._index, self._lock = Index(), threading.Lock()
        self._renderings: dict[str, Rendering] = {}
        self._words: set[str] = set()  # that have a translation
        self._by_stem: dict[str, list[str]] = {}

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self._model.word_links, self._model.symbols.words)

    @cached_property
    def _weigher(self) -> Weigher:
        model, remembered = self._model, lru_cache(1 << 14)
        phrases, surprise = PhraseTable(model.learned, model.symbols), word_surprise(model)
        is_faithful = remembered(model.conservation.is_faithful)
        return Weigher(
            self.lexicon,
            phrases,
            self._renderings,
            remembered(surprise),
            is_faithful,
            (model.source_text.closed_words, model.target_text.closed_words),
        )

    def knows(self, word: str) -> bool:
        return key_of(word) in self._words

    def tokens(self, correction: Correction) -> tuple[list[str], list[str]]:
        pair = correction if self._text.verbatim_text else without_accelerators(correction)
        return self._text.split(pair[0]), self._model.target_text.tokenize(pair[1])

    def add(self, correction: Correction, read: Reader) -> None:
        """It gets its analysis, unless it has one that fits."""
        source, target = self.tokens(correction)
        keys, analysis = list(map(key_of, source)), correction._analysis
        digest = zlib.crc32("\n".join([*source, "", *target]).encode(errors="replace"))
        if analysis is None or analysis.digest != digest or not _fits(analysis, source, target):
            analysis, spans = None, _labelled(read(source), target)
        with self._lock:
            if analysis is None:
                slots = [*spans, *copied_variables(source, target, spans)]
                jumps = self._model.word_links and self._model.word_links.jumps
                links = align_pair(keys, list(map(key_of, target)), slots, self.lexicon, jumps)
                analysis = correction._analysis = Analysis(digest, tuple(links), spans)
            self.lexicon.add_pair(keys, target, analysis.links)
            target = self._cased(target, source)
            for spans in dict.fromkeys([(), analysis.spans]):
                slots = [*spans, *copied_variables(source, target, spans)]
                age = len(self.corrections)
                example = Example(keys, target, analysis.links, slots, correction.number, age)
                self._index.add(example, only_labelled=bool(spans))
                self._renderings.update(renderings_in(example, self.lexicon))
            self._note_words({keys[i] for i, _ in analysis.links})
            self.has_labels |= bool(analysis.spans)
            self.corrections.append(correction)

    def _cased(self, target: list[str], source: Sequence[str]) -> list[str]:
        """Training has not seen the new words, so it cannot tell why one opens with a capital."""
        text, cased = self._model.target_text, list(target)
        for place in () if text.verbatim_text else text.casing.sentence_starts(target):
            word = target[place]
            if word.istitle() and word not in source and self.lexicon.is_small(word):
                cased[place] = text.casing.lowered(word)
        return cased

    def _note_words(self, keys: set[str]) -> None:
        for key in sorted(keys - self._words):
            self._words.add(key)
            for beginning in self._stems(key):
                self._by_stem.setdefault(beginning, []).append(key)

    def offers(
        self, arcs: Sequence[Arc], categories: Sequence[Opening], unknown: Sequence[Arc]
    ) -> list[Offer]:
        """For a lattice. An `unknown` word may also be read as another form of a learned one."""
        pieces: dict[tuple[str, int, int], Piece] = {}
        for arc in sorted(arcs, key=lambda arc: arc.cost):
            if not arc.stands_for:
                pieces.setdefault((key_of(arc.word), *arc[:2]), Piece(key_of(arc.word), arc))
        path = _path(list(pieces.values()), ())
        slots = [Piece(category_symbol(each.label), each) for each in categories]
        kept = [Piece(ANY_KEPT, Opening(*arc[:2])) for arc in arcs if is_variable(arc.word)]
        paths = dict.fromkeys([_path(path, kept), _path(path, [*kept, *slots])])
        with self._lock:
            guesses = [piece for arc in unknown for piece in self._other_forms(arc)]
            found = list(self._index.phrases([*pieces.values(), *kept, *slots, *guesses]))
            found += [f for each in nearest(found) for own in paths for f in with_gaps(own, each)]
            return list(self._weigher.offers(found, next(iter(paths)), len(self.corrections)))

    def _other_forms(self, arc: Arc) -> Iterator[Piece]:
        forms = (
            key for each in self._stems(key_of(arc.word)) for key in self._by_stem.get(each, ())
        )
        for key in list(dict.fromkeys(forms))[:2]:
            yield Piece(key, arc._replace(word=key, stands_for=arc.word))

    def _stems(self, key: str) -> list[str]:
        lengths = range(len(key), max(len(key) - LONGEST_ENDING, SHORTEST_STEM) - 1, -1)
        is_open = key.isalpha() and not self._text.closed_words.is_closed(key)
        return [key[:length] for length in lengths] if is_open else []


def _path(pieces: Sequence[Piece], preferred: Sequence[Piece]) -> tuple[Piece, ...]:
    """From left to right, by the longest piece; of those, by a preferred one or else the first."""
    leaving: dict[int, Piece] = {}
    for piece in (*preferred, *pieces):
        rival = leaving.setdefault(piece.part.start, piece)
        leaving[piece.part.start] = piece if piece.part.end > rival.part.end else rival
    path: list[Piece] = []
    while piece_here := leaving.get(path[-1].part.end if path else 0):
        path.append(piece_here)
    return tuple(path)


def _labelled(readings: Sequence[Reading], target: Sequence[str]) -> tuple[LabelledSpan, ...]:
    """The longest readings whose translation the target has, none overlapping another."""
    free: list[str | None] = [*map(key_of, target)]
    spans: list[LabelledSpan] = []
    for label, start, end, outputs in sorted(readings, key=lambda each: each.start - each.end):
        if any(start < span.end and span.start < end for span in spans):
            continue
        wordings = sorted(([*map(key_of, glued(each))] for each in outputs), key=len, reverse=True)
        places = (
            (first, first + len(words))
            for words in filter(None, wordings)
            for first in range(len(free))
            if free[first : first + len(words)] == words
        )
        if place := next(places, None):
            free[slice(*place)] = [None] * (place[1] - place[0])
            spans.append(LabelledSpan(label, start, end, *place))
    return tuple(sorted(spans, key=lambda span: span.start))


def _fits(analysis: Analysis, source: Sequence[str], target: Sequence[str]) -> bool:
    """A file may have been forged."""
    sides = [
        [-1, *(n for span in sorted(spans) for n in (span[0], span[1] - 0.5)), len(side)]
        for side, spans in (
            (source, [span[1:3] for span in analysis.spans]),
            (target, [span[3:] for span in analysis.spans]),
        )
    ]
    in_order = all(side == sorted(set(side)) for side in sides)
    return in_order and all(i < len(source) and j < len(target) for i, j in analysis.links)
