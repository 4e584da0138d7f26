"""Score translations against references: WER, PER, mWER, BLEU, chrF and NIST.

Every file has one sentence a line. Words are what white space separates, and case counts.
For raw text, --tokenize 13a splits punctuation off and gives sacrebleu's usual BLEU.
WER and PER use the first reference, the other scores all of them.

example: cascade translate test.de | cascade score - test.en --tokenize 13a
"""

import argparse
import json

from cascade.support.errors import InputError, Place


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("hypotheses", metavar="HYP", help="the translations; - is standard input")
    parser.add_argument("references", metavar="REF", nargs="+", help="a reference for each line")
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")
    parser.add_argument(
        "--tokenize",
        metavar="NAME",
        default="none",
        help="a tokenizer of sacrebleu's: none (the default), 13a, intl, char or zh",
    )
    parser.add_argument("--encoding", metavar="NAME", help="of the files, if it is not Unicode")


def run(arguments: argparse.Namespace) -> int:
    from cascade.evaluate.scores import score
    from cascade.text.reading import name_of, read_lines

    paths = [arguments.hypotheses, *arguments.references]
    if paths.count("-") > 1:
        raise InputError("only one of the files can be standard input")
    hypotheses, *references = (list(read_lines(path, arguments.encoding)) for path in paths)
    for path, lines in zip(arguments.references, references, strict=True):
        if len(lines) != len(hypotheses):
            raise InputError(
                f"unequal numbers of lines: {len(lines)} here, "
                f"{len(hypotheses)} in {name_of(arguments.hypotheses)}",
                Place(name_of(path), min(len(lines), len(hypotheses)) + 1),
            )
    scores = score(hypotheses, *references, tokenize=arguments.tokenize).by_name()
    if arguments.json:
        print(json.dumps(scores))
    else:
        for name, value in scores.items():
            print(f"{name:4} {value:6.2f}")
    return 0
