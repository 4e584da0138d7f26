"""The neural scorer, on a made-up language whose last word agrees with its first."""

import json
import random
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import torch

import cascade
from cascade.model.disk.folder import write_manifest
from cascade.neural.network import along_sentences
from cascade.neural.scoring import Judge
from cascade.neural.words import BORDER_TRAITS, END_OUTPUT, WordCodes

FILLERS = ["pan", "sol", "mar", "luz", "rio", "sal"]


def agreeing(seed, count):
    """Only the source's first word, too far away for any pattern, tells how "fin" is translated."""
    dice = random.Random(seed)
    for _ in range(count):
        first, middle = dice.choice("ab"), dice.choices(FILLERS, k=dice.randint(6, 8))
        yield (
            f"{first}{first} {' '.join(middle)} fin",
            f"{first}x {' '.join(word + 'x' for word in middle)} {first}end",
        )


PAIRS, UNSEEN = list(agreeing(0, 120)), list(agreeing(1, 30))


@pytest.fixture(scope="module")
def model():
    return cascade.train_model(PAIRS, tokenized=True, neural=True, order=2)


@pytest.fixture(scope="module")
def folder(model, tmp_path_factory):
    cascade.save_model(model, path := tmp_path_factory.mktemp("neural") / "model")
    return path


def right(model):
    outputs = cascade.Translator(model).translate_all(source for source, _ in UNSEEN)
    return sum(output == target for output, (_, target) in zip(outputs, UNSEEN, strict=True))


@pytest.fixture
def blind(model):
    """Without the other parts that see far: frames, gaps and the context networks."""
    phrases = model.learned._replace(levels=model.learned.levels[:1])
    return replace(model, context=None, learned=phrases)


def test_it_chooses_what_the_patterns_and_ngrams_cannot(blind):
    assert right(replace(blind, neural=None)) <= 22
    assert right(blind) >= 28


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_sharing_prefixes_gives_what_pytorch_gives_for_each_sentence_alone(model, direction):
    judge, codes, dice = Judge(model.neural), model.neural.codes, random.Random(2)
    source = ["aa", "pan", "Quito", "fin"]
    words = ["ax", "panx", "Quito", "unheard"]
    targets = [dice.choices(words, k=dice.randint(0, 4)) for _ in range(40)]
    network = judge._networks[direction]

    def alone(target):
        read = torch.tensor([[*map(codes.traits_of, source), BORDER_TRAITS]])
        before = torch.tensor([[BORDER_TRAITS, *map(codes.traits_of, target)]])
        states = network(read, before, along_sentences).states[0]
        logs = (states @ network.output_vectors().T + network.output_bias).log_softmax(1)
        outputs = [*(codes.output_of(word, source) for word in target), (END_OUTPUT, 0)]
        return sum(cost - float(logs[n, output]) for n, (output, cost) in enumerate(outputs))

    expected = [alone(each if direction == "forward" else each[::-1]) for each in targets]
    assert judge.costs(direction, source, targets) == pytest.approx(expected, abs=1e-3)


def test_a_rare_word_is_one_of_its_class_or_a_copy():
    rare = ["walking", "talking", "eating", "seeing"]
    codes = WordCodes.of([["x"]], [["the", "the", *rare, "odd"]])
    assert codes.output_of("the", ["the"])[1] == 0
    assert codes.output_of("walking", []) == codes.output_of("unheard-ofing", [])
    assert codes.output_of("walking", [])[1] == pytest.approx(np.log(4))
    assert codes.output_of("Quito", ["Quito"]) != codes.output_of("Quito", [])


def test_translate_nbest_and_explain_agree_and_explain_shows_its_share(folder, model):
    translator, unsaved = cascade.Translator(folder), cascade.Translator(model)
    for source, _ in UNSEEN[:4]:
        explanation = cascade.explain(translator, source)
        assert explanation.translation == translator.translate(source) == unsaved.translate(source)
        assert {"neural", "neural_words"} <= {share.feature for share in explanation.shares}
        for count in 1, 5, 150:
            listed = translator.nbest(source, count)
            assert listed[0].text == explanation.translation
            assert listed[0].score == pytest.approx(explanation.score, abs=1e-2)
        assert len(listed) > 5
        rival = cascade.explain(translator, source, want=listed[1].text).wanted
        assert rival.verdict == "lost"
        assert rival.score >= listed[1].score - 1e-2


def test_it_only_chooses_so_numbers_markup_and_rules_hold(folder, tmp_path):
    (tmp_path / "rule.grm").write_text("@W # sol # sun\n")
    translator = cascade.Translator(folder, tmp_path / "rule.grm")
    assert translator.translate("aa 417 %s sol Quito fin").startswith("ax 417 %s sun Quito ")
    assert translator.translate("") == ""
    assert len(translator.translate("pan " * 300).split()) == 300
    assert [d.words for d in translator.assess("aa Quito fin").doubts] == [("Quito",)]


def test_tuning_weighs_it_and_leaves_the_other_weights_as_they_are_without_it(blind):
    faint = replace(blind, weights={**blind.weights, "neural": 1e-3})
    tuned = cascade.tune_weights(faint, UNSEEN)
    plain = cascade.tune_weights(replace(faint, neural=None), UNSEEN)
    changed = {name for name, weight in tuned.weights.items() if weight != plain.weights[name]}
    assert "neural" in changed <= {"neural", "neural_words"}
    assert right(tuned) > right(faint)


def test_the_same_pairs_give_the_same_networks_and_leave_pytorchs_random_numbers_alone():
    state = torch.get_rng_state()
    one, two = (cascade.train_model(PAIRS[:3], neural=True, jobs=jobs).neural for jobs in (1, 2))
    assert torch.equal(state, torch.get_rng_state())
    for direction, arrays in one.networks.items():
        assert all(np.array_equal(a, two.networks[direction][name]) for name, a in arrays.items())


def without_torch(*arguments):
    program = "import sys; sys.modules['torch'] = None; from cascade.cli.main import main; "
    command = [sys.executable, "-c", program + "sys.exit(main(sys.argv[1:]))", *map(str, arguments)]
    return subprocess.run(command, input="aa pan fin\n", capture_output=True, text=True)


def test_without_the_extra_it_says_what_is_missing(folder, tmp_path):
    (tmp_path / "pairs.tsv").write_text("uno\tone\n")
    for refused in (
        without_torch("translate", "-m", folder),
        without_torch("train", tmp_path / "pairs.tsv", "--neural", "-o", tmp_path / "new"),
    ):
        assert (refused.returncode, refused.stdout) == (2, "")
        assert "`neural` extra" in refused.stderr
    assert not (tmp_path / "new").exists()
    manifest = shutil.copytree(folder, tmp_path / "off") / "model.json"
    settings = json.loads(manifest.read_text())
    settings["weights"]["neural"] = 0
    manifest.write_text(json.dumps(settings))
    assert without_torch("translate", "-m", manifest.parent).stdout.startswith("ax panx")


@pytest.mark.parametrize("array", [np.zeros((3, 4)), np.zeros(5), np.full((9, 128), np.nan)])
def test_forged_arrays_get_a_message(folder, tmp_path, run, array):
    forged = shutil.copytree(folder, tmp_path / "forged")
    np.save(forged / "neural" / "forward-embeddings.npy", array)
    write_manifest(forged, json.loads((forged / "model.json").read_text()))
    status, output, messages = run("translate", "-m", forged, stdin="aa fin\n")
    assert (status, output) == (2, "")
    assert "damaged" in messages
