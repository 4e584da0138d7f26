"""Corrections and edits stay what they are when a model is trained or saved again."""

import json
import shutil

import pytest
from corpora import write_pairs
from teaching import SMALL

import cascade
from cascade.formats.pairs import Message
from cascade.model.disk import storage

SAVE, RENAME = ("Save", "Sichern"), ("Rename", "Umbenennen")
RULE = "@FIX # folder # Ordner\n"


def listed(folder):
    return [(each.number, *each) for each in cascade.Corrections(folder)]


def says(folder, line):
    return cascade.Translator(folder).translate(line)


@pytest.fixture
def corpus(tmp_path):
    return write_pairs(tmp_path / "old.tsv", SMALL)


@pytest.fixture
def meanwhile(monkeypatch):
    """Arrange for something to happen once, while the next model is being written."""

    def arrange(step):
        def write_manifest(*arguments):
            monkeypatch.undo()
            step()
            storage.write_manifest(*arguments)

        monkeypatch.setattr(storage, "write_manifest", write_manifest)

    return arrange


def test_a_correction_wins_over_a_file_with_the_old_pair(run, small, corpus):
    cascade.Corrections(small).add([SAVE])
    assert run("train", small, corpus, "-o", small)[0] == 0
    assert (says(small, "Save"), listed(small)) == ("Sichern", [(1, *SAVE)])


@pytest.mark.parametrize(
    "pairs",
    [
        [Message.of(("Save", "Speichern"), context=context) for context in ("menu", "button")],
        [("Save", "Speichern"), SAVE, ("Save", "Speichern"), ("Save ", "Speichern ")],
    ],
)
def test_a_correction_wins_over_contexts_and_majorities(run, tmp_path, pairs):
    cascade.save_model(cascade.train_model([*pairs, *SMALL[1:]]), folder := tmp_path / "m")
    assert cascade.Corrections(folder).add([SAVE]) == [SAVE]
    for _ in range(2):
        assert run("train", folder, "-o", folder)[0] == 0
        assert says(folder, "Save") == "Sichern"


@pytest.mark.system
def test_what_is_forgotten_after_a_training_leaves_no_trace_in_any_file(run, small, tmp_path):
    assert run("train", small, "-o", tmp_path / "never")[0] == 0
    cascade.Corrections(small).add([SAVE, RENAME])
    assert (
        run("train", small, "-o", small)[0] == run("learn", "-m", small, "--forget", 1, 2)[0] == 0
    )
    manifests = [(each / "model.json").read_text() for each in (small, tmp_path / "never")]
    assert (manifests[0], says(small, "Save")) == (manifests[1], "Speichern")


@pytest.mark.parametrize("options", [(), ("--force",)])
def test_what_is_learned_or_forgotten_during_a_training_holds(run, small, meanwhile, options):
    corrections = cascade.Corrections(small)
    corrections.add([SAVE])
    meanwhile(lambda: (corrections.remove([1]), corrections.add([RENAME])))
    assert run("train", small, "-o", small, *options)[0] == 0
    assert listed(small) == [(1, *RENAME)]
    assert (says(small, "Save"), says(small, "Rename")) == ("Speichern", "Umbenennen")


@pytest.mark.parametrize("train", [cascade.train_model, cascade.induce_model])
def test_training_pairs_hand_on_their_corrections(small, tmp_path, train):
    cascade.Corrections(small).add([("Save", "Ablegen"), RENAME])
    cascade.Corrections(small).add([SAVE])
    pairs = cascade.training_pairs(cascade.load_model(small))
    assert pairs == [*SMALL[1:], RENAME, SAVE]
    model = train(pairs=pairs)
    assert (list(model.pairs), says(model, "Save")) == (SMALL, "Sichern")
    cascade.save_model(model, tmp_path / "new")
    assert listed(tmp_path / "new") == [(2, *RENAME), (3, *SAVE)]


def test_given_links_have_a_row_for_each_of_the_training_pairs(small):
    cascade.Corrections(small).add([SAVE, RENAME])
    pairs = cascade.training_pairs(cascade.load_model(small))
    model = cascade.train_model(pairs, alignments=[[(0, 0)]] * len(pairs))
    assert (list(model.pairs), model.corrections) == (SMALL, [SAVE, RENAME])


def test_like_brings_no_correction_that_is_not_among_the_pairs(small, tmp_path):
    cascade.Corrections(small).add([SAVE])
    cascade.save_model(cascade.train_model(SMALL, like=cascade.load_model(small)), tmp_path / "new")
    assert listed(tmp_path / "new") == []


def test_two_models_merge_their_corrections_in_the_order_of_time(small, tmp_path):
    here = cascade.Corrections(small)
    here.add([RENAME, ("Quit", "Beenden")])
    there = cascade.Corrections(copy := shutil.copytree(small, tmp_path / "copy"))
    there.add([("Save", "Ablegen")])
    here.add([SAVE, ("Open", "Aufmachen")])
    there.add([("Open", "Laden")])
    here.remove([1])
    there.remove([2])
    for _ in range(2):
        cascade.save_model(cascade.load_model(copy), small)
        assert [row[::2] for row in listed(small)] == [
            *((5, "Ablegen"), (3, "Sichern"), (4, "Aufmachen"), (6, "Laden"))
        ]


def test_a_log_without_stamps_is_merged_and_forgotten_too(small):
    rows = [{"number": n, "source": s, "target": t} for n, (s, t) in enumerate([SAVE, RENAME], 1)]
    (small / "corrections.jsonl").write_text("\n".join(map(json.dumps, rows)))
    model = cascade.load_model(small)
    cascade.Corrections(small).remove([1])
    cascade.save_model(model, small)
    assert listed(small) == [(2, *RENAME)]


def test_a_log_that_is_restored_from_a_backup_counts(run, small):
    cascade.Corrections(small).add([SAVE])
    backup = (small / "corrections.jsonl").read_bytes()
    cascade.Corrections(small).remove([1])
    (small / "corrections.jsonl").write_bytes(backup)
    assert (run("train", small, "-o", small)[0], listed(small)) == (0, [(1, *SAVE)])


def test_a_damaged_model_is_trained_again_with_its_corrections(run, small, corpus):
    cascade.Corrections(small).add([SAVE])
    (small / "model.json").write_text("{")
    log = small / "corrections.jsonl"
    log.write_bytes(b"typo\n" + log.read_bytes())
    status, _, messages = run("train", corpus, "-o", small, "--force")
    assert (status, "jsonl:1: " in messages, listed(small)) == (0, True, [(1, *SAVE)])
    assert (small / "corrections-aside.txt").read_text() == "typo\n"


@pytest.mark.parametrize("options", [("--languages", "en", "fr"), ("--method", "words")])
def test_corrections_that_the_new_model_cannot_use_are_set_aside(run, small, corpus, options):
    cascade.Corrections(small).add([SAVE])
    status, _, messages = run("train", corpus, "-o", small, *options)
    assert (status, "cannot use these 1" in messages, "aligning" in messages) == (2, True, False)
    status, _, messages = run("train", corpus, "-o", small, *options, "--force")
    assert (status, "kept aside" in messages, listed(small)) == (0, True, [])
    assert json.loads((small / "corrections-aside.txt").read_text())["target"] == "Sichern"


def test_a_correction_takes_the_slots_of_a_new_grammar(run, small, tmp_path):
    cascade.Corrections(small).add([("Shred file", "Weg mit Datei damit")])
    (grammar := tmp_path / "g.grm").write_text("@THING # file # Datei\n@THING # box # Kiste\n")
    assert run("train", small, "-g", grammar, "-o", small)[0] == 0
    assert says(small, "Shred box") == "Weg mit Kiste damit"


@pytest.mark.parametrize("name", ["given.grm", "mine.grm"])
@pytest.mark.parametrize("way", ["train", "train -g", "tune", "save_model"])
def test_an_edited_grammar_is_kept(run, tmp_path, corpus, name, way):
    (grammar := tmp_path / "g.grm").write_text("@THING # box # Kiste\n")
    folder = tmp_path / "m"
    assert run("train", corpus, "-g", grammar, "-o", folder)[0] == 0
    with (folder / "grammar" / name).open("a") as file:
        file.write(RULE)
    commands = {
        "train": ("train", folder),
        "train -g": ("train", corpus, "-g", folder / "grammar"),
        "tune": ("tune", write_pairs(tmp_path / "dev.tsv", SMALL[:2]), "-m", folder),
    }
    if way in commands:
        assert run(*commands[way], "-o", folder)[0] == 0
    else:
        cascade.save_model(cascade.load_model(folder), folder)
    assert (says(folder, "folder").title(), says(folder, "box").title()) == ("Ordner", "Kiste")


def test_an_edit_that_would_be_lost_is_refused(run, small, tmp_path, meanwhile):
    (other := tmp_path / "g.grm").write_text("@THING # box # Kiste\n")
    (edited := small / "grammar" / "given.grm").write_text(RULE)
    assert "would be lost" in run("train", small, "-g", other, "-o", small)[2]
    meanwhile(lambda: edited.write_text(RULE * 2))
    assert "would be lost" in run("train", small, "-o", small)[2]
    assert edited.read_text() == RULE * 2


def test_an_edit_of_an_induced_file_is_kept_only_if_that_is_given(run, tmp_path, corpus):
    folder = tmp_path / "m"
    assert run("induce", corpus, "--levels", 1, "-o", folder)[0] == 0
    with (folder / "grammar" / "categories.grm").open("a") as file:
        file.write(RULE)
    assert "categories.grm: this file was edited" in run("train", folder, "-o", folder)[2]
    assert run("train", folder, "-g", folder / "grammar", "-o", folder)[0] == 0


def test_tuned_weights_do_not_go_into_another_model(small):
    model = cascade.load_model(small)
    cascade.save_model(cascade.train_model(SMALL[:5]), small)
    with pytest.raises(cascade.InputError, match="replaced while it was being tuned"):
        storage.save_weights(model)
