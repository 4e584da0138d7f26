"""The commands that help to write the next rule: label, suggest, lexicon and coverage."""

import json
from pathlib import Path

import pytest

DAYS = {"dritten": "third", "ersten": "first"}
MONTHS = {"Mai": "May", "Juni": "June"}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pairs = [
        (f"{verb} am {day} {month}", f"{english} on {MONTHS[month]} {DAYS[day]}")
        for verb, english in [("komm", "come"), ("geh", "go")]
        for day in DAYS
        for month in MONTHS
    ]
    pairs += [*DAYS.items(), *MONTHS.items(), ("komm", "come"), ("geh", "go"), ("am", "on")] * 3
    Path("src").write_text("".join(f"{source}\n" for source, _ in pairs))
    Path("tgt").write_text("".join(f"{target}\n" for _, target in pairs))
    lines = [f"@DAY # {s} # {t}" for s, t in DAYS.items()]
    Path("g.grm").write_text("\n".join(lines + [f"@MONTH # {s} # {t}" for s, t in MONTHS.items()]))
    Path("date.grm").write_text("@DATE # am @DAY @MONTH # on @MONTH @DAY")
    Path("tags.tsv").write_text("Mai\tNN\nJuni\tNN\nkomm\tV$\n")


def test_the_labelled_corpus_and_the_hierarchical_alignment(run):
    lines = run("label", "src", "tgt", "-g", "g.grm")[1].splitlines()
    assert lines[0] == "@SENTENCE # komm am @DAY @MONTH # come on @MONTH @DAY"
    output = run("label", "src", "tgt", "-g", "g.grm", "-g", "date.grm", "--hierarchy")[1]
    [date] = json.loads(output.splitlines()[0])["spans"]
    assert (date["label"], date["source"], date["sure"]) == ("DATE", [1, 4], [[1, 1]])
    assert [child["sure"] for child in date["children"]] == [[[3, 2]], [[2, 3]]]


def test_suggestions_are_ranked_by_coverage_and_can_be_pasted(run):
    output = run("suggest", "src", "tgt", "-g", "g.grm", "--top", 1)[1]
    assert output == "@NEW # am @DAY @MONTH # on @MONTH @DAY  ## 8 times, 24 words\n"
    Path("new.grm").write_text(output)
    assert run("translate", "-g", "g.grm", "-g", "new.grm", stdin="am ersten Mai")[1] == (
        "on May first\n"
    )


def test_lexicons_come_from_a_tag_list_from_tagged_text_or_from_a_dictionary(run):
    expected = "@NN # Juni # June\n@NN # Mai # May\n@V_24 # komm # come\n"
    assert run("lexicon", "src", "tgt", "--tags", "tags.tsv")[1] == expected
    tagged = [
        " ".join(f"{word}/{'NN' if word in MONTHS else 'X'}" for word in line.split())
        for line in Path("src").read_text().splitlines()
    ]
    Path("tagged").write_text("\n".join(tagged))
    assert run("lexicon", "tagged", "tgt", "--tagged")[1].startswith(expected[:34])
    Path("words.tsv").write_text("Mai\tMay\nHund\tdog\n")
    assert run("lexicon", "--tags", "tags.tsv", "--dictionary", "words.tsv", "-o", "out")[0] == 0
    assert run("apply", "out", "NN", stdin="Mai\nHund")[1] == "May\n\n"


def test_terms_that_always_go_together_have_a_phi_squared_of_one(run):
    rows = run("lexicon", "src", "tgt", "--measure", "phi2")[1].splitlines()
    assert {"Mai\tMay\t1\t7", "dritten Mai\tMay third\t1\t2"} <= set(rows)


def test_coverage_worked_on_paper(run):
    grammars = "-g", "g.grm", "-g", "date.grm"
    text = "komm am dritten Mai\nHund Juni Hund Katze"
    found = json.loads(run("coverage", *grammars, "--corpus", "src", "--json", stdin=text)[1])
    assert found["unknown"] == [["Hund", 2], ["Katze", 1]]
    assert found["ngrams"] == [62.5, 50, 50, 50, 0]
    assert found["levels"] == [[["DAY", "MONTH"], 37.5], [["DATE"], 37.5]]
    assert "unknown tokens: 1 of 2" in run("coverage", stdin="Montag Xyz")[1]
