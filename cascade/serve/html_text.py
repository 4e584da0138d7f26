"""Translates the text of an HTML fragment, and leaves every byte of its markup as it is."""

from collections.abc import Callable, Sequence

from cascade.formats.documents.html import read_fragment
from cascade.formats.messages.catalogue import Change, RawFile
from cascade.formats.pairs import UNNAMED

Translate = Callable[[Sequence[str]], Sequence[str]]


def translated_html(text: str, translate: Translate) -> str:
    fragment = read_fragment(RawFile(text, "the HTML"))
    found = translate([unit.source for unit in fragment.units])
    changes = {}
    for number, line in enumerate(found):
        if fragment.fault(number, line):  # A rule has lost a tag, so each text goes alone.
            line = fragment.passages[number].content.with_each_text(lambda own: translate([own])[0])
        changes[number] = Change(line)
    sound = {n: change for n, change in changes.items() if not fragment.fault(n, change.text)}
    return fragment.text_with(sound, UNNAMED)
