"""How many typed forms, Babel's forms and NeMo's the shipped grammars give the right value."""

import argparse
import json
import re
import runpy
import tempfile
import zlib
from collections import Counter
from pathlib import Path

from harness import ROOT, lines_of, print_row, run, start_table, write_lines
from number_values import has_value

KINDS = [
    "cardinal",
    "ordinal",
    "decimal",
    "fraction",
    "measure",
    "money",
    "date",
    "time",
    "telephone",
]
OUTCOMES = "right value", "with a doubt", "wrong, with no doubt"


def count_right(language, forms, scratch):
    """Each form is a category, a text and a regular expression for its English."""
    right = 0
    for label in dict.fromkeys(form[0] for form in forms):
        _, texts, wanted = zip(*(form for form in forms if form[0] == label), strict=True)
        file = write_lines(scratch / "forms.txt", texts)
        outputs = run("apply", f"{language}-en", label, file).lines
        right += sum(bool(re.fullmatch(*pair)) for pair in zip(wanted, outputs, strict=True))
    return right


def nemo_forms(folder, language):
    """Map each distinct form to its kind, its value in digits and its half of the cases.

    A case is a line `written~spoken`, and each of its sides is a form. One whose written side has
    no digit gives no value to compare with, and is left out.
    """
    forms = {}
    for file in sorted((folder / language).glob("data_*/test_cases_*.txt")):
        kind = file.stem.split("_")[2]
        # The German files of both directions have the spoken side first.
        is_spoken_first = "inverse" in file.parent.name or language == "de"
        for line in lines_of(file) if kind in KINDS else ():
            sides = [side.strip() for side in line.split("~")]
            written = sides[-1 if is_spoken_first else 0]
            if len(sides) > 1 and re.search(r"\d", written):
                key = sides["inverse" in file.parent.name]
                half = "held-out" if zlib.crc32(key.encode()) % 2 else "development"
                for side in sides:
                    forms.setdefault(side, (kind, written, half))
    return forms


def nemo_outcomes(folder, language, scratch):
    """Yield the half, the outcome, the form and its translation by the grammar alone."""
    forms = nemo_forms(folder, language)
    file = write_lines(scratch / "forms.txt", forms)
    answers = run("translate", file, "--format", "text", "-g", f"{language}-en", "--json").lines
    for (form, (kind, written, half)), line in zip(forms.items(), answers, strict=True):
        answer = json.loads(line)
        is_right = has_value(kind, written, answer["text"], language)
        yield half, OUTCOMES[1 if answer["doubts"] else 0 if is_right else 2], form, answer["text"]


def print_nemo(folder, languages, shown, scratch):
    results = {language: list(nemo_outcomes(folder, language, scratch)) for language in languages}
    rows = {language: Counter(each[1] for each in own) for language, own in results.items()}
    together = [each for language in results.keys() - {"fr"} for each in results[language]]
    for half in "development", "held-out":
        rows[f"without fr, {half} half"] = Counter(e[1] for e in together if e[0] == half)
    rows["without fr"] = Counter(each[1] for each in together)
    start_table("NeMo's cases", "forms", *OUTCOMES)
    for name, counts in rows.items():
        share = f"{counts[OUTCOMES[0]]:,} ({counts[OUTCOMES[0]] / (counts.total() or 1):.1%})"
        print_row(name, f"{counts.total():,}", share, *(counts[each] for each in OUTCOMES[1:]))
    for language, own in results.items():
        for half, outcome, form, english in own:
            if half == shown and outcome != OUTCOMES[0]:
                print(language, outcome, form, english, sep="\t")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300, help="values for each of Babel's formats")
    about = "the folder tests/nemo_text_processing of NVIDIA's NeMo-text-processing"
    parser.add_argument("--nemo", type=Path, metavar="DIR", help=about)
    parser.add_argument("--languages", nargs="+", default=["de", "es", "it", "fr"])
    halves = "development", "held-out"
    parser.add_argument("--show", choices=halves, help="list the misses in this half of NeMo's")
    arguments = parser.parse_args()
    count = arguments.count
    source = runpy.run_path(str(ROOT / "tests" / "grammars" / "forms.py"))

    def typed(language):
        return [(label, text, re.escape(en)) for label, text, en in source["typed_forms"](language)]

    def babel(language):
        return list(source["babel_forms"](language, count))

    with tempfile.TemporaryDirectory() as scratch:
        for name, make in ("typed forms", typed), ("Babel's formats", babel):
            forms = {language: make(language) for language in arguments.languages}
            right = sum(count_right(*each, Path(scratch)) for each in forms.items())
            total = sum(map(len, forms.values()))
            print(f"{name}: {right:,} of {total:,} with the right value ({right / total:.1%})")
        if arguments.nemo:
            print_nemo(arguments.nemo, arguments.languages, arguments.show, Path(scratch))


if __name__ == "__main__":
    main()
