"""The YAML or TOML at the top of a Markdown page, where only the title and its like are prose."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cascade.formats.documents.kinds import HEADING
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.passages.json_tree import json_string
from cascade.formats.passages.passage import Passage
from cascade.support.errors import InputError

_FRONT = re.compile(
    r"\ufeff?(?P<fence>---|\+\+\+)[ \t]*(?:\r\n?|\n)"
    r"(?=(?:\s++|#[^\r\n]*+)*+[\"']?[\w.-][^:=\r\n]{0,60}[:=])"
    r"(?P<body>.*?)(?<=[\r\n])(?:(?P=fence)|\.\.\.)[ \t]*(?=[\r\n]|\Z)",
    re.DOTALL,
)
_PROSE = (
    "title|subtitle|description|summary|excerpt|link_?title|menu_?title|sidebar_label|short_?title"
)
_TOML_ENTRY = re.compile(rf'(?im)^(?:{_PROSE}) *= *("(?:[^"\\\r\n]|\\.)+")')


class FrontMatter(NamedTuple):
    end: int = 0
    passages: tuple[Passage, ...] = ()
    language_mark: Passage | None = None


def front_matter_of(raw: RawFile) -> FrontMatter:
    """Front matter that is no valid YAML is kept as it is."""
    if not (found := _FRONT.match(raw.text)):
        return FrontMatter(int(raw.text.startswith("\ufeff")))
    if found["fence"] == "+++":
        return FrontMatter(found.end(), tuple(_of_toml(raw.text, *found.span("body"))))
    from cascade.formats.resources.yaml_messages import yaml_outline

    try:
        entries = yaml_outline(found["body"], raw.name, found.start("body")).by_key
    except InputError:
        return FrontMatter(found.end())
    prose = (node.passage for key, node in entries.items() if re.fullmatch(_PROSE, key.lower()))
    passages = tuple(replace(each, kind=HEADING) for each in prose if each)
    return FrontMatter(
        found.end(), passages, entries["lang"].passage if "lang" in entries else None
    )


def _of_toml(text: str, start: int, end: int) -> Iterator[Passage]:
    for entry in _TOML_ENTRY.finditer(text, start, end):
        with suppress(ValueError):  # A basic string of TOML is nearly always one of JSON too.
            passage = Passage.of_string(*entry.span(1), [json.loads(entry[1])], json_string)
            yield replace(passage, kind=HEADING)
