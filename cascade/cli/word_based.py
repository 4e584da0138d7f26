"""What `train --method words` and `translate` do with a word-based model."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from cascade.cli import training_options
from cascade.cli.options import Line
from cascade.support.errors import InputError

if TYPE_CHECKING:
    from cascade.classic.words.model import WordModel


def _refuse(arguments: argparse.Namespace, names: str, flags: Mapping[str, str]) -> None:
    """`flags` has the options whose flag is not their name."""
    for name in (*names.split(), *flags):
        if getattr(arguments, name) != arguments.subparser.get_default(name):
            flag = flags.get(name, f"--{name.replace('_', '-')}")
            raise InputError(f"{flag} is for a cascade, not for a word-based model")


def train(arguments: argparse.Namespace) -> None:
    from cascade.classic.words.model import WordModel

    flags = {
        "grammars": "-g",
        "dictionaries": "--dictionary",
        "background": "--background",
        "language_models": "--lm",
    }
    _refuse(arguments, "hold_out neural segment alignments keep engine adapt", flags)
    given = training_options.training_arguments(arguments, may_start_again=True)
    names = "pairs", "dev", "metric", "order", "tokenized", "jobs"
    model = WordModel.train(**{name: given[name] for name in names})
    model.save(arguments.output, force=arguments.force)


def line_translator(arguments: argparse.Namespace) -> Callable[[Sequence[Line]], Sequence[Any]]:
    from cascade.classic.words.model import BEAM, WordModel
    from cascade.support.parallel.shards import Portable

    names = "suggestions glossary keep edits lm lm_scale nbest json lattice second_pass engine"
    _refuse(arguments, names, {"grammars": "-g"})
    beam = BEAM if arguments.beam is None else arguments.beam
    return Portable(_translate_lines, WordModel.load(arguments.model), beam)


def _translate_lines(model: "WordModel", beam: int, lines: Sequence[Line]) -> list[str]:
    outputs = []
    for _, line in lines:
        if isinstance(line, InputError):
            raise line
        outputs.append(model.translate(line, beam=beam))
    return outputs
