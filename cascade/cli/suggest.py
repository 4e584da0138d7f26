"""Propose patterns over existing categories, as lines to paste into a grammar.

They are ranked by how many words of the corpus they cover.

example:
  cascade suggest train.de train.en -g de-en --top 20 --label WHEN
"""

import argparse
import re

from cascade.cli import options
from cascade.support.errors import InputError


def define(parser: argparse.ArgumentParser) -> None:
    options.add_labelling(parser)
    count = options.whole_number(1)
    parser.add_argument("--top", type=count, default=50, metavar="N", help="default: 50")
    parser.add_argument("--label", default="NEW", help="for the new patterns (default: NEW)")
    about = "the least share of slots among the source symbols (default: 0.5)"
    parser.add_argument("--label-share", type=options.share, default=0.5, metavar="X", help=about)


def run(arguments: argparse.Namespace) -> int:
    from cascade.support.progress import log
    from cascade.workbench.suggesting import suggest_patterns

    label = arguments.label.removeprefix("@")
    if not re.fullmatch(r"\w+", label):
        raise InputError(f"a label is made of letters, digits and _, unlike {label!r}")
    pairs = options.labelled_pairs(arguments)
    found = suggest_patterns(pairs, label=label, label_share=arguments.label_share)
    for each in found[: arguments.top]:
        print(f"{each.pattern}  ## {each.count} times, {each.coverage} words")
    if not found:
        log.warning("nothing to suggest: give categories that match both sides, with -g or -m")
    return 0
