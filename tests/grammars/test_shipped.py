import random
import re

import pytest
from num2words import num2words

import cascade
from cascade.grammar.syntax.loading import load_grammar

LANGUAGES = "de", "es", "it", "fr"


def sample(count, digits):
    rng = random.Random(digits)
    dense = [rng.randrange(1, 10 ** rng.randint(3, digits)) for _ in range(count)]
    sparse = [int("1" + "".join(rng.choices("0001", k=digits - 1))) for _ in range(50)]
    return [*range(1, 300), *dense, *sparse, 10**digits - 1]


def spelled(number, language, kind):
    # num2words drops a letter of "diciotto" after the hundreds, and keeps a plural before "ième".
    words = num2words(number, lang=language, to=kind).replace("dicott", "diciott")
    return re.sub("(vingt|cent|million)sième", r"\1ième", words)


def english(number, kind):
    return num2words(number, lang="en", to=kind).replace(",", "")


@pytest.mark.parametrize("language", LANGUAGES)
def test_their_own_tests_pass_and_reach_every_pattern(language):
    report = cascade.check_grammar(f"{language}-en")
    assert report.passed, str(report)
    assert "no test reaches" not in str(report)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_category_has_a_test_and_a_reject_line(language):
    grammar = load_grammar(f"{language}-en")
    cases = [case for case in grammar.cases if case.direction != "backward"]
    for rejects in True, False:
        checked = {case.label for case in cases if (case.target is None) == rejects}
        accepts_all = grammar.labels_with("rewrite") if rejects else set()
        assert checked == set(grammar.level_of) - accepts_all


@pytest.mark.parametrize("language", LANGUAGES)
def test_cardinals_agree_with_num2words(language):
    category = cascade.Category(f"{language}-en", "NUMBER")
    for number in [0, *sample(1000, 9)]:
        assert category.apply(spelled(number, language, "cardinal")) == english(number, "cardinal")
        assert category.apply(str(number)) == str(number)


@pytest.mark.parametrize("language", LANGUAGES)
def test_ordinals_agree_with_num2words(language):
    category = cascade.Category(f"{language}-en", "ORDINAL")
    for number in sample(700, 9):
        source = spelled(number, language, "ordinal")
        assert category.apply(source) == english(number, "ordinal"), source


def test_a_grammar_alone_translates_a_line():
    translator = cascade.Translator(grammars="de-en")
    assert translator.translate("am dritten Mai um halb drei") == (
        "on the third of May at half past two"
    )


def test_a_lexicon_with_features_still_serves_as_a_string_file(tmp_path):
    (tmp_path / "g.grm").write_text("export W = StringFile['es-en/nouns.tsv'];\n")
    assert cascade.Category(tmp_path / "g.grm", "W").apply("cama") == "bed"
