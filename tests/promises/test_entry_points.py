"""Every promise holds through every entry point, after corrections and with a glossary."""

import pytest
from corpora import appointments
from entry_points import ENTRY_POINTS, broken_through, taught, translate
from serving import saved

LINES = 300
GERMAN = [source for source, _ in appointments("test")]


@pytest.fixture(scope="module")
def model(example, tmp_path_factory):
    return taught(saved(example, tmp_path_factory.mktemp("taught") / "model"), appointments("dev"))


@pytest.mark.parametrize("entry_point", ENTRY_POINTS)
def test_no_promise_is_broken(model, entry_point):
    faults, checked = broken_through(entry_point, model, GERMAN, LINES, seed=3)
    assert faults == []
    assert checked > 0.8 * LINES


def test_all_entry_points_give_the_same_best_text(model):
    lines = [*GERMAN[:30], "  ".join(GERMAN[30:32]), f"({GERMAN[32]})", f"_{GERMAN[33]}"]
    lines = [line for line in lines if line not in {*dict(appointments()), *model.corrections}]
    first, *others = ([texts[0] for texts in each(model, lines)] for each in ENTRY_POINTS)
    assert others == [first] * len(others)


def test_the_checks_notice_a_lost_term_and_a_lost_correction(model):
    def forgetful(saved, lines):
        return [[text.replace("Zwurbel", "").lower()] for (text,) in translate(saved, lines)]

    faults, _ = broken_through(forgetful, model, GERMAN, LINES, seed=3)
    assert {"a glossary's term is there", "a correction comes back"} <= {f[0] for f in faults}
