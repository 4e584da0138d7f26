from math import log

import pytest

from cascade import InputError
from cascade.search.lattice import Arc, Lattice


def test_plf_gives_arcs_with_costs():
    lattice = Lattice.from_plf("((('a', 0.5, 1), ('ab', 0.5, 2)), (('b', 1.0, 1),),)")
    assert {arc[:4] for arc in lattice.arcs} == {
        (0, 1, "a", log(2)),
        (0, 2, "ab", log(2)),
        (1, 2, "b", 0.0),
    }


def test_positions_that_no_path_reaches_are_dropped():
    lattice = Lattice(((0, 5, "a", 0.0), (3, 5, "b", 0.0), (5, 9, "c", 0.0)))
    assert lattice.arcs == (Arc(0, 1, "a"), Arc(1, 2, "c"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a b c", "expected a lattice"),
        ("((('a', 0.5),),)", "expected a lattice"),
        ("(" * 5000, "expected a lattice"),
        ("((('a', 0, 1),),)", "must be above 0"),
        ("((('a', 1, 0),),)", "a later position"),
        ("((('a', 1, 2),),)", "past the end"),
        ("((('a b', 1, 1),),)", "one word"),
        ("((), (('a', 1, 1),))", "no path"),
    ],
)
def test_a_bad_lattice_is_refused_with_its_cause(line, cause):
    with pytest.raises(InputError, match=cause):
        Lattice.from_plf(line)
