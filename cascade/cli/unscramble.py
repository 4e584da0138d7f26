"""Put each line's words into their most probable order.

The order is exact for lines of up to 14 words, and found by a beam search for longer ones.

example:
  cascade lm train.en --order 3 -o model.arpa
  echo "Monday on meet will We" | cascade unscramble --arpa model.arpa
"""

import argparse

from cascade.cli import options


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="default: stdin")
    parser.add_argument("--arpa", required=True, metavar="LM", help="the language model")
    options.add_tokenized(parser)
    options.add_encoding(parser)
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    from cascade.classic.bags import unscramble
    from cascade.formats.detection.sniffing import is_pipe
    from cascade.formats.streams.reading import read_lines
    from cascade.lm.text_model import NgramModel

    reading = {"tokenized": arguments.tokenized, "encoding": arguments.encoding}
    model = NgramModel.load(arguments.arpa, **reading)
    # Several threads read ahead, and a line from a pipe is not to wait for the next.
    jobs = arguments.jobs or (1 if is_pipe(arguments.file) else None)
    for line in unscramble(read_lines(arguments.file, arguments.encoding), model, jobs=jobs):
        print(line, flush=True)
    return 0
