"""Induce a grammar from the corpus, and train a model on top of it.

Words that fill the same slots become categories. Then patterns over them mend the errors of a
cross-validation, level by level. What helps on held-out pairs is saved in MODEL/grammar as .grm
files with tests; an edit to one takes effect at once.

With --levels, the shortest pairs become a level instead, the corpus is labelled with it, and so on.
Each such level prints a row: its patterns, those with labels, the distinct pairs left, and with
--dev the WER of the levels alone.

example:
  cascade induce train.es train.en -o model -g es-en
  cascade induce train.es train.en -o model --levels 8 --dev dev.es dev.en --plot levels.png
"""

import argparse

from cascade.cli import options, training_options


def define(parser: argparse.ArgumentParser) -> None:
    training_options.add_training(parser)
    count = options.whole_number(1)
    about = "induce so many levels of shortest pairs, and keep them"
    parser.add_argument("--levels", type=count, metavar="N", help=about)
    about = "pairs a level (default: a 25th of the corpus)"
    parser.add_argument("--shortest", type=count, metavar="N", help=about)
    about = "the thesis's pure method: no phrase patterns"
    parser.add_argument("--no-phrases", action="store_true", help=about)
    about = "induce no categories of words"
    parser.add_argument("--no-categories", action="store_true", help=about)
    parser.add_argument("--no-segment", action="store_true", help="do not split at punctuation")
    parser.add_argument("--plot", metavar="FILE", help="draw the rows as a PNG, SVG or PDF")


def run(arguments: argparse.Namespace) -> int:
    from cascade.support.disk.figures import new_figure
    from cascade.train.induce.curve import plot_levels
    from cascade.train.induce.induction import InducedLevel, induce_model

    if arguments.plot:
        new_figure(arguments.plot)
    rows: list[InducedLevel] = []

    def show(level: InducedLevel) -> None:
        cells = {
            "level": level.number,
            "patterns": level.patterns,
            "with labels": level.patterns_with_labels,
            "pairs left": level.pairs_left,
            **({} if level.wer is None else {"WER": f"{level.wer:.1f}"}),
        }
        if level.number == 1:
            rows.clear()  # With --hold-out, it induces twice.
            print(*cells, sep="\t")
        print(*cells.values(), sep="\t", flush=True)
        rows.append(level)

    model = training_options.trained(
        arguments,
        induce_model,
        **training_options.training_arguments(arguments),
        levels=arguments.levels,
        shortest=arguments.shortest,
        categories=not arguments.no_categories,
        phrases=not arguments.no_phrases,
        segment=not arguments.no_segment,
        on_level=show,
    )
    training_options.save_trained(arguments, model)
    if arguments.plot:
        plot_levels(rows, arguments.plot)
    return 0
