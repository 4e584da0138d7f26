"""Splits long pairs at punctuation, where that raises the IBM 1 likelihood (§9.2.2)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.words.joint import Aligner
from cascade.settings.training import LinkSettings, TrainingSettings
from cascade.support.arrays import Floats
from cascade.text.conventions import Conventions
from cascade.text.layout import find_walls
from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.punctuation import is_punctuation
from cascade.text.rows import NumberedRows
from cascade.text.tokenizer import spaced

Span = tuple[int, int]

_MOST_MARKS = 40  # Each mark of one side is tried with each of the other, so this bounds the time.


def segment_pairs(bitext: Bitext, aligner: Aligner) -> Bitext:
    """Return the corpus with its pairs split into clauses. A mark stays with the clause it ends."""
    sources, targets = [], []
    for pair, (source, target) in enumerate(zip(bitext.sources, bitext.targets, strict=True)):
        pieces = [((0, len(source)), (0, len(target)))]
        cuts = _cuts(source), _cuts(target)
        if all(cuts) and (grids := aligner.lexicon_grids(pair)).size:
            pieces = list(_split(grids, *pieces[0], *cuts))
        sources += [source[slice(*rows)] for rows, _ in pieces]
        targets += [target[slice(*columns)] for _, columns in pieces]
    return Bitext(sources, targets)


def sentence_pairs(
    bitext: Bitext, source_text: Conventions, target_text: Conventions, settings: LinkSettings
) -> Bitext:
    """Split each pair into sentences, if both sides have equally many, of matching lengths."""
    cut: dict[int, tuple[list[Sequence[str]], ...]] = {}
    for pair, (source, target) in enumerate(zip(bitext.sources, bitext.targets, strict=True)):
        lefts = _sentences(source, source_text)
        rights = _sentences(target, target_text) if len(lefts) > 1 else []
        if len(lefts) == len(rights) and all(
            abs(len(left) / len(source) - len(right) / len(target)) <= settings.most_imbalance
            for left, right in zip(lefts, rights, strict=True)
        ):
            cut[pair] = lefts, rights

    def rows(whole: Sequence[Sequence[str]], side: int) -> NumberedRows[str]:
        parts = (cut[pair][side] if pair in cut else [row] for pair, row in enumerate(whole))
        return NumberedRows(chain.from_iterable(parts))

    return Bitext(rows(bitext.sources, 0), rows(bitext.targets, 1)) if cut else bitext


def _sentences(tokens: Sequence[str], text: Conventions) -> list[Sequence[str]]:
    if SENTENCE_ENDS.isdisjoint(tokens[:-1]):
        return [tokens]
    scanned = spaced(tokens)
    enclosures = find_enclosures(scanned)
    inside = {n for marks in enclosures for n in range(marks[0] + 1, marks[-1] + 1)}
    walls = [n for n in find_walls(scanned, enclosures, text, bool) if n not in inside]
    return [tokens[start:end] for start, end in pairwise([0, *walls, len(tokens)])]


def repeats_clauses(bitext: Bitext, settings: TrainingSettings) -> bool:
    """Return whether the corpus is small and many of its sentences share a clause."""
    if len(bitext.source.words) >= settings.large_corpus:
        return False
    sources = set(map(tuple, bitext.sources))
    clauses = [
        [source[start:end] for start, end in pairwise([0, *cuts, len(source)])]
        for source in sources
        if (cuts := _cuts(source))
    ]
    counts = Counter(clause for own in clauses for clause in own)
    sharing = sum(
        max(map(counts.__getitem__, own)) > settings.links.frequent_clause for own in clauses
    )
    return sharing > settings.links.share_with_frequent_clause * len(sources)


def with_segments(bitext: Bitext, segments: Bitext, settings: TrainingSettings) -> Bitext:
    """Append the clauses to a small corpus. Whole pairs show the order; clauses align better."""
    whole = set(map(tuple, bitext.sources))
    pieces = [n for n, source in enumerate(segments.sources) if tuple(source) not in whole]
    sources = [*bitext.sources, *(segments.sources[n] for n in pieces)]
    if not pieces or sum(map(len, sources)) >= settings.large_corpus:
        return bitext
    return Bitext(sources, [*bitext.targets, *(segments.targets[n] for n in pieces)])


def _cuts(words: Sequence[str]) -> list[int]:
    """Return the position after each run of punctuation that has words on both sides."""
    marks = [is_punctuation(word) for word in words]
    first_word = marks.index(False) if False in marks else len(marks)
    cuts = [n for n in range(first_word + 1, len(words)) if marks[n - 1] and not marks[n]]
    # Of `, ¿` or `: "`, the last mark belongs to what follows.
    return [cut - marks[cut - 2] for cut in cuts[:_MOST_MARKS]]


def _log_likelihood(grids: Floats, rows: Span, columns: Span) -> float:
    """Return the IBM 1 log likelihood of a pair of spans, summed over both directions."""
    forward, backward = grids[:, slice(*rows), slice(*columns)]
    return float(np.log(forward.mean(0) + 1e-4).sum() + np.log(backward.mean(1) + 1e-4).sum())


def _split(
    grids: Floats, rows: Span, columns: Span, row_cuts: list[int], column_cuts: list[int]
) -> Iterator[tuple[Span, Span]]:
    halves = [
        (((rows[0], row), (columns[0], column)), ((row, rows[1]), (column, columns[1])))
        for row in row_cuts
        for column in column_cuts
        if rows[0] < row < rows[1] and columns[0] < column < columns[1]
    ]
    options = [((rows, columns),), *halves]
    best = max(options, key=lambda parts: sum(_log_likelihood(grids, *part) for part in parts))
    if len(best) == 1:
        yield rows, columns
    else:
        for part in best:
            yield from _split(grids, *part, row_cuts, column_cuts)
