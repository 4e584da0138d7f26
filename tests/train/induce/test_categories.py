"""Categories of words, on a made-up corpus whose classes are known."""

import logging
import random
from itertools import product

import numpy as np

from cascade import Translator, export_levels, induce_model, load_model, save_model, train_model
from cascade.train.induce.selection import is_clearly_lower

DAYS, FOOD, NAMES = ["lun", "mar", "jue", "vie"], ["pan", "sopa", "queso"], ["Ott", "Ruiz", "Lang"]
PAIRS = [
    (f"{verb} {food} el {day} con {name}", f"{verb}x {food}x on {day}x with {name}")
    for verb, food, day, name in product(["como", "pido"], FOOD, DAYS, NAMES)
]


def categories(text):
    found = {}
    for label, source, *_ in (line.split(" # ") for line in text.splitlines() if line[:1] == "@"):
        found.setdefault(label, set()).add(source)
    return found


def test_words_that_fill_the_same_slots_form_a_category_that_can_be_edited(tmp_path):
    save_model(induce_model(PAIRS, tokenized=True, levels=1), tmp_path / "m")
    file = tmp_path / "m" / "grammar" / "categories.grm"
    found = categories(file.read_text())
    assert sorted(map(sorted, found.values())) == sorted(map(sorted, [DAYS, FOOD, NAMES]))
    assert found["@LIKE_NAME"] == set(NAMES)
    days = next(label for label, words in found.items() if words == set(DAYS))
    file.write_text(f"{file.read_text()}{days} # dom # domx\n")
    assert (
        Translator(tmp_path / "m").translate("como pan el dom con Ott").endswith("on domx with Ott")
    )


def test_what_does_not_help_on_held_out_pairs_is_not_kept(caplog):
    dice, words = random.Random(0), [f"w{letter}" for letter in "abcdefghijklmnop"]
    lines = {" ".join(sorted(dice.sample(words, 5))) for _ in range(1100)}
    pairs = [(line, line.replace("w", "v")) for line in sorted(lines)]
    with caplog.at_level(logging.INFO, "cascade"):
        induced = induce_model(pairs, tokenized=True)
    assert "held-out pairs, with nothing induced: 0.00" in caplog.text
    assert list(export_levels(induced)) == list(export_levels(train_model(pairs, tokenized=True)))


def test_a_fixed_phrase_is_a_member_like_a_word(tmp_path):
    more = [(s.replace("pan", "arroz frito"), t.replace("panx", "fried rice")) for s, t in PAIRS]
    save_model(induce_model([*PAIRS, *more], tokenized=True, levels=1), tmp_path / "m")
    found = categories((tmp_path / "m" / "grammar" / "categories.grm").read_text())
    assert {*FOOD, "arroz frito"} in found.values()


def test_a_category_that_is_renamed_in_the_model_keeps_its_patterns_and_weights(tmp_path):
    save_model(induce_model(PAIRS, tokenized=True, levels=1), tmp_path / "m")
    line = "con Lang como pan con Ott"
    before = load_model(tmp_path / "m")
    file = tmp_path / "m" / "grammar" / "categories.grm"
    file.write_text(file.read_text().replace("@LIKE_NAME", "@PERSON"))
    after = load_model(tmp_path / "m")
    assert Translator(after).nbest(line, 30) == Translator(before).nbest(line, 30)
    old, new = ("\n".join(export_levels(model)) for model in (before, after))
    assert "# con @LIKE_NAME # with @LIKE_NAME" in old
    assert sorted(new.split("\n")) == sorted(old.replace("@LIKE_NAME", "@PERSON").split("\n"))


def test_a_gain_must_be_larger_than_its_standard_error():
    before = np.full(100, 2)
    assert is_clearly_lower(before - np.repeat([1, -1, 0], [12, 6, 82]), before)  # 6 against 4.2
    assert not is_clearly_lower(before - np.repeat([1, -1, 0], [11, 7, 82]), before)
    assert not is_clearly_lower(before, before)


def test_a_dictionary_and_forms_add_members_that_the_corpus_lacks(tmp_path):
    def table(name, rows):
        (tmp_path / name).write_text("".join("\t".join(row) + "\n" for row in rows))
        return tmp_path / name

    def forms(lemma):
        return [(lemma, lemma, "N;SG"), (lemma, f"{lemma}s", "N;PL")]

    model = induce_model(
        PAIRS,
        tokenized=True,
        levels=1,
        dictionaries=table("d.tsv", [("caldo", "sopax"), ("pan", "panx"), ("luz", "luzx")]),
        source_forms=table("s.tsv", [row for word in ("sopa", "caldo") for row in forms(word)]),
        target_forms=table("t.tsv", forms("sopax")),
    )
    label = next(p.label for p in model.grammar.patterns if p.source == ("sopa",))
    members = {(*p.source, *p.target) for p in model.grammar.patterns if p.label == label}
    assert members == {(w, f"{w}x") for w in FOOD} | {("caldo", "sopax"), ("sopas", "sopaxs")}
