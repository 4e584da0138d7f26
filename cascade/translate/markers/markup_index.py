"""Finds out what markers replaced, from the sources of a model's pairs and corrections."""

import re
import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from unicodedata import normalize

import regex

from cascade.formats.pairs import Pair
from cascade.model.correction import Correction
from cascade.model.stored_pairs import plain
from cascade.text.markup.code_forms import LONE_TAG, PLACEHOLDER
from cascade.text.tokenizer import Kind, kind_of
from cascade.translate.markers.marked_text import MARKER, MarkedText, Originals, filled

# Weblate may replace any of these, depending on a message's flags. Besides tags and placeholders,
# they are entities, the roles and literals of reStructuredText, and the marks of Markdown.
_PLACEABLE = regex.compile(
    rf"{MARKER.pattern}|:[\w:-]++`[^`]++`|``[^`]++``|{LONE_TAG}|{PLACEHOLDER}"
    r"|&#?\w++;|\*\*?|`++|~~|\b__?|__?\b",
    regex.VERSION1,
)
_MAY_HAVE_ONE = re.compile(r"[<\[%{$@#&*`~_]|:[a-z]")  # This only saves time.
_SLOT = "\0"
_PUNCTUATION = re.compile(rf"[^\w\s{_SLOT}]")
_NEAREST = re.compile(r"\s*(?:\w+|.|)")
_NEAR = 30  # Only so many characters beside a placeholder are searched for its neighbour.


def _cut(text: str) -> tuple[list[str], list[str]]:
    """Return the texts round the placeables, and the placeables."""
    found = list(_PLACEABLE.finditer(text))
    starts, ends = [0, *(each.end() for each in found)], [*(each.start() for each in found), None]
    return [text[a:b] for a, b in zip(starts, ends, strict=True)], [each[0] for each in found]


def _key(gaps: Sequence[str]) -> str:
    """Leave out all that the pipeline may disregard when it looks for a stored translation."""
    return plain(_PUNCTUATION.sub("", normalize("NFC", _SLOT.join(gaps)))).casefold()


def _neighbours(gaps: Sequence[str], number: int) -> Iterator[tuple[str, ...]]:
    """Yield the surroundings of a placeable: both of its neighbours, and each that is a word."""
    sides = gaps[number][: -_NEAR - 1 : -1], gaps[number + 1][:_NEAR]
    left, right = (_NEAREST.findall(side.casefold())[0] for side in sides)
    if not left and number:
        left = _SLOT
    yield left, right
    yield from ((side + word,) for side, word in (("<", left), (">", right)) if word[-1:].isalpha())


class MarkupIndex:
    """The sources that have markup, by their words. Threads may share it."""

    def __init__(self, pairs: Iterable[Pair]) -> None:
        self._sources = defaultdict[str, list[Pair]](list)
        self._counts = Counter[str]()
        self._beside = defaultdict[tuple[str, ...], Counter[str]](Counter)
        self._turn, self._followed = threading.Lock(), 0
        for pair in pairs:
            self._add(pair)

    def catch_up(self, corrections: Sequence[Correction]) -> None:
        with self._turn:
            for correction in corrections[self._followed :]:
                self._add(correction)
                self._followed += 1

    def _add(self, pair: Pair) -> None:
        if not _MAY_HAVE_ONE.search(pair[0]):
            return
        gaps, placeables = _cut(pair[0])
        if placeables:
            self._sources[_key(gaps)].append(pair)
            self._counts.update(placeables)
        for number, placeable in enumerate(placeables):
            is_inline_tag = placeable[0] == "<" and gaps[number][-2:-1].isalnum()
            if is_inline_tag or (placeable[0] in "%{$" and kind_of(placeable) is Kind.PLACEHOLDER):
                for surroundings in _neighbours(gaps, number):
                    self._beside[surroundings][placeable] += 1

    def originals_in(self, text: str, lengths: Mapping[str, int]) -> Originals:
        """Return what a stored source has in place of the markers, or nothing if there is none.

        A source that differs in nothing else is preferred. Then comes the latest correction, and
        then the source whose markup is commonest.
        """
        gaps, ours = _cut(text)
        has_words, ranked = any(map(str.isalpha, "".join(gaps))), []
        for pair in self._sources.get(_key(gaps), ()):
            found = _aligned(gaps, ours, _cut(pair[0])[1], lengths)
            is_exact = filled(text, found) == pair[0]
            if found and (is_exact or has_words):
                number = pair.number if isinstance(pair, Correction) else 0
                rarest = min(self._counts[original] for original in found.values())
                ranked.append(((is_exact, number, rarest), found))
        return max(ranked, key=lambda each: each[0])[1] if ranked else {}

    def seen_beside(self, message: MarkedText, number: int) -> list[str]:
        """Return the markup of a marker's length that stood beside its words, likeliest first."""
        length, votes = message.lengths.get(message.markers[number]), Counter[str]()
        with self._turn:
            for surroundings in _neighbours(message.gaps, number):
                seen = self._beside.get(surroundings, Counter[str]())
                total = seen.total()
                votes.update({p: n / total for p, n in seen.items() if length in (None, len(p))})
        return [placeable for placeable, _ in votes.most_common()]


def _aligned(
    gaps: Sequence[str], ours: Sequence[str], theirs: Sequence[str], lengths: Mapping[str, int]
) -> Originals:
    """Match placeables one by one. A marker may be only a part of one, as in `<a href="%s">`."""
    originals: dict[str, str] = {}
    for gap, own, other in zip(gaps, ours, theirs, strict=False):
        markers, (start, *rest) = MARKER.findall(own), MARKER.split(own)
        if sum(marker not in lengths for marker in markers) > 1:
            return {}
        pattern = re.escape(start) + "".join(
            f"(.{{{lengths.get(marker, '1,')}}}){re.escape(text)}"
            for marker, text in zip(markers, rest, strict=True)
        )
        if gap.endswith(("$", "#")):  # We take `#{id}` for one placeholder, and Weblate may not.
            other = other.removeprefix(gap[-1])
        if not (found := re.fullmatch(pattern, other, re.DOTALL)):
            return {}
        originals.update(zip(markers, found.groups(), strict=True))
    return originals
