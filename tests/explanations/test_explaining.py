import pytest

from cascade import Translator, explain
from cascade.support.disk.folders import shipped

SENTENCES = (shipped("examples") / "appointments" / "dev.de").read_text("utf-8").splitlines()[:8]


def of_grammar(tmp_path, text, model=None, **settings):
    (tmp_path / "g.grm").write_text(text, "utf-8")
    return Translator(model, tmp_path / "g.grm", **settings)


def test_shares_add_up_to_the_scores_of_the_nbest_list(example):
    translator = Translator(example, beam=2000)  # so that no better derivation of a rival is pruned
    for sentence in SENTENCES:
        best, *others = translator.nbest(sentence, 2)
        others = [other for other in others if ".." not in other.text]  # is read as one token
        found = explain(translator, sentence, others[0].text if others else None)
        assert found.translation == best.text
        assert sum(share.share for share in found.shares) == pytest.approx(best.score, abs=1e-4)
        assert found.score == pytest.approx(best.score, abs=1e-4)
        for other in others:
            assert found.wanted.verdict == "lost"
            assert found.wanted.score == pytest.approx(other.score, abs=1e-4)


@pytest.mark.parametrize(
    ("want", "verdict", "missing"),
    [
        ("x z", "same", ()),
        ("y z", "lost", ()),
        ("x w", "tied", ()),
        ("z x", "order", ()),
        ("x", "order", ()),
        ("", "order", ()),
        ("x q z q", "words", ("q",)),
    ],
)
def test_verdicts(tmp_path, want, verdict, missing):
    translator = of_grammar(tmp_path, "@A # a # x\n@A # a # y # 0.5\n@B # b # z\n@B # b # w\n")
    wanted = explain(translator, "a b", want).wanted
    assert (wanted.verdict, wanted.missing) == (verdict, missing)


def test_a_better_translation_that_the_beam_lost(tmp_path):
    (tmp_path / "lm.arpa").write_text(
        "\\data\\\nngram 1=6\nngram 2=1\n\n\\1-grams:\n-9 <unk>\n-99 <s>\n-1 </s>\n-5 x\n-5 y\n"
        "-20 z\n\n\\2-grams:\n-0.1 y z\n\n\\end\\\n"
    )
    grammar = "@A # a # x\n@A # a # y # 0.001\n@B # b # z\n"
    settings = {"language_models": tmp_path / "lm.arpa"}
    found = explain(of_grammar(tmp_path, grammar, beam=1, **settings), "a b", "y z")
    assert (found.wanted.verdict, "--beam" in found.wanted.reason) == ("pruned", True)
    (best,) = of_grammar(tmp_path, grammar, beam=0, **settings).nbest("a b", 1)
    assert (best.text, best.score) == ("y z", pytest.approx(found.wanted.score, abs=1e-4))


def test_a_rule_is_marked_and_not_scored(tmp_path, example):
    translator = of_grammar(tmp_path, "@FIX # Einladung # summons\n", example)
    sentence = "Danke für die Einladung."
    found = explain(translator, sentence, "Thank you for the invitation.")
    assert found.wanted.verdict == "overruled"
    assert found.score == pytest.approx(translator.nbest(sentence, 1)[0].score, abs=1e-4)
    assert "rule, wins" in str(found) and "1000" not in str(found)


@pytest.mark.parametrize("sentence", ["", " ", "?"])
def test_next_to_nothing(example, sentence):
    found = explain(Translator(example), sentence, "Hello")
    assert found.translation == sentence.strip()
    assert 'gives "Hello"' in str(found) and "Hello" in found.to_html()
