"""Train a model on parallel text.

Grammars given with -g become the lower levels of the cascade, and training learns the rest.
SRC may be a model: training then starts again from its pairs, grammar and weights.
The corrections of that model, and those in the output folder, stay corrections in the new one.
Without SRC the model is empty, for use with an --engine and to keep corrections.

example:
  cascade train train.de train.en -o model --dev dev.de dev.en
  cascade train locale --languages en de -o model --hold-out
  cascade train model -o model
"""

import argparse
from typing import TYPE_CHECKING

from cascade.cli import options, training_options, word_based
from cascade.support.errors import InputError, Place

if TYPE_CHECKING:
    from cascade.model.model import Model


def define(parser: argparse.ArgumentParser) -> None:
    training_options.add_training(parser, needs_corpus=False)
    parser.add_argument("--segment", action="store_true", help="split long pairs at punctuation")
    parser.add_argument("--alignments", metavar="FILE", help="another tool's links, as i-j")
    options.add_engine(parser)
    about = "also fine-tune the hf: engine on the pairs, and keep it in the model"
    parser.add_argument("--adapt", action="store_true", help=about)
    about = "words is IBM's word-based system, a baseline (default: cascade)"
    parser.add_argument("--method", choices=("cascade", "words"), default="cascade", help=about)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.annotations.link_files import read_links
    from cascade.train.training import ALIGNMENTS, train_model

    if arguments.source is None:
        training_options.save_trained(arguments, _without_corpus(arguments))
        return 0
    if arguments.method == "words":
        word_based.train(arguments)
        return 0
    given = training_options.training_arguments(arguments, may_start_again=True)
    given |= {"engine": arguments.engine, "adapt": arguments.adapt}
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


def _without_corpus(arguments: argparse.Namespace) -> "Model":
    """Return an empty model, which has only its grammars and a place for corrections."""
    from dataclasses import replace

    from cascade.formats.detection.writing import check_plain_name
    from cascade.model.model import empty_model, in_tokens_of
    from cascade.train.training import load_lower_levels

    names = "dev", "background", "dictionaries", "language_models", "neural", "adapt", "keep"
    given = (getattr(arguments, name) for name in (*names, "source_forms", "target_forms"))
    needs_pairs = any(given) or arguments.hold_out is not None
    if needs_pairs or not arguments.languages or arguments.method == "words":
        raise InputError("give a corpus, or for an empty model only --languages and any grammars")
    check_plain_name(arguments.output, "a model's folder")
    model = empty_model(tuple(arguments.languages), arguments.tokenized)
    files = arguments.grammars, arguments.reverse, arguments.indir, arguments.encoding
    return replace(model, grammar=in_tokens_of(model, load_lower_levels(*files)))
