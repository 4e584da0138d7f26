"""A PO file as a catalogue. Writing it changes only the entries that get a new translation."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from unicodedata import normalize

from cascade.formats.catalogues.flags import demands_of
from cascade.formats.catalogues.gettext.editing import Editor
from cascade.formats.catalogues.gettext.syntax import Entry, entries
from cascade.formats.messages import plurals
from cascade.formats.messages.catalogue import Change, RawFile, State, Unit
from cascade.formats.messages.directives import fault_in_directives
from cascade.formats.messages.plurals import Form, counted_singular, placeholders
from cascade.formats.pairs import Languages, Message, is_same_language
from cascade.formats.passages.outline import Node
from cascade.formats.passages.splicing import Lines
from cascade.support.errors import InputError, Place

# Translators put their own names under these.
_CREDITS = re.compile(r"translator[-_]credits|Your (names|emails)")


def read(raw: RawFile) -> "PoFile":
    is_wide = "\0" in "a".encode(raw.encoding).decode("latin-1")
    found = list(entries(raw.text, raw.name, "utf-8" if is_wide else raw.encoding))
    return PoFile(raw.text, raw.name, found, raw.languages)


class PoFile:
    """`fallback` has the plural forms for a file that names none, such as a template."""

    def __init__(self, text: str, name: str, found: Sequence[Entry], fallback: Languages) -> None:
        self._text, self._name = text, name
        self._header = next((e for e in found if not (e.get("msgid") or e.get("msgctxt"))), None)
        self._entries = [entry for entry in found if entry.get("msgid")]
        source, target, forms = map(self._field, ("X-Source-Language", "Language", "Plural-Forms"))
        forms = "" if "INTEGER" in forms else forms
        self.languages = Languages(source, "" if target == "LANGUAGE" else target, forms)
        self._plural_forms = ""
        if any("msgid_plural" in entry.fields for entry in self._entries):
            is_alike = is_same_language(self.languages.target, fallback.target)
            forms = forms or fallback.plural_forms * is_alike
            language = self.languages.target or fallback.target
            self._plural_forms = forms or plurals.usual_plural_forms(language)
        self.units = [
            unit for n, entry in enumerate(self._entries) for unit in self._units(n, entry)
        ]

    @property
    def outline(self) -> Node:
        root = Node("", 0, len(self._text), inner=0, separator=Lines(self._text).end)
        for entry in filter(None, (self._header, *self._entries)):
            first, *_, last = *entry.comments, *entry.fields.values()
            key = f"{entry.get('msgctxt')}\4{entry.get('msgid')}"
            root.children.append(Node(key, first.start, last.end))
        return root

    def _field(self, name: str) -> str:
        header = self._header.get("msgstr") if self._header else ""
        found = re.search(rf"(?im)^{name}:(.*)", header)
        return found[1].strip() if found else ""

    @property
    def _forms(self) -> tuple[Form, ...]:
        try:
            return plurals.forms_of(self._plural_forms)
        except ValueError as error:
            place = Place(self._name, self._header.line if self._header else 0)
            raise InputError(f"the header's Plural-Forms is wrong: {error}", place) from None

    def _units(self, number: int, entry: Entry) -> Iterator[Unit]:
        context, singular, plural = (
            normalize("NFC", entry.get(keyword)) for keyword in ("msgctxt", "msgid", "msgid_plural")
        )
        flags = entry.flags
        formats = tuple(
            flag.removeprefix("possible-").removesuffix("-format")
            for flag in flags
            if flag.endswith("-format") and not flag.startswith(("no-", "impossible-"))
        )
        remarks = (each.text[2:].strip() for each in entry.comments if each.text.startswith("#."))
        notes = formats, *demands_of(flags), (), "\n".join(remarks)

        def unit(keyword: str, source: str, form: int | None = None) -> Unit:
            target = normalize("NFC", entry.get(keyword))
            state: State = "unreviewed" if "fuzzy" in flags else "reviewed"
            if not target:
                state = "locked" if _CREDITS.fullmatch(singular) else "empty"
            if "read-only" in flags and state != "reviewed":
                state = "locked"
            key, line = (context, singular, keyword), entry.line
            return Unit(key, number, line, source, target, state, context, plural, form, *notes)

        if "msgid_plural" not in entry.fields:
            yield unit("msgstr", singular)
            return
        for index, form in enumerate(self._forms):
            source = plural
            if form.name == 1 and len(self._forms) > 1:
                target = "" if "fuzzy" in flags else entry.get(f"msgstr[{index}]")
                if target:
                    is_plain = placeholders(target) == placeholders(singular)
                else:
                    is_plain = form.counts == 1 and not fault_in_directives(
                        plural, singular, formats, may_omit=True
                    )
                source = singular if is_plain else counted_singular(singular, plural)
            yield unit(f"msgstr[{index}]", source, form.name)

    def pairs(self) -> list[Message]:
        languages, pairs = self.languages, []
        for unit in self.units:
            if unit.state != "reviewed" or _CREDITS.fullmatch(unit.source):
                continue
            pairs.append(unit.pair(unit.target, languages))
            singular, is_only_form = unit.key[1], unit.plural and len(self._forms) == 1
            if is_only_form and placeholders(singular) == placeholders(unit.target):
                pairs.append(Message.of((singular, unit.target), pairs[-1]))
        return pairs

    def fault(self, number: int, text: str) -> str | None:
        """What `msgfmt -c` would refuse."""
        unit = self.units[number]
        singular = unit.key[1]
        if any(edge(singular, "\n") != edge(text, "\n") for edge in (str.startswith, str.endswith)):
            return "the line breaks at its edges are not those of the source"
        if "\0" in text or "\x04" in text:
            return "it holds a control character"
        is_rare = bool(unit.plural) and any(f.name == unit.form and f.is_rare for f in self._forms)
        return fault_in_directives(unit.plural or singular, text, unit.formats, is_rare)

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str:
        editor, by_entry = Editor(self._text), defaultdict[int, dict[str, Change]](dict)
        for number, change in changes.items():
            by_entry[self.units[number].entry][self.units[number].key[2]] = change
        has_plural = False
        for number, own in by_entry.items():
            entry = self._entries[number]
            forms = len(self._forms) if "msgid_plural" in entry.fields else 0
            editor.change_entry(entry, own, forms)
            has_plural |= forms > 0
        fields = {}
        if changes and not self.languages.target and languages.target:
            fields["Language"] = languages.target.replace("-", "_")
        if has_plural and not self.languages.plural_forms:
            fields["Plural-Forms"] = self._plural_forms
        if changes and "charset=CHARSET" in self._field("Content-Type"):
            fields["Content-Type"] = "text/plain; charset=UTF-8"
        if fields and (self._header or has_plural):
            editor.change_header(self._header, fields)
        return editor.result()
