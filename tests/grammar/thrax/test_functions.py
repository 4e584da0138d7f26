import pynini
import pytest

from cascade.grammar.thrax.functions import UNSUPPORTED
from cascade.support.errors import InputError

BEFORE = """s = ("a" | "b" | "c")*; parens = "[(x]" : "[x)]";
pdt = ("[(x]" "a")* ("b" "[x)]")*;"""


@pytest.mark.parametrize(
    ("expression", "text", "expected"),
    [
        ('Invert["a":"b"]', "b", {"a": 0}),
        ('Reverse["ab":"bc"]', "ba", {"cb": 0}),
        ('Project["a":"b", \'output\']', "b", {"b": 0}),
        ('RmWeight["a" <3>]', "a", {"a": 0}),
        ("ArcSort[Expand[Minimize[Determinize[RmEpsilon[s <1>]]]], 'input']", "ab", {"ab": 1}),
        ('Concat[Union["a", "b"], Rewrite[Difference[s, "a"], "c"]]', "ab", {"ac": 0}),
        ('LenientlyCompose[("a":"b"|"c") | ("b":"a"), "b", s]', "a", {"b": 0}),
        ('LenientlyCompose[("a":"b"|"c") | ("b":"a"), "b", s]', "b", {"a": 0}),
        ('Replace["[S][N]", "[N] [N]", "1":"one"]', "1 1", {"one one": 0}),
        ('CDRewrite["a":"b", "[BOS]", "", s]', "aa", {"ba": 0}),
        ('CDRewrite["a":"b", "", "[EOS]", s]', "aa", {"ab": 0}),
        ('CDRewrite["a":"b", "b", "", s]', "baa", {"bbb": 0}),
        ('CDRewrite["a":"b", "b", "", s, \'sim\', \'obl\']', "baa", {"bba": 0}),
        ('CDRewrite["a":"b", "", "b", s, \'rtl\', \'opt\']', "ab", {"ab": 0, "bb": 0}),
        ('PdtExpand[PdtCompose["aabb" | "aab", pdt, parens], parens]', "aabb", {"aabb": 0}),
        ('PdtExpand[PdtCompose["aabb" | "aab", pdt, parens], parens]', "aab", {}),
        ("PdtExpand[PdtCompose[pdt, \"ab\", parens, 'left_pdt'], parens]", "ab", {"ab": 0}),
    ],
)
def test_functions(outputs, expression, text, expected):
    assert outputs(expression, text, BEFORE) == expected


def test_loading(outputs):
    fst = pynini.cross(pynini.accep("ä", token_type="utf8"), "x")
    fst.write("one.fst")
    with pynini.Far("many.far", "w") as archive:
        archive["RULE"] = fst
    assert outputs("LoadFst['one.fst']", "ä") == {"x": 0}
    assert outputs("LoadFstFromFar['many.far', 'RULE']", "ä") == {"x": 0}
    with pytest.raises(InputError, match="did you mean 'RULE'"):
        outputs("LoadFstFromFar['many.far', 'RULES']", "")


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ('Invert["a", "b"]', "cannot take 2"),
        ("Project[\"a\", 'left']", "must be 'input' or 'output'"),
        ('Replace["[VP][NP]", "[NP]", "a[VP]"]', r"cycle \[VP\] -> \[NP\] -> \[VP\]"),
        ('"a" - ("a":"b")', "must be an acceptor"),
        *[(f"{name}['a']", f"{name} is not supported") for name in UNSUPPORTED],
    ],
)
def test_errors(findings, expression, message):
    with pytest.raises(InputError, match=rf"^g.grm:1:\d+: .*{message}"):
        findings(f"x = {expression};")
