"""Indexes training pairs and corrections by their source, for the translation memory."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, cast

from cascade.formats.documents.kinds import KINDS
from cascade.formats.pairs import Message, Pair, notes_of
from cascade.learning.shelf import Shelf, Table
from cascade.model.correction import Correction
from cascade.model.stored_pairs import StoredPairs, key_of, keys_of, plain
from cascade.support.expressions import expression

_LINE_BREAK = expression(r"\s*[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]\s*")
_SMALL_WORD = expression(r"(?<![\w'’-])[^\W\d_A-Z]{4}")


class Stored(NamedTuple):
    """A stored translation, which the source has in `times` of its `total` pairs."""

    text: str
    times: int
    total: int
    correction: int = 0  # This is its number if it is a correction.
    is_of_entry: bool = False  # It was found for a catalogue's entry, and so has its plural form.

    def on_one_line(self) -> "Stored":
        return self._replace(text=_LINE_BREAK.sub(" ", self.text.strip()))


class PairIndex:
    def __init__(self, pairs: Sequence[tuple[str, str]]) -> None:
        self._pairs = pairs

    def __bool__(self) -> bool:
        return bool(self._pairs)

    def has(self, source: str, target: str) -> bool:
        return (source, target) in self._by_text.get(plain(source), ())

    def _exactly(self, source: str) -> Stored | None:
        """Find a source with the same line breaks and the same spaces at its ends."""
        source = unicodedata.normalize("NFC", source)
        near = self._by_text.get(plain(source), ())
        return self._chosen([pair for pair in near if pair[0] == source])

    def for_entry(
        self, source: str, context: str, plural: str, form: int | None, any_context: bool = True
    ) -> Stored | None:
        """Find a catalogue's entry in the same plural form, by preference in the same context."""
        if plural:
            same = self._by_form.get((plural, form), [])
        else:
            same = [pair for pair in self._by_text.get(plain(source), ()) if pair[0] == source]
            same = [pair for pair in same if not notes_of(pair)[1]] or same
        same = [pair for pair in same if notes_of(pair)[0] == context] or same * any_context
        found = self._chosen(same)
        return found and found._replace(is_of_entry=True)

    def as_message(self, source: str) -> Stored | None:
        """Find a source among the pairs that are not from a document."""
        same = self._by_text.get(plain(source), ())
        return self._chosen([pair for pair in same if notes_of(pair)[0] not in KINDS])

    def _chosen(self, pairs: Sequence[Pair]) -> Stored | None:
        """Return the commonest translation of the pairs, and in a tie the latest."""
        if not pairs:
            return None
        return Stored(*Counter(t for _, t in reversed(pairs)).most_common(1)[0], len(pairs))

    @cached_property
    def _by_form(self) -> dict[tuple[str, int | None], list[Pair]]:
        index: dict[tuple[str, int | None], list[Pair]] = {}
        for pair in self._pairs:
            if isinstance(pair, Message) and pair.plural:
                index.setdefault((pair.plural, pair.form), []).append(pair)
        return index

    def find(self, source: str) -> Stored | None:
        """Find a source as it is, or else with other spaces, apostrophes or fewer capitals."""
        key = plain(unicodedata.normalize("NFC", source))
        if key in self._by_text:
            if exact := self._exactly(source):
                unbroken = exact._replace(text=_LINE_BREAK.sub(" ", exact.text))
                return exact if _LINE_BREAK.search(source) else unbroken
            found = self._chosen(self._by_text[key])
        elif key[:1].isupper() and not any(word.islower() for word in _SMALL_WORD.findall(key)):
            near = self._by_capitals.get(key.casefold(), ())
            found = self._chosen(
                [p for p in near if p[0].lstrip()[0].isupper() and _has_more_capitals(key, p[0])]
            )
        else:
            return None
        return found and found.on_one_line()

    @cached_property
    def _by_text(self) -> dict[str, list[tuple[str, str]]]:
        return self._index(plain)

    @cached_property
    def _by_capitals(self) -> dict[str, list[tuple[str, str]]]:
        return self._index(lambda source: plain(source).casefold())

    def _index(self, key: Callable[[str], str]) -> dict[str, list[tuple[str, str]]]:
        """Group the pairs by a key of their source."""
        index: dict[str, list[tuple[str, str]]] = {}
        for pair in self._found_by_source():
            index.setdefault(key(pair[0]), []).append(pair)
        return index

    def _found_by_source(self) -> Iterator[Pair]:
        """Yield the pairs, but of a plural only its last form."""
        last_form = dict(sorted(self._by_form, key=_form_rank))
        for pair in self._pairs:
            _, plural, form = notes_of(pair)
            if pair[0] != plural or form == last_form[plural]:
                yield pair


class NearPairIndex(PairIndex):
    """Looks only at the few pairs that are like the source at hand, as `near` indexes them."""

    def __init__(self, pairs: Sequence[Pair], near: Callable[[str], PairIndex]) -> None:
        super().__init__(pairs)
        self._near = near

    def has(self, source: str, target: str) -> bool:
        return self._near(source).has(source, target)

    def for_entry(
        self, source: str, context: str, plural: str, form: int | None, any_context: bool = True
    ) -> Stored | None:
        return self._near(plural or source).for_entry(source, context, plural, form, any_context)

    def find(self, source: str) -> Stored | None:
        return near.find(source) if (near := self._near(source)) else None

    def as_message(self, source: str) -> Stored | None:
        return near.as_message(source) if (near := self._near(source)) else None


def index_of(pairs: Sequence[Pair]) -> PairIndex:
    if isinstance(pairs, StoredPairs):
        return NearPairIndex(pairs, lambda source: PairIndex(pairs.near(source)))
    return PairIndex(pairs)


class CorrectionIndex(NearPairIndex):
    """An index of corrections, which is told of each one that they gain."""

    def __init__(self, corrections: Sequence[Correction], shelf: Shelf) -> None:
        super().__init__(corrections, self._latest_near)
        self._places: Table[tuple[int, ...]] = shelf.table("places of sources", tuple)

    def add(self, place: int) -> None:
        for key in keys_of(self._pairs[place]):
            self._places[str(key)] += (place,)

    def _latest_near(self, source: str) -> PairIndex:
        return _LatestIndex([self._pairs[place] for place in self._places[str(key_of(source))]])


class _LatestIndex(PairIndex):
    """An index of corrections, in which the latest translation wins however many came before."""

    def _found_by_source(self) -> Iterator[Pair]:
        return iter(self._pairs)

    def _chosen(self, pairs: Sequence[Pair]) -> Stored | None:
        return Stored(pairs[-1][1], 1, 1, cast(Correction, pairs[-1]).number) if pairs else None


def _form_rank(key: tuple[str, int | None]) -> int:
    """Rank plural forms, putting early those from 100 on, which are for round numbers."""
    form = key[1] or 0
    return form if form < 100 else 1


def _has_more_capitals(text: str, stored: str) -> bool:
    """Return whether the texts differ only by capitals in plain words, not in code or paths."""
    words = zip(text.split(), plain(stored).split(), strict=True)
    return all(
        word == other or (re.sub(r"[-'.,:;!?]", "", word).isalpha() and word[0].isupper())
        for word, other in words
    )
