"""Fine-tuning on tiny models."""

import json
import logging
import random
import shutil

import ctranslate2
import pytest
import torch
from tiny_engines import MAKERS, tiny_t5

from cascade.engines import converting, fine_tuning, learner
from cascade.engines.base import Query
from cascade.engines.fine_tuning import FINE_TUNING, fine_tune
from cascade.engines.learner import Example, Learner
from cascade.engines.pretrained import PretrainedEngine
from cascade.formats.pairs import Languages
from cascade.support.errors import InputError

EN_DE = Languages("en", "de")
PAIRS = [("the house", "Ähre {дом}"), ("open [1]", "[1] auf"), ("Я", "ich")]
MANY = [(f"the file {n}", f"die Datei {n}") for n in range(200)]


@pytest.fixture(scope="module")
def t5(tmp_path_factory):
    return str(tiny_t5(tmp_path_factory.mktemp("original") / "t5"))


@pytest.fixture(scope="module")
def adapted(t5, tmp_path_factory):
    folder = tmp_path_factory.mktemp("adapted")
    fine_tune(t5, EN_DE, MANY, folder, 1)
    return folder


@pytest.mark.parametrize("family", [*MAKERS, "untied"])
def test_pairs_are_learned_with_letters_that_the_model_lacked(family, tmp_path, monkeypatch):
    settings = FINE_TUNING._replace(epochs=120, t5_rate=0.03, other_rate=0.01, letter_rate=0.1)
    monkeypatch.setattr(fine_tuning, "FINE_TUNING", settings)
    monkeypatch.setattr(learner, "_SMOOTHING", 0.0)  # These pairs are to be learned by heart.
    losses, train = [], fine_tuning._train

    def train_and_measure(learner, examples, *rest):
        train(learner, examples, *rest)
        losses.extend(fine_tuning._mean_loss(learner, [e]) * len(e.target) for e in examples)

    monkeypatch.setattr(fine_tuning, "_train", train_and_measure)
    if family == "untied":
        original = tiny_t5(tmp_path / family, tie_word_embeddings=False)
    else:
        original = MAKERS[family](tmp_path / family)
    # So small a model cannot learn pairs by heart against dropout.
    config = json.loads((original / "config.json").read_text())
    config |= {key: 0.0 for key in config if "drop" in key}
    (original / "config.json").write_text(json.dumps(config))
    fine_tune(str(original), EN_DE, PAIRS, tmp_path / "adapted", 1)
    shutil.rmtree(original)
    engine = PretrainedEngine(str(tmp_path / "adapted"), Languages())
    assert engine.name == f"hf:{family}, adapted"
    drafts = engine.drafts([Query(source) for source, _ in PAIRS])
    assert [each[0] for each in drafts] == [target for _, target in PAIRS]
    # What was written is the network that was trained, but for the rounding of its weights.
    engine._translator = ctranslate2.Translator(str(tmp_path / "adapted"), compute_type="float32")
    assert engine.costs(PAIRS) == pytest.approx(losses, abs=0.2)


def test_the_folder_is_reproducible_and_can_be_moved(t5, adapted, tmp_path):
    fine_tune(t5, EN_DE, MANY, tmp_path / "again", 1)
    moved = (tmp_path / "again").rename(tmp_path / "moved")
    assert len({PretrainedEngine(str(each), EN_DE).identity for each in (adapted, moved)}) == 1
    for file in moved.iterdir():
        assert file.suffix in (".json", ".spm") or file.name == "model.bin"
        assert str(tmp_path.parent).encode() not in file.read_bytes()


def test_a_rising_held_out_loss_stops_and_keeps_the_best(t5, tmp_path, monkeypatch, caplog):
    losses, seen, kept = iter([3.0, 2.0, 2.5]), [], []

    def scripted_loss(learner, examples):
        seen.append(learner.weights[0].detach().clone())
        kept.append(learner.weights[0])
        return next(losses)

    monkeypatch.setattr(fine_tuning, "_mean_loss", scripted_loss)
    with caplog.at_level(logging.INFO, "cascade"):
        fine_tune(t5, EN_DE, MANY, tmp_path, 1)
    assert [torch.equal(kept[0], each) for each in seen] == [False, True, False]


def test_no_source_is_both_learned_and_held_out():
    examples = [Example([n % 200], [n] * (1 + n % 30)) for n in range(600)]
    learned, held_out = fine_tuning._hold_out(examples)
    assert len(held_out) == 18
    assert not {e.source[0] for e in learned} & {e.source[0] for e in held_out}
    batches = fine_tuning._batches(examples, random.Random(0))
    assert sorted(example for batch in batches for example in batch) == sorted(examples)


@pytest.mark.parametrize("rivals", [100, 2048])
def test_the_loss_is_that_of_transformers(t5, monkeypatch, rivals):
    monkeypatch.setattr(learner, "_RIVALS", rivals)
    monkeypatch.setattr(learner, "_SMOOTHING", 0.0)
    original = converting.load(t5)
    batch = [Example([5, 6, 7, 1], [20, 21, 1]), Example([8, 1], [22, 23, 24, 25, 1])]
    expected = sum(
        len(target) * original.network(torch.tensor([source]), labels=torch.tensor([target])).loss
        for source, target in batch
    ).item()
    student = Learner(original, 0, 0)
    assert student.loss(batch).item() == pytest.approx(expected, rel=0.02)
    with torch.no_grad():
        assert student.loss(batch).item() == pytest.approx(expected, rel=1e-4)


def test_training_works_in_bfloat16(t5, tmp_path, monkeypatch):
    monkeypatch.setattr(fine_tuning, "_has_bfloat16", lambda: True)
    fine_tune(t5, EN_DE, PAIRS, tmp_path, 1)
    assert PretrainedEngine(str(tmp_path), EN_DE).costs(PAIRS)[0] < 1000


def test_bad_input(t5, adapted, tmp_path):
    with pytest.raises(InputError, match="neither empty nor very long"):
        fine_tune(t5, EN_DE, [("", "a"), ("dog " * 300, "a")], tmp_path, 1)
    with pytest.raises(InputError, match="name its original"):
        fine_tune(str(adapted), EN_DE, PAIRS, tmp_path, 1)
    with pytest.raises(InputError, match="translates into `de`, not into `fr`"):
        PretrainedEngine(str(adapted), Languages("en", "fr"))
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="something other than an engine"):
        fine_tune(t5, EN_DE, PAIRS, tmp_path, 1)


@pytest.mark.parametrize(
    "file", ["engine.json", "shared_vocabulary.json", "source.spm", "model.bin"]
)
def test_a_damaged_folder_is_bad_input(adapted, tmp_path, file):
    copy = shutil.copytree(adapted, tmp_path / "copy")
    (copy / file).write_bytes((copy / file).read_bytes()[:100])
    with pytest.raises(InputError, match="damaged"):
        PretrainedEngine(str(copy), EN_DE)


def test_a_later_format_is_named(tmp_path):
    (tmp_path / "engine.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(InputError, match="a later release"):
        PretrainedEngine(str(tmp_path), EN_DE)
