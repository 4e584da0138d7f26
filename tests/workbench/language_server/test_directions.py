from editor import applied

GRAMMAR = """forward lexicon 'rows.tsv' as N[g=f];
backward export E = "a" : "b";
backward @N[g=m] # c # d
forward @A # x @N # @N y
backward test @N # c # d
backward test @E # a # b
test @A # x e # f y
forward = "forward";
"""


def test_directed_lines_are_checked_formatted_and_renamed(editor, write):
    write("rows.tsv", "e\tf\n")
    path = write("a.grm", "")
    assert editor.check(path, GRAMMAR) == []
    assert applied(GRAMMAR, editor.ask("rename", path, 2, 10, "M").changes[path.as_uri()]) == (
        GRAMMAR.replace("N", "M")
    )
    assert "backward @N[g=m]" in editor.ask("hover", path, 3, 16).contents.value
    keyword = editor.capabilities.semantic_tokens_provider.legend.token_types.index("keyword")
    assert list(editor.ask("semantic_tokens_full", path).data[:4]) == [0, 0, 7, keyword]
    editor.type(path, loose := GRAMMAR.replace(" ", "  "))
    assert applied(loose, editor.ask("formatting", path)) == GRAMMAR


def test_a_forward_export_is_not_read_backward(editor, write):
    text = 'forward export E = "a" : "b";\n@E # c # d\nbackward test @E # a # b\n'
    assert [mark.range.start.line for mark in editor.check(write("a.grm", ""), text)] == [2]


def test_a_faulty_directed_line_hides_no_other_fault(editor, write):
    marks = editor.check(write("a.grm", ""), "forward @A # a\n@B # b # c\nbackward @C # d\n")
    assert [mark.range.start.line for mark in marks] == [0, 2]


def test_completion_after_an_unfinished_rule(editor, write):
    editor.type(
        path := write("a.grm", ""), "x = (\nbackward @A[g=f] # a # b\nforward @B # @A[g= # c"
    )
    assert [item.label for item in editor.ask("completion", path, 2, 18)] == ["f"]
