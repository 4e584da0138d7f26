"""No byte of what is saved names a folder of the machine that made it."""

import json
import shutil
import sys
import zipfile
from pathlib import Path

import faulty_engine
import pytest
from corpora import write_pairs
from full_model import DEV, PAIRS, save_full_model, write_inputs

import cascade
from cascade.model.disk.folder import checksum

MARK = "private-7f3a"


@pytest.fixture
def home(tmp_path):
    (folder := tmp_path / MARK / "work").mkdir(parents=True)
    return folder


def files_with_paths(saved):
    def contents(file):
        yield file.read_bytes()
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                yield from map(archive.read, archive.namelist())

    paths = MARK, str(Path(cascade.__file__).parents[1]), sys.prefix
    texts = {text for path in paths for text in (path, json.dumps(path)[1:-1])}
    marks = [text.encode(code) for text in texts for code in ("utf-8", "utf-16-le", "utf-32-le")]
    files = [file for file in (saved, *saved.rglob("*")) if file.is_file()]
    assert files
    return [f.name for f in files if any(mark in data for data in contents(f) for mark in marks)]


def test_a_model_with_every_kind_of_part(home):
    save_full_model(home, home / "model")
    assert files_with_paths(home / "model") == []
    assert files_with_paths(home / "drink.fst") == ["drink.fst"]  # The search can find one.


def test_what_the_commands_save(home, run):
    write_inputs(home)
    pairs, dev, model = home / "pairs.tsv", write_pairs(home / "dev.tsv", DEV), home / "model"
    for side, text in zip(("de", "en"), ("Das Dach ist gut.", "The roof is good."), strict=True):
        (home / side).mkdir()
        (home / side / "page.md").write_text(text)
    engine = faulty_engine.spec("none", pairs)
    saved = {
        model: ("train", pairs, "-g", "de-en", "--dev", dev, "--engine", engine, "-o"),
        home / "again": ("train", model, "--background", model, "-o"),
        home / "tuned": ("tune", dev, "-m", model, "--lm", home / "extra.arpa", "-o"),
        home / "induced": ("induce", pairs, "-g", home / "hotel.grm", "--levels", 1, "-o"),
        home / "words": ("train", pairs, "--method", "words", "-o"),
        home / "aligner": ("align", pairs, "--save"),
    }
    for path, command in saved.items():
        status, _, messages = run(*command, path)
        assert status == 0, messages
    assert "learned 1 pair" in run("learn", home / "de", home / "en", "-m", model)[2]
    assert "command:" in (model / "model.json").read_text("utf-8")
    assert {path.name: found for path in saved if (found := files_with_paths(path))} == {}


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("folder", [f"/home/{MARK}/", f"C:\\Users\\{MARK}\\"])
def test_a_model_of_an_earlier_format_loses_its_paths_when_it_is_saved(tmp_path, version, folder):
    old = shutil.copytree(Path(__file__).parent / "stored" / f"format-{version}", tmp_path / "old")
    manifest, names = json.loads((old / "model.json").read_bytes()), ["exports", "standings"]
    for file in (old / f"{name}.json" for name in names):
        rows = json.loads(file.read_bytes())
        for place in filter(None, (row[2] for row in rows)):
            place[0] = folder + place[0]
        file.write_text(json.dumps(rows))
        manifest["checksums"][file.name] = checksum(file)
    (old / "model.json").write_text(json.dumps(manifest))
    assert sorted(files_with_paths(old)) == [f"{name}.json" for name in names]
    cascade.save_model(cascade.load_model(old), tmp_path / "new")
    assert files_with_paths(tmp_path / "new") == []


def test_explain_names_the_line_whose_edit_changes_the_translation(home, tmp_path, monkeypatch):
    write_inputs(home)
    cascade.save_model(cascade.train_model(PAIRS, home / "hotel.grm"), home / "model")
    moved, line = shutil.move(home / "model", tmp_path), "Wir brauchen fünf Betten am Sonntag."
    shutil.rmtree(home)
    monkeypatch.chdir(tmp_path)
    shown = [
        row.strip("│ ") for row in str(cascade.explain(cascade.Translator(moved), line)).split("\n")
    ]
    assert shown[shown.index("export _N") + 1].startswith("hotel.grm:5")
    file, number = shown[shown.index("@DAY # Sonntag # Sunday") + 1].split(",")[0].split(":")
    rows = Path(file).read_text("utf-8").split("\n")
    rows[int(number) - 1] = rows[int(number) - 1].replace("Sunday", "Sabbath")
    Path(file).write_text("\n".join(rows), "utf-8")
    assert "Sabbath" in cascade.Translator(moved).translate(line)
