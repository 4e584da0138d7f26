def test_it_prints_plain_text_and_writes_both_files(run, tmp_path):
    (tmp_path / "g.grm").write_text("@A # a # x\n")
    page, dot = tmp_path / "why.html", tmp_path / "why.dot"
    arguments = "-g", tmp_path / "g.grm", "--want", "x y", "--html", page, "--dot", dot
    status, output, _ = run("explain", "a b", *arguments)
    assert status == 0 and "\x1b" not in output
    assert output.endswith("\n@FIX # b # y\n")
    assert "<svg" in page.read_text("utf-8") and dot.read_text("utf-8").startswith("digraph")


def test_bad_input(run, tmp_path):
    (tmp_path / "g.grm").write_text("@A # a # x\n")
    for arguments, cause in (["a", "--html", tmp_path], "folder"), (["\udcff"], "UTF-8"):
        status, output, messages = run("explain", "-g", tmp_path / "g.grm", *arguments)
        assert (status, output, cause in messages) == (2, "", True)
