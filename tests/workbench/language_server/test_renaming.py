import pytest
from editor import applied
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.uris import to_fs_path

from cascade.grammar.syntax.loading import load_grammar
from cascade.support.disk.folders import shipped

# A `§` is the name where it must change, and `OLD` is the same name where it must stay.
CATEGORY = {
    "a.grm": """# @OLD is a comment.
@§[g=f] # OLD # \\@OLD ## @OLD
lexicon 'rows.tsv' as §[g=m];
default @§[n=sg]
value @B @§
@B # @(@§:1|x @§:1) a|@OLD (@OLD) # @§:1 # 0.5 # @OLD
@B # 😀 @-§ @OLD.X @§[g] # @OLD.X @([g=m]@§|[g=f] e\\|@OLD @§)
@OLD.X # u # v
""",
    "b.grm": "@C # u\u0308 𝔸 @§ # @§\r\ntest @§[g=f] # OLD # x@OLD\r\nreject @§ # b\r\n",
    "c.grm": "\ufeff@§ # c # @(d|e)\n@D # @B # @B\n",
    "inner/whole.grm": "include '../a';\n@§ # e # f\n",
    "inner/apart/other.grm": "@OLD # a # b\n",
}
EXPORT = {
    "lib/digits.grm": """export § = "1" : "OLD"; # OLD
func Hides[OLD] { return OLD; }
func Later[a] { OLD = § a; return OLD; }
func OLD[a] { return a; }
export TWO = OLD[§]
@Invert[§]
| "OLD"
@§
;
test @§ # 1 # OLD
""",
    "user.grm": """import 'lib/digits.grm' as d;
import 'lib/digits.grm' as OLD;
export OLD = d.§ OLD.§;
@A # @OLD # @OLD
""",
    "top/far.grm": "import '../user.grm' as u;\nexport X = u.d.§ u.OLD;\n",
    "lib/uses.grm": "@B # x @§ # @§\nrewrite @§\nunknown @§\n",
}


def renamed(editor, write, files, start, needle, name):
    """The texts after renaming at the end of `needle`. All but the first file are closed."""
    write("rows.tsv", "a\tb\n")
    texts = {write(file, ""): text.replace("§", "OLD") for file, text in files.items()}
    for path, text in texts.items():
        path.write_bytes(text.encode())
    path = dict(zip(files, texts, strict=True))[start]
    editor.type(path, texts[path])
    *above, before = texts[path][: texts[path].index(needle) + len(needle)].split("\n")
    column = len(before.encode("utf-16-le")) // 2
    changes = editor.ask("rename", path, len(above), column, name).changes
    assert {to_fs_path(uri) for uri in changes} <= set(map(str, texts))
    for file, text in texts.items():
        # An editor drops the byte order mark of a file that it opens, and writes it again.
        mark = "\ufeff" * (file != path and text.startswith("\ufeff"))
        text = mark + applied(text.removeprefix(mark), changes.get(file.as_uri(), []))
        file.write_bytes(text.encode())
    return {name: file.read_bytes().decode() for name, file in zip(files, texts, strict=True)}


@pytest.fixture
def rooted(editor, tmp_path):
    folders = [lsp.WorkspaceFolder(tmp_path.as_uri(), "test")]
    editor.change_folders(added=folders)
    yield editor
    editor.change_folders(removed=folders)


@pytest.mark.parametrize(
    ("files", "start", "needle", "name"),
    [
        (CATEGORY, "a.grm", "as OL", "NEW-1.b"),
        (CATEGORY, "b.grm", "𝔸 @OLD", "@𝔹"),
        (CATEGORY, "c.grm", "@O", "_NEW"),
        (CATEGORY, "inner/whole.grm", "@", "NEW"),
        (EXPORT, "lib/digits.grm", "export OLD", "NEW"),
        (EXPORT, "lib/uses.grm", "rewrite @OLD", "NEW"),
        (EXPORT, "top/far.grm", "u.d.OLD", "NEW"),
        ({"a.grm": '§ = "a";\nexport X = §;\n@OLD # a # b\n'}, "a.grm", "X = O", "new"),
        ({"a.grm": 'func §[a] { return a; }\nOLD = §["a"];\n'}, "a.grm", "= O", "New"),
        ({"a.grm": "include 'de-en';\n@§ # @DATE # @DATE\n"}, "a.grm", "@O", "NEW"),
    ],
)
def test_just_the_places_of_the_name_change(rooted, write, tmp_path, files, start, needle, name):
    expected = {file: text.replace("§", name.lstrip("@")) for file, text in files.items()}
    assert renamed(rooted, write, files, start, needle, name) == expected
    if files in (CATEGORY, EXPORT):
        load_grammar(tmp_path / "grammars")  # which fails if a use lost its definition


def test_a_broken_file_is_renamed_too(editor, write):
    files = {"a.grm": '@§ # a # b\nx = ("a\n@B # @(@§ #\n'}
    assert renamed(editor, write, files, "a.grm", "@O", "N")["a.grm"].count("@N ") == 2


def test_a_neighbour_that_stands_apart_is_left_with_a_warning(editor, write):
    files = {"a.grm": "@§ # a # b\n", "b.grm": "@OLD # c # d\n"}
    assert renamed(editor, write, files, "a.grm", "@O", "NEW")["b.grm"] == files["b.grm"]
    assert "@OLD keeps its name in b.grm" in editor.messages[-1]


@pytest.mark.parametrize(
    ("files", "needle", "name", "cause"),
    [
        *(
            (CATEGORY, "value @B @O", bad, "is no label")
            for bad in ("", "A B", "A--B", "*", "A[g]")
        ),
        (CATEGORY, "value @B @O", "_B.g-f", r"kept for @B\[g=f\]"),
        (CATEGORY, "value @B @O", "C", "C is taken, in grammars/b.grm:1"),
        (CATEGORY, "# @O", "NEW", "no category here"),
        (CATEGORY, "'ro", "NEW", "only a category"),
        *((EXPORT, "export O", bad, "no name in Thrax") for bad in ("A-B", "A.B", "1A")),
        *((EXPORT, "export O", own, "meaning of its own") for own in ("func", "utf8", "Union")),
        *((EXPORT, "export O", taken, "is taken") for taken in ("Hides", "a", "B")),
        (EXPORT, "Inv", "NEW", "built in"),
        ({"a.grm": "@A # a # b\n", "b.grm": "@B # a # b\n"}, "@A", "B", "is taken"),
        ({"a.grm": "@A # @B # @B\n"}, "@B", "C", "no .grm file of this grammar defines @B"),
        ({"a.grm": "include 'de-en';\n@A # a # b\n"}, "@A", "DATE", "taken, in de-en/dates.grm"),
        ({"a.grm": "include 'de-en';\n@DATE # a # b\n"}, "@D", "NEW", "shipped file"),
        ({"a.grm": "include 'blocks';\n@_WORD # a # b\n"}, "@_", "NEW", "shipped file"),
        ({"a.grm": "import 'de/numbers.grm' as d;\nx = d.YEAR;\n"}, "d.Y", "NEW", "shipped file"),
    ],
)
def test_refusals(editor, write, files, needle, name, cause):
    with pytest.raises(JsonRpcException, match=cause) as refusal:
        renamed(editor, write, files, next(iter(files)), needle, name)
    assert refusal.value.code == -32803


def test_preparing(editor, write):
    editor.type(path := write("a.grm", ""), "@A # 😀 @-BC # x\n@BC # a # b\n")
    assert editor.ask("prepare_rename", path, 0, 11) == lsp.Range(
        lsp.Position(0, 10), lsp.Position(0, 12)
    )
    assert editor.ask("prepare_rename", path, 0, 15) is None
    with pytest.raises(JsonRpcException, match="shipped file"):
        editor.ask("prepare_rename", *first_pattern(shipped("grammars") / "de-en" / "times.grm"))


def first_pattern(path):
    lines = path.read_text("utf-8").split("\n")
    return path, next(number for number, line in enumerate(lines) if line.startswith("@")), 1
