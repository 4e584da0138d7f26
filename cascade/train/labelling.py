"""Labels both sides of a corpus with a grammar's categories, and re-estimates its patterns.

The graph alignment chooses among the matches (§6.2.3). Counting the patterns along their best
derivations gives new probabilities (§6.2.5), under which the choice is made again: Viterbi
training. Last, the complete model with its top level chooses once more (§6.3), and the patterns,
the lexicon and the jumps are estimated from that. Start at `label_corpus`.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import log

import numpy as np

from cascade.align.bitext import Bitext
from cascade.align.graphs.graph_hmm import EdgePairs, align_graphs, constrain
from cascade.align.graphs.matching import EdgePair, Matches, match_corpus
from cascade.align.graphs.reestimating import NO_OWNER, Owners, reestimated
from cascade.align.graphs.top_level import best_labellings
from cascade.align.words.joint import Aligner
from cascade.align.words.links import Links
from cascade.grammar.fst.exports import Export
from cascade.grammar.grammar import Grammar, Splitter, target_key
from cascade.grammar.pattern import Pattern
from cascade.grammar.symbols import category_symbol
from cascade.search.tables.written import Standing
from cascade.settings.training import LinkSettings
from cascade.support.arrays import Doubles, Flags, Longs, Records, offsets_of
from cascade.train.linking import ExpandedText, training_links
from cascade.train.patterns.aligned_corpus import HOLE

_DEFAULT_SETTINGS = LinkSettings()


@dataclass(frozen=True)
class Labelling:
    """Word links and labelled spans. Pair n has `holes[offsets[n]:offsets[n + 1]]`."""

    aligner: Aligner
    links: Links
    holes: Records
    offsets: Longs
    standings: dict[Pattern | Export, Standing] = field(default_factory=dict)
    matches: list[EdgePair] = field(default_factory=list)
    first_matches: list[int] = field(default_factory=list)  # the first of each pair's matches
    best: list[int] = field(default_factory=list)  # the index of each match's best hyperedge
    chosen: dict[int, list[int]] = field(default_factory=dict)  # the outermost matches of a pair


def label_corpus(
    bitext: Bitext,
    grammar: Grammar,
    split: Splitter,
    aligner: Aligner,
    links: Links | None,
    jobs: int | None,
    expanded: ExpandedText | None = None,
    settings: LinkSettings = _DEFAULT_SETTINGS,
) -> Labelling:
    """Choose each pair's labelled spans, make its links agree, and re-estimate the grammar.

    Without `links`, they are those of the re-estimated aligner.
    """
    written: tuple[Pattern | Export, ...] = (*grammar.patterns, *grammar.exports)
    if not written:
        links = links or training_links(bitext, aligner, jobs, expanded, settings=settings)
        offsets = np.zeros(bitext.source.size + 1, np.int64)
        return Labelling(aligner, links, np.zeros(0, HOLE), offsets)
    found = match_corpus(grammar, bitext.sources, bitext.targets, split)
    pattern_costs = found.written_costs()
    for _ in range(settings.labelling_rounds):
        costs, best = found.viterbi(pattern_costs)
        edge_pairs, numbers = found.edge_pairs(costs)
        outermost = chosen_by_pair(
            edge_pairs, align_graphs(aligner, edge_pairs, jobs=jobs), numbers
        )
        counts, _ = _trace_back(found, best, outermost, bitext)
        pattern_costs = -np.log(reestimate(grammar, counts, settings.grammar_smoothing))
    costs, best = found.viterbi(pattern_costs)
    outermost = best_labellings(found, costs, outermost, bitext.sources, bitext.targets)
    chosen = np.isin(numbers, [number for own in outermost.values() for number in own])
    counts, owners = _trace_back(found, best, outermost, bitext)
    pattern_costs = -np.log(reestimate(grammar, counts, settings.grammar_smoothing))
    aligner = reestimated(aligner.cells, owners, bitext.symbols.words, jobs)
    links = links or training_links(bitext, aligner, jobs, expanded, owners, settings=settings)
    labels = [bitext.symbols.add(category_symbol(found.matches[n].label)) for n in numbers]
    standings = {
        pattern: Standing(
            uses=counts[row], backward=pattern_costs[row], forward=_forward_cost(found, row)
        )
        for row, pattern in enumerate(written)
    }
    holes, offsets = _labelled_spans(edge_pairs, chosen, np.array(labels, np.int32))
    links = constrain(links, edge_pairs, chosen)
    matches = found.matches, found.offsets, best, outermost
    return Labelling(aligner, links, holes, offsets, standings, *matches)


def chosen_by_pair(
    edge_pairs: EdgePairs, chosen: Flags, numbers: list[int]
) -> dict[int, list[int]]:
    """Map each sentence pair to the numbers of its chosen matches, if it has any."""
    places = np.flatnonzero(chosen)
    owners = edge_pairs.offsets.searchsorted(places, "right") - 1
    by_pair: dict[int, list[int]] = {}
    for place, owner in zip(places.tolist(), owners.tolist(), strict=True):
        by_pair.setdefault(owner, []).append(numbers[place])
    return by_pair


def _trace_back(
    found: Matches, best: list[int], outermost: Mapping[int, Sequence[int]], bitext: Bitext
) -> tuple[Doubles, Owners]:
    """Count the patterns in the best derivations, and find the innermost match of each word."""
    counts = np.zeros(len(found.grammar.patterns) + len(found.grammar.exports))
    sides = bitext.source, bitext.target
    owners = Owners(*(np.full(len(side.words), NO_OWNER, np.int32) for side in sides))
    for pair, roots in outermost.items():
        source, target = (
            own[side.offsets[pair] :] for own, side in zip(owners, sides, strict=True)
        )
        waiting = list(roots)
        while waiting:
            match = found.matches[number := waiting.pop()]
            source[slice(*match.source)] = target[slice(*match.target)] = number
            pattern, children, _ = match.hyperedges[best[number]]
            counts[pattern] += 1
            waiting += children
    return counts, owners


def reestimate(grammar: Grammar, counts: Doubles, smoothing: float) -> Doubles:
    """Apply equation 6.7, with the smoothing shared in proportion to the written probabilities.

    If the corpus never shows a target, its patterns keep their written probabilities.
    """
    by_target = defaultdict(list)
    for row, pattern in enumerate(grammar.patterns):
        by_target[target_key(pattern)].append(row)
    probabilities = np.ones(len(counts))
    probabilities[: len(grammar.patterns)] = [pattern.probability for pattern in grammar.patterns]
    for rows in by_target.values():
        if counts[rows].any():
            prior = probabilities[rows] / probabilities[rows].sum()
            smoothed = counts[rows] + smoothing * len(rows) * prior
            probabilities[rows] = smoothed / smoothed.sum()
    return probabilities


def _forward_cost(found: Matches, row: int) -> float:
    """Return -ln of the share of a pattern's source matches in which its target occurs too."""
    patterns = found.grammar.patterns
    written = patterns[row].probability if row < len(patterns) else 1.0
    return -log((found.confirmed[row] + written) / (found.source_uses[row] + 1))


def _labelled_spans(edge_pairs: EdgePairs, chosen: Flags, labels: Records) -> tuple[Records, Longs]:
    """Return the chosen pairs of spans and those inside them, sorted by their start."""
    pairs = edge_pairs.pairs
    holes = np.zeros(len(pairs), HOLE)
    holes["start"], holes["end"] = pairs["source_start"], pairs["source_end"]
    holes["first_target"], holes["target_end"] = pairs["target_start"], pairs["target_end"]
    holes["symbol"], holes["outermost"] = labels, chosen
    sentences = np.repeat(np.arange(len(edge_pairs.offsets) - 1), np.diff(edge_pairs.offsets))
    keys = sentences << 32 | holes["start"]
    order = np.lexsort((~chosen, keys))
    holes, sentences = holes[order], sentences[order]
    # Chosen spans never overlap, so only the last one to start can contain a span.
    last_chosen = np.maximum.accumulate(np.where(holes["outermost"], np.arange(len(holes)), 0))
    outer = holes[last_chosen]
    inside = (
        outer["outermost"].astype(bool)
        & (sentences[last_chosen] == sentences)
        & (holes["end"] <= outer["end"])
        & (outer["first_target"] <= holes["first_target"])
        & (holes["target_end"] <= outer["target_end"])
    )
    sizes = np.bincount(sentences[inside], minlength=len(edge_pairs.offsets) - 1)
    return holes[inside], offsets_of(sizes)
