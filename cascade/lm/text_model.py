"""A standalone n-gram model, which is estimated from lines of text or read from an ARPA file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from cascade.lm.arpa import read_arpa, write_arpa
from cascade.lm.estimate import estimate
from cascade.lm.ngrams import NGrams
from cascade.lm.perplexity import Perplexity, perplexity
from cascade.support.memory.spilling import SpooledLines
from cascade.text.conventions import Conventions


@dataclass(frozen=True, eq=False, repr=False)
class NgramModel:
    """A language model. Make one with `estimate` or `load`; its fields are private."""

    _ngrams: NGrams
    _text: Conventions

    @staticmethod
    def estimate(lines: Iterable[str], order: int = 5, *, tokenized: bool = False) -> "NgramModel":
        """Estimate an interpolated modified Kneser-Ney model of an order from 1 to 6."""
        if isinstance(lines, Iterator) and not tokenized:
            lines = SpooledLines(lines)
        text = Conventions.verbatim() if tokenized else Conventions.learn(lines)
        return NgramModel(estimate(map(text.tokenize, lines), order), text)

    @staticmethod
    def load(
        path: str | Path,
        *,
        cased_like: Iterable[str] = (),
        tokenized: bool = False,
        encoding: str | None = None,
    ) -> "NgramModel":
        """Read an ARPA file.

        Such a file does not say which words lose their capital at the start of a sentence, so that
        is learned from the raw lines `cased_like`.
        """
        return NgramModel(read_arpa(path, encoding), Conventions.learn(cased_like, tokenized))

    def save(self, path: str | Path) -> None:
        """Write an ARPA file."""
        write_arpa(self._ngrams, path)

    def perplexity(self, lines: Iterable[str]) -> Perplexity:
        return perplexity(self._ngrams, map(self._text.tokenize, lines))
