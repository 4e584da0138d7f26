"""Write a grammar as a FAR, the archive that OpenFst and pynini open.

Each Thrax export stands under its name, and the patterns stand as *level1, *level2 and so on.
The archive can be given wherever a grammar can. If an assertion fails, nothing is written.

example:
  cascade compile de-en -o de-en.far
"""

import argparse
import sys

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.far")
    count = options.whole_number(0, 100)
    about = "give the levels real edit arcs, for up to N edits in one match (default: 0)"
    parser.add_argument("--edits", type=count, default=0, metavar="N", help=about)
    options.add_indir(parser)
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.detection.writing import check_plain_name
    from cascade.grammar.fst.compiling import compile_grammar

    check_plain_name(arguments.output, "a FAR, which OpenFst opens only as it is")
    files = {"indir": arguments.indir, "encoding": arguments.encoding}
    failed = compile_grammar(arguments.grammar, arguments.output, edits=arguments.edits, **files)
    for each in failed:
        outcome = f"expected {each.expected!r}, but got {each.actual!r}"
        print(f"{each.place}: {each.function} failed: {outcome}", file=sys.stderr)
    return 1 if failed else 0
