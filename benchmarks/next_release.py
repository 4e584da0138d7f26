"""The users' real task: train on one release of a program, and fill in what a later one adds.

Each project is trained alone and with the messages of another product as its background.
"""

import tempfile
from pathlib import Path

import polib
from harness import (
    chrf_of,
    emptied,
    forms,
    parser_for,
    print_row,
    run,
    start_table,
    warm_up,
    write_lines,
)

PROJECTS = "weblate-de", "weblate-ru", "weblate-zh_Hans", "wagtail-de", "wagtail-tr", "allauth-uk"
DING = Path("/usr/share/trans/de-en")


class Project:
    def __init__(self, folder, part, scratch):
        self.folder, self.scratch, self.model = folder, scratch, scratch / "model"
        self.reference = folder / ("dev.po" if part == "dev" else "test.ref.po")
        self.dev = ["--dev", folder / "dev.po"] if (folder / "dev.po").exists() else []

    def train(self, *options, corpus="train.po"):
        return run("train", self.folder / corpus, *self.dev, *options, "-o", self.model, "-q")

    def filled(self, catalogue, *options):
        empty, output = emptied(catalogue, self.scratch), self.scratch / "filled.po"
        run("translate", empty, "-m", self.model, "-o", output, *options, "-q")
        return output

    def chrf(self, *options):
        return f"{chrf_of(self.filled(self.reference, *options), self.reference):.2f}"

    def trained_chrf(self, *options, corpus="train.po"):
        self.train(*options, corpus=corpus)
        return self.chrf()


def quality(data, part, scratch):
    start_table("project", "alone", "with the background")
    for name in PROJECTS:
        project = Project(data / "next" / name, part, scratch)
        background = data / "next" / "background" / f"{name.partition('-')[2]}.tsv.gz"
        for corpus in ("train.po", "small.po") if project.reference.exists() else ():
            if (project.folder / corpus).exists():
                alone, wider = project.trained_chrf(corpus=corpus), ""
                if background.exists():
                    wider = project.trained_chrf("--background", background, corpus=corpus)
                print_row(f"{name}, `{corpus}`", alone, wider)


def costs(data, part, scratch):
    project, trained = Project(data / "next" / "weblate-de", part, scratch), scratch / "background"
    run("train", data / "next" / "background" / "de.tsv.gz", "-o", trained, "-q")
    stream = polib.pofile(data / "catalogues" / "weblate-de" / "stream.po")
    sources = [entry.msgid for entry in (*polib.pofile(project.reference), *stream)]
    lines = write_lines(scratch / "lines", dict.fromkeys(" ".join(s.split()) for s in sources))
    rows = {
        "nothing": (),
        "the background, trained before": ("--background", trained),
        "`multi30k-raw` as the background": ("--background", data / "multi30k-raw"),
    }
    if DING.exists():
        rows["Ding"] = "--dictionary", DING
        rows["the background and Ding"] = "--background", trained, "--dictionary", DING
    titles = "chrF", "with `--second-pass`", "training and tuning", "model", "lines a second"
    start_table("weblate-de with", *titles, "stored translations changed")
    stored = None
    for title, options in rows.items():
        cost = project.train(*options).cost
        size = sum(file.stat().st_size for file in project.model.rglob("*") if file.is_file())
        runs = [run("translate", lines, "-m", project.model, "-q") for _ in range(5)]
        speed = len(runs[0].lines) / min(each.seconds for each in runs)
        again = project.chrf("--second-pass") if "--background" in options else ""
        own = list(map(forms, polib.pofile(project.filled(project.folder / "train.po"))))
        stored = stored or own
        changed = f"{sum(map(list.__ne__, own, stored))} of {len(own):,}"
        print_row(
            title, project.chrf(), again, cost, f"{size / 1e6:.0f} MB", f"{speed:,.0f}", changed
        )


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--on", choices=("test", "dev"), default="test", help="the text to score")
    parser.add_argument("--only", choices=("quality", "costs"), help="one of the two tables")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        warm_up("train", Path(name))
        for table in quality, costs:
            if arguments.only in (None, table.__name__):
                table(arguments.data, arguments.on, Path(name))


if __name__ == "__main__":
    main()
