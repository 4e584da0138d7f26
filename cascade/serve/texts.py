"""Translates and completes texts as clients send them, with line breaks and spaces at the ends."""

from collections.abc import Sequence
from unicodedata import normalize

from cascade.formats.catalogues.catalogue import Unit
from cascade.translate.entries import assess_messages, assess_units, stretches
from cascade.translate.translation import Assessment
from cascade.translate.translator import Translator


def assessed(translator: Translator, texts: Sequence[str], rated: bool = False) -> list[Assessment]:
    """A text of several lines may be stored as a whole, as a catalogue's message is."""
    texts = [normalize("NFC", text) for text in texts]
    is_plain = [stretches(text) == ["", text, ""] or not text.strip() for text in texts]
    plain = [text for text, is_one in zip(texts, is_plain, strict=True) if is_one]
    lines = iter(assess_messages(translator, plain, rated))
    return [
        next(lines) if is_one else assess_units(translator, rated, [_unit(text)])[0][0]
        for text, is_one in zip(texts, is_plain, strict=True)
    ]


def _unit(text: str) -> Unit:
    return Unit((), 0, 0, text, "", "empty")


def alternatives(translator: Translator, text: str, best: str, count: int) -> list[str]:
    """Of a text with several lines, the nth alternative has the nth of each line."""
    lists = [
        [each.text for each in translator.nbest(piece, count + 1)] if number % 2 else [piece]
        for number, piece in enumerate(stretches(normalize("NFC", text)))
    ]
    texts = ("".join(own[min(n, len(own) - 1)] for own in lists) for n in range(count + 1))
    return [each for each in dict.fromkeys(texts) if each != best][:count]


def completed(translator: Translator, source: str, prefix: str) -> str:
    """The line that is being typed is completed, and the source's later lines follow."""
    if (whole := assessed(translator, [source])[0].text).startswith(prefix):
        return whole
    pieces = stretches(normalize("NFC", source))
    if len(pieces) == 1:
        return prefix
    typed = stretches(prefix + "x") if len(pieces) > 3 else ["", prefix + "x", ""]
    if len(typed) > len(pieces):
        return prefix
    own, start = len(typed) - 2, typed[-2][:-1]
    later = assess_messages(translator, ["".join(pieces[own + 1 :])])[0].text
    return prefix + translator.complete(pieces[own], start)[len(start) :] + later
