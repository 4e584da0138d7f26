"""Starting grammars, against num2words, Babel, and the formatter of `unicode-rbnf`."""

import functools
import random
from datetime import date

import pytest
from babel.dates import format_date
from num2words import num2words
from unicode_rbnf import RbnfEngine

import cascade

NUMBERS = [0, 1, 2, 11, 21, 71, 80, 100, 200, 1000, 2000, 21_000, 10**6, 2 * 10**6]
NUMBERS += [random.Random(digits).randrange(10**digits) for digits in range(3, 10)]


@pytest.fixture(scope="module")
def starter(tmp_path_factory):
    @functools.cache
    def written(source, target):
        folder = tmp_path_factory.mktemp("starter")
        cascade.write_starter(source, target, folder)
        return folder

    return written


def by_engine(language, number, rule_set):
    text = RbnfEngine.for_language(language).format_number(number, ruleset_names=[rule_set]).text
    return text.replace("\u200b", "")


@pytest.mark.parametrize("pair", [("fr", "ru"), ("ja", "th"), ("he", "ar"), ("es", "en")])
def test_its_own_tests_pass(starter, pair):
    report = cascade.check_grammar(starter(*pair))
    public = {label for level in report.levels for label in level if not label.startswith("_")}
    assert report.passed and len(report.checks) > 20
    assert public == {"NUMBER", "ORDINAL", "MONTH", "WEEKDAY", "DATE"}


def test_cardinals_agree_with_num2words_in_both_directions(starter):
    forth = cascade.Category(starter("fr", "ru"), "NUMBER")
    back = cascade.Category(starter("fr", "ru"), "NUMBER", reverse=True)
    for number in NUMBERS:
        french, russian = (num2words(number, lang=code) for code in ("fr", "ru"))
        assert forth.apply(french) == russian
        assert back.apply(russian).replace("-", " ") == french.replace("-", " ")


@pytest.mark.parametrize(
    ("label", "rule_set", "french"),
    [
        ("NUMBER", "spellout-cardinal-feminine-dative", "spellout-numbering"),
        ("ORDINAL", "spellout-ordinal-neuter-genitive", "spellout-ordinal-masculine"),
    ],
)
def test_inflected_forms_are_read(starter, label, rule_set, french):
    category = cascade.Category(starter("fr", "ru"), label, reverse=True)
    for number in 1, 2, 21, 40, 200, 342, 1001, 5831:
        assert category.apply(by_engine("ru", number, rule_set)) == by_engine("fr", number, french)


@pytest.mark.parametrize("pair", [("fr", "ru"), ("he", "ar"), ("es", "en")])
def test_every_alternative_has_the_same_value(starter, pair):
    forth = cascade.Category(starter(*pair), "NUMBER")
    back = cascade.Category(starter(*pair), "NUMBER", reverse=True)
    for number in NUMBERS:
        words = by_engine(pair[0], number, "spellout-numbering")
        assert {back.apply(output.text) for output in forth.nbest(words, 8)} == {words}


@pytest.mark.parametrize("pair", [("fr", "ru"), ("ja", "th"), ("he", "ar")])
def test_dates_agree_with_babel_in_both_directions(starter, pair):
    for reverse, (source, target) in (False, pair), (True, pair[::-1]):
        category = cascade.Category(starter(*pair), "DATE", reverse=reverse)
        for day in date(1999, 12, 31), date(2031, 2, 3):
            for style in "full", "long":
                text, wanted = (format_date(day, style, code) for code in (source, target))
                assert "".join(category.apply(text).split()) == "".join(wanted.split())


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("vinieron veintiuna", "vinieron twenty-one"),
        ("hasta 5/3/24 o 05/03/2024", "hasta 3/5/24 o 3/5/2024"),
        ("son 3 mil o 2,5 millones", "son 3 thousand o 2.5 million"),
        ("la 22.ª vez", "la 22nd vez"),
        ("son 32/3/2024", "son 32/3/2024"),
    ],
)
def test_within_a_sentence(starter, text, wanted):
    assert cascade.Translator(grammars=starter("es", "en")).translate(text) == wanted


def test_a_version_is_no_date_and_a_cardinal_no_ordinal(starter):
    translator = cascade.Translator(grammars=starter("he", "ar"))
    assert translator.translate("עשרים ושלושה") == "ثلاثة وعشرون"
    russian = cascade.Translator(grammars=starter("hr", "ru"))
    assert russian.translate("verzija 10.11.12") == "verzija 10.11.12"


def test_a_model_writes_the_usual_spelling(starter):
    nouns = {"casas": "houses", "mesas": "tables", "camas": "beds"}
    pairs = [
        (f"hay {count} {noun}", f"there are {count} {english}")
        for noun, english in nouns.items()
        for count in (2, 30, 45)
    ]
    translator = cascade.Translator(cascade.train_model(pairs, starter("es", "en")))
    translation = translator.translate("hay trescientas veintiuna camas")
    assert translation == "there are three hundred twenty-one beds"


def test_numbers_that_cldr_spells_alike_are_left_out(run, tmp_path):
    status, _, messages = run("starter", "hr", "ru", "-o", tmp_path)
    assert status == 0 and "the same words for the ordinals 6 and 600 of Croatian" in messages
    ordinal = cascade.Category(tmp_path, "ORDINAL", reverse=True)
    assert (ordinal.apply("седьмой"), ordinal.apply("шестисотый")) == ("sedmi", None)


def test_a_language_without_spelled_numbers_gets_the_rest(run, tmp_path):
    status, _, messages = run("starter", "es-MX", "eu", "-o", tmp_path / "new")
    assert status == 0 and "CLDR does not spell the numbers of Basque" in messages
    assert run("apply", tmp_path / "new", "NUMBER", stdin="doce\n")[1] == "12\n"
    assert run("apply", tmp_path / "new", "NUMBER", "--reverse", stdin="12\n")[1] == "12\n"
    assert run("apply", tmp_path / "new", "WEEKDAY", stdin="lunes\n")[1] == "astelehena\n"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("xx", "no data under the language code 'xx'"),
        ("German", "its code is de"),
        ("../de", "give a code such as"),
        ("root", "give a code such as"),
        ("", "give a code such as"),
        ("EN", "both English"),
    ],
)
def test_a_bad_language_writes_nothing(run, tmp_path, source, cause):
    status, _, messages = run("starter", source, "en", "-o", tmp_path / "new")
    assert status == 2 and cause in messages
    assert not list(tmp_path.iterdir())


def test_it_replaces_nothing(run, tmp_path):
    (tmp_path / "numbers.grm").write_text("# mine")
    for output, cause in (tmp_path, "not empty"), (tmp_path / "numbers.grm", "not a folder"):
        status, _, messages = run("starter", "de", "en", "-o", output)
        assert status == 2 and cause in messages
    assert [file.read_text() for file in tmp_path.iterdir()] == ["# mine"]
