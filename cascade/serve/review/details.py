"""What the page shows beside the current row: like translations, terms and other candidates."""

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any

from cascade.formats.messages.catalogue import Unit
from cascade.serve.documents import Document
from cascade.serve.review.file_memory import FIRST_NUMBER
from cascade.translate.checking import unit_of
from cascade.translate.entries import markup_in
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import request_for_unit

NEAREST, LEAST_LIKENESS = 3, 60  # The likeness is a percentage.
CANDIDATES = 4
_WORD = re.compile(r"\w+|\W")


def details_of(document: Document, number: int, pipeline: Pipeline) -> dict[str, Any]:
    unit = document.units[number]
    (found,) = pipeline.run([replace(request_for_unit(unit), count=CANDIDATES)])
    return {
        "comment": unit.comment,
        "limits": [f"{limit.size} {unit_of(limit.unit)}" for limit in unit.limits],
        "marks": _marks(unit),
        "nearest": list(_nearest(unit, number, pipeline)),
        "terms": _terms(unit, pipeline),
        "candidates": [each.text for each in found if not document.fault(number, each.text)],
    }


def _marks(unit: Unit) -> list[str]:
    """Return the placeholders, tags and codes in their order, each as often as it stands there."""
    others = [code for code in unit.codes if code not in markup_in(unit.source)]
    return [*markup_in(unit.source), *others]


def _nearest(unit: Unit, number: int, pipeline: Pipeline) -> Iterator[dict[str, Any]]:
    found = pipeline.resources.memory.nearest(unit.source, NEAREST + 1)
    others = [each for each in found if getattr(each[1], "number", 0) != FIRST_NUMBER + number]
    for likeness, pair in others[:NEAREST]:
        if likeness >= LEAST_LIKENESS:
            origin = origin_of_pair(getattr(pair, "number", 0))
            changes = list(_changes(pair[0], unit.source))
            yield {
                "likeness": int(likeness),
                "changes": changes,
                "target": pair[1],
                "origin": origin,
            }


def origin_of_pair(correction: int) -> str:
    if correction >= FIRST_NUMBER:
        return "a reviewed entry of this file"
    return "a correction" if correction else "a stored translation"


def _changes(old: str, new: str) -> Iterator[tuple[str, str]]:
    """Yield the stretches that are the `same`, that only the `old` text has, and that are `new`."""
    before, after = _WORD.findall(old), _WORD.findall(new)
    for kind, start, end, first, stop in SequenceMatcher(None, before, after).get_opcodes():
        if end > start:
            yield "same" if kind == "equal" else "old", "".join(before[start:end])
        if kind != "equal" and stop > first:
            yield "new", "".join(after[first:stop])


def _terms(unit: Unit, pipeline: Pipeline) -> list[tuple[str, str]]:
    if not pipeline.resources.setup.terms:
        return []
    glossary = pipeline.resources.glossary
    _, readings = glossary.read(pipeline.resources.builder.without_access_key(unit.source)[0])
    terms = dict.fromkeys(term for term, _ in glossary.occurrences(readings))
    return [(term.text, " ".join(target)) for term in terms for target in term.targets]
