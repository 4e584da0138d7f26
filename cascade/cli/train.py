"""Train a model on parallel text.

Grammars given with -g become the lower levels of the cascade, and training learns the rest.

example:
  cascade train train.de train.en -o model --dev dev.de dev.en
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    options.add_corpus(parser)
    parser.add_argument("-o", "--output", required=True, metavar="MODEL", help="a new folder")
    parser.add_argument(
        "--force", action="store_true", help="replace MODEL even if it was edited or is no model"
    )
    options.add_grammars(parser)
    parser.add_argument(
        "--dev", nargs="+", metavar="FILE", help="SRC TGT, or one file, to tune the weights on"
    )
    options.add_tokenized(parser)
    options.add_order(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.model.folder import check_replaceable
    from cascade.model.storage import save_model
    from cascade.train.training import train_model

    if not arguments.force:
        check_replaceable(arguments.output)
    model = train_model(
        options.read_pairs(arguments),
        arguments.grammars,
        dev=arguments.dev and options.read_pairs(arguments, arguments.dev),
        tokenized=arguments.tokenized,
        reverse=arguments.reverse,
        indir=arguments.indir,
        order=arguments.order,
        jobs=arguments.jobs,
    )
    save_model(model, arguments.output, force=arguments.force)
    return 0
