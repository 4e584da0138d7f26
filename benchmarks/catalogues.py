"""Fills the test catalogues, and checks the result with msgfmt, polib and plain string searches."""

import re
import subprocess
import tempfile
from pathlib import Path

import polib
from harness import CATALOGUES, chrf_of, emptied, forms, parser_for, print_row, run, start_table

MARKUP = re.compile(r"%(?:\(\w+\))?[a-z]|\{\w*\}|</?[a-z]+")


def is_broken(entry):
    """A form may have the markup of either source, and may number its placeholders."""

    def marks(text):
        pairs = ("(（", ")）"), ("[", "]")
        balance = [sum(map(text.count, a)) - sum(map(text.count, b)) for a, b in pairs]
        return sorted(MARKUP.findall(re.sub(r"%\d+\$", "%", text))), balance

    sources = [marks(source) for source in (entry.msgid, entry.msgid_plural) if source]
    return any(marks(text) not in sources for text in forms(entry) if text)


def differing(entries):
    plurals = [forms(entry) for entry in entries if len(forms(entry)) > 2]
    return f"{sum(own[1] != own[2] for own in plurals)} of {len(plurals)}" if plurals else ""


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--on", choices=("test", "dev"), default="test", help="the text to score")
    arguments = parser.parse_args()
    start_table(
        *("catalogue", "chrF", "left empty", "errors of msgfmt", "broken markup"),
        *("second and third form differ", "the same, by the translators"),
    )
    with tempfile.TemporaryDirectory() as name:
        model, file = Path(name, "model"), Path(name, "filled.po")
        for language, corpus in CATALOGUES.items():
            folder = arguments.data / "catalogues" / corpus
            reference = folder / ("dev.po" if arguments.on == "dev" else "test.ref.po")
            run("train", folder / "train.po", "--dev", folder / "dev.po", "-o", model, "-q")
            run("translate", emptied(reference, Path(name)), "-m", model, "-o", file, "-q")
            filled, wanted = polib.pofile(file), polib.pofile(reference)
            outputs = [forms(entry)[0] for entry in filled]
            command = "msgfmt", "-f", "-c", "-o", Path(name, "out.mo"), file
            messages = subprocess.run(command, capture_output=True, text=True).stderr
            print_row(
                language,
                f"{chrf_of(file, reference):.2f}",
                f"{outputs.count('')} of {len(outputs)}",
                len(re.findall(r"(?m)^.*:\d+: (?!warning)", messages)),
                sum(map(is_broken, filled)),
                differing(filled),
                differing(wanted),
            )


if __name__ == "__main__":
    main()
