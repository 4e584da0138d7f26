"""Messages in JSON: nested or flat with i18next's plurals, Flutter's ARB, and WebExtensions."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from cascade.formats.messages.catalogue import RawFile
from cascade.formats.messages.cldr import CATEGORIES
from cascade.formats.passages.inline import Code, Piece
from cascade.formats.passages.json_tree import JsonNode, json_string, parse_json
from cascade.formats.passages.outline import Node, Plural
from cascade.formats.passages.passage import Passage
from cascade.formats.resources.nested_plurals import nested_plurals
from cascade.formats.resources.resource import ResourceFile
from cascade.formats.streams.reading import suffix_of
from cascade.support.errors import InputError, Place

_EXTENSION_PLACEHOLDER = re.compile(r"(\$[\w@]+\$|\$\d|\$\$)")
# WebExtensions have the first, and FormatJS has the second.
_MESSAGE_KEYS = "message", "defaultMessage"
_ABOUT_A_MESSAGE = {*_MESSAGE_KEYS, "description", "placeholders", "example", "hash", "id"}


def read(raw: RawFile) -> ResourceFile:
    root = parse_json(raw.text, raw.name)
    if root.inner is None:
        raise InputError("expected a JSON object with messages", Place(raw.name, 1))
    members, mark = root.members, None
    is_arb = suffix_of(raw.name) == ".arb" or any(
        key.startswith("@@") or (key.startswith("@") and key[1:] in members) for key in members
    )
    for key, node in members.items():
        node.is_private = key == "$schema" or (is_arb and key.startswith("@"))
        if is_arb and (about := members.get(f"@{key}")):
            node.comment = _description(about)
    if (locale := members.get("@@locale")) and isinstance(locale.value, str):
        mark = _passage(locale, [locale.value], lambda code: json_string(code.replace("-", "_")))
    if members and all(map(_is_described, members.values())):
        for node in members.values():
            _read_described(node)
    else:
        _read_messages(root)
    return ResourceFile(raw, root, mark)


def _passage(
    node: JsonNode, pieces: Sequence[Piece], quoted: Callable[[str], str] = json_string
) -> Passage:
    return Passage.of_string(node.value_start, node.end, pieces, quoted)


def _description(node: JsonNode) -> str:
    found = node.members.get("description")
    return found.value if found and isinstance(found.value, str) else ""


def _is_described(node: JsonNode) -> bool:
    return node.by_key.keys() <= _ABOUT_A_MESSAGE and any(k in node.by_key for k in _MESSAGE_KEYS)


def _read_described(node: JsonNode) -> None:
    """Read an object in which only the message is translated."""
    for key, child in node.members.items():
        if key in _MESSAGE_KEYS and isinstance(child.value, str):
            child.passage = _passage(child, list(_with_placeholders(child.value)))
            child.key, child.comment = "", _description(node)
    node.inner = None  # A translation need not repeat the description.
    del node.by_key


def _with_placeholders(text: str) -> Iterator[Piece]:
    for number, part in enumerate(_EXTENSION_PLACEHOLDER.split(text)):
        if number % 2:
            label = f"{{{part.strip('$').replace('@', '_').lower() or 'dollar'}}}"
            yield Code(part, ("alone", "word", label), label, label=label)
        elif part:
            yield part


def _read_messages(node: JsonNode) -> None:
    for child in (each for each in node.children if isinstance(each, JsonNode)):
        if isinstance(child.value, str):
            child.passage = _passage(child, [child.value])
        elif child.children:
            _read_messages(child)
    node.plurals = [*nested_plurals(node, _label), *_suffixed_plurals(node.by_key)]


def _label(key: str, like: str) -> str:
    return json_string(key)


def _suffixed_plurals(members: Mapping[str, Node]) -> Iterator[Plural]:
    """Yield i18next's plurals: `key_one` and `key_other`, or formerly `key` and `key_plural`."""
    for key, other in members.items():
        stem, _, suffix = key.rpartition("_")
        if not (stem and other.passage):
            continue
        if suffix == "plural" and stem in members:
            yield Plural({"one": members[stem], "other": other}, partial(_old_keys, stem), _label)
        elif suffix == "other":
            forms = {c: members[f"{stem}_{c}"] for c in CATEGORIES if f"{stem}_{c}" in members}
            if len(forms) > 1 or "count" in other.passage.content.text:
                if plain := "one" not in forms and members.get(stem):
                    forms["one"] = plain
                keys = partial(_keys, stem, {name: form.key for name, form in forms.items()})
                yield Plural(forms, keys, _label, stem.endswith("_ordinal"))


def _keys(
    stem: str, given: Mapping[str, str], served: Mapping[str, Sequence[int]]
) -> dict[str, str]:
    return {category: given.get(category, f"{stem}_{category}") for category in served}


def _old_keys(stem: str, served: Mapping[str, Sequence[int]]) -> dict[str, str]:
    """Old files number the forms for whole numbers, and have none for millions alone."""
    names = [name for name, counts in served.items() if counts and list(counts) != [10**6]]
    if len(names) == 2:
        return dict(zip(names, (stem, f"{stem}_plural"), strict=True))
    return {name: f"{stem}_{number}" for number, name in enumerate(names)}
