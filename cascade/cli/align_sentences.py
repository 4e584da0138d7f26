"""Pair up the sentences of two documents that translate each other.

It prints SOURCE<TAB>TARGET, which `cascade train` reads, and leaves out the sentences that have
no translation. With --beads it prints all line numbers instead, from 0, as 0,1<TAB>2.

example:
  cascade align-sentences report.de report.fr --split --min-confidence 0.5 > pairs.tsv
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SRC", help="one sentence a line, unless --split")
    parser.add_argument("target", metavar="TGT")
    parser.add_argument("--beads", action="store_true", help="print line numbers")
    parser.add_argument("--split", action="store_true", help="split running text into sentences")
    about = "length is Gale and Church's (default: lexical)"
    parser.add_argument("--method", choices=("lexical", "length"), default="lexical", help=about)
    parser.add_argument("--dictionary", metavar="FILE", help="rows of source and target words")
    parser.add_argument("--confidence", action="store_true", help="print it as a third column")
    parser.add_argument(
        "--min-confidence", type=options.share, default=0.0, metavar="X", help="from 0 to 1"
    )
    options.add_encoding(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.align.sentences.aligner import align_sentences
    from cascade.corpora.corpus import read_corpus
    from cascade.formats.streams.reading import read_lines
    from cascade.formats.tabular.delimited import format_row
    from cascade.text.splitting import split_sentences

    source, target = (
        (split_sentences if arguments.split else list)(read_lines(path, arguments.encoding))
        for path in (arguments.source, arguments.target)
    )
    path, method = arguments.dictionary, arguments.method
    entries = read_corpus(path, encoding=arguments.encoding) if path else []
    beads = align_sentences(source, target, method=method, dictionary=entries, jobs=arguments.jobs)
    if arguments.confidence and not arguments.beads:
        print("source\ttarget\tconfidence")
    for bead in beads:
        if bead.confidence < arguments.min_confidence:
            continue
        if arguments.beads:
            cells = [",".join(map(str, side)) for side in (bead.source, bead.target)]
        elif bead.source and bead.target:
            sides = (source, bead.source), (target, bead.target)
            cells = [" ".join(w for n in side for w in lines[n].split()) for lines, side in sides]
        else:
            continue
        print(format_row([*cells, *[f"{bead.confidence:.3f}"] * arguments.confidence]))
    return 0
