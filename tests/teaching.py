"""A small model-written corpus, and a process that runs commands and can pause while it saves."""

import contextlib
import io
import json
import subprocess
import sys

import cascade
from cascade.cli.main import main
from cascade.model.disk import storage

VERBS = {"Save": "Speichern", "Open": "Öffnen", "Close": "Schließen", "Print": "Drucken"}
NOUNS = {"file": "Datei", "page": "Seite", "list": "Liste"}
SMALL = [
    *VERBS.items(),
    *((f"{v} {n}", f"{NOUNS[n]} {VERBS[v].lower()}") for v in VERBS for n in NOUNS),
]


class Worker:
    """Another process. It outlives its commands, since a start takes longer than most of them."""

    def __init__(self):
        self._process = subprocess.Popen(
            [sys.executable, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def send(self, *command, pauses=False):
        print(json.dumps([pauses, *map(str, command)]), file=self._process.stdin, flush=True)

    def answer(self):
        status, text = json.loads(self._process.stdout.readline())
        assert status == 0, text
        return text

    def run(self, *command):
        self.send(*command)
        return self.answer()

    @contextlib.contextmanager
    def saving(self, *command):
        """Run the block when the command has trained its model and is about to store it."""
        self.send(*command, pauses=True)
        assert self.answer() == "paused"
        yield
        self.run()

    def close(self):
        with self._process:
            self._process.kill()


def _serve():
    answers, write_manifest, save_weights = sys.stdout, storage.write_manifest, storage.save_weights

    def pausing(write):
        def paused(*arguments):
            if pauses:
                print(json.dumps([0, "paused"]), file=answers, flush=True)
                sys.stdin.readline()
            write(*arguments)

        return paused

    storage.write_manifest, storage.save_weights = pausing(write_manifest), pausing(save_weights)
    while line := sys.stdin.readline():
        pauses, *command = json.loads(line)
        output, messages = (io.TextIOWrapper(io.BytesIO(), "utf-8") for _ in range(2))
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(messages):
            status = _CALLS[command[0]](*command[1:]) if command[0] in _CALLS else main(command)
        (stream := messages if status else output).seek(0)
        print(json.dumps([status or 0, stream.read()]), file=answers, flush=True)


def _save_model(source, output):
    cascade.save_model(cascade.load_model(source), output)


def _train_model(source, output):
    model = cascade.load_model(source)
    cascade.save_model(cascade.train_model(cascade.training_pairs(model), like=model), output)


_CALLS = {"save_model": _save_model, "train_model": _train_model}

if __name__ == "__main__":
    _serve()
