"""Counts the promises that are broken in generated lines, and the messages that come back exactly.

The lines are development sentences with numbers, markup and marks put in, as
`tests/awkward_lines.py` makes them.
"""

import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import polib
from harness import (
    CATALOGUES,
    corpus_files,
    emptied,
    lines_of,
    parser_for,
    print_row,
    run,
    start_table,
    write_lines,
)

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from awkward_lines import broken, trials
from entry_points import ENTRY_POINTS, broken_through, taught

LINES = 10_000


def models(data, scratch):
    """For each model: its name, how to train it, some sentences, and whether they are tokenized."""
    for corpus, options in (
        ("eutrans", ["--tokenized", "-g", "es-en"]),
        ("multi30k-3k", ["--tokenized"]),
        ("multi30k-raw-3k", ["-g", "de-en"]),
    ):
        train, dev = (corpus_files(data, corpus, part, scratch) for part in ("train", "dev"))
        yield corpus, [*train, *options], lines_of(dev[0]), "--tokenized" in options
    for folder in (data / "catalogues" / name for name in CATALOGUES.values()):
        messages = [entry.msgid for entry in polib.pofile(folder / "dev.po")]
        yield folder.name, [folder / "train.po"], [m for m in messages if "\n" not in m], False
    messages = [entry.msgstr for entry in polib.pofile(folder / "dev.po")]
    backwards = [folder / "train.po", "--columns", "zh", "en"]
    yield (
        f"{folder.name}, backwards",
        backwards,
        [m for m in messages if m and "\n" not in m],
        False,
    )


def exact_returns(catalogue, model, scratch):
    """Of the messages without a plural that have one translation: those that come back, and all."""
    translations = defaultdict(set)
    for entry in polib.pofile(catalogue):
        for source in filter(None, (entry.msgid, entry.msgid_plural)):
            translations[source].update(entry.msgstr_plural.values() or [entry.msgstr])
    run("translate", emptied(catalogue, scratch), "-m", model, "-o", scratch / "filled.po", "-q")
    filled = [e for e in polib.pofile(scratch / "filled.po") if len(translations[e.msgid]) == 1]
    same = [{*e.msgstr_plural.values(), e.msgstr} - {""} == translations[e.msgid] for e in filled]
    return f"{sum(same):,} of {len(same):,}"


def through_each_entry_point(data, seed, scratch):
    """The German catalogue's model first learns half of the development messages."""
    folder, model = data / "catalogues" / CATALOGUES["German"], scratch / "taught"
    run("train", folder / "train.po", "-o", model, "-q")
    entries = polib.pofile(folder / "dev.po")
    pairs = [(e.msgid, e.msgstr) for e in entries if e.msgstr and "\n" not in e.msgid + e.msgstr]
    saved, sentences = taught(model, pairs[::2]), [source for source, _ in pairs[1::2]]
    start_table("entry point", "lines", "texts checked", "broken promises")
    for entry_point in ENTRY_POINTS:
        faults, checked = broken_through(entry_point, saved, sentences, LINES, seed)
        for fault in faults[:12]:
            print(*fault, sep="\n    ", file=sys.stderr)
        print_row(entry_point.__name__, f"{LINES:,}", f"{checked:,}", len(faults))


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", choices=("models", "entry-points"), help="one of the two tables")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch, model = Path(name), Path(name, "model")

        def translate(lines):
            return run("translate", write_lines(scratch / "lines", lines), "-m", model, "-q").lines

        if arguments.only != "models":
            through_each_entry_point(arguments.data, arguments.seed, scratch)
        if arguments.only == "entry-points":
            return
        start_table("model", "lines", "broken promises", "training messages that come back")
        for title, training, sentences, spaced in models(arguments.data, scratch):
            run("train", *training, "-o", model, "-q")
            faults = broken(trials(sentences, LINES, arguments.seed, spaced), translate)
            for fault in faults[:12]:
                print(*fault, sep="\n    ", file=sys.stderr)
            exact = exact_returns(training[0], model, scratch) if len(training) == 1 else ""
            print_row(title, f"{LINES:,}", len(faults), exact)


if __name__ == "__main__":
    main()
