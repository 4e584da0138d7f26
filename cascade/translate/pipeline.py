"""The one way through the translator, for translating, completing, explaining and tuning alike.

The transforms cut each request into segments. A segment gets its stored translation if it has one,
and is otherwise searched as a sentence. The transforms then put the results together again.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from cascade.formats.pairs import Pair
from cascade.model.correction import Correction
from cascade.model.model import check_can_learn
from cascade.search.lattice import Lattice
from cascade.support.parallel.shards import Portable, batches, run_in_order
from cascade.support.parallel.stopping import check_stop
from cascade.translate.knowledge.pair_index import Stored
from cascade.translate.knowledge.translation_memory import TranslationMemory, checked_pair
from cascade.translate.lengths import within_limits
from cascade.translate.members import STANDARD, Members
from cascade.translate.request import Request
from cascade.translate.requirements.base import Requirement
from cascade.translate.resources import Kind, Resources, Setup, overriding
from cascade.translate.result import Candidate, Piece, Result, best_distinct
from cascade.translate.searching import BATCH, Searcher
from cascade.translate.sentences.readings import check_length
from cascade.translate.sentences.sentence import Segment, Sentence
from cascade.translate.transforms.base import Transform, Undo
from cascade.translate.transforms.line_breaks import has_breaks
from cascade.translate.translation import Assessment, Doubt


class _Branch(NamedTuple):
    """The plans for the parts of a segment, and how to make one result of theirs."""

    parts: Sequence["_Plan"]
    undo: Undo


# A plan is a tree. Its leaves are sentences to search, and candidates that are settled already.
_Plan = _Branch | Sentence | Candidate


class Pipeline:
    """Answers requests. Threads may share it, also while one of them teaches it."""

    def __init__(
        self, setup: Setup, members: Members = STANDARD, memory: TranslationMemory | None = None
    ) -> None:
        kinds = [source for source in members.sources if source.has_features_in(setup)]
        features = [feature for source in kinds for feature in source.features]
        self.model, self._members = setup.model, members
        self.resources = Resources(setup, features, memory)
        transforms = self._active(members.transforms)
        self._transforms = overriding(Transform.apply, transforms)
        self._requirements = self._active(members.requirements)
        self._checking_whole = overriding(Requirement.doubts_on, self._requirements)
        sources = self._active(kinds)
        self.searcher = Searcher(self.resources, transforms, sources, self._requirements)

    def _active(self, kinds: Iterable[type[Kind]]) -> list[Kind]:
        return [member for kind in kinds if (member := kind(self.resources)).is_active]

    def __reduce__(self) -> tuple[Any, ...]:
        """Send a cluster's worker what it needs to build the same pipeline."""
        model = replace(self.model, corrections=list(self.corrections))
        return Pipeline, (self.resources.setup._replace(model=model), self._members)

    def varied(self, **changes: Any) -> "Pipeline":
        """Return a pipeline with other fields in its `Setup`, which shares our corrections."""
        setup = self.resources.setup._replace(**changes)
        return Pipeline(setup, self._members, self.resources.memory)

    @property
    def corrections(self) -> Sequence[Correction]:
        """The corrections in the order of learning. The sequence grows with each new one."""
        return self.resources.memory.experience.corrections

    @property
    def is_self_contained(self) -> bool:
        """Return whether it asks no engine and no neural scorer, which have their own threads."""
        return self.resources.setup.engine is None and self.resources.decoder.neural is None

    def learn(self, pair: Pair) -> Correction:
        """Use the pair from now on, as the correction with the next number. Nothing is saved."""
        check_can_learn(self.model)
        return self.resources.memory.add(checked_pair(pair), self.resources.builder.categories_in)

    def run_all(self, requests: Iterable[Request], jobs: int | None) -> Iterator[Result]:
        """Answer many requests in order, on `jobs` threads."""
        return chain.from_iterable(run_in_order(self.run, batches(requests, BATCH), jobs))

    def assess(self, requests: Sequence[Request]) -> list[Assessment]:
        """Return the best translation of each request, in a form that a cluster can send back."""
        return [result[0].assessment for result in self.run(requests)]

    def assess_all(self, requests: Iterable[Request], jobs: int | None) -> Iterator[Assessment]:
        """Like `assess`, on `jobs` threads or on the cluster that is in use."""
        work = Portable(Pipeline.assess, self)
        return chain.from_iterable(run_in_order(work, batches(requests, BATCH), jobs))

    def run(self, requests: Sequence[Request]) -> list[Result]:
        """Answer each request with at least one candidate. Raises InputError for a bad source."""
        results = self._run([replace(r, prefix="") if r.prefix else r for r in requests])
        for number, request in enumerate(requests):
            # Most prefixes start the plain translation, and that is then their completion.
            best = results[number][0]
            if request.prefix.startswith(best.text) and request.prefix[len(best.text) :].isspace():
                best.text = request.prefix
            elif not best.text.startswith(request.prefix):
                check_length(len(request.prefix), "characters")
                (results[number],) = self._run([request])
            if request.limits:
                results[number] = within_limits(request, results[number], self._run, self.resources)
        return results

    def _run(self, requests: Sequence[Request]) -> list[Result]:
        plans = list(map(self._plan_request, requests))
        found = iter(self.searcher.results([each for plan in plans for each in _sentences(plan)]))
        return [_result(plan, found) for plan in plans]

    def _plan_request(self, request: Request) -> _Plan:
        source, builder = request.source, self.resources.builder
        if isinstance(source, Lattice):
            return builder.sentence_of_lattice(source, Segment(request, "", ()))
        check_length(len(source), "characters")
        typed = request.prefix or request.wanted
        keeps_breaks = (request.is_message or "\n" in source.strip()) and has_breaks(source)
        segment = Segment(request, source, builder.text.scan(source), typed, keeps_breaks)
        plan = self._plan(segment, 0, self._stored_entry(segment) or self._stored_line(segment))
        return (
            _Branch([plan], partial(self._checked_whole, segment)) if self._checking_whole else plan
        )

    def _checked_whole(self, segment: Segment, results: Sequence[Result]) -> Result:
        """Add the doubts that only the whole text shows, as of a term that a transform has cut."""
        best = results[0][0]
        for requirement in self._checking_whole:
            found = requirement.doubts_on(segment, best.text)
            best.doubts += tuple(doubt for doubt in found if doubt not in best.doubts)
        return results[0]

    def _plan(self, segment: Segment, first: int, stored: Stored | None) -> _Plan:
        """Apply the transforms from number `first` on, unless the segment has a `stored` text."""
        check_stop()
        if stored and stored.text.startswith(segment.prefix):
            found = _stored_candidate(segment, stored)
            if not segment.request.is_scored:
                return found
            return _Branch([self._plan(segment, first, None)], partial(_stored_first, found))
        for number in range(first, len(self._transforms)):
            if split := self._transforms[number].apply(segment):
                following = number if split.repeats else number + 1
                return _Branch([self._plan_part(p, following) for p in split.parts], split.undo)
        return self.resources.builder.sentence(segment)

    def _plan_part(self, part: Segment | Candidate, first: int) -> _Plan:
        if isinstance(part, Candidate):
            return part
        stored = self._stored_line(part)
        return self._plan(part, first, stored and stored.on_one_line())

    def _stored_entry(self, segment: Segment) -> Stored | None:
        """Look a message up exactly, by preference in its own context and plural form."""
        request = segment.request
        is_entry = request.context is not None or segment.keeps_breaks
        if not (is_entry and self.resources.setup.stored):
            return None
        memory, notes = self.resources.memory, (request.context or "", request.plural, request.form)
        return self._allowed(segment, memory.for_entry(segment.text, *notes))

    def _stored_line(self, segment: Segment) -> Stored | None:
        if not self.resources.setup.stored or segment.keeps_breaks:
            return None
        return self._allowed(segment, self.resources.memory.find(segment.text))

    def _allowed(self, segment: Segment, stored: Stored | None) -> Stored | None:
        """Keep a stored translation if every requirement allows it, or if it is a correction."""
        if stored is None or stored.correction:
            return stored
        return stored if all(each.allows(segment, stored) for each in self._requirements) else None


def _stored_candidate(segment: Segment, stored: Stored) -> Candidate:
    is_ambiguous = 2 * stored.times <= stored.total
    doubts = (Doubt("ambiguous", tuple(segment.text.split())),) if is_ambiguous else ()
    piece = Piece(segment, stored.text, stored=stored)
    return Candidate(stored.text, (piece,), 0.0, None, doubts, stored.times / stored.total)


def _stored_first(stored: Candidate, results: Sequence[Result]) -> Result:
    """Put a stored translation before the searched ones, with the score of the best of those."""
    stored.score = results[0][0].score
    stored.pieces = (stored.pieces[0]._replace(stored_score=stored.score),)
    return best_distinct([stored, *results[0]], stored.pieces[0].segment.request.count)


def _sentences(plan: _Plan) -> Iterator[Sentence]:
    if isinstance(plan, Sentence):
        yield plan
    elif isinstance(plan, _Branch):
        for part in plan.parts:
            yield from _sentences(part)


def _result(plan: _Plan, found: Iterator[Result]) -> Result:
    """Undo the transforms of a plan. `found` has the results of its sentences, in their order."""
    if isinstance(plan, _Branch):
        return plan.undo([_result(part, found) for part in plan.parts])
    return next(found) if isinstance(plan, Sentence) else [plan]
