"""Raw text in and out: how one side of a corpus is tokenized, cased and spaced.

Nothing here knows a language. What differs between languages is learned from the training text.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from cascade.support.errors import InputError
from cascade.text.casing import Casing, find_abbreviations
from cascade.text.closed_words import ClosedWords, closed_words, list_of_language, lists_used_by
from cascade.text.rows import NumberedRows
from cascade.text.spacing import Spacing, join_verbatim
from cascade.text.tokenizer import (
    SOFT_HYPHEN,
    Kind,
    Scanned,
    as_token,
    kind_of,
    scan_written,
    split_word,
)
from cascade.text.unspaced import Segmenter, spaces_clauses

_MAY_HOLD_MARKUP = re.compile(r"[{<`%]")


@dataclass(frozen=True)
class Conventions:
    """The writing habits of one language. With no arguments, nothing has been learned."""

    verbatim_text: bool = False
    casing: Casing = field(default_factory=Casing)
    spacing: Spacing = field(default_factory=Spacing)
    # None leaves the runs of a script without spaces whole.
    segmenter: Segmenter | None = field(default_factory=Segmenter)
    # The languages whose lists of closed words apply. None stands for all of them.
    word_lists: tuple[str, ...] | None = None

    @property
    def closed_words(self) -> ClosedWords:
        return closed_words(self.word_lists)

    def in_language(self, code: str) -> "Conventions":
        """Return these conventions with the closed words of a language, unless `code` is empty."""
        return replace(self, word_lists=list_of_language(code)) if code else self

    @staticmethod
    def learn(
        lines: Iterable[str], tokenized: bool = False, names: Collection[str] | None = None
    ) -> "Conventions":
        """The conventions of one side of the training text. Tokenized text is taken verbatim.

        `names` are the words of the other side.
        """
        if tokenized:
            rows = NumberedRows(map(str.split, lines))
            casing, lists = Casing(abbreviations=find_abbreviations(rows)), _lists_of(rows)
            return replace(Conventions.verbatim(), casing=casing, word_lists=lists)
        scanned = NumberedRows(scan_written(line.replace(SOFT_HYPHEN, "")) for line in lines)
        text = Conventions(segmenter=_learn_segmenter(scanned))
        scanned = NumberedRows(
            [(gap, as_token(w)) for gap, w in text._cut(line)] for line in scanned
        )
        rows = NumberedRows([token for _, token in line] for line in scanned)
        casing, spacing = Casing.learn(rows, names), Spacing.learn(scanned)
        return replace(text, casing=casing, spacing=spacing, word_lists=_lists_of(rows))

    @staticmethod
    def verbatim() -> "Conventions":
        """Split on white space, join with spaces and change nothing."""
        return Conventions(verbatim_text=True, segmenter=None)

    def cutting_at(self, terms: Callable[[str], Iterable[str]]) -> "Conventions":
        """The same, but `terms` first cuts each run of a script without spaces."""
        return replace(self, segmenter=self.segmenter and replace(self.segmenter, at_terms=terms))

    def scan(self, line: str) -> Scanned:
        """For translating: each token as it is written, after the white space before it."""
        return _scan_verbatim(line) if self.verbatim_text else self._cut(scan_written(line))

    def _cut(self, scanned: Scanned) -> Scanned:
        if self.segmenter is None or all(word[0] < "\u0e00" for _, word in scanned):
            return scanned
        cut: Scanned = []
        for gap, word in scanned:
            if kind_of(as_token(word)) is not Kind.UNSPACED:
                cut.append((gap, word))
                continue
            if gap and cut and spaces_clauses(word) and spaces_clauses(cut[-1][1]):
                cut.append(("", " "))
                gap = ""
            cut += (("" if n else gap, part) for n, part in enumerate(self.segmenter.cut(word)))
        return cut

    def split(self, line: str) -> list[str]:
        """The tokens in the case in which they are written."""
        if self.verbatim_text:
            return line.split()
        return [as_token(word) for _, word in self.scan(line.replace(SOFT_HYPHEN, ""))]

    def split_word(self, word: str) -> list[str]:
        if self.verbatim_text:
            return [word]
        tokens = split_word(word.replace(SOFT_HYPHEN, ""))
        return [token for _, token in self._cut([("", token) for token in tokens])]

    @property
    def splitting(self) -> object:
        """All that `split_word` depends on, as plain data, unless it is `cutting_at` terms."""
        return self.verbatim_text, self.segmenter and self.segmenter.counts

    def tokenize(self, line: str) -> list[str]:
        """The tokens, without the capitals that are due only to the start of a sentence."""
        return line.split() if self.verbatim_text else self.casing.truecase(self.split(line))

    def join(
        self, tokens: Sequence[str], source: str | Scanned = "", theirs: Casing | None = None
    ) -> str:
        """The tokens as running text. `source` is the line of which they are the translation."""
        scanned = self.scan(source) if isinstance(source, str) else source
        if self.verbatim_text:
            return join_verbatim(tokens, scanned)
        cased = self.casing.capitalise(tokens, [as_token(word) for _, word in scanned], theirs)
        return self.spacing.join(cased, scanned)

    def to_json(self) -> dict[str, Any]:
        """Plain data, in a fixed order, that `from_json` reads."""
        return {
            "verbatim": self.verbatim_text,
            "capitalises": self.casing.capitalises,
            "small_words": sorted(self.casing.small_words),
            "abbreviations": sorted(self.casing.abbreviations),
            "openers": sorted(self.casing.openers),
            "has_dotless_i": self.casing.has_dotless_i,
            "follows": self.casing.follows,
            "shouts": self.casing.shouts,
            "gaps": sorted([*pair, gap] for pair, gap in self.spacing.gaps.items()),
            "spaces_everything": self.spacing.spaces_everything,
            "unspaced_words": self.segmenter and self.segmenter.counts,
            "word_lists": self.word_lists,
        }

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> "Conventions":
        """What format 1 lacks is taken as not learned."""
        try:
            gaps = {(left, right): gap for left, right, gap in data["gaps"]}
            if any(gap.strip(" \u00a0\u202f") for gap in gaps.values()):
                raise ValueError("a gap is not a space")
            after_small, after_capital = map(bool, data.get("follows", Casing.follows))
            casing = Casing(
                data["capitalises"],
                frozenset(data["small_words"]),
                frozenset(data["abbreviations"]),
                frozenset(data.get("openers", ())),
                bool(data.get("has_dotless_i")),
                (after_small, after_capital),
                bool(data.get("shouts")),
            )
            words = data.get("unspaced_words")
            counts = {word: max(int(count), 0) for word, count in (words or {}).items()}
            segmenter = None if words is None else Segmenter(counts)
            spacing = Spacing(gaps, data["spaces_everything"])
            lists = tuple(map(str, data.get("word_lists") or ())) or None
            return Conventions(data["verbatim"], casing, spacing, segmenter, lists)
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError("the stored text conventions are damaged") from None


def _lists_of(rows: NumberedRows[str]) -> tuple[str, ...] | None:
    return lists_used_by(set(map(str.casefold, rows.tokens)))


def _learn_segmenter(lines: Sequence[Scanned]) -> Segmenter | None:
    runs, spaces = list[str](), 0
    for line in (line for line in lines if any(word[0] >= "\u0e00" for _, word in line)):
        is_run = [kind_of(as_token(word)) is Kind.UNSPACED for _, word in line]
        runs += (word for (_, word), own in zip(line, is_run, strict=True) if own)
        spaces += sum(left and right for left, right in pairwise(is_run))
    return Segmenter.learn(runs, spaces)


def _scan_verbatim(line: str) -> Scanned:
    if not _MAY_HOLD_MARKUP.search(line):
        return [(" ", word) for word in line.split()]
    return list(_chunks(scan_written(line)))


def _chunks(scanned: Scanned) -> Iterator[tuple[str, str]]:
    """What stands between spaces, but markup keeps its spaces, and ICU syntax stands apart."""
    gap, chunk, stands_apart = " ", "", False
    for before, word in scanned:
        is_syntax = word[0] in "{}|" and kind_of(as_token(word)) is Kind.SYNTAX
        if chunk and (before or is_syntax or stands_apart):
            yield gap, chunk
            gap, chunk = before, ""
        chunk, stands_apart = chunk + word, is_syntax
    if chunk:
        yield gap, chunk
