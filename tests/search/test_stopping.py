"""A search ends when its work is stopped, and the decoder is none the worse for it."""

import os
import signal
import subprocess
import sys
import time

import pytest
from searching import decoder_for, translations

from cascade.search.encoding import Task
from cascade.search.lattice import sentence_arcs
from cascade.support.errors import InputError
from cascade.support.parallel.stopping import Stop, StoppedError

GRAMMAR = "@W # a # x\n@W # a # y\n@W # b # z\n"
# With the example model and no pruning, this would take hours.
ENDLESS = "wir treffen uns um den am ist das die zu " * 14


@pytest.mark.parametrize("step", ["parse", "rescore"])
def test_a_compiled_pass_sees_an_outer_stop(step):
    decoder, outer, task = decoder_for(GRAMMAR), Stop(), Task(sentence_arcs(["a", "b"]))

    def read(search):
        outer.set()
        return search.parse(task) if step == "parse" else search.best()

    with pytest.raises(StoppedError):
        outer.run(lambda: Stop().run(decoder.run, task, read))
    assert translations(decoder, "b")[0][0] == "z"


def test_a_stop_limits_the_memory_of_a_search():
    decoder, long = decoder_for(GRAMMAR, beam=5, swap=20), "a b " * 200
    with pytest.raises(InputError, match="out of memory"):
        Stop(10**7).run(translations, decoder, long)
    assert Stop(10**7).run(translations, decoder, "b")[0][0] == "z"
    assert len(translations(decoder, long)[0][0].split()) == 400


def interrupted(command, times):
    """Send Ctrl-C once the first line is out and the second is being searched."""
    with subprocess.Popen(
        [sys.executable, *command],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            print("Danke schön", file=process.stdin, flush=True)
            assert process.stdout.readline()
            print(ENDLESS, file=process.stdin, flush=True)
            time.sleep(0.7)
            for _ in range(times):
                os.killpg(process.pid, signal.SIGINT)
                time.sleep(0.002)
            return process.wait(15), process.stdout.read(), process.stderr.read()
        finally:
            process.kill()


@pytest.mark.parametrize(("jobs", "times"), [(1, 1), (2, 1), (1, 5), (2, 5)])
def test_ctrl_c_ends_the_command_quietly(example, jobs, times):
    command = "-m", "cascade", "translate", "-q", "--no-stored", "--beam", "0", "-j", str(jobs)
    assert interrupted(command, times) == (130, "", "")


def test_a_program_goes_on_translating_after_ctrl_c(example):
    script = """import cascade
translator = cascade.Translator(cascade.example_model(), beam=0, stored=False)
print(translator.translate(input()), flush=True)
try:
    translator.translate(input())
except KeyboardInterrupt:
    print(translator.translate("am Montag"))
"""
    assert interrupted(["-c", script], 1) == (0, "on Monday\n", "")
