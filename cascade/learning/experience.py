"""The entry to this package: `Experience` learns corrections, and offers their patterns."""

import hashlib
import pickle
import threading
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import filterfalse
from typing import NamedTuple

from cascade.align.bitext import without_accelerators
from cascade.formats.pairs import notes_of
from cascade.grammar.pattern import ANY
from cascade.grammar.symbols import category_symbol
from cascade.learning.aligning import Keys, Link, align_pair
from cascade.learning.examples import Example, copied_variables, is_variable
from cascade.learning.lexicon import Lexicon, key_of
from cascade.learning.matching import ExampleIndex, Symbol
from cascade.learning.offering import PatternScorer
from cascade.learning.shelf import Shelf, Table
from cascade.model.correction import Analysis, Correction, LabelledSpan
from cascade.model.model import Model
from cascade.model.stored_pairs import plain
from cascade.model.word_forms import SOURCE, morphology_of
from cascade.morphology.morphology import FormIndex
from cascade.search.lattice import Arc
from cascade.search.offers import Offer, Opening
from cascade.support.sequences import LazySequence
from cascade.text.conventions import Conventions
from cascade.text.glue import glued
from cascade.text.tokenizer import Kind, kind_of


class Reading(NamedTuple):
    """A span of source tokens that a category of the grammar matches, with its translations."""

    label: str
    start: int
    end: int
    outputs: Sequence[Sequence[str]]


Reader = Callable[[Sequence[str]], Sequence[Reading]]  # It finds the readings in some tokens.


class _Lesson(NamedTuple):
    """What one correction has taught, from which it can be offered, or taken out again."""

    number: int
    keys: Sequence[str]
    target: Sequence[str]
    truecased: Sequence[str]
    links: Sequence[tuple[int, int]]
    slots: Sequence[Sequence[LabelledSpan]]  # of the plain example, and of the labelled one if any

    def example(self, time: int, is_labelled: bool) -> Example:
        slots = self.slots[is_labelled]
        return Example(self.keys, self.truecased, self.links, slots, self.number, time)


class Learned(LazySequence[Correction]):
    """The corrections in the order of learning. Those that the cache has taught are read late."""

    def __init__(self) -> None:
        self._log: Sequence[Correction] = ()
        self._read: list[Correction | None] = []
        self.append = self._read.append

    def begin_with(self, log: Sequence[Correction], count: int) -> None:
        self._log, self._read[:] = log, [None] * count

    def __len__(self) -> int:
        return len(self._read)

    def _at(self, number: int) -> Correction:
        correction = self._read[number] = self._read[number] or self._log[number]
        return correction


class Experience:
    """What a translator has learned from corrections. Threads may share it.

    All of it stands in the tables of `shelf`, so that `checkpoints` can save it.
    """

    def __init__(self, model: Model, text: Conventions) -> None:
        """`text` tokenizes the sources, as the translator does."""
        self._model, self._text, self._settings = model, text, model.settings.learning
        self.corrections, self.shelf, self._lock = Learned(), Shelf(), threading.Lock()
        self._making = threading.Lock()  # Two lexicons would both count training into the tables.
        self._flags = self.shelf.table("flags", bool)
        self._lessons = self.shelf.table("lessons", bytes)  # They are pickled, by their times.
        self._time_of: Table[int | None] = self.shelf.table("times of entries", lambda: None)
        self._aligned_words = self.shelf.table("aligned words", int)
        self._open_words: Table[dict[str, None]] = self.shelf.table("open words", dict)
        self._form_index: FormIndex | None = None
        example_at = cache(lambda time, is_labelled: self._lesson(time).example(time, is_labelled))
        self._index = ExampleIndex(self._settings, self.shelf, example_at)

    @property
    def lexicon(self) -> Lexicon:
        with self._making:
            return self._lexicon

    @cached_property
    def _lexicon(self) -> Lexicon:
        return Lexicon(self._model, self.shelf)

    @cached_property
    def scorer(self) -> PatternScorer:
        return PatternScorer(self._model, self.lexicon, self.shelf)

    @property
    def has_labels(self) -> bool:
        """Whether `offers` has any use for `categories`."""
        return self._flags["has labels"]

    @property
    def uses_grammar(self) -> bool:
        """Whether another grammar might have made some correction teach something else."""
        return self._flags["uses grammar"]

    def basis(self) -> str:
        """Return a hash of all that decides what corrections teach, other than the grammar."""
        model, texts = self._model, [self._text.to_json(), self._model.target_text.to_json()]
        digest = hashlib.sha256(ascii((texts, self._settings, model.symbols.words)).encode())
        for array in model.word_links or ():
            digest.update(array.tobytes())
        return digest.hexdigest()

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
        entry = repr((plain(correction[0]), notes_of(correction)))
        with self._lock:
            if (earlier := self._time_of[entry]) is not None:
                self._unlearn(earlier)
            self._flags["uses grammar"] |= analysis is None or self._is_cut(source)
            if analysis is None:
                slots = [*spans, *copied_variables(source, target, spans)]
                jumps = self._model.word_links and self._model.word_links.jumps
                links = align_pair(keys, list(map(key_of, target)), slots, self.lexicon, jumps)
                analysis = correction._analysis = Analysis(digest, tuple(links), spans)
            time = self._time_of[entry] = len(self.corrections)
            self._count(keys, target, analysis.links, time, 1)
            cased = self._truecased(target, source)
            # The pair is indexed as it is, and again with the grammar's categories as slots.
            both = dict.fromkeys([(), analysis.spans])
            all_slots = [[*spans, *copied_variables(source, cased, spans)] for spans in both]
            lesson = _Lesson(correction.number, keys, target, cased, analysis.links, all_slots)
            self._lessons[str(time)] = pickle.dumps(tuple(lesson))
            for is_labelled in (False, True)[: len(all_slots)]:
                self._index.add(example := lesson.example(time, is_labelled), is_labelled)
                self.scorer.note_translations(example)
            self._flags["has labels"] |= bool(analysis.spans)
            self.corrections.append(correction)

    def _is_cut(self, source: Sequence[str]) -> bool:
        """Return whether a source has text without spaces, which the grammar helps to cut."""
        foreign = filterfalse(str.isascii, source)
        return self._text.segmenter is not None and Kind.UNSPACED in map(kind_of, foreign)

    def _lesson(self, time: int) -> _Lesson:
        return _Lesson(*pickle.loads(self._lessons[str(time)]))

    def _truecased(self, target: list[str], source: Sequence[str]) -> list[str]:
        """Lower the first word of each sentence where due, also if training never saw the word."""
        text, cased = self._model.target_text, list(target)
        for place in () if text.verbatim_text else text.casing.sentence_starts(target):
            word = target[place]
            if word.istitle() and word not in source and self.lexicon.is_usually_lower_case(word):
                cased[place] = text.casing.lowered(word)
        return cased

    def _unlearn(self, time: int) -> None:
        lesson = self._lesson(time)
        self._count(lesson.keys, lesson.target, lesson.links, time, -1)
        self._index.remove(time)
        self.scorer.forget_translations(lesson.example(time, False), self._index)

    def _count(
        self, keys: Keys, target: Sequence[str], links: Sequence[Link], time: int, times: int
    ) -> None:
        """Count a pair's links and words once more, or with `times` of -1 once less."""
        self.lexicon.count_pair(keys, target, links, time, times)
        for key in {keys[i] for i, _ in links}:
            if not self._aligned_words[key] and self._is_open(key):
                self._note_open_word(key)
            self._aligned_words[key] += times

    def _note_open_word(self, key: str) -> None:
        words = self._open_words[""] = self._open_words[""]
        if self._form_index and key not in words:
            self._form_index.add(key)
        words[key] = None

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
        if not self._is_open(arc.word):
            return
        if self._form_index is None:
            self._form_index = FormIndex(morphology_of(self._model, SOURCE), self._open_words[""])
        forms = [key for key in self._form_index.forms_of(arc.word) if self._aligned_words[key]]
        for key in forms[: self._settings.most_guessed_forms]:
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
        if spans
    ]
    in_order, rows, columns = all(s == sorted(set(s)) for s in sides), len(source), len(target)
    return in_order and all(i < rows and j < columns for i, j in analysis.links)
