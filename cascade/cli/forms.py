"""Look words up in a file of word forms or in a model, or print the forms as AT&T text.

Each line of the output has a word, one of its lemmas and its tags. An unknown word stands alone.

example:
  echo "проекта" | cascade forms /usr/share/hunspell/ru_RU.dic
  echo "file" | cascade forms model --side source --generate
  cascade forms model --att > target.att
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    about = "a Hunspell .dic, a UniMorph table, AT&T text or a model"
    parser.add_argument("forms", metavar="FORMS", help=about)
    about = "a word on each line (default: stdin)"
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help=about)
    about = "which language of a model (default: target)"
    parser.add_argument("--side", choices=("source", "target"), default="target", help=about)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--generate", action="store_true", help="print the forms of each lemma")
    mode.add_argument("--att", action="store_true", help="print the whole transducer")
    options.add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.formats.streams.reading import read_lines
    from cascade.workbench.word_forms import WordForms

    forms = WordForms(arguments.forms, arguments.side, encoding=arguments.encoding)
    if arguments.att:
        print("\n".join(forms.att_lines()))
        return 0
    look_up = forms.forms if arguments.generate else forms.analyses
    for word in map(str.strip, read_lines(arguments.file, arguments.encoding)):
        lines = [f"{word}\t{found}\t{''.join(tags)}" for found, tags in look_up(word)]
        print("\n".join(lines or [word]), flush=True)
    return 0
