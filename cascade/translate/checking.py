"""Says, in a translator's words, what may be wrong with a text that a person has typed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from cascade.formats.messages.catalogue import Unit
from cascade.formats.messages.directives import argument_order, numbered
from cascade.text.markup import icu
from cascade.translate.entries import fault_in_markup, has_access_key, markup_in, unpaired
from cascade.translate.pipeline import Pipeline

_UNITS = {"char": "characters", "glyph": "characters", "col": "columns", "row": "lines"}
_EDGES = {"starts": re.compile(r"\A[ \t\xa0]"), "ends": re.compile(r"[ \t\xa0]\Z")}


def warnings_on(unit: Unit, text: str, pipeline: Pipeline) -> list[str]:
    """Return a sentence for each thing that is probably, but not surely, a mistake."""
    found = list(_of_markup(unit, text))
    if unpaired(text) > unpaired(unit.source):
        found.append("A bracket or a tag has no partner.")
    if has_access_key(unit.source) and not re.search(r"[_&]\w", text):
        found.append("The source has an access key, marked by _ or &, and this has none.")
    for verb, edge in _EDGES.items():
        if bool(edge.search(unit.source)) != bool(edge.search(text)):
            subject, other = (
                ("The source", "this") if edge.search(unit.source) else ("This", "the source")
            )
            found.append(f"{subject} {verb} with a space, and {other} does not.")
    for limit in (each for each in unit.limits if not each.allows(text)):
        size = f"{limit.measure(text)} {unit_of(limit.unit)}"
        found.append(f"This has {size}, and the limit is {limit.size}.")
    return [*found, *_of_terms(unit, text, pipeline)]


def unit_of(name: str) -> str:
    return _UNITS.get(name, "bytes")


def _of_markup(unit: Unit, text: str) -> Iterator[str]:
    source = unit.source
    if argument_order(text):
        source = numbered(source, unit.formats or None)
    if not fault_in_markup(source, text):
        # Unnumbered placeholders are filled in their order.
        ours, theirs = (
            [m for m in markup_in(each) if re.fullmatch("%[a-z]", m)] for each in (source, text)
        )
        if ours != theirs and not icu.marks(source):
            yield f"The order of {_listed(ours)} has changed. Number them, as in %2$s and %1$s."
        return
    wanted, written = Counter(markup_in(source)), Counter(markup_in(text))
    if icu.marks(source):
        wanted, written = Counter(set(wanted)), Counter(set(written))
    if lacking := sorted(wanted - written, key=source.find):
        yield f"{_listed(lacking)} {'are' if len(lacking) > 1 else 'is'} missing."
    if added := sorted(written - wanted):
        yield f"The source does not have {_listed(added)}{' so often' * (added[0] in wanted)}."


def _of_terms(unit: Unit, text: str, pipeline: Pipeline) -> Iterator[str]:
    if not pipeline.resources.setup.terms:
        return
    glossary = pipeline.resources.glossary
    _, readings = glossary.read(pipeline.resources.builder.without_access_key(unit.source)[0])
    for term in glossary.lacking(glossary.occurrences(readings), text):
        yield f"The term for “{term.text}” is “{' '.join(term.targets[0])}”."
    for ban in glossary.broken(glossary.bans_in(readings), text):
        yield f"“{' '.join(ban.targets[0])}” is forbidden by the glossary."


def _listed(marks: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(marks[:-1]), marks[-1])))
