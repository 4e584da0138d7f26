"""Tune a model's weights on development text, by k-best MIRA.

`train --dev` does the same. Tune again for other text, after editing the model's grammar, or to
weigh a language model of your own. Without -o and --lm, only the weights in MODEL change.

example:
  cascade tune dev.de dev.en -m model --metric wer
  cascade tune dev.de dev.en -m model --lm news.arpa -o model-with-news
"""

import argparse

from cascade.cli import options, training_options


def define(parser: argparse.ArgumentParser) -> None:
    options.add_corpus(parser)
    parser.add_argument("-m", "--model", required=True, help="a model's folder")
    parser.add_argument("-o", "--output", metavar="NEW", help="write the tuned model here instead")
    training_options.add_force(parser)
    training_options.add_tuning(parser)
    options.add_engine(parser)
    parser.add_argument(
        "--seed", type=options.whole_number(0, 2**32), default=0, metavar="N", help="default: 0"
    )
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.detection.writing import check_plain_name
    from cascade.model.disk.replacing import check_replaceable
    from cascade.model.disk.storage import load_model, save_model, save_weights, successor_of
    from cascade.train.tune.tuning import tune_weights

    if arguments.output:
        check_plain_name(arguments.output, "a model's folder")
    output = arguments.output or (arguments.language_models and arguments.model)
    model = load_model(arguments.model)
    if output and not arguments.force:
        check_replaceable(output, successor_of(model))
    names = "language_models", "metric", "seed", "engine", "encoding", "jobs"
    settings = {name: getattr(arguments, name) for name in names}
    model = tune_weights(model, options.read_pairs(arguments), **settings)
    if output:
        save_model(model, output, force=arguments.force)
    else:
        save_weights(model)
    return 0
