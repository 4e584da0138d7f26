"""Reads the words and the feature values out of finished derivations."""

from cascade.lm.automaton import SKIPPED, step
from cascade.search.constraints import carry_count
from cascade.search.features import (
    FIRST_LANGUAGE_MODEL,
    Account,
    arc_cost,
    carry_cost,
    context_cost,
    edit_cost,
    export_cost,
    join_cost,
    offer_cost,
    order_cost,
    pattern_cost,
    rule_cost,
    target_cost,
)
from cascade.search.graph import (
    CARRY,
    ENCLOSE,
    EXPORT,
    JOIN,
    MATCH,
    NONE,
    OFFERED,
    SWAP,
    Graph,
    reserve,
)
from cascade.search.parse.chart import Source
from cascade.search.rescore.hypotheses import Hypotheses
from cascade.search.scorer import Scorer
from cascade.support.arrays import Doubles, Ints, Longs, Records
from cascade.support.compiled import compiled, inline, wide


@compiled
def add_step_features(
    graph: Graph,
    items: Records,
    patterns: Records,
    source: Source,
    hypotheses: Records,
    number: int,
    account: Account,
) -> None:
    """Add one step's feature values, without its children's, to `account.totals`."""
    hypothesis = hypotheses[number]
    edge, choice = graph.edges[hypothesis.edge], graph.choices[hypothesis.choice]
    target_cost(account, graph.targets[choice.first_target :][: choice.target_length])
    context_cost(account, choice)
    order_cost(account, edge)
    if choice.pattern != NONE:
        pattern_cost(account, patterns[choice.pattern])
    if edge.kind in (JOIN, SWAP):
        join_cost(account, edge.kind == SWAP, graph.nodes[graph.children[edge.first_child]])
    elif edge.kind == CARRY:
        carry_cost(account, carry_count(source.marks, source.arcs[edge.source]))
        arc_cost(account, source.arcs[edge.source])
    elif edge.kind == ENCLOSE:
        carry_cost(account, 2)
    elif edge.kind == OFFERED:
        offer_cost(account, source.offers[edge.source], source.offer_values)
    elif edge.kind == EXPORT:
        export_cost(account, source.exported[edge.source])
        rule_cost(account, patterns[choice.pattern], source.exported[edge.source].words)
    elif edge.kind == MATCH:
        item = edge.source
        rule_cost(account, patterns[choice.pattern], items[item].words)
        while item != NONE:
            edit_cost(account, items[item].edit_cost)
            if items[item].arc != NONE:
                arc_cost(account, source.arcs[items[item].arc])
            item = items[item].previous


@inline
def _add_language_costs(scorer: Scorer, words: Ints, features: Doubles) -> None:
    for model in range(len(scorer.automata.heads)):
        head = scorer.automata.heads[model]
        state = wide(head.start)
        for position in range(len(words) + 1):
            word = scorer.word_ids[words[position], model] if position < len(words) else head.end
            if word == SKIPPED:
                continue
            cost, state = step(scorer.automata, model, state, word)
            features[FIRST_LANGUAGE_MODEL + model] += cost


@inline
def write_words(store: Hypotheses, graph: Graph, hypothesis: int, words: Ints, length: int) -> int:
    """Write a hypothesis's words into `words` from index `length`, and return the new length."""
    stack, size = store.queue, 1  # The stack holds words, and hypotheses as -1 - number.
    stack[0] = -1 - hypothesis
    while size > 0:
        size -= 1
        if stack[size] >= 0:
            length = reserve(length, 1, words)
            words[length - 1] = stack[size]
            continue
        row = store.rows[-1 - stack[size]]
        choice = graph.choices[row.choice]
        size = reserve(size, choice.target_length, stack)
        for offset in range(choice.target_length):
            symbol = graph.targets[choice.first_target + offset]
            if symbol < 0:
                symbol = -1 - store.children[row.first_child - 1 - symbol]
            stack[size - 1 - offset] = symbol
    return length


@inline
def add_features(
    store: Hypotheses,
    graph: Graph,
    items: Records,
    patterns: Records,
    scorer: Scorer,
    source: Source,
    derivation: int,
    words: Ints,
    features: Doubles,
) -> None:
    """Add the feature values of a derivation that writes `words`."""
    _add_language_costs(scorer, words, features)
    account = Account(scorer.account.weights, features)
    stack, size = store.queue, 1
    stack[0] = derivation
    while size > 0:
        row = store.rows[stack[size - 1]]
        add_step_features(graph, items, patterns, source, store.rows, stack[size - 1], account)
        count = graph.edges[row.edge].child_count
        size = reserve(size - 1, count, stack)
        for index in range(count):
            stack[size - 1 - index] = store.children[row.first_child + index]


@compiled
def read_out(
    store: Hypotheses,
    graph: Graph,
    items: Records,
    patterns: Records,
    scorer: Scorer,
    source: Source,
    derivations: Ints,
    words: Ints,
    offsets: Longs,
    features: Doubles,
) -> None:
    """Fill `words`, `offsets` and a row of `features` for each derivation."""
    for rank in range(len(derivations)):
        offsets[rank + 1] = write_words(store, graph, derivations[rank], words, offsets[rank])
        own = words[offsets[rank] : offsets[rank + 1]]
        add_features(
            store, graph, items, patterns, scorer, source, derivations[rank], own, features[rank]
        )
