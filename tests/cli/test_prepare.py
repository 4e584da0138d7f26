import pytest

from cascade import Normaliser, read_corpus


def test_each_dropped_pair_is_counted_by_its_reason(run, tmp_path):
    rows = [
        "ＩＢＭ　３ ||| IBM 3",
        "a ||| ",
        "a ||| " + "b " * 10,
        "a " * 13 + "||| b",
        "IBM 3 ||| IBM 3",
    ]
    (tmp_path / "c.txt").write_text("\n".join(rows), "utf-8")
    assert run("prepare", tmp_path / "c.txt", "--max-length", 12) == (
        0,
        "IBM 3\tIBM 3\n",
        "kept 1 pairs; dropped: empty 1, length 1, ratio 1, duplicate 1\n",
    )


@pytest.mark.parametrize("files", [["out.tsv"], ["out.de", "out.en"]])
def test_the_output_reads_back_as_the_same_pairs(run, tmp_path, files):
    pairs = [('"ja"', '"yes"'), ('"nein', 'no" he'), ('a ""b""', "c")]
    (tmp_path / "c.txt").write_text("\n".join(map(" ||| ".join, pairs)))
    run("prepare", tmp_path / "c.txt", "-o", *(tmp_path / file for file in files))
    assert read_corpus(*(tmp_path / file for file in files)) == pairs


def test_the_fewest_and_commonest_words_win(run, tmp_path):
    (tmp_path / "words").write_text("研究 50\n研究生 5\n生命 40\n命 1\n起源 9\n", "utf-8")
    assert (
        Normaliser(tmp_path / "words")("研究生命起源ＤＮＡ的。 e-mail")
        == "研究 生命 起源 DNA 的 。 e-mail"
    )
    text = run(
        "prepare", "--text", "-", "--source-words", tmp_path / "words", stdin="研究生\n\n起源"
    )
    assert text[1] == "研究生\n\n起源\n"
