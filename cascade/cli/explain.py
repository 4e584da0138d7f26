"""Show why a sentence is translated as it is, and the line that would mend it.

It prints the derivation as a tree, and each feature's share of the score. With --want it also says
why another translation lost, or which of its words no pattern could give.

example:
  cascade explain "Wir treffen uns am Montag." --want "Let us meet on Monday."
  cascade explain "am dritten Mai" -m model -g fixes.grm --html why.html
"""

import argparse
import sys

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sentence", metavar="SENTENCE")
    options.add_translator(parser)
    parser.add_argument("--want", metavar="TEXT", help="say why this is not the translation")
    parser.add_argument("--html", metavar="OUT", help="also write one self-contained page")
    parser.add_argument("--dot", metavar="OUT", help="also write the translation graph as DOT")


def run(arguments: argparse.Namespace) -> int:
    from rich.console import Console

    from cascade.explanations.explaining import explain
    from cascade.explanations.terminal import report
    from cascade.formats.detection.writing import write_text
    from cascade.support.errors import InputError

    try:
        f"{arguments.sentence}{arguments.want}".encode()
    except UnicodeEncodeError:
        raise InputError("the text on the command line is not UTF-8") from None
    explanation = explain(options.open_translator(arguments), arguments.sentence, arguments.want)
    for path, write in (arguments.html, explanation.to_html), (arguments.dot, explanation.to_dot):
        if path is not None:
            write_text(path, write())
    if sys.stdout.isatty():
        Console(soft_wrap=True).print(report(explanation))
    else:
        print(explanation)
    return 0
