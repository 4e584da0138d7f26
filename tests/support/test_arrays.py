import numpy as np

from cascade.support.arrays import offsets_of


def test_offsets():
    assert offsets_of([2, 0, 3]).tolist() == [0, 2, 2, 5]
    assert offsets_of([]).tolist() == [0]
    assert offsets_of(np.full(4, 2**30, np.int32))[-1] == 2**32
