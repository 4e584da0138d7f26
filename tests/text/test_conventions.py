import json

import pytest

from cascade.support.errors import InputError
from cascade.text.conventions import Conventions

TEXT = ["L'homme dit : « viens ! »", "Il voit l'homme. Et il part à 14:30, et toi ?", ""]


def test_round_trip_through_json():
    learned = Conventions.learn(TEXT)
    loaded = Conventions.from_json(json.loads(json.dumps(learned.to_json())))
    assert loaded == learned
    assert loaded.tokenize("Il part.") == ["il", "part", "."]
    assert loaded.split("Il part.") == ["Il", "part", "."]
    assert [loaded.join(loaded.tokenize(line)) for line in TEXT[1:]] == TEXT[1:]


def test_verbatim_changes_nothing():
    verbatim = Conventions.from_json(Conventions.verbatim().to_json())
    assert verbatim.tokenize(" Il  part. ") == ["Il", "part."]
    assert verbatim.join(["a", "."], verbatim.scan("A")) == "a ."


def test_an_empty_text_teaches_nothing():
    assert Conventions.learn([]) == Conventions()


def test_damaged_data_is_refused():
    with pytest.raises(InputError, match="damaged"):
        Conventions.from_json({**Conventions().to_json(), "gaps": [["a", "b", "\n"]]})
