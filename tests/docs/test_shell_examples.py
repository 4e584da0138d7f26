"""Runs every shell example of the README and the docs through the installed command.

A page runs from top to bottom in a scratch folder of its own, which `starting_folder` fills.

- A block marked `file=NAME` is added to the end of that file.
- An `sh` block is a script, and each of its commands must succeed.
- In a `console` block, what follows a `$ command` is its standard output. The status must be 0,
  unless the command ends in a comment such as `# exit status 1`.
"""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "examples" / "appointments"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BIN = Path(sys.executable).parent

# The only lines that are not run. Each is reported as a skipped test.
NOT_RUN = {
    r"^make |^pip install ": "it installs packages or runs these tests",
    r"^\. \.venv/bin/activate": "the tests have their own environment",
    r"^cascade serve": "it runs until it is stopped",
    r"^dask | --scheduler ": "it needs a cluster",
    **({} if shutil.which("dot") else {r"^dot ": "Graphviz is not installed"}),
}
NETWORK = re.compile(r"\b(curl|wget|ssh|nc|git clone|pip|dask)\s|--scheduler|tcp://")
SCRIPTS = "sh", "bash", "shell"
FENCE = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
PROMPT = re.compile(r"^\$ ((?:.*\\\n)*.*)\n", re.MULTILINE)


def blocks_of(text):
    """The language, the file name if any, and the text of each block."""
    for _, language, rest, body in FENCE.findall(text):
        file = re.search(r"file=(\S+)", rest)
        yield language, file and file[1], textwrap.dedent(body)


def commands_of(language, body):
    """Each script or command of a block, with the output that is shown for it, or None."""
    if language in SCRIPTS:
        return [(body.replace("\\\n", " "), None)]
    if language != "console":
        assert not re.search(r"^\$ |^cascade ", body, re.MULTILINE), f"mark as shell:\n{body}"
        return []
    before, *steps = PROMPT.split(body)
    assert not before, f"a console block starts with a prompt:\n{body}"
    commands = (command.replace("\\\n", " ") for command in steps[::2])
    return list(zip(commands, steps[1::2], strict=True))


def reason_not_to_run(line):
    return next((why for pattern, why in NOT_RUN.items() if re.search(pattern, line)), None)


def shell(script, folder):
    """The finished process, and the folder in which it ended."""
    assert (BIN / "cascade").exists(), "the package is not installed beside this Python"
    assert not NETWORK.search(script), f"an example may not use the network:\n{script}"
    last_folder = folder / ".last-folder"
    settings = {
        "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
        "COLUMNS": "80",
        "LAST_FOLDER": str(last_folder),
    }
    result = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", f"trap 'pwd > \"$LAST_FOLDER\"' EXIT\n{script}"],
        cwd=folder,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=900,  # the first command may have to compile the inner loops
    )
    ended_in = Path(last_folder.read_text("utf-8").rstrip("\n"))
    last_folder.unlink()
    return result, ended_in


def run_page(text, folder):
    for language, file, body in blocks_of(text):
        if file:
            with (folder / file).open("a", encoding="utf-8") as stream:
                stream.write(body)
            continue
        for command, shown in commands_of(language, body):
            lines = [line for line in command.splitlines() if not reason_not_to_run(line)]
            if not lines:
                continue
            result, folder = shell("\n".join(lines), folder)
            status = shown is not None and re.search(r"# exit status (\d+)$", command)
            report = f"{command}\n{result.stdout}{result.stderr}"
            assert result.returncode == (int(status[1]) if status else 0), report
            assert shown is None or result.stdout == shown, report


@pytest.fixture(scope="module")
def starting_folder(tmp_path_factory):
    """The example's files, here and where a clone has them, and the README's `model`."""
    folder = tmp_path_factory.mktemp("start")
    shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True)
    shutil.copytree(EXAMPLE, folder / EXAMPLE.relative_to(ROOT))
    result, _ = shell("cascade train train.de train.en -g grammar.grm -o model", folder)
    assert result.returncode == 0, result.stderr
    return folder


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_examples_of_a_page_do_what_it_shows(page, starting_folder, tmp_path):
    run_page(page.read_text("utf-8"), shutil.copytree(starting_folder, tmp_path / "page"))


LEFT_OUT = [
    (name_of(page), line)
    for page in PAGES
    for language, file, body in blocks_of(page.read_text("utf-8"))
    if not file and language in (*SCRIPTS, "console")
    for line in re.findall(r"^(?:\$ )?(.+)", body.replace("\\\n", " "), re.MULTILINE)
    if reason_not_to_run(line)
]


@pytest.mark.never_runs
@pytest.mark.parametrize(("page", "line"), LEFT_OUT)
def test_a_line_that_cannot_run_here(page, line):
    pytest.skip(f"{page}: `{line.partition('#')[0].strip()}`: {reason_not_to_run(line)}")


def test_every_exception_is_needed():
    assert {reason_not_to_run(line) for _, line in LEFT_OUT} == set(NOT_RUN.values())


@pytest.mark.parametrize(
    "block",
    [
        "sh\nfalse\ntrue",
        "sh\nfalse | cat",
        "console\n$ echo this\nthat",
        "console\n$ false",
        "console\n$ true  # exit status 1",
        "\ncascade translate",
    ],
)
def test_a_wrong_example_fails(block, tmp_path):
    with pytest.raises(AssertionError):
        run_page(f"```{block}\n```\n", tmp_path)
