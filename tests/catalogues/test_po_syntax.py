"""PO and MO files are read as msgfmt reads them."""

import pytest

from cascade import InputError, read_corpus
from cascade.formats.catalogues.gettext.po import read as read_po
from cascade.formats.messages.catalogue import Change, RawFile
from cascade.formats.pairs import UNNAMED, Languages

PO = r"""
msgid ""
msgstr "Language: de\nContent-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=2; plural=n != 1;\n"

#, c-format, fuzzy
msgid "doubtful"
msgstr "fraglich"

#, fuzzy
#~ msgid "old"
#~ msgstr "alt"

msgctxt "menu"
msgid "a \"b\" "
"c\\n"
msgstr "\303" "\244\61" "1"

msgid "untranslated"
msgstr ""

msgid "day"
msgid_plural "days"
msgstr[0] "Tag"
msgstr[1] "Tage"
"""
PAIRS = [('a "b" c\\n', "ä11"), ("day", "Tag"), ("days", "Tage")]


def test_only_finished_translations_count(tmp_path):
    (file := tmp_path / "any.name").write_text(PO)
    assert read_corpus(file) == PAIRS
    assert read_corpus(file, columns=("de", "en"))[1] == ("Tag", "day")


def test_a_compiled_catalogue_has_the_same_pairs_and_notes(tmp_path, msgfmt):
    assert not msgfmt(PO.replace(", fuzzy", ""), tmp_path / "de.mo")
    pairs = {pair: pair for pair in read_corpus(tmp_path / "de.mo")}
    assert pairs.keys() == {*PAIRS, ("doubtful", "fraglich")}
    assert (pairs[PAIRS[0]].context, pairs[PAIRS[2]].form) == ("menu", 2)
    (tmp_path / "cut.mo").write_bytes((tmp_path / "de.mo").read_bytes()[:-20])
    with pytest.raises(InputError, match=r"cut\.mo.*damaged"):
        read_corpus(tmp_path / "cut.mo")


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("octal", ("Grüße", "café")),
        ("spaced-index", ("Tag", "day")),
        ("header-one-line", ("grün", "green")),
        *(
            (name, ("am Montag", "on Monday"))
            for name in ["keyword-alone", "two-strings", "same-line", "trailing-comment", "domain"]
        ),
    ],
)
def test_unusual_layouts(cases, name, first):
    assert read_corpus(cases / f"{name}.po")[0] == first


@pytest.mark.parametrize(
    "second", ['msgstr "b', 'msgid "b"', "msgstr", 'msgstr[1] "b"', r'msgstr "\377"']
)
def test_faults_name_their_line(second):
    with pytest.raises(InputError, match="f:2: "):
        read_po(RawFile(f'msgid "a"\n{second}\n', "f"))


@pytest.mark.parametrize("formula", ["plural=n", "nplurals=2; plural=n", "nplurals=1; plural=n/0"])
def test_a_wrong_plural_formula_is_named(formula):
    with pytest.raises(InputError, match="f:2: the header's Plural-Forms"):
        read_po(RawFile(PO.replace("nplurals=2; plural=n != 1", formula), "f"))


def test_entries_on_one_line_stay_valid_when_they_are_filled(msgfmt):
    text = PO + 'msgid "a" msgstr "" msgid "b" msgstr "" # note\nmsgid "c"\nmsgstr ""'
    file = read_po(RawFile(text, "f"))
    changes = {n: Change("x") for n, unit in enumerate(file.units) if unit.state == "empty"}
    written = file.written(changes, UNNAMED)
    assert not msgfmt(written)
    assert [u.state for u in read_po(RawFile(written, "f")).units[-3:]] == ["unreviewed"] * 3


def test_a_reviewed_change_takes_the_marks_off_again():
    file = read_po(RawFile(PO, "f"))
    once = read_po(RawFile(file.written({2: Change("x", remark="odd")}, UNNAMED), "f"))
    twice = once.written({0: Change("y", True), 2: Change("z", True)}, Languages())
    assert twice == (
        PO.replace(", fuzzy\nmsgid", "\nmsgid")
        .replace("fraglich", "y")
        .replace('untranslated"\nmsgstr ""', 'untranslated"\nmsgstr "z"')
    )
