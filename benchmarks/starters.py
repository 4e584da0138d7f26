"""How many of num2words' cardinals, and of Babel's dates, the starting grammars read rightly.

Each language is paired with English, and English with German. A form that is not read is a miss,
even where num2words is itself wrong.
"""

import argparse
import random
import re
import tempfile
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

from babel import Locale
from babel.dates import format_date
from harness import print_row, run, start_table, write_lines
from num2words import num2words

# These were chosen before any was measured: nine families in seven scripts.
LANGUAGES = "en de fr es pt ru uk pl lt fa fi hu tr ar he id vi th ja ko"
STYLES = "full", "long", "medium", "short"


def letters(text):
    """Spellers differ in spaces, hyphens, commas and the English "and", but not in value."""
    return re.sub(r"\band\b|[\s,-]", "", text)


def number_forms(language, partner, count):
    """Each form is a text, and the texts of the partner language that have its value."""
    drawn = random.Random(language).sample(range(101, 10**6), max(count - 102, 0))
    numbers = [*range(101), 10**6, *drawn]
    return [(num2words(n, lang=language), [num2words(n, lang=partner)]) for n in numbers]


def date_forms(language, partner, count):
    chance, forms = random.Random(language), []
    patterns = [Locale(partner).date_formats[style].pattern for style in STYLES]
    for style in STYLES:
        own = Locale(language).date_formats[style].pattern
        year = "yy" if re.search("(?<!y)yy(?!y)", own) else "y"
        # The weekday and the century must come out exactly if they went in.
        fitting = [
            re.sub("y+", year, p) for p in (patterns[:1] if style == "full" else patterns[1:])
        ]
        for _ in range(count // len(STYLES)):
            day = date(1950, 1, 1) + timedelta(chance.randrange(36_525))
            wanted = [format_date(day, pattern, partner) for pattern in fitting]
            forms.append((format_date(day, style, language), wanted))
    return forms


def tally(folder, label, forms, *options):
    """Count the forms that are `right`, `unread` and `wrong`. Also return those that missed."""
    file = write_lines(folder.parent / "forms.txt", (text for text, _ in forms))
    counts, misses = Counter(), []
    for (text, wanted), output in zip(
        forms, run("apply", folder, label, file, *options).lines, strict=True
    ):
        is_right = letters(output) in map(letters, wanted)
        counts["right" if is_right else "wrong" if output else "unread"] += 1
        misses += [] if is_right else [f"{label}: {text} -> {output or 'nothing'} ({wanted[0]})"]
    return counts, misses


def cell(counts):
    return f"{counts['right'] / counts.total():.1%}; {counts['wrong']}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", default=LANGUAGES.split())
    parser.add_argument("--count", type=int, default=1000, help="cardinals, and dates, for each")
    parser.add_argument("--misses", type=int, default=0, metavar="N", help="show N of each kind")
    arguments = parser.parse_args()
    totals, shown = {"NUMBER": Counter(), "DATE": Counter()}, []
    start_table("language", "cardinals: right; wrong", "dates: right; wrong", "writing it")
    with tempfile.TemporaryDirectory() as scratch:
        for language in arguments.languages:
            partner, folder = "de" if language == "en" else "en", Path(scratch) / language
            seconds = run("starter", language, partner, "-o", folder).seconds
            cells = []
            for label, make in ("NUMBER", number_forms), ("DATE", date_forms):
                counts, misses = tally(folder, label, make(language, partner, arguments.count))
                totals[label] += counts
                shown += misses[:: max(len(misses) // (arguments.misses or 1), 1)][
                    : arguments.misses
                ]
                cells.append(cell(counts))
            print_row(Locale(language).english_name, *cells, f"{seconds:.1f} s")
    print_row("all", *map(cell, totals.values()), "")
    print(*shown, sep="\n")


if __name__ == "__main__":
    main()
