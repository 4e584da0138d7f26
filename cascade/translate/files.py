"""Translates a file into a file, or a folder into a folder, and keeps the report of the drafts."""

import shutil
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cascade.corpora.folders import bilingual_files, files_in, format_in_folder, monolingual_files
from cascade.corpora.pairing import language_of_path, open_update
from cascade.formats.detection.sniffing import kind_to_translate
from cascade.formats.detection.writing import check_name, check_outputs, write_bytes, write_text
from cascade.formats.drafts import Draft, drafts_in, record_drafts, report_of, report_text
from cascade.formats.language_paths import in_language, language_in
from cascade.formats.opening import OpenFile, parsed, raw_file
from cascade.formats.pairs import Languages, is_same_language
from cascade.formats.streams.reading import name_of, suffix_of
from cascade.formats.table import TEXT, TRANSLATABLE, Format, suffixes_of
from cascade.support.disk.atomic import replacing_file
from cascade.support.errors import InputError, Place
from cascade.support.progress import log
from cascade.translate.filling import Filled, Filler
from cascade.translate.translator import Translator, pipeline_of


def translate_files(
    translator: Translator,
    source: str | Path,
    output: str | Path,
    *,
    update: bool = False,
    format: str | None = None,
    fuzzy: bool = False,
    min_confidence: float = 0.0,
    encoding: str | None = None,
    jobs: int | None = None,
) -> None:
    """Write the translation of a file or a folder, as `cascade translate SOURCE -o OUTPUT` does.

    `update` keeps what the output has already. The drafts that a format cannot mark are listed in
    a report beside the output. The other arguments are those of `fill_file`.
    """
    filler = Filler(pipeline_of(translator), fuzzy, min_confidence, jobs)
    FileRun(filler, update, encoding).write(plan_files(source, output, format, filler.languages))


class Job(NamedTuple):
    """A file to translate, or without a `format` to copy. No `output` means standard output."""

    source: str | Path
    output: Path | None
    format: Format | None


def plan_files(
    source: str | Path, output: str | Path | None, format: str | None, languages: Languages
) -> list[Job]:
    """Return what is to be written. Raises InputError for an output that must not be."""
    target = None if output is None or str(output) == "-" else Path(output)
    if not Path(source).is_dir():
        kind, source = kind_to_translate(source, format)
        jobs = [Job(source, target, kind)]
    elif target is None:
        raise InputError(
            "a folder is translated into a folder; name it with -o", Place(str(source))
        )
    else:
        jobs = list(_of_folder(Path(source), target, format, languages))
    for job in (each for each in jobs if each.output and each.format):
        check_output(job)
    return jobs


def check_output(job: Job) -> None:
    assert job.format and job.output
    fitting = [*suffixes_of(job.format), suffix_of(job.source)]
    check_name(job.output, job.format.title.removeprefix("a ").removeprefix("an "), fitting)
    # A catalogue keeps its sources, and so may be filled in place.
    check_outputs([str(job.output)], [str(job.source)] * (job.format.family != "catalogue"))


def _of_folder(
    source: Path, output: Path, format: str | None, languages: Languages
) -> Iterator[Job]:
    """Yield the files that are in the source language. A manual's images are copied with it."""
    if output.exists() and not output.is_dir():
        raise InputError(
            "a folder is translated into a folder, but this is a file", Place(str(output))
        )
    is_inner = output.resolve() != source.resolve() and output.resolve().is_relative_to(
        source.resolve()
    )
    kinds = {
        path: format_in_folder(path)
        for path in files_in(source)
        if path.is_file() and not (is_inner and path.resolve().is_relative_to(output.resolve()))
    }
    if format:
        chosen = {path for path, kind in kinds.items() if kind == TRANSLATABLE[format]}
        chosen = {path for path in chosen if format != TEXT.name or suffix_of(path) == ".txt"}
    else:
        chosen = {*monolingual_files(source), *bilingual_files(source)}
    chosen = {path for path in chosen & kinds.keys() if kinds[path].reader}
    codes = {path: language_in(path.relative_to(source))[0] for path in chosen}
    has_source = any(code and is_same_language(code, languages.source) for code in codes.values())
    names = [language_in(path.relative_to(source))[1] for path in chosen]
    is_mixed = has_source or len(set(names)) < len(names)
    if not chosen:
        raise InputError("there is no file to translate in this folder", Place(str(source)))
    has_documents = any(kinds[path].family == "document" for path in chosen)
    for path, kind in kinds.items():
        name = path.relative_to(source)
        if path not in chosen:
            yield from [Job(path, output / name, None)] * has_documents
        elif not (is_mixed and codes[path] and kind.is_monolingual):
            yield Job(path, output / name, kind)
        elif is_same_language(codes[path], languages.source):
            yield Job(path, output / in_language(name, languages.target), kind)


@dataclass(frozen=True)
class FileRun:
    """`report` is one more file for the drafts of this run."""

    filler: Filler
    update: bool = False
    encoding: str | None = None
    report: str | None = None

    def write(self, jobs: Sequence[Job]) -> None:
        """Every file is read and translated before the first is written."""
        opened = {job: file for job in jobs if (file := self._opened(job, len(jobs) > 1))}
        filled = {
            job: self.filler.filled(file, name_of(job.source)) for job, file in opened.items()
        }
        for job, result in filled.items():
            self._store(job, result)
        for job in (each for each in jobs if not each.format and each.output):
            _copy_if_missing(Path(job.source), Path(job.output or ""))
        self.filler.log_summary()
        listed = {
            job: each.drafts
            for job, each in filled.items()
            if job.format and job.format.is_monolingual
        }
        self._tell_of_drafts({job: rows for job, rows in listed.items() if rows})
        if self.report:
            rows = (
                row._replace(file=str(job.output or "-"))
                for job, own in filled.items()
                for row in own.drafts
            )
            write_text(self.report, report_text(rows))

    def _opened(self, job: Job, is_one_of_many: bool) -> OpenFile | None:
        if job.format is None:
            return None
        try:
            raw = raw_file(
                job.source, job.format, self.encoding, self._languages(job), self.filler.gap
            )
            if self.update and job.output:
                file = open_update(raw, job.format, job.output, self.encoding)
            else:
                file = parsed(raw, job.format)
        except InputError as error:
            if not is_one_of_many:
                raise
            self.filler.tally.fault(error)
            return None
        # Among Android's resources, a file of colours has no translation.
        is_needless = (
            is_one_of_many and job.format.family == "resource" and not file.catalogue.units
        )
        return None if is_needless else file

    def _languages(self, job: Job) -> Languages:
        """The output's path may name the region, or a language that the model does not know."""
        ours = self.filler.languages
        named = (
            language_of_path(job.output)
            if job.output and job.format and job.format.is_monolingual
            else ""
        )
        if (
            named
            and job.output
            and not is_same_language(named, ours.target)
            and job.output.stem == named
        ):
            log.warning(
                f"{job.output}: its name says {named}, but the model translates into {ours.target}"
            )
        return (
            ours._replace(target=named) if named and is_same_language(named, ours.target) else ours
        )

    def _store(self, job: Job, result: Filled) -> None:
        if job.output is None:
            sys.stdout.buffer.write(result.data)
            return
        if not (job.format and job.format.is_monolingual) or (
            job.output.exists() and not job.output.is_file()
        ):
            write_bytes(job.output, result.data)
            return
        # The report comes first, so that no draft is ever in the file without its row.
        job.output.parent.mkdir(parents=True, exist_ok=True)
        record_drafts(job.output, lambda old: [*old, *result.drafts])
        write_bytes(job.output, result.data)
        standing = self._standing(job)
        record_drafts(job.output, lambda _: standing)

    def _standing(self, job: Job) -> list[Draft]:
        """Return the rows of the report whose texts the output now has."""
        assert job.output and job.format
        drafts = drafts_in(job.output)
        file = parsed(raw_file(job.output, job.format, self.encoding), job.format)
        found = (drafts.find(unit.context, unit.source) for unit in file.catalogue.units)
        return list(dict.fromkeys(filter(None, found)))

    def _tell_of_drafts(self, listed: dict[Job, Sequence[Draft]]) -> None:
        reports = dict.fromkeys(report_of(job.output) for job in listed if job.output)
        if reports:
            more = f" and {len(reports) - 1:,} more of that name" * (len(reports) > 1)
            log.info(
                f"the drafts are listed, the doubtful ones first, in {next(iter(reports))}{more}"
            )
        elif listed and not self.report:
            log.info("this format cannot mark a draft; with -o or --report, the drafts are listed")


def _copy_if_missing(source: Path, output: Path) -> None:
    """A file that is there may be a screenshot in the target language."""
    if not output.exists():
        with replacing_file(output) as draft:
            shutil.copyfile(source, draft)
