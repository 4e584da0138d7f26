"""A Qt Linguist file as a catalogue. A draft is marked as `unfinished`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from unicodedata import normalize
from xml.etree.ElementTree import Element

from cascade.formats.messages import plurals
from cascade.formats.messages.catalogue import Change, RawFile, State, Unit, note_on
from cascade.formats.messages.directives import fault_in_directives
from cascade.formats.pairs import Languages, Message, is_same_language
from cascade.formats.passages.outline import Node
from cascade.formats.passages.placed_xml import PlacedXml
from cascade.formats.passages.splicing import Lines
from cascade.formats.xml.editing import NOT_IN_XML, XmlEditor, escaped

_REMARK = "cascade: "
_STEP = "    "


def read(raw: RawFile) -> "QtFile":
    return QtFile(raw)


class QtFile:
    """A file in the source language is a template, whose texts are then the sources."""

    def __init__(self, raw: RawFile) -> None:
        self._xml, self._line_end = PlacedXml(raw.text, raw.name, "TS"), Lines(raw.text[:9999]).end
        root, ours = self._xml.root, raw.languages
        source, target = root.get("sourcelanguage", ""), root.get("language", "")
        is_source = bool(target and ours.source) and is_same_language(target, ours.source)
        self._is_template = is_source and not is_same_language(target, ours.target)
        self.languages = (
            Languages(source or target) if self._is_template else Languages(source, target)
        )
        self._header = plurals.usual_plural_forms(self.languages.target or ours.target)
        self.units: list[Unit] = []
        self._messages: list[Element] = []
        for context in root.iter("context"):
            for message in context.iterfind("message"):
                self.units += self._units(context.findtext("name", ""), message)
                self._messages.append(message)

    @property
    def outline(self) -> Node:
        return self._xml.outline(_key_of, self._xml.root)

    def _units(self, name: str, message: Element) -> Iterator[Unit]:
        translation, source = message.find("translation"), _text(message.find("source"))
        kind = "" if translation is None else translation.get("type", "")
        forms = [] if translation is None else translation.findall("numerusform")
        texts = list(map(_text, forms)) or [_text(translation)]
        if kind in ("vanished", "obsolete") or not (source or self._is_template):
            return
        sources = [source]
        if self._is_template:
            sources, texts = [text or source for text in texts], []
        note, line = message.findtext("comment", ""), self._xml.document.line(message)
        formats = ("qt",) * ("%1" in sources[-1]) + ("qt-plural",) * ("%n" in sources[-1])
        key, context = (name, _key_of(message) or ""), "|".join(filter(None, (name, note)))
        comment = "\n".join(filter(None, (note, message.findtext("extracomment", ""))))
        unit = Unit(key, len(self._messages), line, sources[-1], "", "empty", context)
        unit = replace(unit, formats=formats, comment=comment)
        if message.get("numerus") != "yes":
            yield from [_with_target(unit, "".join(texts[:1]), kind)] * bool(unit.source)
            return
        names = [form.name for form in plurals.forms_of(self._header)]
        # Qt's own count of forms can differ from gettext's, and `lupdate` has written as many.
        count = len(forms) if forms and self.languages.target else len(names)
        for index in range(count * bool(unit.source)):
            form = names[min(index, len(names) - 1)] if count > 1 else names[-1]
            is_singular = form == 1 and count > 1
            own = plurals.counted_singular(sources[0], unit.source) if is_singular else unit.source
            each = replace(unit, key=(*key, str(index)), source=own, plural=unit.source, form=form)
            yield _with_target(each, "".join(texts[index : index + 1]), kind)

    def pairs(self) -> list[Message]:
        return [u.pair(u.target, self.languages) for u in self.units if u.state == "reviewed"]

    def fault(self, number: int, text: str) -> str | None:
        unit = self.units[number]
        return fault_in_directives(
            unit.plural or unit.source, text, unit.formats, bool(unit.plural)
        )

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str:
        editor, by_entry = XmlEditor(self._xml.document), defaultdict[int, list[Change]](list)
        entries = {self.units[number].entry for number in changes}
        for number, unit in enumerate(self.units):
            if unit.entry in entries or (changes and self._is_template):
                old = Change(unit.target, unit.state == "reviewed")
                by_entry[unit.entry].append(changes.get(number, old))
        for entry, own in by_entry.items():
            self._edit(editor, self._messages[entry], own)
        if changes and not self.languages.target and languages.target:
            editor.set(self._xml.root, {"language": languages.target.replace("-", "_")})
        return editor.result()

    def _edit(self, editor: XmlEditor, message: Element, changes: list[Change]) -> None:
        old, last = message.find("translation"), message[-1]
        indent = editor.indent(last)
        texts = [self._escaped(change.text) for change in changes]
        content = texts[0]
        if message.get("numerus") == "yes":
            inner = indent and indent + _STEP
            content = (
                "".join(f"{inner}<numerusform>{text}</numerusform>" for text in texts) + indent
            )
        is_reviewed = all(change.is_reviewed for change in changes)
        mark = "" if is_reviewed else ' type="unfinished"'
        new = f"<translation{mark}>{content}</translation>"
        note = message.find("translatorcomment")
        if note is not None and (note.text or "").startswith(_REMARK):
            editor.remove(note)
            note = None
        if note is None and not is_reviewed and any(change.remark for change in changes):
            remark = self._escaped(_REMARK + note_on(changes))
            new = f"<translatorcomment>{remark}</translatorcomment>{indent}{new}"
        if old is None:
            editor.insert_after(last, indent + new)
        else:
            editor.replace(old, new)

    def _escaped(self, text: str) -> str:
        text = escaped(text).replace('"', "&quot;").replace("'", "&apos;")
        text = NOT_IN_XML.sub(lambda found: f'<byte value="x{ord(found[0]):x}"/>', text)
        return text.replace("\n", self._line_end)


def _with_target(unit: Unit, target: str, kind: str) -> Unit:
    state: State = "unreviewed" if kind == "unfinished" else "reviewed"
    return replace(unit, target=target, state=state) if target else unit


def _key_of(element: Element) -> str | None:
    if element.tag == "context":
        return element.findtext("name", "") + "/"
    if element.tag == "message":
        own = element.get("id") or element.findtext("source", "")
        return f"{own}\4{element.findtext('comment', '')}\4"
    return "name" if element.tag == "name" else None


def _text(element: Element | None) -> str:
    """Return a text with its `<byte>`s. Of several lengths, the first is the longest."""
    if element is None:
        return ""
    if (variant := element.find("lengthvariant")) is not None:
        return _text(variant)
    parts = (_character(child.get("value", "")) + (child.tail or "") for child in element)
    return normalize("NFC", (element.text or "") + "".join(parts))


def _character(value: str) -> str:
    digits, base = (value[1:], 16) if value.startswith("x") else (value, 10)
    is_control = 0 < len(digits) < 3 and all(d in "0123456789abcdef"[:base] for d in digits.lower())
    return chr(int(digits, base)) if is_control and int(digits, base) else ""
