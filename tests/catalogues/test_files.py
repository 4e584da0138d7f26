"""Resource files, documents and folders through the commands, on a saved model."""

import json
import shutil
from pathlib import Path

import pytest
from format_peers import PEERS
from format_samples import PAIRS, SAMPLES, opened, sample

import cascade
from cascade.formats.drafts import REPORT

GERMAN = ["Öffne die Datei", "Sichere die Seite"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files") / "model"
    cascade.save_model(cascade.train_model(PAIRS, languages=("en", "de")), folder)
    return folder


@pytest.fixture
def command(run, model, tmp_path, monkeypatch):
    """Runs a command with the model in a scratch folder, and returns its output and messages."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(model, "model")

    def run_command(*arguments, status=0):
        found, output, messages = run(*arguments, *["-m", "model"] * (arguments[0] != "score"))
        assert found == status, messages
        return output + messages

    return run_command


def put(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def texts_in(format, path):
    file = opened(format, path.read_bytes())
    texts = (u.source if file.format.is_monolingual else u.target for u in file.catalogue.units)
    return ["".join(part.rpartition(">")[2] for part in text.split("<")) for text in texts]


@pytest.mark.parametrize("format", PEERS)
def test_each_format_is_translated_scored_and_learned(command, tmp_path, format):
    name, data = sample(format)
    source, output = put(tmp_path / name, data), tmp_path / f"de{name[name.rindex('.') :]}"
    command("translate", source, "-o", output)
    assert texts_in(format, output) == GERMAN
    assert PEERS[format](output.read_bytes()) == PEERS[format](data)
    before = output.read_bytes()
    command("translate", source, "-o", output, "--update")
    assert output.read_bytes() == before
    assert json.loads(command("coverage", source, "--json"))["tokens"] >= 6
    files = [output] if format in ("qt", "xcstrings") else [source, output]
    assert "no translated pairs" in command("learn", *files, status=2)
    if len(files) == 2:
        assert "chrF 100.00" in command("score", output, output)
        command("learn", *files, "--reviewed")
        assert not (tmp_path / REPORT).exists()
        assert "Sichere" in cascade.read_corpus(*files)[1][1]


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize(
    ("encoding", "old", "new"),
    [
        ("utf-8-sig", "", ""),
        ("utf-8", "\n", "\r\n"),
        ("utf-16", "\n", "\r\n"),
        ("utf-16-be", "", ""),
    ],
)
def test_a_variant_of_a_file_gives_that_variant_of_its_translation(
    model, tmp_path, format, encoding, old, new
):
    translator, (name, text) = cascade.Translator(model), SAMPLES[format]
    text = text.replace("# A\n", "# Ä\n")  # Otherwise only some variants of `.properties` escape.
    plain = cascade.fill_file(translator, put(tmp_path / name, text)).decode()
    varied = put(tmp_path / name, text.replace(old, new).encode(encoding))
    assert cascade.fill_file(translator, varied) == plain.replace(old, new).encode(encoding)


@pytest.mark.parametrize(
    ("name", "source", "old", "wanted"),
    [
        (
            "a.json",
            '{\n  "a": "the file",\n  "b": {\n    "c": "the page",\n    "d": "files"\n  },\n'
            '  "e": "and"\n}',
            '{\n\t"z": "bleibt",\n\t"b": {\n\t\t"d": "meins"\n\t},\n\t"e": ""\n}',
            '{\n\t"a": "die Datei",\n\t"z": "bleibt",\n\t"b": {\n\t\t"c": "die Seite",\n'
            '\t\t"d": "meins"\n\t},\n\t"e": "und"\n}',
        ),
        (
            "a.json",
            '{"a": "the file", "b": "and"}',
            '{"a": {"x": "y"}}',
            '{"a": {"x": "y"}, "b": "und"}',
        ),
        ("a.json", '{\n "a": "and"\n}', "{}", '{\n "a": "und"\n}'),
        (
            "a.yml",
            "en:\n    a: and\n    # Note\n    b:\n        c: the file\n",
            "de:\n  a: meins # so\n",
            "de:\n  a: meins # so\n  # Note\n  b:\n      c: die Datei\n",
        ),
        ("a.properties", "a=and\nb=Open the file\n", "a=ä\r\n", "a=ä\r\nb=Öffne die Datei\r\n"),
        ("a.properties", "a=and\n", "# Licence\n", "# Licence\n\na=und\n"),
        (
            "a.ftl",
            "a = and\n    .title = files\n",
            "a = meins\n",
            "a = meins\n    .title = Dateien\n",
        ),
        (
            "a.xml",
            '<resources>\n <string name="a" translatable="false">and</string>\n'
            ' <string name="b">and</string>\n</resources>',
            "<resources></resources>",
            '<resources>\n <string name="b">und</string>\n</resources>',
        ),
        (
            "a.po",
            'msgid "and"\nmsgstr ""\n\nmsgid "files"\nmsgstr ""\n',
            '# Mine\nmsgid "and"\nmsgstr "sowie"\n',
            '# Mine\nmsgid "and"\nmsgstr "sowie"\n\n# cascade: machine translation\n#, fuzzy\n'
            'msgid "files"\nmsgstr "Dateien"\n',
        ),
        (
            "a.md",
            "# Files\n\nSome words stand here.\n\n## Save the page\n\n- the file\n\n```\ncode\n"
            "```\n",
            "# Akten\n\nHier stehen einige Wörter.\n\n```\ncode\n```\n",
            "# Akten\n\nHier stehen einige Wörter.\n\n## Sichere die Seite\n\n- die Datei\n\n"
            "```\ncode\n```\n",
        ),
    ],
)
def test_an_update_adds_what_is_lacking_and_touches_nothing(
    command, tmp_path, name, source, old, wanted
):
    output = put(tmp_path / "de" / name, old)
    command("translate", put(tmp_path / name, source), "-o", output, "--update")
    assert output.read_bytes().decode() == wanted


def test_a_draft_is_listed_and_is_learned_only_once_it_is_changed(command, tmp_path):
    put(tmp_path / "en.json", json.dumps({"a": "Open the gong", "b": "the page", "c": "gong"}))
    assert REPORT in command("translate", "en.json", "-o", "de.json")
    rows = [line.split("\t") for line in (tmp_path / REPORT).read_text("utf-8").splitlines()]
    assert [(row[2], row[3].partition(":")[0]) for row in rows[1:]] == [
        *(("a", "carried over"), ("c", "not translated"), ("b", "")),
    ]
    german = json.loads((tmp_path / "de.json").read_text("utf-8")) | {"a": "Öffne den Klang"}
    put(tmp_path / "de.json", json.dumps(german))
    assert cascade.read_corpus("en.json", "de.json") == [("Open the gong", "Öffne den Klang")]
    assert "left out 1 draft" in command("learn", "en.json", "de.json")
    command("translate", "en.json", "-o", "de.json", "--update")
    assert json.loads((tmp_path / "de.json").read_text("utf-8")) == german | {"c": "Klang"}


def test_a_folder_is_translated_into_a_folder_or_not_at_all(command, tmp_path):
    for name, text in (
        ("a.md", "the file\n"),
        ("b/c.html", "<p>and"),
        ("d.png", "x"),
        ("e.yml", "a: and"),
    ):
        put(tmp_path / "docs" / name, text)
    command("translate", "docs", "-o", "docs/de")
    found = {str(p.relative_to("docs/de")): p.read_text() for p in Path("docs/de").rglob("[!.]*.*")}
    assert found == {"a.md": "die Datei\n", "b/c.html": "<p>und", "d.png": "x", "e.yml": "a: and"}
    put(tmp_path / "docs" / "z.html", "<p>and <!--")
    assert "z.html:1" in command("translate", "docs", "-o", "other", status=2)
    assert not (tmp_path / "other").exists()


def test_a_source_is_never_replaced_by_its_translation(command, tmp_path):
    put(tmp_path / "a" / "en.json", '{"a": "and"}')
    assert "also an input" in command("translate", "a/en.json", "-o", "a/en.json", status=2)
    command("translate", "a", "-o", "a")
    assert json.loads((tmp_path / "a" / "de.json").read_text()) == {"a": "und"}


@pytest.mark.parametrize(
    "names",
    [
        ("en.json", "de.json", "fr.json"),
        ("app_en.arb", "app_de.arb", "app_fr.arb"),
        ("en/a.json", "de-DE/a.json", "fr/a.json"),
        ("values/a.json", "values-de/a.json", "values-fr-rCA/a.json"),
    ],
)
def test_the_languages_of_one_folder_are_told_by_its_paths(tmp_path, names):
    for name, text in zip(names, ("and", "und", "et"), strict=True):
        put(tmp_path / name, json.dumps({"key": text}))
    (pair,) = cascade.read_corpus(tmp_path, columns=("en", "de"))
    assert (pair, pair.context, pair.languages[:2]) == (("and", "und"), "key", ("en", "de"))
    with pytest.raises(cascade.InputError, match="different languages"):
        cascade.read_corpus(tmp_path)


def test_documents_are_paired_by_name_block_and_sentence_and_the_rest_is_named(tmp_path, caplog):
    put(
        tmp_path / "en/a.md",
        "# Files\n\nOpen **Settings** now. Close it.\n\n## New in 7\n\n- Press 42 keys.\n",
    )
    put(
        tmp_path / "de/a.md",
        "# Dateien\n\nÖffne **Optionen** jetzt. Schließe es.\n\n- Drücke 42 Tasten.\n",
    )
    put(tmp_path / "en/b.md", "Alone\n")
    assert cascade.read_corpus(tmp_path / "en", tmp_path / "de") == [
        ("Files", "Dateien"),
        ("Open <b>Settings</b> now.", "Öffne <b>Optionen</b> jetzt."),
        ("Close it.", "Schließe es."),
        ("Press 42 keys.", "Drücke 42 Tasten."),
        ("Settings", "Optionen"),
    ]
    assert "b.md" in caplog.text
    assert "have no partner, at line 5" in caplog.text


def test_a_marked_label_gets_the_translation_of_its_catalogue(run, tmp_path):
    for code, side in ("en", 0), ("de", 1):
        put(tmp_path / code / "a.md", "\n\n".join(pair[side] for pair in PAIRS))
    catalogue = put(tmp_path / "app.po", 'msgid "Open the _file…"\nmsgstr "Akte _laden …"\n')
    assert run("train", tmp_path / "en", tmp_path / "de", catalogue, "-o", tmp_path / "m")[0] == 0
    page = put(tmp_path / "new.md", "Open the file and **Open the file**\n\n**Open the file…**\n")
    translated = run("translate", page, "-m", tmp_path / "m")[1]
    assert translated == "Öffne die Datei und **Akte laden**\n\n**Akte laden …**\n"


def srt(*texts):
    return "".join(
        f"{n}\n00:00:{n}0,000 --> 00:00:{n}1,000\n{t}\n\n" for n, t in enumerate(texts, 1)
    )


@pytest.mark.parametrize(
    ("name", "source", "old", "wanted"),
    [
        ("a.yml", "en:\n  a: and\n", "de: {}\n", "de:\n  a: und\n"),
        ("a.yml", "en:\n  a: and\n", "# Note", "# Note\nde:\n  a: und"),
        ("a.yml", "b:\n  c: and\n  d: files\n", "b: {c: x}\n", None),
        ("a.yml", "b:\n  a: and\nc:\n  a: and\n", "b: &b\n  a: x\nc:\n  <<: *b\n", None),
        ("a.json", '{"a": ["and", "files", "the page"]}', '{"a": ["x", "y"]}', None),
        (
            "a.srt",
            srt("The page.", "The file.", "Files."),
            srt("Meins."),
            srt("Meins.", "Die Datei.", "Dateien."),
        ),
        (
            "a.md",
            "Open the file\n\nClose the window\n\nSave the page\n",
            "Öffne die Datei doch\n",
            "Öffne die Datei doch\n\nSchließe das Fenster\n\nSichere die Seite\n",
        ),
        (
            "a.md",
            "Open the file\n\nSave the page\n",
            "Öffne die Datei und sichere die Seite\n",
            None,
        ),
    ],
)
def test_an_update_adds_nothing_where_the_place_is_unsure(
    command, tmp_path, name, source, old, wanted
):
    output = put(tmp_path / "de" / name, old)
    command("translate", put(tmp_path / name, source), "-o", output, "--update")
    assert output.read_text("utf-8") == (wanted or old)


def test_an_update_that_would_not_be_readable_is_not_written(command, tmp_path):
    output = put(tmp_path / "de.yml", "a: x\n")
    source = put(tmp_path / "en.yml", "a: &a and\nb: *a\n")
    assert "left as it is" in command("translate", source, "-o", output, "--update", status=2)
    assert output.read_text() == "a: x\n"


def test_a_draft_whose_link_was_changed_is_neither_replaced_nor_learned(command, tmp_path):
    command("translate", put(tmp_path / "en.md", "Open [the file](/en)\n"), "-o", "de.md")
    edited = put(tmp_path / "de.md", "Öffne [die Datei](/de)\n").read_bytes()
    command("translate", "en.md", "-o", "de.md", "--update", "--fuzzy")
    assert (tmp_path / "de.md").read_bytes() == edited
    command("learn", "en.md", "de.md", status=2)


def test_a_draft_stays_one_under_another_key_or_name_and_follows_its_source(command, tmp_path):
    command("translate", put(tmp_path / "en.json", '{"a": "the file"}'), "-o", "de.json")
    put(tmp_path / "en.json", '{"a": "the page"}')
    command("learn", "en.json", "de.json", "--reviewed", status=2)
    command("translate", "en.json", "-o", "de.json", "--update")
    assert (tmp_path / "de.json").read_text() == '{"a": "die Seite"}'
    (tmp_path / "de.json").unlink()
    files = (
        put(tmp_path / "en.json", '{"b": "the page"}'),
        put(tmp_path / "de-DE.json", '{"b": "die Seite"}'),
    )
    command("learn", *files, status=2)


def test_a_persons_translation_is_not_lost_to_a_forgotten_option(command, tmp_path):
    put(tmp_path / "a" / "en.json", '{"a": "and", "b": "files"}')
    for name in "de-DE.json", "fr.json":
        put(tmp_path / "a" / name, '{"a": "x"}')
    assert "add --update" in command("translate", "a", "-o", "a", status=2)
    assert "says fr" in command("translate", "a/en.json", "-o", "a/fr.json", "--update", status=2)
    command("translate", "a", "-o", "a", "--update")
    assert (updated := (tmp_path / "a/de-DE.json").read_text()) == '{"a": "x", "b": "Dateien"}'
    command("translate", "a/en.json", "-o", "a/de-DE.json")
    assert (tmp_path / "a/.de-DE.json.old").read_text() == updated


def test_a_page_whose_name_is_like_a_code_is_translated(command, tmp_path):
    names = "how.md", "how-to.md", "hr/how.md"
    for name in names:
        put(tmp_path / "docs" / name, "and\n")
    command("translate", "docs", "-o", "out")
    assert [(tmp_path / "out" / name).read_text() for name in names] == ["und\n"] * 3


def test_several_projects_train_together_and_markdown_may_be_lines(tmp_path):
    for project, *texts in ("a", "and", "und"), ("b", "or", "oder"):
        for code, text in zip(("en", "de"), texts, strict=True):
            put(tmp_path / project / f"{code}.json", json.dumps({"key": text}))
    pairs = cascade.read_corpus([tmp_path / "a", tmp_path / "b"], columns=("en", "de"))
    assert pairs == [("and", "und"), ("or", "oder")]
    files = put(tmp_path / "en.md", "and\nor\n"), put(tmp_path / "de.md", "und\noder\n")
    assert cascade.read_corpus(*files, as_lines=True) == pairs


def test_a_control_character_in_a_text_leaves_the_report_readable(command, tmp_path):
    put(tmp_path / "en.json", json.dumps({"a": "Open the\0 file", "b": "Save the page"}))
    command("translate", "en.json", "-o", "de.json")
    command("translate", "en.json", "-o", "de.json", "--update")
    assert json.loads((tmp_path / "de.json").read_text())["b"] == GERMAN[1]
