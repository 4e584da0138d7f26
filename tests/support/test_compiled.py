import ast
import gc
import math
import os
import pickle
import shutil
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from cascade.search.graph import OutOfRoomError
from cascade.support.compiled import compiled, inline, wide
from cascade.support.disk.folders import PACKAGE
from cascade.support.native import compiler
from cascade.support.native.processor import processor
from cascade.support.system import USES_LINUX, elf

CALLEE = """from cascade.support.compiled import inline
@inline
def step(x):
    return x + {}
"""
CALLER = """from cascade.callee import step
from cascade.support.compiled import compiled
@compiled
def loop(x):
    return step(x)
"""
SCRIPT = """import sys
from cascade.caller import loop
print(loop(1), "numba" in sys.modules, "llvmlite" in sys.modules)
"""
INDEXING = """import numpy as np
from cascade.support.compiled import compiled, inline
@inline
def step(numbers, index):
    return numbers[index]
@compiled
def loop(numbers, index):
    return step(numbers, index)
for index in 3, 4, -1:
    try:
        print(loop(np.arange(-1, 8)[1:5], index))
    except IndexError:
        print("caught")
"""
NEEDS_LLVM = str(not USES_LINUX or processor()[1] != "x86_64")
POINT = np.dtype([("x", "f4"), ("n", "i2")])


class Parts(NamedTuple):
    grid: np.ndarray
    points: np.ndarray
    factor: float
    is_wanted: bool


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CASCADE_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def run_copy(tmp_path):
    """The result of a loop in a new process, and whether that needed numba and LLVM."""
    package = tmp_path / "cascade"
    shutil.copytree(PACKAGE / "support", package / "support")
    (package / "__init__.py").touch()
    (package / "caller.py").write_text(CALLER)

    def run(increment):
        (package / "callee.py").write_text(CALLEE.format(increment))
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=os.environ, text=True).split()

    return run


def test_the_cache_is_used_without_numba_until_a_callee_in_another_file_changes(run_copy):
    results = [run_copy(n) for n in (1, 1, 5)]
    assert results == [["2", "True", "True"], ["2", "False", NEEDS_LLVM], ["6", "True", "True"]]


def test_prebuilt_code_is_used_and_damaged_code_is_compiled_again(run_copy, tmp_path):
    run_copy(1)
    prebuilt = tmp_path / "cascade/shipped/prebuilt"
    prebuilt.parent.mkdir()
    (tmp_path / "cache").rename(prebuilt)
    assert run_copy(1)[:2] == ["2", "False"]
    (file,) = (prebuilt / "loops").iterdir()
    data = file.read_bytes()
    file.write_bytes(data[:80] + bytes(20) + data[100:])
    assert [run_copy(1)[:2] for _ in range(2)] == [["2", "True"], ["2", "False"]]


def test_an_index_out_of_range_is_caught_only_with_the_switch_whatever_is_cached(tmp_path):
    (script := tmp_path / "indexing.py").write_text(INDEXING)

    def run(switch):
        settings = os.environ | {"CASCADE_CHECK_BOUNDS": switch}
        return subprocess.check_output([sys.executable, script], env=settings, text=True).split()

    unchecked = ["3", "4", "-1"]  # Even -1 reads beside the array, and not its last item.
    assert [run(switch) for switch in "010"] == [unchecked, ["3", "caught", "caught"], unchecked]


def test_steps_of_one_name_and_shared_steps_each_reach_their_own_code():
    def scaling(factor):
        return inline(lambda x: max(x, 0) * factor)

    twice, thrice = scaling(2), scaling(3)
    both = compiled(lambda x: twice(x) + 10 * thrice(x))

    @compiled
    def loop(x):
        return both(x) + 100 * twice(x)

    assert (loop(1), both(1)) == (232, 32)
    assert gc.isenabled()


@pytest.mark.system
@pytest.mark.parametrize("with_llvm", [False, True])
def test_arguments_results_and_errors_arrive_as_in_python(with_llvm, monkeypatch):
    if with_llvm:
        monkeypatch.setattr(elf, "load", lambda data, entry: None)

    def weigh(parts, span):
        if span[1] > len(parts.points):
            raise OutOfRoomError
        total = 0.0
        for number in range(span[0], span[1]):
            point = parts.points[number]
            total += math.exp(point["x"]) * parts.grid[number, 1] * parts.factor
            point["n"] -= 1
        return total, parts.points[0]["n"], parts.is_wanted

    loop, grid = compiled(weigh), np.arange(24.0).reshape(4, 6)
    for view, factor, flag in (grid, 0.5, True), (grid.T[::-2], np.float32(3), np.False_):
        ours, theirs = (np.array([(0.5, -2), (1, 7), (-3, 0)], POINT) for _ in range(2))
        expected = weigh(Parts(view, theirs, factor, flag), (0, 3))
        found = loop(Parts(view, ours, factor, flag), (np.int32(0), 3))
        assert found == pytest.approx(tuple(map(float, expected)))
        assert list(map(type, found)) == [float, int, bool]
        assert ours.tolist() == theirs.tolist()
    with pytest.raises(OutOfRoomError):
        loop(Parts(grid, ours, 1.0, True), (0, 4))


def test_a_loop_cannot_allocate_nor_write_to_a_constant_nor_take_objects():
    @compiled
    def allocate():
        return np.zeros(3).sum()

    @compiled
    def write(numbers):
        numbers[0] = 1

    with pytest.raises(Exception, match="zeros"):
        allocate()
    write(np.zeros(1, np.uint8))
    with pytest.raises(Exception, match="readonly"):
        write(np.frombuffer(b"a", np.uint8))
    with pytest.raises(TypeError, match="cannot take a list"):
        write([0])


def test_a_loop_that_would_need_numba_at_run_time_is_refused():
    with pytest.raises(TypeError, match="not in the C library"):
        compiled(lambda x: math.gamma(x))(2.5)


def test_a_step_is_compiled_once_for_all_constants_and_widths():
    @inline
    def doubled(number):
        return 2 * number

    @compiled
    def loop(numbers):
        return doubled(1) + doubled(numbers[0]) + doubled(len(numbers)) + wide(numbers[0])

    assert loop(np.array([2**30], np.int32)) == 4 + 3 * 2**30
    assert len(compiler.type_of(doubled.definition).dispatcher.signatures) == 1


def test_a_loop_travels_by_its_name():
    assert pickle.loads(pickle.dumps(wide)) is wide


def negative_indexes(source):
    for function in ast.walk(ast.parse(source)):
        decorators = set(map(ast.unparse, getattr(function, "decorator_list", ())))
        for node in ast.walk(function) if decorators & {"compiled", "inline", "vectorised"} else ():
            if isinstance(node, ast.Subscript):
                indexes = getattr(node.slice, "elts", [node.slice])
                yield from (
                    ast.unparse(node)
                    for i in indexes
                    if isinstance(i, ast.UnaryOp) and isinstance(i.op, ast.USub)
                )


def test_no_loop_counts_from_the_end_of_an_array():
    assert list(negative_indexes("@inline\ndef f(a): return a[0, -1] + a[-1:]")) == ["a[0, -1]"]
    assert [
        each for path in PACKAGE.rglob("*.py") for each in negative_indexes(path.read_bytes())
    ] == []
