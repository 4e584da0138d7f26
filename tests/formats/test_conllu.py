import pytest

from cascade import InputError
from cascade.formats.annotations.conllu import ROOT, read_parses, tree_over

TREES = """# text = du pain
1-2 du _ _ _ _ _ _ _ _
1 de _ _ _ _ 3 case _ _
2 le _ _ _ _ 3 det _ _
2.1 bon _ _ _ _ _ _ _ _
3 pain _ _ _ _ 0 root _ _

1 oui _ _ _ _ 0 root _ _
""".replace(" ", "\t")


def test_only_the_syntactic_words_are_read(tmp_path):
    (tmp_path / "t.conllu").write_text(TREES)
    assert [parse[:3] for parse in read_parses(tmp_path / "t.conllu")] == [
        (["de", "le", "pain"], [2, 2, ROOT], ["case", "det", "root"]),
        (["oui"], [ROOT], ["root"]),
    ]


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ("\t3\tdet\t_\t_", "", ":4: expected the ten"),
        ("3\tdet", "x\tdet", ":4: expected the next word's number"),
        ("2\tle", "5\tle", ":4: expected the next word's number"),
        ("3\tdet", "2\tdet", ":2: the heads .* do not form a tree"),
        ("3\tdet", "9\tdet", ":2: the heads .* do not form a tree"),
    ],
)
def test_a_malformed_file_is_located(tmp_path, good, bad, message):
    (tmp_path / "t.conllu").write_text(TREES.replace(good, bad))
    with pytest.raises(InputError, match=f"t.conllu{message}"):
        read_parses(tmp_path / "t.conllu")


@pytest.mark.parametrize(
    ("tokens", "heads", "relations"),
    [
        ("de le pain", [2, 2, ROOT], ["case", "det", "root"]),
        ("Du pain", [1, ROOT], ["det", "root"]),
        ("du pa in", [1, ROOT, 1], ["det", "root", "flat"]),
        ("dupain", [ROOT], ["root"]),
    ],
)
def test_words_are_mapped_to_the_tokens(tmp_path, tokens, heads, relations):
    (tmp_path / "t.conllu").write_text(TREES)
    assert tree_over(read_parses(tmp_path / "t.conllu")[0], tokens.split()) == (heads, relations)


def test_a_word_may_hold_a_space_but_not_be_another_text(tmp_path):
    path = tmp_path / "t.conllu"
    path.write_text("1\t10 000\t_\t_\t_\t_\t2\tnum\t_\t_\n2\tans\t_\t_\t_\t_\t0\troot\t_\t_\n")
    [parse] = read_parses(path)
    assert tree_over(parse, ["10", "000", "ans"]) == ([2, 0, ROOT], ["num", "flat", "root"])
    with pytest.raises(InputError, match="is of '10 000 ans', but its sentence is 'oui'"):
        tree_over(parse, ["oui"])
