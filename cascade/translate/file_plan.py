"""Works out which files a run writes, and refuses an output that would do harm."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cascade.corpora.folders import (
    bilingual_files,
    files_in,
    format_in_folder,
    lies_in,
    listed,
    monolingual_files,
)
from cascade.formats.detection.sniffing import kind_to_translate
from cascade.formats.detection.writing import check_name, check_outputs
from cascade.formats.language_paths import in_language, language_in
from cascade.formats.pairs import Languages, is_same_language
from cascade.formats.streams.reading import suffix_of
from cascade.formats.table import TEXT, Format, suffixes_of
from cascade.support.errors import InputError, Place
from cascade.support.progress import log


class Job(NamedTuple):
    """A file to translate. No `output` means standard output.

    The output's path may name a region, or a language that the model does not know. So each job has
    its own `languages`.
    """

    source: str | Path
    output: Path | None
    format: Format
    languages: Languages


class Plan(NamedTuple):
    """`copies` are the other files of a manual, such as images, each with its new path."""

    jobs: Sequence[Job]
    copies: Sequence[tuple[Path, Path]] = ()


def plan_files(
    source: str | Path,
    output: str | Path | None,
    format: str | None,
    languages: Languages,
    update: bool,
) -> Plan:
    target = None if output is None or str(output) == "-" else Path(output)
    if not Path(source).is_dir():
        kind, source = kind_to_translate(source, format)
        plan = Plan([Job(source, target, kind, languages)])
    elif target is None or (target.exists() and not target.is_dir()):
        raise InputError(
            "a folder is translated into a folder; name one with -o", Place(str(source))
        )
    else:
        plan = _of_folder(Path(source), target, format, languages, update)
    for job in (each for each in plan.jobs if each.output):
        check_name(
            str(job.output), job.format.title, [*suffixes_of(job.format), suffix_of(job.source)]
        )
    # A catalogue keeps its sources, and so may be filled in place.
    inputs = [str(job.source) for job in plan.jobs if job.format.family != "catalogue"]
    check_outputs([str(job.output) for job in plan.jobs if job.output], inputs)
    return plan._replace(jobs=[_with_named_language(job, update) for job in plan.jobs])


def _with_named_language(job: Job, update: bool) -> Job:
    if job.output is None or not job.format.is_monolingual:
        return job
    (own, name), (named, other) = (
        language_in(Path(p).absolute()) for p in (job.source, job.output)
    )
    if is_same_language(named, job.languages.target):
        return job._replace(languages=job.languages._replace(target=named or job.languages.target))
    # Many a folder and many a page has a name like a language's code.
    if named != own and (name.name == other.name or job.output.stem == named):
        cause = f"its path says {named}, but the model translates into {job.languages.target}"
        if update and job.output.exists():
            raise InputError(cause, Place(str(job.output)))
        log.warning(f"{job.output}: {cause}")
    return job


def _of_folder(
    source: Path, output: Path, format: str | None, languages: Languages, update: bool
) -> Plan:
    if lies_in(output, source):  # `res/values-de` is the translation of `res/values`.
        inner = language_in(output.resolve().relative_to(source.resolve()) / "_", 1)[1].parent
        source = (
            source / inner if (source / inner).is_dir() and source / inner != output else source
        )
    is_inner = lies_in(output, source)
    files = [f for f in files_in(source) if f.is_file() and not (is_inner and lies_in(f, output))]
    kinds = {path: format_in_folder(path) for path in files}
    if format:
        chosen = {
            f
            for f in files
            if kinds[f].name == format and (kinds[f] != TEXT or suffix_of(f) == ".txt")
        }
    else:
        chosen = {
            f
            for f in (*monolingual_files(source), *bilingual_files(source))
            if kinds.get(f, TEXT) != TEXT
        }
    names = dict(
        _output_names(
            sorted(f.relative_to(source) for f in chosen if kinds[f].reader), source, languages
        )
    )
    if not names:
        raise InputError("there is no file to translate in this folder", Place(str(source)))
    jobs = [
        Job(source / old, output / new, kinds[source / old], languages)
        for old, new in names.items()
    ]
    for job in (each for each in jobs if each.format.is_monolingual and not update):
        if job.output != job.source and job.output in chosen:
            raise InputError(
                "this would be replaced; add --update to keep it", Place(str(job.output))
            )
    others = [f for f in files if f not in chosen] * any(
        kinds[f].family == "document" for f in chosen
    )
    return Plan(jobs, [(path, output / path.relative_to(source)) for path in others])


def _output_names(
    names: Sequence[Path], folder: Path, languages: Languages
) -> Iterator[tuple[Path, Path]]:
    """Yield each file that is in the source language, with the name of its translation.

    Only where some path names one of our two languages do the other paths name theirs.
    """
    found = {
        name: language_in(name) for name in names if format_in_folder(folder / name).is_monolingual
    }

    def is_in(name: Path, language: str) -> bool:
        return bool(name in found and found[name][0] and language) and is_same_language(
            found[name][0], language
        )

    is_mixed = any(is_in(name, language) for name in names for language in languages[:2])
    existing = {found[name][1]: name for name in reversed(names) if is_in(name, languages.target)}
    foreign = []
    for name in names:
        if not (is_mixed and name in found and found[name][0]):
            yield name, name
        elif is_in(name, languages.source):
            yield name, existing.get(found[name][1]) or Path(in_language(name, languages.target))
        elif not is_in(name, languages.target):
            foreign.append(str(name))
    if foreign:
        log.info(
            f"left out {len(foreign):,} file(s) whose paths name other languages: {listed(foreign)}"
        )
