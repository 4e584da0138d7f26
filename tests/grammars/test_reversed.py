"""The shipped grammars in reverse, against what num2words and Babel write."""

import datetime
import functools
import random
import re

import pytest
from babel.dates import format_date
from grammars.forms import LANGUAGES
from num2words import num2words

import cascade


@functools.cache
def category(language, label):
    return cascade.Category(f"{language}-en", label, reverse=True)


@pytest.mark.parametrize("language", LANGUAGES)
def test_cardinals_are_spelled_as_num2words_spells_them(language):
    dice = random.Random(language)
    for number in [*range(102), *(dice.randrange(10**digits) for digits in [3, 4, 6, 9] * 15)]:
        # Before a word of scale, num2words forgets to inflect "one" and to drop an accent.
        if re.search(r"[13](\d{3})+$", str(number)) and number > 3999:
            continue
        wanted = num2words(number, lang=language).replace("dicott", "diciott")
        written = category(language, "NUMBER").apply(num2words(number).replace(",", ""))
        assert written.replace("tré", "tre") == wanted.replace(" e ", " ").replace("tré", "tre")


@pytest.mark.parametrize("language", LANGUAGES)
def test_english_dates_keep_their_day_month_and_year(language):
    dice = random.Random(language)
    for _ in range(6):
        day = datetime.date(1990, 1, 1) + datetime.timedelta(dice.randrange(20_000))
        month = format_date(day, "MMMM", language)
        wanted = rf"(\w+,? (den )?)?{day.day}(\.|er|º)? (de )?{month} (de )?{day.year}"
        for locale in "en_GB", "en_US":
            for width in "medium", "long", "full":
                english = format_date(day, width, locale)
                assert re.fullmatch(wanted, category(language, "DATE").apply(english)), english


@pytest.mark.parametrize(
    ("language", "wanted"),
    [
        ("de", "fünf Euro|ein Euro|um drei|um 0:30 Uhr|fünf Millionen|zwölf"),
        ("es", "cinco euros|un euro|a las tres|a las 0:30|cinco millones|doce"),
        ("it", "cinque euro|un euro|alle tre|alle 0:30|cinque milioni|dodici"),
        ("fr", "cinq euros|un euro|à trois heures|à 0 h 30|cinq millions|douze"),
    ],
)
def test_whole_lines(translate, language, wanted):
    lines = ["five euros", "one euro", "at three", "at 12:30 am", "five million", "twelve"]
    assert translate(lines, "-g", f"{language}-en", "--reverse") == wanted.split("|")
