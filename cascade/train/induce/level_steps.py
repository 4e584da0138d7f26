"""The steps of recursive labelling (§8.3), on a corpus of distinct labelled pairs.

A labelled pair is a pattern without a label. To the parser and the aligner its slots are words.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from cascade.align.bitext import Bitext
from cascade.align.graphs.graph_hmm import align_graphs
from cascade.align.graphs.matching import EdgePair, match_corpus
from cascade.grammar.grammar import Grammar, Splitter, target_key
from cascade.grammar.pattern import Pattern, Slot, Symbol
from cascade.grammar.symbols import category_symbol
from cascade.text.punctuation import is_punctuation
from cascade.train.labelling import chosen_by_pair

Corpus = Counter[Pattern]


def labelled_pair(source: Sequence[Symbol], target: Sequence[Symbol]) -> Pattern | None:
    """Return the pair with its slots numbered from 0, or None if its sides have unequal slots."""
    slots = [symbol for symbol in source if isinstance(symbol, Slot)]
    if set(slots) != {symbol for symbol in target if isinstance(symbol, Slot)}:
        return None
    numbered: dict[Symbol, Symbol] = {slot: Slot(slot.label, n) for n, slot in enumerate(slots)}
    source, target = (tuple(numbered.get(s, s) for s in side) for side in (source, target))
    return Pattern("", source, target)


def first_corpus(bitext: Bitext) -> Corpus:
    pairs = zip(bitext.sources, bitext.targets, strict=True)
    return trimmed((Pattern("", tuple(source), tuple(target)), 1) for source, target in pairs)


def shortest_level(corpus: Corpus, label: str, size: int) -> tuple[Pattern, ...]:
    """Make a level of the shortest pairs, frequent ones first, and count p(source|target)."""
    chosen = sorted(corpus, key=lambda pair: (len(pair.source) + len(pair.target), -corpus[pair]))
    totals: Counter[object] = Counter()
    for pair in chosen[:size]:
        totals[target_key(pair)] += corpus[pair]
    return tuple(
        replace(pair, label=label, probability=float(f"{share:.3g}"))
        for pair in chosen[:size]
        for share in [corpus[pair] / totals[target_key(pair)]]
    )


def _as_words(side: Iterable[Symbol]) -> tuple[str, ...]:
    return tuple(category_symbol(s.label) if isinstance(s, Slot) else str(s) for s in side)


def apply_level(corpus: Corpus, level: Sequence[Pattern], jobs: int | None) -> Corpus:
    """Label the corpus with a level that was taken from it."""
    flat = {Pattern(p.label, _as_words(p.source), _as_words(p.target)): None for p in level}
    own = {Pattern("", pattern.source, pattern.target) for pattern in level}
    # The level's own pairs would be nothing but a label.
    rest = Counter({pair: count for pair, count in corpus.items() if pair not in own})
    return apply_grammar(rest, Grammar(tuple(flat)), str.split, jobs, own)


def apply_grammar(
    corpus: Corpus,
    grammar: Grammar,
    split: Splitter,
    jobs: int | None,
    allowed: set[Pattern] | None = None,
) -> Corpus:
    """Replace the spans that the graph alignment chooses, and trim what is left.

    If `allowed` is given, a pair of spans must be one of those, with its slots paired alike.
    """
    if not corpus:
        return corpus
    pairs = list(corpus)
    bitext = Bitext([_as_words(p.source) for p in pairs], [_as_words(p.target) for p in pairs])
    found = match_corpus(grammar, bitext.sources, bitext.targets, split)
    edge_pairs, numbers = found.edge_pairs(found.viterbi(found.written_costs())[0])
    chosen = align_graphs(bitext.aligner(jobs), edge_pairs, jobs=jobs)
    matches: list[list[EdgePair]] = [[] for _ in pairs]
    for owner, own in chosen_by_pair(edge_pairs, chosen, numbers).items():
        source, target = pairs[owner].source, pairs[owner].target
        for match in (found.matches[number] for number in own):
            inner = labelled_pair(source[slice(*match.source)], target[slice(*match.target)])
            if allowed is None or inner in allowed:
                matches[owner].append(match)
    return trimmed((with_slots(p, own), corpus[p]) for p, own in zip(pairs, matches, strict=True))


def with_slots(pair: Pattern, matches: Sequence[EdgePair]) -> Pattern:
    """Return the pair with a slot in place of each match. The matches must not overlap."""
    if not matches:
        return pair
    sides = []
    sources, targets = [m.source for m in matches], [m.target for m in matches]
    for side, spans in (pair.source, sources), (pair.target, targets):
        symbols = list(side)
        for span, number in sorted(zip(spans, range(len(spans)), strict=True), reverse=True):
            symbols[slice(*span)] = [Slot(matches[number].label, len(pair.source) + number)]
        sides.append(symbols)
    return labelled_pair(*sides) or pair


def trimmed(pairs: Iterable[tuple[Pattern, int]]) -> Corpus:
    """Strip labels and marks that both sides begin or end with, and drop pairs without words."""
    corpus: Corpus = Counter()
    for pair, count in pairs:
        source, target = _strip_head(pair.source, pair.target)
        source, target = _strip_head(source[::-1], target[::-1])
        if _has_word(source) and not all(map(_is_mark, target)):
            corpus[labelled_pair(source[::-1], target[::-1]) or pair] += count
    return corpus


def _is_mark(symbol: Symbol) -> bool:
    return isinstance(symbol, str) and is_punctuation(symbol)


def _has_word(side: Sequence[Symbol]) -> bool:
    return any(isinstance(symbol, str) and not is_punctuation(symbol) for symbol in side)


def _strip_head(
    source: tuple[Symbol, ...], target: tuple[Symbol, ...]
) -> tuple[tuple[Symbol, ...], tuple[Symbol, ...]]:
    """Remove the slots and marks with which both sides begin, since those need no translation."""
    while source and target and source[0] == target[0] and not _has_word(source[:1]):
        source, target = source[1:], target[1:]
    return source, target
