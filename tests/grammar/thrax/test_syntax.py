import pytest

from cascade.support.errors import InputError


@pytest.mark.parametrize(
    ("expression", "text", "expected"),
    [
        ('"a" "b"*', "abb", {"abb": 0}),
        ('"a" "b"*', "abab", {}),
        ('"a"+ - "a" "a"', "aa", {}),
        ('"a"+ - "a" "a"', "a", {"a": 0}),
        ('"a"+ - "a" - "aa"', "aa", {}),
        ('("a":"b") @ ("b"|"c") - "c"', "a", {"b": 0}),
        ('"a" | "b" @ ("b":"c")', "a", {"a": 0}),
        ('"a" | "b" : "c" | "d"', "a", {"c": 0, "d": 0}),
        ('"a" | "b" : "c" <2>', "a", {"c": 2}),
        ('("a" <-1.5>)+', "aa", {"aa": -3}),
        ('"a" # ; a comment\n "b"', "ab", {"ab": 0}),
    ],
)
def test_precedence(outputs, expression, text, expected):
    assert outputs(expression, text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a = "a"\nb = "b";', "1:8: a `;` is missing"),
        ('a = "a"\nexport b = "b";', "1:8: a `;` is missing"),
        ('a = "a"', "1:8: a `;` is missing"),
        ('a = ("a";', r"1:9: .*expected `\)`"),
        ('a = "a;', "1:5: this string never ends"),
        ('a = "a" <1> | "b";', "1:13: .*parentheses"),
        ('a = "a":"b" | "c":"d";', "1:18: .*each pair in parentheses"),
        ('import "a.grm" as a;', "1:8: .*import 'file.grm'"),
        ("DATE # a # b", "1:1: expected a statement"),
    ],
)
def test_errors(findings, text, message):
    with pytest.raises(InputError, match=f"^g.grm:{message}"):
        findings(text)
