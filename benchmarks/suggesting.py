"""What the lines of `suggest --from-errors` gain, and what `induce` does beside `train`.

No suggestion sees test text. The Apertium rows need Debian's apertium-eng-spa.
"""

import subprocess
import tempfile
from pathlib import Path

from harness import (
    corpus_files,
    lines_of,
    parser_for,
    print_row,
    run,
    scores_of,
    start_table,
    write_lines,
)
from next_release import PROJECTS, Project

APERTIUM = Path("/usr/share/apertium/apertium-eng-spa")
RESOURCES = {
    "--dictionary": "spa-eng.autobil",
    "--source-forms": "spa-eng.automorf",
    "--target-forms": "eng-spa.automorf",
}


def eutrans(data, scratch):
    train, dev, test = (corpus_files(data, "eutrans", p, scratch) for p in ("train", "dev", "test"))
    first, further = (
        [
            write_lines(scratch / f"{start}{file.suffix}", lines_of(file)[start:end])
            for file in train
        ]
        for start, end in ((0, 300), (300, 1300))
    )

    def wer(model, command, *options):
        run(command, *first, "--dev", *dev, "--tokenized", *options, "-o", scratch / model)
        outputs = run("translate", test[0], "-m", scratch / model).lines
        return f"{scores_of(outputs, test[1], scratch)['WER']:.2f}"

    start_table("on 300 pairs", "WER")
    print_row("`train -g es-en`", wer("base", "train", "-g", "es-en"))
    sources = {"the training pairs": (), "the 100 dev pairs": dev, "1,000 further pairs": further}
    for name, pairs in sources.items():
        lines = run("suggest", *pairs, "-m", scratch / "base", "--from-errors", "--top", 30).lines
        grammars = "-g", "es-en", "-g", write_lines(scratch / "new.grm", lines)
        print_row(
            f"and {len(lines)} lines for the errors on {name}", wer("new", "train", *grammars)
        )
    options = []
    for option, name in RESOURCES.items() if APERTIUM.exists() else ():
        with (scratch / f"{name}.att").open("w") as file:
            subprocess.run(["lt-print", APERTIUM / f"{name}.bin"], stdout=file, check=True)
        options += option, file.name
    for command in ("train", "induce") if options else ():
        print_row(f"`{command}` with Apertium's files", wer("new", command, *options))


def next_release(data, scratch):
    start_table("chrF", "`train`", "with 30 lines for the errors on dev", "`induce`")
    for name in PROJECTS:
        project, mended = Project(data / "next" / name, "test", scratch), ""
        trained = project.trained_chrf()
        if project.dev:
            found = run(
                "suggest", project.dev[1], "-m", project.model, "--from-errors", "--top", 30
            )
            mended = project.chrf("-g", write_lines(scratch / "new.grm", found.lines))
        run("induce", project.folder / "train.po", *project.dev, "-o", project.model, "--force")
        print_row(name, trained, mended, project.chrf())


def main():
    tables = {each.__name__: each for each in (eutrans, next_release)}
    parser = parser_for(__doc__)
    parser.add_argument("--only", choices=tables, nargs="+", default=tables, help="some tables")
    arguments = parser.parse_args()
    for table in arguments.only:
        with tempfile.TemporaryDirectory() as scratch:
            tables[table](arguments.data, Path(scratch))


if __name__ == "__main__":
    main()
