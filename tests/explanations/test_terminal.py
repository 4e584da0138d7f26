from cascade import Translator, explain, save_model


def test_each_step_says_where_it_comes_from(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.grm").write_text(
        'export N = "zwei" : "two";\n@P # um @N Uhr # at @N # 0.5\nedit insert # so # 0.1\n'
    )
    lines = str(explain(Translator(None, "g.grm"), "um so zwei Uhr hm")).splitlines()
    assert lines[2] == "doubts       so (edit), hm (carried)"
    assert [" ".join(line.split()) for line in lines[5:16]] == [
        "├─ um so zwei Uhr → at two -2.9957",
        "│ │ @P # um @N Uhr # at @N # 0.5",
        "│ │ g.grm:2",
        '│ │ edit insert: skipped "so" (-2.3026 of the score)',
        "│ └─ zwei → two 0.0000",
        "│ export N",
        "│ g.grm:1",
        "└─ hm → hm -20.0000",
        "carried over untranslated",
        "joins and language models -5.0000",
        "total -27.9957",
    ]


def test_a_long_sentence_fits_80_columns(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # A path is never broken, so the model's must be short.
    save_model(example, "model")
    sentence = "Guten Morgen, Frau Fischer, können wir uns am dritten Mai um halb elf treffen? " * 2
    text = str(explain(Translator("model"), sentence))
    assert max(map(len, text.splitlines())) == 80
    assert "times in training" in text


def test_only_the_steps_that_differ_are_compared(tmp_path):
    (tmp_path / "g.grm").write_text("@A # a # x\n@A # a # y # 0.5\n@P # @A b # @A z\n")
    text = str(explain(Translator(None, tmp_path / "g.grm"), "a b", "y z"))
    comparison = text[text.index("The wanted text") :]
    assert "lost by 0.6931, most of all on backward" in comparison
    assert (
        "a → x" in comparison and "a → y" in comparison and "@P" not in comparison.split("To m")[0]
    )
