"""From a project's catalogues to a model, and to a score."""

import json
import shutil

import pytest
from corpora import EXAMPLE, appointments

from cascade import InputError, load_model, read_corpus


def test_two_catalogues_are_both_read(cases, trained, run, tmp_path):
    files = cases / "nbsp.train.po", cases / "second.train.po"
    assert run("train", *files, "-o", tmp_path / "m")[0] == 0
    expected = [pair for file in files for pair in read_corpus(file, verbatim=True)]
    assert list(load_model(tmp_path / "m").pairs) == expected


def test_a_catalogue_is_never_one_side_of_a_text(cases):
    with pytest.raises(InputError, match=r"train\.en.*expected two languages"):
        read_corpus(cases / "context.train.po", EXAMPLE / "train.en")


@pytest.fixture
def locale(cases, tmp_path):
    for language, name in ("de", "context"), ("de", "positional"), ("ru", "plural"):
        (folder := tmp_path / "locale" / language / "LC_MESSAGES").mkdir(
            parents=True, exist_ok=True
        )
        shutil.copy(cases / f"{name}.train.po", folder)
    return tmp_path / "locale"


def test_a_folder_of_several_languages_needs_a_choice(run, locale, tmp_path):
    status, _, messages = run("train", locale, "-o", tmp_path / "m")
    assert status == 2
    assert "different languages (de, ru)" in messages
    assert run("train", locale, "--languages", "en", "de", "-o", tmp_path / "m")[0] == 0
    model = load_model(tmp_path / "m")
    assert (len(model.pairs), model.languages[:2]) == (5, ("en", "de"))


def test_a_file_in_another_language_gets_a_warning(fill, trained, cases):
    model = trained(cases / "context.train.po")
    assert "language is fr, but the model's is de" in fill(cases / "wrong-language.po", *model)[1]
    assert "warning" not in fill(cases / "context.po", *model)[1]


def test_text_files_give_their_languages_by_their_names(example):
    assert example.languages[:2] == ("de", "en")


def test_holding_out_scores_the_model_beside_the_fuzzy_match(run, tmp_path):
    files = EXAMPLE / "train.de", EXAMPLE / "train.en"
    status, output, messages = run("train", *files, "--hold-out", 60, "-o", tmp_path / "m")
    head, ours, fuzzy = (line.split() for line in output.splitlines())
    assert (status, head[0]) == (0, "30")
    assert 100 > float(ours[-2]) > float(fuzzy[-2]) > 20
    assert float(ours[1].strip("(")) < float(ours[-2]) < float(ours[3].strip(")"))
    assert "30 held-out pairs are too few" in messages and "usually scores lower" in messages
    assert list(load_model(tmp_path / "m").pairs) == appointments()


def test_catalogues_are_scored_entry_by_entry(run, tmp_path):
    entry = 'msgid "{}"\nmsgstr "{}"\n'.format
    (tmp_path / "ref.po").write_text(entry("a", "one two") + entry("b", "three") + entry("c", "x"))
    (tmp_path / "out.po").write_text(f"#, fuzzy\n{entry('b', 'three')}{entry('a', 'one two')}")
    status, output, messages = run("score", tmp_path / "out.po", tmp_path / "ref.po", "--json")
    assert (status, json.loads(output)["WER"]) == (0, 25)
    assert "1 of 3 entries" in messages
