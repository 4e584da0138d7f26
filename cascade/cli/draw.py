"""Print the transducer of a category or a level as DOT, for Graphviz.

example:
  cascade draw dates.grm DATE | dot -Tsvg > date.svg
  cascade draw dates.grm 2 > level2.dot
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    parser.add_argument("category", metavar="CATEGORY", help="a label, or a level counted from 1")
    options.add_indir(parser)
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.explanations.graphs import to_dot, transducer_graph

    part = int(arguments.category) if arguments.category.isdecimal() else arguments.category
    files = {"indir": arguments.indir, "encoding": arguments.encoding}
    print(to_dot(transducer_graph(arguments.grammar, part, **files)), end="")
    return 0
