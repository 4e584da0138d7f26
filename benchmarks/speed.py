"""Time and memory on Multi30k and the Hansards, beside eflomal, and what the beam buys."""

import os
import shutil
import statistics
import tempfile
import time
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
    start_table,
    time_eflomal,
    warm_up,
    write_lines,
)

import cascade

BEAMS = 1, 5, 20, 50, 200, 500, 2000
USUAL_EFLOMAL = 13.0  # seconds, on the machine that the targets are stated for


def quickest(*arguments):
    return min((run(*arguments) for _ in range(5)), key=lambda result: result.seconds)


def cost(result):
    return f"{result.seconds:.1f} s, {result.megabytes:,.0f} MB"


def measure_targets(data, scratch, model):
    eflomal = time_eflomal(hansards(data, scratch, 50_000), scratch)

    def timed(seconds, target):
        ratios = f"{seconds / eflomal:.3f} against {target / USUAL_EFLOMAL:.3f}" if eflomal else ""
        return f"{seconds:.2f} s", f"at most {target:g} s", ratios

    start_table("measure", "result", "target", "as a share of eflomal's time")
    print_row("eflomal on Hansards-50k", f"{eflomal:.1f} s" if eflomal else "not installed", "", "")
    train, dev, test = (
        corpus_files(data, "multi30k", p, scratch) for p in ("train", "dev", "test")
    )
    training = run("train", *train, "--dev", *dev, "--tokenized", "-o", model, "-q")
    print_row("train and tune", *timed(training.seconds, 115))
    print_row("its memory", f"{training.megabytes:,.0f} MB", "at most 2,000 MB", "")
    size = sum(file.stat().st_size for file in model.rglob("*") if file.is_file())
    print_row("model on disk", f"{size / 1e6:.0f} MB", "at most 60 MB", "")

    lines = lines_of(test[0])
    one, tenfold = write_lines(scratch / "1", lines[:1]), write_lines(scratch / "10", lines * 10)
    first, once, many = (
        quickest("translate", file, "-m", model) for file in (one, test[0], tenfold)
    )
    print_row("start to first line", *timed(first.seconds, 1.5))
    for result in once, many:
        count = len(result.lines)
        title = f"sentences a second over {count:,} lines, with start-up"
        ratio = timed(result.seconds, count / 700)[2]
        print_row(title, f"{count / result.seconds:,.0f}", "at least 700", ratio)
        print_row("its time and memory", cost(result), "at most 400 MB", "")
    alone = quickest("translate", tenfold, "-m", model, "-j", 1)
    gains = (
        alone.seconds / many.seconds,
        (alone.seconds - first.seconds) / (many.seconds - first.seconds),
    )
    same = "identical" if alone.lines == many.lines else "DIFFERENT"
    result = f"{gains[0]:.2f}; without start-up {gains[1]:.2f}; {same} output"
    print_row("all cores against one job", result, "at least 1.7", "")
    print_row("`cascade --help`", *timed(quickest("--help").seconds, 0.3))
    fresh = run("translate", one, "-q", env=os.environ | {"CASCADE_CACHE": str(scratch / "cache")})
    print_row("the very first run, with training the example", *timed(fresh.seconds, 45))


def measure_scale(data, scratch):
    start_table("training on the Hansards", "words", "time and memory", "model")
    for pairs in 22_739, 227_390:
        files = [
            write_lines(scratch / language, lines_of(data / f"hansards/all.{language}.gz")[:pairs])
            for language in ("fr", "en")
        ]
        result = run("train", *files, "--tokenized", "-o", scratch / "hansards", "-q")
        words = sum(len(line.split()) for file in files for line in lines_of(file))
        size = sum(file.stat().st_size for file in (scratch / "hansards").rglob("*"))
        print_row(f"{pairs:,} pairs", f"{words:,}", cost(result), f"{size / 1e6:.0f} MB")
        shutil.rmtree(scratch / "hansards")
    result = run("lm", files[1], "--tokenized", "-q")
    words = sum(len(line.split()) for line in lines_of(files[1]))
    print_row("a 5-gram model of the English", f"{words:,}", cost(result), "")


def lines_a_second(translator, lines):
    started = time.perf_counter()
    return len(list(translator.translate_all(lines))) / (time.perf_counter() - started)


def plot_beams(data, scratch, model):
    """A search error is a line for which another beam finds a better score."""
    sources, references = map(lines_of, corpus_files(data, "multi30k", "dev", scratch))
    translators = [cascade.Translator(model, beam=beam) for beam in BEAMS]
    scores = [[each.nbest(line, 1)[0].score for line in sources] for each in translators]
    bleus = [
        cascade.score(list(each.translate_all(sources)), references).bleu for each in translators
    ]
    # The beams take turns, so that a slow spell of the machine hits them alike.
    rounds = [[lines_a_second(each, sources) for each in translators] for _ in range(15)]
    speeds = [statistics.median(column) for column in zip(*rounds, strict=True)]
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
    data = parser_for(__doc__).parse_args().data
    warm_up()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        measure_targets(data, scratch, scratch / "model")
        measure_scale(data, scratch)
        plot_beams(data, scratch, scratch / "model")


if __name__ == "__main__":
    main()
