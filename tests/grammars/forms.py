"""Forms with known values: a model-written table, and the CLDR formats that Babel writes."""

import datetime
import random
import re
from decimal import Decimal
from pathlib import Path

from babel.dates import format_date, format_time
from babel.numbers import format_currency

LANGUAGES = "de", "es", "it", "fr"


def typed_forms(language):
    """The category, the text and its English."""
    lines = (Path(__file__).parent / "typed.tsv").read_text("utf-8").splitlines()
    return [tuple(row[1:]) for row in (line.split("\t") for line in lines) if row[0] == language]


def babel_forms(language, count):
    """The category, the text, and a regular expression for English with the same value."""
    dice = random.Random(language)
    for _ in range(count):
        day = datetime.date(1950, 1, 1) + datetime.timedelta(dice.randrange(36_500))
        for width in "short", "medium", "long", "full":
            yield "DATE", format_date(day, width, language), _english_date(day, width)

        time = datetime.time(dice.randrange(24), dice.randrange(60))
        yield "TIME", format_time(time, "short", locale=language), f"0?{time.hour}:{time:%M}"

        cents = dice.randrange(1, 10 ** dice.randint(2, 11)) * dice.choice([1, 1, 1, -1])
        amount = Decimal(cents) / 100
        text = format_currency(amount, "EUR", locale=language)
        english = "- ?" * (amount < 0) + "€ ?" + re.escape(f"{abs(amount):,.2f}")
        yield "MONEY", text.replace("\xa0", dice.choice("\xa0\u202f ")), english


def _english_date(day, width):
    weekday = format_date(day, "EEEE", "en") + ",? " if width == "full" else ""
    month = format_date(day, "MMMM", "en")
    year = f"({day.year // 100})?{day:%y}" if width == "short" else day.year
    return f"{weekday}(the )?{day.day}((st|nd|rd|th) of)? {month} {year}"
