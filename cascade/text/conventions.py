"""Raw text in and out: how one side of a corpus is tokenized, cased and spaced.

Nothing here knows a language. What differs between languages is learned from the training text.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from cascade.support.errors import InputError
from cascade.support.expressions import expression
from cascade.text.casing import Casing, find_abbreviations
from cascade.text.closed_words import ClosedWords, closed_words, list_of_language, lists_used_by
from cascade.text.rows import NumberedRows
from cascade.text.spacing import Spacing, join_verbatim
from cascade.text.tokenizer import (
    SOFT_HYPHEN,
    Kind,
    Token,
    Tokens,
    make_token,
    scan,
    spaced,
    split_word,
)
from cascade.text.unspaced import Segmenter, spaces_clauses

_MAY_HOLD_MARKUP = expression(r"[{<`%]")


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

    @property
    def language(self) -> str:
        """The code of the one language whose word list the text uses, or else ""."""
        return self.word_lists[0] if self.word_lists and len(self.word_lists) == 1 else ""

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
        scanned = NumberedRows(scan(line.replace(SOFT_HYPHEN, "")) for line in lines)
        text = Conventions(segmenter=_learn_segmenter(scanned))
        scanned = NumberedRows(map(text._cut, scanned))
        rows = NumberedRows([token.word for token in line] for line in scanned)
        casing, spacing = Casing.learn(rows, names), Spacing.learn(scanned)
        return replace(text, casing=casing, spacing=spacing, word_lists=_lists_of(rows))

    @staticmethod
    def verbatim() -> "Conventions":
        """Split on white space, join with spaces and change nothing."""
        return Conventions(verbatim_text=True, segmenter=None)

    def cutting_at(self, terms: Callable[[str], Iterable[str]]) -> "Conventions":
        """The same, but `terms` first cuts each run of a script without spaces."""
        return replace(self, segmenter=self.segmenter and replace(self.segmenter, at_terms=terms))

    def scan(self, line: str) -> list[Token]:
        """Cut a line into tokens, and its runs of a script without spaces into words."""
        return _scan_verbatim(line) if self.verbatim_text else self._cut(scan(line))

    def _cut(self, tokens: list[Token]) -> list[Token]:
        if self.segmenter is None or Kind.UNSPACED not in [token.kind for token in tokens]:
            return tokens
        cut: list[Token] = []
        for token in tokens:
            gap, run, _, kind = token
            if kind is not Kind.UNSPACED:
                cut.append(token)
                continue
            if gap and cut and spaces_clauses(run) and spaces_clauses(cut[-1].written):
                cut.append(make_token("", " "))
                gap = ""
            cut += (make_token("" if n else gap, w) for n, w in enumerate(self.segmenter.cut(run)))
        return cut

    def split(self, line: str) -> list[str]:
        """Return the words of a line in the case in which they are written."""
        if self.verbatim_text:
            return line.split()
        return [token.word for token in self.scan(line.replace(SOFT_HYPHEN, ""))]

    def split_word(self, word: str) -> list[str]:
        if self.verbatim_text:
            return [word]
        words = split_word(word.replace(SOFT_HYPHEN, ""))
        return [token.written for token in self._cut([make_token("", each) for each in words])]

    @property
    def splitting(self) -> object:
        """All that `split_word` depends on, as plain data, unless it is `cutting_at` terms."""
        return self.verbatim_text, self.segmenter and self.segmenter.counts

    def tokenize(self, line: str) -> list[str]:
        """The tokens, without the capitals that are due only to the start of a sentence."""
        return line.split() if self.verbatim_text else self.casing.truecase(self.split(line))

    def join(self, words: Sequence[str], source: Tokens = (), theirs: Casing | None = None) -> str:
        """Write the words as running text, cased and spaced as a translation of `source`."""
        if self.verbatim_text:
            return join_verbatim(words, source)
        cased = self.casing.capitalise(words, [token.word for token in source], theirs)
        return self.spacing.join(cased, source)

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


def _learn_segmenter(lines: Sequence[Tokens]) -> Segmenter | None:
    runs, spaces = list[str](), 0
    for line in lines:
        if own := [token.written for token in line if token.kind is Kind.UNSPACED]:
            runs += own
            spaces += sum(a.kind is b.kind is Kind.UNSPACED for a, b in pairwise(line))
    return Segmenter.learn(runs, spaces)


def _scan_verbatim(line: str) -> list[Token]:
    return list(_chunks(scan(line))) if _MAY_HOLD_MARKUP.search(line) else spaced(line.split())


def _chunks(tokens: Tokens) -> Iterator[Token]:
    """Join the tokens that no space parts. ICU syntax still stands apart."""
    gap, chunk, stands_apart = " ", "", False
    for before, written, _, kind in tokens:
        is_syntax = written[0] in "{}|" and kind is Kind.SYNTAX
        if chunk and (before or is_syntax or stands_apart):
            yield make_token(gap, chunk)
            gap, chunk = before, ""
        chunk, stands_apart = chunk + written, is_syntax
    if chunk:
        yield make_token(gap, chunk)
