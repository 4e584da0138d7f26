import pytest
from teaching import SMALL

import cascade


@pytest.fixture
def translator(example):
    return cascade.Translator(example)


@pytest.fixture(scope="session")
def small_model():
    return cascade.train_model(SMALL, languages=("en", "de"))


@pytest.fixture
def small(small_model, tmp_path):
    """The folder of a model that trains in an instant."""
    cascade.save_model(small_model, tmp_path / "small")
    return tmp_path / "small"
