"""Resource files and the catalogues of Qt and Apple, on cases worked by hand and against peers."""

import json
import random
import re

import pytest
import yaml
from fluent.syntax import FluentParser
from format_samples import opened, rewritten, sources
from translate.storage import aresource, properties, resx, ts2

from cascade import InputError


def android(body):
    return f'<resources xmlns:xliff="urn:x">{body}</resources>'


@pytest.mark.parametrize(
    ("format", "text", "wanted"),
    [
        ("json", '{"a": "x\\ny", // note\n "n": 1, "e": "", "u": "42",}', ["x\ny"]),
        ("json", '{"@@locale": "en", "a": "x", "@a": {"description": "y"}}', ["x"]),
        ("json", '{"a": {"message": "x $URL$", "description": "y"}}', ["x {url}"]),
        ("android", android('<string name="a">  x \n y\\\'s "  z" </string>'), ["x y's   z"]),
        ("android", android('<string name="a" translatable="false">x</string>'), []),
        ("android", android('<string name="a">@string/b</string><color name="c">red</color>'), []),
        ("android", android('<string name="a">x <xliff:g>%1$s</xliff:g></string>'), ["x %1$s"]),
        ("android", android('<string name="a">\\uD83D\\uDE00 x</string>'), ["😀 x"]),
        ("strings", '// a\nkey = "x\\U00e4\\"";\n"alone";', ['xä"', "alone"]),
        (
            "properties",
            "! a\nk\\ 1 x\\u00e4\\\n   y\nb=it''s {0}\nc=it's",
            ["xäy", "it's {0}", "it's"],
        ),
        ("properties", "a={0,choice,0#no file|1<{0} files}", ["<1>no file</1><2>{0} files</2>"]),
        (
            "yaml",
            "en:\n  a: &x y\n  b: *x\n  c: :day\n  d: no\n  e: >\n    p\n    q\n",
            ["y", "p q"],
        ),
        ("fluent", "-t = x\n    .gender = f\na = y {-t}\n    .accesskey = k", ["x", "y { -t }"]),
        ("resx", '<root><data name="&gt;&gt;a"><value>x</value></data></root>', []),
        ("resx", '<root><data name="a" type="Size"><value>x</value></data></root>', []),
    ],
)
def test_only_messages_are_read_and_without_their_escapes(format, text, wanted):
    assert sources(format, text) == wanted


RUSSIAN = ["A", "B", "C", "D"]


@pytest.mark.parametrize(
    ("format", "text", "russian", "chinese"),
    [
        (
            "json",
            '{\n "f_one": "x",\n "f_other": "y",\n "g": 1\n}',
            '{\n "f_one": "A",\n "f_few": "B",\n "f_many": "C",\n "f_other": "D",\n "g": 1\n}',
            '{\n "f_other": "A",\n "g": 1\n}',
        ),
        (
            "yaml",
            "en:\n  f:\n    one: x\n    other: 'y'\n",
            "ru:\n  f:\n    one: A\n    few: 'B'\n    many: 'C'\n    other: 'D'\n",
            "zh:\n  f:\n    other: 'A'\n",
        ),
        (
            "android",
            android(
                '<plurals name="f"><item quantity="one">x</item> '
                '<item quantity="other">y</item></plurals>'
            ),
            android(
                '<plurals name="f"><item quantity="one">A</item> <item quantity="few">B</item> '
                '<item quantity="many">C</item> <item quantity="other">D</item></plurals>'
            ),
            android('<plurals name="f"><item quantity="other">A</item></plurals>'),
        ),
        (
            "fluent",
            "f = { $n ->\n    [one] x\n   *[other] y\n}\n",
            "f = { $n ->\n    [one] A\n    [few] B\n    [many] C\n   *[other] D\n}\n",
            "f = { $n ->\n    *[other] A\n}\n",
        ),
    ],
)
def test_a_plural_gets_the_categories_of_the_target(format, text, russian, chinese):
    assert rewritten(format, text, RUSSIAN, "ru") == russian
    assert rewritten(format, text, ["A"], "zh") == chinese


def test_a_form_that_serves_more_than_one_gets_the_count():
    units = opened(
        "json", '{"f_one": "One file", "f_other": "{{count}} files"}', "ru"
    ).catalogue.units
    assert [(unit.source, unit.form) for unit in units] == [
        ("{{count}} file", 1),
        *(("{{count}} files", form) for form in (2, 5, 2)),
    ]


def test_old_and_ordinal_keys_of_i18next_are_kept_in_their_style():
    old = json.loads(rewritten("json", '{"f": "x", "f_plural": "y"}', RUSSIAN[:3], "ru"))
    assert old == {"f_0": "A", "f_1": "B", "f_2": "C"}
    ordinal = '{"p_ordinal_one": "st", "p_ordinal_two": "nd", "p_ordinal_other": "th"}'
    assert json.loads(rewritten("json", ordinal, ["A"])) == {"p_ordinal_other": "A"}


def first_target(store):
    return lambda text: next(u for u in store.parsestring(text.encode()).units if u.getid()).source


def fluent_value(text):
    elements = FluentParser().parse(text).body[0].value.elements
    return "".join(getattr(e, "value", None) or e.expression.parse()["value"] for e in elements)


@pytest.mark.parametrize(
    ("format", "text", "peer"),
    [
        ("json", '{"a": "x"}', lambda text: json.loads(text)["a"]),
        *(
            ("yaml", f"a: {value}\nb: 1\n", lambda text: yaml.safe_load(text)["a"])
            for value in ("x", "'x'", '"x"', "|-\n  x", ">-\n  x")
        ),
        ("yaml", "{a: x, b: 1}", lambda text: yaml.safe_load(text)["a"]),
        ("android", android('<string name="a">x</string>'), None),
        ("android", android('<string name="a"><![CDATA[x]]></string>'), None),
        ("properties", "a=x\n", first_target(properties.javautf8file)),
        ("strings", '"a" = "x";', first_target(properties.stringsutf8file)),
        (
            "resx",
            '<root><data name="a"><value>x</value></data></root>',
            first_target(resx.RESXFile),
        ),
        ("fluent", "a = x\n", fluent_value),
    ],
)
def test_any_text_reads_back_as_it_was_written(format, text, peer):
    dice = random.Random(0)
    pieces = [*"'\"\\#:&<>@?{}[]*.,=-ä😀", ": ", " #", " ", "  ", "\nw", "yes", "]]>"]
    for _ in range(150):
        wanted = "".join([*dice.choices(pieces, k=3), "w", *dice.choices(pieces, k=2)]).lstrip("\n")
        written = rewritten(format, text, [wanted])
        assert sources(format, written) == [wanted], written
        if peer and not re.search("[😀\\\\]", wanted):  # translate-toolkit misreads these two.
            assert peer(written).strip() == wanted.strip(), written


def test_android_escapes_are_those_of_its_peer():
    written = rewritten("android", android('<string name="a">x</string>'), ['@a "b" c\'s\n& d'])
    assert written == android('<string name="a">\\@a \\"b\\" c\\\'s\\n&amp; d</string>')
    assert first_target(aresource.AndroidResourceFile)(written) == '@a "b" c\'s\n& d'


def test_properties_escape_letters_unless_the_file_has_some_and_double_apostrophes():
    assert rewritten("properties", "a=x {0}", ["l'été {0}"]) == "a=l''\\u00E9t\\u00E9 {0}"
    assert rewritten("properties", "# é\na=x", ["l'été"]) == "# é\na=l'été"
    assert rewritten("properties", b"a=\xe9", ["я"]) == b"a=\\u044F"


def test_the_language_and_the_placeholders_are_written_in_the_files_way():
    arb = rewritten("json", '{"@@locale": "en", "a": "x"}', ["y"], "pt-BR")
    assert arb == '{"@@locale": "pt_BR", "a": "y"}'
    extension = '{"a": {"message": "$A$ x $1"}}'
    assert rewritten("json", extension, ["{1} y {a}"]) == '{"a": {"message": "$1 y $A$"}}'


def test_a_key_is_the_context_and_a_comment_is_kept_for_the_translator():
    (unit,) = opened(
        "yaml", "en:\n  # Old\n\n  menu:\n    # A verb\n    open: Open\n"
    ).catalogue.units
    assert (unit.context, unit.comment, unit.line) == ("menu.open", "A verb", 6)


QT = """<TS version="2.1"><context><name>A</name>
<message><source>a</source><translation>b</translation></message>
<message><source>c</source><translation type="vanished">d</translation></message>
<message numerus="yes"><source>%n e</source><translation type="unfinished"/></message>
</context></TS>"""


def test_qt_marks_a_draft_and_gets_as_many_forms_as_its_language():
    assert opened("qt", QT, "ru").catalogue.pairs() == [("a", "b")]
    written = rewritten("qt", QT, [None, "%n f", "%n g", "%n h"], "ru")
    store = ts2.tsfile.parsestring(written.encode())
    assert store.gettargetlanguage() == "ru"
    assert [u.isfuzzy() for u in store.units] == [False, False, True]
    assert store.units[2].target.strings == ["%n f", "%n g", "%n h"]


def test_a_string_catalogue_gets_one_more_language_with_its_substitutions():
    def unit(text, state="translated"):
        return {"stringUnit": {"state": state, "value": text}}

    def entry(text, forms, state="translated"):
        plural = {"plural": {name: unit(own, state) for name, own in forms.items()}}
        return unit(text, state) | {"substitutions": {"n": {"argNum": 1, "variations": plural}}}

    english = entry("%#@n@ left", {"one": "%arg day", "other": "%arg days"})
    strings = {"a": {"localizations": {"en": english}}, "b": {"shouldTranslate": False}}
    text = json.dumps(
        {"sourceLanguage": "en", "strings": strings}, indent=2, separators=(",", " : ")
    )
    written = rewritten("xcstrings", text, ["x %#@n@", "%arg y"], "zh")
    strings["a"]["localizations"]["zh"] = entry("x %#@n@", {"other": "%arg y"}, "needs_review")
    wanted = {"sourceLanguage": "en", "strings": strings}
    assert json.loads(written) == wanted
    assert written == json.dumps(json.loads(written), indent=2, separators=(",", " : "))


@pytest.mark.parametrize(
    ("format", "text", "line", "cause"),
    [
        ("json", '{\n"a": "x"\n"b": "y"}', 3, "expected a comma"),
        ("json", '{\n"a": "x', 2, "unterminated string"),
        ("json", "[" * 100_000, 1, "nested more than"),
        ("yaml", "a: x\n b: y: z\n", 2, "broken YAML"),
        ("yaml", "a: x\n---\nb: y\n", 3, "a second YAML document"),
        ("yaml", "a: " + "[" * 100_000, 1, "nested more than"),
        ("android", "<resources>\n<string>x</resources>", 2, "mismatched tag"),
        ("strings", '"a" = "x";\n"b" = "y"\n', 2, "expected an entry"),
        ("properties", "a=x\nb=\\u12\n", 2, "four hexadecimal digits"),
        ("fluent", "a = x\nb = { y\n", 3, "broken Fluent"),
        ("fluent", "a = " + "{" * 5000, 0, "nested more than"),
        ("json", b"\xff\xfe\x00", 1, "not utf-16"),
        ("xcstrings", "{}", 1, "expected sourceLanguage"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_damaged_file_is_refused_with_its_line(format, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        opened(format, text)
    assert refusal.value.place.line == line
