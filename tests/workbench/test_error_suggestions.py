"""`suggest --from-errors`, on a made-up language whose rules are known."""

import random
from itertools import product

import pytest
from corpora import write_pairs

import cascade
from cascade.train.mending.folds import splits_of

GRAMMAR = """\
@DAY # @(lun|mar|jue|vie):1 # @(Monday|Tuesday|Thursday|Friday):1
@WHEN # el @DAY # on @DAY
value @DAY
"""
DAYS = {"lun": "Monday", "mar": "Tuesday", "jue": "Thursday", "vie": "Friday"}
FOOD = {"pan": "bread", "sopa": "soup", "queso": "cheese", "arroz": "rice"}
VERBS = {"como": "I eat", "pido": "I order", "vendo": "I sell"}
PAIRS = [
    (f"{verb} {food} el {day} .", f"{VERBS[verb]} {FOOD[food]} on {DAYS[day]} .")
    for verb, food, day in product(VERBS, FOOD, DAYS)
]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suggest")
    (folder / "days.grm").write_text(GRAMMAR)
    trained = cascade.train_model(PAIRS, folder / "days.grm", tokenized=True)
    cascade.save_model(trained, folder / "model")
    return folder / "model"


def suggested(model, pairs):
    return cascade.suggest_from_errors(cascade.Translator(model), pairs)


def test_an_unknown_word_joins_the_category_whose_neighbours_it_has(model):
    pairs = [(f"como {food} el viernes .", f"I eat {FOOD[food]} on Friday .") for food in FOOD]
    (found,) = suggested(model, pairs)
    assert (found.pattern, found.cause) == ("@DAY # viernes # Friday", "unknown words")
    assert (len(found.mended), found.broken, found.tried) == (4, (), 4)
    assert {line.after for line in found.mended} == {target for _, target in pairs}


def test_an_unknown_word_joins_an_induced_category_too():
    model = cascade.induce_model(PAIRS, tokenized=True, levels=1)
    label = next(each.label for each in model.grammar.patterns if each.source == ("lun",))
    pairs = [(f"como {food} el dom .", f"I eat {FOOD[food]} on Sunday .") for food in FOOD]
    assert suggested(model, pairs)[0].pattern == f"@{label} # dom # Sunday"


def test_a_pattern_gets_a_slot_and_serves_words_that_no_error_had(model, tmp_path):
    pairs = [
        (f"como pan {day} pasado .", f"I eat bread last {DAYS[day]} .") for day in ("lun", "mar")
    ]
    found = suggested(model, pairs)
    assert found[0].pattern == "@NEW # @DAY pasado # last @DAY"
    (tmp_path / "new.grm").write_text(found[0].pattern)
    translator = cascade.Translator(model, tmp_path / "new.grm")
    assert translator.translate("vendo sopa vie pasado .") == "I sell soup last Friday ."


def test_sources_that_differ_in_a_word_share_a_line(model):
    pairs = [
        (f"{verb} {word} el lun .", f"{VERBS[verb]} milk on Monday .")
        for verb, word in product(VERBS, ("leche", "lechita"))
    ]
    assert [each.pattern for each in suggested(model, pairs)] == ["@NEW # @(leche|lechita) # milk"]


def test_no_line_contradicts_the_corpus_or_adds_a_number_or_a_negation(model):
    pairs = [("como pan .", "I eat toast ."), ("como uva .", "I eat 3 .")]
    pairs += [("vendo higo .", "I sell nothing ."), ("pido miel .", "I order honey .")]
    lines = [each.pattern for each in suggested(model, pairs)]
    assert "@NEW # miel # honey" in lines and "@NEW # pan # toast" not in lines
    assert not any("3" in line or "nothing" in line for line in lines)


def test_the_counts_are_those_of_translating_with_the_pasted_line(model, run, translate, tmp_path):
    pairs = [(f"{verb} vino .", f"{VERBS[verb]} wine .") for verb in VERBS]
    pairs += [("como miel el jue .", "I eat honey on Thursday ."), PAIRS[0]]
    file = write_pairs(tmp_path / "dev.tsv", pairs)
    status, output, messages = run("suggest", file, "-m", model, "--from-errors", "--examples", 1)
    assert status == 0 and "unknown words: 2 pattern(s) for 4 line(s)" in messages
    assert output.startswith("@NEW # vino # wine  ## unknown words; mends 3 and breaks 0 of 3;")
    (tmp_path / "new.grm").write_text(output)
    sources, targets = zip(*pairs, strict=True)
    assert translate(sources, "-m", model, "-g", tmp_path / "new.grm") == list(targets)


def test_right_translations_and_bad_arguments_get_a_sentence(model, run, tmp_path):
    file = write_pairs(tmp_path / "dev.tsv", [("como pan .", "I eat bread .")])
    status, output, messages = run("suggest", file, "-m", model, "--from-errors")
    assert (status, output) == (0, "") and "nothing to suggest" in messages
    for arguments in [file, "--from-errors"], ["-m", model], ["-g", "de-en", "--from-errors"]:
        status, output, messages = run("suggest", *arguments)
        assert (status, output) == (2, "") and "give" in messages


def framed_pairs(count):
    """Word for word, but for a frame that is too wide for training to learn."""
    dice, words = random.Random(0), [f"w{a}{b}" for a, b in product("abcde", repeat=2)]
    for number in range(count):
        source = " ".join(dice.choices(words, k=(11, 11, 3, 4, 5)[number % 5]))
        target = source.replace("w", "v")
        if number % 5:
            yield f"{source} .", f"{target} ."
        else:
            yield f"cuesta {source} .", f"does {target} cost ."


def test_without_pairs_the_errors_come_from_a_cross_validation():
    translator = cascade.Translator(cascade.train_model(list(framed_pairs(120)), tokenized=True))
    best = cascade.suggest_from_errors(translator, count=3)[0]
    assert best.pattern == "@NEW # cuesta @* . # does @* cost ."
    assert len(best.mended) > 5 and not best.broken


def test_induce_keeps_that_pattern_in_a_file_whose_tests_pass(tmp_path):
    pairs = list(framed_pairs(420))
    pairs, framed = pairs[:220], pairs[220::5]
    cascade.save_model(cascade.induce_model(pairs, tokenized=True), tmp_path / "m")
    trained, induced = (
        sum(translator.translate(source) != target for source, target in framed)
        for model in (cascade.train_model(pairs, tokenized=True), tmp_path / "m")
        for translator in [cascade.Translator(model)]
    )
    assert 2 * induced < trained
    assert (
        "@FRAME # cuesta @* . # does @* cost ." in (tmp_path / "m/grammar/patterns.grm").read_text()
    )
    report = cascade.check_grammar(tmp_path / "m" / "grammar")
    assert report.passed and report.checks


def test_a_fold_never_trains_on_a_source_that_it_holds_out():
    pairs = [(f"s{number % 23}", f"t{number}") for number in range(60)]
    splits = splits_of(pairs, pairs, 1000)
    assert sorted(source for _, held in splits for source, _ in held) == sorted(dict(pairs))
    assert all(dict(rest).keys() == dict(pairs).keys() - dict(held).keys() for rest, held in splits)


def test_explain_offers_the_general_line_unless_a_pair_speaks_against_it(model):
    translator = cascade.Translator(model)
    why = cascade.explain(translator, "como pan lun pasado .", want="I eat bread last Monday .")
    assert why.mending.general == ("@FIX # @DAY pasado # last @DAY", 0)
    assert "@FIX # @DAY pasado # last @DAY" in str(why) and "last @DAY" in why.to_html()
    why = cascade.explain(translator, "como pan el lun .", want="I eat bread by Monday .")
    assert why.mending.general is None


def test_suggesting_by_coverage_leaves_out_what_the_grammar_has(model):
    found = cascade.suggest_patterns(cascade.label_pairs(PAIRS, model=model), label_share=0.3)
    assert found and "@NEW # el @DAY # on @DAY" not in [each.pattern for each in found]


def test_a_new_noun_that_starts_its_sentence_keeps_its_capital(example):
    pairs = [("Kantine passt mir gut.", "Canteen suits me fine.")]
    found = cascade.suggest_from_errors(cascade.Translator(example), pairs)
    assert found[0].pattern.lower() == "@new # kantine # canteen" and "Kantine" in found[0].pattern


def test_a_corrected_training_pair_counts_as_new():
    model = cascade.train_model([*PAIRS, ("pido miel .", "I order honney .")], tokenized=True)
    found = suggested(model, [("pido miel .", "I order honey .")])
    assert found[0].pattern == "@NEW # miel # honey"


def test_one_pair_does_not_prove_a_spelled_number(model):
    assert not suggested(model, [("como veintinueve .", "I eat two .")])


def test_swapped_sides_get_a_warning(model, caplog):
    suggested(model, [(target, source) for source, target in PAIRS])
    assert "few words of the sources" in caplog.text


def test_explain_ties_a_changed_number_to_its_sentence(model):
    why = cascade.explain(cascade.Translator(model), "como 3 pan .", want="I eat 4 bread .")
    assert why.hint.line == "@FIX # @^ como 3 pan . @$ # I eat 4 bread ."
