"""Proposes patterns that would turn a translation into the wanted one, or bring it nearer.

The wanted text is never aligned with the source, since an aligner errs just where the model does.
The derivation says what a stretch of the source wrote, and a diff says what belongs there.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal, NamedTuple

from rapidfuzz.distance import Indel, Levenshtein

from cascade.grammar.grammar import holding_labels
from cascade.grammar.pattern import ANY, Pattern, Slot, Symbol
from cascade.model.model import Model, negation_of
from cascade.search.constraints import Span
from cascade.search.lattice import LATER_PART
from cascade.search.results.derivation import Derivation, is_kept, walk
from cascade.settings.training import MendingSettings
from cascade.text.markup.conservation import guard_of, is_prose
from cascade.translate.pipeline import Pipeline

Words = tuple[str, ...]
Cause = Literal["unknown words", "missing words", "needless words", "word order", "wrong words"]
UNKNOWN: Cause = "unknown words"


class Proposal(NamedTuple):
    """A pattern without a label, and how many word errors it would take out of one line."""

    pattern: Pattern
    cause: Cause
    gain: int
    source: Span
    target: Span
    # One pair cannot prove a bold pattern, which has an `@*` or a slot for one plain word.
    is_bold: bool = False
    loose_ends: int = 0  # So many of its two ends would still have a wrong word beside them.


class _Hole(NamedTuple):
    """A stretch of the source that a slot could read, and the words that it wrote."""

    label: str
    span: Span
    wrote: Words
    is_bold: bool = True


def proposals_for(best: Derivation, wanted: Words, pipeline: Pipeline) -> Iterator[Proposal]:
    """Yield the proposals that keep numbers, markup and negations."""
    settings, resources = pipeline.model.settings.training.mending, pipeline.resources
    categories, values = (
        resources.builder.categories_in(best.read, with_induced=True),
        holding_labels(resources.grammar),
    )
    blocks, errors = _blocks(best, settings.longest_span), Levenshtein.distance(best.wrote, wanted)
    places = _places_in_wanted(best.wrote, wanted, settings.longest_target)
    ours, theirs = ("", *best.wrote, ""), ("", *wanted, "")
    unknown = {best.written[place] for place in unknown_in(best)}
    holes = [_Hole(ANY, span, best.wrote[slice(*wrote)]) for span, wrote in blocks.items()]
    holes += (
        _Hole(label, (start, end), tuple(output), end - start == 1 and label not in values)
        for label, start, end, outputs in categories
        for output in outputs
        if output and _start_of(tuple(output), wanted)
    )
    for (start, end), (first, stop) in blocks.items():
        inner = [h for h in holes if start <= h.span[0] and h.span[1] <= end]
        for left, right in product(places[first], places[stop]):
            target = wanted[left:right]
            mended = (*best.wrote[:first], *target, *best.wrote[stop:])
            if not target or (gain := errors - Levenshtein.distance(mended, wanted)) <= 0:
                continue
            if not is_faithful(best.written[start:end], target, pipeline.model):
                continue
            cause = _cause(best.wrote[first:stop], target)
            loose = (ours[first] != theirs[left]) + (ours[stop + 1] != theirs[right + 1])
            for pattern, is_bold in _patterns(best.written, (start, end), target, inner, settings):
                # Any two words round a needless one would take it out, and seem to be borne out.
                if cause == "needless words" and any(s.label == ANY for s in pattern.slots):
                    continue
                own = cause if unknown.isdisjoint(pattern.source) else UNKNOWN
                yield Proposal(pattern, own, gain, (start, end), (left, right), is_bold, loose)


def is_faithful(source: Words, target: Words, model: Model) -> bool:
    """Return whether the sides agree in numbers, markup and negation, since a rule always wins."""
    guards = [Counter(filter(None, map(guard_of, side))) for side in (source, target)]
    negation = negation_of(model)
    is_negated = any(map(negation.source.negates, source))
    return guards[0] == guards[1] and is_negated == any(map(negation.target.negates, target))


def unknown_in(best: Derivation) -> set[int]:
    """Return the places of the source words that were carried over or guessed at."""
    carried = (s.read_at for s in walk(best.steps) if s.kind == "carry" and not is_kept(s))
    words = enumerate(zip(best.read, best.written, strict=True))
    return {*carried, *(n for n, (read, written) in words if read.lower() != written.lower())}


def _cause(wrote: Words, wanted: Words) -> Cause:
    ours, theirs = Counter(wrote), Counter(wanted)
    if ours == theirs:
        return "word order"
    return (
        "missing words" if ours < theirs else "needless words" if ours > theirs else "wrong words"
    )


def _blocks(best: Derivation, longest: int) -> dict[Span, Span]:
    """Map each stretch of whole source words to the stretch that it alone wrote."""
    targets: list[list[int]] = [[] for _ in best.read]
    sources: list[list[int]] = [[] for _ in best.wrote]
    for source, target, _ in best.links:
        targets[source].append(target)
        sources[target].append(source)
    borders = [n for n, word in enumerate((*best.written, "")) if word != LATER_PART]
    blocks = {}
    for index, start in enumerate(borders):
        for end in borders[index + 1 : index + longest + 1]:
            if own := [target for linked in targets[start:end] for target in linked]:
                first, stop = min(own), max(own) + 1
                if all(start <= n < end for linked in sources[first:stop] for n in linked):
                    blocks[start, end] = first, stop
    return blocks


def _places_in_wanted(wrote: Words, wanted: Words, widest: int) -> list[list[int]]:
    """Return, for each border between written words, the borders that it could be in `wanted`."""
    places: list[list[int]] = [[] for _ in range(len(wrote) + 1)]
    ours = theirs = 0
    for start, first, size in Indel.editops(wrote, wanted).as_matching_blocks():
        between = range(theirs, first + 1) if first - theirs <= widest else (theirs, first)
        for border in range(ours, start + 1):
            places[border] += between
        for step in range(1, size):
            places[start + step].append(first + step)
        ours, theirs = start + size, first + size
    return places


def _patterns(
    written: Words, span: Span, target: Words, holes: Sequence[_Hole], settings: MendingSettings
) -> Iterator[tuple[Pattern, bool]]:
    """Yield the words as they are, with any one slot, and with all categories of several words."""
    options, phrases = [list[_Hole]()], list[_Hole]()
    for hole in sorted(holes, key=lambda each: (each.span[0], -each.span[1])):
        (start, end), is_open = hole.span, hole.label == ANY
        # Words on both sides say where an `@*` ends.
        if span[0] < start and end < span[1] if is_open else hole.span != span:
            options.append([hole])
            is_free = not phrases or phrases[-1].span[1] <= start
            if not is_open and is_free and end - start > 1 and _start_of(hole.wrote, target):
                phrases.append(hole)
    options += [phrases] * (len(phrases) > 1)
    for chosen in options:
        in_slots = sum(end - start for _, (start, end), *_ in chosen)
        if span[1] - span[0] - in_slots > settings.longest_source:
            continue
        pattern = _with_slots(written, span, target, chosen)
        if not pattern or len(pattern.target) > settings.longest_target + len(chosen):
            continue
        # Words on one side alone would be dropped or made up, and no pair could disprove that.
        reads, writes = _has_prose(pattern.source), _has_prose(pattern.target)
        if reads == writes and (reads or len(chosen) > 1):
            yield pattern, any(hole.is_bold for hole in chosen)


def _has_prose(side: Sequence[Symbol]) -> bool:
    return any(isinstance(word, str) and is_prose(word) for word in side)


def _start_of(words: Words, side: Sequence[Symbol]) -> list[int]:
    return [n for n in range(len(side)) if tuple(side[n : n + len(words)]) == words]


def _with_slots(written: Words, span: Span, words: Words, holes: Sequence[_Hole]) -> Pattern | None:
    source, target, place = list[Symbol](), list[Symbol](words), span[0]
    for index, hole in enumerate(holes):
        if len(starts := _start_of(hole.wrote, target)) != 1:
            return None
        target[starts[0] : starts[0] + len(hole.wrote)] = [slot := Slot(hole.label, index)]
        source += (*written[place : hole.span[0]], slot)
        place = hole.span[1]
    source += written[place : span[1]]
    return Pattern("", tuple(each for each in source if each != LATER_PART), tuple(target))
