"""The entry point of the search.

`Decoder.translate` returns the best translation of each of many lattices. `Decoder.run` parses one
lattice and passes on the `Search`, whose `best` lists several translations with their features.
"""

import threading
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from cascade.context.network import no_context
from cascade.lm.automaton import SKIPPED, LanguageModel, stack
from cascade.lm.markup import MARKUP_STARTS, ngram_word
from cascade.search.context.edge_costs import empty_symbol_spans
from cascade.search.context.sentence_cache import empty_sentence_cache
from cascade.search.encoding import Encoder, Task
from cascade.search.features import FEATURES, Account, Feature
from cascade.search.graph import OutOfRoomError, empty_graph
from cascade.search.parse.chart import LIMITS, UNLIMITED, Source, empty_chart
from cascade.search.parse.choices import empty_choice_cache
from cascade.search.passes import Batch, Knowledge, Lists, Workspace, build_graph, translate_batch
from cascade.search.rescore.cube_pruning import Beam, rescore
from cascade.search.rescore.hypotheses import empty_hypotheses
from cascade.search.rescore.kbest import RANKING, list_best
from cascade.search.results.notes import NOTE, Note, Notes, note_steps
from cascade.search.results.readout import read_out
from cascade.search.scorer import Scorer
from cascade.search.tables.cascade import Cascade
from cascade.support.arrays import Doubles, Ints, Longs
from cascade.support.errors import InputError
from cascade.support.parallel.stopping import allowed_bytes, interruptibly, using_memory, watched
from cascade.text.vocabulary import Sentences

if TYPE_CHECKING:
    from cascade.search.rescore.neural import NeuralRescorer

Result = TypeVar("Result")
Item = TypeVar("Item")

DEFAULT_BEAM = 50
# These are the thresholds at a beam of 20, as `Beam` and `LIMITS` describe them. Of the quickest
# sets, this one made the fewest search errors on development text.
_WIDTH, _GRAPH_WIDTH, _CHOICE_WIDTH, _HOPE = 5.5, 9.0, 5.0, 1.5
_PREDICTABLE = 2.2
_FIRST_ROOM, _MOST_ROOM = 1 << 15, 1 << 25
# Memory counts once it is written, and a search fills few of its arrays to the end.
_BYTES_PER_ROOM = 200
# A search within these limits is over in a moment. Larger arrays are not kept for the next one.
_FEW_ARCS, _NARROW_BEAM, _SMALL_ROOM = 1000, 200, 1 << 17


@dataclass(frozen=True)
class SearchSettings:
    beam: int = DEFAULT_BEAM  # A beam of 0 makes the search exhaustive.
    edits: int = 1  # the error budget of one pattern match
    swap: int = 0  # the longest span whose two parts may change places
    # Edges are pruned by estimates that ignore the n-grams across their borders. In very repetitive
    # text those n-grams matter much more, so the pruning threshold must be wider.
    is_predictable: bool = False
    is_pruned: bool = True  # If false, only the beam limits the search, and no threshold does.

    def limits(self) -> tuple[int, int, float, int, int]:
        if not self.beam:
            return self.edits, UNLIMITED, inf, UNLIMITED, self.swap
        choices = max(self.beam, 10), _CHOICE_WIDTH * self._scale(of_estimates=True)
        return self.edits, *choices, 50 * max(self.beam, 20), self.swap

    def pruning(self) -> Beam:
        if not self.beam:
            return Beam(UNLIMITED, UNLIMITED, inf, inf, inf)
        width, scale = _WIDTH * self._scale(of_estimates=False), self._scale(of_estimates=True)
        return Beam(self.beam, 3 * self.beam, width, _GRAPH_WIDTH * scale, _HOPE * scale)

    def _scale(self, of_estimates: bool) -> float:
        """Return the factor on the thresholds for true costs, or on those for estimates."""
        factor = _PREDICTABLE if of_estimates and self.is_predictable else 1.0
        return factor * (self.beam / 20) ** 0.25 if self.is_pruned else inf


class Found(NamedTuple):
    """An n-best list: the hypothesis number, the words and the features of each translation."""

    derivations: Ints
    words: Sentences
    features: Doubles

    def picked(self, ranks: Longs) -> "Found":
        words = Sentences.of([self.words.row(rank).tolist() for rank in ranks])
        return Found(self.derivations[ranks], words, self.features[ranks])


class Rivals(NamedTuple):
    """The best translations of a lattice with their costs, and the feature values of the first."""

    words: list[list[str]]
    costs: list[float]
    features: list[float]


class Best(NamedTuple):
    """A translation, with notes on the source words whose translation may be in doubt."""

    words: list[str]
    notes: list[Note]
    rivals: Rivals | None = None


class Decoder:
    """A cascade with its weights and language models. Threads may share it."""

    def __init__(
        self,
        cascade: Cascade,
        weights: Mapping[str, float],
        language_models: Mapping[str, LanguageModel],
        settings: SearchSettings,
        neural: "NeuralRescorer | None" = None,
        offer_features: Sequence[Feature] = (),
    ) -> None:
        self.neural, self.offer_features = neural, [each.name for each in offer_features]
        self.cascade, self.settings = cascade, settings
        self.language_models = list(language_models.values())
        self.features = (*FEATURES, *map(Feature, language_models), *offer_features)
        self.feature_names = tuple(feature.name for feature in self.features)
        self.weights = np.array([weights.get(f.name, f.weight) for f in self.features], np.float64)
        self.automata = stack(self.language_models)
        self.word_ids = self.look_up(cascade.symbols.words)
        self.estimates = np.zeros(len(cascade.tables.patterns))
        self._of_thread = threading.local()

    def with_beam(self, beam: int) -> "Decoder":
        """Return a decoder that scores alike. With a beam of 0 its graphs hold every derivation."""
        other = copy(self)
        other.settings, other._of_thread = replace(self.settings, beam=beam), threading.local()
        return other

    def look_up(self, words: Sequence[str]) -> Ints:
        """Return the id of each word (rows) in each language model (columns)."""
        ids = np.empty((len(words), len(self.language_models)), np.int32)
        seen, marked = list(words), [n for n, word in enumerate(words) if word[0] in MARKUP_STARTS]
        for number in marked:
            seen[number] = ngram_word(words[number])
        for column, model in enumerate(self.language_models):
            ids[:, column] = model.word_ids(seen)
        ids[[number for number in marked if not seen[number]]] = SKIPPED
        return ids

    def run(self, task: Task, read: Callable[["Search"], Result]) -> Result:
        """Parse a lattice and return `read(search)`. The search's arrays are reused afterwards."""

        def work(search: Search) -> Result:
            search.parse(task)
            return read(search)

        return self._with_room(work, len(task.arcs))

    def translate(self, tasks: Sequence[Task], rivals: int = 0) -> list[Best]:
        """Return the best translation of each task, with so many rivals unless it is `neural`."""
        if self.neural:
            return [self.run(task, lambda search: search.noted(search.best())) for task in tasks]
        return self.translate_plainly(tasks, rivals)

    def translate_plainly(self, tasks: Sequence[Task], rivals: int) -> list[Best]:
        """Do as `translate` does, but without the neural scorer."""
        arcs = sum(len(task.arcs) for task in tasks)
        return self._with_room(lambda search: search.translate(tasks, rivals), arcs)

    def _with_room(self, work: Callable[["Search"], Result], arcs: int) -> Result:
        """Run the work on a search, and again on larger ones for as long as it runs out of room."""
        # An interrupted search may go on for a moment, so only a finished one is used again.
        search, room = vars(self._of_thread).pop("search", None), _FIRST_ROOM
        is_brief = arcs <= _FEW_ARCS and 0 < self.settings.beam <= _NARROW_BEAM
        while room <= min(_MOST_ROOM, allowed_bytes() / _BYTES_PER_ROOM):
            try:
                search = search or Search(self, room)
                is_small = search.room <= _SMALL_ROOM
                result = (
                    search.do(work) if is_small and is_brief else interruptibly(search.do, work)
                )
                self._of_thread.search = search if is_small else None
                return result
            except OutOfRoomError:
                room = 4 * search.room if search else room
            except MemoryError:
                room = _MOST_ROOM + 1
            search = None  # Free the old arrays before allocating new ones.
        raise InputError("the search ran out of memory; use shorter lines or a smaller beam")


class Search:
    """One thread's working arrays, which hold the translation graph of the last parsed lattice."""

    def __init__(self, decoder: Decoder, room: int) -> None:
        self.decoder, self.room = decoder, room
        models = decoder.language_models
        history = max((model.order - 1 for model in models), default=0)
        spare = np.zeros((room // 16, len(models)), np.int32)
        account = Account(decoder.weights, np.zeros(0))
        self.scorer = Scorer(account, decoder.automata, np.vstack([decoder.word_ids, spare]))
        self.graph = empty_graph(room)
        self.chart = empty_chart(room, np.array([decoder.settings.limits()], LIMITS))
        self.store = empty_hypotheses(room, len(models), history)
        caches = empty_choice_cache(decoder.estimates), empty_sentence_cache(room // 64)
        self.ranking = np.empty(room, RANKING)
        self._space = Workspace(
            self.graph,
            self.chart,
            self.scorer,
            *caches,
            empty_symbol_spans(),
            self.store,
            self.ranking,
        )
        cascade = decoder.cascade
        self._known = Knowledge(cascade.tables, cascade.alphabet, cascade.context or no_context())
        self.beam = decoder.settings.pruning()
        self._words = np.empty(room, np.int32)
        self._notes = np.empty(room // 4, NOTE)

    def do(self, work: Callable[["Search"], Result]) -> Result:
        """Return `work(self)`, whose compiled passes end early if the thread's work is stopped."""
        with using_memory(self.room * _BYTES_PER_ROOM), watched(self.graph.is_stopped):
            return work(self)

    def parse(self, task: Task) -> None:
        self.arcs, _, self.offers = task
        length = int(self.arcs[-1].end) if self.arcs else 0
        self.source = Source(*self._encode([task])[:-1], length)
        build_graph(self._known, self._space, self.source)

    def translate(self, tasks: Sequence[Task], rivals: int) -> list[Best]:
        size, most = len(tasks), max(rivals, 1)
        out = Sentences(self._words, np.zeros(size * most + 1, np.int64))
        features = np.zeros((size if rivals else 0, len(self.decoder.weights)))
        firsts, costs = np.zeros(size + 1, np.int64), np.empty(size * most)
        lists = Lists(np.empty(most, np.int32), firsts, out, costs, features)
        notes = Notes(self._notes, np.zeros(size + 1, np.int64))
        translate_batch(self._known, self._space, self.beam, self._encode(tasks), lists, notes)
        offsets = out.offsets[: firsts[-1] + 1].tolist()
        rows = _cut(self.spell(out.words[: offsets[-1]]), offsets)
        noted = list(map(_note, notes.rows[: notes.offsets[-1]].tolist()))
        if not rivals:
            return list(map(Best, rows, _cut(noted, notes.offsets.tolist())))
        listed = (_cut(each, firsts.tolist()) for each in (rows, costs.tolist()))
        found = zip(
            map(Rivals, *listed, features.tolist()),
            _cut(noted, notes.offsets.tolist()),
            strict=True,
        )
        return [Best(each.words[0], own, each) for each, own in found]

    def _encode(self, tasks: Sequence[Task]) -> Batch:
        self.encoder = Encoder(self.decoder.cascade, self.decoder.offer_features)
        batch = self.encoder.batch(tasks)
        self.look_up_new_words()
        return batch

    def look_up_new_words(self) -> None:
        """Look up the language models' ids of the words that the encoder has added."""
        if words := list(self.encoder.new_words):
            first = len(self.decoder.cascade.symbols)
            if first + len(words) > len(self.scorer.word_ids):
                raise OutOfRoomError
            self.scorer.word_ids[first : first + len(words)] = self.decoder.look_up(words)

    def spell(self, symbols: Ints) -> list[str]:
        return self.encoder.spell(symbols)

    def translations(self, found: Found) -> list[list[str]]:
        return _cut(self.spell(found.words.words), found.words.offsets.tolist())

    def best(self, count: int = 1, beam: Beam | None = None) -> Found:
        """Rescore the graph and find up to `count` distinct translations."""
        neural, weights = self.decoder.neural, self.decoder.weights
        if neural is None:
            return self.listed(count, beam or self.beam)
        beam = beam or self.beam._replace(
            width=2 * self.beam.width, graph_width=1.25 * self.beam.graph_width
        )
        found = self.listed(max(count, neural.candidates), beam)
        rows = self.translations(found)
        return found.picked(neural.ranked(self.arcs, rows, found.features, weights, count))

    def noted(self, found: Found) -> Best:
        """Return the first translation of the list, with the notes on its doubtful steps."""
        notes = Notes(self._notes, np.zeros(2, np.int64))
        tables, best = self.decoder.cascade.tables, int(found.derivations[0])
        note_steps(self.store, self.graph, self.chart.items, tables, self.source, best, notes, 0)
        noted = map(_note, notes.rows[: notes.offsets[1]].tolist())
        return Best(self.spell(found.words.row(0)), list(noted))

    def listed(self, count: int, beam: Beam) -> Found:
        """Return up to `count` distinct translations like `best`, but without the neural scorer."""
        goal = rescore(self.store, self.graph, self.scorer, beam)
        derivations = np.full(min(count, self.room + 1), goal, np.int32)
        if count > 1:
            count = list_best(self.store, self.graph, self.ranking, goal, derivations)
            derivations = derivations[:count]
        offsets = np.zeros(count + 1, np.int64)
        features = np.zeros((count, len(self.decoder.weights)))
        read_out(
            self.store,
            self.graph,
            self.chart.items,
            self.decoder.cascade.tables.patterns,
            self.scorer,
            self.source,
            derivations,
            self._words,
            offsets,
            features,
        )
        return Found(derivations, Sentences(self._words[: offsets[-1]].copy(), offsets), features)


_note = lru_cache(1 << 12)(Note._make)  # Nearly every word has one, and few of them differ.


def _cut(items: list[Item], offsets: Sequence[int]) -> list[list[Item]]:
    return [items[start:end] for start, end in pairwise(offsets)]
