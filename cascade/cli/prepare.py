"""Clean a corpus: character widths, word segmentation, and filters.

It prints SOURCE<TAB>TARGET, which `cascade train` reads, and counts what it drops, by reason.
Text to be translated needs the same cutting: --text does that to one file and drops no line.

example:
  cascade prepare raw.zh raw.en --source-words words.zh -o train.zh train.en
  cascade prepare --text test.zh --source-words words.zh | cascade translate -m model
"""

import argparse
import sys
from collections.abc import Iterable
from contextlib import ExitStack

from cascade.cli import options
from cascade.support.errors import InputError


def define(parser: argparse.ArgumentParser) -> None:
    options.add_corpus(parser)
    about = "SRC TGT, or one .tsv, .csv, .xlsx, .tmx or .po file"
    parser.add_argument("-o", "--output", nargs="+", metavar="FILE", help=about)
    parser.add_argument("--text", action="store_true", help="SRC is text in one language")
    for side in "source", "target":
        about = f"a word list to cut the {side} with"
        parser.add_argument(f"--{side}-words", metavar="FILE", help=about)
    parser.add_argument("--keep-width", action="store_true", help="leave full-width characters")
    count = options.whole_number(1)
    parser.add_argument("--max-length", type=count, default=100, metavar="N", help="default: 100")
    about = "of the lengths (default: 3)"
    parser.add_argument("--max-ratio", type=float, default=3.0, metavar="X", help=about)
    parser.add_argument("--keep-duplicates", action="store_true", help="keep repeated pairs")


def run(arguments: argparse.Namespace) -> int:
    from cascade.corpora.corpus_writing import (
        CORPORA,
        corpus_bytes,
        corpus_rows,
        lines_bytes,
    )
    from cascade.formats.detection.sniffing import plain_text
    from cascade.formats.detection.writing import check_name, packing
    from cascade.formats.pairs import languages_of
    from cascade.formats.streams.reading import read_lines
    from cascade.formats.tabular.delimited import format_row
    from cascade.support.disk.atomic import replacing_file
    from cascade.train.preparing import Normaliser, prepare_corpus

    files = arguments.output or []
    if len(set(files)) < len(files) or len(files) > 2 - arguments.text:
        raise InputError("-o takes one file, or two different ones for the sides of a corpus")
    if arguments.text and (arguments.target or arguments.more):
        raise InputError("--text takes one file")
    has_both_sides = len(files) == 1 and not arguments.text
    for path in files:
        if has_both_sides:
            check_name(path, f"a corpus ({', '.join(CORPORA)})", CORPORA)
        else:
            check_name(path, "lines of text in one language")
    source, target = (
        Normaliser(words, keep_width=arguments.keep_width, encoding=arguments.encoding)
        for words in (arguments.source_words, arguments.target_words)
    )
    outputs: list[Iterable[str]]
    if arguments.text:
        outputs = [map(source, read_lines(plain_text(arguments.source), arguments.encoding))]
    else:
        names = "max_length", "max_ratio", "keep_duplicates"
        filters = {name: getattr(arguments, name) for name in names}
        pairs = options.read_pairs(arguments)
        result = prepare_corpus(pairs, source, target, **filters)
        counts = ", ".join(f"{reason} {count}" for reason, count in result.dropped.items())
        print(f"kept {len(result.pairs)} pairs; dropped: {counts}", file=sys.stderr)
        sides = [[pair[side] for pair in result.pairs] for side in (0, 1)]
        outputs = [*sides] if len(files) == 2 else [map(format_row, corpus_rows(result.pairs))]
    for line in () if files else outputs[0]:
        print(line, flush=arguments.text)
    with ExitStack() as drafts:
        for path, lines in zip(files, outputs, strict=False):
            if has_both_sides:
                data = corpus_bytes(result.pairs, languages_of(pairs), path)
            else:
                data = lines_bytes(lines)
            with packing(drafts.enter_context(replacing_file(path)), path) as stream:
                stream.write(data)
    return 0
