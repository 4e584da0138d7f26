"""Writes the new targets of a unit, with their states and notes."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from cascade.formats.catalogues.xliff.inline import xml_of
from cascade.formats.catalogues.xliff.segments import Block, Segment, marks_in
from cascade.formats.catalogues.xliff.states import (
    AUTHOR,
    MEMOQ_STATUS,
    WAITING,
    own_notes,
    waiting_labels,
)
from cascade.formats.messages.catalogue import Change, State, note_on
from cascade.formats.passages.inline import words_of
from cascade.formats.xml.editing import NOT_IN_XML, Attributes, XmlEditor, escaped, with_attributes

Changes = Mapping[Segment, Change]

# The marks of machine output, and of a reviewed translation.
_MARKS_1: tuple[Attributes, Attributes] = (
    {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"},
    {"state": "translated", "state-qualifier": None},
)
_MARKS_2: tuple[Attributes, Attributes] = (
    {"state": "translated", "subState": f"{AUTHOR}:needs-review"},
    {"state": "reviewed", "subState": None},
)
_MARKS_MEMOQ: tuple[Attributes, Attributes] = (
    {MEMOQ_STATUS: "MachineTranslated", "mq:percent": None},
    {MEMOQ_STATUS: "ManuallyConfirmed", "mq:percent": None},
)
_NO_MATCH: Attributes = {"percent": None, "text-match": None, "struct-match": None}
_MARKS_SDL: tuple[Attributes, Attributes] = (
    {"conf": "Draft", "origin": "mt", "origin-system": AUTHOR, **_NO_MATCH},
    {"conf": "ApprovedTranslation", "origin": "interactive", "origin-system": None, **_NO_MATCH},
)


def edit_version_1(
    editor: XmlEditor, block: Block, changes: Changes, states: Mapping[Segment, State]
) -> None:
    unit, source, target = block.element, block.source, block.element.find("target")
    notes = _notes(changes)
    for segment, change in changes.items():
        if segment.sdl is not None:
            editor.set(segment.sdl, _MARKS_SDL[change.is_reviewed])
    marks = dict(_space(block, source, target))
    if any(segment.sdl is None for segment in changes):
        rest = [
            s for s in block.segments if s not in changes and states[s] in ("empty", "unreviewed")
        ]
        waiting = {segment.label for segment in rest if words_of(segment.translation)}
        notes |= dict.fromkeys(sorted(waiting - waiting_labels(block)), WAITING)
        is_reviewed = not waiting and all(change.is_reviewed for change in changes.values())
        marks |= _MARKS_1[is_reviewed]
        is_done = is_reviewed and not rest
        own = dict(_MARKS_MEMOQ[is_done]) if MEMOQ_STATUS in unit.attrib else {}
        if is_done or unit.get("approved") == "yes":
            own["approved"] = "yes" if is_done else "no"
        if own:
            editor.set(unit, own)
    texts = {s: xml_of(s.content, change.text, "") for s, change in changes.items()}
    if not block.segments[0].label:
        _put_target(editor, unit, source, texts[block.segments[0]], marks)
    elif target is None or not marks_in(target):
        _put_target(editor, unit, source, _mirrored(editor, block, texts), marks)
    else:
        editor.set(target, marks)
        _fill_marks(editor, block, texts)
    for note, label, _ in own_notes(block):
        if label in notes or not label or "" in notes:
            editor.remove(note)
    last = _last_source(unit) if target is None else target
    for xml in _note_elements(editor.prefix(unit), f'from="{AUTHOR}" annotates="target"', notes):
        editor.insert_after(last, editor.indent(last) + xml)


def _mirrored(editor: XmlEditor, block: Block, texts: Mapping[Segment, str]) -> str:
    """The segmented source with the new texts. What has nothing to translate is copied."""
    copy = XmlEditor(editor.document)
    for segment in block.segments:
        if segment in texts or (words_of(segment.content.pieces) and not segment.translation):
            copy.replace(segment.source, copy.refilled(segment.source, texts.get(segment, ""), {}))
    return copy.result(*editor.document.extent(block.source)[1:3])


def _fill_marks(editor: XmlEditor, block: Block, texts: Mapping[Segment, str]) -> None:
    for segment in block.segments:
        if segment not in texts:
            continue
        if segment.target is not None:
            editor.replace(segment.target, editor.refilled(segment.target, texts[segment], {}))
        elif place := place_for(block, segment):
            neighbour, is_after, space = place
            xml = editor.refilled(segment.source, texts[segment], {})
            if is_after:
                editor.insert_after(neighbour, space + xml)
            else:
                editor.insert_before(neighbour, xml + space)


def place_for(block: Block, segment: Segment) -> tuple[Element, bool, str] | None:
    """For a mark that the target lacks: its neighbour, whether it follows that, and the space."""
    siblings = next(list(each) for each in block.source.iter() if segment.source in each)
    targets = {each.source: each.target for each in block.segments}
    position = siblings.index(segment.source)
    for other in (*range(position - 1, -1, -1), *range(position + 1, len(siblings))):
        if (neighbour := targets.get(siblings[other])) is not None:
            between = siblings[position - (other < position)].tail or ""
            return neighbour, other < position, between if between.isspace() else ""
    return None


def edit_version_2(editor: XmlEditor, block: Block, changes: Changes) -> None:
    orders = _free_orders(block)
    for segment in block.segments:
        source, marks = segment.source, dict(_space(block, segment.source, segment.target))
        if segment in orders:
            marks["order"] = orders[segment]
        if change := changes.get(segment):
            editor.set(segment.holder, _MARKS_2[change.is_reviewed])
            content = xml_of(segment.content, change.text, editor.prefix(source))
            _put_target(editor, segment.holder, source, content, marks)
        elif segment.target is None and _is_needed(segment):
            content = editor.document.written(*editor.document.extent(source)[1:3])
            _put_target(editor, segment.holder, source, content, marks)
    _put_notes(editor, block, _notes(changes))


def _is_needed(segment: Segment) -> bool:
    """Whether it has nothing to translate, but half a code whose other half a target may hold."""
    has_half = any(each.tag in ("sc", "ec", "sm", "em") for each in segment.source.iter())
    return has_half and (segment.holder.tag == "ignorable" or not words_of(segment.content.pieces))


def _free_orders(block: Block) -> dict[Segment, str]:
    """Places for the missing targets whose own place another target has taken."""
    places = {segment: str(number) for number, segment in enumerate(block.segments, 1)}
    taken = {s.target.get("order", own) for s, own in places.items() if s.target is not None}
    missing = {segment: own for segment, own in places.items() if segment.target is None}
    free = [own for own in places.values() if own not in taken and own not in missing.values()]
    return dict(zip((s for s, own in missing.items() if own in taken), free, strict=False))


def _put_notes(editor: XmlEditor, block: Block, notes: Mapping[str, str]) -> None:
    prefix, holder = editor.prefix(block.element), block.element.find("notes")
    new = _note_elements(prefix, f'category="{AUTHOR}" appliesTo="target"', notes)
    old = [note for note, label, _ in own_notes(block) if label in notes]
    whole = f"<{prefix}notes>{''.join(new)}</{prefix}notes>"
    if holder is None:
        first = next(e for e in block.element if e.tag in ("originalData", "segment", "ignorable"))
        if new:
            editor.insert_before(first, whole + editor.indent(first))
    elif all(note in old for note in holder):
        if new:
            editor.replace(holder, whole)
        else:
            editor.remove(holder)  # It may not be empty.
    else:
        for note in old:
            editor.remove(note)
        for xml in new:
            editor.insert_after(holder[-1], editor.indent(holder[-1]) + xml)


def _notes(changes: Changes) -> dict[str, str]:
    """By the label of the segment. An empty one only removes the old note."""
    return {
        segment.label: "" if change.is_reviewed else note_on([change])
        for segment, change in changes.items()
    }


def _note_elements(prefix: str, attributes: str, notes: Mapping[str, str]) -> list[str]:
    texts = (f"segment {label}: {text}" if label else text for label, text in notes.items() if text)
    return [
        f"<{prefix}note {attributes}>{escaped(NOT_IN_XML.sub(' ', text))}</{prefix}note>"
        for text in texts
    ]


def _space(block: Block, source: Element, target: Element | None) -> Attributes:
    """A target must treat white space as its source does."""
    inherited = block.space
    if source.tag == "seg-source":
        inherited = block.element.findall("source")[0].get("xml:space", inherited)
    wanted = source.get("xml:space", inherited)
    present = block.space if target is None else target.get("xml:space", block.space)
    return {} if wanted == present else {"xml:space": wanted}


def _last_source(holder: Element) -> Element:
    return [child for child in holder if child.tag in ("source", "seg-source")][-1]


def _put_target(
    editor: XmlEditor, holder: Element, source: Element, content: str, marks: Attributes
) -> None:
    # The codes are copied from the source, and may use prefixes that it declares.
    marks = {**{k: v for k, v in source.attrib.items() if k.startswith("xmlns")}, **marks}
    if (target := holder.find("target")) is not None:
        editor.replace(target, editor.refilled(target, content, marks))
        return
    last, name = _last_source(holder), editor.prefix(source) + "target"
    opening = with_attributes(f"<{name}>", marks)
    editor.insert_after(last, f"{editor.indent(last)}{opening}{content}</{name}>")
