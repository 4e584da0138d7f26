"""A long run goes to forks, which give the results of threads and leave nothing behind."""

import os
import signal
import subprocess
import sys
import time

import pytest
from corpora import EXAMPLE

from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import Portable, forking, run_in_order
from cascade.support.system.forks import CAN_FORK

pytestmark = pytest.mark.system


def worked(fault, number):
    time.sleep(0.005)  # Tasks must queue up.
    if number == 30 and fault:
        fault()
    return number, os.getpid()


def results(count, fault=None, is_safe=True):
    with forking(is_safe):
        return list(run_in_order(Portable(worked, fault), range(count), 2))


def test_only_a_long_and_safe_run_forks():
    numbers, processes = zip(*results(60), strict=True)
    forks = set(processes) - {os.getpid()}
    assert numbers == tuple(range(60)) and len(forks) == 2 * CAN_FORK
    for fork in forks:
        with pytest.raises(ProcessLookupError):
            os.kill(fork, 0)
    assert {own for _, own in results(2) + results(60, is_safe=False)} == {os.getpid()}


def test_an_error_keeps_its_place():
    def refuse():
        raise InputError("no", Place("file", 3))

    with pytest.raises(InputError) as caught:
        results(60, refuse)
    assert str(caught.value) == "file:3: no"


def test_a_killed_fork_is_an_error():
    parent = os.getpid()

    def die():
        if os.getpid() == parent:
            raise OSError("no worker process")
        os.kill(os.getpid(), signal.SIGKILL)

    with pytest.raises(OSError, match="was ended" if CAN_FORK else "no worker"):
        results(60, die)


def test_forks_end_with_a_killed_parent():
    script = """import os, time
from cascade.support.parallel.shards import Portable, forking, run_in_order
def work(number):
    if number == 30:
        print(flush=True)
    time.sleep(100 if number >= 30 else 0.005)
with forking(True):
    list(run_in_order(Portable(work), range(60), 2))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        parent.kill()
        assert parent.communicate(timeout=20)[0] == b""  # A fork would hold the pipe open.


def test_the_command_translates_alike_on_forks(translate):
    lines = (EXAMPLE / "train.de").read_text("utf-8").splitlines()
    lines = [f"{line} {number}" for number, line in enumerate((lines * 9)[:600])]
    assert translate(lines, "--json", "-j", 2) == translate(lines, "--json", "-j", 1)
