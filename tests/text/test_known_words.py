import pytest

from cascade.text.known_words import KnownWords, carried_shapes, name_cues

KNOWN = KnownWords(
    {"Arbeit": 9, "Zimmer": 9, "Tür": 5, "Türen": 1, "möglich": 4, "kleine": 7, "Mann": 3},
    name_cues=("Frau",),
)


@pytest.mark.parametrize(
    ("word", "parts"),
    [
        ("Arbeitszimmer", ["Arbeit", "Zimmer"]),
        ("Zimmer-Tür", ["Zimmer", "Tür"]),
        ("Arbeitszimmertüren", ["Arbeit", "Zimmer", "Türen"]),
        ("Arbeitszimmers", ["Arbeit", "Zimmer"]),
        ("Zimmer", []),
        ("Zimmerpflanze", []),
    ],
)
def test_compounds_are_read_in_known_parts(word, parts):
    assert [forms[0].word for forms in KNOWN.parts(word)] == parts


@pytest.mark.parametrize(
    ("word", "form"),
    [("ZIMMER", "Zimmer"), ("Tur", "Tür"), ("kleinem", "kleine"), ("Zimemr", "Zimmer")],
)
def test_a_word_backs_off_by_case_accent_stem_and_spelling(word, form):
    assert KNOWN.forms(word)[0].word == form


def test_an_unknown_first_part_is_dropped_but_never_a_negating_prefix():
    assert [guess.word for guess in KNOWN.head("Schlafzimmer")] == ["Zimmer"]
    assert KNOWN.head("unmöglich") == KNOWN.forms("unmöglich") == KNOWN.parts("unmöglich") == []


def test_names_and_numbers_are_not_guessed_at():
    assert KNOWN.may_guess("Zimmermann", "der")
    assert not KNOWN.may_guess("Zimmermann", "Frau")
    assert not KNOWN.may_guess("Zimmer12")


def test_what_marks_a_name_is_learned():
    sources = [line.split() for line in ("señor Roca", "señor Gil", "la Biblia", "el hotel")]
    targets = [line.split() for line in ("Mr Roca", "Mr Gil", "the Bible", "the inn")]
    assert carried_shapes(sources, targets) == ("capital", "number")
    assert name_cues(sources, targets) == ("señor",)
