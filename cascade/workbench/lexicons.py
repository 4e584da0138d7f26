"""Builds category lexicons from tags and alignments or a dictionary (§8.1), and lists terms."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from cascade.align.words.association import Measure, association
from cascade.text.punctuation import is_punctuation
from cascade.train.patterns.spans import consistency_test
from cascade.workbench.aligned_trees import LabelledPair

Words = tuple[str, ...]


@dataclass(frozen=True)
class LexiconEntry:
    """`probability` is p(source|target) within the category."""

    label: str
    source: str
    target: str
    probability: float


@dataclass(frozen=True)
class TermPair:
    """`count` is the number of sentence pairs that hold both."""

    source: str
    target: str
    score: float
    count: int


def lexicon_from_alignment(
    pairs: Sequence[LabelledPair],
    tags: Mapping[str, Collection[str]] | Sequence[Sequence[str]],
    *,
    min_count: int = 2,
) -> list[LexiconEntry]:
    """`tags` gives the tags of each source word, or one tag for each source token of each pair.

    Neighbours with the same tag and the same links form one entry, as the parts of a compound do.
    """
    counts: Counter[tuple[str, str, str]] = Counter()
    for number, pair in enumerate(pairs):
        linked: list[list[int]] = [[] for _ in pair.source]
        for source, target in pair.links:
            linked[source].append(target)
        if isinstance(tags, Mapping):
            own = [frozenset(tags.get(word, ())) for word in pair.source]
        else:
            own = [frozenset([tag]) for tag in tags[number]]
        words = zip(pair.source, own, linked, strict=True)
        for (labels, targets), group in groupby(words, lambda word: word[1:]):
            if targets and targets[-1] - targets[0] < len(targets):
                text = " ".join(word for word, _, _ in group)
                translation = " ".join(pair.target[n] for n in targets)
                counts.update((label, text, translation) for label in labels)
    return _entries({key: count for key, count in counts.items() if count >= min_count})


def lexicon_from_dictionary(
    dictionary: Iterable[tuple[str, str]], tags: Mapping[str, Collection[str]]
) -> list[LexiconEntry]:
    """Every translation of every tagged word."""
    return _entries({(tag, s, t): 1 for s, t in dictionary for tag in tags.get(s, ()) if t})


def _entries(counts: Mapping[tuple[str, str, str], int]) -> list[LexiconEntry]:
    merged: Counter[tuple[str, str, str]] = Counter()
    totals: Counter[tuple[str, str]] = Counter()
    for (tag, source, target), count in counts.items():
        label = _label_for(tag)
        merged[label, source, target] += count
        totals[label, target] += count
    return [
        LexiconEntry(label, source, target, float(f"{count / totals[label, target]:.3g}"))
        for (label, source, target), count in sorted(merged.items())
    ]


def _label_for(tag: str) -> str:
    """Tag sets have names such as `PRP$` and `$,`, which are no labels."""
    label = re.sub(r"\W", lambda odd: f"_{ord(odd[0]):X}", tag)
    return f"TAG{label}" if label.startswith("_") else label


def term_pairs(
    pairs: Sequence[LabelledPair], *, measure: Measure = "llr", longest: int = 3, min_count: int = 2
) -> list[TermPair]:
    """Words and phrases that are aligned with each other somewhere, by falling association."""
    aligned = Counter(block for pair in pairs for block in _blocks(pair, longest))
    candidates = [block for block, count in aligned.items() if count >= min_count]
    in_sources = _occurrences([p.source for p in pairs], {s for s, _ in candidates}, longest)
    in_targets = _occurrences([p.target for p in pairs], {t for _, t in candidates}, longest)
    table = [
        (len(in_sources[s] & in_targets[t]), len(in_sources[s]), len(in_targets[t]))
        for s, t in candidates
    ]
    both, first, second = np.array(table, np.int64).reshape(-1, 3).T
    scores = association(measure, both, first, second, len(pairs))
    texts = [(" ".join(source), " ".join(target)) for source, target in candidates]
    order: list[int] = np.lexsort((-both, -scores)).tolist()
    return [TermPair(*texts[n], float(scores[n]), int(both[n])) for n in order]


def _blocks(pair: LabelledPair, longest: int) -> Iterator[tuple[Words, Words]]:
    is_consistent = consistency_test(pair.links, len(pair.source), len(pair.target))
    for start in sorted({source for source, _ in pair.links}):
        for end in sorted({s + 1 for s, _ in pair.links if start <= s < start + longest}):
            linked = [target for source, target in pair.links if start <= source < end]
            first, last = min(linked), max(linked) + 1
            source, target = pair.source[start:end], pair.target[first:last]
            fits = len(target) <= longest and is_consistent(start, end, first, last)
            if fits and not any(map(is_punctuation, source + target)):
                yield source, target


def _occurrences(side: Sequence[Words], wanted: set[Words], longest: int) -> dict[Words, set[int]]:
    found: dict[Words, set[int]] = defaultdict(set)
    for number, words in enumerate(side):
        for start in range(len(words)):
            for end in range(start + 1, min(start + longest, len(words)) + 1):
                if words[start:end] in wanted:
                    found[words[start:end]].add(number)
    return found
