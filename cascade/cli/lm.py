"""Estimate an n-gram language model, and report its perplexity.

The perplexity is that of --test, or else of TEXT itself. With --arpa, nothing is estimated.

example:
  cascade lm train.en --order 3 -o model.arpa --test test.en
  cascade lm test.en --arpa model.arpa
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", nargs="?", default="-", metavar="TEXT", help="default: stdin")
    files = parser.add_mutually_exclusive_group()
    files.add_argument("-o", "--output", metavar="ARPA", help="write the model to this file")
    files.add_argument("--arpa", metavar="ARPA", help="read the model from this file")
    options.add_order(parser)
    parser.add_argument("--test", metavar="FILE", help="the text to measure on")
    options.add_tokenized(parser)
    options.add_encoding(parser)
    options.add_memory(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.detection.writing import check_name, check_outputs
    from cascade.formats.streams.reading import read_lines
    from cascade.lm.text_model import NgramModel
    from cascade.support.memory.spilling import SpooledLines

    if arguments.output:
        check_name(arguments.output, "an ARPA file")
        check_outputs([arguments.output], [arguments.text, arguments.test])

    def lines_of(path: str) -> SpooledLines:
        return SpooledLines(read_lines(path, arguments.encoding))

    test = None if arguments.test is None else lines_of(arguments.test)
    is_unused = arguments.arpa and test is not None and arguments.text == "-"
    lines = test if test and is_unused else lines_of(arguments.text)
    if arguments.arpa:
        reading = {"tokenized": arguments.tokenized, "encoding": arguments.encoding}
        model = NgramModel.load(arguments.arpa, cased_like=lines, **reading)
    else:
        model = NgramModel.estimate(lines, arguments.order, tokenized=arguments.tokenized)
    result = model.perplexity(lines if test is None else test)
    if arguments.output:
        model.save(arguments.output)
    print(f"perplexity\t{result.of_all:.2f}\nwithout unknown words\t{result.of_known:.2f}")
    print(f"tokens\t{result.tokens}\nunknown words\t{result.unknown}")
    return 0
