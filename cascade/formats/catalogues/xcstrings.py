"""Apple's string catalogue, which holds every language, as a catalogue of one target language."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple
from unicodedata import normalize

from cascade.formats.language_variants import variant_rank
from cascade.formats.messages.catalogue import Change, RawFile, State, Unit
from cascade.formats.messages.cldr import categories_of, context_for, form_of, source_for
from cascade.formats.messages.directives import apple_formats, fault_in_directives
from cascade.formats.pairs import Languages, Message, is_same_language
from cascade.formats.passages.json_tree import JsonNode, parse_json
from cascade.formats.passages.outline import Node, gap_before, indent_of
from cascade.formats.passages.splicing import Edit, Lines, spliced
from cascade.support.errors import InputError, Place

_Path = tuple[str, ...]
_ALL, _UNIT = "localizations", "stringUnit"


class _Text(NamedTuple):
    source: str
    plural: str = ""
    form: int | None = None


def read(raw: RawFile) -> "StringCatalogue":
    return StringCatalogue(raw)


class StringCatalogue:
    """A unit's `key` is that of its string, and then the path to its text within a language."""

    def __init__(self, raw: RawFile) -> None:
        self._raw, self._lines, root = raw, Lines(raw.text), parse_json(raw.text, raw.name)
        strings, source = root.members.get("strings"), root.members.get("sourceLanguage")
        if strings is None or strings.inner is None or source is None:
            raise InputError("expected sourceLanguage and strings", Place(raw.name, 1))
        self.outline: Node = root
        self._strings = {key: n for key, n in strings.members.items() if n.inner and not n.is_list}
        self.languages = Languages(str(source.value), self._target(str(source.value)))
        self.units: list[Unit] = []
        for entry, (key, node) in enumerate(self._strings.items()):
            about: Any = node.plain()
            if about.get("shouldTranslate", True) and about.get("extractionState") != "stale":
                line, comment = self._lines.number(node.start), str(about.get("comment", ""))
                unit = Unit((key,), entry, line, "", "", "empty", key, comment=comment)
                self.units += self._units(unit, _at(about, (_ALL,)))

    def _target(self, source: str) -> str:
        """Return the file's code for the wanted language, or else for its only other one."""
        found = (node.members.get(_ALL) for node in self._strings.values())
        codes = sorted({code for node in found if node for code in node.members} - {source})
        if not (wanted := self._raw.languages.target.replace("_", "-")):
            if len(codes) != 1:
                have = f"the languages here are {', '.join([source, *codes])}"
                cause = f"{have}; choose two with --columns, or train the model with --languages"
                raise InputError(cause, Place(self._raw.name))
            return codes[0]
        ranks = {
            code: variant_rank(code, wanted) for code in codes if is_same_language(code, wanted)
        }
        return min(
            (c for c in ranks if ranks[c] in (0, 1, 2)), key=lambda c: ranks[c] or 0, default=wanted
        )

    def _units(self, unit: Unit, texts: Mapping[str, Any]) -> Iterator[Unit]:
        source = _at(texts, (self.languages.source,)) or {_UNIT: {"value": unit.key[0]}}
        target = _at(texts, (self.languages.target,))
        found = [(path, own) for path, own in self._texts(source, ()) if own.source.strip()]
        # A translator may vary what the source does not, or the other way round.
        is_other_shape = target and not any(_at(target, path) for path, _ in found)
        for path, own in found:
            stored = _at(target, (*path, _UNIT))
            text = normalize("NFC", str(stored.get("value", "")))
            state: State = "reviewed" if stored.get("state") == "translated" else "unreviewed"
            name = "" if unit.context == own.source else unit.context
            yield replace(
                unit,
                key=(*unit.key, *path),
                source=own.source,
                target=text,
                state="locked" if is_other_shape else state if text else "empty",
                context=context_for(path[-1] if own.plural else "", name, self.languages.target),
                plural=own.plural,
                form=own.form,
                formats=apple_formats(own.plural or own.source),
            )

    def _texts(self, node: Mapping[str, Any], path: _Path) -> Iterator[tuple[_Path, _Text]]:
        """Yield the texts of a language's entry. A plural has the target's categories."""
        if _UNIT in node:
            yield path, _Text(_value(node))
        plural = _at(node, ("variations", "plural"))
        given = {name: _value(_at(plural, (name,))) for name in plural}
        served = dict(categories_of(self.languages.target))
        if is_plural := bool(served and given.get("other")):
            if "zero" in given:
                served.setdefault("zero", [0])
            for name, counts in served.items():
                form = form_of(name, self.languages)
                text = _Text(
                    source_for(name, counts, given), given["other"] * (form is not None), form
                )
                yield (*path, "variations", "plural", name), text
        groups = [("variations", kind) for kind in _at(node, ("variations",))]
        for group in [("substitutions",), *groups]:
            for name in _at(node, group) if not (is_plural and group[-1] == "plural") else ():
                yield from self._texts(_at(node, (*group, name)), (*path, *group, name))

    def pairs(self) -> list[Message]:
        return [u.pair(u.target, self.languages) for u in self.units if u.state == "reviewed"]

    def fault(self, number: int, text: str) -> str | None:
        unit = self.units[number]
        return fault_in_directives(
            unit.plural or unit.source, text, unit.formats, bool(unit.plural)
        )

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str:
        by_key = defaultdict[str, dict[_Path, Change]](dict)
        for number, change in changes.items():
            by_key[self.units[number].key[0]][self.units[number].key[1:]] = change
        return spliced(self._raw.text, (self._edit(key, own) for key, own in by_key.items()))

    def _edit(self, key: str, changes: Mapping[_Path, Change]) -> Edit:
        node, (source, target, _) = self._strings[key], self.languages
        about: Any = node.plain()
        entry = dict(_at(about, (_ALL, target)))
        for path, change in changes.items():
            place = entry
            for depth, name in enumerate(path, 1):
                place[name] = dict(_at(place, (name,)))
                place = place[name]
                # A substitution says which argument it is for, and how that is written.
                theirs = _at(about, (_ALL, source, *path[:depth]))
                place |= {k: v for k, v in theirs.items() if not isinstance(v, dict)}
            state = "translated" if change.is_reviewed else "needs_review"
            place[_UNIT] = {"state": state, "value": change.text}
        if (holder := node.members.get(_ALL)) and holder.children:
            return self._set(holder, target, entry)
        return self._set(node, _ALL, {target: entry})

    def _set(self, parent: JsonNode, key: str, value: object) -> Edit:
        """Set a member as Xcode writes it: in the order of the keys, and in the file's style."""
        text, line_end = self._raw.text, self._lines.end
        outer = indent_of(text, parent.start)
        step = indent_of(text, self.outline.children[0].start) if outer is not None else None
        colon = " : " if re.match(r'"\w+" :', text[self.outline.children[0].start :][:40]) else ": "
        body = json.dumps(
            value, ensure_ascii=False, indent=step, separators=(",", colon), sort_keys=True
        )
        gap = "" if outer is None else line_end + outer + (step or "")
        member = json.dumps(key) + colon + body.replace("\n", gap)
        if old := parent.members.get(key):
            return Edit(old.start, old.end, [member])
        if later := next((child for child in parent.children if child.key > key), None):
            return Edit(later.start, later.start, [member, ",", gap_before(text, later, line_end)])
        if parent.children:
            return Edit(parent.children[-1].end, parent.children[-1].end, [",", gap, member])
        return Edit(
            parent.value_start, parent.end, ["{", gap, member, gap.removesuffix(step or ""), "}"]
        )


def _at(node: object, path: _Path) -> Mapping[str, Any]:
    """Return the object at a path, or an empty one if anything else is there."""
    for name in path:
        node = node.get(name) if isinstance(node, dict) else None
    return node if isinstance(node, dict) else {}


def _value(node: Mapping[str, Any]) -> str:
    return normalize("NFC", str(_at(node, (_UNIT,)).get("value", "")))
