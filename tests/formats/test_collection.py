import pytest

from cascade.corpora.collection import read_collection
from cascade.corpora.corpus import files_in
from cascade.formats.pairs import Languages

VARIANTS = "zh_CN", "zh_TW", "zh_HK", "pt", "pt_BR", "sr", "sr@latin", "de", "de_CH"


@pytest.mark.parametrize(
    ("wanted", "chosen"),
    [
        ("zh_Hans", "zh_CN"),
        ("zh-Hant", "zh_TW"),
        ("zh_HK", "zh_HK"),
        ("pt", "pt"),
        ("pt-BR", "pt_BR"),
        ("sr", "sr"),
        ("sr_Latn", "sr@latin"),
        ("de_AT", "de"),
        ("de-CH", "de_CH"),
    ],
)
def test_the_closest_variant_of_a_catalogue_is_read(tmp_path, wanted, chosen):
    for code in VARIANTS:
        (folder := tmp_path / code / "LC_MESSAGES").mkdir(parents=True)
        (folder / "app.po").write_text(f'msgid "Open"\nmsgstr "{code}"\n')
    found = read_collection(files_in(tmp_path), Languages("en", wanted), None, False)
    assert [pair for each in found for pair in each.pairs] == [("Open", chosen)]
