"""Score translations against references: WER, PER, mWER, BLEU, chrF and NIST.

Every file has one sentence a line. Catalogues and resource files are compared entry by entry, and
documents block by block. So are two folders of them.
Words are what white space separates, and case counts.
For raw text, --tokenize 13a splits punctuation off and gives sacrebleu's usual BLEU.
WER and PER use the first reference, the other scores all of them.
With --compare it tests HYP against another output by paired bootstrap, and lists the sentences
that changed most.

example:
  cascade translate test.de | cascade score - test.en --tokenize 13a
  cascade score before.en test.en --compare after.en
"""

import argparse
import json

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("hypotheses", metavar="HYP", help="the translations; - is standard input")
    parser.add_argument("references", metavar="REF", nargs="+", help="a reference for each line")
    parser.add_argument("--json", action="store_true", help="print one JSON object, unrounded")
    about = "a tokenizer of sacrebleu's: none (the default), 13a, intl, char or zh"
    parser.add_argument("--tokenize", metavar="NAME", default="none", help=about)
    parser.add_argument("--compare", metavar="OTHER", help="another translation of the same text")
    count = options.whole_number(0)
    parser.add_argument("--top", type=count, default=10, metavar="N", help="changed lines to list")
    parser.add_argument(
        "--language", default="", metavar="CODE", help="the one to score in an .xcstrings file"
    )
    options.add_as_lines(parser)
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.corpora.side_by_side import read_translations
    from cascade.evaluate.scores import score

    paths = [*arguments.references, *filter(None, [arguments.compare]), arguments.hypotheses]
    *references, hypotheses = read_translations(
        *paths,
        encoding=arguments.encoding,
        language=arguments.language,
        as_lines=arguments.as_lines,
    )
    if arguments.compare:
        _print_comparison(arguments, hypotheses, references.pop(), references)
        return 0
    scores = score(hypotheses, *references, tokenize=arguments.tokenize).by_name()
    if arguments.json:
        print(json.dumps(scores))
    else:
        for name, value in scores.items():
            print(f"{name:4} {value:6.2f}")
    return 0


def _print_comparison(
    arguments: argparse.Namespace, first: list[str], second: list[str], references: list[list[str]]
) -> None:
    from dataclasses import asdict

    from cascade.evaluate.comparing import compare

    result = compare(first, second, *references, tokenize=arguments.tokenize)
    metrics = {"BLEU": result.bleu, "WER": result.wer}
    if arguments.json:
        print(json.dumps({n: asdict(m) for n, m in metrics.items()} | {"changed": result.changed}))
        return
    print(f"A is {arguments.hypotheses}, B is {arguments.compare}; 95% intervals in brackets")
    for name, each in metrics.items():
        intervals = each.first_interval, each.second_interval, each.difference_interval
        a, b, change = (f"[{low:.2f}, {high:.2f}]" for low, high in intervals)
        print(
            f"{name:4}  A {each.first:.2f} {a}  B {each.second:.2f} {b}"
            f"  B-A {each.second - each.first:+.2f} {change}  p = {each.p_value:.3f}"
        )
    print(f"{len(result.changed)} of {len(first)} lines differ")
    for line, before, after in result.changed[: arguments.top]:
        print(f"\nline {line + 1}: {before} word errors in A, {after} in B")
        print(f"  A    {first[line]}\n  B    {second[line]}\n  REF  {references[0][line]}")
