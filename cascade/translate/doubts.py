"""Says which words of a translated sentence a person should look at."""

from collections.abc import Iterator, Sequence

from cascade.search.decoder import Best
from cascade.search.lattice import LATER_PART, Arc
from cascade.search.results.notes import CARRIED, EDITED, GUESSED, TAKEN, Note
from cascade.text.markup.conservation import is_prose
from cascade.text.tokenizer import Kind, kind_of
from cascade.text.unknown.known_words import KnownWords, searchable
from cascade.translate.plan.parts import Sentence
from cascade.translate.plan.slips import Slip
from cascade.translate.plan.values import SourceValue
from cascade.translate.stored import Stored
from cascade.translate.translation import Assessment, Doubt

SLIP_TRUST = 0.9  # what each slip leaves of the confidence


class Doubter:
    """`symbols` are the words of the cascade."""

    def __init__(self, known: KnownWords, symbols: Sequence[str]) -> None:
        self._known, self._symbols = known, symbols

    def doubts(self, sentence: Sentence, best: Best, lost: Sequence[SourceValue]) -> list[Doubt]:
        """In the order of the source. The letters of an unspaced word are one doubt."""
        found: list[tuple[int, Doubt]] = []
        translation = searchable(best.words)
        for note in best.notes:
            if note.kind == TAKEN:
                read = (a for a in sentence.offers[note.arc].source if isinstance(a, Arc))
                found += (
                    (a.start, Doubt("guessed", (a.stands_for,))) for a in read if _is_guess(a)
                )
                continue
            arc = sentence.arcs[note.arc] if note.arc >= 0 else None
            found += ((arc.start if arc else 0, each) for each in self._of(note, arc, translation))
        for value in lost:
            words = sentence.values.words[slice(*value.span)]
            found.append((sentence.values.in_lattice(value.span)[0], Doubt("value", words)))
        doubts: list[Doubt] = []
        last = -2
        for position, doubt in sorted(found, key=lambda each: each[0]):
            if position == last + 1 and _goes_on(doubts[-1], doubt):
                doubts[-1] = Doubt(doubt.kind, (doubts[-1].words[0] + doubt.words[0],))
            else:
                doubts.append(doubt)
            last = position
        return doubts

    def _of(self, note: Note, arc: Arc | None, translation: str) -> Iterator[Doubt]:
        if arc is None:
            yield Doubt("edit", (self._symbols[note.expected],))
        elif arc.stands_for.startswith(LATER_PART):
            return
        elif note.kind == EDITED:
            yield Doubt("edit", (arc.stands_for or arc.word,))
        elif note.kind == GUESSED or arc.stands_for:
            word = arc.stands_for or arc.word
            yield from [Doubt("guessed", (word,))] if is_prose(word) else ()
        elif note.kind == CARRIED:
            yield from [Doubt("carried", (arc.word,))] if is_prose(arc.word) else ()
        elif self._is_dropped(arc.word, translation):
            yield Doubt("dropped", (arc.word,))

    def _is_dropped(self, word: str, translation: str) -> bool:
        stems = self._known.expected.get(word)
        return stems is not None and not any(stem in translation for stem in stems)


def assess_stored(source: str, stored: Stored) -> Assessment:
    is_ambiguous = 2 * stored.times <= stored.total
    doubts = (Doubt("ambiguous", tuple(source.split())),) if is_ambiguous else ()
    return Assessment(stored.text, doubts, stored.times / stored.total)


def with_slips(assessment: Assessment, slips: Sequence[Slip]) -> Assessment:
    if not slips:
        return assessment
    doubts = tuple(Doubt("edit", (slip.written or slip.meant,)) for slip in slips)
    confidence = assessment.confidence * SLIP_TRUST ** len(slips)
    return Assessment(assessment.text, doubts + assessment.doubts, confidence)


def combined(parts: Sequence[Assessment], text: str) -> Assessment:
    """The assessment of `text`, which is made of the parts. Each counts by its length."""
    doubts = tuple(doubt for part in parts for doubt in part.doubts)
    sizes = [len(part.text.strip()) for part in parts]
    total = sum(size * part.confidence for size, part in zip(sizes, parts, strict=True))
    confidence = total / sum(sizes) if any(sizes) else min(part.confidence for part in parts)
    return Assessment(text, doubts, round(confidence, 4))


def _is_guess(arc: Arc) -> bool:
    return bool(arc.stands_for) and not arc.stands_for.startswith(LATER_PART)


def _goes_on(before: Doubt, doubt: Doubt) -> bool:
    words = (*before.words, *doubt.words)
    return before.kind == doubt.kind and all(kind_of(word) is Kind.UNSPACED for word in words)
