"""The time and the room that `make demo` takes in a fresh clone of the last commit.

It starts without our cache and without pip's, so the time includes the downloads.
"""

import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

from harness import ROOT, print_row, start_table


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def megabytes(*folders):
    lines = subprocess.check_output(["du", "-smc", *folders], text=True).splitlines()
    return int(lines[-1].split()[0])


def time_demo(scratch):
    clone, cache = scratch / "clone", scratch / "cache"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    cache.mkdir()
    settings = os.environ | {"CASCADE_CACHE": str(cache), "PIP_CACHE_DIR": str(scratch / "pip")}
    settings.pop("PYTHONPATH", None)
    start_table("up to the end of", "seconds", "processor seconds", "MB of the clone and our cache")
    started, used = time.perf_counter(), processor_seconds()
    steps = {"making .venv": ".venv/bin/pip", "installing": ".venv/runnable", "the demo": "demo"}
    for step, target in steps.items():
        done = subprocess.run(["make", target], cwd=clone, env=settings, capture_output=True)
        if done.returncode:
            raise SystemExit(done.stderr.decode())
        seconds = time.perf_counter() - started, processor_seconds() - used
        print_row(step, *(f"{each:.0f}" for each in seconds), f"{megabytes(clone, cache):,}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        time_demo(Path(folder))
