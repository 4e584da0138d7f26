"""Propose the next lines for a grammar, ready to paste.

With --from-errors, they are patterns and members of categories that mend the model's errors on the
pairs, the most useful first. Each is tried, and says how many lines it mends and breaks. Without
pairs, the errors are found in the model's training text by cross-validation.

Otherwise they are patterns over existing categories, ranked by how many words they cover.

example:
  cascade suggest dev.de dev.en -m model --from-errors --top 30
  cascade suggest train.de train.en -g de-en --top 20 --label WHEN
"""

import argparse
import re
from collections.abc import Iterator
from textwrap import shorten
from typing import TYPE_CHECKING

from cascade.cli import options
from cascade.support.errors import InputError

if TYPE_CHECKING:
    from cascade.workbench.error_suggestions import ChangedLine


def define(parser: argparse.ArgumentParser) -> None:
    options.add_labelling(parser, required=False)
    count = options.whole_number(1)
    about = "mend the errors of the model, with any -g on top of it"
    parser.add_argument("--from-errors", action="store_true", help=about)
    parser.add_argument("--top", type=count, default=50, metavar="N", help="default: 50")
    parser.add_argument("--label", default="NEW", help="for the new patterns (default: NEW)")
    about = "with --from-errors, show so many mended and broken lines in full, as comments"
    parser.add_argument(
        "--examples", type=options.whole_number(0), default=0, metavar="N", help=about
    )
    about = (
        "without --from-errors, the least share of slots among the source symbols (default: 0.5)"
    )
    parser.add_argument("--label-share", type=options.share, default=0.5, metavar="X", help=about)


def run(arguments: argparse.Namespace) -> int:
    from cascade.support.progress import log

    label = arguments.label.removeprefix("@")
    if not re.fullmatch(r"\w+", label):
        raise InputError(f"a label is made of letters, digits and _, unlike {label!r}")
    if arguments.from_errors:
        lines, advice = _from_errors(arguments, label), "no pattern mends more than it breaks"
    else:
        lines = _by_coverage(arguments, label)
        advice = "give categories that match both sides, with -g or -m"
    if found := list(lines):
        print(*found, sep="\n")
    else:
        log.warning(f"nothing to suggest: {advice}")
    return 0


def _by_coverage(arguments: argparse.Namespace, label: str) -> Iterator[str]:
    from cascade.workbench.suggesting import suggest_patterns

    if not arguments.source:
        raise InputError("give the pairs, or a model with --from-errors")
    pairs = options.labelled_pairs(arguments)
    found = suggest_patterns(pairs, label=label, label_share=arguments.label_share)
    for each in found[: arguments.top]:
        yield f"{each.pattern}  ## {each.count} times, {each.coverage} words"


def _from_errors(arguments: argparse.Namespace, label: str) -> Iterator[str]:
    from cascade.translate.translator import Translator
    from cascade.workbench.error_suggestions import suggest_from_errors

    if not (arguments.model or arguments.grammars):
        raise InputError("--from-errors needs the model whose errors to mend; give it with -m")
    names = "grammars", "tokenized", "reverse", "indir", "encoding"
    translator = Translator(arguments.model, **{name: getattr(arguments, name) for name in names})
    pairs = options.read_pairs(arguments) if arguments.source else None
    settings = {"count": arguments.top, "label": label, "jobs": arguments.jobs}
    for each in suggest_from_errors(translator, pairs, **settings):
        tally = f"mends {len(each.mended)} and breaks {len(each.broken)} of {each.tried}"
        yield f"{each.pattern}  ## {each.cause}; {tally}; {_difference(each.mended[0])}"
        for title, changed in ("mends", each.mended), ("breaks", each.broken):
            for line in changed[: arguments.examples]:
                rows = zip((title, "wanted", "before", "after"), line, strict=True)
                yield from (f"#   {name:<7}{' '.join(text.split())}" for name, text in rows)


def _difference(line: "ChangedLine") -> str:
    """Return the words that change, with one word on either side."""
    from cascade.text.spelling import agreement

    before, after = line.before.split(), line.after.split()
    start = agreement(before, after)
    tail = agreement(before[start:][::-1], after[start:][::-1])
    shown = (" ".join(own[max(start - 1, 0) : len(own) - tail + 1]) for own in (before, after))
    return '"{}" becomes "{}"'.format(*(shorten(each, 50, placeholder=" …") for each in shown))
