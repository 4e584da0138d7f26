"""A served model follows its files, and keeps what it was taught."""

import shutil
import signal
import threading
from contextlib import suppress
from http.client import HTTPException
from itertools import count

import pytest
from corpora import FORMAT_1
from serving import GERMAN, Server, until

import cascade
from cascade.serve.live_model import LiveModel
from cascade.support.disk.atomic import replacing_file
from cascade.translate.request import Request

PROBE = "Die Probe ist am Montag.", "The rehearsal is on Monday."


def says(model, source):
    model.refresh()
    return model.pipeline.assess([Request(source)])[0].text


@pytest.mark.system
def test_edits_take_effect_and_a_broken_one_is_reported(folder, tmp_path):
    grammar, terms = tmp_path / "fixes.grm", tmp_path / "terms.tsv"
    grammar.write_text("@FIX # Xylofon # xylophone\n")
    terms.write_text("Termin\tslot\n")
    with Server("-m", folder, "-g", grammar, "--glossary", terms) as server:
        assert server.translate("Xylofon") == "Xylophone"
        terms.write_text("Termin\tbooking\n")
        until(lambda: "booking" in server.translate("Können wir den Termin verschieben?"))
        with replacing_file(grammar) as draft:  # An emptied file could become the last good state.
            draft.write_text("@FIX # Xylofon # chimes\n@FIX # @NONE # @NONE\n")
        assert "fixes.grm:2" in until(lambda: server.faults)[0]
        until(lambda: "fixes.grm:2" in server.messages)
        assert server.translate("Xylofon") == "Xylophone"
        terms.write_text("Termin\tvisit\n")
        until(lambda: "visit" in server.translate("Können wir den Termin verschieben?"))
        lossy = {"q": "Raum %s ist frei", "s": "The room is free", **GERMAN}
        assert server.post("/suggest", **lossy)[0] == 400 and "%s" in server.translate(lossy["q"])
        assert server.post("/suggest", **lossy, insist=True)[0] == 200
        assert server.post("/suggest", q=PROBE[0], s=PROBE[1], **GERMAN)[0] == 200
        grammar.write_text("@FIX # Xylofon # chimes\n")
        until(lambda: not server.faults)
        assert server.translate(["Xylofon", PROBE[0]]) == ["Chimes", PROBE[1]]
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 130 and "Traceback" not in server.messages


def test_it_follows_includes_and_new_files(folder, tmp_path):
    (rules := tmp_path / "rules").mkdir()
    (rules / "a.grm").write_text("@FIX # Gong # bell\n")
    model = LiveModel(cascade.ServedModel(folder, rules))
    (rules / "b.grm").write_text("include '../more.grm';\n")
    assert says(model, "Gong") == "Bell" and "more.grm" in model.faults[0]
    (tmp_path / "more.grm").write_text("@FIX # Xylofon # chimes\n")
    assert says(model, "Xylofon") == "Chimes" and not model.faults
    (tmp_path / "more.grm").write_text("@FIX # Xylofon # bars\n")
    assert says(model, "Xylofon") == "Bars"


def test_it_follows_the_models_own_grammar(folder):
    model, given = LiveModel(cascade.ServedModel(folder)), folder / "grammar" / "given.grm"
    good, revision = given.read_text("utf-8"), model.revision
    given.write_text(good + "@FIX #\n", "utf-8")
    model.refresh()
    model.teach([PROBE])
    assert says(model, PROBE[0]) == PROBE[1] and "given.grm" in model.faults[0]
    given.write_text(good + "@FIX # Xylofon # chimes\n", "utf-8")
    assert says(model, "Xylofon") == "Chimes" and not model.faults and model.revision != revision


@pytest.mark.system
def test_it_follows_other_teachers(folder):
    model, others = LiveModel(cascade.ServedModel(folder)), cascade.Corrections(folder)
    others.add([PROBE])
    assert says(model, PROBE[0]) == PROBE[1]
    others.remove([1])
    model.teach([("Gong", "Bell")])
    assert says(model, "Gong") == "Bell" and "rehearsal" not in says(model, PROBE[0])


def test_a_model_of_format_1_is_served_and_says_why_it_cannot_learn(tmp_path):
    stored = next(FORMAT_1.rglob("model.json")).parent
    model = LiveModel(cascade.ServedModel(shutil.copytree(stored, tmp_path / "old")))
    with pytest.raises(cascade.InputError, match="train it again"):
        model.teach([PROBE])
    assert says(model, PROBE[0]) == cascade.Translator(stored).translate(PROBE[0])


def test_teaching_the_example_leaves_the_other_commands_alone(example, tmp_path, monkeypatch):
    monkeypatch.setattr("cascade.serve.live_model.cache_folder", lambda: tmp_path)
    LiveModel(cascade.ServedModel()).teach([PROBE])
    assert says(LiveModel(cascade.ServedModel()), PROBE[0]) == PROBE[1]
    assert not list(cascade.Corrections(example.folder))


@pytest.mark.system
def test_a_kill_loses_nothing_that_was_acknowledged(folder):
    acknowledged = []

    def teach():
        with suppress(OSError, HTTPException):
            for n in count():
                pair = f"Die Probe {n} beginnt.", f"Rehearsal {n} starts."
                if server.post("/suggest", q=pair[0], s=pair[1], **GERMAN)[0] == 200:
                    acknowledged.append(pair)

    with Server("-m", folder) as server:
        (teacher := threading.Thread(target=teach)).start()
        until(lambda: len(acknowledged) > 20)
    teacher.join()
    translator = cascade.Translator(folder)
    assert [(source, translator.translate(source)) for source, _ in acknowledged] == acknowledged
