"""Run a grammar's test and reject lines and its Thrax assertions, level by level.

It also names the patterns that no test reaches. With --approved it translates those pairs with the
model and all the grammars, and names the lines that broke one.
The exit status is 1 if a test fails.

example:
  cascade test de-en
  cascade test dates.grm --category DATE --watch
  cascade test fixes.grm -m model --approved approved.tsv
"""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from cascade.cli import options
from cascade.support.errors import InputError

_GRAMMAR_FILES = (".grm", ".tsv", ".csv", ".txt", ".far", ".fst", ".sym", ".syms", ".po", ".xlsx")
_WATCHED_DEPTH = 3


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammars", nargs="*", metavar="GRAMMAR", help="each is tested on its own")
    about = "SRC TGT, or files with both sides: translations that must stay as they are"
    parser.add_argument("--approved", nargs="+", metavar="FILE", help=about)
    options.add_model(parser)
    options.add_levels(parser)
    about = "only this category; may be repeated"
    parser.add_argument(
        "--category", dest="categories", action="append", default=[], metavar="LABEL", help=about
    )
    parser.add_argument("--watch", action="store_true", help="run again whenever a file changes")
    options.add_indir(parser)
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    if not (arguments.grammars or (arguments.approved and arguments.model)):
        raise InputError("give a grammar, or a model and --approved translations")
    if not arguments.watch:
        return _test_once(arguments)
    from cascade.support.disk.folders import shipped

    named = [*arguments.grammars, *(arguments.approved or ()), *filter(None, [arguments.model])]
    given = [path if path.is_dir() else path.parent for path in map(Path, named)]
    folders = {*given, Path(arguments.indir or "."), shipped("grammars"), shipped("lexicons")}
    seen = None
    while True:
        stamps = {stamp for folder in folders for stamp in _stamps(folder, _WATCHED_DEPTH)}
        if stamps != seen:
            seen = stamps
            try:
                _test_once(arguments)
            except InputError as error:
                print(f"cascade: {error}", file=sys.stderr)
            sys.stdout.flush()
            print("watching for changes; Ctrl-C stops\n", file=sys.stderr)
        time.sleep(0.2)


def _test_once(arguments: argparse.Namespace) -> int:
    from cascade.workbench.testing import check_grammar

    status, names = 0, ("levels", "categories", "model", "indir", "encoding")
    for grammar in arguments.grammars:
        report = check_grammar(grammar, **{name: getattr(arguments, name) for name in names})
        if report.checks or not arguments.approved:
            print(f"{grammar}\n{report}" if len(arguments.grammars) > 1 else report)
        status |= not report.passed
    return status | (_test_approved(arguments) if arguments.approved else 0)


def _test_approved(arguments: argparse.Namespace) -> int:
    from cascade.corpora.corpus import read_corpus
    from cascade.translate.translator import Translator
    from cascade.workbench.approved import check_translations

    pairs = read_corpus(arguments.approved, encoding=arguments.encoding)
    files = {"indir": arguments.indir, "encoding": arguments.encoding}
    translator = Translator(arguments.model, arguments.grammars, **files)
    print(report := check_translations(translator, pairs))
    return int(not report.passed)


def _stamps(folder: str | Path, depth: int) -> Iterator[tuple[str, int, int]]:
    # An editor may replace a file between the listing and the look at it.
    with suppress(OSError):
        for entry in list(os.scandir(folder)):
            if entry.name.endswith(_GRAMMAR_FILES):
                yield entry.path, entry.stat().st_mtime_ns, entry.stat().st_size
            elif depth and entry.is_dir() and not entry.name.startswith("."):
                yield from _stamps(entry.path, depth - 1)
