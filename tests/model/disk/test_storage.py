import json
import mmap
import re
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cascade import InputError, NgramModel, Translator, load_model, save_model
from cascade.formats.pairs import Message
from cascade.model.disk.pairs_on_disk import load_pairs, save_pairs
from cascade.support.system import USES_LINUX
from cascade.translate.knowledge.pair_index import PairIndex, index_of
from cascade.translate.translator import pipeline_of

LINES = ["Wir treffen uns am Montag.", "Passt es Ihnen am dritten Mai um halb drei?"]


@pytest.mark.system
def test_a_saved_model_translates_as_before(example, folder):
    for line in LINES:
        assert Translator(folder).nbest(line, 5) == Translator(example).nbest(line, 5)


@pytest.mark.system
@pytest.mark.parametrize("large", [1, 1 << 30], ids=["meanwhile", "first"])
def test_any_truncated_file_is_named(folder, monkeypatch, large):
    monkeypatch.setattr("cascade.model.disk.folder._LARGE", large)
    files = [p for p in folder.rglob("*") if p.is_file() and p.suffix != ".grm"]
    assert len(files) > 8
    for path in files:
        whole = path.read_bytes()
        path.write_bytes(whole[: len(whole) // 2])
        with pytest.raises(InputError, match=path.name):
            load_model(folder)
        path.write_bytes(whole)


def test_a_large_file_that_still_loads_is_refused_by_its_checksum(folder, monkeypatch):
    monkeypatch.setattr("cascade.model.disk.folder._LARGE", 1)
    path = folder / "ngrams-0" / "states.npy"
    states = np.load(path)
    states["backoff"] += 1
    np.save(path, states)
    with pytest.raises(InputError, match=r"states\.npy: .* altered"):
        load_model(folder)


@pytest.mark.parametrize("kept", [["language_model"], ["class_model"], []])
def test_a_model_translates_without_some_of_its_ngrams(example, kept):
    models = {name: example.language_models[name] for name in kept}
    found = Translator(replace(example, language_models=models), stored=False).assess("am Freitag")
    assert "Friday" in found.text and 0 < found.confidence <= 1


def test_a_newer_format_is_refused(folder):
    manifest = json.loads((folder / "model.json").read_text())
    (folder / "model.json").write_text(json.dumps(manifest | {"format": 99}))
    with pytest.raises(InputError, match=r"format 99.*upgrade"):
        load_model(folder)


def test_an_edited_line_takes_effect_and_is_not_overwritten(example, folder):
    with (folder / "grammar" / "given.grm").open("a") as file:
        file.write("@FIX # Montag # Moonday\n")
    assert "Moonday" in Translator(folder).translate(LINES[0])
    with pytest.raises(InputError, match=r"given\.grm: this file was edited"):
        save_model(example, folder)
    save_model(example, folder, force=True)
    assert "Monday" in Translator(folder).translate(LINES[0])


def test_a_folder_that_is_no_model_is_left_alone(example, tmp_path):
    (tmp_path / "thesis.txt").write_text("years of work")
    with pytest.raises(InputError, match="not a model"):
        save_model(example, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.txt"]


@pytest.mark.parametrize("lists_names", [True, False])
@pytest.mark.parametrize("name", ["backward", "class_model"])
def test_a_deleted_weight_is_named(folder, name, lists_names):
    manifest = json.loads((folder / "model.json").read_text())
    del manifest["weights"][name]
    if not lists_names:
        del manifest["weight_names"]
    (folder / "model.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match=rf"model\.json: the weight '{name}' is missing"):
        load_model(folder)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            r'"forward": [^,]+',
            '"forward": "0.7"',
            """'forward' in `weights` must be .* not "0.7\"""",
        ),
        (r'"words": [^,]+', '"words": NaN', "'words' in `weights` must be .* not NaN"),
        (r'"swap": \d+,', "", "`swap` must be a number"),
        (r'"confidence": {[^}]*}', '"confidence": null', "`confidence` must be an object"),
        (r'"format": 3', '"format": -1', "this is not a model's manifest"),
    ],
)
def test_a_bad_edit_of_the_manifest_is_named(folder, old, new, message):
    path = folder / "model.json"
    path.write_text(re.sub(old, new, path.read_text(), count=1))
    with pytest.raises(InputError, match=rf"model\.json: {message}"):
        load_model(folder)


def mapped_file(array):
    """The file behind the middle of an array, if this process has not written to it."""
    address = array.ctypes.data + array.nbytes // 2
    for block in re.split(r"(?m)^(?=[0-9a-f]+-)", Path("/proc/self/smaps").read_text())[1:]:
        span, *_, name = block.partition("\n")[0].split()
        start, end = (int(number, 16) for number in span.split("-"))
        if start <= address < end:
            own = int(re.search(r"Anonymous: +(\d+)", block)[1])
            return name if own <= 2 * mmap.PAGESIZE / 1024 else None
    return None


@pytest.mark.skipif(not USES_LINUX, reason="reads what /proc shows")
def test_levels_and_ngrams_stay_mapped_beside_a_grammar_and_other_language_models(folder, tmp_path):
    (rule := tmp_path / "rule.grm").write_text("@FIX # Montag # Moonday\n")
    NgramModel.estimate(["We meet on Moonday."], 2).save(tmp_path / "more.arpa")
    translator = Translator(folder, rule, language_models=tmp_path / "more.arpa")
    assert "Moonday" in translator.translate(LINES[0])
    decoder = pipeline_of(translator).resources.decoder
    tables, (arcs, _, heads) = decoder.cascade.tables, decoder.automata
    own_arcs = np.split(arcs, heads["first_arc"][1:])
    arrays = tables.states, tables.arcs, tables.patterns, *own_arcs[:2]
    assert list(map(mapped_file, [*arrays, decoder.cascade.context.word_inputs])) == [
        str(folder.resolve() / name)
        for name in (
            *("learned/levels.fst", "learned/levels.fst", "learned/patterns.npy"),
            *("ngrams-0/arcs.npy", "ngrams-1/arcs.npy", "context/word_inputs.npy"),
        )
    ]


def test_the_index_of_the_pairs_answers_as_all_the_pairs_do(tmp_path):
    plural = {"plural": "%d files"}
    pairs = [
        *(("Open file", "a"), ("Open  file", "b"), ("open file", "c"), ("Open file", "b")),
        *(("It’s\nhere", "d\ne"), Message.of(("Open file", "f"), context="menu")),
        Message.of(("%d file", "g"), form=1, **plural),
        *(Message.of(("%d files", target), form=n, **plural) for n, target in ((2, "h"), (5, "i"))),
    ]
    save_pairs(pairs, tmp_path)
    stored = load_pairs(tmp_path)
    whole, indexed = PairIndex(pairs), index_of(stored)
    for source in [*dict(pairs), "OPEN FILE", "Open File", "It's here", "other", ""]:
        assert indexed.find(source) == whole.find(source)
        assert indexed.has(source, "b") == whole.has(source, "b")
        for notes in ("", "", None), ("menu", "", None), ("", "%d files", 1), ("", "%d files", 5):
            assert indexed.for_entry(source, *notes) == whole.for_entry(source, *notes)
    assert indexed.find("OPEN FILE") is not None
    assert "_all" not in vars(stored)
    assert list(stored) == pairs


def test_pairs_that_were_altered_with_their_checksum_give_a_message(folder):
    path = folder / "pairs.json"
    source = json.loads(path.read_text("utf-8"))[0][0]
    path.write_bytes(path.read_bytes().replace(b'["', b'{"', 1))
    manifest = json.loads((folder / "model.json").read_text())
    manifest["checksums"][path.name] = zlib.crc32(path.read_bytes())
    (folder / "model.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match="damaged"):
        Translator(folder).translate(source)
