"""A pretrained translator under the cascade's control, on the next release's German messages.

The engine must translate English into German. Each table starts with an empty cache of drafts.
"""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import polib
import sacrebleu
from harness import parser_for, print_row, run, start_table, warm_up, write_lines
from learning import bleu, follow, messages

import cascade
from cascade.engines.base import Query
from cascade.engines.specs import open_engine
from cascade.formats.pairs import Languages
from cascade.support.disk.folders import cache_folder

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from awkward_lines import broken, trials
from faulty_engine import spec


class Bench:
    def __init__(self, arguments, scratch):
        self.data, self.engine, self.scratch = arguments.data, arguments.engine, scratch
        self.folder, self.lines = self.data / "next" / "weblate-de", arguments.lines
        entries = polib.pofile(self.folder / ("dev.po" if arguments.on == "dev" else "test.ref.po"))
        plain = [e for e in entries if not e.msgid_plural and "\n" not in e.msgid]
        self.sources, self.references = [e.msgid for e in plain], [e.msgstr for e in plain]

    def train(self, *options, corpus="train.po", name="model"):
        files = self.folder / corpus, "--dev", self.folder / "dev.po"
        return run("train", *files, *options, "-o", self.scratch / name, "-q")

    def translate(self, lines, *options):
        file = write_lines(self.scratch / "lines", lines)
        return run("translate", file, "-m", self.scratch / "model", *options, "-q")

    def print_scores(self, title, training, *options):
        done, wanted = self.translate(self.sources, *options), [self.references]
        scores = (
            f(done.lines, wanted).score for f in (sacrebleu.corpus_chrf, sacrebleu.corpus_bleu)
        )
        print_row(title, *(f"{each:.2f}" for each in scores), training.cost, done.cost)

    def start_scores(self):
        title = f"{len(self.sources)} messages"
        start_table(title, "chrF", "BLEU", "training and tuning", "translating")


def plain(bench):
    engine = "--engine", bench.engine
    bench.start_scores()
    bench.print_scores("no engine", bench.train())
    bench.print_scores("the engine as it comes", bench.train(*engine), *engine)
    bench.print_scores("from `small.po`", bench.train(*engine, corpus="small.po"), *engine)


def nonsense(bench):
    bench.start_scores()
    bench.train(name="speaker")
    engine = "--engine", spec("nonsense", bench.scratch / "speaker")
    bench.print_scores("an engine that returns nonsense", bench.train(*engine), *engine)


def adapted(bench):
    bench.start_scores()
    bench.print_scores("`--adapt`", bench.train("--engine", bench.engine, "--adapt"))


def speed(bench):
    started = time.perf_counter()
    engine = open_engine(bench.engine, Languages("en", "de"))
    engine.drafts([Query(source) for source in bench.sources])
    start_table("the engine alone", "seconds")
    print_row(f"{len(bench.sources)} messages", f"{time.perf_counter() - started:.1f}")


def stream(bench):
    """This follows `learning.py`, whose model is that of the catalogue split at random."""
    folder, model = bench.data / "catalogues" / "weblate-de", bench.scratch / "model"
    tuning = "--dev", folder / "dev.po", "--engine", bench.engine
    run("train", folder / "train.po", *tuning, "-o", model, "-q")
    pairs = messages(folder / "stream.po")
    translator = cascade.Translator(model, engine=bench.engine)
    start_table("`stream.po`", "BLEU")
    print_row("not learning", bleu(translator.translate_all(s for s, _ in pairs), pairs))
    print_row("learning each reference", bleu(follow(translator, pairs)[0], pairs))


def promises(bench):
    """The model is not tuned with these engines, since it would learn to distrust them."""
    bench.train()
    sentences = [e.msgid for e in polib.pofile(bench.folder / "dev.po") if "\n" not in e.msgid]
    corrupting = spec("any", bench.scratch / "model")
    start_table("engine", "lines", "broken promises")
    for title, engine, count in (
        ("corrupting", corrupting, 10_000),
        ("real", bench.engine, bench.lines),
    ):
        faults = broken(
            trials(sentences, count, 0),
            lambda lines, engine=engine: bench.translate(lines, "--engine", engine).lines,
        )
        for fault in faults[:12]:
            print(*fault, sep="\n    ", file=sys.stderr)
        print_row(title, f"{count:,}", len(faults))


def main():
    tables = {each.__name__: each for each in (plain, nonsense, adapted, speed, stream, promises)}
    parser = parser_for(__doc__)
    parser.add_argument("--engine", default="hf:google-t5/t5-small", metavar="SPEC")
    parser.add_argument("--on", choices=("test", "dev"), default="test", help="the text to score")
    parser.add_argument("--only", choices=tables, nargs="+", default=tables, help="some tables")
    parser.add_argument("--lines", type=int, default=10_000, help="for the real engine's promises")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # The compiled loops and converted models are shared, so that only the drafts are new.
        shutil.copytree(cache_folder(), scratch / "cache", ignore=shutil.ignore_patterns("drafts"))
        os.environ["CASCADE_CACHE"] = str(scratch / "cache")
        warm_up("train", scratch)
        for table in arguments.only:
            shutil.rmtree(scratch / "cache" / "drafts", ignore_errors=True)
            tables[table](Bench(arguments, scratch))


if __name__ == "__main__":
    main()
