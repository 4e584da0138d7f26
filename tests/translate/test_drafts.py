"""An engine's drafts in the graph, through the command. The sentences are model-written."""

import json
import os
import re
import shutil
from pathlib import Path

import polib
import pytest
from awkward_lines import broken, trials
from corpora import write_pairs
from faulty_engine import CORRUPTIONS, spec
from serving import GERMAN, Server

import cascade
from cascade.engines import draft_cache
from cascade.engines.base import Query
from cascade.translate.drafts.hints import Hints
from cascade.translate.drafts.masking import Masked
from cascade.translate.request import Request
from cascade.translate.sentences.sentence import Segment
from cascade.translate.translator import pipeline_of

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "appointments"
DEV = EXAMPLE / "dev.de", EXAMPLE / "dev.en"
NEW, NEW_DRAFT = "Bitte gießen Sie die Blumen und Rosen.", "Please water the flowers and roses."
DRAFTS = {
    NEW: NEW_DRAFT,
    "Bitte gießen Sie die [1] und Rosen.": "Please water the [1] and roses.",
    "Bitte gießen Sie [1] und Rosen.": "Please water [1] and roses.",
    "Die Katze frisst nicht 12 Mäuse [1] (heute).": "The cat does not eat 12 mice [1] (today).",
    "Wir pflanzen Tulpen [1].": "We plant tulips [1].",
    "Wir pflanzen Äpfel.": "We plant \ufffdpples.",
}


@pytest.fixture(autouse=True)
def own_drafts(tmp_path, monkeypatch):
    monkeypatch.setattr(draft_cache, "cache_folder", lambda *parts: tmp_path / "drafts")


@pytest.fixture
def model(saved_example):
    """The tests share this one, and so its grammar is read once. They change only a `folder`."""
    return saved_example


@pytest.fixture
def table(tmp_path):
    return write_pairs(tmp_path / "drafts.tsv", DRAFTS.items())


@pytest.fixture
def engine(table):
    return "--engine", spec("none", table)


def test_a_draft_translates_what_the_corpus_lacks_and_says_so(translate, run, model, engine):
    assert "Blumen" in translate([NEW], "-m", model)[0]
    found = json.loads(translate([NEW], "-m", model, *engine, "--json")[0])
    assert found["text"] == NEW_DRAFT
    assert "flowers" in " ".join(found["from_engine"])
    assert "engine command:" in run("explain", NEW, "-m", model, *engine)[1]


def test_a_catalogues_comment_names_the_engines_words(run, model, engine, tmp_path):
    catalogue = polib.POFile()
    catalogue.append(polib.POEntry(msgid=NEW))
    catalogue.save(tmp_path / "new.po")
    run("translate", tmp_path / "new.po", "-m", model, *engine, "-o", tmp_path / "filled.po")
    (entry,) = polib.pofile(tmp_path / "filled.po")
    assert entry.msgstr == NEW_DRAFT
    assert re.search("from the engine.*flowers", entry.comment + entry.tcomment, re.DOTALL)


def test_completion_goes_on_with_the_draft(model, table):
    translator = cascade.Translator(model, engine=spec("none", table))
    assert translator.complete(NEW, "Please water the flo") == NEW_DRAFT


def test_terms_rules_corrections_and_stored_translations_win(translate, folder, engine, tmp_path):
    glossary = write_pairs(tmp_path / "terms.tsv", [("Blumen", "blossoms")])
    (tmp_path / "rule.grm").write_text("@PLANT # die Blumen # our plants\n", "utf-8")
    for options, words in (
        (("--glossary", glossary), "the blossoms"),
        (("-g", tmp_path / "rule.grm"), "our plants"),
    ):
        wanted = f"Please water {words} and roses."
        assert translate([NEW], "-m", folder, *engine, *options) == [wanted]
    source, target = cascade.load_model(folder).pairs[0][:2]
    other = write_pairs(tmp_path / "other.tsv", [(source, NEW_DRAFT), (NEW, NEW_DRAFT)])
    cascade.Corrections(folder).add([(NEW, "Kindly water the garden.")])
    found = translate([source, NEW], "-m", folder, "--engine", spec("none", other))
    assert found == [target, "Kindly water the garden."]


@pytest.mark.parametrize("fault", ["none", *CORRUPTIONS])
def test_no_fault_of_a_draft_reaches_the_line(translate, model, table, fault):
    line = "Die Katze frisst nicht 12 Mäuse %s (heute)."
    (found,) = translate([line], "-m", model, "--engine", spec(fault, table))
    assert re.findall(r"\d+", found) == ["12"]
    assert sorted(re.findall(r"%s|[(){}<>\[\]€\x1b]", found)) == ["%s", "(", ")"]
    assert len(re.findall(r"\b(not|no|nicht)\b|n't", found)) == 1
    assert not re.search("Sure|jardin|-", found)
    assert fault != "none" or found == "The cat does not eat 12 mice %s (today)."


def test_the_promises_hold_with_an_engine_that_corrupts_every_draft(translate, model):
    sentences, engine = DEV[0].read_text("utf-8").splitlines(), spec("any", model)
    found = broken(
        trials(sentences, 200, 0), lambda lines: translate(lines, "-m", model, "--engine", engine)
    )
    assert found == []


@pytest.mark.parametrize("draft", ["We meet (on Monday).", "We meet (on Monday Xylofon)."])
def test_a_draft_may_not_lose_an_unknown_word_or_move_it_across_marks(
    translate, model, tmp_path, draft
):
    line = "Wir treffen uns (am Montag) Xylofon."
    engine = spec("none", write_pairs(tmp_path / "careless.tsv", [(line, draft)]))
    assert translate([line], "-m", model, "--engine", engine) == translate([line], "-m", model)


@pytest.mark.parametrize("has_corpus", [True, False])
@pytest.mark.parametrize(
    ("line", "draft", "fault"),
    [
        ("Es sind 5 Grad.", "It is -5 degrees.", "changes a number"),
        ("Das kostet 5 Taler.", "That costs 5 million coins.", "changes a number"),
        ("Nimm 3 Äpfel und 5 Birnen.", "Take 5 apples and 3 pears.", "changes a number"),
        (NEW, f"Here it is: {NEW_DRAFT}", "adds a sentence"),
        ("Katzen fressen nicht, Hunde bellen.", "Cats eat, dogs do not bark.", "a negation"),
        ("Katzen fressen nicht.", "Cats do not not eat.", "changes a negation"),
        (NEW, NEW, "copies the source"),
        (NEW, "", "is empty"),
    ],
)
def test_a_refused_draft_is_a_doubt_that_says_why(model, tmp_path, has_corpus, line, draft, fault):
    engine = spec("none", write_pairs(tmp_path / "wrong.tsv", [(line, draft)]))
    translator = cascade.Translator(
        model if has_corpus else None, engine=engine, languages=("de", "en")
    )
    found = translator.assess(line)
    assert not found.from_engine
    assert [fault in doubt.words[0] for doubt in found.doubts if doubt.kind == "engine"] == [True]


def test_a_draft_may_not_change_a_numeral_that_the_corpus_knows(model, tmp_path):
    line = "Wir pflanzen zwei Tulpen."
    engine = spec("none", write_pairs(tmp_path / "wrong.tsv", [(line, "We plant three tulips.")]))
    assert " two " in cascade.Translator(model, engine=engine).translate(line)


@pytest.mark.parametrize(
    ("draft", "is_used"),
    [("Heute Bilder veröffentlichen", False), ("Heute Bilder zurückziehen", True)],
)
def test_a_draft_may_not_give_a_prefixed_word_the_translation_of_its_base(tmp_path, draft, is_used):
    things = {"page": "Seite", "post": "Beitrag", "file": "Datei", "list": "Liste"}
    pairs = [(f"publish {a}", f"{b} veröffentlichen") for a, b in things.items()]
    trained = cascade.train_model([*pairs, *things.items()], languages=("en", "de"))
    line = "unpublish images today"
    engine = spec("none", write_pairs(tmp_path / "drafts.tsv", [(line, draft)]))
    assert ("Bilder" in cascade.Translator(trained, engine=engine).translate(line)) == is_used


def test_without_a_corpus_a_mended_word_is_mended_in_other_drafts(tmp_path):
    drafts = [
        (f"The slug is {a}.", f"Der Schlauch ist {b}.")
        for a, b in (("long", "lang"), ("empty", "leer"))
    ]
    engine = spec("none", write_pairs(tmp_path / "drafts.tsv", drafts))
    translator = cascade.Translator(engine=engine, languages=("en", "de"))
    translator.learn("The slug is long.", "Der Kurztitel ist lang.")
    assert translator.translate("The slug is empty.") == "Der Kurztitel ist leer."


def test_a_mask_is_not_found_within_a_longer_number():
    query = Masked("", [(0, 1)], ["5"])
    assert query.like("15 Tage, 52 Wochen und 5 Stunden") == "15 Tage, 52 Wochen und [1] Stunden"


def test_a_chat_model_is_shown_like_pairs_and_the_terms(model, tmp_path):
    glossary = write_pairs(tmp_path / "terms.tsv", [("Blumen", "blossoms")])
    translator = cascade.Translator(model, glossary=glossary)
    translator.learn("Bitte gießen Sie die Blumen.", "Please water the blossoms.")
    resources = pipeline_of(translator).resources
    segment = Segment(Request(NEW), NEW, resources.builder.text.scan(NEW))
    query = Hints(resources).query(resources.builder.sentence(segment), NEW)
    assert query.terms == (("Blumen", "blossoms"),)
    assert (len(query.examples), query.examples[-1][1]) == (4, "Please water the blossoms.")


def test_none_is_no_engine(translate):
    line = ["Wir treffen uns am Montag."]
    assert translate(line, "--engine", "none") == translate(line) != line


def test_a_draft_with_a_letter_that_the_engine_lacks_is_not_used(translate, model, engine):
    assert "pples" not in translate(["Wir pflanzen Äpfel."], "-m", model, *engine)[0]


def test_a_line_is_translated_without_an_engine_that_fails(translate, run, model, table):
    options = "-m", model, "--engine", spec("crash", table), "--json"
    status, output, messages = run("translate", *options, stdin=NEW)
    found = json.loads(output)
    assert (status, [found["text"]]) == (0, translate([NEW], "-m", model))
    assert "engine" in [doubt["kind"] for doubt in found["doubts"]]
    assert "out of order" in messages


def test_a_second_run_takes_the_drafts_from_the_cache(translate, model, engine, table):
    first = translate([NEW], "-m", model, *engine)
    before = table.stat()
    table.write_bytes(table.read_bytes().replace(b"flowers", b"fathers"))
    os.utime(table, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert translate([NEW], "-m", model, *engine) == first == [NEW_DRAFT]


def test_tuning_stops_using_an_engine_that_returns_nonsense(translate, run, folder):
    engine = "--engine", spec("nonsense", DEV[1])
    assert translate([NEW], "-m", folder, *engine) != translate([NEW], "-m", folder)
    assert run("tune", "-m", folder, *DEV, *engine)[0] == 0
    lines = DEV[0].read_text("utf-8").splitlines()
    alone = translate(lines, "-m", folder, "--engine", "none")
    assert translate(lines, "-m", folder, *engine) == alone
    assert "is not asked" in run("translate", "-m", folder, *engine, stdin=NEW)[2]
    assert "now runs alone" not in run("translate", "-m", folder, stdin=NEW)[2]


def test_an_engine_a_grammar_and_a_glossary_need_no_corpus(translate, engine, tmp_path):
    (tmp_path / "day.grm").write_text("@DAY # am Montag # next Monday\n", "utf-8")
    glossary = write_pairs(tmp_path / "terms.tsv", [("Blumen", "blossoms")])
    options = *engine, "-g", tmp_path / "day.grm", "--glossary", glossary
    assert translate(["Wir pflanzen Tulpen am Montag.", NEW], *options) == [
        "We plant tulips next Monday.",
        "Please water the blossoms and roses.",
    ]


def test_an_empty_model_is_served_and_learns_from_its_first_line(run, engine, tmp_path):
    model, better = tmp_path / "empty", "Please water the tulips and roses."
    assert run("train", "--languages", "de", "en", "-o", model)[0] == 0
    with Server("-m", model, *engine) as server:
        assert server.post("/translate", q=NEW, **GERMAN)[1]["translatedText"] == NEW_DRAFT
        assert server.post("/suggest", q=NEW, s=better, **GERMAN)[0] == 200
        assert server.post("/translate", q=NEW, **GERMAN)[1]["translatedText"] == better
    assert cascade.Translator(model, engine=engine[1]).translate(NEW) == better


def test_an_adapted_engine_is_kept_in_the_model_with_nothing_pickled(run, tmp_path):
    from tiny_engines import tiny_t5

    pairs = [(f"open the {a} {b}", f"die {a} {b} öffnen") for a in "abcde" for b in "fghij"]
    (tmp_path / "tiny").mkdir()
    corpus, model = write_pairs(tmp_path / "pairs.tsv", pairs), tmp_path / "adapted"
    options = "--engine", f"hf:{tiny_t5(tmp_path / 'tiny')}", "--languages", "en", "de", "--adapt"
    status, _, messages = run("train", corpus, *options, "-o", model)
    assert status == 0, messages
    shutil.rmtree(tmp_path / "tiny")
    files = list((model / "engine").iterdir())
    assert files and not any(f.read_bytes().startswith((b"PK", b"\x80")) for f in files)
    assert run("train", model, "-o", model)[0] == 0
    drafter = pipeline_of(cascade.Translator(model)).resources.setup.engine
    assert drafter.engine.name.endswith("adapted") and drafter.drafts([Query("open")]) != [None]
    status, _, messages = run("tune", "-m", model, corpus, "--engine", "command:cat")
    assert status == 2 and "keeps an adapted engine" in messages


def test_only_a_pretrained_model_can_be_adapted(run, engine, tmp_path):
    status, _, messages = run("train", *DEV, *engine, "--adapt", "-o", tmp_path / "new")
    assert (status, (tmp_path / "new").exists()) == (2, False)
    assert "only a pretrained model" in messages
