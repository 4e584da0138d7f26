"""Align two documents whose sentence boundaries and punctuation are lost.

It prints rising anchor points as SOURCE<TAB>TARGET, in characters from 0. Either document may lack
passages. dotplot needs shared names, numbers or cognates; arrival needs only words that recur.

example:
  cascade align-offsets scan.de scan.fr --plot plot.png --pairs pairs.tsv > anchors.tsv
"""

import argparse

from cascade.cli import options
from cascade.support.errors import InputError, Place


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SRC")
    parser.add_argument("target", metavar="TGT")
    about = "Church's dotplot (the default), or Fung and McKeown's arrival vectors"
    parser.add_argument("--method", choices=("dotplot", "arrival"), default="dotplot", help=about)
    parser.add_argument("--plot", metavar="FILE", help="draw the plot (extra: plot)")
    parser.add_argument("--pairs", metavar="FILE", help="write pairs that `cascade train` reads")
    about = "characters in the source of a pair, roughly (default: %(default)s)"
    parser.add_argument(
        "--length", type=options.whole_number(10), default=150, metavar="N", help=about
    )
    options.add_encoding(parser)


def _document(path: str, encoding: str | None) -> str:
    """Nothing is normalised, so that the offsets are the file's, less a byte-order mark."""
    from cascade.formats.streams.reading import name_of, read_verbatim

    text = read_verbatim(path, encoding)[0].removeprefix("\ufeff")
    if not text.strip():
        raise InputError("this document is empty", Place(name_of(path)))
    return text


def run(arguments: argparse.Namespace) -> int:
    from cascade.classic.offsets.aligning import align_offsets
    from cascade.corpora.corpus_writing import CORPORA, corpus_bytes
    from cascade.formats.detection.writing import check_name, check_outputs, write_bytes
    from cascade.formats.pairs import Languages
    from cascade.support.disk.figures import new_figure

    check_outputs([arguments.plot, arguments.pairs], [arguments.source, arguments.target])
    if arguments.plot:
        new_figure(arguments.plot)
    if arguments.pairs:
        check_name(arguments.pairs, "a corpus", CORPORA)
    source, target = (
        _document(path, arguments.encoding) for path in (arguments.source, arguments.target)
    )
    found = align_offsets(source, target, arguments.method)
    if arguments.pairs:
        pairs = found.pairs(arguments.length)
        write_bytes(arguments.pairs, corpus_bytes(pairs, Languages(), arguments.pairs))
    if arguments.plot:
        found.plot(arguments.plot)
    for anchor in found.anchors:
        print(*anchor, sep="\t")
    return 0
