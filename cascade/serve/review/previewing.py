"""Shows what a new rule or term would change, before it is applied."""

from collections.abc import Sequence
from typing import Any

from cascade.formats.messages.catalogue import Unit
from cascade.formats.pairs import Pair
from cascade.grammar.grammar import merge
from cascade.grammar.pattern import words_in
from cascade.grammar.syntax.loading import parse_grammar
from cascade.model.model import in_tokens_of, labels_of
from cascade.text.spelling import folded
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request, request_for_pair, request_for_unit

MOST_TRIED, MOST_SHOWN = 300, 30


def preview_of_rule(line: str, units: Sequence[Unit], pipeline: Pipeline) -> dict[str, Any]:
    model = pipeline.model
    rule = in_tokens_of(model, parse_grammar(line, known_labels=labels_of(model)))
    mended = pipeline.varied(rules=merge([pipeline.resources.setup.rules, rule]))
    return _preview(list(words_in(rule.patterns[0].source)), units, pipeline, mended)


def preview_of_term(term: Pair, units: Sequence[Unit], pipeline: Pipeline) -> dict[str, Any]:
    mended = pipeline.varied(terms=(*pipeline.resources.setup.terms, term))
    return _preview(term[0].split(), units, pipeline, mended)


def _preview(
    words: Sequence[str], units: Sequence[Unit], old: Pipeline, new: Pipeline
) -> dict[str, Any]:
    """Translate the file's open units and the training pairs that may have the words, both ways."""
    # Another form of a word seldom differs in more than its last two letters.
    stems = [folded(word)[: max(len(word) - 2, 3)] for word in words]

    def changes(requests: Sequence[Request]) -> dict[str, Any]:
        near = [
            each
            for each in dict.fromkeys(requests)
            if all(s in folded(str(each.source)) for s in stems)
        ]
        tried = near[:MOST_TRIED]
        found = zip(tried, old.assess(tried), new.assess(tried), strict=True)
        rows = [(asked.source, a.text, b.text) for asked, a, b in found if a.text != b.text]
        return {"count": len(rows), "is_partial": len(near) > len(tried), "rows": rows[:MOST_SHOWN]}

    return {
        "file": changes([request_for_unit(unit) for unit in units if not unit.flaw]),
        "stored": changes(list(map(request_for_pair, old.model.pairs))),
    }
