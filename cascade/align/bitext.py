"""Training text, from files or memory to tokens and word ids."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from cascade.grammar.symbols import new_symbols
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression
from cascade.support.progress import log
from cascade.text.conventions import Conventions
from cascade.text.markup.accelerators import take_accelerator
from cascade.text.rows import NumberedRows
from cascade.text.vocabulary import Sentences, Vocabulary

if TYPE_CHECKING:
    from cascade.align.words.joint import Aligner

Pairs = Sequence[tuple[str, str]]

FEWEST_TO_TELL_CASE = 100
SAMPLE = 2000
_WORD = expression(r"\w+")
_MARKED = expression(r"\w*[_&]\w+")


@dataclass(frozen=True)
class Bitext:
    """Tokenized sentence pairs. Both sides number their words in one vocabulary."""

    sources: Sequence[Sequence[str]]
    targets: Sequence[Sequence[str]]
    known_words: Sequence[str] = ()  # these keep their numbers

    @cached_property
    def _numbered(self) -> tuple[Vocabulary, Sentences, Sentences]:
        symbols = new_symbols(self.known_words)
        return symbols, symbols.encode(self.sources), symbols.encode(self.targets)

    @property
    def symbols(self) -> Vocabulary:
        return self._numbered[0]

    @property
    def source(self) -> Sentences:
        return self._numbered[1]

    @property
    def target(self) -> Sentences:
        return self._numbered[2]

    def aligner(self, jobs: int | None) -> "Aligner":
        from cascade.align.words.cells import number_cells
        from cascade.align.words.joint import train_aligner

        return train_aligner(number_cells(self.source, self.target), self.symbols.words, jobs)


def learn_conventions(pairs: Pairs, tokenized: bool) -> tuple[Conventions, Conventions]:
    sources, targets = [s for s, _ in pairs], [t for _, t in pairs]
    if tokenized:
        return Conventions.learn(sources, True), Conventions.learn(targets, True)
    source_words, target_words = (
        set(chain.from_iterable(map(_WORD.findall, side))) for side in (sources, targets)
    )
    source = Conventions.learn(sources, names=target_words)
    target = Conventions.learn(targets, names=source_words)
    # Nearly all pairs of most corpora start with capitals, so a few of those are enough.
    telling = [pair for n, pair in enumerate(pairs) if n < SAMPLE or not pair[0][:2].istitle()]
    casing = target.casing.following((source.split(s), target.split(t)) for s, t in telling)
    return source, replace(target, casing=casing)


def without_accelerators(pair: tuple[str, str]) -> tuple[str, str]:
    """Only if both sides have one, and in different words; else it may be part of a name."""
    (source, first), (target, second) = (take_accelerator(side, lambda _: True) for side in pair)
    is_marked = first and second and not {*_MARKED.findall(pair[0])} & {*_MARKED.findall(pair[1])}
    return (source, target) if is_marked else pair


def fold_like(sentences: Sequence[Sequence[str]]) -> Callable[[str], str]:
    """What makes other words fit a text: lower case if the text was lower-cased, else nothing."""
    is_lower = (line == line.lower() for line in map(" ".join, sentences))
    return str.lower if len(sentences) >= FEWEST_TO_TELL_CASE and all(is_lower) else str


def check_usable(pairs: Pairs, name: str, place: Place | None = None) -> None:
    if not any(map(_is_usable, pairs)):
        raise InputError(f"the {name} text has no pair with words on both sides", place)


def _is_usable(pair: tuple[str, str]) -> bool:
    return bool(pair[0].strip() and pair[1].strip())


def usable_pairs(pairs: Pairs, name: str) -> Pairs:
    """The pairs that have text on both sides."""
    check_usable(pairs, name)
    if halves := sum(bool(source.strip()) != bool(target.strip()) for source, target in pairs):
        log.warning(f"left out {halves} {name} pair(s) with one empty side")
    return list(filter(_is_usable, pairs))


def tokenize_pairs(pairs: Pairs, source_text: Conventions, target_text: Conventions) -> Bitext:
    return Bitext(
        NumberedRows(source_text.tokenize(source) for source, _ in pairs),
        NumberedRows(target_text.tokenize(target) for _, target in pairs),
    )
