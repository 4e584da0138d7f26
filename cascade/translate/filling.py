"""Fills what is still untranslated in a catalogue, a resource file or a document."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby
from pathlib import Path
from typing import NamedTuple

from cascade.formats.detection.sniffing import kind_to_translate
from cascade.formats.drafts import UNTRANSLATED, Draft
from cascade.formats.messages.catalogue import Change, Unit
from cascade.formats.opening import OpenFile, parsed, raw_file
from cascade.formats.pairs import Languages, is_same_language
from cascade.formats.streams.reading import name_of
from cascade.formats.table import TEXT
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import Portable, batches, run_in_order
from cascade.support.progress import log, track
from cascade.translate.entries import UNKNOWN, assess_units
from cascade.translate.pipeline import Pipeline
from cascade.translate.searching import BATCH
from cascade.translate.tally import TITLES, Tally, each_or_fault
from cascade.translate.translation import Assessment
from cascade.translate.translator import Translator, pipeline_of

_Result = tuple[Assessment, str] | InputError
_LEFT = {
    "unknown": "of which nothing is known",
    "failed": "that failed a check",
    "unsure": "of too low a confidence",
}


def fill_file(
    translator: Translator,
    path: str | Path,
    *,
    format: str | None = None,
    fuzzy: bool = False,
    min_confidence: float = 0.0,
    encoding: str | None = None,
    jobs: int | None = None,
) -> bytes:
    """Return a catalogue with its untranslated entries filled, or another file in translation.

    All else stays as it was, the encoding and the line ends too. An entry stays as it is if nothing
    is known of it, if its translation fails a check, or if its confidence is below
    `min_confidence`. `fuzzy` fills the unreviewed entries anew. `format` is otherwise told by the
    file. Drafts are marked only where the format can mark them; `translate_files` lists the others.
    """
    kind, path = kind_to_translate(path, format)
    if kind == TEXT:
        raise InputError("lines of text cannot be filled; name the format", Place(name_of(path)))
    filler = Filler(pipeline_of(translator), fuzzy, min_confidence, jobs)
    raw = raw_file(path, kind, encoding, filler.languages, filler.gap)
    data = filler.filled(parsed(raw, kind), raw.name).data
    filler.log_summary()
    return data


class Filled(NamedTuple):
    """A file's bytes, and a row for each unit that was to be filled."""

    data: bytes
    drafts: Sequence[Draft]


@dataclass
class Filler:
    """Fills the files of one run, and counts what became of their entries."""

    pipeline: Pipeline
    fuzzy: bool = False
    min_confidence: float = 0.0
    jobs: int | None = None
    tally: Tally = field(default_factory=Tally)
    outcomes: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        if not 0 <= self.min_confidence <= 1:
            raise InputError(f"a confidence lies between 0 and 1, unlike {self.min_confidence}")
        self.languages = self.pipeline.model.languages
        self.gap = " " * self.pipeline.model.source_text.verbatim_text

    def filled(self, file: OpenFile, name: str) -> Filled:
        """`name` is that of the file in which the units have their lines."""
        units, states = file.catalogue.units, ("empty", "unreviewed") if self.fuzzy else ("empty",)
        warn_of_other_languages(file.catalogue.languages, self.languages, name)
        numbers = [n for n, unit in enumerate(units) if unit.state in states]
        work = Portable(
            each_or_fault, Portable(assess_units, self.pipeline, self.min_confidence > 0)
        )
        tasks = batches((units[number] for number in numbers), BATCH)
        results = track(
            chain.from_iterable(run_in_order(work, tasks, self.jobs)), "translating", len(numbers)
        )
        changes, drafts = dict[int, Change](), list[Draft]()
        for _, group in groupby(
            zip(numbers, results, strict=True), lambda each: units[each[0]].entry
        ):
            entry = dict(group)
            own, reason = self._accepted(file, entry, Place(name, units[min(entry)].line))
            changes |= own
            drafts += _rows(units, entry, own, reason)
        if not self.fuzzy:
            self.outcomes["waiting"] += len({u.entry for u in units if u.state == "unreviewed"})
        self.outcomes["unmarked"] += file.format.is_monolingual
        return Filled(file.written(changes, self.languages), drafts)

    def _accepted(
        self, file: OpenFile, entry: dict[int, _Result], place: Place
    ) -> tuple[dict[int, Change], str]:
        """Return the changes of an entry if all its units pass the checks, or else the reason."""
        found = {n: result for n, result in entry.items() if not isinstance(result, InputError)}
        faults = (fault or file.catalogue.fault(n, own.text) for n, (own, fault) in found.items())
        if errors := [result for result in entry.values() if isinstance(result, InputError)]:
            self.tally.fault(InputError(errors[0].cause, place))
            outcome, reason = "failed", errors[0].cause
        elif (reason := next(filter(None, faults), "")) == UNKNOWN:
            outcome = "unknown"
        elif reason:
            log.warning(f"{place}: not filled, since {reason}")
            outcome = "failed"
        elif any(own.confidence < self.min_confidence for own, _ in found.values()):
            outcome, reason = "unsure", "its confidence is too low"
        else:
            whole = _together([own for own, _ in found.values()])
            self.tally.count(whole)
            self.outcomes["filled"] += 1
            return {
                n: Change(own.text, remark=remark_on(whole)) for n, (own, _) in found.items()
            }, ""
        self.outcomes[outcome] += 1
        self.outcomes["stale"] += file.catalogue.units[min(entry)].state == "unreviewed"
        return {}, reason

    def log_summary(self) -> None:
        counts = self.outcomes
        line = f"filled {counts['filled']:,} entries" + " and marked them for review" * (
            not counts["unmarked"]
        )
        if left := [f"{counts[key]:,} {title}" for key, title in _LEFT.items() if counts[key]]:
            state = "in the source language" if counts["unmarked"] else "empty"
            line += f"; left {sum(counts[key] for key in _LEFT):,} {state}: {', '.join(left)}"
        log.info(
            line + f"; {counts['stale']:,} of those keep their fuzzy text" * bool(counts["stale"])
        )
        if old := counts["waiting"]:
            log.info(f"{old:,} entries await review and were left alone; --fuzzy fills them anew")


def _rows(
    units: Sequence[Unit], entry: dict[int, _Result], changes: dict[int, Change], reason: str
) -> Iterator[Draft]:
    for number in entry:
        unit = units[number]
        change = changes.get(number) or Change(unit.source, remark=f"{UNTRANSLATED}: {reason}")
        if number in changes or unit.state == "empty":
            yield Draft("", str(unit.line), unit.context, change.remark, unit.source, change.text)


def _together(forms: Sequence[Assessment]) -> Assessment:
    doubts = tuple(dict.fromkeys(doubt for own in forms for doubt in own.doubts))
    drafted = tuple(dict.fromkeys(words for own in forms for words in own.from_engine))
    return Assessment("", doubts, min(own.confidence for own in forms), drafted)


def warn_of_other_languages(theirs: Languages, ours: Languages, name: str) -> None:
    for side, there, here in zip(("source", "target"), theirs, ours, strict=False):
        if not is_same_language(there, here):
            log.warning(f"{name}: its {side} language is {there}, but the model's is {here}")


def remark_on(assessment: Assessment) -> str:
    words: dict[str, list[str]] = {}
    for doubt in assessment.doubts:
        words.setdefault(TITLES[doubt.kind], []).append(" ".join(doubt.words))
    if assessment.from_engine:
        words["from the engine"] = [" | ".join(assessment.from_engine)]
    return "; ".join(f"{title}: {', '.join(own)}" for title, own in words.items())
