"""The entries of a TBX termbase, in the spelling of version 2 (`martif`) or of version 3."""

import re
from itertools import product
from xml.etree.ElementTree import Element

from cascade.formats.pairs import Languages, Message, Pair, is_same_language
from cascade.formats.tabular.columns import columns_in_language
from cascade.support.errors import InputError, Place

_CONCEPTS, _SECTIONS = ("termEntry", "conceptEntry"), ("langSet", "langSec")
_STATUSES = "administrativeStatus", "normativeAuthorization", "usageStatus"
_UNWANTED = re.compile(r"deprecated|superseded|not ?recommended|obsolete|forbidden", re.IGNORECASE)


def tbx_entries(root: Element, name: str, wanted: Languages) -> list[Pair]:
    """Pair each concept's terms in the two languages, but for those that are marked as unwanted."""
    concepts = [
        [(_language(section), _terms(section)) for section in concept if section.tag in _SECTIONS]
        for concept in root.iter()
        if concept.tag in _CONCEPTS
    ]
    codes = list(dict.fromkeys(code for concept in concepts for code, _ in concept if code))
    if not codes:
        return []
    chosen = _two_languages(codes, _language(root), wanted, Place(name))
    source, target = chosen
    pairs = (pair for each in concepts for pair in product(_in(each, source), _in(each, target)))
    return Message.all_in(Languages(*chosen), pairs)


def _in(concept: list[tuple[str, list[str]]], code: str) -> list[str]:
    """Return a concept's terms in a language, from its section of the closest region."""
    closest = columns_in_language(code, [own for own, _ in concept])
    return [term for number in closest for term in concept[number][1]]


def _language(element: Element) -> str:
    return element.get("xml:lang") or element.get("lang", "")


def _terms(section: Element) -> list[str]:
    return [
        " ".join("".join(term.itertext()).split())
        for group in section
        if not any(map(_is_unwanted, group.iter()))
        for term in group.iter("term")
    ]


def _is_unwanted(note: Element) -> bool:
    """A status is either the type of a note or, in version 3, also an element of its own."""
    return note.get("type", note.tag) in _STATUSES and bool(_UNWANTED.search(note.text or ""))


def _two_languages(codes: list[str], main: str, wanted: Languages, place: Place) -> list[str]:
    """Return the codes of the source and the target. Unnamed, the source is the file's `main`."""
    languages = [
        c for n, c in enumerate(codes) if not any(is_same_language(c, d) for d in codes[:n])
    ]
    source, target = (
        [code] if code and any(is_same_language(code, own) for own in codes) else []
        for code in wanted[:2]
    )
    if not wanted.source:
        others = [code for code in languages if not (target and is_same_language(code, target[0]))]
        source = [code for code in others if is_same_language(code, main)][:1] or others[:1]
    if not wanted.target:
        target = [code for code in languages if not (source and is_same_language(code, source[0]))]
    if len(source) != 1 or len(target) != 1:
        ours = " to ".join(code or "an unnamed language" for code in wanted[:2])
        cause = f"the model translates {ours}, and the languages here are {', '.join(codes)}"
        raise InputError(cause + "; train it with --languages" * (not all(wanted[:2])), place)
    return source + target
