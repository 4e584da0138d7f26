import json

import pytest

import cascade
from cascade.support.disk.folders import shipped

DEV = [shipped("examples") / "appointments" / f"dev.{language}" for language in ("de", "en")]


@pytest.fixture
def spoiled(example, tmp_path):
    """A model that pays for every word, and so says too little."""
    cascade.save_model(example, tmp_path / "model")
    manifest = json.loads((tmp_path / "model/model.json").read_text())
    manifest["weights"]["words"] = 15
    (tmp_path / "model/model.json").write_text(json.dumps(manifest))
    return tmp_path / "model"


def error_rate(model):
    sources, targets = zip(*cascade.read_corpus(*DEV), strict=True)
    return cascade.score(list(cascade.Translator(model).translate_all(sources)), targets).wer


@pytest.mark.parametrize("metric", ["bleu", "wer"])
def test_tuning_mends_bad_weights_and_keeps_an_edited_grammar(run, spoiled, metric):
    grammar = spoiled / "grammar/given.grm"
    grammar.write_text(edited := "# mine\n" + grammar.read_text("utf-8"), "utf-8")
    before = error_rate(spoiled)
    assert run("tune", *DEV, "-m", spoiled, "--metric", metric)[0] == 0
    assert error_rate(spoiled) < before - 3
    assert grammar.read_text("utf-8") == edited


def test_a_seed_gives_one_result_and_a_language_model_is_kept(run, spoiled, tmp_path):
    run("lm", DEV[1], "--order", 2, "-o", tmp_path / "own.arpa")
    for jobs in "12":
        run(
            "tune",
            *DEV,
            "-m",
            spoiled,
            "--lm",
            tmp_path / "own.arpa",
            "-o",
            tmp_path / jobs,
            "-j",
            jobs,
        )
    (tmp_path / "own.arpa").unlink()
    assert (tmp_path / "1/model.json").read_bytes() == (tmp_path / "2/model.json").read_bytes()
    assert "language_model:own.arpa" in run("explain", "am Montag", "-m", tmp_path / "1")[1]
