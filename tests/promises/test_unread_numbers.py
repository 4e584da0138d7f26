"""Number words side by side are read together, or they are a doubt."""

import functools
import json

import pytest

import cascade


@functools.cache
def translator(grammar):
    return cascade.Translator(grammars=grammar)


def doubted(translator, line):
    doubts = translator.assess(line).doubts
    return [" ".join(doubt.words) for doubt in doubts if doubt.kind == "value"]


@pytest.mark.parametrize(
    ("grammar", "line", "rows"),
    [
        ("de-en", "zwanzig dreißig Zimmer", ["zwanzig dreißig"]),
        ("de-en", "3 hundert Zimmer", ["3 hundert"]),
        ("de-en", "zwei hundert Zimmer, 3 4 Zimmer", []),
        ("de-en", "die ersten drei Tage", []),
        ("es-en", "mil un mil", ["mil un mil"]),
        ("es-en", "la habitación dos quince, una tercera", []),
        ("es-en", "1,500 pesos, 1,5 pesos y 1.500 pesos", ["1,500"]),
    ],
)
def test_with_a_grammar_alone(grammar, line, rows):
    assert doubted(translator(grammar), line) == rows


def test_digits_that_end_a_phrase_are_no_part_of_the_next_number():
    assert doubted(cascade.Translator(grammars="de-en"), "Zimmer 12 zwei Nächte") == []


def test_what_the_corpus_translates_together_is_no_doubt(trained):
    pairs = [("es steht zwei drei", "the score is two three"), ("es steht", "the score is")]
    model = cascade.Translator(trained(pairs * 4, "-g", "de-en")[-1])
    assert doubted(model, "steht zwei drei") == []
    assert doubted(model, "steht zwölf elf") == ["zwölf elf"]


@pytest.mark.parametrize(
    ("line", "english"),
    [
        ("Ich brauche drei tausend Euro.", "three thousand euros"),
        ("Wir treffen uns am vier und zwanzigsten Juli.", "the twenty-fourth of July"),
        ("Bitte verschieben Sie den Termin um zwei Wochen.", "by two weeks"),
        ("Bitte verschieben Sie den Termin um eine Stunde.", "by an hour"),
        ("Wir treffen uns in acht Tagen.", "in eight days"),
    ],
)
def test_the_example_reads_them(translate, line, english):
    (answer,) = map(json.loads, translate([line], "--json"))
    assert english in answer["text"]
    assert "value" not in [doubt["kind"] for doubt in answer["doubts"]]
