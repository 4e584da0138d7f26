import re
import subprocess
import sys
from pathlib import Path

MODULES = {
    "test_module.py": 'pytest.importorskip("no_such_package")',
    "test_functions.py": """
def test_package(): pytest.importorskip("no_such_package")
@pytest.mark.skipif(True, reason="needs a program")
def test_program(): pass
@pytest.mark.never_runs
def test_never(): pytest.skip()
@pytest.mark.xfail
def test_known_fault(): assert False
""",
}


def test_each_kind_of_skip_fails_with_the_option_unless_it_is_marked(tmp_path):
    for name, text in MODULES.items():
        (tmp_path / name).write_text(f"import pytest\n{text}")
    (tmp_path / "pytest.ini").write_text(f"[pytest]\npythonpath = '{Path(__file__).parent}'")

    def outcomes(*options):
        command = [sys.executable, "-m", "pytest", "-q", "-p", "no_skips", *options]
        output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
        return set(re.findall(r"\d+ (?:failed|skipped|xfailed|error)", output.splitlines()[-1]))

    assert outcomes() == {"4 skipped", "1 xfailed"}
    strict = outcomes("--no-skips", "--continue-on-collection-errors")
    assert strict == {"1 failed", "2 error", "1 skipped", "1 xfailed"}
