from collections import Counter

import pytest

from cascade.morphology.inducing import induce_morphology
from cascade.settings.forms import FormSettings
from cascade.settings.translating import GuessSettings
from cascade.text.closed_words import closed_words
from cascade.text.known_words import KnownWords
from cascade.translate.sentences.guessing import Guesser

MEANINGS = {
    **{"Arbeit": "work", "Zimmer": "room", "Tür": "door", "Türen": "doors", "Ärmel": "sleeve"},
    **{"möglich": "possible", "kleinen": "small", "vier": "four", "zehn": "ten", "über": "about"},
    **{"nächste": "next", "Hans": "Hans", "Termin": "appointment", "bestätigt": "confirmed"},
    **{"keine": "no", "quince": "fifteen", "fjorten": "fourteen"},
}


def guesser_of(meanings):
    links = {word: Counter([meaning]) for word, meaning in meanings.items()}
    morphology = induce_morphology(links, closed_words().is_closed, None, FormSettings())
    known, lists = KnownWords(dict.fromkeys(meanings, 5)), (closed_words(), closed_words())
    return Guesser(
        known, lambda word: (meanings[word],), lambda: morphology, *lists, GuessSettings()
    )


GUESSER = guesser_of(MEANINGS)


@pytest.mark.parametrize(
    ("word", "parts"),
    [
        ("Arbeitszimmer", ["Arbeit", "Zimmer"]),
        ("Zimmer-Tür", ["Zimmer", "Tür"]),
        ("Arbeitszimmertüren", ["Arbeit", "Zimmer", "Türen"]),
        ("Arbeitszimmers", ["Arbeit", "Zimmer"]),
        ("Zimmer", []),
    ],
)
def test_compounds_are_read_in_known_parts(word, parts):
    assert [forms[0].word for forms in GUESSER.parts(word)] == parts


@pytest.mark.parametrize(
    ("word", "form"),
    [
        ("ZIMMER", "Zimmer"),
        ("Tur", "Tür"),
        ("kleinem", "kleinen"),
        ("Zimemr", "Zimmer"),
        ("Zimmmer", "Zimmer"),
        ("keinen", "keine"),
    ],
)
def test_a_word_backs_off_by_case_accent_stem_and_slip(word, form):
    assert [guess.word for guess in GUESSER.forms(word)] == [form]


@pytest.mark.parametrize(
    "word",
    [
        *("Schlafzimmer", "Zimmerpflanze", "Zimmer12", "zimmer_tür", "ärmellos"),
        *("unmöglich", "Terminunbestätigt", "übernächste"),
        *("vierzehn", "vierzig", "vierte", "zehnvier", "fjortene"),
        "Hansen",
    ],
)
def test_no_guess_drops_a_part_or_turns_a_number_a_negation_or_a_name(word):
    assert GUESSER.guesses(word, False) == ([], [])


def test_a_long_ending_goes_only_if_the_corpus_shows_that_it_inflects():
    meanings = {"sort": "sortieren", "load": "laden", "save": "speichern", "check": "prüfen"}

    def forms(more):
        return guesser_of(meanings | more).forms("sorting")

    assert forms({}) == []
    assert forms({"loading": "laden", "checking": "prüfend"})[0].word == "sort"


def test_where_only_names_have_capitals_a_capital_is_not_taken_apart():
    known = {"black": "negro", "smith": "herrero"}
    guesser = guesser_of(known)
    assert guesser.guesses("Blacksmith", False) == ([], [])
    assert len(guesser.guesses("blacksmith", False)[1]) == 2
