import sys
from pathlib import Path

import numpy as np
import pytest

from cascade.support.memory.mapping import joined, map_array

pytestmark = pytest.mark.system

KINDS = [np.dtype("i1"), np.dtype("i4"), np.dtype("i4,i4,f4"), np.dtype("i4,i4,i4,i4,i4")]


def saved(folder, name, array):
    np.save(folder / name, array)
    return map_array(folder / f"{name}.npy")


def random_array(rng, kind):
    size = rng.choice([0, 1, 1000, 4096, 5003]) * kind.itemsize
    return rng.integers(0, 100, size, np.uint8).view(kind)


@pytest.mark.parametrize("gaps", [False, True])
def test_joined_arrays_hold_their_parts_and_leave_the_files_alone(tmp_path, gaps):
    rng = np.random.default_rng(0)
    for round_ in range(60):
        arrays = [random_array(rng, KINDS[round_ % len(KINDS)]) for _ in range(3)]
        parts = [
            saved(tmp_path, f"{round_}-{n}", array) if rng.random() < 0.7 else array
            for n, array in enumerate(arrays)
        ]
        whole, starts = joined(parts, gaps)
        for array, start in zip(arrays, starts, strict=True):
            assert whole[start : start + len(array)].tobytes() == array.tobytes()
        assert gaps or whole.tobytes() == np.concatenate(arrays).tobytes()
        whole[:] = np.zeros(1, whole.dtype)
        assert [part.tobytes() for part in parts] == [array.tobytes() for array in arrays]


def test_a_file_that_was_replaced_is_still_the_one_that_is_joined(tmp_path):
    first = saved(tmp_path, "a", np.arange(5000))
    (tmp_path / "a.npy").unlink()
    second = saved(tmp_path, "a", np.zeros(3, np.int64))
    assert joined([first, second])[0].tolist() == [*range(5000), 0, 0, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="counts what /proc shows")
def test_files_are_closed_with_their_arrays(tmp_path):
    before = len(list(Path("/proc/self/fd").iterdir()))
    for number in range(20):
        joined([saved(tmp_path, str(number), np.arange(9)), np.arange(2)])
    assert len(list(Path("/proc/self/fd").iterdir())) <= before


def test_objects_and_wrong_lengths_are_refused(tmp_path):
    np.save(tmp_path / "objects", np.array([None]), allow_pickle=True)
    np.save(tmp_path / "numbers", np.arange(4))
    (tmp_path / "short.npy").write_bytes((tmp_path / "numbers.npy").read_bytes()[:-8])
    for name in "objects", "short":
        with pytest.raises(ValueError, match="does not hold"):
            map_array(tmp_path / f"{name}.npy")
