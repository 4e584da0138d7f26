"""Translate text, one output line for each input line.

With -m it uses a model, and with -g a grammar: alone, or on top of the model, where its rules
win. With neither it uses the shipped German-to-English example.

Numbers, placeholders, code and markup come through unchanged, and a source that stands in the
training text gets the translation that it has there. A closing line counts the doubts.

A catalogue (PO, XLIFF, Qt, xcstrings) comes out with its untranslated entries filled and marked.
A resource file (JSON, Android, YAML and others), a document (Markdown, HTML, subtitles, Word) or a
folder comes out in the target language, and its drafts are listed in a report beside it.

example:
  echo "Wir treffen uns am Montag." | cascade translate
  cascade translate test.de -m model -g fixes.grm > test.en
  cascade translate test.de -m model --json --keep-going
  cascade translate en.po -m model -o en.po
  cascade translate en.json -m model -o de.json --update
  cascade translate docs/en -m model -o docs/de
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from cascade.cli import options, word_based
from cascade.cli.options import Line
from cascade.formats.table import HTML, MARKDOWN, TEXT, TRANSLATABLE, Format
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import Portable, batches, forking
from cascade.support.progress import log

if TYPE_CHECKING:
    from cascade.translate.tally import Tally
    from cascade.translate.translation import Assessment
    from cascade.translate.translator import Translator


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", default="-", metavar="FILE", help="or a folder (default: stdin)"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="write here, whole or not at all")
    parser.add_argument(
        "--format",
        choices=TRANSLATABLE,
        metavar="NAME",
        help=f"of FILE: {', '.join(TRANSLATABLE)} (default: by its name and content)",
    )
    about = "keep the translations that OUT has, and fill only what it lacks"
    parser.add_argument("--update", action="store_true", help=about)
    about = "also list this run's drafts and their doubts in this table"
    parser.add_argument("--report", metavar="TSV", help=about)
    parser.add_argument(
        "--fuzzy", action="store_true", help="also fill the drafts and fuzzy entries anew"
    )
    parser.add_argument(
        "--min-confidence",
        type=options.share,
        default=0.0,
        metavar="X",
        help="leave a file's entries untranslated whose confidence, from 0 to 1, is below this",
    )
    options.add_translator(parser)
    options.add_nbest(parser)
    parser.add_argument(
        "--json", action="store_true", help="for each line an object: text, doubts and confidence"
    )
    parser.add_argument(
        "--keep-going",
        action="store_true",
        help="a bad line gives a warning and an empty line; the status is 2 at the end",
    )
    parser.add_argument(
        "--lattice", action="store_true", help="each line is a word lattice in the PLF format"
    )
    parser.add_argument(
        "--second-pass",
        action="store_true",
        help="translate FILE twice, first to select the background text that is most like it",
    )
    options.add_jobs(parser)
    options.add_scheduler(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.detection.sniffing import is_pipe
    from cascade.model.disk.folder import is_word_based
    from cascade.translate.tally import Tally
    from cascade.translate.translator import pipeline_of

    if arguments.nbest and arguments.json:
        raise InputError("--json is for the best translation alone, so leave out --nbest")
    # A pipe may keep us waiting, so the model opens first. A file is refused before that work.
    by_words = arguments.model is not None and is_word_based(arguments.model)
    word_lines = word_based.line_translator(arguments) if by_words else None
    opened = cache(partial(options.open_translator, arguments))
    is_folder = Path(arguments.file).is_dir()
    is_piped = is_pipe(arguments.file) and not is_folder
    if is_piped and not by_words:
        opened()
    kind = None if is_folder else _format_of(arguments, by_words)
    _check_options(arguments, kind, by_words)
    if arguments.second_pass:
        if is_piped or arguments.lattice:
            raise InputError("--second-pass needs a file of text or a catalogue, to read it twice")
        sources = _sources(arguments, kind, opened())
        opened = cache(partial(opened().adapted_to, sources, jobs=arguments.jobs))
    tally = Tally(arguments.keep_going)
    with forking(is_safe=not by_words and pipeline_of(opened()).is_self_contained):
        if kind == TEXT:
            settings = arguments.lattice, arguments.nbest, arguments.json
            together = word_lines or Portable(_translate_lines, opened(), *settings)
            with _opened(arguments.output) as output:
                _translate_text(together, arguments, output, tally)
        else:
            _translate_files(opened(), arguments, kind, tally)
    if tally.doubtful and not arguments.json:
        sys.stdout.flush()
        is_text = kind == TEXT
        log.info(
            tally.summary("lines" if is_text else "messages") + "; --json lists them" * is_text
        )
    return 2 if tally.faults else 0


def _format_of(arguments: argparse.Namespace, by_words: bool) -> Format:
    """Markdown and HTML are lines of text too, for the options and the models that need those."""
    from cascade.formats.detection.sniffing import kind_to_translate

    kind, arguments.file = kind_to_translate(arguments.file, arguments.format)
    needs_lines = arguments.nbest or arguments.lattice or arguments.json or by_words
    return TEXT if needs_lines and kind in (MARKDOWN, HTML) and not arguments.format else kind


def _check_options(arguments: argparse.Namespace, kind: Format | None, by_words: bool) -> None:
    """A folder has no `kind`."""
    from cascade.formats.detection.writing import check_name, check_outputs
    from cascade.formats.streams.reading import name_of, suffix_of

    title = kind.title if kind else "a folder"
    if kind != TEXT and (arguments.nbest or arguments.lattice or arguments.json):
        raise InputError(f"--nbest, --lattice and --json are for text, not for {title}")
    if kind != TEXT and by_words:
        cause = f"a word-based model translates only lines of text, not {title}"
        raise InputError(cause, Place(name_of(arguments.file)))
    for name in ("fuzzy", "update", "report", "min_confidence") if kind == TEXT else ():
        if getattr(arguments, name):
            advice = "; for text, --json gives it" * (name in ("report", "min_confidence"))
            raise InputError(f"--{name.replace('_', '-')} is not for lines of text{advice}")
    if arguments.update and arguments.output in (None, "-"):
        raise InputError("--update needs the file to update, so name it with -o")
    if arguments.report:
        check_name(arguments.report, "a TSV table")
        check_outputs([arguments.report], [arguments.file, arguments.output])
    if arguments.output and kind == TEXT:
        # Text comes out in the form in which it came in.
        fitting = [".json", ".jsonl", ".ndjson"] if arguments.json else [suffix_of(arguments.file)]
        check_name(arguments.output, "lines of text", fitting)


def _sources(
    arguments: argparse.Namespace, kind: Format | None, translator: "Translator"
) -> list[str]:
    """Return the texts that need a translation."""
    from cascade.corpora.side_by_side import read_sources
    from cascade.formats.opening import open_file
    from cascade.formats.streams.reading import read_blocks
    from cascade.translate.translator import pipeline_of

    languages = pipeline_of(translator).model.languages
    if kind is None:
        return read_sources(arguments.file, arguments.encoding, languages)
    if kind == TEXT:
        blocks = read_blocks(arguments.file, arguments.encoding)
        return [line for block in blocks for line in block if isinstance(line, str)]
    units = open_file(arguments.file, kind, arguments.encoding, languages).catalogue.units
    return [unit.source for unit in units if unit.state in ("empty", "unreviewed")]


def _translate_files(
    translator: "Translator", arguments: argparse.Namespace, kind: Format | None, tally: "Tally"
) -> None:
    from cascade.translate.file_plan import plan_files
    from cascade.translate.files import FileRun
    from cascade.translate.filling import Filler
    from cascade.translate.translator import pipeline_of

    settings = arguments.fuzzy, arguments.min_confidence, arguments.jobs, tally
    filler = Filler(pipeline_of(translator), *settings)
    name = kind.name if kind else arguments.format
    plan = plan_files(arguments.file, arguments.output, name, filler.languages, arguments.update)
    FileRun(filler, arguments.update, arguments.encoding, arguments.report).write(plan)


@contextmanager
def _opened(path: str | None) -> Iterator[BinaryIO]:
    from cascade.formats.detection.writing import writing

    if path in (None, "-"):
        yield sys.stdout.buffer
    else:
        with writing(str(path)) as file:
            yield file


def _translate_text(
    together: Callable[[Sequence[Line]], Sequence["Assessment | str"]],
    arguments: argparse.Namespace,
    output: BinaryIO,
    tally: "Tally",
) -> None:
    from itertools import count

    from cascade.formats.streams.reading import name_of, read_blocks
    from cascade.support.parallel.streaming import stream_in_order
    from cascade.support.progress import track
    from cascade.translate.searching import BATCH
    from cascade.translate.tally import each_or_fault

    name, delivered = name_of(arguments.file), count(1)

    def deliver(results: Sequence["Assessment | str | InputError"]) -> None:
        for result, number in zip(results, delivered, strict=False):
            if isinstance(result, InputError):
                output.flush()
                tally.fault(InputError(result.cause, Place(name, number)))
            elif not isinstance(result, str):
                tally.count(result)
            output.write(f"{_printed(result, arguments.json)}\n".encode())
        output.flush()

    # Only lines that have arrived go into a batch, so that none waits for the next.
    numbers, blocks = count(), read_blocks(arguments.file, arguments.encoding)
    tasks = (
        [(next(numbers), line) for line in batch]
        for block in blocks
        for batch in batches(block, BATCH)
    )
    is_watched = sys.stdout.isatty() and not arguments.output
    has_bar = not is_watched and (arguments.file != "-" or not sys.stdin.isatty())
    work = Portable(each_or_fault, together)
    stream_in_order(
        work, track(tasks, "translating") if has_bar else tasks, deliver, arguments.jobs
    )


def _translate_lines(
    translator: "Translator",
    are_lattices: bool,
    nbest: int | None,
    rated: bool,
    lines: Sequence[Line],
) -> Sequence["Assessment | str"]:
    from cascade.search.lattice import Lattice
    from cascade.translate.request import Request
    from cascade.translate.translator import pipeline_of

    sources: list[str | Lattice] = []
    for _, line in lines:
        if isinstance(line, InputError):
            raise line
        sources.append(Lattice.from_plf(line) if are_lattices else line)
    if not nbest:
        return pipeline_of(translator).assess([Request(s, wants_confidence=rated) for s in sources])
    lists = (translator.nbest(source, nbest) for source in sources)
    return [options.format_nbest(n, best) for (n, _), best in zip(lines, lists, strict=True)]


def _printed(result: "Assessment | str | InputError", is_json: bool) -> str:
    import json

    from cascade.translate.translation import as_json

    if isinstance(result, str):
        return result
    if isinstance(result, InputError):
        failed = {"text": "", "doubts": [], "confidence": 0.0, "error": result.cause}
        return json.dumps(failed, ensure_ascii=False) if is_json else ""
    return json.dumps(as_json(result), ensure_ascii=False) if is_json else result.text
