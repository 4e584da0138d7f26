"""Dates, times, sums and names as people type them: alone, in sentences and in trained models."""

import functools
import re

import pytest
from corpora import appointments
from grammars.forms import LANGUAGES, babel_forms, typed_forms

import cascade


@functools.cache
def category(language, label):
    return cascade.Category(f"{language}-en", label)


@pytest.mark.parametrize("language", LANGUAGES)
def test_typed_forms(language):
    forms = typed_forms(language)
    assert [
        (label, text, category(language, label).apply(text)) for label, text, _ in forms
    ] == forms


@pytest.mark.parametrize("language", LANGUAGES)
def test_what_babel_writes_keeps_its_value(language):
    wrong = [
        (text, output)
        for label, text, english in babel_forms(language, 100)
        if not re.fullmatch(english, output := category(language, label).apply(text) or "")
    ]
    assert wrong == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_it_keeps_its_value_within_a_line(translate, language):
    cue = {"de": "am", "es": "el", "it": "il", "fr": "le"}[language]
    forms = list(babel_forms(language, 20))
    lines = [f"xx {cue * (label == 'DATE')} {text} yy" for label, text, _ in forms]
    outputs = translate(lines, "-g", f"{language}-en")
    assert [o for o, form in zip(outputs, forms, strict=True) if not re.search(form[2], o)] == []


@pytest.mark.parametrize(
    ("language", "line", "kept"),
    [
        ("de", "Version 1.2.10", "Version 1.2.10"),
        ("de", "Kapitel 3.1.12", "Kapitel 3.1.12"),
        ("de", "siehe Kapitel 10.11.12", "10.11.12"),
        ("de", "siehe Abschnitt 2.100", "2.100"),
        ("de", "iOS 17.1.2 auf 192.168.1.10", "17.1.2 on 192.168.1.10"),
        ("es", "la versión 1.2.10", "1.2.10"),
        ("es", "Cuesta 1,500 pesos.", "1,500 pesos"),
        ("es", "Llame al 612 345 678.", "612 345 678"),
        ("es", "Tarda de 2 a 3 horas.", "3 hours"),
        ("es", "el 3/8 de la cuenta", "3/8 of the bill"),
        ("es", "por lo menos dos euros", "at least two euros"),
        ("de", "zwischen zwei und dreißig Euro", "between two and thirty euros"),
        ("fr", "pendant deux heures et demie", "for two and a half hours"),
        ("it", "alle sette e tre quarti", "at seven forty-five"),
        ("it", "Resto dall'8 all'11 agosto.", "from the 8th to the 11th of August."),
    ],
)
def test_an_ambiguous_form_gets_no_wrong_value(translate, language, line, kept):
    assert kept in translate([line], "-g", f"{language}-en")[0]


def missing(translate, options, cases):
    outputs = translate(list(cases), *options)
    return [
        out for out, kept in zip(outputs, cases.values(), strict=True) if not re.search(kept, out)
    ]


def test_the_example_keeps_them(translate):
    cases = {
        "Prof. Dr. Vogel kommt am 3.5.": r"Vogel .* 3 May\.",
        "Frau Mai kommt am 5. Okt. 2023 um 9.30 Uhr.": "Mai .* October 2023 at 9:30",
        "Herr von Weizsäcker kommt um 14:30 Uhr.": "von Weizsäcker .* (14:30|2:30 pm)",
        "Hat Herr Müller Zeit?": "Müller .*time",
        "Das kostet 49,- Euro.": "49 euros",
        "Ich bin vom 3.-7. Juni im Urlaub.": "from the 3rd to the 7th of June",
        "Version 1.2.10 ist in Kapitel 10.11.12.": "1.2.10 .* 10.11.12",
    }
    assert missing(translate, (), cases) == []


def test_a_reversed_model_reads_american_forms(translate, trained):
    model = trained([pair[::-1] for pair in appointments()], "-g", "de-en", "--reverse")
    cases = {
        "Mr. Brown and Mrs. Young are coming.": "Herrn? Brown und Frau Young",
        "We will meet on March 12, 2027.": r"12\. März 2027",
        "We will meet at 7 am.": "um 7 Uhr morgens",
    }
    assert missing(translate, model, cases) == []


def test_a_corpus_cannot_take_a_range_apart(translate, trained):
    pairs = [("del hotel", "of the hotel"), ("al hotel", "at the hotel"), ("tres", "three")]
    cases = {"del tres al cinco de mayo": "from the third to (the fifth of May|May the fifth)"}
    assert missing(translate, trained(pairs * 9, "-g", "es-en"), cases) == []
