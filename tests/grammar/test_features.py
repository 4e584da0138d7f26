"""Negated features, defaults, tests that name features, slips and paradigms."""

import pytest

import cascade

ROOM = """
@N[case=nom] # room # pokój
@N[case=gen] # room # pokoju
@N[case=ins] # room # pokojem
"""


@pytest.fixture
def outputs(tmp_path):
    def outputs_of(text, label, line):
        (tmp_path / "g.grm").write_text(text, "utf-8")
        return {each.text for each in cascade.Category(tmp_path / "g.grm", label).nbest(line, 9)}

    return outputs_of


@pytest.mark.parametrize(
    ("more", "label", "line", "wanted"),
    [
        ("", "N[case=gen]", "room", {"pokoju"}),
        ("", "@N[case!=nom]", "room", {"pokoju", "pokojem"}),
        ("@P # by @N[case != nom/gen] # @N", "P", "by room", {"pokojem"}),
        ("@N[case!=nom] # me # mnie", "N[case=ins]", "me", {"mnie"}),
        ("@N[case!=nom] # me # mnie", "N[case=nom]", "me", set()),
        ("@N # cat # kot", "N[case=gen]", "cat", {"kot"}),
        ("@N # cat # kot\ndefault @N[case=nom]", "N[case=gen]", "cat", set()),
        ("@N # cat # kot\ndefault @N[case=nom]", "N[case=nom]", "cat", {"kot"}),
        ("default @N[case=nom]", "N[case=nom]", "room", {"pokój"}),
        ("@N[paradigm=a] # cat # kot", "N[paradigm=a]", "cat", {"kot"}),
        ('default = "a"; export paradigm = default;', "paradigm", "a", {"a"}),
    ],
)
def test_a_demand_selects_the_entries_that_fit(outputs, more, label, line, wanted):
    assert outputs(ROOM + more, label, line) == wanted


def test_a_test_line_names_features(run, tmp_path):
    cases = "test @N[case=gen] # room # pokoju\ntest @N[case=ins] # room # pokoju\n"
    (tmp_path / "g.grm").write_text(ROOM + cases, "utf-8")
    status, output, _ = run("test", tmp_path / "g.grm")
    assert status == 1 and "1 passed, 1 failed" in output
    assert "@N[case=ins] # room" in output and "_N." not in output


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("@N[csae=nom] # night # noc", "5: no slot asks for csae; did you mean case?"),
        ("@N[case=nmo] # night # noc\n@N[case=nom] # a # b", "did you mean case=nom?"),
        ("@N[case=voc] # night # nocy\n@N[case=loc] # a # b\n@N[case=loc] # c # d", ""),
        ("@N[g=f n=sg] # night # noc\n@N[g=m] # day # dzień", ""),
    ],
)
def test_a_misspelt_feature_is_a_warning(run, tmp_path, line, warning):
    (tmp_path / "g.grm").write_text(ROOM + line, "utf-8")
    status, _, messages = run("test", tmp_path / "g.grm")
    assert status == 0 and warning in messages and bool(warning) == ("warning" in messages)


def test_a_paradigm_serves_a_lexicon(outputs, tmp_path):
    (tmp_path / "nouns.tsv").write_text("lamp\tlamp\nrose\tróż\n", "utf-8")
    text = """
    paradigm F[number=sg] # ~ # ~a
    paradigm F[number=pl] # ~s # ~y
    lexicon 'nouns.tsv' as N[paradigm=F];
    """
    assert outputs(text, "N", "roses") == outputs(text, "N[number=pl]", "roses") == {"róży"}
    assert outputs(text, "N[number=pl]", "lamp") == set()


def test_a_paradigm_takes_its_forms_from_files(outputs, tmp_path):
    (tmp_path / "en.tsv").write_text("man\tman\tN;SG\nman\tmen\tN;PL\n", "utf-8")
    rows = "mąż\tmąż\tN;NOM;SG\nmąż\tmęża\tN;GEN;SG\nmąż\tmężów\tN;GEN;PL\n"
    (tmp_path / "pl.tsv").write_text(rows, "utf-8")
    text = "paradigm P from 'en.tsv' to 'pl.tsv';\n@N[paradigm=P] # man # mąż"
    assert outputs(text, "N[case=gen]", "men") == {"mężów"}
    assert outputs(text, "N[case=gen]", "man") == {"męża"}
    assert outputs("lexicon 'pl.tsv' as L;", "L", "mężów") == {"mąż"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("test @N[case=dat] # room # x", "no entry has case=dat"),
        ("test @N[case] # room # x", "case needs a value here"),
        ("default @N", "expected `default @LABEL[number=sg]`"),
        ("default @M[case=nom]", "no category @M"),
        ("default @N[case=nom case=gen]", "case needs one default"),
        ("@P # by @N[case!=nom/gen/ins] # @N", "no entry has another case"),
        ("paradigm P[case=nom] # a # b", "~ stands for an entry's words"),
        ("@M[paradigm=FME] # a # b\nparadigm FEM # ~ # ~a", "no paradigm FME; did you mean FEM?"),
        ("paradigm P to 'none.tsv';", "none.tsv"),
    ],
)
def test_a_mistake_is_refused_with_its_line(run, tmp_path, line, message):
    (tmp_path / "g.grm").write_text(ROOM + line, "utf-8")
    status, _, messages = run("test", tmp_path / "g.grm")
    assert status == 2 and "g.grm:5" in messages and message in messages


def test_a_default_may_name_a_paradigm_and_gives_way_to_its_features(outputs):
    text = """
    paradigm F # ~ # ~a
    paradigm F[number=pl] # ~s # ~y
    default @N[paradigm=F number=sg]
    @N # lamp # lamp
    """
    assert outputs(text, "N[number=pl]", "lamps") == {"lampy"}
    assert outputs(text, "N[number=sg]", "lamp") == {"lampa"}
    assert outputs(text, "N[number=pl]", "lamp") == set()


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        ("paradigm F[csae=gen] # ~ # ~y\n@N[paradigm=F] # lamp # lamp", "did you mean case?"),
        ("default @N[csae=gen]", "did you mean case?"),
        ("@N[paradigm=F] # lamp # lamp", "no paradigm is defined"),
    ],
)
def test_a_slip_in_a_paradigm_or_a_default_is_a_warning(outputs, caplog, lines, warning):
    outputs(f"{ROOM}\n@P # of @N[case=gen] # @N\n{lines}", "P", "of room")
    assert warning in caplog.text
