"""Print the best output of one category for each line, or an empty line where it has none.

example:
  echo "dreihundertzwölf" | cascade apply de-en NUMBER
  echo "half past two" | cascade apply de-en TIME --reverse --nbest 3
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    parser.add_argument("category", metavar="CATEGORY")
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="default: stdin")
    options.add_nbest(parser)
    parser.add_argument("--reverse", action="store_true", help="from target to source")
    options.add_indir(parser)
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.streams.reading import read_lines
    from cascade.workbench.category import Category

    files = {"indir": arguments.indir, "encoding": arguments.encoding}
    category = Category(arguments.grammar, arguments.category, reverse=arguments.reverse, **files)
    for number, line in enumerate(read_lines(arguments.file, arguments.encoding)):
        if arguments.nbest:
            output = options.format_nbest(number, category.nbest(line, arguments.nbest))
        else:
            output = (category.apply(line) or "").replace("\n", " ")
        print(output, flush=True)
    return 0
