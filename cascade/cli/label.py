"""Print a corpus with category labels in place of the words that they cover.

Each pair gives one line in .grm notation or, with --hierarchy, one JSON object with its tokens,
its word links and its nested spans. The categories are those of -g and of the model's grammar.

example:
  cascade label train.de train.en -g de-en > labelled.grm
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    options.add_labelling(parser)
    parser.add_argument("--hierarchy", action="store_true", help="print the hierarchical alignment")


def run(arguments: argparse.Namespace) -> int:
    import json
    from dataclasses import asdict

    for pair in options.labelled_pairs(arguments):
        fields = {name: value for name, value in asdict(pair).items() if name != "matched"}
        print(json.dumps(fields, ensure_ascii=False) if arguments.hierarchy else pair.pattern)
    return 0
