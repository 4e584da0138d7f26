import pytest

from cascade import NgramModel

LINES = ["The café is near the hotel.", "We like the café.", "The hotel is new."]


def test_a_saved_model_gives_the_same_perplexity(tmp_path):
    model = NgramModel.estimate(LINES, 3)
    model.save(tmp_path / "lm.arpa")
    loaded = NgramModel.load(tmp_path / "lm.arpa", cased_like=LINES)
    before, after = (each.perplexity(["The café is old."]) for each in (model, loaded))
    assert (after.tokens, after.unknown) == (6, 1)
    assert after.of_all == pytest.approx(before.of_all, rel=1e-4)


def test_tokenized_text_is_split_at_spaces_only():
    result = NgramModel.estimate(LINES, 2, tokenized=True).perplexity(["café. café .", "the"])
    assert (result.tokens, result.unknown) == (6, 1)


def test_an_arpa_file_in_a_legacy_code_page(tmp_path):
    path = tmp_path / "lm.arpa"
    NgramModel.estimate(LINES, 2).save(path)
    path.write_bytes(path.read_text("utf-8").encode("cp1252"))
    assert NgramModel.load(path, encoding="cp1252").perplexity(["café"]).unknown == 0
