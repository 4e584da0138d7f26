"""Scores translations against references: WER (§9.1), PER, mWER, BLEU, chrF and NIST."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein

from cascade.support.arrays import Longs
from cascade.support.errors import InputError

# Those of sacrebleu that need neither a download nor another package.
TOKENIZERS = ("none", "13a", "intl", "char", "zh")

_NIST_ORDER = 5
# Output two thirds as long as the references loses half its score.
_NIST_BREVITY = math.log(0.5) / math.log(1.5) ** 2

_Corpus = list[list[str]]


@dataclass(frozen=True)
class Scores:
    """Error rates per 100 reference words, BLEU and chrF from 0 to 100, and NIST from 0 up.

    `wer` and `per` compare with the first reference alone; the others use all references.
    """

    wer: float
    per: float
    mwer: float
    bleu: float
    chrf: float
    nist: float

    def by_name(self) -> dict[str, float]:
        """The scores under the names by which they are published."""
        return dict(zip(("WER", "PER", "mWER", "BLEU", "chrF", "NIST"), astuple(self), strict=True))


def score(hypotheses: Sequence[str], *references: Sequence[str], tokenize: str = "none") -> Scores:
    """Score lines of text. Each of `references` has one line for each hypothesis.

    Words are what white space separates, after the sacrebleu tokenizer named by `tokenize`.
    """
    from sacrebleu.metrics.chrf import CHRF

    bleu, output, wanted = split_lines(hypotheses, references, tokenize)
    return Scores(
        wer=_word_error_rate(output, wanted[:1]),
        per=_position_independent_error_rate(output, wanted[0]),
        mwer=_word_error_rate(output, wanted),
        bleu=min(bleu.corpus_score(hypotheses, references).score, 100.0),
        chrf=CHRF().corpus_score(hypotheses, references).score,
        nist=_nist(output, wanted),
    )


def split_lines(
    hypotheses: Sequence[str], references: Sequence[Sequence[str]], tokenize: str, **options: Any
) -> tuple[Any, _Corpus, list[_Corpus]]:
    """Check the lines, and return sacrebleu's BLEU with these `options` and the words it sees."""
    from sacrebleu.metrics.bleu import BLEU

    if any(isinstance(lines, str) for lines in (hypotheses, *references)):
        raise InputError("hypotheses and references are lists of lines, not single strings")
    if tokenize not in TOKENIZERS:
        raise InputError(f"unknown tokenizer {tokenize!r}; choose from {', '.join(TOKENIZERS)}")
    if not references:
        raise InputError("scoring needs at least one reference")
    for number, lines in enumerate(references, 1):
        if len(lines) != len(hypotheses):
            sizes = f"{len(lines)} in reference {number}, {len(hypotheses)} in the hypotheses"
            raise InputError(f"unequal numbers of lines: {sizes}")
    bleu = BLEU(tokenize=tokenize, force=True, **options)
    texts = hypotheses, *references
    output, *wanted = ([bleu.tokenizer(line.rstrip()).split() for line in text] for text in texts)
    if not any(wanted[0]):
        raise InputError("the first reference has no words to score against")
    return bleu, output, wanted


def _word_error_rate(output: _Corpus, references: Sequence[_Corpus]) -> float:
    errors, lengths = word_errors(output, references)
    return 100 * int(errors.sum()) / max(int(lengths.sum()), 1)


def word_errors(output: _Corpus, references: Sequence[_Corpus]) -> tuple[Longs, Longs]:
    """Each line's edits to its nearest reference, the first of equals, and that one's length."""
    distances = np.array([list(map(Levenshtein.distance, output, lines)) for lines in references])
    lengths = np.array([list(map(len, lines)) for lines in references])
    nearest = distances.argmin(axis=0), np.arange(len(output))
    return distances[nearest], lengths[nearest]


def _position_independent_error_rate(output: _Corpus, reference: _Corpus) -> float:
    errors = sum(
        max(len(words), len(wanted)) - (Counter(words) & Counter(wanted)).total()
        for words, wanted in zip(output, reference, strict=True)
    )
    return 100 * errors / sum(map(len, reference))


def _nist(output: _Corpus, references: Sequence[_Corpus]) -> float:
    """Precision of n-grams, each weighed by how much its last word tells in the references."""
    frequency: Counter[tuple[str, ...]] = Counter()
    matched: Counter[tuple[str, ...]] = Counter()
    for words, *wanted in zip(output, *references, strict=True):
        allowed: Counter[tuple[str, ...]] = Counter()
        for reference in wanted:
            ngrams = _ngrams(reference)
            frequency.update(ngrams)
            frequency[()] += len(reference)
            allowed |= ngrams
        matched.update(_ngrams(words) & allowed)
    if not matched:
        return 0.0
    totals = [sum(max(len(words) - n, 0) for words in output) for n in range(_NIST_ORDER)]
    precision = sum(
        count * math.log2(frequency[ngram[:-1]] / frequency[ngram]) / totals[len(ngram) - 1]
        for ngram, count in matched.items()
    )
    length_ratio = min(totals[0] * len(references) / frequency[()], 1.0)
    return precision * math.exp(_NIST_BREVITY * math.log(length_ratio) ** 2)


def _ngrams(words: list[str]) -> Counter[tuple[str, ...]]:
    return Counter(
        tuple(words[start : start + n])
        for n in range(1, _NIST_ORDER + 1)
        for start in range(len(words) - n + 1)
    )
