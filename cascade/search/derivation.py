"""Reads a hypothesis out of a finished search as a tree of steps, with the joins flattened."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from cascade.grammar.pattern import Pattern
from cascade.grammar.symbols import EPSILON
from cascade.search.decoder import Decoder, Search
from cascade.search.features import (
    EDITS,
    FIRST_LANGUAGE_MODEL,
    ORIGINS,
    RULE_WORDS,
)
from cascade.search.graph import CARRY, MATCH, NONE, READY, SWAP
from cascade.search.readout import add_step_features
from cascade.support.arrays import Doubles

Kind = Literal["pattern", "export", "carry", "swap"]
_KINDS: dict[int, Kind] = {MATCH: "pattern", READY: "export", CARRY: "carry", SWAP: "swap"}


class AppliedEdit(NamedTuple):
    """The sentence has `read` where the pattern has `expected`; either may be empty."""

    read: str
    expected: str
    score: float


class Link(NamedTuple):
    source: int
    target: int
    is_sure: bool


@dataclass(frozen=True)
class Step:
    """One pattern, export, carried-over word or swap.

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
    steps: tuple[Step, ...]
    read: tuple[str, ...]
    wrote: tuple[str, ...]
    links: tuple[Link, ...]
    features: Doubles


def walk(steps: tuple[Step, ...]) -> Iterator[Step]:
    """Each step before its children."""
    for step in steps:
        yield step
        yield from walk(step.children)


def score_of(features: Doubles, decoder: Decoder) -> float:
    """The weighted evidence. The reward for obeying a rule is a policy, and is left out."""
    return 0.0 - float(np.delete(features * decoder.weights, RULE_WORDS).sum())


def language_costs(words: tuple[str, ...], decoder: Decoder) -> Doubles:
    """The features of a whole translation that no step has."""
    features = np.zeros(len(decoder.weights))
    features[FIRST_LANGUAGE_MODEL:] = [model.cost(words) for model in decoder.language_models]
    return features


def derivation_of(search: Search, hypothesis: int) -> Derivation:
    reader = _Reader(search)
    steps = tuple(reader.steps(hypothesis, 0))
    wrote = tuple(word for step in steps for word in step.wrote)
    features = reader.features + language_costs(wrote, search.decoder)
    return Derivation(steps, tuple(reader.read), wrote, tuple(sorted(reader.links)), features)


class _Reader:
    """Goes through a hypothesis in the order of the source, and gathers what it passes."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.read: list[str] = []
        self.links: list[Link] = []
        self.features = np.zeros(len(search.decoder.weights))

    def steps(self, hypothesis: int, wrote_at: int) -> Iterator[Step]:
        waiting = [hypothesis]  # no recursion, as a sentence nests one join for each segment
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
        patterns, row = search.decoder.cascade.tables.patterns, search.store.rows[number]
        add_step_features(search.graph, search.chart.items, patterns, search.source, row, features)
        self.features += features
        return features

    def _step(self, number: int, wrote_at: int, features: Doubles) -> Step:
        search, cascade = self.search, self.search.decoder.cascade
        row = search.store.rows[number]
        edge, choice = search.graph.edges[row["edge"]], search.graph.choices[row["choice"]]
        wrote: list[str] = []
        own_targets, child_at = [], {}
        for part in self._target(number):
            if isinstance(part, str):
                own_targets.append(wrote_at + len(wrote))
                wrote.append(part)
            else:
                child_at[part] = wrote_at + len(wrote)
                wrote += self._words(part)

        read_at = len(self.read)
        own_sources, children, edits = [], list[Step](), []
        parts, span = self._source(number)
        for piece in parts:
            if isinstance(piece, int):
                children += self.steps(piece, child_at[piece])
                continue
            if piece.read != piece.expected:
                edits.append(piece)
            if piece.read and piece.expected:
                own_sources.append(len(self.read))
            self.read += filter(None, [piece.read])
        is_sure = len(own_sources) == len(own_targets) == 1
        self.links += (Link(i, j, is_sure) for i in own_sources for j in own_targets)

        pattern, origin, count = None, "", 0.0
        if choice["pattern"] != NONE:
            entry = cascade.tables.patterns[choice["pattern"]]
            pattern = cascade.pattern(int(choice["pattern"]))
            origin, count = ORIGINS[entry["origin"]], float(entry["count"])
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

    def _children(self, number: int) -> list[int]:
        row = self.search.store.rows[number]
        count = self.search.graph.edges[row["edge"]]["child_count"]
        children: list[int] = self.search.store.children[row["first_child"] :][:count].tolist()
        return children

    def _target(self, number: int) -> list[str | int]:
        """The target side, as words and child hypotheses."""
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

    def _source(self, number: int) -> tuple[list[AppliedEdit | int], tuple[int, int]]:
        """The source side, as words (a match is an edit that changes nothing) and children."""
        search, children = self.search, self._children(number)
        edge = search.graph.edges[search.store.rows[number]["edge"]]
        if edge["kind"] == CARRY:
            arc = search.arcs[edge["source"]]
            return [AppliedEdit(arc.word, arc.word, 0.0)], (arc.start, arc.end)
        if edge["kind"] == READY:
            match = search.ready[edge["source"]]
            return [AppliedEdit(word, word, 0.0) for word in match.source], (match.start, match.end)
        if edge["kind"] == SWAP:
            left, right = search.graph.nodes[search.graph.children[edge["first_child"] :][:2]]
            return [*children], (int(left["start"]), int(right["end"]))
        parts: list[AppliedEdit | int] = []
        item, end = search.chart.items[edge["source"]], 0
        while item["previous"] != NONE:
            read = ""
            if item["arc"] != NONE:
                read, end = search.arcs[item["arc"]].word, max(end, search.arcs[item["arc"]].end)
            symbol = search.decoder.cascade.symbols.words[item["symbol"]]
            if item["node"] != NONE:
                parts.append(children.pop())
                end = max(end, int(search.graph.nodes[item["node"]]["end"]))
            elif read or " " not in symbol:  # the ends of the sentence are no words
                score = 0.0 - float(item["edit_cost"] * search.decoder.weights[EDITS])
                parts.append(AppliedEdit(read, "" if item["symbol"] == EPSILON else symbol, score))
            item = search.chart.items[item["previous"]]
        return parts[::-1], (int(item["start"]), end)
