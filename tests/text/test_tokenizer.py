import random
import string
import time
import unicodedata

import pytest

from cascade.text.tokenizer import _KINDS, Kind, _compiled, as_written, kind_of, split

WHOLE = """14:30 3,50 1.000 12.03.2024 T-Shirt https://example.org/a_(b)?c=1 a.b@example.org %s
    %(n)d %1$s {name} {0} <b> </b> <br/> [b] 👩‍👩‍👧 👍🏽 🇩🇪 हिन्दी น้ำ &apos;s l&apos; &quot; @-@ |||
    @NUMBER <eps> ... AT&T"""


@pytest.mark.parametrize("token", WHOLE.split())
def test_stays_whole(token):
    assert split(f"({token}), {token}") == ["(", token, ")", ",", token]


@pytest.mark.parametrize(
    ("line", "tokens"),
    [
        ("Dr. Ott am 3. Mai.", "Dr . Ott am 3 . Mai ."),
        ("I'm sure we'll see Al's", "I 'm sure we 'll see Al 's"),
        ("qu'il l’a, c'è dell'uva", "qu' il l’ a , c' è dell' uva"),
        ("say 'no way'", "say ' no way '"),
        ("the man 's hat", "the man 's hat"),
        ("我有3个。", "我有 3 个 。"),
        ("50%sicher", "50 % sicher"),
    ],
)
def test_splits(line, tokens):
    assert split(line) == tokens.split()


def test_a_tag_with_spaces_is_one_token():
    tag = '<a href="x" title="y z">'
    (token,) = split(tag)
    assert " " not in token and as_written(token) == tag


def test_only_white_space_is_lost():
    pieces = [*"aZ3.,'’\"<>/{}%&;@-[]= \t\u00a0\x1c\u2028\u200d\u0301字ก👍", "www.", "<a b="]
    chance = random.Random(0)
    for _ in range(3000):
        line = "".join(chance.choices(pieces, k=10))
        tokens = split(line)
        assert all(token.split() == [token] for token in tokens)
        expected = "".join(unicodedata.normalize("NFC", line).split())
        assert "".join(tokens).replace("␣", "") == expected


@pytest.mark.parametrize("piece", ["a+", " 's", "<a b=c ", "{a", "www.(", "%1", "[a="])
def test_long_lines_are_quick(piece):
    start = time.process_time()
    assert split(piece * 5000)
    assert time.process_time() - start < 1


def test_a_grammar_word_that_is_a_token_in_context_stays_whole():
    from cascade.text.tokenizer import split_word

    words = [split_word(word) for word in ("l'", "'s", "o'clock", "Dr.")]
    assert words == [["l'"], ["'s"], split("o'clock"), ["Dr", "."]]


def test_the_shortcut_for_single_signs_agrees_with_the_expression():
    assert set(map(kind_of, string.punctuation)) == {Kind.SYMBOL}
    assert not any(map(_compiled(_KINDS).fullmatch, string.punctuation))
