"""The pairs of a TMX translation memory, as plain text and without unreviewed machine output."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from unicodedata import normalize
from xml.etree.ElementTree import Element

from cascade.formats.pairs import Languages, Message, Pair
from cascade.formats.tabular.columns import matches
from cascade.formats.xml.native_codes import joined, stand_in
from cascade.formats.xml.tree import parse_xml
from cascade.support.errors import InputError, Place
from cascade.support.progress import log

_CODES = ("bpt", "ept", "it", "ph", "ut")
# TMX has no mark of its own for machine output. A bare MT as the author may be someone's initials.
_ENGINES = (
    r"machine[ _-]?translat\w*|auto(matic|mated)[ _-]?translat\w*|deepl|google[ _-]?translate"
)
_MACHINE_AUTHOR = re.compile(rf"mt!|\b({_ENGINES})\b", re.IGNORECASE)
_MACHINE = re.compile(rf"\b([an]?mt|{_ENGINES})\b", re.IGNORECASE)
_ORIGIN = re.compile(r"origin\b|(match|translation)[ _-]?(type|source|method)", re.IGNORECASE)
_STATUS = re.compile(r"confirmation|status", re.IGNORECASE)
_CONFIRMED = re.compile(r"translated|approved\w*|reviewed|confirmed", re.IGNORECASE)


def pairs_of_tmx(text: str, name: str, columns: Pair | None) -> list[Pair]:
    """A unit with several variants in one language gives a pair for each."""
    document = parse_xml(text, name)
    root, place = document.root, Place(name, document.line(document.root))
    if root.tag != "tmx":
        raise InputError(f"expected <tmx> or <xliff>, but found <{root.tag}>", place)
    units = list(root.iter("tu"))
    spellings: dict[str, str] = {}
    for variant in root.iter("tuv"):
        if not (language := _language(variant)):
            raise InputError("this <tuv> has no xml:lang", Place(name, document.line(variant)))
        spellings.setdefault(language.lower(), language)
    if not (languages := list(spellings.values())):
        return []
    wanted = columns or _default_languages(root, units, languages)
    if not wanted or not all(any(matches(w, language) for language in languages) for w in wanted):
        cause = f"the languages here are {', '.join(languages)}; choose two with --columns"
        raise InputError(cause, Place(name))
    pairs: list[Pair] = []
    left: Counter[str] = Counter()
    for unit in units:
        found = [
            (source, target, texts)
            for source, target in product(_variants(unit, *wanted), _variants(unit, *wanted[::-1]))
            if all(map(str.strip, texts := (_text(source), _text(target))))
        ]
        human = [each for each in found if not any(_is_by_machine(unit, v) for v in each[:2])]
        if not human:
            left["are machine translations" if found else "lack one of the two languages"] += 1
        for source, target, texts in human:
            own = Languages(*(spellings[_language(each).lower()] for each in (source, target)))
            pairs.append(Message.of(texts, languages=own))
    for reason, number in left.items():
        log.warning(f"{name}: left out {number:,} units that {reason}")
    for side in (0, 1):
        if len(mixed := {p.languages[side] for p in pairs if isinstance(p, Message)}) > 1:
            log.warning(f"{name}: read {' and '.join(sorted(mixed))} alike; --columns chooses one")
    return pairs


def _language(variant: Element) -> str:
    return (variant.get("xml:lang") or variant.get("lang", "")).strip().replace("_", "-")


def _variants(unit: Element, wanted: str, other: str) -> list[Element]:
    """Those in exactly that language, or else in its regions, unless the other side names one."""
    found = [each for each in unit.iterfind("tuv") if matches(wanted, _language(each))]
    exact = [each for each in found if matches(_language(each), wanted)]
    return exact or [each for each in found if not matches(_language(each), other)]


def _default_languages(root: Element, units: Sequence[Element], names: list[str]) -> Pair | None:
    """The source language of most units and the only other one, regions aside if need be."""
    if len(names) != 2:
        names = list(dict.fromkeys(name.partition("-")[0].lower() for name in names))
    if len(names) != 2:
        return None
    header = root.find("header")
    usual = "" if header is None else header.get("srclang", "")
    declared = Counter(unit.get("srclang", usual) for unit in units)

    def votes(name: str) -> tuple[int, int]:
        near = [code for code in declared if matches(code, name) or matches(name, code)]
        exact = [code for code in near if matches(code, name) and matches(name, code)]
        return sum(declared[code] for code in near), sum(declared[code] for code in exact)

    first, second = names
    return (second, first) if votes(second) > votes(first) else (first, second)


def _text(variant: Element) -> str:
    def pieces(element: Element) -> Iterator[str | None]:
        yield element.text or ""
        for child in element:
            yield from [stand_in(child)] if child.tag in _CODES else pieces(child)
            yield child.tail or ""

    segment = variant.find("seg")
    return "" if segment is None else normalize("NFC", joined(list(pieces(segment))))


def _is_by_machine(unit: Element, variant: Element) -> bool:
    """Whether it says so, and no person has changed or confirmed it since."""
    notes = [
        (prop.get("type", ""), (prop.text or "").strip())
        for element in (unit, variant)
        for prop in element.iterfind("prop")
    ]
    if any(_STATUS.search(kind) and _CONFIRMED.fullmatch(value) for kind, value in notes):
        return False
    authors = (each.get(key) for key in ("changeid", "creationid") for each in (variant, unit))
    return bool(_MACHINE_AUTHOR.search(next(filter(None, authors), ""))) or any(
        (_ORIGIN.search(kind) and _MACHINE.search(value))
        or (_MACHINE.search(kind) and value.lower() in ("true", "yes", "1"))
        for kind, value in notes
    )
