"""Translates lines with a pattern on trial, and counts their word errors."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Literal, NamedTuple

from rapidfuzz.distance import Levenshtein

from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Pattern
from cascade.learning.experience import Reading
from cascade.search.results.derivation import Derivation
from cascade.support.disk.cache import passing
from cascade.support.progress import track
from cascade.train.mending.proposals import Words
from cascade.translate.derivations import derivation_of_piece, followed_by
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import request_for_pair

# The user's model never saw a `new` pair. A `held` one is of its corpus, and is translated by a
# model that was trained without it. A `known` one can show a pattern's harm, but no gain.
Kind = Literal["new", "held", "known"]


@dataclass(frozen=True)
class Line:
    """A pair in tokens, and the pipeline that translates it."""

    pair: Pair
    source: Words
    wanted: Words
    pipeline: Pipeline
    kind: Kind

    @cached_property
    def categories(self) -> list[Reading]:
        return self.pipeline.resources.builder.categories_in(self.source, with_induced=True)


def lines_of(pairs: Iterable[Pair], pipeline: Pipeline, kind: Kind) -> list[Line]:
    source, target = pipeline.resources.builder.text.tokenize, pipeline.model.target_text.tokenize
    return [Line(p, tuple(source(p[0])), tuple(target(p[1])), pipeline, kind) for p in pairs]


class Output(NamedTuple):
    text: str
    errors: int


Outputs = dict[int, Output]  # by the number of the line


class Trials:
    """Tries patterns as a person's rules, which win wherever they apply."""

    def __init__(self, lines: Sequence[Line], jobs: int | None) -> None:
        self.lines, self.jobs = lines, jobs
        self._plain: Outputs = {}

    def with_more(self, lines: Sequence[Line]) -> "Trials":
        """Return trials on these further lines too, which keep what was translated so far."""
        more = Trials([*self.lines, *lines], self.jobs)
        more._plain = dict(self._plain)
        return more

    def plain(self, numbers: Collection[int]) -> Outputs:
        """Return what the lines give with no pattern on trial."""
        self._plain |= self._translated([n for n in numbers if n not in self._plain], ())
        return {number: self._plain[number] for number in numbers}

    def tried(
        self, samples: Mapping[Pattern, Collection[int]], matched: Mapping[Pattern, frozenset[int]]
    ) -> dict[Pattern, Outputs]:
        """Translate each pattern's sample of lines with it. It may apply to all the `matched`."""
        found: dict[Pattern, Outputs] = {}
        for batch in track(list(_batches(samples, matched)), "trying patterns"):
            with passing():
                outputs = self._translated([n for each in batch for n in samples[each]], batch)
            found |= {each: {n: outputs[n] for n in samples[each]} for each in batch}
        return found

    def _translated(self, numbers: Sequence[int], patterns: Sequence[Pattern]) -> Outputs:
        by_pipeline: dict[Pipeline, list[int]] = defaultdict(list)
        for number in numbers:
            by_pipeline[self.lines[number].pipeline].append(number)
        outputs = {}
        for pipeline, own in by_pipeline.items():
            if patterns:
                rules = merge([pipeline.resources.setup.rules, Grammar(tuple(patterns))])
                pipeline = pipeline.varied(rules=rules)
            requests = (request_for_pair(self.lines[number].pair) for number in own)
            for number, result in zip(own, pipeline.run_all(requests, self.jobs), strict=True):
                words = pipeline.model.target_text.tokenize(text := result[0].text)
                errors = Levenshtein.distance(words, self.lines[number].wanted)
                outputs[number] = Output(text, errors)
        return outputs


def _batches(
    samples: Mapping[Pattern, Collection[int]], matched: Mapping[Pattern, frozenset[int]]
) -> Iterator[list[Pattern]]:
    """Group the patterns that stay out of each other's samples, since compiling takes its time."""
    waiting = list(samples)
    while waiting:
        batch, later, sampled, reached = [], [], set[int](), set[int]()
        for pattern in waiting:
            if reached.isdisjoint(samples[pattern]) and sampled.isdisjoint(matched[pattern]):
                batch.append(pattern)
                sampled.update(samples[pattern])
                reached.update(matched[pattern])
            else:
                later.append(pattern)
        yield batch
        waiting = later


def derivation_of(line: Line) -> Derivation | None:
    """Return the derivation of all that was searched in the line, if anything was."""
    decoder = line.pipeline.resources.decoder
    parts = [
        decoder.run(piece.sentence.task, partial(derivation_of_piece, piece))
        for piece in line.pipeline.run([request_for_pair(line.pair)])[0][0].pieces
        if piece.sentence
    ]
    return reduce(followed_by, parts) if parts else None
