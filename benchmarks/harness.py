"""What the benchmarks share: the corpora, timed commands and the printed table."""

import argparse
import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

LANGUAGES = {"eutrans": ("es", "en"), "multi30k": ("de", "en"), "multi30k-raw": ("de", "en")}

CATALOGUES = {"German": "weblate-de", "Russian": "weblate-ru", "Chinese": "weblate-zh_Hans"}

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(sys.executable).with_name("cascade")
IMAGES = ROOT / "docs" / "images"


def parser_for(description):
    parser = argparse.ArgumentParser(description=description)
    default = os.environ.get("CASCADE_DATA")
    about = "the folder of corpora (default: $CASCADE_DATA)"
    parser.add_argument("--data", type=Path, default=default, required=not default, help=about)
    return parser


def lines_of(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return [line.rstrip("\n") for line in file]


def write_lines(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return path


def corpus_files(data, corpus, part, scratch):
    """The source and target file. `multi30k-3k` trains on the first 3,000 pairs of `multi30k`."""
    folder = corpus.removesuffix("-3k")
    files = [next((data / folder).glob(f"{part}.{language}*")) for language in LANGUAGES[folder]]
    if part == "train" and corpus != folder:
        return [
            write_lines(scratch / f"{corpus}{file.suffixes[0]}", lines_of(file)[:3000])
            for file in files
        ]
    return files


def emptied(catalogue, scratch):
    """A copy of a PO file without its translations."""
    import polib

    entries = polib.pofile(catalogue)
    for entry in entries:
        entry.msgstr, entry.msgstr_plural = "", dict.fromkeys(entry.msgstr_plural, "")
    entries.save(scratch / "empty.po")
    return scratch / "empty.po"


def forms(entry):
    return [text for _, text in sorted(entry.msgstr_plural.items())] or [entry.msgstr]


def chrf_of(filled, reference):
    """Of two PO files, by sacrebleu. A plural counts with its first form."""
    import polib
    import sacrebleu

    outputs, wanted = ([forms(each)[0] for each in polib.pofile(f)] for f in (filled, reference))
    return sacrebleu.corpus_chrf(outputs, [wanted]).score


def hansards(data, scratch, pairs):
    """The test pairs, followed by so many of the others."""
    folder = data / "hansards"
    return [
        write_lines(
            scratch / f"hansards-{pairs}.{language}",
            lines_of(folder / f"test.{language}") + lines_of(folder / f"all.{language}.gz")[:pairs],
        )
        for language in ("fr", "en")
    ]


def time_eflomal(files, scratch):
    """Its seconds for both directions, or None if it is not installed."""
    program = shutil.which("eflomal-align", path=str(Path(sys.executable).parent))
    if not program:
        return None
    outputs = "-f", scratch / "forward", "-r", scratch / "reverse", "--overwrite"
    started = time.perf_counter()
    subprocess.run([program, "-s", files[0], "-t", files[1], *outputs], check=True)
    return time.perf_counter() - started


@dataclass(frozen=True)
class Run:
    lines: list[str]
    messages: str
    seconds: float
    megabytes: float

    @property
    def cost(self):
        return f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"


def run(*arguments, env=None, program=PROGRAM):
    """Run the installed command, for its output, time and peak memory."""
    command = [str(program), *map(str, arguments)]
    with tempfile.TemporaryFile("w+", encoding="utf-8") as errors:
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": errors}
        started = time.perf_counter()
        with subprocess.Popen(command, env=env, **streams) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        errors.seek(0)
        messages = errors.read()
    if status:
        raise SystemExit(f"{messages}failed: {' '.join(command)}")
    return Run(output.decode().split("\n")[:-1], messages, seconds, usage.ru_maxrss / 1024)


def scores_of(lines, references, scratch):
    """What `cascade score` says of the lines, by the name of each score."""
    outputs = write_lines(scratch / "scored", lines)
    return json.loads(run("score", outputs, references, "--json").lines[0])


def warm_up(command, scratch):
    """Compile the inner loops of `train` or `induce` now, so that no timed command has to."""
    example = ROOT / "examples" / "appointments"
    train, dev = (sorted(example.glob(f"{part}.*")) for part in ("train", "dev"))
    run(command, *train, "--dev", *dev, "-o", scratch / "warm")
    run("translate", dev[0], "-m", scratch / "warm")


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def start_table(*titles):
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")


def new_plots(rows, columns):
    """A figure and its axes, as a flat list."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5 * columns, 2.9 * rows), layout="constrained")
    plots = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in plots:
        axes.grid(alpha=0.3)
    return figure, plots
