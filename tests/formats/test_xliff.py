import xml.etree.ElementTree as ET

import pytest

from cascade import InputError, Translator, fill_file
from cascade.corpora.corpus import read_corpus
from cascade.formats.catalogues.xliff.file import XliffFile
from cascade.formats.messages.catalogue import Change
from cascade.formats.pairs import UNNAMED, Languages

MARKS = 'state="needs-review-translation" state-qualifier="mt-suggestion"'
NOTE = '<note from="cascade" annotates="target">machine translation</note>'
SEGMENTED = (
    '<source>A. B.</source><seg-source><mrk mtype="seg" mid="1">A.</mrk> '
    '<mrk mtype="seg" mid="2">B.</mrk></seg-source>'
)


def file_1(unit, attributes="", target="en"):
    return (
        f'<file original="a" datatype="plaintext" source-language="de" target-language="{target}">'
        f'<body><trans-unit id="1"{attributes}>{unit}</trans-unit></body></file>'
    )


def version_1(unit, attributes=""):
    namespace = "urn:oasis:names:tc:xliff:document:1.2"
    return f'<xliff version="1.2" xmlns="{namespace}">{file_1(unit, attributes)}</xliff>'


def version_2(unit, attributes=""):
    return (
        '<xliff version="2.0" xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="de" '
        f'trgLang="en"><file id="f"><unit id="1"{attributes}>{unit}</unit></file></xliff>'
    )


def segment(source, rest="", attributes=""):
    return f"<segment{attributes}><source>{source}</source>{rest}</segment>"


def read(text):
    return XliffFile(text, "f")


def states(text):
    return [unit.state for unit in read(text).units]


def write(text, changes, languages=UNNAMED):
    changes = {n: Change(c) if isinstance(c, str) else c for n, c in changes.items()}
    output = read(text).written(changes, languages)
    ET.fromstring(output)
    return output


@pytest.mark.parametrize(
    ("attributes", "target", "state"),
    [
        ("", "<target/>", "empty"),
        ("", "<alt-trans><target>red</target></alt-trans>", "empty"),
        ("", "<target>red</target>", "reviewed"),
        ("", "<target>rot</target>", "unreviewed"),
        ("", '<target state="needs-l10n">rot</target>', "empty"),
        ("", '<target state="needs-translation">old</target>', "unreviewed"),
        ("", f"<target {MARKS}>red</target>", "unreviewed"),
        ("", '<target state="translated" state-qualifier="leveraged-mt">a</target>', "unreviewed"),
        (
            "",
            '<target>a</target><alt-trans origin="MT"><target>a</target></alt-trans>',
            "unreviewed",
        ),
        ("", '<target state="final"><x id="1"/></target>', "locked"),
        (' approved="yes"', "<target/>", "locked"),
        (' approved="yes"', f"<target {MARKS}>red</target>", "reviewed"),
        (' translate="no"', "<target>red</target>", "locked"),
    ],
)
def test_states_of_version_1(attributes, target, state):
    text = version_1(f"<source>rot</source>{target}", attributes)
    assert (states(text), len(read(text).pairs())) == ([state], state == "reviewed")


@pytest.mark.parametrize(
    ("attributes", "target", "state"),
    [
        (' state="initial"', "rot", "empty"),
        (' state="initial"', "red", "unreviewed"),
        ("", "rot", "unreviewed"),
        ("", "red", "reviewed"),
        (' state="translated" subState="other:mt"', "red", "unreviewed"),
        (' state="reviewed" subState="cascade:needs-review"', "red", "reviewed"),
        (' state="final"', "", "locked"),
    ],
)
def test_states_of_version_2(attributes, target, state):
    text = version_2(segment("rot", f"<target>{target}</target>", attributes))
    assert (states(text), len(read(text).pairs())) == ([state], state == "reviewed")


@pytest.mark.parametrize("text", [version_1("<source>rot</source>"), version_2(segment("rot"))])
def test_a_unit_goes_from_empty_to_reviewed(text):
    first = write(text, {0: Change("pink", remark="a < b")})
    assert (states(first), read(first).pairs()) == (["unreviewed"], [])
    assert "machine translation; a &lt; b</note>" in first
    assert write(first, {0: "red"}) == write(text, {0: "red"})
    last = write(first, {0: Change("red", is_reviewed=True)})
    assert read(last).pairs() == [("rot", "red")]
    assert "note" not in last


def test_an_editor_may_leave_our_qualifier_when_it_confirms():
    text = write(version_1("<source>rot</source>"), {0: "red"})
    assert states(text.replace("needs-review-translation", "translated")) == ["reviewed"]


def test_a_final_target_is_never_overwritten():
    text = version_1('<source>rot</source><target state="signed-off">red</target>')
    with pytest.raises(InputError, match=r"f:1: .* final"):
        write(text, {0: "pink"})


@pytest.mark.parametrize("second", ["", ' <mrk mtype="seg" mid="2"/>'])
def test_a_half_translated_unit_keeps_what_a_person_wrote(second):
    text = version_1(f'{SEGMENTED}<target><mrk mtype="seg" mid="1">a.</mrk>{second}</target>')
    assert states(text) == ["reviewed", "empty"]
    text = write(text, {1: "b."})
    assert 'mid="1">a.</mrk> <mrk mtype="seg" mid="2">b.</mrk></target>' in text
    assert (states(text), read(text).pairs()) == (["reviewed", "unreviewed"], [("A.", "a.")])


@pytest.mark.parametrize("target", ["", '<target state="new">A. B.</target>'])
def test_segments_are_reviewed_one_by_one(target):
    text = write(version_1(SEGMENTED + target), {1: "b."})
    assert read(text).pairs() == []
    text = write(write(text, {0: "a."}), {1: Change("c.", is_reviewed=True)})
    assert states(text) == ["unreviewed", "reviewed"]
    text = write(text, {0: Change("d.", is_reviewed=True)})
    assert read(text).pairs() == [("A.", "d."), ("B.", "c.")]


def test_a_target_without_marks_is_paired_whole():
    assert read(version_1(f"{SEGMENTED}<target>a b.</target>")).pairs() == [("A. B.", "a b.")]


def test_trados_keeps_its_own_states():
    text = version_1(
        f'{SEGMENTED}<sdl:seg-defs xmlns:sdl="http://sdl.com/FileTypes/SdlXliff/1.0">'
        '<sdl:seg id="1" locked="true"/><sdl:seg id="2" percent="70"/></sdl:seg-defs>'
    )
    assert states(text) == ["locked", "empty"]
    text = write(text, {1: "b."})
    assert '<sdl:seg id="2" conf="Draft" origin="mt" origin-system="cascade"/>' in text
    assert states(text) == ["locked", "unreviewed"]
    assert read(text.replace("Draft", "Translated")).pairs() == [("B.", "b.")]
    assert read(write(text, {1: Change("c.", True)})).pairs() == [("B.", "c.")]


@pytest.mark.parametrize(
    ("xml", "source"),
    [
        ('a <bpt id="1">{\\b </bpt>b<ept id="1">}</ept>', "a <1>b</1>"),
        ('a &lt;1&gt; <x id="1"/>', "a <1> <2/>"),
        ('a <x id="1" equiv-text="%s"/> <ph id="2">{n}</ph>', "a %s {n}"),
        ('a <ph id="1">%s</ph> <ph id="2">%s</ph>', "a <1/> <2/>"),
        ('a <mrk mtype="protected">b</mrk>', "a <1/>"),
        ('a <sm id="s" translate="no"/>b<em startRef="s"/> c', "a <1/> c"),
        ('<sc id="1"/>a<sc id="2"/>b<ec startRef="1"/>c<ec startRef="2"/>', "<1/>a<2>b<3/>c</2>"),
        ('a<cp hex="000C"/>b', "a\fb"),
    ],
)
def test_codes_come_back_as_they_were(xml, source):
    text = version_2(segment(xml))
    assert read(text).units[0].source == source
    output = write(text, {0: Change(source, is_reviewed=True)})
    assert f"<target>{xml}</target>" in output
    assert read(output).pairs() == [(source, source)]


def test_translate_holds_across_segments_and_is_undone_inside():
    parts = ['a <sm id="s" translate="no"/>b', "c", 'd<em startRef="s"/> e']
    units = read(version_2("".join(map(segment, parts)))).units
    assert [u.source for u in units if u.state == "empty"] == ["a <1/><2/>", "<1/><2/> e"]
    text = version_2(segment('a <mrk id="m" translate="yes">b</mrk>'), ' translate="no"')
    assert read(text).units[0].source == "<1/> <2>b</2>"


def test_a_unit_of_codes_has_nothing_to_translate():
    assert states(version_1('<source><ph id="1">&lt;br/></ph></source>')) == ["locked"]


def test_pairs_name_codes_as_their_source_does():
    source = '<source><g id="7">a</g> <g id="8">b</g></source>'
    text = version_1(f'{source}<target><g id="8">B</g> <g id="7">A</g></target>', ' resname="r"')
    (pair,) = read(text).pairs()
    assert pair == ("<1>a</1> <2>b</2>", "<2>B</2> <1>A</1>")
    assert (pair.context, pair.languages) == ("r", Languages("de", "en"))
    assert read(version_1(f"{source}<target>B A</target>")).pairs() == [("a b", "B A")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<1>a</1><2>b</2>", "not those"),
        ("<1>a</1><2>b</2><3/><4/>", "not those"),
        ("<1>a<2></1>b</2><3/>", "nested"),
        ("</1>a<1><2>b</2><3/>", "nested"),
        ("<1>a</1><3/><2>b</2>", "keep its place"),
    ],
)
def test_faults(text, cause):
    source = '<pc id="1">a</pc><pc id="2" canReorder="firstNo">b</pc><ph id="3" canReorder="no"/>'
    file = read(version_2(segment(source)))
    assert cause in file.fault(0, text)
    assert file.fault(0, "<2>b</2><3/><1>a</1>") is None


def test_version_2_stays_valid():
    parts = '<segment><source xml:space="preserve">a  </source></segment>'
    text = version_2(parts + segment("b", '<target order="1">B</target>'))
    text = text.replace(' trgLang="en"', "")
    output = write(text, {0: "A  "})
    assert '<target xml:space="preserve" order="2">A  </target>' in output
    assert 'trgLang="und"' in output
    assert 'trgLang="pt-BR"' in write(output, {0: "A"}, Languages("de", "pt_BR"))
    assert write(text, {}) == text


def test_files_in_different_languages_are_not_mixed(tmp_path):
    unit = "<source>rot</source><target>{}</target>"
    text = f"<xliff>{file_1(unit.format('red'))}\n{file_1(unit.format('rouge'), '', 'fr')}</xliff>"
    (path := tmp_path / "both").write_text(text)
    with pytest.raises(InputError, match=r"both:2: .*de to en, de to fr"):
        read_corpus(path)
    assert read_corpus(path, columns=("de", "fr")) == [("rot", "rouge")]
    assert read_corpus(path, columns=("en", "de")) == [("red", "rot")]
    assert [u.target for u in XliffFile(text, "f", Languages("de", "fr")).units] == ["rouge"]


def test_a_missing_source_is_named():
    with pytest.raises(InputError, match=r"f:2: .*no <source>"):
        read("\n" + version_1("<target>a</target>"))


@pytest.fixture(scope="module")
def translator(tmp_path_factory):
    file = tmp_path_factory.mktemp("grammar") / "words.grm"
    file.write_text("@W # Tür # door\n@W # rot # red\n@W # Herz # ♥\n", "utf-8")
    return Translator(grammars=file)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_filling_changes_no_other_byte(translator, tmp_path, encoding):
    codes = ' &amp; <g id="1">{}</g> <ph id="2">&lt;br></ph>'
    unit = f"\r\n <source>rot{codes.format('Tür')}</source>@"
    text = f"<?xml version='1.0'?>\r\n<!-- é -->{version_1(unit)}"
    (path := tmp_path / "no-suffix").write_bytes(text.replace("@", "").encode(encoding))
    new = f"\r\n <target {MARKS}>red{codes.format('door')}</target>\r\n {NOTE}"
    assert fill_file(translator, path) == text.replace("@", new).encode(encoding)


def test_filling_keeps_a_prefix_and_escapes_what_the_code_page_lacks(translator, tmp_path):
    (path := tmp_path / "a.xlf").write_text(
        '<?xml version="1.0" encoding="latin-1"?><x:xliff xmlns:x="urn:x"><x:unit>'
        '<x:segment state="initial"><x:source>Herz <x:ph id="1"/></x:source></x:segment>'
        "</x:unit></x:xliff>"
    )
    notes, filled = ET.fromstring(fill_file(translator, path))[0]
    assert filled.attrib == {"state": "translated", "subState": "cascade:needs-review"}
    assert (notes.tag, filled[1].tag, filled[1].text) == ("{urn:x}notes", "{urn:x}target", "♥ ")
