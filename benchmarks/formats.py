"""Resource files and documents: real files against other parsers, a manual, and the time they take.

`--files` is a folder with a subfolder of real files for each format, named as `--format` has it.
"""

import re
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import sacrebleu
from harness import parser_for, print_row, run, start_table

import cascade

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from format_peers import PEERS, markdown_tokens, of_markdown
from format_samples import SAMPLES, opened, word_file


def real(arguments, scratch):
    """A file counts if the other parser reads it. The model is that of Weblate in Russian."""
    model = scratch / "model"
    run(
        "train",
        arguments.data / "next" / "weblate-ru" / "train.po",
        "--languages",
        "en",
        "ru",
        "-o",
        model,
    )
    start_table(
        "format",
        "files",
        "projects",
        "refused",
        "the same unchanged",
        "the same structure translated",
    )
    for format, peer in PEERS.items():
        structures = {}
        for path in sorted(p for p in (arguments.files / format).rglob("*") if p.is_file()):
            with suppress(Exception):
                structures[path] = peer(path.read_bytes())
        counts = [0, 0, 0]
        for number, (path, structure) in enumerate(structures.items()):
            try:
                file = opened(format, data := path.read_bytes(), "ru", path.name)
            except cascade.InputError as error:
                print(error, file=sys.stderr)
                counts[0] += 1
                continue
            output = scratch / f"{format}{number}" / path.name
            run("translate", path, "-m", model, "-o", output, "--format", format, "-q")
            counts[1] += file.written({}, file.raw.languages) == data
            counts[2] += (is_same := peer(output.read_bytes()) == structure)
            if not is_same:
                print(f"{path} differs", file=sys.stderr)
        projects = {path.relative_to(arguments.files).parts[1] for path in structures}
        print_row(format, len(structures), len(projects), *counts)


def blocks_of(folder):
    pages = (markdown_tokens(page.read_bytes()) for page in sorted(folder.glob("*.md")))
    return [token.content for tokens in pages for token in tokens if token.type == "inline"]


def manual(arguments, scratch):
    """The blocks are scored with their inline Markdown, as markdown-it finds them."""
    folder, model, output = arguments.data / "help", scratch / "model", scratch / "de"
    start_table("training", "chrF", "pages with the same structure", "training time")
    background = arguments.data / "next" / "background" / "de.tsv.gz"
    for title, options in {
        "the two folders": (),
        "with `--hold-out`": ("--hold-out",),
        "and with `--background`": ("--hold-out", "--background", background),
    }.items():
        training = run("train", folder / "old" / "en", folder / "old" / "de", *options, "-o", model)
        shutil.rmtree(output, ignore_errors=True)
        run("translate", folder / "new" / "en", "-m", model, "-o", output)
        pages = sorted((folder / "new" / "en").glob("*.md"))
        same = sum(
            of_markdown(p.read_bytes()) == of_markdown((output / p.name).read_bytes())
            for p in pages
        )
        score = sacrebleu.corpus_chrf(blocks_of(output), [blocks_of(folder / "new" / "de")]).score
        print_row(title, f"{score:.2f}", f"{same} of {len(pages)}", training.cost)


def grown(format, count):
    """Return a sample with so many entries, each of which has a text of its own."""
    texts = [f"Open the file {number} and save the page." for number in range(count)]
    if format == "docx":
        return word_file(*([text] for text in texts))
    before, entry, between, after = {
        "json": ("{\n", '"k{0}": "{1}"', ",\n", "}"),
        "android": ("<resources>", '<string name="k{0}">{1}</string>', "\n", "</resources>"),
        "strings": ("", '"k{0}" = "{1}";', "\n", ""),
        "xcstrings": ('{"sourceLanguage": "en", "strings": {', '"{1}": {{}}', ",\n", "}}"),
        "properties": ("", "k{0}={1}", "\n", ""),
        "yaml": ("en:\n", "  k{0}: {1}", "\n", ""),
        "qt": ("<TS><context>", "<message><source>{1}</source></message>", "\n", "</context></TS>"),
        "fluent": ("", "k{0} = {1}", "\n", ""),
        "resx": ("<root>", '<data name="k{0}"><value>{1}</value></data>', "\n", "</root>"),
        "markdown": ("", "- **Now:** {1}", "\n", ""),
        "html": ("", "<p><b>Now:</b> {1}", "\n", ""),
        "srt": ("", "{0}\n00:00:01,000 --> 00:00:02,000\n{1}", "\n\n", ""),
        "vtt": ("WEBVTT\n\n", "00:01.000 --> 00:02.000\n{1}", "\n\n", ""),
    }[format]
    return (
        before + between.join(entry.format(*each) for each in enumerate(texts)) + after
    ).encode()


def scale(arguments, scratch):
    model = scratch / "model"
    run("train", arguments.data / "next" / "weblate-de" / "small.po", "-o", model)
    start_table("format", "1,000 entries", "10,000 entries", "ratio")
    for format in PEERS:
        suffix, seconds = re.sub(r".*\.", ".", SAMPLES.get(format, [".docx"])[0]), []
        for count in 1000, 10_000:
            (source := scratch / f"source{suffix}").write_bytes(grown(format, count))
            output = scratch / f"{format}{count}" / source.name
            seconds.append(
                run("translate", source, "-m", model, "-o", output, "--format", format).seconds
            )
        print_row(format, *(f"{each:.1f} s" for each in seconds), f"{seconds[1] / seconds[0]:.1f}")


def main():
    tables = {each.__name__: each for each in (real, manual, scale)}
    parser = parser_for(__doc__)
    parser.add_argument("--files", type=Path, help="the folder of real files")
    parser.add_argument("--only", choices=tables, nargs="+", default=tables, help="some tables")
    arguments = parser.parse_args()
    for table in (each for each in arguments.only if each != "real" or arguments.files):
        with tempfile.TemporaryDirectory() as scratch:
            tables[table](arguments, Path(scratch))


if __name__ == "__main__":
    main()
