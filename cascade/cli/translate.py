"""Translate text, one output line for each input line.

With -m it uses a model, and with -g a grammar: alone, or on top of the model, where its rules
win. With neither it uses the shipped German-to-English example.

Numbers, placeholders, code and markup come through unchanged, and a source that stands in the
training text gets the translation that it has there. A closing line counts the doubts.

A PO or XLIFF file comes out as it was, with its untranslated entries filled and marked for review.

example:
  echo "Wir treffen uns am Montag." | cascade translate
  cascade translate test.de -m model -g fixes.grm > test.en
  cascade translate test.de -m model --json --keep-going
  cascade translate en.po -m model -o en.po
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import TYPE_CHECKING, BinaryIO

from cascade.cli import options, word_based
from cascade.cli.options import Line
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import Portable, batches
from cascade.support.progress import log

if TYPE_CHECKING:
    from cascade.translate.tally import Tally
    from cascade.translate.translation import Assessment
    from cascade.translate.translator import Translator


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="default: stdin")
    parser.add_argument("-o", "--output", metavar="OUT", help="write here, whole or not at all")
    parser.add_argument(
        "--format", choices=("text", "po", "xliff"), help="of FILE (default: by its content)"
    )
    parser.add_argument(
        "--fuzzy", action="store_true", help="also fill a catalogue's fuzzy entries anew"
    )
    parser.add_argument(
        "--min-confidence",
        type=options.share,
        default=0.0,
        metavar="X",
        help="leave a catalogue's entries empty whose confidence, from 0 to 1, is below this",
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
    from cascade.formats.detection.sniffing import is_pipe, kind_to_translate
    from cascade.formats.streams.reading import name_of
    from cascade.model.disk.folder import is_word_based
    from cascade.translate.tally import Tally

    if arguments.nbest and arguments.json:
        raise InputError("--json is for the best translation alone, so leave out --nbest")
    # A pipe may keep us waiting, so the model opens first. A file is refused before that work.
    by_words = arguments.model is not None and is_word_based(arguments.model)
    word_lines = word_based.line_translator(arguments) if by_words else None
    opened = cache(partial(options.open_translator, arguments))
    if is_pipe(arguments.file) and not by_words:
        opened()
    kind = arguments.format
    if not kind:
        kind, arguments.file = kind_to_translate(arguments.file)
    if kind != "text" and (arguments.nbest or arguments.lattice or arguments.json):
        raise InputError("--nbest, --lattice and --json are for text, not for PO or XLIFF")
    if kind != "text" and by_words:
        cause = "a word-based model translates only lines of text, not PO or XLIFF"
        raise InputError(cause, Place(name_of(arguments.file)))
    if kind == "text" and arguments.fuzzy:
        raise InputError("--fuzzy is for PO and XLIFF files")
    if kind == "text" and arguments.min_confidence:
        raise InputError("--min-confidence is for PO and XLIFF files; for text, --json gives it")
    if arguments.output:
        _check_output(arguments, kind)
    if arguments.second_pass:
        if is_pipe(arguments.file) or arguments.lattice:
            raise InputError("--second-pass needs a file of text or a catalogue, to read it twice")
        opened = cache(partial(opened().adapted_to, _sources(arguments, kind), jobs=arguments.jobs))
    settings = arguments.lattice, arguments.nbest, arguments.json
    together = word_lines or Portable(_translate_lines, opened(), *settings)
    tally = Tally(arguments.keep_going)
    with _opened(arguments.output) as output:
        if kind == "text":
            _translate_text(together, arguments, output, tally)
        else:
            from cascade.translate.filling import fill

            filling = arguments.fuzzy, arguments.min_confidence, arguments.encoding, arguments.jobs
            output.write(fill(opened(), arguments.file, kind, *filling, tally))
    if tally.doubtful and not arguments.json:
        sys.stdout.flush()
        log.info(
            tally.summary("lines") + "; --json lists them"
            if kind == "text"
            else tally.summary("messages")
        )
    return 2 if tally.faults else 0


def _sources(arguments: argparse.Namespace, kind: str) -> list[str]:
    """Return the texts of the file that need a translation."""
    from cascade.formats.detection.kinds import open_catalogue
    from cascade.formats.streams.reading import read_blocks

    if kind == "text":
        blocks = read_blocks(arguments.file, arguments.encoding)
        return [line for block in blocks for line in block if isinstance(line, str)]
    units = open_catalogue(arguments.file, kind, arguments.encoding)[0].units
    return [unit.source for unit in units if unit.state in ("empty", "unreviewed")]


def _check_output(arguments: argparse.Namespace, kind: str) -> None:
    from cascade.formats.detection.kinds import BY_SUFFIX
    from cascade.formats.detection.writing import check_name
    from cascade.formats.streams.reading import suffix_of

    fitting = [suffix for suffix, own in BY_SUFFIX.items() if own == kind]
    fitting += [".xml"] if kind == "xliff" else []
    # Text comes out in the form in which it came in.
    fitting += [".json", ".jsonl", ".ndjson"] if arguments.json else [suffix_of(arguments.file)]
    check_name(arguments.output, "lines of text" if kind == "text" else kind.upper(), fitting)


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
