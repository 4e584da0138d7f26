import gzip

import pytest

from cascade import InputError
from cascade.formats.dictionaries.reading import read_dictionary
from cascade.formats.pairs import Languages


def read(tmp_path, text):
    (tmp_path / "d.txt").write_text(text, "utf-8")
    return read_dictionary(tmp_path / "d.txt")


def test_ding_forms_pair_up_in_order_and_lose_their_notes(tmp_path):
    text = (
        "# Version :: 1\nKahn {m}; Nachen {m} [poet.] | Kähne {pl} :: barge (a; b) /bg./ | barges\n"
    )
    assert read(tmp_path, text) == [("Kahn", "barge"), ("Nachen", "barge"), ("Kähne", "barges")]


def test_a_table_may_have_a_header_and_more_columns(tmp_path):
    assert read(tmp_path, "source\ttarget\tp\nKahn\tbarge\t0.5\n") == [("Kahn", "barge")]


@pytest.mark.parametrize("text", ["a :: b\nc\n", "a\tb\nc\n"])
def test_a_line_with_one_language_is_named(tmp_path, text):
    with pytest.raises(InputError, match=r"d\.txt:2: "):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("line", "sources", "targets"),
    [
        ("etw. bügeln {vt} :: to iron sth.", ["bügeln"], ["to iron"]),
        ("jdm./etw. folgen :: to follow sb./sth.", ["folgen"], ["to follow"]),
        ("jds. Hut :: sb.'s hat", ["Hut"], ["hat"]),
        ("Farbe {f} :: colour [Br.]/color [Am.]", ["Farbe"], ["colour", "color"]),
        ("Ton :: colour tone [Br.]/color tone [Am.]", ["Ton"], ["colour tone", "color tone"]),
        ("baden :: to have/take a bath", ["baden"], ["to have a bath", "to take a bath"]),
        ("und/oder :: and/or", ["und/oder"], ["and/or"]),
        ("Tempo :: km/h; 24/7", ["Tempo"], ["km/h", "24/7"]),
    ],
)
def test_ding_objects_go_and_choices_are_split(tmp_path, line, sources, targets):
    assert read(tmp_path, line) == [(source, target) for source in sources for target in targets]


def in_languages(tmp_path, table, languages):
    (tmp_path / "d.csv").write_text(table.replace("/", "\n"), "utf-8")
    return read_dictionary(tmp_path / "d.csv", None, Languages(*languages.split(">")))


@pytest.mark.parametrize(
    ("table", "languages"),
    [
        ("target,source/b,a", ">"),
        ("id,source,target/1,a,b", "en>id"),
        ("en,fr,de/a,x,b", "en>de"),
        ("en,fr,de/a,x,b", ">de"),
        ("German,note,English/b,x,a", "en_US>de_AT"),
        ("source,fr,de/a,x,b", "en>de"),
        ("eu,gl,en/b,x,a", "en>eu"),
        ("en,pt-PT,pt-BR/a,x,b", "en>pt_BR"),
        ("en,zh-Hant,zh-Hans/a,x,b", "en>zh_Hans"),
        ("id,en,de/1,a,b", ">"),
    ],
)
def test_columns_follow_the_header_and_the_languages(tmp_path, table, languages):
    assert in_languages(tmp_path, table, languages) == [("a", "b")]


@pytest.mark.parametrize(
    ("row", "languages"),
    [
        ("es,it", "de>en"),
        ("source,Quelle", "en>de"),
        ("translation,Übersetzung", "en>de"),
        ("German,Deutsch", "en>de"),
        ("en,in", "fr>en"),
    ],
)
def test_an_entry_is_not_taken_for_a_header(tmp_path, row, languages):
    assert in_languages(tmp_path, row, languages) == [tuple(row.split(","))]


@pytest.mark.parametrize("header", ["en,fr", "fr,it,es,de", "en,de-CH,de-AT"])
def test_a_header_that_lacks_a_language_is_named(tmp_path, header):
    with pytest.raises(InputError, match=r"d\.csv:1: .*en to de"):
        in_languages(tmp_path, f"{header}/a,b,c,d", "en>de")


TBX_2 = """<?xml version="1.0"?><!DOCTYPE martif SYSTEM "TBXcoreStructV02.dtd">
<martif type="TBX" xml:lang="en"><text><body><termEntry>
<langSet xml:lang="fr"><tig><term>dépôt</term></tig></langSet>
<langSet xml:lang="en-US"><ntig><termGrp><term>code <hi>store</hi></term></termGrp></ntig></langSet>
<langSet xml:lang="de"><tig><term>Ablage</term></tig><tig><term>Archiv</term></tig>
<tig><term>Repo</term><termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></tig>
</langSet></termEntry></body></text></martif>"""
TBX_3 = """<tbx xmlns="urn:iso:std:iso:30042:ed-2" xmlns:min="urn:x" xml:lang="en"><text><body>
<conceptEntry><langSec xml:lang="de"><termSec><term>Ablage</term></termSec>
<termSec><term>Archiv</term></termSec>
<termSec><term>Repo</term><min:usageStatus>obsolete</min:usageStatus></termSec></langSec>
<langSec xml:lang="en"><termSec><term>code store</term></termSec></langSec>
</conceptEntry></body></text></tbx>"""
TEI = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><entry>
<form><orth>code store</orth><pron>kəʊd</pron></form>
<sense><cit type="trans"><quote>Ablage</quote></cit>
<cit type="example"><quote>an old store</quote><cit type="trans"><quote>alt</quote></cit></cit>
<sense><cit type="trans"><quote>Archiv (selten)</quote></cit></sense></sense>
</entry></body></text></TEI>"""
STORE = [("code store", "Ablage"), ("code store", "Archiv")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [TBX_2, TBX_3, TEI], ids=["TBX 2", "TBX 3", "TEI"])
def test_termbases_and_tei(tmp_path, text, encoding):
    (tmp_path / "terms.xml").write_text(text, encoding)
    assert read_dictionary(tmp_path / "terms.xml", None, Languages("en", "de")) == STORE


def test_a_termbase_needs_languages_only_if_it_has_more_than_two(tmp_path):
    (tmp_path / "two.tbx").write_text(TBX_3, "utf-8")
    (tmp_path / "three.tbx").write_text(TBX_2, "utf-8")
    assert read_dictionary(tmp_path / "two.tbx") == STORE
    with pytest.raises(InputError, match="the languages here are fr, en-US, de; train it with"):
        read_dictionary(tmp_path / "three.tbx")


def test_dictd_files(tmp_path):
    articles = (
        "00-database-short\nabout\n"  # 24 bytes, and then 64
        "code store /kod/ <n>\n1. Ablage <f>\nwhere code lies\n2. [] Archiv\n"
        'elk\nElch, Elen\n   "an elk"  - ein Elch\n'
    )
    (tmp_path / "a.dict.dz").write_bytes(gzip.compress(articles.encode()))
    (tmp_path / "a.index").write_text("00databaseshort\tA\tY\ncode store\tY\tBA\nelk\tBY\tn\n")
    for name in "a.index", "a.dict.dz":
        assert read_dictionary(tmp_path / name) == [*STORE, ("elk", "Elch"), ("elk", "Elen")]
    (tmp_path / "a.index").write_text("elk\tBY\tn\nfar\tZZZ\tB\n")
    with pytest.raises(InputError, match=r"a\.index:2"):
        read_dictionary(tmp_path / "a.index")


def test_a_termbase_may_mix_the_codes_of_a_language(tmp_path):
    concept = TBX_3[TBX_3.index("<conceptEntry>") : TBX_3.index("</body>")]
    other = concept.replace('"de"', '"de-DE"').replace("code store", "depot")
    (tmp_path / "t.tbx").write_text(TBX_3.replace(concept, concept + other), "utf-8")
    entries = read_dictionary(tmp_path / "t.tbx", None, Languages("en", "de"))
    assert entries == [*STORE, ("depot", "Ablage"), ("depot", "Archiv")]
