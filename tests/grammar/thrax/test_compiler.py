from pathlib import Path

import pytest

from cascade.grammar.syntax.loading import load_grammar, parse_grammar
from cascade.support.errors import InputError

pytestmark = pytest.mark.system


def test_imports_give_assertions_and_warnings_but_no_categories(caplog):
    Path("lib.grm").write_text('export E = "a" @ "b"; t = AssertNull["a"];')
    grammar = parse_grammar("import 'lib.grm' as lib; export X = \"x\";\n@Y # @X # @X")
    assert grammar.levels == (("X",), ("Y",))
    assert [(str(a.place), a.passed) for a in grammar.assertions] == [("lib.grm:1:27", False)]
    assert "E is an empty transducer" in caplog.text
    with pytest.raises(InputError) as caught:
        load_grammar("lib.grm")
    first, line, caret = str(caught.value).split("\n")
    assert first.startswith("lib.grm:1:16: E is an empty transducer")
    assert line[caret.index("^")] == "@"


@pytest.mark.parametrize(
    ("expression", "step"),
    [
        ('Determinize[(("a":"b")* "c") | (("a":"c")* "d")]', "Determinize"),
        ('Determinize["a" : "b" | "c"]', "Determinize"),
        ('RmEpsilon[("" <-1>)*]', "RmEpsilon"),
        ('PdtExpand[("[(x]" "a")* ("b" "[x)]")*, "[(x]" : "[x)]"]', "PdtExpand"),
    ],
)
def test_an_endless_operation_is_stopped_quietly(monkeypatch, capfd, expression, step):
    monkeypatch.setenv("CASCADE_THRAX_SECONDS", "0.3")
    with pytest.raises(InputError, match=f"^<string>:1:5: {step} .*was stopped"):
        parse_grammar(f"x = {expression};")
    assert capfd.readouterr() == ("", "")
