"""Reads a hypothesis out of a finished search as a tree of steps, with the joins flattened."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from cascade.grammar.pattern import Pattern
from cascade.grammar.symbols import EPSILON
from cascade.lm.markup import ngram_words
from cascade.search.decoder import Decoder, Search
from cascade.search.features import (
    BACKGROUND,
    BACKGROUND_RIVAL,
    EDITS,
    FIRST_LANGUAGE_MODEL,
    LATTICE,
    ORIGINS,
    RULE_WORDS,
    Account,
)
from cascade.search.graph import CARRY, ENCLOSE, EXPORT, MATCH, NONE, OFFERED, SWAP
from cascade.search.lattice import LATER_PART, Arc
from cascade.search.offers import Offer
from cascade.search.results.readout import add_step_features
from cascade.support.arrays import Doubles, Records
from cascade.text.markup.conservation import is_prose

Kind = Literal["pattern", "export", "carry", "swap", "enclosure", "stored"]
_KINDS: dict[int, Kind] = {
    MATCH: "pattern",
    OFFERED: "pattern",
    EXPORT: "export",
    CARRY: "carry",
    SWAP: "swap",
    ENCLOSE: "enclosure",
}


class AppliedEdit(NamedTuple):
    """The sentence has `read` where the pattern has `expected`; either may be empty."""

    read: str
    expected: str
    score: float


class _Word(NamedTuple):
    """One word of a match: the arc that was read and the pattern's word. An edit may lack one."""

    arc: Arc | None
    expected: str
    edit_cost: float = 0.0


class Link(NamedTuple):
    source: int
    target: int
    is_sure: bool


@dataclass(frozen=True)
class Step:
    """One pattern, export, carried-over word, swap, pair of marks or stored translation.

    `read` and `wrote` include the words of the children, and begin at the word numbers `read_at`
    and `wrote_at`. `score` includes the edits, but no child and no language model.
    """

    kind: Kind
    read: tuple[str, ...]
    wrote: tuple[str, ...]
    read_at: int
    wrote_at: int
    span: tuple[int, int]  # in the lattice
    score: float
    pattern: Pattern | None
    origin: str
    count: float  # in the training corpus
    edits: tuple[AppliedEdit, ...]
    children: tuple["Step", ...]  # in the order of the source


@dataclass(frozen=True, eq=False)
class Derivation:
    """A translation's steps. `written` has the sentence's own spelling of each word in `read`."""

    steps: tuple[Step, ...]
    read: tuple[str, ...]
    written: tuple[str, ...]
    wrote: tuple[str, ...]
    links: tuple[Link, ...]
    features: Doubles


def walk(steps: tuple[Step, ...]) -> Iterator[Step]:
    """Yield all steps of the tree, each before its children."""
    for step in steps:
        yield step
        yield from walk(step.children)


def is_kept(step: Step) -> bool:
    """Return whether the step copies a token that should be copied: a number, a mark or code."""
    return step.kind == "carry" and not is_prose(step.read[0])


def moved(step: Step, read: int, wrote: int, position: int) -> Step:
    """Return the step shifted by so many source words, target words and lattice positions."""
    return replace(
        step,
        read_at=step.read_at + read,
        wrote_at=step.wrote_at + wrote,
        span=(step.span[0] + position, step.span[1] + position),
        children=tuple(moved(child, read, wrote, position) for child in step.children),
    )


def _without_output(step: Step, wrote_at: int) -> Step:
    children = tuple(_without_output(child, wrote_at) for child in step.children)
    return replace(step, wrote=(), wrote_at=wrote_at, children=children)


def score_of(features: Doubles, decoder: Decoder) -> float:
    """Return the negated weighted sum, without the rule reward, which is policy, not evidence."""
    return 0.0 - float(np.delete(features * decoder.weights, RULE_WORDS).sum())


def language_costs(words: tuple[str, ...], decoder: Decoder) -> Doubles:
    """Return a feature vector that holds only the language models' costs of these words."""
    features = np.zeros(len(decoder.weights))
    seen = ngram_words(words)
    for index, model in enumerate(decoder.language_models, FIRST_LANGUAGE_MODEL):
        features[index] = model.cost(seen)
    return features


def whole_derivation(search: Search, hypothesis: int) -> Derivation:
    """Return the derivation of a whole translation, including the neural scorer's features."""
    derivation = derivation_of(search, hypothesis)
    if neural := search.decoder.neural:
        neural.charge(search.arcs, derivation.wrote, derivation.features)
    return derivation


def derivation_of(search: Search, hypothesis: int) -> Derivation:
    reader = _Reader(search)
    steps = tuple(reader.steps(hypothesis, 0))
    wrote = tuple(word for step in steps for word in step.wrote)
    features = reader.features + language_costs(wrote, search.decoder)
    read, written = tuple(reader.read), tuple(reader.written)
    return Derivation(steps, read, written, wrote, tuple(sorted(reader.links)), features)


class _Reader:
    """Walks a hypothesis in source order, and collects its words, links and features."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.read: list[str] = []
        self.written: list[str] = []
        self.links: list[Link] = []
        self.features = np.zeros(len(search.decoder.weights))

    def steps(self, hypothesis: int, wrote_at: int) -> Iterator[Step]:
        waiting = [hypothesis]  # Recursion would go too deep, with one join for each segment.
        while waiting:
            number = waiting.pop()
            features = self._charge(number)
            edge = self.search.graph.edges[self.search.store.rows[number]["edge"]]
            if edge["kind"] in _KINDS:
                step = self._step(number, wrote_at, features)
                wrote_at += len(step.wrote)
                yield step
            else:
                waiting += reversed(self._children(number))

    def _charge(self, number: int) -> Doubles:
        search, features = self.search, np.zeros_like(self.features)
        patterns, step = search.decoder.cascade.tables.patterns, (search.store.rows, number)
        account = Account(search.decoder.weights, features)
        add_step_features(search.graph, search.chart.items, patterns, search.source, *step, account)
        self.features += features
        return features

    def _step(self, number: int, wrote_at: int, features: Doubles) -> Step:
        search, cascade = self.search, self.search.decoder.cascade
        row = search.store.rows[number]
        edge, choice = search.graph.edges[row["edge"]], search.graph.choices[row["choice"]]
        wrote: list[str] = []
        own_targets, child_at = [], dict[int, int]()
        for part in self._target(number):
            if isinstance(part, str):
                own_targets.append(wrote_at + len(wrote))
                wrote.append(part)
            else:
                child_at.setdefault(part, wrote_at + len(wrote))
                wrote += self._words(part)

        read_at = len(self.read)
        places: list[int | None] = []  # the number of the word that each source symbol read, if any
        children, edits = list[Step](), list[AppliedEdit]()
        parts, span = self._source(number)
        for piece in parts:
            if isinstance(piece, int):
                children += self._child_steps(piece, child_at.get(piece), wrote_at)
                places.append(None)
                continue
            if piece.expected:
                places.append(len(self.read) if piece.arc else None)
            edits += self._read_word(piece)
        self._link(places, own_targets, int(choice["pattern"]))

        pattern, origin, count = None, "", 0.0
        if choice["pattern"] != NONE:
            entry = cascade.tables.patterns[choice["pattern"]]
            pattern = cascade.pattern(int(choice["pattern"]))
            origin, count = ORIGINS[entry["origin"]], float(entry["count"])
            if entry["origin"] in (BACKGROUND, BACKGROUND_RIVAL):
                origin = f"background {cascade.corpora.get(pattern.label, '')}"
        elif edge["kind"] == OFFERED:
            offer = self._offer(edge)
            pattern, origin = offer.pattern(), offer.origin
        return Step(
            _KINDS[edge["kind"]],
            tuple(self.read[read_at:]),
            tuple(wrote),
            read_at,
            wrote_at,
            span,
            score_of(features, search.decoder),
            pattern,
            origin,
            count,
            tuple(edits),
            tuple(children),
        )

    def _offer(self, edge: Records) -> Offer:
        return self.search.offers[int(self.search.source.offers[edge["source"]]["number"])]

    def _child_steps(self, hypothesis: int, wrote_at: int | None, parent_at: int) -> list[Step]:
        """Return the steps of a slot's filler. `wrote_at` is None if the target drops the slot."""
        if wrote_at is not None:
            return list(self.steps(hypothesis, wrote_at))
        links = len(self.links)
        steps = [_without_output(step, parent_at) for step in self.steps(hypothesis, parent_at)]
        del self.links[links:]
        return steps

    def _read_word(self, word: _Word) -> Iterator[AppliedEdit]:
        arc, weights = word.arc, self.search.decoder.weights
        if arc:
            self.read.append(arc.word)
            is_later = arc.stands_for.startswith(LATER_PART)
            self.written.append(LATER_PART if is_later else arc.stands_for or arc.word)
        if arc and arc.stands_for:
            whole = arc.stands_for.removeprefix(LATER_PART)
            yield AppliedEdit(whole, arc.word, 0.0 - float(arc.cost * weights[LATTICE]))
        if (read := arc.word if arc else "") != word.expected:
            yield AppliedEdit(read, word.expected, 0.0 - float(word.edit_cost * weights[EDITS]))

    def _link(self, places: list[int | None], targets: list[int], row: int) -> None:
        """Link each target word to its anchor's source word, or else to all the pattern's words."""
        tables = self.search.decoder.cascade.tables
        sources = [place for place in places if place is not None]
        anchors = [NONE] * len(targets)
        if row != NONE and (length := tables.patterns[row]["target_length"]):
            own = slice(first := tables.patterns[row]["first_target"], first + length)
            anchors = tables.anchors[own][tables.targets[own] >= 0].tolist()
        for target, anchor in zip(targets, anchors, strict=True):
            if 0 <= anchor < len(places) and (place := places[anchor]) is not None:
                self.links.append(Link(place, target, True))
            else:
                is_sure = len(sources) == len(targets) == 1
                self.links += (Link(source, target, is_sure) for source in sources)

    def _children(self, number: int) -> list[int]:
        row = self.search.store.rows[number]
        count = self.search.graph.edges[row["edge"]]["child_count"]
        children: list[int] = self.search.store.children[row["first_child"] :][:count].tolist()
        return children

    def _target(self, number: int) -> list[str | int]:
        """Return the target side of a hypothesis, as words and child hypotheses."""
        graph, children = self.search.graph, self._children(number)
        choice = graph.choices[self.search.store.rows[number]["choice"]]
        symbols = graph.targets[choice["first_target"] :][: choice["target_length"]]
        words = iter(self.search.spell(symbols[symbols >= 0]))
        return [next(words) if symbol >= 0 else children[-1 - symbol] for symbol in symbols]

    def _words(self, number: int) -> Iterator[str]:
        waiting: list[str | int] = [number]
        while waiting:
            part = waiting.pop()
            if isinstance(part, str):
                yield part
            else:
                waiting += reversed(self._target(part))

    def _source(self, number: int) -> tuple[list[_Word | int], tuple[int, int]]:
        """Return the source side of a hypothesis, as words and child hypotheses, and its span."""
        search, children = self.search, self._children(number)
        edge = search.graph.edges[search.store.rows[number]["edge"]]
        if edge["kind"] == CARRY:
            arc = search.arcs[edge["source"]]
            return [_Word(arc, arc.word)], (arc.start, arc.end)
        if edge["kind"] == EXPORT:
            match = search.encoder.exported[edge["source"]]
            span = match.start, match.end
            return [_Word(Arc(*span, word), word) for word in match.source], span
        if edge["kind"] == OFFERED:
            offer = self._offer(edge)
            side = [
                _Word(p, p.word) if isinstance(p, Arc) else children.pop(0) for p in offer.source
            ]
            return side, offer.span
        if edge["kind"] == ENCLOSE:
            inner = search.graph.nodes[search.graph.children[edge["first_child"]]]
            span = int(inner["start"]) - 1, int(inner["end"]) + 1
            first = next(arc for arc in search.arcs if arc.start == span[0])
            last = next(arc for arc in search.arcs if arc.end == span[1])
            return [_Word(first, first.word), *children, _Word(last, last.word)], span
        if edge["kind"] == SWAP:
            left, right = search.graph.nodes[search.graph.children[edge["first_child"] :][:2]]
            return [*children], (int(left["start"]), int(right["end"]))
        parts: list[_Word | int] = []
        item, end = search.chart.items[edge["source"]], 0
        while item["previous"] != NONE:
            read = None if item["arc"] == NONE else search.arcs[item["arc"]]
            end = max(end, read.end if read else 0)
            symbol = search.decoder.cascade.symbols.words[item["symbol"]]
            if item["node"] != NONE:
                parts.append(children.pop())
                end = max(end, int(search.graph.nodes[item["node"]]["end"]))
            elif read or " " not in symbol:  # The sentence's start and end are not words.
                expected = "" if item["symbol"] == EPSILON else symbol
                parts.append(_Word(read, expected, item["edit_cost"]))
            item = search.chart.items[item["previous"]]
        return parts[::-1], (int(item["start"]), end)
