from pathlib import Path

import pytest

from cascade.support.errors import InputError


@pytest.fixture(autouse=True)
def library(in_folder):
    Path("base.grm").write_text('export TAG = "[tag]";')
    Path("lib.grm").write_text("""import 'base.grm' as base;
        @IGNORED # a # b
        hidden = "!";
        export DROP = "[other]"? base.TAG : "";
        func Twice[x] { y = x x; return Mark[y]; }
        func Mark[x] { return x hidden; }""")


def test_imports_work_alike_fresh_and_from_the_cache(outputs):
    before = "import 'lib.grm' as lib;"
    for letter in "ab":
        expression = f'lib.Twice["{letter}"] (("x" : lib.base.TAG) @ "[tag]" @ lib.DROP)'
        assert outputs(expression, f"{letter * 2}!x", before) == {f"{letter * 2}!": 0}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('digit = "1"; x = digt;', "2:18: unknown name digt; did you mean digit"),
        ("x = lib.DORP;", "2:5: .*did you mean lib.DROP"),
        ("x = lib.hidden;", "2:5: .*put `export` before it"),
        ("x = lob.DROP;", "2:5: .*did you mean lib"),
        ('x = "a" x;', "2:9: .*cycle"),
        ('x = Optimise["a"];', "2:5: .*did you mean Optimize"),
        ('x = "a"; x = "b";', "2:10: x is already defined"),
        ("x = 'a' \"b\";", "2:5: single quotes"),
        ('func F[a] { return F[a]; } x = F["a"];', "2:20: .*cycle: F -> F"),
        ('func F[a] { b = a; } x = F["a"];', "2:6: F gives nothing"),
        ('x = "a"{3,2};', "2:9: the bounds are reversed"),
        pytest.param(
            "x = " + "Invert[" * 5000 + '"a"' + "]" * 5000 + ";", "2:1: this nests", id="deep"
        ),
        ("import 'lib.grm' as lib;", "2:21: two imports"),
    ],
)
def test_errors(findings, text, message):
    with pytest.raises(InputError, match=f"^g.grm:{message}"):
        findings(f"import 'lib.grm' as lib;\n{text}")


def test_import_cycle(findings):
    Path("base.grm").write_text("import 'lib.grm' as lib;")
    with pytest.raises(InputError, match=r"^base.grm:1:8: .*lib.grm -> base.grm -> lib.grm"):
        findings("import 'lib.grm' as lib;")
