"""Explains a translation: its derivation, its rivals, and why a wanted text lost."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import inf

from cascade.model.model import Model
from cascade.model.translator import Translator
from cascade.report.explanation import Explanation, GraphEdge, Share, Verdict, Wanted
from cascade.report.mending import hint_for, hint_towards
from cascade.search.decoder import Decoder, Search
from cascade.search.derivation import (
    Derivation,
    Step,
    derivation_of,
    language_costs,
    score_of,
    walk,
)
from cascade.search.features import RULE_WORDS
from cascade.search.forcing import Forced, force, varied
from cascade.search.graph import NONE, PREFIX, RUN
from cascade.search.lattice import Arc
from cascade.support.arrays import Records
from cascade.text.conventions import Conventions

_TIE = 5e-5  # half of the last digit that is printed
_RIVALS_OVER_A_WORD, _TRIED_OF_A_NODE = 3, 12


def explain(translator: Translator, sentence: str, want: str | None = None) -> Explanation:
    """Why `translator` translates `sentence` as it does, and why not as `want`."""
    model, decoder, arcs = _inside(translator, sentence)

    def read(search: Search) -> tuple[Derivation, tuple[GraphEdge, ...]]:
        best = derivation_of(search, int(search.best().derivations[0]))
        return best, _graph_edges(search, best)

    best, edges = decoder.run(arcs, read)
    text = model.target_text
    wanted, hint = None, hint_for(best)
    if want is not None:
        forms = _forms(want, sentence, text, decoder)
        words = tuple(next(iter(each)) for each in forms)
        if text.join(words, sentence) == text.join(best.wrote, sentence):
            wanted, hint = Wanted(want, "same", "That is the translation."), None
        else:
            wanted = _compare(want, text.split(want), forms, best, decoder, arcs)
            hint = hint_towards(words, best, model, decoder, arcs, sentence)
    return Explanation(
        sentence,
        text.join(best.wrote, sentence),
        score_of(best.features, decoder),
        best.steps,
        _shares(best, decoder),
        best.links,
        wanted,
        hint,
        edges,
    )


def _inside(translator: Translator, sentence: str) -> tuple[Model, Decoder, Sequence[Arc]]:
    return translator._model, translator._decoder, translator._arcs(sentence)


def _shares(derivation: Derivation, decoder: Decoder) -> tuple[Share, ...]:
    rows = zip(decoder.feature_names, derivation.features, decoder.weights, strict=True)
    return tuple(
        Share(name, float(value), float(weight), 0.0 - float(value * weight))
        for number, (name, value, weight) in enumerate(rows)
        if value and number != RULE_WORDS
    )


def _forms(want: str, sentence: str, text: Conventions, decoder: Decoder) -> list[dict[str, float]]:
    """For each wanted word, the tokens that print as it, with what the language models add.

    A capital may come from a pattern or from the start of a sentence. The usual form is first.
    """
    tokens = tuple(text.tokenize(want))

    def cost(words: tuple[str, ...]) -> float:
        return -score_of(language_costs(words, decoder), decoder)

    forms = [{token: 0.0} for token in tokens]
    printed = text.join(tokens, sentence)
    for position, token in enumerate(tokens):
        for other in token.lower(), token[0].upper() + token[1:]:
            changed = (*tokens[:position], other, *tokens[position + 1 :])
            if other != token and text.join(changed, sentence) == printed:
                forms[position][other] = cost(changed) - cost(tokens)
    return forms


def _compare(
    want: str,
    written: Sequence[str],
    forms: Sequence[Mapping[str, float]],
    best: Derivation,
    decoder: Decoder,
    arcs: Sequence[Arc],
) -> Wanted:
    def read(search: Search) -> tuple[Forced, Derivation | None]:
        forced = force(search, forms)
        found = forced.hypothesis
        return forced, None if found is None else derivation_of(search, found)

    forced, rival = varied(decoder, decoder.cascade, beam=0).run(arcs, read)
    if missing := tuple(dict.fromkeys(written[position] for position in forced.missing)):
        listed = ", ".join(f'"{word}"' for word in missing)
        reason = f"No pattern over this sentence gives {listed}."
        return Wanted(want, "words", reason, missing=missing)
    if rival is None:
        reason = "The words are all there, but no patterns put just these words in this order."
        if forced.reached == len(written):
            reason += " Some of the sentence is always left over."
        elif forced.reached:
            reason += f' They get as far as "{" ".join(written[: forced.reached])}".'
        return Wanted(want, "order", reason)
    score = score_of(rival.features, decoder)
    return Wanted(want, *_judge(best, rival, decoder), score, rival.steps, _shares(rival, decoder))


def _judge(best: Derivation, rival: Derivation, decoder: Decoder) -> tuple[Verdict, str]:
    behind = (rival.features - best.features) * decoder.weights
    if behind[RULE_WORDS] > 0:
        return "overruled", "A rule wins over it, whatever the scores."
    if abs(behind.sum()) < _TIE:
        return "tied", "It scores the same, and the search met the other first."
    if behind.sum() < 0:
        return "pruned", (
            f"It would have won, but was pruned. Try a --beam above {decoder.settings.beam};"
            " --beam 0 searches everything."
        )
    worst = decoder.feature_names[behind.argmax()]
    return "lost", f"It lost by {behind.sum():.4f}, most of all on {worst}."


def _graph_edges(search: Search, best: Derivation) -> tuple[GraphEdge, ...]:
    """The source, the best path, and as many of the closest rivals as stay readable."""
    words = [
        GraphEdge(arc.start, arc.end, arc.word, "", 0.0 - arc.cost, False) for arc in search.arcs
    ]
    edges = {edge[:4]: edge for edge in (_edge(s, True) for s in walk(best.steps))}
    shown = {key[:3] for key in edges}
    crowding = [0] * search.source.length
    for hypothesis, start, end in _rivals(search):
        if max(crowding[start:end]) >= _RIVALS_OVER_A_WORD:
            continue
        for step in derivation_of(search, hypothesis).steps:
            edge = _edge(step, False)
            if step.pattern and edge[:3] not in shown:
                shown.add(edge[:3])
                edges[edge[:4]] = edge
                crowding[start:end] = [count + 1 for count in crowding[start:end]]
    return (*words, *edges.values())


def _rivals(search: Search) -> list[tuple[int, int, int]]:
    """The hypotheses of categories and segments with their spans, the most promising first."""
    rows, found = search.store.rows, []
    for node in search.graph.nodes[: search.graph.sizes[0]["nodes"]]:
        if node["label"] in (PREFIX, RUN) or node["outside"] == inf:
            continue
        for number in islice(_hypotheses_from(rows, int(node["best"])), _TRIED_OF_A_NODE):
            behind = rows[number]["cost"] - rows[node["best"]]["cost"]
            estimate = node["inside"] + node["outside"] + behind
            found.append((estimate, number, int(node["start"]), int(node["end"])))
    return [each[1:] for each in sorted(found)]


def _hypotheses_from(rows: Records, best: int) -> Iterator[int]:
    """A node's hypotheses, and those that were recombined with them."""
    waiting = [best]
    for number in waiting:
        if number != NONE:
            yield number
            waiting += int(rows[number]["worse"]), int(rows[number]["rival"])


def _edge(step: Step, is_best: bool) -> GraphEdge:
    category = f"@{step.pattern.label}" if step.pattern else step.kind
    score = sum(each.score for each in walk((step,)))
    return GraphEdge(*step.span, " ".join(step.wrote), category, score, is_best)
