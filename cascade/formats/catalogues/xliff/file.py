"""An XLIFF 1.2 or 2 file as a catalogue, with one unit for each segment."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import combinations
from unicodedata import normalize
from xml.etree.ElementTree import Element

from cascade.formats.catalogues.xliff.demands import demands_on
from cascade.formats.catalogues.xliff.editing import edit_version_1, edit_version_2, place_for
from cascade.formats.catalogues.xliff.segments import Block, Segment, find_blocks, marks_in
from cascade.formats.catalogues.xliff.states import AUTHOR, is_final, state_of, waiting_labels
from cascade.formats.messages.catalogue import Change, RawFile, State, Unit
from cascade.formats.pairs import UNNAMED, Languages, Message
from cascade.formats.passages.inline import words_of
from cascade.formats.passages.outline import Node
from cascade.formats.passages.placed_xml import PlacedXml
from cascade.formats.tabular.columns import matches
from cascade.formats.xml.editing import NOT_IN_XML, XmlEditor
from cascade.formats.xml.tree import parse_xml
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

_UNDETERMINED = "und"


def read(raw: RawFile) -> "XliffFile":
    return XliffFile(raw.text, raw.name, raw.languages, raw.gap)


class XliffFile:
    """`gap` goes round each inline code.

    If its `<file>` elements have different languages, only those in the `wanted` ones are read:
    with `either_way`, failing that, those in the opposite direction.
    """

    def __init__(
        self,
        text: str,
        name: str,
        wanted: Languages = UNNAMED,
        gap: str = "",
        *,
        either_way: bool = False,
    ) -> None:
        self._name, self._document = name, parse_xml(text, name)
        root = self._document.root
        if root.tag != "xliff":
            raise InputError(f"expected <xliff>, but found <{root.tag}>", self._place(root))
        blocks = list(find_blocks(self._document, name, gap))
        files = self._chosen([*dict.fromkeys(b.file for b in blocks)] or [root], wanted, either_way)
        named = list(map(self._languages_of, files))
        self.languages = Languages(*(max((own[n] for own in named), key=len) for n in (0, 1)))
        self.units: list[Unit] = []
        self._segments: list[tuple[Block, Segment]] = []
        self._states: dict[Segment, State] = {}
        for block in blocks:
            if block.file in files:
                self._add(block)

    @property
    def outline(self) -> Node:
        xml = PlacedXml(self._document.data.decode(), self._name)
        return xml.outline(_key_of, xml.root)

    def _place(self, element: Element) -> Place:
        return Place(self._name, self._document.line(element))

    def _languages_of(self, file: Element) -> Languages:
        root = self._document.root
        source = file.get("source-language") or root.get("srcLang", "")
        target = file.get("target-language") or root.get("trgLang", "")
        return Languages(*("" if code == _UNDETERMINED else code for code in (source, target)))

    def _chosen(self, files: list[Element], wanted: Languages, either_way: bool) -> set[Element]:
        named = {file: self._languages_of(file) for file in files}
        if _all_agree(named.values()):
            return set(files)
        for way in [wanted, Languages(wanted.target, wanted.source)][: 1 + either_way]:
            chosen = {file: own for file, own in named.items() if _all_agree([own, way])}
            if chosen and _all_agree(chosen.values()):
                left = len(files) - len(chosen)
                log.warning(f"{self._name}: left out {left:,} <file> element(s) in other languages")
                return set(chosen)
        pairs = dict.fromkeys(
            f"{own.source or '?'} to {own.target or '?'}" for own in named.values()
        )
        advice = "choose two with --columns" if either_way else "give each pair a file of its own"
        odd = next((f for f in files if not _all_agree([named[f], named[files[0]]])), files[0])
        cause = f"its <file> elements translate {', '.join(pairs)}; {advice}"
        raise InputError(cause, self._place(odd))

    def _add(self, block: Block) -> None:
        context = normalize("NFC", block.element.get("resname") or block.element.get("name", ""))
        waiting = waiting_labels(block)
        self._states |= {each: state_of(block, each, waiting) for each in block.segments}
        for segment in block.segments:
            if segment.holder.tag == "ignorable":
                continue
            source, pieces = segment.content.text, segment.translation
            target = segment.content.translation(pieces) if words_of(pieces) else ""
            line = self._document.line(segment.source if segment.label else block.element)
            key = *block.path, segment.label
            # Some tools repeat the source as the name, which then tells nothing apart.
            own = "" if context == source else context
            state, codes = self._states[segment], segment.content.codes
            unit = Unit(key, len(self.units), line, source, target, state, own, codes=codes)
            notes = (
                n.text or "" for n in block.element.iter("note") if AUTHOR not in n.attrib.values()
            )
            unit = replace(unit, comment="\n".join(notes))
            self.units.append(replace(unit, **demands_on(block, segment, self._states)._asdict()))
            self._segments.append((block, segment))

    def pairs(self) -> list[Message]:
        return [
            Message.of(
                segment.content.pair(segment.translation),
                languages=self.languages,
                context=unit.context,
            )
            for unit, (_, segment) in zip(self.units, self._segments, strict=True)
            if unit.state == "reviewed"
        ]

    def fault(self, number: int, text: str) -> str | None:
        block, segment = self._segments[number]
        if self.units[number].state == "locked":
            return "it is not to be translated"
        if is_final(segment):
            return "its translation is final"
        if block.is_version_1 and NOT_IN_XML.search(text):
            return "it holds a control character"
        is_missing = block.is_version_1 and segment.label and segment.target is None
        if is_missing and marks_in(block.element.find("target")) and not place_for(block, segment):
            return "the target has no place for this segment"
        return segment.content.fault(text)

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str:
        editor = XmlEditor(self._document)
        by_block = defaultdict[Block, dict[Segment, Change]](dict)
        for number, change in sorted(changes.items()):
            if fault := self.fault(number, change.text):
                place = Place(self._name, self.units[number].line)
                raise InputError(f"this translation cannot be written, since {fault}", place)
            block, segment = self._segments[number]
            by_block[block][segment] = change
        for block, own in by_block.items():
            if block.is_version_1:
                edit_version_1(editor, block, own, self._states)
            else:
                edit_version_2(editor, block, own)
        self._name_language(editor, by_block, languages)
        return editor.result()

    def _name_language(self, editor: XmlEditor, blocks: Iterable[Block], ours: Languages) -> None:
        root = self._document.root
        holders = {block.file if block.is_version_1 else root: block for block in blocks}
        for holder, block in holders.items():
            if self._languages_of(holder).target:
                continue
            # An `xml:lang` on a target must be the language of the file.
            stated = (target.get("xml:lang") for target in holder.iterfind(".//segment/target"))
            code = next(filter(None, stated), "") or self.languages.target or _tag(ours.target)
            if not code and not block.is_version_1:
                log.warning(f'{self._name}: no target language is known, so trgLang is "und"')
                code = _UNDETERMINED
            if code:
                editor.set(holder, {"target-language" if block.is_version_1 else "trgLang": code})


def _key_of(element: Element) -> str | None:
    own = f"{element.tag} {element.get('original') or element.get('id', '')}"
    if element.tag in ("file", "body", "group"):
        return f"{own}/"
    return own if element.tag in ("unit", "trans-unit") else None


def _tag(code: str) -> str:
    """A locale such as `pt_BR.UTF-8` or `sr@latin` as a language tag; nothing if it is none."""
    tag = re.split("[.@]", code)[0].replace("_", "-") + "-Latn" * code.endswith("@latin")
    return tag if re.fullmatch("[a-zA-Z]{2,8}(-[a-zA-Z0-9]{1,8})*", tag) else ""


def _all_agree(named: Iterable[Languages]) -> bool:
    """`pt` agrees with `pt-BR`, but `pt-PT` does not. What is not known may be any language."""
    return all(
        not (one and other) or matches(one, other) or matches(other, one)
        for first, second in combinations(set(named), 2)
        for one, other in zip(first[:2], second[:2], strict=True)
    )
