"""Runs the grammars and the Python in the docs, and follows their links."""

import re
from pathlib import Path

import pytest

import cascade
from cascade.cli.main import COMMANDS
from cascade.support.disk.folders import PACKAGE, shipped

DOCS = Path(__file__).resolve().parents[2] / "docs"
FENCE = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
GRAMMARS = [
    text
    for page in sorted(DOCS.glob("*.md"))
    for kind, file, text in FENCE.findall(page.read_text("utf-8"))
    if kind == "grm" and not file
]


@pytest.mark.parametrize("text", GRAMMARS)
def test_each_whole_grammar_loads_and_passes_its_tests(tmp_path, text):
    (tmp_path / "example.grm").write_text(text, "utf-8")
    report = cascade.check_grammar(tmp_path / "example.grm")
    assert report.passed, str(report)


def test_the_python_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(shipped("examples") / "appointments")
    blocks = FENCE.findall((DOCS / "python.md").read_text("utf-8"))
    names = {"out": tmp_path}
    exec("\n".join(text for kind, _, text in blocks if kind == "python"), names)
    assert len(names["outputs"]) == 60


def test_every_public_name_and_command_is_documented():
    api, commands = ((DOCS / name).read_text("utf-8") for name in ("python.md", "commands.md"))
    assert [name for name in cascade.__all__ if not re.search(rf"`{name}\b", api)] == []
    assert [name for name in COMMANDS if f"| `{name} " not in commands] == []


@pytest.mark.parametrize(
    "page", [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))], ids=lambda page: page.name
)
def test_links_and_module_names_lead_somewhere(page):
    text = FENCE.sub("", page.read_text("utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [heading.replace(" ", "-") for heading in headings], anchor
    for module in re.findall(r"`((?:\w+/)+\w+\.py)`", text):
        assert (PACKAGE / module).exists() or (DOCS.parent / module).exists(), module
