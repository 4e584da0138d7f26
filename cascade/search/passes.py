"""The passes of the search, in order: parse, add the context costs, rescore, read out.

Every search goes through `build_graph`. `translate_batch` runs all passes for many lattices in one
compiled call, since threads gain little from calls as short as one pass over one sentence.
"""

from typing import NamedTuple

from cascade.context.network import Context
from cascade.search.context.edge_costs import SymbolSpans, add_context_costs
from cascade.search.context.sentence_cache import SentenceCache
from cascade.search.graph import Graph
from cascade.search.parse.chart import Chart, Source
from cascade.search.parse.choices import ChoiceCache
from cascade.search.parse.parser import parse
from cascade.search.rescore.cube_pruning import Beam, rescore
from cascade.search.rescore.hypotheses import Hypotheses
from cascade.search.rescore.kbest import list_best
from cascade.search.results.notes import Notes, note_steps
from cascade.search.results.readout import add_features, write_words
from cascade.search.scorer import Scorer
from cascade.search.tables.alphabet import Alphabet
from cascade.search.tables.tables import Tables
from cascade.support.arrays import Doubles, Ints, Longs, Records
from cascade.support.compiled import compiled, inline, wide
from cascade.text.vocabulary import Sentences


class Batch(NamedTuple):
    """Concatenated lattices. `starts[n]` has lattice n's first arc, match, offer and mark."""

    arcs: Records
    exported: Records
    offers: Records
    offer_values: Doubles
    symbols: Ints
    marks: Records
    starts: Longs


class Knowledge(NamedTuple):
    """The parts of a cascade that the search reads. `context` is empty without networks."""

    tables: Tables
    alphabet: Alphabet
    context: Context


class Workspace(NamedTuple):
    """One thread's working arrays."""

    graph: Graph
    chart: Chart
    scorer: Scorer
    choices: ChoiceCache
    sentence: SentenceCache
    spans: SymbolSpans
    store: Hypotheses
    ranking: Records


class Lists(NamedTuple):
    """The best translations of a batch. Those of lattice n are the rows from `firsts[n]` on."""

    derivations: Ints  # This is scratch space, and no list is longer.
    firsts: Longs
    words: Sentences
    costs: Doubles
    features: Doubles  # This has a row for the first translation of each list, or no rows.


@compiled
def build_graph(known: Knowledge, space: Workspace, source: Source) -> None:
    """Build the translation graph of one lattice, with all costs but the language models'."""
    graph, chart, scorer = space.graph, space.chart, space.scorer
    parse(graph, chart, known.tables, known.alphabet, scorer, space.choices, source)
    if len(known.context.traits):
        caches = space.sentence, space.spans
        add_context_costs(
            graph, chart.items, known.tables, known.context, *caches, scorer.account, source
        )


@inline
def source_of(batch: Batch, number: int) -> Source:
    first, stop = batch.starts[number], batch.starts[number + 1]
    arcs, exported = batch.arcs[first[0] : stop[0]], batch.exported[first[1] : stop[1]]
    length = wide(arcs[len(arcs) - 1].end) if len(arcs) else 0
    offers, marks = batch.offers[first[2] : stop[2]], batch.marks[first[3] : stop[3]]
    values = batch.offer_values[first[2] : stop[2]]
    return Source(arcs, exported, offers, values, batch.symbols, marks, length)


@compiled
def translate_batch(
    known: Knowledge, space: Workspace, beam: Beam, batch: Batch, lists: Lists, notes: Notes
) -> None:
    """Write each lattice's best translations to `lists`, and the first one's doubts to `notes`."""
    graph, store, items, out = space.graph, space.store, space.chart.items, lists.words
    for number in range(len(batch.starts) - 1):
        source, first = source_of(batch, number), lists.firsts[number]
        build_graph(known, space, source)
        best = rescore(store, graph, space.scorer, beam)
        note_steps(store, graph, items, known.tables, source, best, notes, number)
        lists.derivations[0], count = best, 1
        if len(lists.derivations) > 1:
            count = list_best(store, graph, space.ranking, best, lists.derivations)
        for rank in range(count):
            row, derivation = first + rank, lists.derivations[rank]
            out.offsets[row + 1] = write_words(
                store, graph, derivation, out.words, out.offsets[row]
            )
            lists.costs[row] = store.rows[derivation].cost
        lists.firsts[number + 1] = first + count
        if len(lists.features):
            words, totals = (
                out.words[out.offsets[first] : out.offsets[first + 1]],
                lists.features[number],
            )
            add_features(
                store,
                graph,
                items,
                known.tables.patterns,
                space.scorer,
                source,
                best,
                words,
                totals,
            )
