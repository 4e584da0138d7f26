"""`forward` and `backward` lines, wherever a grammar is loaded, stored or written."""

import pytest

import cascade
from cascade.grammar.fst.compiling import compile_grammar
from cascade.grammar.packed import SHORTEST_LEXICON, is_lexicon, parts_of
from cascade.grammar.syntax.loading import load_grammar, parse_grammar
from cascade.grammar.syntax.writing import format_grammar
from cascade.model.export import export_levels

GRAMMAR = """
forward export N = ("zwo" | "zwei" : "two");
backward export N = "zwei" : "two";
forward export _SLANG = "Mäuse" : "euros";
forward lexicon 'read.tsv' as UNIT;
backward lexicon 'write.tsv' as _COIN;
@UNIT # Euro # euros # 0.5
forward @SUM # @N von @UNIT # @N @UNIT
@SUM # @N @UNIT # @N @UNIT # 0.5
@SUM # @N @_SLANG # @N @_SLANG
@SUM # @N @_COIN # @N @_COIN
backward @SUM # umsonst # @(free|for free)

test @SUM # zwo von Euronen # two euros
reject @SUM # umsonst
backward test @SUM # zwei Euro # two euros
backward test @_COIN # Cent # cents
backward reject @SUM # euros
"""


@pytest.fixture
def grammar(tmp_path):
    (tmp_path / "read.tsv").write_text("Euronen\teuros\n")
    (tmp_path / "write.tsv").write_text("Cent\tcents\n")
    (tmp_path / "sums.grm").write_text(GRAMMAR, "utf-8")
    return tmp_path / "sums.grm"


def assert_directed(grammar):
    there, back = (cascade.Category(grammar, "SUM", reverse=way) for way in (False, True))
    sources = "zwo von Euronen", "zwei Mäuse", "umsonst", "zwei Cent"
    assert list(map(there.apply, sources)) == ["two euros", "two euros", None, None]
    assert [each.text for each in back.nbest("two euros", 9)] == ["zwei Euro"]
    assert (back.apply("for free"), back.apply("two cents")) == ("umsonst", "zwei Cent")


def test_each_line_counts_in_its_direction_also_from_the_cache(grammar):
    grammar.write_text(GRAMMAR + "".join(f"@X # x{n} # y\n" for n in range(600)), "utf-8")
    assert_directed(grammar)
    assert_directed(grammar)


def test_a_changed_prefix_is_not_taken_from_the_cache(tmp_path):
    file = tmp_path / "n.grm"
    for prefix, output in ("", "zwo"), ("forward ", None):
        file.write_text(f'{prefix}export N = "zwo" : "two";')
        assert cascade.Category(file, "N", reverse=True).apply("two") == output


def test_an_archive_keeps_them_and_their_tests(grammar, tmp_path):
    compile_grammar(grammar, tmp_path / "sums.far")
    assert_directed(tmp_path / "sums.far")
    report = cascade.check_grammar(tmp_path / "sums.far")
    assert report.passed
    assert len(report.checks) == 5


def test_a_model_and_its_export_keep_them(grammar, tmp_path, trained):
    folder = trained([("zwei Euro bitte", "two euros please")] * 3, "-g", grammar)[-1]
    cascade.save_model(cascade.load_model(folder), tmp_path / "anew")
    lines = export_levels(cascade.load_model(tmp_path / "anew"))
    (tmp_path / "exported.grm").write_text("\n".join(lines), "utf-8")
    assert_directed(tmp_path / "exported.grm")


def test_a_backward_test_can_fail(grammar):
    grammar.write_text(GRAMMAR + "backward test @SUM # zwo Euro # two euros\n", "utf-8")
    (failure,) = (each for each in cascade.check_grammar(grammar).checks if not each.passed)
    assert (failure.subject, failure.actual) == ("backward @SUM # two euros", "zwei Euro")


def test_written_text_loads_as_the_same_grammar():
    text = "forward @A # a # b\n\nbackward @A # c # b\n\nbackward test @A # c # b\n"
    assert format_grammar(parse_grammar(text)) == text


def test_thrax_may_use_the_words_as_names():
    text = 'forward = "a";\nbackward\n  = "b";\nexport X = forward backward :\n backward forward;'
    assert parse_grammar(text).exports[0].outputs("ab")[0][0] == "ba"


@pytest.mark.parametrize("line", ["forward value @A", 'backward x = "a";', "forward include 'a';"])
def test_other_statements_take_no_prefix(line):
    with pytest.raises(cascade.InputError, match=r":2:.*stands before a pattern"):
        parse_grammar(f"@A # a # b\n{line}")


def test_features_that_only_backward_lines_demand_leave_the_rest_alone(tmp_path):
    (tmp_path / "big.tsv").write_text("".join(f"w{n}\tv{n}\n" for n in range(SHORTEST_LEXICON)))
    (tmp_path / "a.grm").write_text(
        "lexicon 'big.tsv' as WORD;\n@N[gender=f] # casa # house\n@N[gender=m] # piso # flat\n"
        "backward @NP # @([gender=m] el|[gender=f] la) @N[gender] # the @N\n"
    )
    loaded = load_grammar(tmp_path / "a.grm")
    assert loaded.labels == {"WORD", "N"}
    assert any(map(is_lexicon, parts_of(loaded.patterns)))
    assert cascade.Category(tmp_path / "a.grm", "NP", reverse=True).apply("the house") == "la casa"
