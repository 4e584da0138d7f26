"""Translate text, one output line for each input line.

With -m it uses a model, and with -g a grammar: alone, or on top of the model, where its rules
win. With neither it uses the shipped German-to-English example.

A PO or XLIFF file comes out as it was, with its untranslated entries filled and marked for review.

example:
  echo "Wir treffen uns am Montag." | cascade translate
  cascade translate test.de -m model -g fixes.grm > test.en
  cascade translate en.po -m model -o en.po
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, BinaryIO

from cascade.cli import options
from cascade.support.errors import InputError, Place

if TYPE_CHECKING:
    from cascade.model.translator import Translator

Lines = list[tuple[int, str]]  # each with its number from 0


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="default: stdin")
    parser.add_argument("-o", "--output", metavar="OUT", help="write here, whole or not at all")
    parser.add_argument(
        "--format", choices=("text", "po", "xliff"), help="of FILE (default: by its suffix)"
    )
    options.add_translator(parser)
    options.add_nbest(parser)
    parser.add_argument(
        "--lattice", action="store_true", help="each line is a word lattice in Moses's PLF format"
    )
    options.add_jobs(parser)
    options.add_scheduler(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.model.filling import fill_file, format_of

    kind = arguments.format or format_of(arguments.file) or "text"
    if kind != "text" and (arguments.nbest or arguments.lattice):
        raise InputError("--nbest and --lattice are for text, not for PO or XLIFF")
    translator = options.open_translator(arguments)
    with _opened(arguments.output) as output:
        if kind == "text":
            _translate_text(translator, arguments, output)
        else:
            settings = {"encoding": arguments.encoding, "jobs": arguments.jobs}
            output.write(fill_file(translator, arguments.file, format=kind, **settings))
    return 0


@contextmanager
def _opened(path: str | None) -> Iterator[BinaryIO]:
    from cascade.support.atomic import replacing_file

    if path in (None, "-"):
        yield sys.stdout.buffer
    else:
        with replacing_file(str(path)) as draft, draft.open("wb") as file:
            yield file


def _translate_text(
    translator: "Translator", arguments: argparse.Namespace, output: BinaryIO
) -> None:
    from itertools import count

    from cascade.model.translator import BATCH
    from cascade.support.progress import track
    from cascade.support.shards import Portable, batches
    from cascade.support.streaming import stream_in_order
    from cascade.text.reading import name_of, read_blocks

    def deliver(result: tuple[list[str], InputError | None]) -> None:
        output.write("".join(f"{line}\n" for line in result[0]).encode())
        output.flush()
        if result[1]:
            raise result[1]

    # Only lines that have arrived go into a batch, so that none waits for the next.
    numbers, blocks = count(), read_blocks(arguments.file, arguments.encoding)
    tasks = (
        [(next(numbers), line) for line in batch]
        for block in blocks
        for batch in batches(block, BATCH)
    )
    is_watched = sys.stdout.isatty() and not arguments.output
    has_bar = not is_watched and (arguments.file != "-" or not sys.stdin.isatty())
    work = Portable(
        _translate_lines, translator, name_of(arguments.file), arguments.lattice, arguments.nbest
    )
    stream_in_order(
        work, track(tasks, "translating") if has_bar else tasks, deliver, arguments.jobs
    )


def _translate_lines(
    translator: "Translator", name: str, are_lattices: bool, nbest: int | None, lines: Lines
) -> tuple[list[str], InputError | None]:
    """The outputs up to the first bad line, and its error."""
    from cascade.search.lattice import Lattice

    def outputs(some: Lines) -> list[str]:
        sources = [Lattice.from_plf(line) if are_lattices else line for _, line in some]
        if not nbest:
            return translator._translate_batch(sources)
        lists = (translator.nbest(source, nbest) for source in sources)
        return [options.format_nbest(n, best) for (n, _), best in zip(some, lists, strict=True)]

    with suppress(InputError):
        return outputs(lines), None
    done: list[str] = []
    for number, line in lines:
        try:
            done += outputs([(number, line)])
        except InputError as error:
            return done, InputError(error.cause, Place(name, number + 1))
    return done, None
