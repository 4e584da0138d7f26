"""The one kind of result that the pipeline gives: a list of candidates, the best one first."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from cascade.search.decoder import Rivals
from cascade.search.results.notes import TAKEN, Note
from cascade.support.arrays import Doubles
from cascade.text.markup.conservation import is_prose
from cascade.text.tokenizer import as_written, run_together
from cascade.translate.knowledge.pair_index import Stored
from cascade.translate.sentences.sentence import Segment, Sentence
from cascade.translate.translation import Assessment, Doubt


class Piece(NamedTuple):
    """The text of one segment, which was searched, was stored, or is a mark that was copied."""

    segment: Segment
    text: str
    sentence: Sentence | None = None  # It has the constraints and offers of the last search.
    words: Sequence[str] = ()  # The search wrote these, before any transform finished them.
    notes: Sequence[Note] = ()
    rivals: Rivals | None = None  # The search lists these if a confidence is wanted.
    stored: Stored | None = None
    stored_score: float = 0.0
    signals: Mapping[str, float] | None = None  # The confidence was worked out from these.

    @property
    def drafted(self) -> list[str]:
        """Return the stretches of the text's words that an engine's draft gave."""
        if not (offers := self.sentence.offers if self.sentence else ()):
            return []
        taken = [offers[note.arc] for note in self.notes if note.kind == TAKEN]
        words = Counter(word for offer in taken if offer.is_draft for word in offer.target)
        if not words:
            return []
        is_drafted = []
        for word in self.words:
            is_drafted.append(words[word] > 0)
            words[word] -= 1
        runs = groupby(zip(self.words, is_drafted, strict=True), lambda each: each[1])
        phrases = ([word for word, _ in run] for is_taken, run in runs if is_taken)
        return [self._as_written(phrase) for phrase in phrases if any(map(is_prose, phrase))]

    def _as_written(self, words: Sequence[str]) -> str:
        """Return the words as the text has them, with its capitals and spaces."""
        spellings = (as_written(word) for word in words)
        found = re.search(r"\s*".join(map(re.escape, spellings)), self.text, re.IGNORECASE)
        return found[0] if found else as_written(run_together(words))


@dataclass(slots=True, eq=False)
class Candidate:
    """A translation, with the pieces from which its derivation can be read.

    The score and the features are there if the request is scored. Only the best candidate has
    doubts, and it has a confidence only if the request wants one.
    """

    text: str
    pieces: tuple[Piece, ...]
    score: float = 0.0
    features: Doubles | None = None
    doubts: tuple[Doubt, ...] = ()
    confidence: float = 1.0

    @property
    def assessment(self) -> Assessment:
        drafted = tuple(phrase for piece in self.pieces for phrase in piece.drafted)
        return Assessment(self.text, self.doubts, round(self.confidence, 4), drafted)


Result = list[Candidate]


def best_distinct(candidates: Iterable[Candidate], count: int) -> Result:
    """Return the `count` best candidates that have different texts."""
    by_text: dict[str, Candidate] = {}
    for candidate in sorted(candidates, key=lambda each: -each.score):
        by_text.setdefault(candidate.text, candidate)
    return list(by_text.values())[:count]


def concatenated(results: Sequence[Result], join: Callable[[list[str]], str], count: int) -> Result:
    """Return the best ways to take a candidate from each result. `join` makes one text of them."""
    # A row is a chain that starts at its last candidate, so that lengthening it copies nothing.
    rows: list[tuple[float, Any]] = [(0.0, None)]
    for result in results:
        longer = (
            (score + each.score, (each, row))
            for rank, (score, row) in enumerate(rows, 1)
            for each in result[: count // rank]
        )
        rows = sorted(longer, key=lambda row: -row[0])[:count]
    wholes = []
    for _, row in rows:
        parts: list[Candidate] = []
        while row:
            part, row = row
            parts.append(part)
        parts.reverse()
        wholes.append(_whole(parts, join([part.text for part in parts])))
    return best_distinct(wholes, count)


def _whole(parts: Sequence[Candidate], text: str) -> Candidate:
    """Add up the parts of a translation. Each counts toward the confidence by its length."""
    sizes = [len(part.text.strip()) for part in parts]
    total = sum(size * part.confidence for size, part in zip(sizes, parts, strict=True))
    features = [part.features for part in parts if part.features is not None]
    return Candidate(
        text,
        tuple(piece for part in parts for piece in part.pieces),
        sum(part.score for part in parts),
        sum(features[1:], features[0]) if features else None,
        tuple(doubt for part in parts for doubt in part.doubts),
        total / sum(sizes) if any(sizes) else min(part.confidence for part in parts),
    )
