"""A resource file as a catalogue, in which a plural has the forms of the target language."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cascade.formats.messages.catalogue import Change, RawFile, Unit
from cascade.formats.messages.cldr import (
    CATEGORIES,
    categories_of,
    context_for,
    form_of,
    source_for,
)
from cascade.formats.messages.plurals import placeholders
from cascade.formats.passages.grafting import KeyPath
from cascade.formats.passages.outline import Node, Plural, comment_in, gap_before, with_leads
from cascade.formats.passages.passage import Passage, PassageFile
from cascade.formats.passages.splicing import Edit, Part


class _Form(NamedTuple):
    """One category of a plural in the target language, with the number of its unit."""

    category: str
    key: str
    number: int


class ResourceFile(PassageFile):
    """A unit's `key` is its path in the outline of the translated file."""

    def __init__(self, raw: RawFile, root: Node, language_mark: Passage | None = None) -> None:
        super().__init__(raw, language_mark)
        self.root = root
        self._plurals: list[tuple[Node, Plural, list[_Form]]] = []
        self._add_children(root, (), "")

    def _add_children(self, parent: Node, path: KeyPath, inherited: str) -> None:
        plurals = {plural.forms["other"]: plural for plural in parent.plurals if self._fits(plural)}
        forms = {form for plural in plurals.values() for form in plural.forms.values()}
        for child, lead in with_leads(self.raw.text, parent):
            if child.is_private:
                continue
            comment = child.comment or comment_in(self.raw.text[lead : child.start]) or inherited
            if child in plurals:
                self._add_plural(parent, plurals[child], path, comment)
            elif child not in forms and child.passage and child.passage.has_words:
                context = _context((*path, child.key), child.passage)
                self._add(child.passage, (*path, child.key), len(self.units), context, comment)
            # A comment on a group of messages is about none of them.
            is_one_message = child.plurals or child.passage or child.inner is None
            self._add_children(child, (*path, child.key), comment if is_one_message else "")

    def _fits(self, plural: Plural) -> bool:
        """Without a target language, or with a form that is no text, each form stands alone."""
        are_texts = all(form.passage and not form.is_empty for form in plural.forms.values())
        return are_texts and bool(categories_of(self.raw.languages.target))

    def _add(self, passage: Passage, path: KeyPath, entry: int, context: str, comment: str) -> None:
        line, text, codes = (
            self.lines.number(passage.start),
            passage.content.text,
            passage.content.codes,
        )
        unit = Unit(path, entry, line, text, "", "empty", context, "", None, passage.formats)
        self.units.append(replace(unit, codes=codes, comment=comment))
        self.passages.append(passage)

    def _add_plural(self, parent: Node, plural: Plural, path: KeyPath, comment: str) -> None:
        languages, entry, forms = self.raw.languages, len(self.units), []
        given = {name: form.passage for name, form in plural.forms.items() if form.passage}
        texts = {name: passage.content.text for name, passage in given.items()}
        served = dict(categories_of(languages.target, plural.is_ordinal))
        if "zero" in given:  # Rails and i18next use it for 0 in every language.
            served.setdefault("zero", [0])
        stem = re.sub("_?(other|plural)$", "", plural.forms["other"].key)
        for category, key in plural.keys(served).items():
            if plural.is_ordinal:
                like, source = "other", texts["other"]
            else:
                source = source_for(category, served[category], texts)
                like = _written_like(source, category, texts)
            forms.append(_Form(category, key, len(self.units)))
            context = context_for(category, ".".join(filter(None, (*path, stem))), languages.target)
            self._add(given[like], (*path, key), entry, context, comment)
            is_counted = category in categories_of(languages.target) and not plural.is_ordinal
            form = form_of(category, languages) if is_counted else None
            counted = texts["other"] * is_counted
            self.units[-1] = replace(self.units[-1], source=source, plural=counted, form=form)
        self._plurals.append((parent, plural, sorted(forms, key=_rank)))

    def edits(self, changes: Mapping[int, Change]) -> Iterator[Edit]:
        single = dict(changes)
        for parent, plural, forms in self._plurals:
            texts = {f.number: single.pop(f.number).text for f in forms if f.number in single}
            if texts:
                yield from self._plural_edits(parent, plural, forms, texts)
        yield from super().edits(single)

    def _plural_edits(
        self, parent: Node, plural: Plural, forms: Sequence[_Form], texts: Mapping[int, str]
    ) -> Iterator[Edit]:
        """Write each form in the place of the source's, or else before the next that has one."""
        places = {form.category: plural.forms.get(form.category) for form in forms}
        taking = defaultdict[Node, list[_Form]](list)
        for number, form in enumerate(forms):
            later = (places[each.category] for each in forms[number:])
            taking[next(filter(None, later), plural.forms["other"])].append(form)
        for node, own in taking.items():
            gap = parent.separator + gap_before(self.raw.text, node, self.lines.end)
            written = [[gap, *self._form(plural, form, node, texts)] for form in own]
            yield Edit(node.start, node.end, [part for each in written for part in each][1:])
        last = max(node.start for node in taking)
        for node in (each for each in plural.forms.values() if each not in taking):
            place = bisect_left(parent.children, node.start, key=lambda child: child.start)
            if node.start < last:
                yield Edit(node.start, parent.children[place + 1].start, ())
            else:
                yield Edit(parent.children[place - 1].end, node.end, ())

    def _form(
        self, plural: Plural, form: _Form, node: Node, texts: Mapping[int, str]
    ) -> list[Part]:
        """Return a form that is written like `node`, with its own key and text."""
        assert node.passage
        text, passage = self.raw.text, self.passages[form.number]
        value = self.parts(form.number, texts.get(form.number, passage.content.text))
        label = plural.label(form.key, text[slice(*node.label)])
        before, after = text[node.label[1] : node.passage.start], text[node.passage.end : node.end]
        return [text[node.start : node.label[0]], label, before, *value, after]


def _rank(form: _Form) -> int:
    return CATEGORIES.index(form.category)


def _written_like(source: str, category: str, texts: Mapping[str, str]) -> str:
    """Return the category of the source's form that has the placeholders of a form's source."""
    wanted = placeholders(source)
    names = (name for name in (category, "one", "other") if name in texts)
    ranked = sorted(
        names, key=lambda name: (texts[name] != source, placeholders(texts[name]) != wanted)
    )
    return ranked[0]


def _context(path: KeyPath, passage: Passage) -> str:
    """A key that repeats the source tells nothing apart."""
    return "" if path[-1] == passage.content.text else ".".join(filter(None, path))
