"""Report a text's unknown words, its n-gram coverage and how much of it each level covers.

FILE is text, or any file or folder that `translate` takes.

example:
  cascade coverage test.de -m model --corpus train.de
  cascade coverage test.de -g de-en
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="default: stdin")
    options.add_model(parser)
    options.add_grammars(parser)
    parser.add_argument("--corpus", metavar="SRC", help="training text to look the n-grams up in")
    parser.add_argument("--json", action="store_true", help="print JSON, with all unknown words")
    options.add_tokenized(parser)
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    import json
    from dataclasses import asdict

    from cascade.corpora.side_by_side import read_sources
    from cascade.formats.pairs import UNNAMED
    from cascade.model.disk.folder import read_languages
    from cascade.train.example import example_model
    from cascade.workbench.coverage import measure_coverage

    is_example = not (arguments.model or arguments.grammars or arguments.corpus)
    languages = read_languages(arguments.model) if arguments.model else UNNAMED
    lines = read_sources(arguments.file, arguments.encoding, languages)
    model = example_model() if is_example else arguments.model
    corpus = arguments.corpus and read_sources(arguments.corpus, arguments.encoding, languages)
    names = "tokenized", "reverse", "indir", "encoding"
    given = {name: getattr(arguments, name) for name in names}
    coverage = measure_coverage(lines, model, arguments.grammars, corpus=corpus, **given)
    print(json.dumps(asdict(coverage), ensure_ascii=False) if arguments.json else coverage)
    return 0
