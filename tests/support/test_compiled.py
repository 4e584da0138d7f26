import os
import shutil
import subprocess
import sys

from cascade.support.folders import PACKAGE

CALLEE = """from cascade.support.compiled import inline
@inline
def step(x):
    return x + {}
"""
CALLER = """from cascade.callee import step
from cascade.support.compiled import lean
@lean
def loop(x):
    return step(x)
"""
SCRIPT = "from cascade.caller import loop; print(loop(1), len(loop.stats.cache_hits))"


def test_the_cache_is_used_until_a_callee_in_another_file_changes(tmp_path):
    package = tmp_path / "cascade"
    shutil.copytree(PACKAGE / "support", package / "support")
    (package / "__init__.py").touch()
    (package / "caller.py").write_text(CALLER)
    environment = {**os.environ, "CASCADE_CACHE": str(tmp_path / "cache")}

    def result_and_hits(increment):
        (package / "callee.py").write_text(CALLEE.format(increment))
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [result_and_hits(n) for n in (1, 1, 5)] == [["2", "0"], ["2", "1"], ["6", "0"]]
