import pytest


@pytest.mark.parametrize(
    ("expression", "notes"),
    [
        ('"a" "b".utf8 "ä"', []),
        ('"ä" : "ä".utf8', []),
        ('"" - ""', []),
        ('"ä" | "ö".utf8', [("mixed", False), ("mixed", True)]),
        ('"ä" @ "ä".utf8', [("mixed", False), ("empty transducer: byte and utf8", True)]),
        ('"a" - "a"', [("takes everything away", True)]),
        ('"az" @ CDRewrite["a":"b", "", "", ("a"|"b")*]', [("add 'z' to it", True)]),
        ('CDRewrite["a":"x", "", "", ("a"|"b")*]', [("lacks 'x', so it never", True)]),
        ('CDRewrite["a":"b", "b"|"c", "", ("a"|"b")*]', [("lacks 'c'", False)]),
    ],
)
def test_flaws(findings, expression, notes):
    found = findings(f"export X = {expression};").notes
    assert len(found) == len(notes)
    for note, (cause, is_fatal) in zip(found, notes, strict=True):
        assert cause in note.cause
        assert note.is_fatal == is_fatal
