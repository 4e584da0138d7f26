"""Groups, lists, agreement, dropped, copied and glued slots, and rewrites, in every use."""

import random
import re
from itertools import product

import pytest
from searching import best, decoder_for, translations

import cascade
from cascade import Category, InputError, Translator
from cascade.align.graphs.matching import match_corpus
from cascade.grammar.fst.transducer import level_tree
from cascade.grammar.symbols import new_symbols
from cascade.grammar.syntax.loading import parse_grammar
from cascade.grammar.syntax.writing import format_grammar
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.text.tokenizer import split, split_word

GRAMMAR = """
@NOUN[gender=f] # chambre # room
@NOUN[gender=m] # lit # bed
@NOUN[gender=m] # hôtel # hotel
@ADJ[gender=f] # blanche # white
@ADJ[gender=m] # blanc # white
@ADJ # calme # quiet
@N # @(deux|trois):1 # @(two|three):1
@DAY # @(lundi|mardi|jeudi):1 # @(Monday|Tuesday|Thursday):1
@_UM # euh # um
@NP # @([gender=m] le|[gender=f] la) @NOUN[gender] @(@ADJ[gender])? # the @(@ADJ)? @NOUN
@NP # l' @+ @NOUN # this @NOUN
@DAYS # @DAY et @DAY # @DAY and @DAY
@DAYS # @DAY , @DAYS # @DAY , @DAYS
@AGE # @(âgé|âgée) de @(juste)? @N ans # @N @+ -year-old
@TWICE # @NOUN:1 encore # @NOUN:1 upon @NOUN:1
@SAID # @-_UM @DAY # on @DAY
"""
PAIRS = [
    ("la chambre blanche", "the white room"),
    ("le lit", "the bed"),
    ("l'hôtel", "this hotel"),
    ("lundi, jeudi, mardi et lundi", "Monday, Thursday, Tuesday and Monday"),
    ("âgé de trois ans", "three-year-old"),
    ("lit encore", "bed upon bed"),
    ("euh jeudi", "on Thursday"),
]
SOURCES, TARGETS = map(list, zip(*PAIRS, strict=True))


@pytest.fixture
def file(tmp_path):
    (tmp_path / "forms.grm").write_text(GRAMMAR, "utf-8")
    return tmp_path / "forms.grm"


def test_translating(file):
    assert list(Translator(grammars=file).translate_all(SOURCES)) == TARGETS


def test_what_does_not_agree_is_not_read(file):
    category = Category(file, "NP")
    read = [
        (article, noun, adjective)
        for article, noun, adjective in product(
            ("le", "la"), ("lit", "chambre"), ("blanc", "blanche", "calme")
        )
        if category.apply(f"{article} {noun} {adjective}")
    ]
    assert read == [
        ("le", "lit", "blanc"),
        ("le", "lit", "calme"),
        ("la", "chambre", "blanche"),
        ("la", "chambre", "calme"),
    ]


def test_reversing(file):
    outputs = list(Translator(grammars=file, reverse=True).translate_all(TARGETS))
    assert list(map(str.lower, outputs)) == [*SOURCES[:-1], "jeudi"]


def test_an_archive_and_the_written_text_load_as_the_same_grammar(file, tmp_path):
    cascade.compile_grammar(file, tmp_path / "forms.far", edits=1)
    assert list(Translator(grammars=tmp_path / "forms.far").translate_all(SOURCES)) == TARGETS
    grammar = parse_grammar(GRAMMAR)
    assert parse_grammar(format_grammar(grammar)) == grammar


def test_training_finds_each_form_in_the_corpus_and_the_model_keeps_it(file, tmp_path):
    found = match_corpus(
        parse_grammar(GRAMMAR).map_words(split_word, split_word),
        *(list(map(split, side)) for side in (SOURCES, TARGETS)),
    )
    wholes = [found.matches[end - 1] for end in found.offsets[1:]]
    assert [each.label for each in wholes] == ["NP", "NP", "NP", "DAYS", "AGE", "TWICE", "SAID"]
    assert [each.target for each in wholes] == [(0, len(split(line))) for line in TARGETS]
    cascade.save_model(cascade.train_model(PAIRS * 3, file), tmp_path / "model")
    translator = Translator(tmp_path / "model", stored=False)
    assert translator.translate("âgée de juste deux ans") == "two-year-old"
    assert "room upon room" in [each.text for each in translator.nbest("chambre encore", 5)]
    exported = "\n".join(cascade.export_levels(cascade.load_model(tmp_path / "model"), [1, 2]))
    (tmp_path / "exported.grm").write_text(exported, "utf-8")
    assert list(Translator(grammars=tmp_path / "exported.grm").translate_all(SOURCES)) == TARGETS


def test_a_rule_on_a_model_joins_the_models_agreement(file, tmp_path):
    cascade.save_model(cascade.train_model(PAIRS * 3, file), tmp_path / "model")
    (tmp_path / "more.grm").write_text("@NOUN[gender=f] # table # desk\n")
    translator = Translator(tmp_path / "model", tmp_path / "more.grm")
    assert "@_NOUN.gender-f # table" in str(cascade.explain(translator, "la table blanche"))


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_explaining(file, source, target):
    why = cascade.explain(Translator(grammars=file), source, want=target)
    assert (why.translation, why.wanted.verdict, len(why.steps)) == (target, "same", 1)
    assert target.split()[-1][-3:] in why.to_html()


def test_a_wanted_text_is_found_through_a_dropped_and_a_copied_slot(tmp_path):
    (file := tmp_path / "g.grm").write_text(
        "@A # a # x\n@A # a # y # 0.5\n@_B # b # z\n@C # @-_B @A:1 # @A:1 @A:1\n"
    )
    verdicts = [
        cascade.explain(Translator(grammars=file), "b a", w).wanted.verdict for w in ("y y", "x y")
    ]
    assert verdicts == ["lost", "order"]


def test_the_language_model_sees_a_slot_as_often_as_it_is_written():
    model = compile_ngrams(estimate([["x", "y", "x", "y"], ["z", "x"], ["y"]], 3))
    grammar = "@A # a # x y\n@_B # b # z z\n@C # @-_B @A:1 # @A:1 z @A:1\n"
    decoder = decoder_for(grammar, models={"lm": model}, lm=1.0)
    assert translations(decoder, "b a")[0] == (
        "x y z x y",
        pytest.approx(model.cost(["x", "y", "z", "x", "y"]), abs=1e-4),
    )


def test_twenty_optional_words_make_one_small_pattern():
    words = [f"w{number}" for number in range(20)]
    grammar = parse_grammar(f"@A # {' '.join(f'@({word})?' for word in words)} end # done")
    assert len(grammar.patterns) == 1
    assert len(level_tree(grammar.patterns, new_symbols()).arcs) < 300
    assert best(grammar, "w1 w7 w19 end") == "done"


def random_side(dice, depth=0):
    """A source side, and the same as a regular expression."""
    parts = []
    for _ in range(dice.randint(1, 3)):
        if depth > 1 or dice.random() < 0.5:
            parts.append((word := dice.choice("abc"), word))
        else:
            texts, forms = zip(
                *(random_side(dice, depth + 1) for _ in range(dice.randint(1, 2))), strict=True
            )
            mark = dice.choice(["", "?"])
            parts.append((f"@({'|'.join(texts)}){mark}", f"({'|'.join(forms)}){mark}"))
    return " ".join(text for text, _ in parts), "".join(form for _, form in parts)


@pytest.mark.parametrize("seed", range(12))
def test_groups_read_what_regular_expressions_do(seed):
    dice = random.Random(seed)
    sides = [random_side(dice) for _ in range(3)]
    grammar = "".join(f"@A # @^ {text} @$ # t{n}\n" for n, (text, _) in enumerate(sides))
    decoder = decoder_for(grammar)
    for letters in (row for length in range(1, 5) for row in product("abc", repeat=length)):
        found = {text for text, _ in translations(decoder, " ".join(letters), 9) if text[0] == "t"}
        expected = {
            f"t{n}" for n, (_, form) in enumerate(sides) if re.fullmatch(form, "".join(letters))
        }
        assert found == expected


def test_two_slots_glue_in_either_order(tmp_path):
    (file := tmp_path / "g.grm").write_text(
        "@A # salle # zimmer\n@B # bain # Bade\n@C # @A de @B # @B @+ @A\n"
    )
    assert Translator(grammars=file).translate("salle de bain") == "Badezimmer"
    assert Translator(grammars=file, reverse=True).translate("Badezimmer") == "Salle de bain"


def test_a_lexicon_gives_features(tmp_path):
    (tmp_path / "n.tsv").write_text("lit\tbed\tgender=m\nmer\tsea\t0.5\tgender=f number=sg\n")
    (tmp_path / "g.grm").write_text("lexicon 'n.tsv' as N;\n@F # la @N[gender=f] # the @N\n")
    assert list(map(Category(tmp_path / "g.grm", "F").apply, ["la lit", "la mer"])) == [
        None,
        "the sea",
    ]


REWRITE = """
export _AN = CDRewrite["a" : "an", "[BOS]" | " ", " e", ("a" | "e" | "g" | "l" | "n" | "t" | " ")*];
rewrite @_AN
@A # un # a
@E # élégant # elegant
"""


def test_a_rewrite_mends_the_output_of_a_saved_model_but_no_code(tmp_path):
    (file := tmp_path / "g.grm").write_text(REWRITE, "utf-8")
    cascade.save_model(cascade.train_model([("un", "a")] * 3, file), tmp_path / "model")
    translator = Translator(tmp_path / "model")
    assert translator.translate("un élégant `a e`") == "an elegant `a e`"
    assert cascade.explain(translator, "un élégant").rewrites == (("a", "an"),)
    assert Translator(grammars=file, reverse=True).translate("a") == "un"


def test_an_export_for_unknown_words_leaves_known_ones_alone(tmp_path):
    (file := tmp_path / "g.grm").write_text(
        'export _NEW = ("A" | "B") "b";\nunknown @_NEW\n@W # Ab # off\n@N # by @_NEW # from @_NEW\n'
    )
    assert list(map(Category(file, "N").apply, ["by Bb", "by Ab"])) == ["from Bb", None]


def test_include_gives_the_categories_of_another_grammar(tmp_path):
    (file := tmp_path / "g.grm").write_text(
        "include 'de-en';\ninclude 'g.grm';\n@X # so @TIME # ~ @TIME\n"
    )
    assert Category(file, "X").apply("so halb drei") == "~ half past two"


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("@D # l'@N # the @N", "write `l' @\\+ @N`"),
        ("@D # @N ans # @N-year-old", "write `@N @\\+ -year-old`"),
        ("@D # @D @N # @N", "drop it by writing @-D"),
        ("@D # de @N # @N to @N", "copy a slot by writing @N:1"),
        ("@D # le @N? # @N", r"write @\(@N\)\?"),
        ("@D # @(a|b # c", "no closing"),
        ("@D # @(a|) # c", "make a group optional"),
        ("@D # @(a)* # c", "use itself"),
        ("@D # @(a|b):1 # @(c):1", "as many alternatives"),
        ("@D # @(a)? @* # @*", r"only @\*"),
        ("@D # @+ a # c", "between"),
        ("@D # @(a)? @D # @D", "cycle"),
        ("@M[gender=m] # a # b\n@D # @M[m] # @M", "did you mean gender=m"),
        ("@M[gender=m] # a # b\n@D # @M[gender=x] # @M", "the values are m"),
        ('digit = "1";\n@D # le @digit # @digit', "only `export digit"),
        ("import 'de-en/times.grm' as t;\n@X # so @TIME # @TIME", "use `include`"),
        ("@D # @N # @([gender=m] a|[gender=f] b) @N", r"write \[gender\] after a slot"),
        ("@D # @-N x # @N", "take off its `-`"),
        ("rewrite @N", "takes a Thrax export"),
    ],
)
def test_a_mistake_gets_its_cause(lines, cause):
    with pytest.raises(InputError, match=rf"<string>:[23]:.*{cause}"):
        parse_grammar(f"@N # 3 # 3\n{lines}\n")


@pytest.mark.parametrize(
    ("source", "fix"),
    [("blanc|blanche", "@(blanc|blanche)"), ("(le) 3", "@(le)?"), ("le? 3", "@(le)?")],
)
def test_a_failing_test_hints_at_the_real_syntax(tmp_path, source, fix):
    (tmp_path / "g.grm").write_text(f"@A # {source} # x\ntest @A # blanche # x\n")
    assert f"write {fix}" in str(cascade.check_grammar(tmp_path / "g.grm"))
