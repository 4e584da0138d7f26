"""Sentences a second, the start, overlong sentences and Ctrl-C, beside another installed version.

Each version trains its own models. The commands run in turns, so that a slow minute of the machine
falls on all of them, and the quickest round of each counts.
"""

import random
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import sacrebleu
from harness import (
    PROGRAM,
    corpus_files,
    lines_of,
    parser_for,
    print_row,
    run,
    start_table,
    write_lines,
)
from learning import messages

SHORT, LONG = 600, 6000
KNOWN_LINES, PATIENCE = 10_000, 3


def quickest(commands, rounds):
    """Return the quickest run of each command, which is a program and its arguments."""
    runs = [[run(*rest, program=program) for program, *rest in commands] for _ in range(rounds)]
    return [min(own, key=lambda each: each.seconds) for own in zip(*runs, strict=True)]


def multi30k(data, scratch):
    """Return how to train, the pairs to time, and their score."""
    train, dev, test = (
        corpus_files(data, "multi30k", p, scratch) for p in ("train", "dev", "test")
    )
    pairs = [pair for files in (dev, test) for pair in zip(*map(lines_of, files), strict=True)]
    return (
        [*train, "--dev", *dev, "--tokenized"],
        pairs,
        sacrebleu.BLEU(tokenize="none", force=True),
    )


def catalogue(data, scratch):
    """The same for Weblate in German, with its later messages and those of two other products."""
    folder = data / "next" / "weblate-de"
    others = data / "catalogues/weblate-de/stream.po", data / "next/wagtail-de/train.po"
    pairs = [pair for file in (folder / "test.ref.po", *others) for pair in messages(file)]
    on_one_line = [(" ".join(source.split()), target) for source, target in pairs]
    return [folder / "train.po", "--dev", folder / "dev.po"], on_one_line, sacrebleu.CHRF()


def with_ratio(values, form):
    ratio = [f"{values[0] / values[1]:.2f}"] if len(values) > 1 else []
    return *(form.format(value) for value in values), *ratio


def measure_rate(title, versions, pairs, metric, scratch, rounds):
    sources, references = zip(*dict(pairs).items(), strict=True)
    one, many = write_lines(scratch / "one", sources[1:2]), write_lines(scratch / "many", sources)
    ways = [one], [many], [one, "--json"], [many, "--json"]
    commands = [(*version, *way) for way in ways for version in versions]
    results = iter(quickest(commands, rounds))
    starts, plain, rated_starts, rated = ([next(results) for _ in versions] for _ in ways)

    def rates(runs, starts):
        spans = (whole.seconds - start.seconds for whole, start in zip(runs, starts, strict=True))
        return [len(sources) / seconds for seconds in spans]

    usual = rates(plain, starts)
    print_row(
        f"{title}: {len(sources):,} new lines, a second once running", *with_ratio(usual, "{:,.0f}")
    )
    scores = (metric.corpus_score(each.lines, [references]) for each in plain)
    print_row("their score", *(f"{score.name} {score.score:.2f}" for score in scores))
    shares = (a / b for a, b in zip(rates(rated, rated_starts), usual, strict=True))
    print_row("the speed with `--json`, against without", *(f"{share:.2f}" for share in shares))
    print_row("start to first line", *with_ratio([each.seconds for each in starts], "{:.2f} s"))


def measure_known(versions, data, scratch, rounds):
    """Time training lines, so that no word needs a guess. `--no-stored` has them searched."""
    lines = list(dict.fromkeys(lines_of(corpus_files(data, "multi30k", "train", scratch)[0])))
    files = [write_lines(scratch / f"{n}-known", lines[:n]) for n in (KNOWN_LINES, 1)]
    runs = quickest([(*version, file) for version in versions for file in files], rounds)
    rates = [
        KNOWN_LINES / (a.seconds - b.seconds) for a, b in zip(runs[::2], runs[1::2], strict=True)
    ]
    print_row(
        f"{KNOWN_LINES:,} lines of known words, a second once running",
        *with_ratio(rates, "{:,.0f}"),
    )


def measure_length(versions, pairs, scratch):
    """Time one sentence of random words. The time includes the start."""
    words = [word for source, _ in pairs for word in source.split() if word.isalpha()]
    files = [
        write_lines(scratch / f"{n}-words", [" ".join(random.Random(0).choices(words, k=n))])
        for n in (1, SHORT, LONG)
    ]
    cells = []
    for version in versions:
        start, short, long = (r.seconds for r in quickest([(*version, f) for f in files], 3))
        cells.append(f"{short:.2f} s; {long:.2f} s; {(long - start) / (short - start):.1f} times")
    print_row(f"one sentence of {SHORT} words; of {LONG:,}; their ratio without the start", *cells)
    for jobs in 1, 2:
        delays = (
            after_ctrl_c([*version, files[-1], "--beam", 5000, "-j", jobs]) for version in versions
        )
        print_row(f"from Ctrl-C to the end of that with `--beam 5000 -j {jobs}`", *delays)


def after_ctrl_c(command):
    with subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        time.sleep(1.5)
        assert process.poll() is None, "the search is over too soon"
        process.send_signal(signal.SIGINT)
        started = time.perf_counter()
        try:
            status = process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
            return f"over {PATIENCE} s"
    return f"{time.perf_counter() - started:.2f} s, status {status}"


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--beside", type=Path, help="the `cascade` command of another version")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    programs = [PROGRAM, *filter(None, [arguments.beside])]
    start_table("measure", "this version", *["the other", "ratio"] * bool(arguments.beside))
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for title, task in ("Multi30k", multi30k), ("the German catalogue", catalogue):
            options, pairs, metric = task(arguments.data, scratch)
            versions = []
            for number, program in enumerate(programs):
                model = scratch / f"{task.__name__}-{number}"
                run("train", *options, "-o", model, "-q", program=program)
                versions.append((program, "translate", "-m", model, "--no-stored", "-q"))
            measure_rate(title, versions, pairs, metric, scratch, arguments.rounds)
            if task is multi30k:
                measure_known(versions, arguments.data, scratch, arguments.rounds)
        measure_length(versions, messages(arguments.data / "next/weblate-de/train.po"), scratch)


if __name__ == "__main__":
    main()
