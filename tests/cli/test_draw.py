def test_a_category_by_label_or_level(run, tmp_path):
    (tmp_path / "g.grm").write_text("@DAY # a # x # 0.5\n")
    status, output, _ = run("draw", tmp_path / "g.grm", "DAY")
    assert status == 0 and 'label="ε : @DAY # a # x # 0.5 / 0.693"' in output
    assert run("draw", tmp_path / "g.grm", "1")[1] == output
    status, _, messages = run("draw", tmp_path / "g.grm", "DAYS")
    assert status == 2 and "did you mean DAY?" in messages
