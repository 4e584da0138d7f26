"""The source words that a model can translate, and what its corpus shows of names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from cascade.text.spelling import folded
from cascade.text.tokenizer import Kind, is_spaced_script, kind_of, run_together

STEM, SHORTEST_PART = 5, 4


@dataclass(frozen=True)
class KnownWords:
    """The source words that can be translated, with their training counts.

    Names are told by their shape, or by a capital after a cue. For many words, a translation is
    `expected` to hold one of a few stems; without any, the word was left out.
    """

    counts: Mapping[str, int] = field(default_factory=dict)
    carried_shapes: tuple[str, ...] = ("number",)
    name_cues: tuple[str, ...] = ()
    expected: Mapping[str, Sequence[str]] = field(default_factory=dict)


def searchable(tokens: Sequence[str]) -> str:
    """A translation as the text in which stems are looked for."""
    line = " ".join(tokens)
    return f" {folded(line if is_spaced_script(line) else run_together(tokens))} "


def telling_stem(word: str) -> str:
    """A long word may be inflected or part of a compound. A short one must start a word."""
    if len(word) >= SHORTEST_PART or kind_of(word) is Kind.UNSPACED:
        return folded(word)[: max(min(len(word) - 1, STEM), SHORTEST_PART)]
    return f" {folded(word)}" + " " * (len(word) < 3)


@lru_cache(1 << 14)
def shape_of(word: str) -> str:
    if any(map(str.isdigit, word)):
        return "number"
    return "capital" if word[:1].isupper() else "small"


def carried_shapes(
    sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]
) -> tuple[str, ...]:
    """Numbers, and the shapes of the rare words that mostly stand in the target as they are."""
    counts = Counter(word for words in sources for word in words)
    votes: Counter[str] = Counter()
    for source, target in zip(sources, targets, strict=True):
        for word in source:
            if counts[word] <= 2:
                votes[shape_of(word)] += 1 if word in target else -1
    return tuple(sorted({"number", *(shape for shape, vote in votes.items() if vote > 0)}))


def name_cues(
    sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]
) -> tuple[str, ...]:
    """The words, such as titles, after which one with a capital nearly always stays as it is."""
    votes: Counter[str] = Counter()
    for source, target in zip(sources, targets, strict=True):
        for before, word in pairwise(source):
            if word[0].isupper():
                votes[before] += 1 if word in target else -2
    return tuple(sorted(word for word, vote in votes.items() if vote > 1))
