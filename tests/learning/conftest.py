import pytest

import cascade


@pytest.fixture
def translator(example):
    return cascade.Translator(example)


@pytest.fixture
def folder(example, tmp_path):
    cascade.save_model(example, tmp_path / "model")
    return tmp_path / "model"
