"""Translate text, one output line for each input line.

With -m it uses a model, and with -g a grammar: alone, or on top of the model, where its rules
win. With neither it uses the shipped German-to-English example.

example:
  echo "Wir treffen uns am Montag." | cascade translate
  cascade translate test.de -m model -g fixes.grm > test.en
"""

import argparse
import sys

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="default: stdin")
    options.add_translator(parser)
    options.add_nbest(parser)
    parser.add_argument(
        "--lattice", action="store_true", help="each line is a word lattice in Moses's PLF format"
    )
    options.add_encoding(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.search.lattice import parse_plf
    from cascade.support.errors import InputError, Place
    from cascade.support.progress import track
    from cascade.support.streaming import stream_in_order
    from cascade.text.reading import name_of, read_lines

    translator = options.open_translator(arguments)

    def translate(numbered: tuple[int, str]) -> str:
        number, line = numbered
        try:
            source = parse_plf(line) if arguments.lattice else line
            if not arguments.nbest:
                return translator.translate(source)
            best = translator.nbest(source, arguments.nbest)
        except InputError as error:
            raise InputError(error.cause, Place(name_of(arguments.file), number + 1)) from None
        return options.format_nbest(number, best)

    lines = read_lines(arguments.file, arguments.encoding)
    if not sys.stdout.isatty() and (arguments.file != "-" or not sys.stdin.isatty()):
        lines = track(lines, "translating")
    stream_in_order(
        translate, enumerate(lines), lambda text: print(text, flush=True), arguments.jobs
    )
    return 0
