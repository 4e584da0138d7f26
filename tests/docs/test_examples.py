"""Runs the examples in the docs."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from cascade import check_grammar
from cascade.support.folders import shipped

DOCS = Path(__file__).resolve().parents[2] / "docs"
FENCE = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def test_the_tutorial_prints_what_it_shows(tmp_path):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "EXAMPLE": str(shipped("examples") / "appointments"),
    }
    commands = 0
    for _, file, text in FENCE.findall((DOCS / "tutorial.md").read_text("utf-8")):
        if file:
            with (tmp_path / file).open("a", encoding="utf-8") as stream:
                stream.write(text)
            continue
        for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            result = subprocess.run(
                command, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True
            )
            assert (result.stdout, result.returncode) == (shown, "FAIL" in shown), result.stderr
            commands += 1
    assert commands > 5


REFERENCE = FENCE.findall((DOCS / "grammar.md").read_text("utf-8"))


@pytest.mark.parametrize("text", [text for kind, _, text in REFERENCE if kind == "grm"])
def test_each_example_of_the_reference_loads_and_passes_its_tests(tmp_path, text):
    (tmp_path / "example.grm").write_text(text, "utf-8")
    report = check_grammar(tmp_path / "example.grm")
    assert report.passed, str(report)
