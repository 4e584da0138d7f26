"""Orders the categories of a grammar into levels (§5.1.2)."""

from collections.abc import Sequence

from cascade.grammar.pattern import Pattern, is_needed
from cascade.support.errors import InputError


def levels_of(patterns: Sequence[Pattern], exported: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """See `Grammar.levels`."""
    labels = dict.fromkeys([*(pattern.label for pattern in patterns), *exported])
    used, alone = set[tuple[str, str]](), dict[tuple[str, str], Pattern]()
    for pattern in patterns:
        for slot in pattern.slots:
            used.add((pattern.label, slot.label))
            if sum(map(is_needed, pattern.source)) == 1:
                alone.setdefault((pattern.label, slot.label), pattern)
    edges = sorted(step for step in used if step[1] in labels)
    if not edges:  # Importing networkx would be a fifth of a start.
        return (tuple(sorted(labels)),) if labels else ()
    import networkx

    uses = networkx.DiGraph()
    uses.add_nodes_from(labels)
    uses.add_edges_from(edges)
    for circle in list(networkx.strongly_connected_components(uses)):
        steps = [step for step in uses.edges(circle) if step[1] in circle]
        uses.remove_edges_from(step for step in steps if step not in alone)
    if not networkx.is_directed_acyclic_graph(uses):
        raise _cycle_error([alone[step] for step in networkx.find_cycle(uses)])
    generations = networkx.topological_generations(uses.reverse())
    return tuple(tuple(sorted(labels)) for labels in generations)


def _cycle_error(steps: Sequence[Pattern]) -> InputError:
    from cascade.grammar.syntax.diagnostics import TokenError

    names = [f"@{step.label}" + (f" ({step.place})" if step.place else "") for step in steps]
    cycle = " -> ".join([*names, f"@{steps[0].label}"])
    fix = "one of them needs a word or a second slot"
    cause = f"categories use each other in a cycle: {cycle}; {fix}"
    return TokenError(cause, steps[0].place, f"@{steps[1 % len(steps)].label}")
