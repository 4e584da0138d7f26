import pytest

GRAMMAR = """@ADJ[degree=plain] # a # b
lexicon 'nouns.tsv' as NOUN;
lexicon 'verbs.dix' as VERB;
default @NOUN[number=sg]
paradigm FEM[case=nom/gen] # ~ # ~a
paradigm ANY to 'forms.tsv';
@X # a # [not=this] ## @NOUN[nor=this]
"""
DIX = """<dictionary><section id="a" type="standard">
<e><p><l>go</l><r>ir<s n="vblex"/></r></p></e>
</section></dictionary>
"""


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("@Y # @NOUN[§] # x", "number gender degree paradigm case pos"),
        ("@Y # @ADJ:1[nu§", "degree number paradigm case gender pos"),
        ("@NOUN[gender=§", "f m"),
        ("@NOUN[gender=fe§] # a # b", "f m"),
        ("test @NOUN[number=sg gender != m/§", "f"),
        ("@Y # @NOUN[gender] # @([gender=m] a|[number=§] b)", "sg pl"),
        ("@Y # @NOUN[gender] # @([case=§", "nom gen dat"),
        ("lexicon 'a.tsv' as NOUN[paradigm=§];", "FEM ANY"),
        ("paradigm FEM[case=§", "nom gen dat"),
        ("@Y # @VERB[§", "pos degree number paradigm case gender"),
        ("@Y # a [§", ""),
        ("@Y # @NOUN[gender] §", ""),
        ("@Y # a # b ## @NOUN[§", ""),
    ],
)
def test_features_and_values_are_offered(editor, write, typed, expected):
    write("nouns.tsv", "room\tchambre\tgender=f\nx=y\tlit\t0.5\tgender=m\n")
    write("forms.tsv", "kot\tkotom\tN;DAT;PL\n")
    write("verbs.dix", DIX)
    write("words.grm", GRAMMAR)
    editor.type(path := write("a.grm", ""), "include 'words.grm';\n" + typed.replace("§", ""))
    offered = editor.ask("completion", path, 1, typed.index("§"))
    assert " ".join(item.label for item in offered) == expected


def test_an_offer_replaces_what_was_typed_of_it(editor, write):
    table = write("rows.tsv", "")
    editor.type(table, "a\tb\tcase=nom/acc\n")
    editor.type(path := write("a.grm", ""), "lexicon 'rows.tsv' as N;\n@A # 😀 @N[case=nom/a")
    (edit,) = (item.text_edit for item in editor.ask("completion", path, 1, 21))
    assert (edit.new_text, edit.range.start.character, edit.range.end.character) == ("acc", 20, 21)
