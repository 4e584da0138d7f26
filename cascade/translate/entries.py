"""Checks the translation of a catalogue's entry before it may be written."""

import re
from collections.abc import Sequence

from cascade.formats.messages.catalogue import Unit
from cascade.formats.messages.directives import argument_order, numbered, unchecked
from cascade.text.markup import icu
from cascade.text.markup.accelerators import take_accelerator
from cascade.text.markup.conservation import is_prose
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.tokenizer import Kind, scan, split
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import request_for_unit
from cascade.translate.result import Candidate
from cascade.translate.translation import Assessment, Doubt

UNKNOWN = "none of its words is known"


def assess_units(
    pipeline: Pipeline, wants_confidence: bool, units: Sequence[Unit]
) -> list[tuple[Assessment, str]]:
    """Translate each unit, and give the reason why it may not be written, if there is one."""
    results = pipeline.run([request_for_unit(unit, wants_confidence) for unit in units])
    found = [(unit, best) for unit, (best,) in zip(units, results, strict=True)]
    for unit, best in found:
        best.doubts += tuple(Doubt("format", (flag,)) for flag in unchecked(unit.formats))
    return [(best.assessment, _fault(unit, best)) for unit, best in found]


def _fault(unit: Unit, found: Candidate) -> str:
    """Check what the search guarantees, but a person's rule or a stored sentence may break."""
    if (stored := found.pieces[0].stored) and stored.is_of_entry:
        return ""
    source = numbered(unit.source, unit.formats) if argument_order(found.text) else unit.source
    carried = [word for doubt in found.doubts if doubt.kind == "carried" for word in doubt.words]
    prose = {word.casefold() for word in split(found.text) if is_prose(word)}
    # A name such as GitHub or XLIFF is its own translation.
    are_names = all(word[1:] != word[1:].lower() for word in carried)
    if not found.text.strip() or (not are_names and prose <= set(map(str.casefold, carried))):
        return UNKNOWN
    if fault := fault_in_markup(source, found.text):
        return fault
    if unpaired(found.text) > unpaired(source):
        return "a bracket or a tag has lost its partner"
    if has_access_key(source) and not re.search(r"[_&]\w", found.text):
        return "its access key is missing"
    return ""


def fault_in_markup(source: str, target: str) -> str:
    ours, theirs = set(markup_in(source)), set(markup_in(target))
    if icu.marks(source):
        # Each language has its own branches, and only `other` is in all of them.
        is_kept = set(markup_in(icu.with_branches(source, _other_branch))) <= theirs <= ours
    else:
        is_kept = all(source.count(mark) == target.count(mark) for mark in ours | theirs)
    return "" if is_kept else "its placeholders or tags are not those of the source"


def _other_branch(message: icu.Message) -> dict[str, str]:
    texts = message.texts
    return {"other": texts["other"]} if message.kind == "plural" and "other" in texts else texts


def lost_placeholders(source: str, target: str) -> list[str]:
    """Return the placeholders that the target lacks, unless it has as many spelled otherwise."""
    ours, theirs = ([m for m in markup_in(text) if m[0] in "%{$"] for text in (source, target))
    return (
        [mark for mark in ours if mark not in theirs] if len(set(theirs)) < len(set(ours)) else []
    )


def markup_in(text: str) -> list[str]:
    kinds = Kind.PLACEHOLDER, Kind.TAG
    return [token.written for token in scan(text) if token.kind in kinds]


def unpaired(text: str) -> int:
    tokens = scan(text)
    paired = {mark for marks in find_enclosures(tokens) for mark in marks}
    alone = (token.word for n, token in enumerate(tokens) if n not in paired)
    return sum(token in "()[]{}（）" or token.startswith("</") for token in alone)


def has_access_key(text: str) -> bool:
    return take_accelerator(text.strip(), lambda _: True)[1] is not None
