"""`cascade learn`: what it has reported is kept, whatever happens."""

import errno
import os
import shutil
import subprocess
import sys

import pytest
from corpora import FORMAT_1, appointments, write_pairs

import cascade
from cascade.formats.pairs import Message

PAIR = "Das Gewächshaus ist gut.", "The greenhouse is good."
OTHER = "Wir treffen uns im Gewächshaus."
PO = """msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\\nLanguage: {language}\\n"

msgctxt "furniture"
msgid "Bank"
msgstr "bench"

msgctxt "money"
msgid "Bank"
msgstr "{money}"

#, fuzzy
msgid "Tisch"
msgstr "{fuzzy}"
"""


def many(name, count):
    return [(f"{name} Wort{n} ist gut.", f"{name} word{n} is good.") for n in range(count)]


def learner(pairs, folder, name):
    file = write_pairs(folder.parent / f"{name}.tsv", pairs)
    command = [sys.executable, "-m", "cascade", "learn", file, "-m", folder]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def test_a_reopened_model_translates_like_the_translator_that_learned(run, folder, translator):
    pairs = [PAIR, ("Abgabeschluss ist am 3. Mai.", "Papers are due on the 3rd of May.")]
    for pair in pairs:
        translator.learn(*pair)
        status, output, _ = run("learn", *pair, "-m", folder)
        assert (status, output.rstrip("\n").split("\t")[2:]) == (0, list(pair))
    for line in OTHER, "Abgabeschluss ist am 9. Juli.":
        assert cascade.Translator(folder).nbest(line, 5) == translator.nbest(line, 5)


def test_what_it_has_is_skipped_but_a_return_to_an_old_wording_is_not(folder):
    corrections, (source, target) = cascade.Corrections(folder), appointments()[0]
    assert corrections.add(appointments()) == []
    assert len(corrections.add([PAIR, PAIR])) == 1
    assert corrections.add([PAIR]) == []
    for wording in "Howdy!", target:
        assert corrections.add([(source, "overtaken"), (source, wording)]) == [(source, wording)]
        assert cascade.Translator(folder).translate(source) == wording


def test_a_reviewed_catalogue_keeps_its_contexts(run, folder, tmp_path):
    file = tmp_path / "en.po"
    file.write_text(PO.format(language="en", money="bank", fuzzy="wrong"))
    assert "learned 2 pair" in run("learn", file, "-m", folder)[2]
    assert "learned 0 pair(s); skipped 2" in run("learn", file, "-m", folder)[2]
    file.write_text(PO.format(language="en", money="", fuzzy="wrong").replace("bench", ""))
    filled = run("translate", file, "-m", folder)[1]
    assert filled.index('"bench"') < filled.index('"money"') < filled.index('"bank"')
    file.write_text(PO.format(language="fr", money="banque", fuzzy=""))
    status, _, messages = run("learn", file, "-m", folder)
    assert (status, "but the model de to en" in messages) == (2, True)


@pytest.mark.parametrize("name", ["out.tmx", "out.po", "out.tsv", "out.xlsx", "out.csv.gz"])
def test_an_export_teaches_another_model_the_same(run, folder, tmp_path, name):
    fresh = shutil.copytree(folder, tmp_path / "fresh")
    cascade.Corrections(folder).add([PAIR, ("A & <b>", 'a "b"')])
    assert run("learn", "-m", folder, "--export", tmp_path / name)[0] == 0
    assert run("learn", tmp_path / name, "-m", fresh)[0] == 0
    assert list(cascade.Corrections(fresh)) == list(cascade.Corrections(folder))


@pytest.mark.system
def test_what_is_taken_back_leaves_no_trace(run, folder, tmp_path):
    never = shutil.copytree(folder, tmp_path / "never")
    later = "Das Gewächshaus kostet viel.", "A lot is what the hothouse costs."
    cascade.Corrections(folder).add([PAIR, later])
    cascade.Corrections(never).add([later])
    assert run("learn", "-m", folder, "--forget", 1)[0] == 0
    assert [line[0] for line in run("learn", "-m", folder, "--list")[1].splitlines()] == ["2"]
    assert cascade.Translator(folder).nbest(OTHER, 9) == cascade.Translator(never).nbest(OTHER, 9)
    status, _, messages = run("learn", "-m", folder, "--forget", 2, 1)
    assert (status, "no correction 1" in messages) == (2, True)
    assert list(cascade.Corrections(folder)) == [later]


@pytest.mark.system
def test_a_kill_loses_nothing_that_was_reported_and_two_writers_take_turns(folder):
    killed, other = (learner(many(n, size), folder, n) for n, size in (("Ab", 20_000), ("Cd", 300)))
    with killed, other:
        reported = [killed.stdout.readline() for _ in range(100)]
        killed.kill()
        reported += [*killed.stdout, *other.stdout]
    stored = list(cascade.load_model(folder).corrections)
    assert [each.number for each in stored] == list(range(1, len(stored) + 1))
    whole = {tuple(line[:-1].split("\t")[2:]) for line in reported if line.endswith("\n")}
    assert {*many("Cd", 300), *many("Ab", 100)} <= whole <= set(stored)


def test_a_write_that_stops_at_any_byte_is_dropped_or_whole(folder):
    corrections, log = cascade.Corrections(folder), folder / "corrections.jsonl"
    corrections.add([PAIR])
    size = log.stat().st_size
    corrections.add([("Tür", "door")])
    data = log.read_bytes()
    for cut in range(size, len(data)):
        log.write_bytes(data[:cut])
        assert list(corrections) == [PAIR, ("Tür", "door")][: 1 + (cut == len(data) - 1)]
    for cut in size + 30, len(data) - 1:
        log.write_bytes(data[:cut])
        corrections.add([("Dach", "roof")])
        assert list(corrections)[::-1][0] == ("Dach", "roof")


def test_a_full_disk_stores_and_reports_nothing(folder, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "full")

    corrections, reported = cascade.Corrections(folder), []
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="jsonl"):
        corrections.add([PAIR], reported.append)
    monkeypatch.undo()
    assert list(corrections) == reported == []
    assert corrections.add([PAIR]) == [PAIR]


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ('"source"', '"sauce"', 2),
        ('"number": 1', '"number": "1"', 2),
        ("}", "", 2),
        ('"links": "', '"links": "90-90 ', 0),
        ('"links"', '"spans": [["DATE", 3, 2, -1, 70]], "links"', 0),
        ("The greenhouse", "That fine greenhouse", 0),
    ],
)
def test_an_edited_log_is_read_or_refused_by_its_line(run, folder, old, new, status):
    cascade.Corrections(folder).add([PAIR])
    log = folder / "corrections.jsonl"
    log.write_text("\n" + log.read_text("utf-8").replace(old, new), "utf-8")
    result = run("translate", "-m", folder, stdin=OTHER)
    assert result[0] == status
    assert "corrections.jsonl:2" in result[2] if status else "greenhouse" in result[1]


@pytest.mark.parametrize("typo", [('"}', '"'), ('"source"', '"sauce"')])
@pytest.mark.parametrize("step", ["learn", "forget", "train"])
def test_a_damaged_last_line_is_warned_of_and_kept_aside(run, small, typo, step):
    cascade.Corrections(small).add([("Tür", "door"), ("Dach", "roof"), PAIR])
    log, aside = small / "corrections.jsonl", small / "corrections-aside.txt"
    *good, last = log.read_text("utf-8").splitlines()
    log.write_text("\n".join([*good, damaged := last.replace(*typo)]), "utf-8")
    status, output, messages = run("translate", "-m", small, stdin="Tür")
    assert (status, output, "jsonl:3: this correction is damaged" in messages) == (
        0,
        "door\n",
        True,
    )
    steps = {
        "learn": ("learn", "Wand", "wall", "-m", small),
        "forget": ("learn", "--forget", 2, "-m", small),
        "train": ("train", small, "-o", small),
    }
    status, _, messages = run(*steps[step])
    assert (status, "jsonl:3: " in messages, str(aside) in messages) == (0, True, True)
    status, _, messages = run(*steps["train"])
    assert (status, "damaged" in messages) == (0, False)
    assert aside.read_text("utf-8") == f"{damaged}\n"
    assert next(iter(cascade.Corrections(small))) == ("Tür", "door")


def test_a_wording_that_is_only_borrowed_from_another_context_is_learned(folder):
    wordings = {"park": "bench", "garden": "bench", "money": "bank"}
    entries = [Message.of(("Bank", text), context=name) for name, text in wordings.items()]
    assert cascade.Corrections(folder).add(entries) == entries
    assert cascade.Corrections(folder).add(entries) == []


def test_a_wording_that_other_contexts_outvote_is_learned(tmp_path):
    pairs = [("Save", "Sichern"), *(Message.of(("Save", "Speichern"), context=c) for c in "ab")]
    cascade.save_model(cascade.train_model(pairs), tmp_path / "m")
    assert cascade.Corrections(tmp_path / "m").add(pairs) == []
    assert cascade.Corrections(tmp_path / "m").add(pairs[:1]) == pairs[:1]
    assert cascade.Translator(tmp_path / "m").translate("Save") == "Sichern"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["new.de", "new.en"], "no such file"),
        ([], "give either"),
        (["a", "b", "--list"], "give either"),
        (["Hallo", " "], "both sides"),
    ],
)
def test_bad_usage_learns_nothing(run, folder, arguments, cause):
    status, _, messages = run("learn", *arguments, "-m", folder)
    assert (status, cause in messages, list(cascade.Corrections(folder))) == (2, True, [])


def test_a_model_of_format_1_is_left_alone(run, tmp_path):
    old = shutil.copytree(FORMAT_1, tmp_path / "old")
    for command in ("learn", "a", "b", "-m", old), ("train", old, "-o", tmp_path / "new"):
        status, _, messages = run(*command)
        assert (status, "earlier format" in messages) == (2, True)
    assert not (old / "corrections.jsonl").exists()
