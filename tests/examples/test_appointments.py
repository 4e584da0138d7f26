"""The shipped corpus is parallel, and its held-out sets are held out."""

import itertools
import re

import pytest

from cascade.support.disk.folders import shipped

PARTS = ("train", "dev", "test")


def lines(name):
    return (shipped("examples") / "appointments" / name).read_text("utf-8").splitlines()


@pytest.mark.parametrize("part", PARTS)
def test_the_sides_run_in_step(part):
    for german, english in zip(lines(f"{part}.de"), lines(f"{part}.en"), strict=True):
        assert german[-1] == english[-1]


@pytest.mark.parametrize("parts", list(itertools.combinations(PARTS, 2)))
def test_no_sentence_is_in_two_sets(parts):
    one, other = (
        {tuple(re.findall(r"\w+", line.lower())) for line in lines(f"{part}.de")} for part in parts
    )
    assert not one & other


def test_the_sentence_that_the_manual_shows_is_not_in_the_training_text():
    assert "Wir treffen uns am Montag." in lines("test.de")
