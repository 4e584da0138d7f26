from cascade.text.casing import Casing
from cascade.text.tokenizer import split

TEXT = ["The dog saw Dr. Ott.", "Anna and the brown dog met Dr. Ott.", "We saw Anna."]
CASING = Casing.learn([split(line) for line in TEXT])


def test_only_capitals_of_position_are_taken_off():
    tokens = split('"The end. The Dr. Dog! Anna. Unseen')
    assert CASING.truecase(tokens) == split('"the end. the Dr. Dog! Anna. Unseen')


def test_capitals_are_put_back():
    tokens = split("¿so? the 3. and e.g. this. iPhone. example.org. %s ran. <b>yes")
    expected = "¿So? The 3. and e.g. this. iPhone. example.org. %s ran. <b>Yes"
    assert CASING.capitalise(tokens, "") == split(expected)


def test_numbers_end_sentences_where_the_text_shows_it():
    casing = Casing.learn([split("Come at 3. Then we go, then eat.")])
    assert casing.capitalise(split("at 4. then"), "") == split("At 4. Then")


def test_the_source_decides_only_when_nothing_was_learned():
    assert Casing().capitalise(["yes"], "„Ja“") == ["Yes"]
    assert Casing().capitalise(["yes"], "ja") == ["yes"]
    assert Casing.learn([["no"]]).capitalise(["yes"], "Ja") == ["yes"]
