"""Time and memory on Multi30k and the Hansards, and what the beam buys.

Every figure is that of a command on a saved model. No timed file has a line twice. Install
from a wheel first, since an editable install has nothing prebuilt.
"""

import os
import random
import shutil
import tempfile
from itertools import accumulate
from pathlib import Path

from harness import (
    IMAGES,
    corpus_files,
    hansards,
    lines_of,
    new_plots,
    parser_for,
    print_row,
    run,
    scores_of,
    start_table,
    time_eflomal,
    warm_up,
    write_lines,
)

BEAMS = 1, 5, 20, 50, 200, 500, 2000
MANY = 10_000
LEXICON_ROWS, GENERATED_WORDS = 100_000, 24_000_000


def quickest(*arguments):
    return min((run(*arguments) for _ in range(5)), key=lambda result: result.seconds)


def distinct(files, path, most=None):
    lines = dict.fromkeys(line for file in files for line in lines_of(file))
    return write_lines(path, list(lines)[:most])


def size_of(model):
    return f"{sum(file.stat().st_size for file in model.rglob('*') if file.is_file()) / 1e6:.0f} MB"


def measure_speed(data, scratch, model):
    def translated(file, *options):
        return quickest("translate", file, "-m", model, "--no-stored", *options)

    start_table("measure", "result")
    train, dev, test = (
        corpus_files(data, "multi30k", p, scratch) for p in ("train", "dev", "test")
    )
    print_row(
        "train and tune", run("train", *train, "--dev", *dev, "--tokenized", "-o", model).cost
    )
    print_row("model on disk", size_of(model))
    one = distinct(test[:1], scratch / "one", 1)
    start = quickest("translate", one, "-m", model).seconds
    print_row("start to first translated line", f"{start:.2f} s")
    for file in distinct(test[:1], scratch / "test"), distinct(train[:1], scratch / "many", MANY):
        result = translated(file)
        count = len(result.lines)
        print_row(f"translating {count:,} lines", result.cost)
        print_row("the same in sentences a second", f"{count / result.seconds:,.0f}")
    print_row("the same once running", f"{count / (result.seconds - start):,.0f}")
    alone = translated(file, "-j", 1)
    same = "identical" if alone.lines == result.lines else "DIFFERENT"
    gain = f"{alone.seconds / result.seconds:.1f} times, {same} output"
    print_row(f"all cores against one over {count:,} lines", gain)
    print_row("`cascade --help`", f"{quickest('--help').seconds:.2f} s")


def made_up_words(count):
    rng, syllables = random.Random(0), [c + v for c in "bcdfghklmnprstw" for v in "aeiou"]
    return ["".join(rng.choices(syllables, k=rng.randint(3, 5))) for _ in range(count)]


def measure_starts(scratch):
    """With a cache that is empty at first."""
    env = os.environ | {"CASCADE_CACHE": str(scratch / "cache")}

    def first_and_later(title, *arguments):
        first, *later = (run(*arguments, env=env).seconds for _ in range(6))
        print_row(title, f"{first:.2f} s", f"{later[0]:.2f} s", f"{min(later):.2f} s")

    start_table("command", "first time", "second time", "at best")
    line = write_lines(scratch / "first", ["Wir treffen uns am Montag."])
    first_and_later("`cascade translate`, with the example", "translate", line)
    first_and_later("`cascade test de-en`", "test", "de-en")
    words = made_up_words(2 * LEXICON_ROWS)
    write_lines(scratch / "terms.tsv", map("\t".join, zip(words[::2], words[1::2], strict=True)))
    lines = ["lexicon 'terms.tsv' as TERM;", "@BOTH # @TERM und @TERM # @TERM and @TERM"]
    translate = "translate", write_lines(scratch / "term", words[:1]), "-g", scratch / "terms.grm"
    write_lines(scratch / "terms.grm", lines)
    first_and_later(f"translating with a lexicon of {LEXICON_ROWS:,} rows", *translate)
    write_lines(scratch / "terms.grm", [*lines, "@TERM # noch # yet"])
    first_and_later("the same, after an edit to its grammar", *translate)


def generated_text(path):
    """Words drawn one by one, by Zipf's law, so that far more n-grams differ than in real text."""
    rng, words = random.Random(0), made_up_words(200_000)
    weights = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))
    with path.open("w") as file:
        for _ in range(GENERATED_WORDS // 20):
            print(*rng.choices(words, cum_weights=weights, k=20), file=file)
    return path


def words_in(*files):
    words = 0
    for file in files:
        with file.open(encoding="utf-8") as lines:
            words += sum(len(line.split()) for line in lines)
    return f"{words / 1e6:.2f} million"


def measure_scale(data, scratch):
    start_table("work", "words", "time and memory", "model")
    for title, pairs, options in (
        ("a tenth of the Hansards", 22_739, ()),
        ("all of them", 227_390, ()),
        ("all of them, with `--memory 1G`", 227_390, ("--memory", "1G")),
    ):
        files = [
            write_lines(scratch / language, lines_of(data / f"hansards/all.{language}.gz")[:pairs])
            for language in ("fr", "en")
        ]
        result = run("train", *files, "--tokenized", "-o", scratch / "hansards", "-q", *options)
        size = size_of(scratch / "hansards")
        print_row(f"training on {title}", words_in(*files), result.cost, size)
        shutil.rmtree(scratch / "hansards")
    generated = generated_text(scratch / "generated")
    for title, file, options in (
        ("the English Hansards", files[1], ()),
        ("generated text", generated, ()),
        ("generated text, with `--memory 500M`", generated, ("--memory", "500M")),
    ):
        result = run("lm", file, "--tokenized", "-q", *options)
        print_row(f"`cascade lm`, order 5, on {title}", words_in(file), result.cost, "")


def plot_beams(data, scratch, model):
    """A search error is a line for which another beam finds a better score."""
    (sources, references), test = (
        corpus_files(data, "multi30k", part, scratch) for part in ("dev", "test")
    )
    timed = distinct([sources, test[0]], scratch / "timed")
    translate = "translate", "-m", model, "--no-stored"
    start_up = quickest(*translate, distinct([sources], scratch / "one", 1)).seconds
    scores, bleus = [], []
    for beam in BEAMS:
        ranked = run(*translate, sources, "--beam", beam, "--nbest", 1).lines
        scores.append([float(line.split("\t")[1]) for line in ranked])
        outputs = run(*translate, sources, "--beam", beam).lines
        bleus.append(scores_of(outputs, references, scratch)["BLEU"])
    # In turns, so that a slow minute of the machine does not fall on one beam.
    rounds = [[run(*translate, timed, "--beam", beam).seconds for beam in BEAMS] for _ in range(5)]
    speeds = [len(lines_of(timed)) / (seconds - start_up) for seconds in map(min, *rounds)]
    best = list(map(max, *scores))
    errors = [
        100 * sum(a < b - 1e-3 for a, b in zip(row, best, strict=True)) / len(best)
        for row in scores
    ]
    figure, plots = new_plots(1, 2)
    titles = "lines with a search error (%)", "BLEU"
    for axes, values, title in zip(plots, (errors, bleus), titles, strict=True):
        axes.plot(speeds, values, marker="o")
        axes.set(xlabel="sentences a second", title=f"{title}, by --beam")
        for beam, *point in zip(BEAMS, speeds, values, strict=True):
            axes.annotate(beam, point, xytext=(4, 4), textcoords="offset points", fontsize=8)
        axes.margins(0.1)
    figure.savefig(IMAGES / "beam.png", dpi=90)
    start_table("beam", "sentences a second", "search errors", "BLEU")
    for beam, speed, error, bleu in zip(BEAMS, speeds, errors, bleus, strict=True):
        print_row(beam, f"{speed:,.0f}", f"{error:.1f}%", f"{bleu:.2f}")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the scale and the beam")
    arguments = parser.parse_args()
    data = arguments.data
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        warm_up("train", scratch)
        measure_speed(data, scratch, scratch / "model")
        if seconds := time_eflomal(hansards(data, scratch, 50_000), scratch):
            print_row("eflomal on Hansards-50k, to compare machines", f"{seconds:.0f} s")
        measure_starts(scratch)
        if not arguments.quick:
            plot_beams(data, scratch, scratch / "model")
            measure_scale(data, scratch)


if __name__ == "__main__":
    main()
