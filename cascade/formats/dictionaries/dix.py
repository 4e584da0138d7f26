"""The entries of one of Apertium's bilingual dictionaries, as its `dix.dtd` describes them."""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cascade.formats.xml.tree import Document
from cascade.support.errors import InputError, Place

_MOST_EXPANSIONS = 10_000  # of one entry
_LETTERS = {"b": " ", "j": " "}


class Lemma(NamedTuple):
    text: str = ""
    tags: tuple[str, ...] = ()


class DixEntry(NamedTuple):
    """`only` is "LR" or "RL" if the entry translates in just that direction."""

    left: Lemma
    right: Lemma
    only: str = ""
    line: int = 0


def dix_entries(document: Document, name: str) -> Iterator[DixEntry]:
    """Yield the entries with their paradigms expanded, but for those with a regular expression."""
    paradigms: dict[str, list[DixEntry]] = {}

    def options(part: Element) -> list[DixEntry]:
        if part.tag == "par" and part.get("n") not in paradigms:
            cause = f"the paradigm {part.get('n')} is not defined above this entry"
            raise InputError(cause, Place(name, document.line(part)))
        if part.tag in ("i", "ig"):
            return [DixEntry(_lemma(part), _lemma(part))]
        if part.tag == "p":
            return [DixEntry(_lemma(part.find("l")), _lemma(part.find("r")))]
        return paradigms[part.get("n", "")] if part.tag == "par" else []

    def expanded(holder: Element) -> Iterator[DixEntry]:
        for entry in (each for each in holder.iter("e") if each.get("i") != "yes"):
            rows = list(islice(product(*map(options, entry)), _MOST_EXPANSIONS + 1))
            if len(rows) > _MOST_EXPANSIONS:
                cause = f"this entry expands to over {_MOST_EXPANSIONS:,} pairs, too many"
                raise InputError(cause, Place(name, document.line(entry)))
            for parts in rows:
                if len(only := {entry.get("r", ""), *(part.only for part in parts)} - {""}) < 2:
                    left, right = (
                        _joined([p.left for p in parts]),
                        _joined([p.right for p in parts]),
                    )
                    yield DixEntry(left, right, "".join(only), document.line(entry))

    for paradigm in document.root.iter("pardef"):
        paradigms[paradigm.get("n", "")] = list(expanded(paradigm))
    for section in document.root.iter("section"):
        yield from expanded(section)


def _lemma(side: Element | None) -> Lemma:
    """Return a side's text and tags. A group, as in `take<g><b/>away</g>`, is more of the text."""
    if side is None:
        return Lemma()
    parts = [Lemma(side.text or "")]
    for part in side:
        tags = (f"<{part.get('n')}>",) * (part.tag == "s")
        parts += Lemma(_LETTERS.get(part.tag, ""), tags), _lemma(part), Lemma(part.tail or "")
    return _joined(parts)


def _joined(parts: list[Lemma]) -> Lemma:
    return Lemma(
        "".join(each.text for each in parts), tuple(t for each in parts for t in each.tags)
    )
