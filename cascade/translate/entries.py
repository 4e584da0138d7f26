"""Translates the units of a catalogue, and checks each result before it may be written."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cascade.formats.catalogues.catalogue import Unit
from cascade.formats.catalogues.gettext.directives import CAN_NUMBER, argument_order, numbered
from cascade.text.markup.accelerators import take_accelerator
from cascade.text.markup.conservation import is_prose
from cascade.text.markup.enclosures import find_enclosures
from cascade.text.tokenizer import Kind, as_token, kind_of, scan, scan_written, split
from cascade.translate.doubts import assess_stored, combined
from cascade.translate.translation import Assessment, Doubt
from cascade.translate.translator import Translator

# What lies between line breaks and tabs, without the spaces at its ends.
_STRETCH = re.compile(r"(\S(?:[^\n\r\t\v\f]*\S)?)")
_WHOLE = re.compile(r"(\S(?:.*\S)?)", re.DOTALL)
UNKNOWN = "none of its words is known"


def assess_units(
    translator: Translator, rated: bool, units: Sequence[Unit]
) -> list[tuple[Assessment, str]]:
    """Each translation, and why it may not be written, if there is a reason."""
    planner, glossary = translator._planner, translator._glossary
    stored = list(map((planner.enforcing(glossary) if glossary else planner).stored_for, units))
    fresh = [unit for unit, own in zip(units, stored, strict=True) if own is None]
    done = iter(assess_messages(translator, [unit.source for unit in fresh], rated))
    results = []
    for unit, own in zip(units, stored, strict=True):
        if own:
            results.append((assess_stored(unit.source, own), ""))
            continue
        source, found = _in_best_order(translator, unit, next(done), rated)
        if unit.form is not None:
            text, guessed = translator._inflector.inflected(found.text, unit.form)
            doubts = (*found.doubts, *(Doubt("guessed", (word,)) for word in guessed))
            found = replace(found, text=text, doubts=doubts)
        results.append((found, _fault(source, found)))
    return results


def assess_messages(
    translator: Translator, messages: Sequence[str], rated: bool = False
) -> list[Assessment]:
    """Each is translated between its line breaks and tabs."""
    pieces = list(map(stretches, messages))
    done = iter(translator._assess_batch([text for each in pieces for text in each[1::2]], rated))
    assessments = []
    for each in pieces:
        parts = [next(done) if n % 2 else Assessment(gap, (), 1.0) for n, gap in enumerate(each)]
        assessments.append(combined(parts, "".join(part.text for part in parts)))
    return assessments


def stretches(message: str) -> list[str]:
    """White space and text in turn. A break within markup or an ICU message cuts nothing."""
    scanned = scan_written(message) if "{" in message or "<" in message or "`" in message else []
    is_message = any(
        kind_of(as_token(word)) is Kind.SYNTAX and word[0] == "{" for _, word in scanned
    )
    is_whole = is_message or any(len(_STRETCH.findall(word)) > 1 for _, word in scanned)
    return (_WHOLE if is_whole else _STRETCH).split(message)


def _in_best_order(
    translator: Translator, unit: Unit, plain: Assessment, rated: bool
) -> tuple[str, Assessment]:
    """Numbered placeholders may change places. They are used where that scores better."""
    source = unit.source if CAN_NUMBER.isdisjoint(unit.formats) else numbered(unit.source)
    if source != unit.source:
        (free,) = assess_messages(translator, [source], rated)
        order = argument_order(free.text)
        scores = (translator.nbest(each, 1)[0].score for each in (source, unit.source))
        if order != sorted(order) and next(scores) > next(scores):
            return source, free
    return unit.source, plain


def _fault(source: str, found: Assessment) -> str:
    """The search keeps all this by itself, but a person's rule or a stored sentence need not."""
    carried = [word for doubt in found.doubts if doubt.kind == "carried" for word in doubt.words]
    prose = {word.casefold() for word in split(found.text) if is_prose(word)}
    # A name such as GitHub or XLIFF is its own translation.
    are_names = all(word[1:] != word[1:].lower() for word in carried)
    if not found.text.strip() or (not are_names and prose <= set(map(str.casefold, carried))):
        return UNKNOWN
    if fault := fault_in_markup(source, found.text):
        return fault
    if _unpaired(found.text) > _unpaired(source):
        return "a bracket or a tag has lost its partner"
    if _has_access_key(source) and not re.search(r"[_&]\w", found.text):
        return "its access key is missing"
    return ""


def fault_in_markup(source: str, target: str) -> str:
    marks = {*_markup(source), *_markup(target)}
    is_kept = all(source.count(mark) == target.count(mark) for mark in marks)
    return "" if is_kept else "its placeholders or tags are not those of the source"


def lost_placeholders(source: str, target: str) -> list[str]:
    """Those that a program fills in, unless the target has as many in another spelling."""
    ours, theirs = ([m for m in _markup(text) if m[0] in "%{$"] for text in (source, target))
    return (
        [mark for mark in ours if mark not in theirs] if len(set(theirs)) < len(set(ours)) else []
    )


def _markup(text: str) -> list[str]:
    kinds = Kind.PLACEHOLDER, Kind.TAG
    return [word for _, word in scan_written(text) if kind_of(as_token(word)) in kinds]


def _unpaired(text: str) -> int:
    scanned = scan(text)
    paired = {mark for marks in find_enclosures(scanned) for mark in marks}
    alone = (token for n, (_, token) in enumerate(scanned) if n not in paired)
    return sum(token in "()[]{}（）" or token.startswith("</") for token in alone)


def _has_access_key(text: str) -> bool:
    return take_accelerator(text.strip(), lambda _: True)[1] is not None
