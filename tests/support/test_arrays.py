import numpy as np

from cascade.support.arrays import offsets_of, ranges_of


def test_offsets():
    assert offsets_of([2, 0, 3]).tolist() == [0, 2, 2, 5]
    assert offsets_of([]).tolist() == [0]
    assert offsets_of(np.full(4, 2**30, np.int32))[-1] == 2**32


def test_ranges_follow_each_other_and_may_be_empty():
    assert ranges_of(np.array([5, 9, 0]), np.array([2, 0, 3])).tolist() == [5, 6, 0, 1, 2]
