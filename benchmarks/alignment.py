"""Word and sentence alignment: quality and cost, beside the time of eflomal if it is installed.

A word aligner is trained and saved by one command. Another opens it and scores the test pairs.
"""

import random
import tempfile
from pathlib import Path

from harness import (
    hansards,
    lines_of,
    parser_for,
    print_row,
    run,
    start_table,
    time_eflomal,
    write_lines,
)

METHODS = "ibm1", "ibm2", "hmm", "ibm3", "ibm4", "ibm5", "dice", "phi2", "cherry-lin"


def words(data, scratch):
    test = [data / "hansards" / f"test.{language}" for language in ("fr", "en")]
    aligner, gold = scratch / "aligner", data / "hansards" / "test.gold"

    def measure(title, files, method, symmetrisation, *more):
        linking = "--symmetrise", symmetrisation
        options = "--tokenized", "--method", method, *linking, "--save", aligner, *more
        run("align", *test, *options)  # compiles the inner loops
        seconds = run("align", *files, *options).seconds
        scored = run("align", *test, "--load", aligner, *linking, "--gold", gold)
        print_row(title, scored.messages.rpartition("AER")[2].split()[0], f"{seconds:.1f} s")

    start_table("method", "AER", "time")
    files = hansards(data, scratch, 50_000)
    measure("`joint`, the default", files, "joint", "posterior")
    measure("`joint` on 1,000 pairs in all", hansards(data, scratch, 553), "joint", "posterior")
    for method in METHODS:
        measure(f"`{method}`, intersected", files, method, "intersection")
    for method in "ibm3", "ibm4", "ibm5":
        measure(f"`{method} --start hmm`", files, method, "intersection", "--start", "hmm")
    if eflomal := time_eflomal(files, scratch):
        print_row("eflomal", "", f"{eflomal:.1f} s")


def strict_f1(found, gold):
    found, gold = ({line for line in lines if all(line.split("\t"))} for lines in (found, gold))
    return f"{200 * len(found & gold) / (len(found) + len(gold)):.1f}"


def long_documents(data, scratch, sentences=50_000):
    """Two documents, of which each side lacks a passage and joins one in 20 to the next."""
    rng = random.Random(0)
    sides = [lines_of(data / "hansards" / f"all.{language}.gz") for language in ("fr", "en")]
    documents, gold = ([], []), []
    number = 0
    while min(map(len, documents)) < sentences:
        taken = 2 if rng.random() < 0.1 else 1
        parts = [side[number : number + taken] for side in sides]
        joined = rng.randrange(2)
        parts[joined] = [" ".join(parts[joined])]
        for side, gap in enumerate((range(10_000, 10_800), range(30_000, 31_500))):
            parts[side] = [] if number in gap else parts[side]
        numbers = (range(len(d), len(d) + len(p)) for d, p in zip(documents, parts, strict=True))
        gold.append("\t".join(",".join(map(str, side)) for side in numbers))
        for document, part in zip(documents, parts, strict=True):
            document += part
        number += taken
    return [write_lines(scratch / f"long{n}", d) for n, d in enumerate(documents)], gold


def sentences(data, scratch):
    files = [data / "textberg" / f"dev.{language}" for language in ("de", "fr")]
    gold = lines_of(data / "textberg" / "dev.gold")
    start_table("sentences", "result")
    for method in "lexical", "length":
        beads = run("align-sentences", *files, "--beads", "--method", method, "-q").lines
        print_row(f"Text+Berg dev, strict F1, `{method}`", strict_f1(beads, gold))
    files, gold = long_documents(data, scratch)
    result = run("align-sentences", *files, "--beads")
    print_row("two documents of 50,000 sentences", result.cost)
    print_row("their strict F1", strict_f1(result.lines, gold))


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--only", choices=("words", "sentences"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in words, sentences:
            if arguments.only in (None, part.__name__):
                part(arguments.data, Path(scratch))


if __name__ == "__main__":
    main()
