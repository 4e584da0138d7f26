"""Markdown, HTML, subtitles and Word, on cases worked by hand and against peers."""

import io
import random
import re
import zipfile

import docx
import pytest
from format_peers import of_markdown
from format_samples import opened, rewritten, sources, word_file

from cascade import InputError


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("---\ntitle: a b\nlayout: c\n---\nd", ["a b", "d"]),
        ('+++\ntitle = "a"\nslug = "b"\n+++\n', ["a"]),
        ("```\na\n```\n\n    b\n\n<!-- c -->\n\n$$\nd\n$$", []),
        ("> a\n> b\n\n- [x] c\n  d", ["a b", "c d"]),
        ("> [!NOTE]\n> a", ["a"]),
        (":::tip a\nb\n:::", ["a", "b"]),
        ('!!! note "a"\n    b\n    c\n\n=== "d"\n    e', ["a", "b c", "d", "e"]),
        ('import A from "b";\n\nimport it\n: c', ["import it", "c"]),
        ("a[^1] b\n\n[^1]: c d", ["a<x/> b", "c d"]),
        ("# a {#b}", ["a"]),
        ("a **b** *c* `d e` <kbd>F</kbd>", ["a <b>b</b> <i>c</i> `d e` <kbd>F</kbd>"]),
        ('a [b](c "d") [e](f) <http://g>', ["a <a>b</a> <a2>e</a2> {code}", "d"]),
        ('![a *b*](c)\n\n[d]: e "f"', ["a <i>b</i>", "f"]),
        ("| a | b \\| c |\n|---|---|\n| `d` | e |", ["a", "b | c", "e"]),
        ("A b.  \nC d  \ne", ["A b.", "C d<br/>e"]),
        ("[a](b) | [c](d)", ["<a>a</a>", "<a>c</a>"]),
        ('<p align="a">b <img alt="c"></p>', ["b", "c"]),
    ],
)
def test_the_prose_of_markdown(text, wanted):
    assert sources("markdown", text) == wanted
    assert sources("markdown", text.replace("\n", "\r\n")) == wanted


@pytest.mark.parametrize(
    ("text", "texts", "wanted"),
    [
        ("a [b] c\n\n[b]: d", ["<a>x</a> y"], "[x][b] y\n\n[b]: d"),
        ('[a](b "c") d', ["y <a>x</a>", 'z"'], 'y [x](b "z\\"")'),
        ("a", ["1. x"], "1\\. x"),
        ("a", ["*x* <y> [z](w)"], "\\*x\\* \\<y> \\[z\\](w)"),
        ("a &amp; b\\_c", ["x & y_z"], "x &amp; y\\_z"),
        ("a _b_ c", ["x<i> y</i>z"], "x _y_ z"),
        ("**a** b", ["<b>「x」</b>の"], "**「x」** の"),
        ("| a |\n|---|", ["x|y"], "| x\\|y |\n|---|"),
        ("---\ntitle: a\nlang: en\n---\n", ["x: y"], '---\ntitle: "x: y"\nlang: de\n---\n'),
        (
            "> - a\n>   b\n",
            ["xxxxxxxxx " * 5 + "yyyyy - z"],
            "> - " + "xxxxxxxxx " * 5 + "yyyyy -\n>   z\n",
        ),
    ],
)
def test_a_translation_is_written_so_that_markdown_reads_it_as_it_is_meant(text, texts, wanted):
    assert rewritten("markdown", text, texts) == wanted


def test_no_translation_changes_the_structure_of_markdown():
    text = "# a *b*\n\n1. c **d** `e`\n   [f](g) h\n\n| i _j_ |\n|---|\n\nk\nl\n===\n"
    words = [*"*_`[]<>#|-+&\\!~", "1.", "x", "yyyyyyyyyyyyyyyyyyyyyyyyyyyyyy", "===", "---", "ä"]
    dice, file, written = random.Random(0), opened("markdown", text), 0

    def noise(_):
        return dice.choice(["", " "]).join([*dice.choices(words, k=dice.randint(0, 3)), "z "])

    for _ in range(300):
        texts = [
            re.sub(r"(?<![<\w/`])[a-l](?![>`])", noise, u.source) for u in file.catalogue.units
        ]
        sound = [None if file.catalogue.fault(n, own) else own for n, own in enumerate(texts)]
        written += len(sound) - sound.count(None)
        result = rewritten("markdown", text, sound)
        assert of_markdown(result.encode()) == of_markdown(text.encode()), result
    assert written > 1100


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("<p>a <strong>b</strong>\n c<p>d<script>e</script>", ["a <b>b</b> c", "d"]),
        ('<nav><a href="a">b</a> <a href="c">d</a></nav>', ["b", "d"]),
        ('<p translate="no">a<p>b <span class="notranslate">c</span>', ["b {code}"]),
        ('<meta name="description" content="a"><input type=submit value=b name=c>', ["a", "b"]),
        ('<html lang="en"><p lang="fr">a</p><p lang="en-GB">b</p>', ["b"]),
        ("<p>a {{ b && c }} {% if d %}e", ["a {{ b && c }} <x/>e"]),
    ],
)
def test_the_prose_of_html(text, wanted):
    assert sources("html", text) == wanted


def test_html_keeps_its_tags_and_references_and_names_its_new_language():
    text = "<html lang=en><p>a&nbsp;<a href='b' title='c'>d</a><img alt=e>"
    wanted = "<html lang=\"de\"><p><a href='b' title='y&#x27;'>x</a>&nbsp;&lt;<img alt=\"z w\">"
    assert rewritten("html", text, ["<a>x</a>\xa0<", "y'", "z w"]) == wanted
    latin = b'<html><meta charset="iso-8859-1"><p>\xe4'
    assert rewritten("html", latin, ["яä"]) == latin[:-1] + b"&#1103;\xe4"


def cues(*texts):
    return "".join(
        f"{n}\n00:00:0{n},000 --> 00:00:0{n},900\n{t}\n\n" for n, t in enumerate(texts, 1)
    )


def test_a_sentence_over_two_subtitles_is_one_and_is_shared_out_again():
    text = cues("We meet on", "<i>Monday\nat noon.</i>", "- Yes.\n- No.")
    assert sources("srt", text) == ["We meet on Monday at noon.", "Yes.", "No."]
    written = rewritten("srt", text, ["Wir sehen uns am Montag um zwölf.", "Ja.", "Nein."])
    assert written == cues("Wir sehen uns", "<i>am Montag um zwölf.</i>", "- Ja.\n- Nein.")


def test_a_pair_of_tags_is_closed_in_each_subtitle_and_none_is_left_empty():
    text = cues("aa <b>bb</b>", "cc dd.")
    assert rewritten("srt", text, ["w <b>x y</b> z."]) == cues("w <b>x</b>", "<b>y</b> z.")
    assert rewritten("srt", cues("aa", "bb."), ["x."]) == cues("x.", "x.")


def test_a_long_subtitle_gets_two_even_lines():
    line = "xxxxxxxxx xxxxxxxxx xxxxxxxxx"
    assert rewritten("srt", cues("a"), [f"{line} {line}"]) == cues(f"{line}\n{line}")


def test_word_joins_runs_that_look_alike_and_moves_the_bold_words():
    data = word_file(["Op", "", "en ", "the file", "\tnow"])
    assert sources("docx", data) == ["Open <b>the file</b>\tnow"]
    written = rewritten("docx", data, ["<b>Datei</b> & öffnen\tjetzt"])
    runs = docx.Document(io.BytesIO(written)).paragraphs[0].runs
    assert [(run.text, run.bold) for run in runs] == [("Datei", True), (" & öffnen\tjetzt", None)]


def word_body(xml):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(
            "word/document.xml", f'<w:document xmlns:w="w"><w:p>{xml}</w:p></w:document>'
        )
    return data.getvalue()


def test_word_keeps_links_fields_bookmarks_and_the_text_within_a_box():
    def run(text):
        return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'

    field = "".join(f'<w:r><w:fldChar w:fldCharType="{k}"/></w:r>' for k in ("begin", "end"))
    link, box = (
        '<w:hyperlink w:anchor="k">{}</w:hyperlink>',
        "<w:r><w:pict><w:p>{}</w:p></w:pict></w:r>",
    )
    data = word_body(
        f"{run('a')}<w:bookmarkStart/>{run('a ')}"
        f"{link.format(run('b'))}{field}{box.format(run('c'))}"
    )
    assert sources("docx", data) == ["aa <a>b</a>{field}<x/>", "c"]
    written = rewritten("docx", data, ["{field}<a>y</a> x<x/>", "z"])
    wanted = f"<w:bookmarkStart/>{field}{link.format(run('y'))}{run(' x')}{box.format(run('z'))}"
    ours, theirs = (zipfile.ZipFile(io.BytesIO(each)) for each in (written, word_body(wanted)))
    assert ours.read("word/document.xml") == theirs.read("word/document.xml")


def test_a_strict_word_document_is_translated_and_stays_strict():
    usual = b"http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    strict = b"http://purl.oclc.org/ooxml/wordprocessingml/main"

    def body(data):
        return zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml")

    original, translation = word_file(["Open ", "the file", " at once"]), ["<b>Datei</b> öffnen"]
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", body(original).replace(usual, strict))
    assert sources("docx", data.getvalue()) == ["Open <b>the file</b> at once"]
    ours, wanted = (body(rewritten("docx", d, translation)) for d in (data.getvalue(), original))
    assert ours == wanted.replace(usual, strict) != wanted


@pytest.mark.parametrize(
    ("format", "text", "line", "cause"),
    [
        ("markdown", "a\n\n" + ">" * 5000 + " b", 3, "nested more than"),
        ("html", "<p>a\n" + "<div>" * 5000, 2, "nested more than"),
        ("html", "<p>a\n" + "<a " * 5000, 2, "never closed"),
        ("srt", cues("a") + "2\n00:00:02 --> later\nb\n", 6, "expected a cue"),
        ("docx", word_file(["a"])[:-100], 0, "damaged or cut short"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_damaged_document_is_refused_with_its_line(format, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        opened(format, text)
    assert refusal.value.place.line == line
