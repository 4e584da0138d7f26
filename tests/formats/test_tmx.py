import pytest

from cascade.corpora.corpus import read_corpus
from cascade.formats.catalogues.tmx import pairs_of_tmx
from cascade.support.errors import InputError


def tmx(**segments):
    variants = "".join(f'<tuv xml:lang="{k}"><seg>{v}</seg></tuv>' for k, v in segments.items())
    return f'<tmx><header srclang="de"/><body><tu>{variants}</tu></body></tmx>'


def test_tmx_languages():
    assert pairs_of_tmx(tmx(en="<ph>%s</ph> red", de="rot"), "f", None) == [("rot", "%s red")]
    three = tmx(en="red", de="rot", fr="rouge")
    assert pairs_of_tmx(three, "f", ("fr", "EN")) == [("rouge", "red")]
    with pytest.raises(InputError, match="en, de, fr; choose two"):
        pairs_of_tmx(three, "f", None)


def test_nothing_outside_is_loaded(tmp_path):
    outside = tmp_path / "outside.dtd"
    outside.write_text('<!ENTITY e "word">')
    doctype = f'<!DOCTYPE tmx SYSTEM "{outside}">'
    assert pairs_of_tmx(doctype + tmx(de="a", en="b"), "f", None) == [("a", "b")]
    for start in (doctype, f'<!DOCTYPE tmx [<!ENTITY e SYSTEM "{outside}">]>'):
        with pytest.raises(InputError, match="entity 'e'"):
            pairs_of_tmx(start + tmx(de="&e;", en="b"), "f", None)


@pytest.mark.parametrize("text", ["\n<tmx></body>", "<tmx>\n" + "<a>" * 200])
def test_faults_name_their_line(text):
    with pytest.raises(InputError, match="f:2:"):
        pairs_of_tmx(text, "f", None)


@pytest.mark.parametrize(
    ("segment", "text"),
    [
        (r'am <bpt i="1">{\cs6\f1 </bpt>Montag<ept i="1">}</ept>', "am Montag"),
        ('Montag<ph type="lb"/>Freitag', "Montag Freitag"),
        ("Montag.<ph>&lt;br/></ph> Freitag", "Montag. Freitag"),
        (r'Saal<ph type="fnote">{\footnote <sub>im Keller</sub>}</ph> zwei', "Saal zwei"),
        (r"Mon<ph>\-</ph>tag <ph>&lt;img></ph> <hi>früh</hi>", "Montag früh"),
        ("<bpt>&lt;b></bpt>M<ept>&lt;/b></ept>ontag<ph/>früh", "Montag früh"),
        ("月曜<ph/>日", "月曜日"),
    ],
)
def test_codes_leave_clean_text(segment, text):
    assert pairs_of_tmx(tmx(de=segment, en="x"), "f", None) == [(text, "x")]


def test_the_source_language_of_a_unit_counts():
    text = tmx(de="rot", en="red").replace("<tu>", '<tu srclang="EN">')
    (pair,) = pairs_of_tmx(text, "f", None)
    assert (pair, pair.languages[:2]) == (("red", "rot"), ("en", "de"))


def test_every_variant_is_read():
    text = tmx(**{"de-DE": "Farbe", "en-US": "color", "en-GB": "colour"})
    both = [("Farbe", "color"), ("Farbe", "colour")]
    assert pairs_of_tmx(text, "f", None) == both
    assert pairs_of_tmx(text, "f", ("de", "en-GB")) == both[1:]
    assert pairs_of_tmx(text.replace("en-GB", "en-US"), "f", None) == both


@pytest.mark.parametrize(
    ("start", "is_kept"),
    [
        ('<tu creationid="MT!">', False),
        ('<tu creationid="MT!" changeid="anna">', True),
        ('<tu creationid="MT">', True),
        ('<tu><prop type="x-Origin">nmt</prop>', False),
        ('<tu><prop type="x-machine-translated">true</prop>', False),
        ('<tu><prop type="x-Origin">mt</prop><prop type="x-Status">Approved</prop>', True),
        ('<tu><prop type="x-Client">MT</prop>', True),
    ],
)
def test_machine_output_is_left_out(start, is_kept):
    assert len(pairs_of_tmx(tmx(de="rot", en="red").replace("<tu>", start), "f", None)) == is_kept


def test_an_encoding_by_its_windows_name(tmp_path):
    text = '<?xml version="1.0" encoding="windows-874"?>' + tmx(de="rot", th="สีแดง")
    (tmp_path / "m.tmx").write_bytes(text.encode("cp874"))
    assert read_corpus(tmp_path / "m.tmx") == [("rot", "สีแดง")]
