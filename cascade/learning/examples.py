"""An aligned correction, from which the pattern for any source span can be extracted."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from cascade.grammar.pattern import ANY
from cascade.grammar.symbols import category_symbol, label_of
from cascade.model.correction import LabelledSpan
from cascade.text.markup.conservation import guard_of, is_prose
from cascade.text.tokenizer import Kind, kind_of

Span = tuple[int, int]
Target = tuple[str | int, ...]  # A slot is given as its index on the source side.


@lru_cache(1 << 16)
def is_variable(token: str) -> bool:
    """Return whether a token is a number, a placeholder or code, for which a slot can stand."""
    is_kept = guard_of(token) is not None and not is_prose(token)
    return is_kept and kind_of(token) not in (Kind.SYMBOL, Kind.TAG, Kind.SYNTAX)


class Projection(NamedTuple):
    """A target side for a source span, and the target span that it was extracted from."""

    target: Target
    span: Span
    unaligned: int  # This many words at its borders have no link.


class Example:
    """A word-aligned pair of source keys and target words, with each slot as one symbol."""

    __slots__ = ("number", "source", "sources_of", "target", "targets_of", "time")

    def __init__(
        self,
        source: Sequence[str],
        target: Sequence[str],
        links: Sequence[tuple[int, int]],
        slots: Sequence[LabelledSpan],
        number: int,
        time: int,
    ) -> None:
        """`number` is the correction's own, and `time` counts the corrections before it."""
        self.number, self.time = number, time
        self.source, rows = _collapsed(source, [(s.start, s.end, s.label) for s in slots])
        self.target, columns = _collapsed(
            target, [(s.first_target, s.target_end, s.label) for s in slots]
        )
        own = {(rows[i], columns[j]) for i, j in links}
        own = {(i, j) for i, j in own if not (label_of(self.source[i]) or label_of(self.target[j]))}
        own |= {(rows[slot.start], columns[slot.first_target]) for slot in slots}
        self.targets_of: list[tuple[int, ...]] = [()] * len(self.source)
        self.sources_of: list[tuple[int, ...]] = [()] * len(self.target)
        for i, j in sorted(own):
            self.targets_of[i] += (j,)
            self.sources_of[j] += (i,)

    def target_span(self, start: int, end: int) -> Span | None:
        """Return the smallest target span that is consistent with a source span, if any is."""
        linked = [j for own in self.targets_of[start:end] for j in own]
        if not linked:
            return None
        first, stop = min(linked), max(linked) + 1
        for own in self.sources_of[first:stop]:
            if own and (own[0] < start or own[-1] >= end):
                return None
        return first, stop

    def projections(
        self, start: int, end: int, gaps: Sequence[Span], most_unaligned: int
    ) -> Iterator[Projection]:
        """Yield a source span's target sides, the tightest first. Each gap needs a target span."""
        if end - start == len(self.source):
            yield self._with_slots((start, end), (0, len(self.target)), gaps, 0)
        elif span := self.target_span(start, end):
            for first in range(span[0], max(span[0] - most_unaligned, 0) - 1, -1):
                if first < span[0] and self.sources_of[first]:
                    break
                spare = most_unaligned - (span[0] - first)
                for stop in range(span[1], min(span[1] + spare, len(self.target)) + 1):
                    if stop > span[1] and self.sources_of[stop - 1]:
                        break
                    unaligned = stop - span[1] + span[0] - first
                    yield self._with_slots((start, end), (first, stop), gaps, unaligned)

    def _with_slots(
        self, source: Span, span: Span, gaps: Sequence[Span], unaligned: int
    ) -> Projection:
        """Return the target `span` with the slots and gaps of `source` replaced by indexes."""
        side: list[str | int | None] = [*self.target[slice(*span)]]
        ends, position, slots = dict(gaps), source[0], 0
        while position < source[1]:
            end = ends.get(position, position + 1)
            if position in ends or label_of(self.source[position]):
                first, stop = self.target_span(position, end) or span
                side[first - span[0] : stop - span[0]] = [slots, *[None] * (stop - first - 1)]
                slots += 1
            position = end
        return Projection(tuple(part for part in side if part is not None), span, unaligned)


def copied_variables(
    source: Sequence[str], target: Sequence[str], taken: Sequence[LabelledSpan] = ()
) -> list[LabelledSpan]:
    """Return a slot for each variable outside `taken` that the target repeats unchanged."""
    rows = {i for span in taken for i in range(span.start, span.end)}
    columns = {j for span in taken for j in range(span.first_target, span.target_end)}
    found = []
    for i, token in enumerate(source):
        if i not in rows and is_variable(token):
            twins = (j for j, other in enumerate(target) if other == token and j not in columns)
            if (j := next(twins, None)) is not None:
                columns.add(j)
                found.append(LabelledSpan(ANY, i, i + 1, j, j + 1))
    return found


def _collapsed(
    words: Sequence[str], spans: Sequence[tuple[int, int, str]]
) -> tuple[tuple[str, ...], Sequence[int]]:
    """Replace each span by its category. Return the symbols, and each word's position in them."""
    if not spans:
        return tuple(words), range(len(words))
    starts = {start: (end, category_symbol(label)) for start, end, label in spans}
    symbols, places = list[str](), list[int]()
    while len(places) < len(words):
        end, symbol = starts.get(len(places), (len(places) + 1, words[len(places)]))
        places += [len(symbols)] * (end - len(places))
        symbols.append(symbol)
    return tuple(symbols), places
