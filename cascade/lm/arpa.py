"""Reads and writes n-gram models in the ARPA text format.

A word of the text that is spelled like a marker is written with a backslash in front: `\\<s>`.
"""

import re
from collections.abc import Iterator
from itertools import islice
from math import isnan, log
from pathlib import Path

import numpy as np

from cascade.formats.detection.writing import writing
from cascade.formats.streams.reading import name_of, read_lines
from cascade.lm.ngrams import MARKERS, START, NGrams, Order
from cascade.support.errors import InputError, Place
from cascade.support.memory.spilling import pieces
from cascade.text.vocabulary import Vocabulary

_LIKE_MARKER = re.compile(r"\\*<(s|/s|unk)>")
_COUNT = re.compile(r"ngram\s+(\d{1,2})\s*=\s*(\d{1,12})")
_FIELD = re.compile(r"[^ \t]+")
_TO_COST = -log(10)
_LINE_WORK = 4000  # bytes per line written, including the pages of the shorter n-grams it needs
_NEVER = -99.0  # the log probability that stands for 0
_OTHER_FORMATS = {
    "iARPA": "IRSTLM's intermediate iARPA; convert it with `compile-lm --text=yes`",
    "qARPA": "IRSTLM's quantised qARPA; give the ARPA file that it was made from",
    "blmt": "IRSTLM's binary format; convert it with `compile-lm --text=yes`",
    "mmap lm ": "KenLM's binary format; give the ARPA file that it was made from",
}

Gram = tuple[int, ...]
Entries = list[dict[Gram, tuple[float, float]]]  # by length - 1: cost and back-off cost


def write_arpa(ngrams: NGrams, path: str | Path) -> None:
    with writing(path) as stream:
        lines = _lines(ngrams)
        while block := list(islice(lines, 10_000)):
            stream.write("\n".join([*block, ""]).encode())


def _lines(ngrams: NGrams) -> Iterator[str]:
    words = [
        "\\" + word if _LIKE_MARKER.fullmatch(word) else word.strip()
        for word in ngrams.vocabulary.words
    ]
    yield "\\data\\"
    for length, order in enumerate(ngrams.orders, 1):
        yield f"ngram {length}={len(order.word)}"
    spelled = np.array(words, object)
    for length, order in enumerate(ngrams.orders, 1):
        yield f"\n\\{length}-grams:"
        for piece in pieces(len(order.word), _LINE_WORK):
            rows, columns = np.arange(piece.start, piece.stop), []
            for each in ngrams.orders[length - 1 :: -1]:
                columns.append(spelled[each.word[rows]].tolist())
                rows = each.prefix[rows]
            texts = map(" ".join, zip(*columns[::-1], strict=True))
            logs, backoffs = order.cost[piece] / _TO_COST, order.backoff[piece] / _TO_COST
            if length == 1 and piece.start <= START < piece.stop:
                logs[START - piece.start] = _NEVER
            for text, value, backoff in zip(texts, logs.tolist(), backoffs.tolist(), strict=True):
                yield f"{value:.7g}\t{text}\t{backoff:.7g}" if backoff else f"{value:.7g}\t{text}"
    yield "\n\\end\\"


def read_arpa(path: str | Path, encoding: str | None = None) -> NGrams:
    tables = _Tables()
    announced: list[int] = []
    has_begun, number = False, 0
    try:
        for number, raw in enumerate(read_lines(path, encoding), 1):  # noqa: B007
            line = raw.strip(" \t")
            if not has_begun or not line:
                for mark, other in _OTHER_FORMATS.items():
                    if line.startswith(mark):
                        raise InputError(f"this is not ARPA, but {other}")
                has_begun = has_begun or line == "\\data\\"
            elif line.startswith("\\"):
                tables.end_section()
                _check_section(line, announced, tables)
                if line == "\\end\\":
                    return _to_arrays(tables.vocabulary, tables.entries)
                tables.begin_section()
            elif tables.entries:
                tables.add(_FIELD.findall(line))
            elif (count := _COUNT.fullmatch(line)) and int(count[1]) == len(announced) + 1:
                announced.append(int(count[2]))
            else:
                raise InputError(f"expected `ngram {len(announced) + 1}=COUNT`")
        raise InputError("the file ends early" if has_begun else "no `\\data\\` line: not ARPA")
    except InputError as error:
        raise InputError(error.cause, error.place or Place(name_of(path), number)) from None


class _Tables:
    """The n-grams that have been read from an ARPA file so far."""

    def __init__(self) -> None:
        self.vocabulary = Vocabulary(MARKERS)
        self.entries: Entries = []
        self.merged = 0  # lines of this section that were merged into an earlier one
        self._respelled: set[int] = set()  # words that came with composed and decomposed accents
        self._capitals: dict[str, tuple[float, float]] = {}  # 1-grams such as `<UNK>`
        self._aliases: dict[str, str] = {}

    def begin_section(self) -> None:
        self.entries.append({})
        self.merged = 0

    def end_section(self) -> None:
        """Treat `<UNK>`, `<S>` and `</S>` as markers, unless their lower-case forms occur too."""
        for field, costs in self._capitals.items():
            if (self.vocabulary.ids[marker := f" {field.lower()}"],) not in self.entries[0]:
                self._aliases[field] = marker
            self.entries[0][self.vocabulary.add(self._aliases.get(field, field)),] = costs
        self._capitals = {}

    def add(self, fields: list[str]) -> None:
        length, table = len(self.entries), self.entries[-1]
        costs = _costs(fields, length)
        if length == 1 and fields[1] in ("<UNK>", "<S>", "</S>"):
            self._capitals[fields[1]] = costs
            return
        gram = tuple(map(self._number, fields[1 : length + 1]))
        if gram in table and length == 1 and not fields[1].isascii():
            self._respelled.add(gram[0])
        if gram in table and not self._respelled.isdisjoint(gram):
            self.merged += 1
            likelier, other = sorted([table[gram], costs])
            # After one history, the probabilities of the two spellings add up.
            is_sum = self._respelled.isdisjoint(gram[:-1])
            total = max(0.0, -float(np.logaddexp(-likelier[0], -other[0])))
            costs = (total, likelier[1]) if is_sum else likelier
        table[gram] = costs

    def _number(self, field: str) -> int:
        word = self._aliases.get(field, field)
        if field[-1] == ">" and _LIKE_MARKER.fullmatch(field):
            word = field[1:] if field[0] == "\\" else f" {field}"
        if len(self.entries) > 1 and word not in self.vocabulary.ids:
            raise InputError(f"{field!r} is not among the 1-grams")
        return self.vocabulary.add(word)


def _check_section(line: str, announced: list[int], tables: _Tables) -> None:
    if entries := tables.entries:
        found, wanted = len(entries[-1]) + tables.merged, announced[len(entries) - 1]
        if found != wanted:
            raise InputError(f"{found} distinct {len(entries)}-grams, but the header says {wanted}")
    if not announced:
        raise InputError("expected `ngram 1=COUNT`")
    expected = f"\\{len(entries) + 1}-grams:" if len(entries) < len(announced) else "\\end\\"
    if line != expected:
        raise InputError(f"expected `{expected}`")


def _costs(fields: list[str], length: int) -> tuple[float, float]:
    try:
        if len(fields) not in (length + 1, length + 2):
            raise ValueError
        value, backoff = float(fields[0]), float(fields[-1]) if len(fields) > length + 1 else 0.0
        if isnan(value) or isnan(backoff) or value > 0 or backoff > -_NEVER:
            raise ValueError
    except ValueError:
        cause = f"expected a log probability, {length} word(s) and perhaps a back-off weight"
        raise InputError(cause) from None
    return max(value, _NEVER) * _TO_COST, max(backoff, _NEVER) * _TO_COST


def _complete(entries: Entries, gram: Gram) -> tuple[float, float]:
    """Return an n-gram's entry. If pruning removed it, restore it at the cost of backing off."""
    table = entries[len(gram) - 1]
    if gram not in table:
        cost = _NEVER * _TO_COST
        if len(gram) > 1:
            cost = _complete(entries, gram[:-1])[1] + _complete(entries, gram[1:])[0]
        table[gram] = cost, 0.0
    return table[gram]


def _to_arrays(vocabulary: Vocabulary, entries: Entries) -> NGrams:
    entries[0] = {(word,): _complete(entries, (word,)) for word in range(len(vocabulary))}
    for table in entries[:0:-1]:
        for gram in table:
            _complete(entries, gram[:-1])
            _complete(entries, gram[1:])
    orders = []
    rows: dict[Gram, int] = {(): 0}
    for table in entries:
        links = [(rows[gram[:-1]], gram[-1], rows[gram[1:]]) for gram in table]
        costs = np.array(list(table.values())).reshape(-1, 2).T
        orders.append(Order(*np.array(links, np.int32).reshape(-1, 3).T, *costs))
        rows = {gram: row for row, gram in enumerate(table)}
    return NGrams(vocabulary, orders)
