"""Write a starting grammar of numbers, ordinals, months, weekdays and dates for two languages.

The words and formats come from the Unicode CLDR. The folder holds .grm files with tests, for you
to go on editing. A warning says what CLDR lacks for either language.

example:
  cascade starter pt en-GB -o pt-en
  echo "vinte e três" | cascade apply pt-en NUMBER
"""

import argparse


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help="a language code, such as pt or zh-Hant")
    parser.add_argument("target", metavar="TARGET")
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER", help="a new folder")


def run(arguments: argparse.Namespace) -> int:
    from cascade.workbench.starters.folder import write_starter

    write_starter(arguments.source, arguments.target, arguments.output)
    return 0
