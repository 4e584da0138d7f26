"""What an entry's flags and attributes ask: a length, its own placeholders, or to be left alone."""

import re

import polib
import pytest

import cascade
from cascade.formats.catalogues.gettext.po import read as read_po
from cascade.formats.catalogues.xliff.file import XliffFile
from cascade.formats.messages.catalogue import Change, RawFile
from cascade.formats.pairs import UNNAMED
from cascade.translate.request import request_for_unit

PAIRS = [
    *[("close settings", "schließe Einstellungen")] * 4,
    *[("close settings", "schließe Optionen")] * 3,
    ("open it", "öffne es"),
    *[("settings", "Einstellungen")] * 3,
    *[("settings", "Optionen")] * 2,
    ("open", "öffne"),
]


def entry(flags, source="open settings", target=""):
    return f'#, {flags}\nmsgid "{source}"\nmsgstr "{target}"\n'


def unit_of(flags):
    return read_po(RawFile(entry(flags), "f")).units[0]


def version_1(attributes, content="<source>open settings</source>", group=""):
    return (
        '<xliff version="1.2" xmlns:mq="MQXliff"><file original="f"><body>\n'
        f'<group {group}><trans-unit id="1" {attributes}>{content}</trans-unit></group>'
        "</body></file></xliff>"
    )


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    translator = cascade.Translator(cascade.train_model(PAIRS))
    path = tmp_path_factory.mktemp("demands") / "given"

    def fill(text):
        path.write_text(text, "utf-8")
        return cascade.fill_file(translator, path).decode()

    return fill


@pytest.mark.parametrize(
    ("source", "limit", "wanted", "is_doubted"),
    [
        ("open settings", 19, "öffne Einstellungen", False),
        ("open settings", 18, "öffne Optionen", False),
        ("open settings", 8, "öffne Einstellungen", True),
        ("settings", 8, "Optionen", False),
        ("settings", 7, "Einstellungen", True),
    ],
)
def test_a_translation_fits_or_is_doubted(filled, source, limit, wanted, is_doubted):
    output = filled(entry(f"max-length:{limit}", source))
    assert (polib.pofile(output)[0].msgstr, "too long" in output) == (wanted, is_doubted)


@pytest.mark.parametrize(
    ("attributes", "group", "is_short"),
    [
        ('maxwidth="19" size-unit="char"', "", False),
        ('maxwidth="19" size-unit="byte"', "", True),
        ('maxbytes="19"', "", True),
        ('maxwidth="15"', "", False),
        ('maxwidth="15"', 'size-unit="col"', True),
        ('weblate-flags="max-length:15"', "", True),
    ],
)
def test_xliff_limits_have_units(filled, attributes, group, is_short):
    output = filled(version_1(attributes, group=group))
    assert ("Optionen" in output, "too long" in output) == (is_short, False)


def test_segments_share_a_limit_in_which_codes_take_no_room():
    text = (
        '<xliff version="2.0" xmlns:s="s"><file id="f"><unit id="1" s:sizeRestriction="2,20">'
        "<segment><source>a</source><target>12345</target></segment>"
        "<ignorable><source>-</source></ignorable>"
        '<segment><source><pc id="1">bb</pc></source></segment>'
        "<segment><source>ccccc</source></segment></unit></file></xliff>"
    )
    second, third = (unit.limits[0] for unit in XliffFile(text, "f").units[1:])
    assert (second.size, third.size) == (4, 10)
    assert second.allows("<1>four</1>") and not second.allows("<1>fives</1>")


def test_a_length_is_measured_after_the_replacements():
    (limit,) = unit_of('max-length:9, replacements:%s:"Doe, J."').limits
    assert limit.allows("a %s") and not limit.allows("an %s")


def test_read_only_entries_are_left_alone(filled):
    for text in (entry("read-only"), version_1('weblate-flags="read-only"')):
        assert filled(text) == text
    assert read_po(RawFile(entry("read-only", "a", "b"), "f")).pairs() == [("a", "b")]


@pytest.mark.parametrize(
    ("flags", "found"),
    [
        ('placeholders:$URL$:"a, b: c", c-format', ["$URL$", "a, b: c"]),
        (r"""placeholders:r"@\w{1,3}@":'it\'s' """, ["@ab@", "it's"]),
        ("case-insensitive, placeholders:$url$", ["$URL$"]),
        ("c-format, range: 0..5", []),
    ],
)
def test_placeholders_become_regular_expressions(flags, found):
    keep = request_for_unit(unit_of(flags)).keep
    assert [re.search(each, "$URL$ a, b: c @ab@ it's")[0] for each in keep] == found
    assert (
        XliffFile(version_1(f'weblate-flags="{flags.replace(chr(34), "&quot;")}"'), "f")
        .units[0]
        .keep
        == keep
    )


def test_confirming_an_entry_leaves_its_quoted_flags_as_they_were():
    file = read_po(RawFile(entry('fuzzy, placeholders:"a,fuzzy,b"', "a", "b"), "f"))
    assert file.written({0: Change("c", True)}, UNNAMED).startswith('#, placeholders:"a,fuzzy,b"\n')


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (entry("max-length:few"), "max-length must be a whole number"),
        (entry('placeholders:r"("'), "no regular expression"),
        (entry('placeholders:"open'), "not closed"),
        (version_1('maxbytes="-1"'), "maxbytes must be a whole number"),
    ],
)
def test_a_bad_flag_is_named_with_its_line(filled, text, cause):
    with pytest.raises(cascade.InputError, match=f"given:2: .*{cause}"):
        filled(text)


def test_a_format_that_cannot_be_checked_is_a_doubt(filled):
    assert "unchecked format: go-format" in filled(entry("go-format"))
    assert "unchecked" not in filled(entry("c-format, no-go-format"))


def test_a_directive_for_a_line_break_keeps_its_place(filled):
    output = filled(entry("java-printf-format", "%nopen%nsettings 5%%n"))
    assert polib.pofile(output)[0].msgstr.startswith("%nöffne%nEinstellungen")


@pytest.mark.parametrize(
    ("status", "target", "state"),
    [
        ("NotStarted", "a", "empty"),
        ("PartiallyEdited", "b", "unreviewed"),
        ("AssembledFromFragments", "b", "unreviewed"),
        ("Rejected", "b", "unreviewed"),
        ("ManuallyConfirmed", "a", "reviewed"),
        ("Proofread", "b", "reviewed"),
    ],
)
def test_memoq_has_its_own_states(status, target, state):
    content = f'<source>a</source><target state="translated">{target}</target>'
    file = XliffFile(version_1(f'mq:status="{status}" mq:percent="90"', content), "f")
    assert file.units[0].state == state
    for is_reviewed, written in enumerate(("MachineTranslated", "ManuallyConfirmed")):
        output = file.written({0: Change("c", bool(is_reviewed))}, UNNAMED)
        assert f'mq:status="{written}"' in output and "percent" not in output
        assert len(XliffFile(output, "f").pairs()) == is_reviewed
