import pytest


@pytest.mark.parametrize(
    ("call", "outcome"),
    [
        ('AssertEqual["a" : ("ü" <1>) | ("c" <2>), "ü"]', ("ü", "ü", True)),
        ('AssertEqual["a" : ("b" <1>) | ("c" <2>), "c"]', ("c", "b", False)),
        ('AssertEqual["a" @ "b", "b"]', ("b", "(no output)", False)),
        ('AssertEmpty["a" : ""]', ("", "", True)),
        ('AssertEmpty["a"?]', ("", "a", False)),
        ('AssertNull["a" @ "b"]', ("(no output)", "(no output)", True)),
        ('AssertNull["a"]', ("(no output)", "a", False)),
    ],
)
def test_outcomes(findings, call, outcome):
    found = findings(f"export x = {call};")
    assert [each[2:] for each in found.outcomes] == [outcome]
    assert not found.notes
