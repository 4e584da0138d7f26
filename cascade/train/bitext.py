"""Training text, from files or memory to tokens and word ids."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from cascade.align.cells import number_cells
from cascade.align.words import Aligner, train_aligner
from cascade.grammar.symbols import new_symbols
from cascade.support.errors import InputError
from cascade.support.progress import log
from cascade.text.conventions import Conventions
from cascade.text.vocabulary import Sentences, Vocabulary

Pairs = Sequence[tuple[str, str]]

FEWEST_TO_TELL_CASE = 100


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

    def aligner(self, jobs: int | None) -> Aligner:
        return train_aligner(number_cells(self.source, self.target), self.symbols.words, jobs)


def learn_conventions(pairs: Pairs, tokenized: bool) -> tuple[Conventions, Conventions]:
    sources, targets = [s for s, _ in pairs], [t for _, t in pairs]
    return Conventions.learn(sources, tokenized), Conventions.learn(targets, tokenized)


def fold_like(sentences: Sequence[Sequence[str]]) -> Callable[[str], str]:
    """What makes other words fit a text: lower case if the text was lower-cased, else nothing."""
    is_lower = len(sentences) >= FEWEST_TO_TELL_CASE and all(
        line == line.lower() for line in map(" ".join, sentences)
    )
    return str.lower if is_lower else str


def usable_pairs(pairs: Pairs, name: str) -> Pairs:
    """The pairs that have text on both sides."""
    usable = [(source, target) for source, target in pairs if source.strip() and target.strip()]
    if not usable:
        raise InputError(f"the {name} text has no pair with words on both sides")
    if halves := sum(bool(source.strip()) != bool(target.strip()) for source, target in pairs):
        log.warning(f"left out {halves} {name} pair(s) with one empty side")
    return usable


def tokenize_pairs(pairs: Pairs, source_text: Conventions, target_text: Conventions) -> Bitext:
    return Bitext(
        [source_text.tokenize(source) for source, _ in pairs],
        [target_text.tokenize(target) for _, target in pairs],
    )
