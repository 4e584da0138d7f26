"""Pairs a document with its translation: first the blocks, and within those the sentences."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from cascade.align.sentences.aligner import Bead, Blocks, align_blocks, align_sentences
from cascade.corpora.translated import Drafts, Gloss, Translated
from cascade.formats.documents.document import Document
from cascade.formats.documents.kinds import CAPTION, SUBTITLE
from cascade.formats.messages.catalogue import Change
from cascade.formats.pairs import Languages, Message, Pair
from cascade.formats.passages.splicing import LINE_END, Edit, Span, spliced, splicer
from cascade.support.progress import log
from cascade.text.splitting import split_paragraphs

SURE = 0.8  # A block is added only where it and its neighbours are aligned with this posterior.
_TAG = re.compile(r"</?(\w+)/?>")
_MARKED = re.compile(r"<(\w+)>([^<>]*[^\W\d][^<>]*)</\1>")
_MARKUP = re.compile(r"\w+|\S")


def without_tags(text: str) -> str:
    return " ".join(_TAG.sub(lambda tag: " " * tag[0].endswith("/>"), text).split())


def block_beads(first: Document, second: Document, gloss: Gloss | None = None) -> list[Bead]:
    """Align the blocks of two versions of a document, by their markup, lengths and words.

    Where the blocks are not in step, a `gloss` of the first one's gives far more words in common.
    """
    ours, theirs = ([without_tags(unit.source) for unit in each.units] for each in (first, second))
    has_times = bool(ours) and first.units[0].context == SUBTITLE
    is_glossed = bool(gloss and theirs and first.shapes != second.shapes and not has_times)
    if gloss and is_glossed:
        ours = [new or old for old, new in zip(ours, gloss(ours), strict=True)]
    # Subtitles with times of their own are cut anew in each language, and so are no blocks.
    shared = len({*first.shapes} & {*second.shapes})
    if has_times and 2 * shared < min(len(ours), len(theirs)):
        return align_sentences(ours, theirs)
    return align_blocks(Blocks(ours, first.shapes), Blocks(theirs, second.shapes), is_glossed)


class TranslatedDocument(Translated):
    source: Document
    target: Document

    def __init__(
        self, source: Document, target: Document, drafts: Drafts, gloss: Gloss | None = None
    ) -> None:
        super().__init__(source, target, drafts)
        self._beads, self._partner = block_beads(source, target, gloss), dict[int, int]()
        for bead in self._beads:
            if len(bead.source) == len(bead.target) == 1:
                self._partner[bead.source[0]] = bead.target[0]
                self._take(bead.source[0], target.passages[bead.target[0]])
            elif bead.target:
                for number in bead.source:
                    self._lock(number)
        self._additions = list(self._find_additions())
        fitting = {n for numbers, _, _ in self._additions for n in numbers}
        self._misfits = [
            n for b in self._beads if not b.target for n in b.source if n not in fitting
        ]
        for number in self._misfits:
            self._lock(number)

    def _find_additions(self) -> Iterator[tuple[range, Span, Span]]:
        """Yield the blocks that the translation lacks, their stretch, and the gap where it goes.

        A stretch takes the place of the gap, so it must have all the markup that stands there.
        """
        paired = [b for b in self._beads if b.source and b.target]
        unsure = {
            number for bead in self._beads if not self._is_sure(bead) for number in bead.source
        }
        ends = [(-1, -1), *((max(b.source), max(b.target)) for b in paired)]
        starts = [(min(b.source), min(b.target)) for b in paired]
        starts.append((len(self.source.passages), len(self.target.passages)))
        for before, after in zip(ends, starts, strict=True):
            numbers = range(before[0] + 1, after[0])
            if not (numbers and before[1] + 1 == after[1] and self.source.may_grow):
                continue
            if unsure.intersection(range(before[0], after[0] + 1)):
                continue
            stretch = self.source.between(before[0], after[0])
            gap = self.target.between(before[1], after[1])
            if stretch and gap and self._has_markup(numbers, stretch, gap):
                yield numbers, stretch, gap

    def _is_sure(self, bead: Bead) -> bool:
        shapes = zip(bead.source[:1], bead.target[:1], strict=False)
        is_alike = all(self.source.shapes[a] == self.target.shapes[b] for a, b in shapes)
        return is_alike and bead.confidence >= SURE

    def _has_markup(self, numbers: range, stretch: Span, gap: Span) -> bool:
        passages = (self.source.passages[number] for number in numbers)
        blanks = (Edit(each.start, each.end, [" "]) for each in passages)
        theirs = iter(_MARKUP.findall(splicer(self.source.raw.text, blanks)(stretch)))
        # The items of a list and the cues of subtitles are numbered anew.
        wanted = _MARKUP.findall(self.target.raw.text[slice(*gap)])
        return all(
            any(own == mark or (own + mark).isdecimal() for own in theirs) for mark in wanted
        )

    def written(self, changes: Mapping[int, Change], languages: Languages) -> str | bytes:
        source, target = self.source, self.target
        if self._misfits:
            lines = _listed([source.units[number].line for number in self._misfits])
            cause = f"the blocks at {lines} have no sure place in {target.raw.name}"
            log.warning(f"{source.raw.name}: {cause}, and were not added")
        # A caption within a block that is written anew keeps the translation that it has.
        inner = {
            number: Change(unit.target)
            for number, unit in enumerate(self.units)
            if unit.target and source.is_nested(number) and not self.fault(number, unit.target)
        }
        translated = splicer(source.raw.text, source.edits(inner | dict(changes)))
        moves = [(stretch, gap) for _, stretch, gap in self._additions]
        for number in changes.keys() & self._partner.keys():
            ours, theirs = source.passages[number], target.passages[self._partner[number]]
            moves.append(((ours.start, ours.end), (theirs.start, theirs.end)))
        moved = (
            Edit(*gap, [LINE_END.sub(target.lines.end, translated(own))]) for own, gap in moves
        )
        return target.packed(spliced(target.raw.text, moved))

    @cached_property
    def _blocks(self) -> list[tuple[str, Pair]]:
        """Return the kind and the texts of each bead that is no draft."""
        blocks = []
        for bead in (each for each in self._beads if each.source and each.target):
            ours, theirs = (
                [file.units[number] for number in numbers]
                for file, numbers in ((self.source, bead.source), (self.target, bead.target))
            )
            is_draft = any(self.target.passages[number] in self._rows for number in bead.target)
            if is_draft and self.units[bead.source[0]].state != "reviewed":
                continue
            source, target = (
                without_tags(" ".join(u.source for u in own)) for own in (ours, theirs)
            )
            first = self.units[bead.source[0]]
            blocks.append(
                (first.context, (first.source, first.target) if first.target else (source, target))
            )
        return blocks

    def pairs(self) -> list[Message]:
        """Return the sentences, and then the labels and link texts that they mark."""
        sides = (split_paragraphs([pair[side] for _, pair in self._blocks]) for side in (0, 1))
        found = [
            (kind, _with_common_tags(pair))
            for (kind, _), ours, theirs in zip(self._blocks, *sides, strict=True)
            for pair in _sentence_pairs(ours, theirs)
        ]
        found += [(CAPTION, own) for _, pair in found for own in _marked_pairs(pair)]
        return [Message.of(pair, languages=self.languages, context=kind) for kind, pair in found]

    def unpaired(self) -> Iterator[str]:
        for file, side, other in (
            (self.source, "source", "target"),
            (self.target, "target", "source"),
        ):
            alone = [n for b in self._beads if not getattr(b, other) for n in getattr(b, side)]
            if alone:
                lines = _listed([file.units[number].line for number in alone])
                yield f"{len(alone):,} block(s) of {file.raw.name} have no partner, at {lines}"


def _listed(lines: Sequence[int]) -> str:
    own = list(dict.fromkeys(lines))
    return f"line{'s' * (len(own) > 1)} {', '.join(map(str, own[:8]))}{', …' * (len(own) > 8)}"


def _sentence_pairs(source: Sequence[str], target: Sequence[str]) -> Iterator[Pair]:
    if len(source) == len(target):
        yield from zip(source, target, strict=True)
    elif min(len(source), len(target)) <= 1:
        yield " ".join(source), " ".join(target)
    else:
        for bead in align_sentences(source, target, method="length", jobs=1):
            if bead.source and bead.target:
                yield (
                    " ".join(source[n] for n in bead.source),
                    " ".join(target[n] for n in bead.target),
                )


def _marked_pairs(pair: Pair) -> Iterator[Pair]:
    """Yield the texts of each tag that a sentence has just once, such as a label or a link."""
    ours, theirs = (_MARKED.findall(side) for side in pair)
    counts, targets = Counter(name for name, _ in ours), dict(theirs)
    for name, text in ours:
        if counts[name] == 1 and name in targets and len(text) + 8 < len(pair[0]):
            yield text.strip(), targets[name].strip()


def _with_common_tags(pair: Pair) -> Pair:
    """Drop the tags that the two sides do not have equally often, since none may be lost."""
    ours, theirs = (Counter(tag[0] for tag in _TAG.finditer(side)) for side in pair)
    odd = {tag.strip("</>") for tag in (ours - theirs) + (theirs - ours)}
    source, target = (
        " ".join(_TAG.sub(lambda tag: "" if tag[1] in odd else tag[0], side).split())
        for side in pair
    )
    return source, target
