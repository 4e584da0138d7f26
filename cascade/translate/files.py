"""Translates a file into a file, or a folder into a folder, and keeps the report of the drafts."""

import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cascade.corpora.pairing import open_update
from cascade.formats.detection.writing import write_bytes, write_text
from cascade.formats.drafts import (
    Draft,
    digest_of,
    drafts_in,
    record_drafts,
    report_of,
    report_text,
    rows_by_unit,
)
from cascade.formats.opening import OpenFile, parsed, raw_file
from cascade.formats.pairs import UNNAMED
from cascade.formats.passages.passage import PassageFile
from cascade.formats.streams.reading import name_of
from cascade.formats.table import WORD
from cascade.support.disk.atomic import replacing_file
from cascade.support.errors import InputError, Place
from cascade.support.progress import log
from cascade.translate.file_plan import Job, Plan, plan_files
from cascade.translate.filling import Filled, Filler
from cascade.translate.request import Request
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
    plan = plan_files(source, output, format, filler.languages, update)
    FileRun(filler, update, encoding).write(plan)


@dataclass(frozen=True)
class FileRun:
    """`report` is one more file for the drafts of this run."""

    filler: Filler
    update: bool = False
    encoding: str | None = None
    report: str | None = None

    def write(self, plan: Plan) -> None:
        """Every file is read, translated and read again before the first is written."""
        opened = {job: file for job in plan.jobs if (file := self._opened(job, len(plan.jobs) > 1))}
        filled = {
            job: self.filler.filled(file, name_of(job.source)) for job, file in opened.items()
        }
        rows = {job: self._standing(job, opened[job], result) for job, result in filled.items()}
        for job, result in filled.items():
            self._store(job, result.data, rows[job])
        # A file that is there may be a screenshot in the target language.
        for source, output in (each for each in plan.copies if not each[1].exists()):
            with replacing_file(output) as draft:
                shutil.copyfile(source, draft)
        self.filler.log_summary()
        _tell_of_drafts([job for job in filled if job.format.is_monolingual and rows[job]])
        if self.report:
            named = (
                row._replace(file=str(j.output or "-")) for j in filled for row in filled[j].drafts
            )
            write_text(self.report, report_text(named))

    def _opened(self, job: Job, is_one_of_many: bool) -> OpenFile | None:
        if job.format == WORD and job.output is None and sys.stdout.isatty():
            raise InputError("a Word document cannot be shown here; name a file with -o")
        try:
            raw = raw_file(job.source, job.format, self.encoding, job.languages, self.filler.gap)
            if self.update and job.output:
                file = open_update(raw, job.format, job.output, self.encoding, self._translated)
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

    def _translated(self, texts: Sequence[str]) -> list[str]:
        return [
            each.text
            for each in self.filler.pipeline.assess_all(map(Request, texts), self.filler.jobs)
        ]

    def _standing(self, job: Job, file: OpenFile, result: Filled) -> list[Draft]:
        """Return the rows, old and new, that the result's texts are drafts of."""
        if not (job.format.is_monolingual or self.update):
            return []
        try:
            raw = raw_file(
                file.raw.name, job.format, file.raw.encoding, job.languages, data=result.data
            )
            written = parsed(
                raw._replace(languages=UNNAMED) if job.format.is_monolingual else raw, job.format
            ).catalogue
        except InputError as error:
            cause = (
                f"this is left as it is, since its translation would not be readable: {error.cause}"
            )
            raise InputError(cause, Place(str(job.output or name_of(job.source)))) from None
        if not isinstance(written, PassageFile):
            return []
        old = drafts_in(job.output) if job.output and self.update else []
        new = set(result.drafts)
        return [
            row._replace(digest=digest_of(written, written.passages[number])) if row in new else row
            for number, own in rows_by_unit([*old, *result.drafts], written).items()
            for row in [each for each in own if each in new] or own
        ]

    def _store(self, job: Job, data: bytes, rows: Sequence[Draft]) -> None:
        output = job.output
        if output is None:
            sys.stdout.buffer.write(data)
        elif not job.format.is_monolingual or (output.exists() and not output.is_file()):
            write_bytes(output, data)
        else:
            output.parent.mkdir(parents=True, exist_ok=True)
            if output.exists() and not self.update:
                self._keep_if_reviewed(job, output)
            # The report comes first, so that no draft is ever in the file without its row.
            record_drafts(output, lambda old: [*old, *rows])
            write_bytes(output, data)
            record_drafts(output, lambda _: rows)

    def _keep_if_reviewed(self, job: Job, output: Path) -> None:
        """Copy a file that is about to be replaced, unless it has nothing but drafts."""
        with suppress(InputError):
            old = parsed(raw_file(output, job.format, self.encoding), job.format).catalogue
            if isinstance(old, PassageFile) and len(rows_by_unit(drafts_in(output), old)) == len(
                old.units
            ):
                return
        shutil.copyfile(output, copy := output.with_name(f".{output.name}.old"))
        log.warning(f"{output} is replaced, and is kept as {copy.name}; --update would add to it")


def _tell_of_drafts(jobs: Sequence[Job]) -> None:
    if reports := list(dict.fromkeys(report_of(job.output) for job in jobs if job.output)):
        more = f" and {len(reports) - 1:,} more of that name" * (len(reports) > 1)
        log.info(f"the drafts are listed, the doubtful ones first, in {reports[0]}{more}")
    elif jobs:
        log.info(
            "this format cannot mark a draft, so only with -o can `learn` tell the drafts apart"
        )
