"""Cleans a corpus (§9.5.2.3): character widths, word segmentation, and filters."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import regex

from cascade.formats.streams.reading import name_of, read_lines
from cascade.support.errors import InputError, Place
from cascade.text.tokenizer import Kind, Tokens, as_written, scan
from cascade.text.unspaced import LONGEST_WORD, best_cut, word_cost

_OTHER_WIDTH = re.compile("[\u3000\uff01-\uffee]+")
_LEAST_FOR_RATIO = 3  # words; "Yes" may well become "Sí, así es"


@dataclass(frozen=True)
class Prepared:
    """The pairs that were kept, and how many were dropped for each reason."""

    pairs: list[tuple[str, str]]
    dropped: dict[str, int]


class Normaliser:
    """Gives a line's characters their usual width, and cuts scripts without spaces into words.

    `words` is a file with a word on each line, and perhaps its count. The cut with the fewest
    words wins, and among those the one with the commonest. Without it nothing is cut.
    """

    def __init__(
        self,
        words: str | Path | None = None,
        *,
        keep_width: bool = False,
        encoding: str | None = None,
    ) -> None:
        self._keeps_width = keep_width
        self._costs: dict[str, float] = {}
        for line in read_lines(words, encoding) if words else ():
            if fields := self._with_usual_width(line).replace(",", " ").replace(";", " ").split():
                count = int(fields[1][:18]) if fields[1:] and fields[1].isdecimal() else 1
                self._costs[fields[0]] = word_cost(count)
        if words and not self._costs:
            raise InputError("there are no words in this list", Place(name_of(words)))
        self._longest = min(max(map(len, self._costs), default=1), LONGEST_WORD)

    def __call__(self, line: str) -> str:
        line = self._with_usual_width(line)
        if not self._costs:
            return " ".join(line.split())
        pieces, was_cut = list[str](), False
        for gap, _, token, kind in scan(line):
            is_cut = kind is Kind.UNSPACED
            pieces.append(" " * bool(gap or is_cut or was_cut))
            pieces.append(self._cut(token) if is_cut else as_written(token))
            was_cut = is_cut
        return "".join(pieces).strip()

    def _with_usual_width(self, line: str) -> str:
        if self._keeps_width:
            return line
        return _OTHER_WIDTH.sub(lambda run: unicodedata.normalize("NFKC", run[0]), line)

    def _cut(self, run: str) -> str:
        return " ".join(best_cut(regex.findall(r"\X", run), self._costs, self._longest))


def prepare_corpus(
    pairs: Iterable[tuple[str, str]],
    source: Normaliser | None = None,
    target: Normaliser | None = None,
    *,
    max_length: int = 100,
    max_ratio: float = 3.0,
    keep_duplicates: bool = False,
) -> Prepared:
    """Normalise both sides, and drop the pairs that are empty, long, lopsided or seen before."""
    if max_length < 1 or not max_ratio >= 1:
        raise InputError("the greatest length and the greatest ratio must be at least 1")
    source, target = source or Normaliser(), target or Normaliser()
    kept: list[tuple[str, str]] = []
    seen: set[tuple[str, str]] = set()
    dropped = dict.fromkeys(("empty", "length", "ratio", "duplicate"), 0)
    for left, right in pairs:
        pair = source(left), target(right)
        shorter, longer = sorted(_length(scan(side)) for side in pair)
        if not shorter:
            dropped["empty"] += 1
        elif longer > max_length:
            dropped["length"] += 1
        elif longer > max_ratio * max(shorter, _LEAST_FOR_RATIO):
            dropped["ratio"] += 1
        elif pair in seen and not keep_duplicates:
            dropped["duplicate"] += 1
        else:
            seen.add(pair)
            kept.append(pair)
    return Prepared(kept, dropped)


def _length(scanned: Tokens) -> int:
    """Count the tokens. In a script without spaces, two characters count as one token."""
    return sum(max(len(t.word) // 2, 1) if t.kind is Kind.UNSPACED else 1 for t in scanned)
