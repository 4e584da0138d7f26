"""Train a model on parallel text.

Grammars given with -g become the lower levels of the cascade, and training learns the rest.

example:
  cascade train train.de train.en -o model --dev dev.de dev.en
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    options.add_training(parser)
    parser.add_argument("--segment", action="store_true", help="split long pairs at punctuation")


def run(arguments: argparse.Namespace) -> int:
    from cascade.model.storage import save_model
    from cascade.train.training import train_model

    model = train_model(**options.training_arguments(arguments), segment=arguments.segment)
    save_model(model, arguments.output, force=arguments.force)
    return 0
