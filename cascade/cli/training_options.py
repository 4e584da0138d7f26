"""Options of the commands that train or tune, and what they stand for."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cascade.cli import options
from cascade.support.errors import InputError, Place

if TYPE_CHECKING:
    from cascade.formats.pairs import Pair
    from cascade.model.model import Model


class _Once(argparse.Action):
    """Refuses a second value, which would silently take the place of the first."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        if getattr(namespace, self.dest) is not None:
            raise argparse.ArgumentError(self, "give only one file")
        setattr(namespace, self.dest, values)


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--force",
        action="store_true",
        help="replace the folder even if it was edited or is no model; its corrections are kept",
    )


def add_tuning(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--metric",
        choices=("bleu", "wer"),
        default="bleu",
        help="what tuning aims at (default: bleu)",
    )
    parser.add_argument(
        "--lm",
        dest="language_models",
        action="append",
        default=[],
        metavar="ARPA",
        help="one more language model, to be kept in the model; may be repeated",
    )


def add_training(parser: argparse.ArgumentParser, needs_corpus: bool = True) -> None:
    options.add_corpus(parser, needs_corpus)
    parser.add_argument("-o", "--output", required=True, metavar="MODEL", help="a new folder")
    add_force(parser)
    options.add_grammars(parser)
    parser.add_argument(
        "--dev",
        nargs="+",
        metavar="FILE",
        help="SRC TGT, or files with both sides, to tune the weights on",
    )
    parser.add_argument(
        "--hold-out",
        nargs="?",
        type=options.whole_number(2),
        const=0,
        metavar="N",
        help="without --dev: tune and score on N of the pairs (default: a tenth, at most 1,000)",
    )
    parser.add_argument(
        "--languages", nargs=2, metavar=("SRC", "TGT"), help="codes, if the corpus has none"
    )
    add_tuning(parser)
    parser.add_argument(
        "--background",
        action="append",
        default=[],
        metavar="PATH",
        help="a corpus, folder, model or target text for what yours lacks; may be repeated",
    )
    parser.add_argument(
        "--dictionary",
        dest="dictionaries",
        action="append",
        default=[],
        metavar="FILE",
        help="a table, or a TBX, Ding, FreeDict, .dix or AT&T file, of words; may be repeated",
    )
    for side in "source", "target":
        about = f"the {side}'s word forms: a Hunspell .dic, a UniMorph table or AT&T text"
        parser.add_argument(f"--{side}-forms", action=_Once, metavar="FILE", help=about)
    parser.add_argument(
        "--neural",
        action="store_true",
        help="also train the neural scorer: minutes of work, for better wording (extra: neural)",
    )
    options.add_keep(parser)
    options.add_tokenized(parser)
    options.add_order(parser)
    options.add_jobs(parser)
    options.add_memory(parser)
    options.add_scheduler(parser)


def training_arguments(
    arguments: argparse.Namespace, may_start_again: bool = False
) -> dict[str, Any]:
    """What `add_training`'s options stand for. A taken output is refused before training."""
    from cascade.formats.detection.writing import check_plain_name
    from cascade.model.disk.folder import MANIFEST

    check_plain_name(arguments.output, "a model's folder")
    if arguments.dev and arguments.hold_out is not None:
        raise InputError("--hold-out takes the place of --dev, so give only one of them")
    names = ["grammars", "tokenized", "reverse", "indir", "order", "encoding", "jobs"]
    names += "background", "dictionaries", "language_models", "metric", "neural", "keep"
    names += "source_forms", "target_forms"
    given: dict[str, Any] = {}
    if not Path(arguments.source, MANIFEST).is_file():
        given["pairs"] = options.read_training_pairs(arguments, verbatim=True)
    elif may_start_again:
        given = _from_model(arguments)
    else:
        raise InputError("this is a model; only `train` starts from one", Place(arguments.source))
    if not arguments.force:
        _check_output(arguments, given["pairs"], given.get("like"))
    return {
        **given,
        "languages": arguments.languages and tuple(arguments.languages),
        "dev": arguments.dev and options.read_pairs(arguments, arguments.dev),
        **{name: getattr(arguments, name) for name in names},
    }


def _check_output(
    arguments: argparse.Namespace, pairs: Sequence["Pair"], like: "Model | None"
) -> None:
    from cascade.formats.pairs import Languages, languages_of
    from cascade.model.disk.replacing import Successor, check_replaceable
    from cascade.train.retraining import origin_of

    new = Successor(languages=None)
    if getattr(arguments, "method", "") != "words":
        languages = Languages(*arguments.languages or languages_of(pairs))
        corrections = like.corrections if like else ()
        new = Successor(languages, corrections, origin_of(corrections, arguments.grammars, like))
    check_replaceable(arguments.output, new)


def save_trained(arguments: argparse.Namespace, model: "Model") -> None:
    """Save the model, and align its corrections anew, with its own links and grammar."""
    from cascade.model.disk.storage import save_model
    from cascade.translate.corrections import FollowedCorrections

    save_model(model, arguments.output, force=arguments.force)
    FollowedCorrections(arguments.output).align_anew()


def _from_model(arguments: argparse.Namespace) -> dict[str, Any]:
    from cascade.model.disk.storage import load_model
    from cascade.train.retraining import training_pairs

    model = load_model(arguments.source)
    files = [*filter(None, [arguments.target]), *arguments.more]
    more = options.read_pairs(arguments, files, verbatim=True) if files else []
    return {"pairs": [*training_pairs(model), *more], "like": model}


def trained(arguments: argparse.Namespace, train: Callable[..., "Model"], **given: Any) -> "Model":
    """The model of `train(**given)`. With --hold-out, it also prints how good that is."""
    if arguments.hold_out is None:
        return train(**given)
    from cascade.train.hold_out import hold_out

    pairs, _ = given.pop("pairs"), given.pop("dev")
    trial = hold_out(pairs, partial(train, **given), arguments.hold_out or None)
    print(trial)
    return trial.model
