import pickle

from cascade.support.errors import InputError, Place


def test_a_message_shows_as_much_of_the_place_as_is_known():
    places = [None, Place("f"), Place("f", 2), Place("f", 2, 7)]
    messages = [str(InputError("bad", place)) for place in places]
    assert messages == ["bad", "f: bad", "f:2: bad", "f:2:7: bad"]


def test_an_error_can_cross_processes():
    assert str(pickle.loads(pickle.dumps(InputError("bad", Place("f", 2))))) == "f:2: bad"
