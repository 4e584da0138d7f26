"""The entry to this package: `Experience` learns corrections, and offers their patterns."""

import threading
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from cascade.align.bitext import without_accelerators
from cascade.formats.pairs import notes_of
from cascade.grammar.pattern import ANY
from cascade.grammar.symbols import category_symbol
from cascade.learning.aligning import align_pair
from cascade.learning.examples import Example, copied_variables, is_variable
from cascade.learning.lexicon import Lexicon, key_of
from cascade.learning.matching import ExampleIndex, Symbol
from cascade.learning.offering import PatternScorer
from cascade.model.correction import Analysis, Correction, LabelledSpan
from cascade.model.model import Model
from cascade.model.stored_pairs import plain
from cascade.model.word_forms import SOURCE, morphology_of
from cascade.morphology.morphology import FormIndex
from cascade.search.lattice import Arc
from cascade.search.offers import Offer, Opening
from cascade.text.conventions import Conventions
from cascade.text.glue import glued


class Reading(NamedTuple):
    """A span of source tokens that a category of the grammar matches, with its translations."""

    label: str
    start: int
    end: int
    outputs: Sequence[Sequence[str]]


Reader = Callable[[Sequence[str]], Sequence[Reading]]  # It finds the readings in some tokens.


class _Lesson(NamedTuple):
    """What one correction has taught, which is kept so that it can be taken out again."""

    keys: Sequence[str]
    target: Sequence[str]
    links: Sequence[tuple[int, int]]
    examples: list[Example]


class Experience:
    """What a translator has learned from corrections. Threads may share it."""

    def __init__(self, model: Model, text: Conventions) -> None:
        """`text` tokenizes the sources, as the translator does."""
        self._model, self._text, self._settings = model, text, model.settings.learning
        self.corrections: list[Correction] = []
        self.has_labels = False  # It tells whether `offers` has any use for `categories`.
        self._index, self._lock = ExampleIndex(self._settings), threading.Lock()
        self._lessons: dict[object, _Lesson] = {}
        self._aligned_words = Counter[str]()

    @cached_property
    def lexicon(self) -> Lexicon:
        return Lexicon(self._model)

    @cached_property
    def scorer(self) -> PatternScorer:
        return PatternScorer(self._model, self.lexicon)

    @cached_property
    def _learned_words(self) -> FormIndex:
        return FormIndex(morphology_of(self._model, SOURCE))

    def knows(self, word: str) -> bool:
        """Return whether some correction has a translation for this source word."""
        return self._aligned_words[key_of(word)] > 0

    def add(self, correction: Correction, read: Reader) -> None:
        """Learn a correction, in place of what an earlier one of the same entry has taught.

        It is aligned and the result is stored in it, unless it has a valid one.
        """
        pair = correction if self._text.verbatim_text else without_accelerators(correction)
        source, target = self._text.split(pair[0]), self._model.target_text.tokenize(pair[1])
        keys, analysis = list(map(key_of, source)), correction._analysis
        digest = zlib.crc32("\n".join([*source, "", *target]).encode(errors="replace"))
        if analysis is None or analysis.digest != digest or not _is_valid(analysis, source, target):
            analysis, spans = None, _labelled_spans(read(source), target)
        entry = plain(correction[0]), notes_of(correction)
        with self._lock:
            if entry in self._lessons:
                self._unlearn(self._lessons.pop(entry))
            if analysis is None:
                slots = [*spans, *copied_variables(source, target, spans)]
                jumps = self._model.word_links and self._model.word_links.jumps
                links = align_pair(keys, list(map(key_of, target)), slots, self.lexicon, jumps)
                analysis = correction._analysis = Analysis(digest, tuple(links), spans)
            time = len(self.corrections)
            lesson = self._lessons[entry] = _Lesson(keys, target, analysis.links, [])
            self._count(lesson, time, 1)
            target = self._truecased(target, source)
            # The pair is indexed as it is, and again with the grammar's categories as slots.
            for spans in dict.fromkeys([(), analysis.spans]):
                slots = [*spans, *copied_variables(source, target, spans)]
                example = Example(keys, target, analysis.links, slots, correction.number, time)
                lesson.examples.append(example)
                self._index.add(example, is_labelled=bool(spans))
                self.scorer.note_translations(example)
            self.has_labels |= bool(analysis.spans)
            self.corrections.append(correction)

    def _truecased(self, target: list[str], source: Sequence[str]) -> list[str]:
        """Lower the first word of each sentence where due, also if training never saw the word."""
        text, cased = self._model.target_text, list(target)
        for place in () if text.verbatim_text else text.casing.sentence_starts(target):
            word = target[place]
            if word.istitle() and word not in source and self.lexicon.is_usually_lower_case(word):
                cased[place] = text.casing.lowered(word)
        return cased

    def _unlearn(self, lesson: _Lesson) -> None:
        self._count(lesson, lesson.examples[0].time, -1)
        for example in lesson.examples:
            self._index.remove(example)
        self.scorer.forget_translations(lesson.examples[0], self._index)

    def _count(self, lesson: _Lesson, time: int, times: int) -> None:
        """Count a lesson's links and words once more, or with `times` of -1 once less."""
        self.lexicon.count_pair(lesson.keys, lesson.target, lesson.links, time, times)
        for key in sorted({lesson.keys[i] for i, _ in lesson.links}):
            if key not in self._aligned_words and self._is_open(key):
                self._learned_words.add(key)
            self._aligned_words[key] += times

    def offers(
        self, arcs: Sequence[Arc], categories: Sequence[Opening], unknown: Sequence[Arc]
    ) -> list[Offer]:
        """Return the edges that the corrections offer to the lattice `arcs`.

        `categories` are the grammar's matches in it, which may fill slots. An `unknown` word may
        be read as another form of a learned one.
        """
        words: dict[tuple[str, int, int], Symbol] = {}
        for arc in sorted(arcs, key=lambda arc: arc.cost):
            if not arc.stands_for:
                words.setdefault((key_of(arc.word), *arc[:2]), Symbol(key_of(arc.word), arc))
        tokens = _greedy_path(list(words.values()))
        slots = [Symbol(category_symbol(each.label), each) for each in categories]
        copied = [
            Symbol(category_symbol(ANY), Opening(*a[:2])) for a in arcs if is_variable(a.word)
        ]
        paths = [*dict.fromkeys(_greedy_path([*copied, *more, *tokens]) for more in ((), slots))]
        with self._lock:
            guesses = [symbol for arc in unknown for symbol in self._other_forms(arc)]
            matches = list(self._index.phrases([*words.values(), *copied, *slots, *guesses]))
            matches += list(self._index.gapped_phrases(matches, paths))
            return list(self.scorer.offers(matches, paths[0], len(self.corrections)))

    def _other_forms(self, arc: Arc) -> Iterator[Symbol]:
        """Yield the learned forms of the arc's word, as guesses at it."""
        forms = self._learned_words.forms_of(arc.word) if self._is_open(arc.word) else ()
        for key in [*filter(self._aligned_words.get, forms)][: self._settings.most_guessed_forms]:
            yield Symbol(key, arc._replace(word=key, stands_for=arc.word))

    def _is_open(self, word: str) -> bool:
        return word.isalpha() and not self._text.closed_words.is_closed(word)


def _greedy_path(symbols: Sequence[Symbol]) -> tuple[Symbol, ...]:
    """Walk a lattice by the longest symbol at each position. The first one given wins a tie."""
    leaving: dict[int, Symbol] = {}
    for symbol in symbols:
        if symbol.part.end > leaving.setdefault(symbol.part.start, symbol).part.end:
            leaving[symbol.part.start] = symbol
    path: list[Symbol] = []
    while step := leaving.get(path[-1].part.end if path else 0):
        path.append(step)
    return tuple(path)


def _labelled_spans(readings: Sequence[Reading], target: Sequence[str]) -> tuple[LabelledSpan, ...]:
    """Pair readings with their translations in `target`, the longest first and without overlap."""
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


def _is_valid(analysis: Analysis, source: Sequence[str], target: Sequence[str]) -> bool:
    """Return whether a stored analysis lies within the pair, with no spans that overlap."""
    sides = [
        [-1, *(n for span in sorted(spans) for n in (span[0], span[1] - 0.5)), len(side)]
        for side, spans in (
            (source, [span[1:3] for span in analysis.spans]),
            (target, [span[3:] for span in analysis.spans]),
        )
    ]
    in_order = all(side == sorted(set(side)) for side in sides)
    return in_order and all(i < len(source) and j < len(target) for i, j in analysis.links)
