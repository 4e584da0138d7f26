"""The training pairs as a translation memory: a source that stands there gets its translation."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple, cast

from cascade.formats.pairs import Message, Pair, notes_of
from cascade.model.correction import Correction
from cascade.model.stored_pairs import StoredPairs, plain

_LINE_BREAK = re.compile(r"\s*[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]\s*")
_SMALL_WORD = re.compile(r"(?<![\w'’-])[^\W\d_A-Z]{4}")


class Stored(NamedTuple):
    """A translation, how often the source has it, and how often the source stands in the text."""

    text: str
    times: int
    total: int
    correction: int = 0  # its number, if it is one

    def on_one_line(self) -> "Stored":
        return self._replace(text=_LINE_BREAK.sub(" ", self.text.strip()))


class TranslationMemory:
    def __init__(self, pairs: Sequence[tuple[str, str]]) -> None:
        self._pairs = pairs

    def __bool__(self) -> bool:
        return bool(self._pairs)

    def has(self, source: str, target: str) -> bool:
        return (source, target) in self._by_text.get(plain(source), ())

    def _exactly(self, source: str) -> Stored | None:
        """With its line breaks and the spaces at its ends."""
        source = unicodedata.normalize("NFC", source)
        near = self._by_text.get(plain(source), ())
        return self._chosen([pair for pair in near if pair[0] == source])

    def for_entry(
        self, source: str, context: str, plural: str, form: int | None, any_context: bool = True
    ) -> Stored | None:
        """For a catalogue: that of the same plural form, and by preference the same context."""
        if plural:
            same = self._by_form.get((plural, form), [])
        else:
            same = [pair for pair in self._by_text.get(plain(source), ()) if pair[0] == source]
            same = [pair for pair in same if not notes_of(pair)[1]] or same
        same = [pair for pair in same if notes_of(pair)[0] == context] or same * any_context
        return self._chosen(same)

    def _chosen(self, pairs: Sequence[Pair]) -> Stored | None:
        """The commonest translation, and in a tie the latest."""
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
        """Failing that, with other spaces or apostrophes, or in capitals or Title Case."""
        key = plain(unicodedata.normalize("NFC", source))
        if key in self._by_text:
            if exact := self._exactly(source):
                return (
                    exact
                    if _LINE_BREAK.search(source)
                    else exact._replace(text=_LINE_BREAK.sub(" ", exact.text))
                )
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
        """Out of a catalogue, a plural has the form that serves the large counts."""
        index: dict[str, list[tuple[str, str]]] = {}
        last_form = dict(sorted(self._by_form, key=_form_rank))
        for pair in self._pairs:
            _, plural, form = notes_of(pair)
            if pair[0] != plural or form == last_form[plural]:
                index.setdefault(key(pair[0]), []).append(pair)
        return index


class StoredMemory(TranslationMemory):
    """It answers from the few pairs that a saved model has for the source at hand."""

    def __init__(self, pairs: StoredPairs) -> None:
        super().__init__(pairs)
        self._near = pairs.near

    def has(self, source: str, target: str) -> bool:
        return TranslationMemory(self._near(source)).has(source, target)

    def for_entry(
        self, source: str, context: str, plural: str, form: int | None, any_context: bool = True
    ) -> Stored | None:
        near = TranslationMemory(self._near(plural or source))
        return near.for_entry(source, context, plural, form, any_context)

    def find(self, source: str) -> Stored | None:
        return TranslationMemory(near).find(source) if (near := self._near(source)) else None


def memory_of(pairs: Sequence[Pair]) -> TranslationMemory:
    return StoredMemory(pairs) if isinstance(pairs, StoredPairs) else TranslationMemory(pairs)


class CorrectionMemory(TranslationMemory):
    """It grows, and the latest translation wins however many came before."""

    def __init__(self) -> None:
        super().__init__(())
        self._by_form, self._by_text, self._by_capitals = {}, {}, {}

    def __bool__(self) -> bool:
        return bool(self._by_text)

    def add(self, correction: Correction) -> None:
        key = plain(correction[0])
        self._by_capitals.setdefault(key.casefold(), []).append(correction)
        self._by_text[key] = [*self._by_text.get(key, ()), correction]
        if correction.plural:
            self._by_form.setdefault((correction.plural, correction.form), []).append(correction)

    def _chosen(self, pairs: Sequence[Pair]) -> Stored | None:
        return Stored(pairs[-1][1], 1, 1, cast(Correction, pairs[-1]).number) if pairs else None


def _form_rank(key: tuple[str, int | None]) -> int:
    """The forms that start at a hundred or later are for round numbers and fractions."""
    form = key[1] or 0
    return form if form < 100 else 1


def _has_more_capitals(text: str, stored: str) -> bool:
    """Only in plain words, since the case of a placeholder or a path matters."""
    words = zip(text.split(), plain(stored).split(), strict=True)
    return all(
        word == other or (re.sub(r"[-'.,:;!?]", "", word).isalpha() and word[0].isupper())
        for word, other in words
    )
