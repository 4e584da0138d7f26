"""Processes learn, forget and retrain in a seeded order, and must agree with a plain dictionary."""

import random
import shutil
import time
from contextlib import ExitStack, closing

import pytest
from corpora import write_pairs
from teaching import SMALL, Worker

import cascade
from cascade.serve.live_model import LiveModel
from cascade.translate.request import Request

SOURCES = ["Save", "Open file", "Print page", "Rename", "Rename list"]


@pytest.fixture(scope="module")
def workers():
    with ExitStack() as stack:
        yield [stack.enter_context(closing(Worker())) for _ in range(2)]


class Machine:
    """`expected` has the corrections by their numbers, oldest first. Each has a word of its own."""

    def __init__(self, folder, teacher, seed):
        self.folder, self.teacher, self.random = folder, teacher, random.Random(seed)
        self.expected, self.words = {}, []
        self.served = LiveModel(cascade.ServedModel(folder))

    def learn(self):
        self.words.append("Z" + "".join(self.random.choices("bdfgklmnaeiou", k=9)))
        pair = self.random.choice(SOURCES), self.words[-1]
        if self.random.random() < 0.3:
            self.served.teach([pair])
            number = self.served.pipeline.corrections[-1].number
        else:
            number = int(self.teacher.run("learn", *pair, "-m", self.folder).split()[0])
        assert number not in self.expected
        self.expected[number] = pair

    def forget(self):
        if self.expected:
            number = self.random.choice([*self.expected])
            self.teacher.run("learn", "--forget", number, "-m", self.folder)
            del self.expected[number]

    def teach(self):
        for _ in range(self.random.randrange(4)):
            self.random.choice([self.learn, self.learn, self.forget])()

    def check(self):
        listed = [(each.number, each) for each in cascade.Corrections(self.folder)]
        assert listed == list(self.expected.items())
        latest, translator = dict(self.expected.values()), cascade.Translator(self.folder)
        self.served.refresh()
        for source in SOURCES:
            text = translator.translate(source)
            assert text == (dict(SMALL) | latest).get(source, text)
            assert self.served.pipeline.assess([Request(source)])[0].text == text
            said = str(translator.nbest(f"{source} page", 20)).lower()
            assert {word for word in self.words if word.lower() in said} <= {*latest.values()}


def retrainings(folder, home):
    """Return commands that each end in the folder that they write."""
    corpus, other = write_pairs(home / "old.tsv", SMALL), home / "other"
    dev = write_pairs(home / "dev.tsv", [("Save file list", "Datei Liste speichern")])
    cascade.NgramModel.estimate(["Datei speichern"], 2).save(arpa := home / "more.arpa")
    return [
        ("train", folder, "-o", folder),
        ("train", folder, corpus, "-o", folder),
        ("train", folder, "--force", "-o", folder),
        ("train", folder, "--hold-out", "-o", folder),
        ("train", folder, "-o", other),
        ("train", corpus, "-o", folder),
        ("train", corpus, "--force", "-o", folder),
        ("induce", corpus, "--levels", 1, "-o", folder),
        ("tune", dev, "-m", folder),
        ("tune", dev, "--lm", arpa, "-m", folder),
        ("tune", dev, "-m", folder, "-o", folder),
        ("tune", dev, "-m", folder, "-o", other),
        ("save_model", folder, folder),
        ("train_model", folder, folder),
        ("train_model", folder, other),
    ]


@pytest.mark.parametrize("seed", range(2))
def test_what_was_acknowledged_holds_through_every_retraining(small, tmp_path, workers, seed):
    teacher, trainer = workers
    machine, steps = Machine(small, teacher, seed), retrainings(small, tmp_path)
    for command in machine.random.sample(steps, len(steps)):
        output = command[-1]
        machine.teach()
        if output == small and machine.random.random() < 0.3:
            trainer.send(*command)  # The two processes race freely.
            machine.teach()
            trainer.answer()
        else:
            with trainer.saving(*command):
                machine.teach()
        if output != small:
            assert list(cascade.Corrections(output)) == list(machine.expected.values())
            machine.teach()  # The copy is now behind, and must not bring anything back.
            trainer.run("save_model", output, small)
            if machine.random.random() < 0.5:
                shutil.rmtree(output)
        machine.check()


def test_a_killed_training_changes_nothing(small, workers):
    machine = Machine(small, workers[0], 0)
    machine.learn()
    with closing(Worker()) as trainer:
        trainer.send("train", small, "-o", small, pauses=True)
        trainer.answer()
        machine.learn()
    machine.forget()
    machine.check()


def test_a_model_that_is_opened_while_it_is_replaced_is_one_whole_model(small, tmp_path, workers):
    def traits(model):
        return len(model.pairs), len(model.symbols.words), model.languages, len(model.learned.arcs)

    cascade.Corrections(small).add([("Rename", "Umbenennen")])
    models = [cascade.load_model(small), cascade.train_model(SMALL[:5])]
    for number, model in enumerate(models):
        cascade.save_model(model, tmp_path / str(number))
    for number in range(20):
        workers[1].send("save_model", tmp_path / str(number % 2), small)
    workers[1].send("save_model", small, tmp_path / "done")
    seen = set()
    deadline = time.monotonic() + 60
    while not (tmp_path / "done").exists() and time.monotonic() < deadline:
        seen.add(traits(model := cascade.load_model(small)))
        assert model.corrections == list(cascade.Corrections(small)) == [("Rename", "Umbenennen")]
    for _ in range(21):
        workers[1].answer()
    assert seen == set(map(traits, models))
