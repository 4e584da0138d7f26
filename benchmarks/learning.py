"""Learning from corrections, completing, the glossary and the confidence, on the German catalogue.

A translator that learns and completes lives in one process, so those parts call the installed
package on the saved model. The others run the command. `--only start` measures just how the
commands grow with the number of corrections.
"""

import json
import re
import shutil
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import polib
import sacrebleu
from harness import CATALOGUES, ROOT, lines_of, parser_for, print_row, run, start_table, write_lines

import cascade

GLOSSARY = ROOT / "tests" / "catalogues" / "cases" / "glossary.tsv"
MANY = 10_000
LOG_SIZES = 0, 300, 3000, 30_000
REPEATS = 5


def messages(path):
    """Those without a plural, each on one line."""
    entries = (each for each in polib.pofile(path).translated_entries() if not each.msgid_plural)
    return [(" ".join(each.msgid.split()), " ".join(each.msgstr.split())) for each in entries]


def bleu(outputs, pairs):
    return f"{sacrebleu.corpus_bleu(list(outputs), [[target for _, target in pairs]]).score:.2f}"


def follow(translator, stream):
    """The translation of each before it is learned, and the mean milliseconds for both."""
    outputs, started = [], time.perf_counter()
    for source, target in stream:
        outputs.append(translator.translate(source))
        translator.learn(source, target)
    return outputs, f"{1000 * (time.perf_counter() - started) / len(stream):.1f}"


def measure_stream(model, stream, old):
    def on(pairs):
        return bleu(translator.translate_all(source for source, _ in pairs), pairs)

    follow(cascade.Translator(model), stream[:20])  # to load the compiled loops
    translator = cascade.Translator(model)
    print_row("BLEU on the stream, not learning", on(stream))
    before = on(old)
    outputs, milliseconds = follow(translator, stream)
    print_row("BLEU on the stream, learning each reference", bleu(outputs, stream))
    print_row("BLEU on the old test set, before and after", f"{before}, {on(old)}")
    print_row("ms to translate a message and learn it", milliseconds)
    # Each is two messages of the stream, so that all differ and all bear on what is timed.
    translator, others = cascade.Translator(model), islice(cycle(stream[::2][1:]), MANY)
    many = [
        (f"{a} {b}", f"{x} {y}") for (a, x), (b, y) in zip(cycle(stream[::2]), others, strict=False)
    ]
    for pair in many:
        translator.learn(*pair)
    print_row(f"the same after {MANY:,} corrections", follow(translator, stream[1::2])[1])


def real_pairs(data):
    """Return another product's messages and then captions, each source once."""
    rows = [line.split("\t") for line in lines_of(data / "next" / "background" / "de.tsv.gz")]
    sides = (lines_of(data / "multi30k-raw" / f"train.{code}.gz") for code in ("en", "de"))
    pairs = (row for row in (*rows, *zip(*sides, strict=True)) if len(row) == 2)
    return list({" ".join(source.split()): target for source, target in pairs}.items())


def measure_start(model, pairs, scratch):
    """Time the commands as the log grows. The line needs a search, and the corrections' words."""
    line = write_lines(scratch / "line", ["The man could not save the selected table as a chart."])
    log, unused, outputs = model / "corrections.jsonl", iter(pairs), set()

    def learn(count):
        sides = zip(*islice(unused, count), strict=True)
        files = [write_lines(scratch / n, side) for n, side in zip("ab", sides, strict=True)]
        return run("learn", *files, "--as-lines", "-m", model)

    def start(folder=model):
        return run("translate", line, "-m", folder)

    def median(runs):
        middle = sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]
        return f"{middle.seconds:.2f} s, {middle.megabytes:,.0f} MB"

    def after_editing(share):
        rows = log.read_text("utf-8").split("\n")
        rows[place] = rows[place := int(share * (len(rows) - 2))].replace('get": "', 'get": "So ')
        log.write_text("\n".join(rows), "utf-8")
        return start()

    start()  # to compile the loops
    count = 0
    for size in LOG_SIZES:
        while count < size:  # The model skips the pairs that it has.
            bulk = learn(wanted := size - count)
            count += len(bulk.lines)
            if wanted > size // 2:
                print_row(f"`cascade learn` of {wanted:,} pairs", bulk.cost)
        starts = [start() for _ in range(REPEATS)]
        outputs.add(starts[0].lines[0])
        print_row(f"start to first line with {size:,} corrections", median(starts))
        more = [learn(1) for _ in range(REPEATS)]
        count += sum(len(each.lines) for each in more)
        print_row("one more `cascade learn`", median(more))
    if len(outputs) == 1:
        raise SystemExit("the corrections have no bearing on the line that is timed")
    print_row("first start of a copy", median([start(shutil.copytree(model, scratch / "copy"))]))
    print_row("`--forget` of the last one", run("learn", "--forget", count, "-m", model).cost)
    for share in 0.99, 0.9, 0:
        print_row(f"first start after an edit at {share:.0%} of the log", after_editing(share).cost)


def measure_completion(model, pairs):
    translator, right, seconds = cascade.Translator(model), [], []
    translator.complete(pairs[0][0], "x ")
    for source, target in pairs:
        words = target.split()
        for count, word in enumerate(words):
            prefix, started = "".join(f"{each} " for each in words[:count]), time.perf_counter()
            rest = translator.complete(source, prefix)[len(prefix) :]
            seconds.append(time.perf_counter() - started)
            right.append(rest.split()[:1] == [word])
    print_row("next word right, after each correct prefix", f"{np.mean(right):.1%}")
    times = 1000 * np.mean(seconds), 1000 * np.percentile(seconds, 99)
    print_row("ms for a completion: mean; 99th percentile", "{:.1f}; {:.0f}".format(*times))


def measure_glossary(model, sources, lines, glossary, title):
    """A line counts as holding a term if it has its letters, but for the last one."""
    plain = run("translate", sources, "-m", model, "-q").lines
    bound = run("translate", sources, "-m", model, "--glossary", glossary, "-q").lines
    terms = [row.split("\t") for row in glossary.read_text("utf-8").splitlines()]

    def holds(line, wanted):
        return all(each[:-1].lower() in line.lower().replace("ä", "a") for each in wanted)

    rows = [
        (holds(before, wanted), holds(after, wanted), before != after)
        for line, before, after in zip(lines, plain, bound, strict=True)
        if (wanted := [t for s, t in terms if re.search(rf"(?i)(?<!\S){s}s?\b(?![-_/=])", line)])
    ]
    had, has, changed = np.array(rows).T
    shares = f"{had.mean():.1%}; {has.mean():.1%} of {len(rows)}"
    print_row(f"lines that hold {title}: without the glossary; with it", shares)
    print_row("lines changed that had them", (had & changed).sum())


def ranks(values):
    values = np.array(values)
    return [(values < each).sum() + (values == each).sum() / 2 for each in values]


def measure_confidence(model, sources, pairs):
    results = list(map(json.loads, run("translate", sources, "-m", model, "--json").lines))
    confidences = np.array([each["confidence"] for each in results])
    outputs = [(each["text"], target) for each, (_, target) in zip(results, pairs, strict=True)]
    scores = [sacrebleu.sentence_chrf(text, [target]).score / 100 for text, target in outputs]
    correlation = np.corrcoef(ranks(confidences), ranks(scores))[0, 1]
    print_row("rank correlation of the confidence with chrF", f"{correlation:.3f}")
    surest = np.argsort(-confidences, kind="stable")[: len(pairs) // 5]
    exact = np.mean([outputs[n][0] == outputs[n][1] for n in surest])
    print_row("exactly right among the most confident fifth", f"{exact:.1%}")
    print_row("mean confidence; mean chrF", f"{confidences.mean():.3f}; {np.mean(scores):.3f}")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--on", choices=("test", "dev"), default="test", help="the text to score")
    parser.add_argument("--stream", type=Path, help="another PO file to learn from")
    parser.add_argument("--only", choices=("start",), help="measure only the start and `learn`")
    arguments = parser.parse_args()
    folder = arguments.data / "catalogues" / CATALOGUES["German"]
    pairs = messages(folder / ("dev.po" if arguments.on == "dev" else "test.ref.po"))
    start_table("measure", "result")
    with tempfile.TemporaryDirectory() as name:
        scratch, model, lines = Path(name), Path(name, "model"), [source for source, _ in pairs]
        run("train", folder / "train.po", "--dev", folder / "dev.po", "-o", model, "-q")
        measure_start(
            shutil.copytree(model, scratch / "taught"), real_pairs(arguments.data), scratch
        )
        if arguments.only:
            return
        sources = write_lines(scratch / "sources", lines)
        measure_confidence(model, sources, pairs)
        measure_glossary(model, sources, lines, GLOSSARY, "ten usual terms")
        unusual = ["file\tDokument", "project\tVorhaben", "string\tTextbaustein", "user\tKonto"]
        measure_glossary(
            model, sources, lines, write_lines(scratch / "new.tsv", unusual), "new terms"
        )
        measure_completion(model, pairs)
        measure_stream(model, messages(arguments.stream or folder / "stream.po"), pairs)


if __name__ == "__main__":
    main()
