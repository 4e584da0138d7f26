"""Train a model on parallel text.

Grammars given with -g become the lower levels of the cascade, and training learns the rest.
SRC may be a model: training then starts again from its pairs, grammar and weights.
The corrections of that model, and those in the output folder, stay corrections in the new one.

example:
  cascade train train.de train.en -o model --dev dev.de dev.en
  cascade train locale --languages en de -o model --hold-out
  cascade train model -o model
"""

import argparse

from cascade.cli import training_options, word_based
from cascade.support.errors import InputError, Place


def define(parser: argparse.ArgumentParser) -> None:
    training_options.add_training(parser)
    parser.add_argument("--segment", action="store_true", help="split long pairs at punctuation")
    parser.add_argument("--alignments", metavar="FILE", help="another tool's links, as i-j")
    about = "words is IBM's word-based system, a baseline (default: cascade)"
    parser.add_argument("--method", choices=("cascade", "words"), default="cascade", help=about)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.annotations.link_files import read_links
    from cascade.train.training import ALIGNMENTS, train_model

    if arguments.method == "words":
        word_based.train(arguments)
        return 0
    given = training_options.training_arguments(arguments, may_start_again=True)
    if arguments.alignments:
        if arguments.hold_out is not None:
            raise InputError("--alignments belong to all the pairs, so none can be held out")
        given["alignments"] = read_links(arguments.alignments, arguments.encoding)[1]
    try:
        model = training_options.trained(arguments, train_model, **given, segment=arguments.segment)
    except InputError as error:
        if error.place and error.place.file == ALIGNMENTS:
            raise InputError(error.cause, Place(arguments.alignments, error.place.line)) from None
        raise
    training_options.save_trained(arguments, model)
    return 0
