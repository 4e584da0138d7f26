"""Fills what is still untranslated in a PO or XLIFF file."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from pathlib import Path
from typing import Literal

from cascade.formats.catalogues.catalogue import Catalogue, Change
from cascade.formats.detection.kinds import open_catalogue
from cascade.formats.detection.sniffing import kind_to_translate
from cascade.formats.pairs import Languages, is_same_language
from cascade.formats.streams.reading import name_of
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import Portable, batches, run_in_order
from cascade.support.progress import log, track
from cascade.translate.entries import UNKNOWN, assess_units
from cascade.translate.searching import BATCH
from cascade.translate.tally import TITLES, Tally, each_or_fault
from cascade.translate.translation import Assessment
from cascade.translate.translator import Translator, pipeline_of

Format = Literal["po", "xliff"]
_Result = tuple[Assessment, str] | InputError


def fill_file(
    translator: Translator,
    path: str | Path,
    *,
    format: Format | None = None,
    fuzzy: bool = False,
    min_confidence: float = 0.0,
    encoding: str | None = None,
    jobs: int | None = None,
) -> bytes:
    """Return a PO or XLIFF file with its untranslated entries filled and marked for review.

    All else stays as it was, the encoding and the line ends too. An entry stays empty if nothing is
    known of it, if its translation fails a check, or if its confidence is below `min_confidence`.
    `fuzzy` fills the unreviewed entries anew. `format` is otherwise told by the content.
    """
    return fill(translator, path, format, fuzzy, min_confidence, encoding, jobs, Tally())


def fill(
    translator: Translator,
    path: str | Path,
    format: str | None,
    fuzzy: bool,
    min_confidence: float,
    encoding: str | None,
    jobs: int | None,
    tally: Tally,
) -> bytes:
    """Do what `fill_file` does, and count the doubts and faults in `tally`."""
    if not 0 <= min_confidence <= 1:
        raise InputError(f"a confidence lies between 0 and 1, unlike {min_confidence}")
    kind, path = (format, path) if format else kind_to_translate(path)
    name, pipeline = name_of(path), pipeline_of(translator)
    model = pipeline.model
    if kind not in ("po", "xliff"):
        raise InputError("only PO and XLIFF files can be filled; name the format", Place(name))
    gap = " " * model.source_text.verbatim_text
    catalogue, encoding = open_catalogue(path, kind, encoding, model.languages, gap)
    warn_of_other_languages(catalogue.languages, model.languages, name)
    states = ("empty", "unreviewed") if fuzzy else ("empty",)
    numbers = [n for n, unit in enumerate(catalogue.units) if unit.state in states]
    work = Portable(each_or_fault, Portable(assess_units, pipeline, min_confidence > 0))
    tasks = batches((catalogue.units[number] for number in numbers), BATCH)
    results = track(
        chain.from_iterable(run_in_order(work, tasks, jobs)), "translating", len(numbers)
    )
    changes = _accepted(catalogue, name, zip(numbers, results, strict=True), min_confidence, tally)
    if not fuzzy and (old := len({u.entry for u in catalogue.units if u.state == "unreviewed"})):
        log.info(f"{old:,} entries await review and were left alone; --fuzzy fills them anew")
    return encoded(catalogue.written(changes, model.languages), kind, encoding, Place(name))


def encoded(text: str, kind: str, encoding: str, place: Place) -> bytes:
    try:
        return text.encode(encoding, "strict" if kind == "po" else "xmlcharrefreplace")
    except UnicodeEncodeError as error:
        cause = f"{encoding} has no {error.object[error.start]!r}; convert the file to UTF-8"
        raise InputError(cause, place) from None


def warn_of_other_languages(theirs: Languages, ours: Languages, name: str) -> None:
    for side, there, here in zip(("source", "target"), theirs, ours, strict=False):
        if not is_same_language(there, here):
            log.warning(f"{name}: its {side} language is {there}, but the model's is {here}")


def _accepted(
    catalogue: Catalogue,
    name: str,
    results: Iterator[tuple[int, _Result]],
    least: float,
    tally: Tally,
) -> dict[int, Change]:
    """Return the changes of the entries whose units all pass the checks, and log a summary."""
    changes: dict[int, Change] = {}
    outcomes, stale = Counter[str](), 0
    for _, group in groupby(results, lambda each: catalogue.units[each[0]].entry):
        entry = dict(group)
        place = Place(name, catalogue.units[min(entry)].line)
        found = {n: result for n, result in entry.items() if not isinstance(result, InputError)}
        faults = (fault or catalogue.fault(n, own.text) for n, (own, fault) in found.items())
        if errors := [result for result in entry.values() if isinstance(result, InputError)]:
            tally.fault(InputError(errors[0].cause, place))
            outcomes["failed"] += 1
        elif (fault := next(filter(None, faults), "")) == UNKNOWN:
            outcomes["unknown"] += 1
        elif fault:
            log.warning(f"{place}: not filled, since {fault}")
            outcomes["failed"] += 1
        elif any(own.confidence < least for own, _ in found.values()):
            outcomes["unsure"] += 1
        else:
            doubts = tuple(dict.fromkeys(d for own, _ in found.values() for d in own.doubts))
            drafted = tuple(dict.fromkeys(p for own, _ in found.values() for p in own.from_engine))
            whole = Assessment(
                "", doubts, min(own.confidence for own, _ in found.values()), drafted
            )
            tally.count(whole)
            changes |= {
                n: Change(own.text, remark=remark_on(whole)) for n, (own, _) in found.items()
            }
            outcomes["filled"] += 1
        stale += min(entry) not in changes and catalogue.units[min(entry)].state == "unreviewed"
    log.info(_summary(outcomes) + f"; {stale:,} of those keep their fuzzy text" * bool(stale))
    return changes


def remark_on(assessment: Assessment) -> str:
    words: dict[str, list[str]] = {}
    for doubt in assessment.doubts:
        words.setdefault(TITLES[doubt.kind], []).append(" ".join(doubt.words))
    if assessment.from_engine:
        words["from the engine"] = [" | ".join(assessment.from_engine)]
    return "; ".join(f"{title}: {', '.join(own)}" for title, own in words.items())


def _summary(outcomes: Counter[str]) -> str:
    reasons: Sequence[tuple[str, str]] = (
        ("unknown", "of which nothing is known"),
        ("failed", "that failed a check"),
        ("unsure", "of too low a confidence"),
    )
    left = ", ".join(f"{outcomes[key]:,} {title}" for key, title in reasons if outcomes[key])
    line = f"filled {outcomes['filled']:,} entries and marked them for review"
    return f"{line}; left {outcomes.total() - outcomes['filled']:,} empty: {left}" if left else line
