import pytest

import cascade
from cascade.formats.pairs import Languages, Message
from cascade.translate.knowledge.plural_categories import with_categories

FILES = "{n, plural, one {# a} other {# b}}"
RUSSIAN = "{n, plural, one {# a} few {# b} many {# b} other {# b}}"


@pytest.mark.parametrize(
    ("language", "source", "wanted"),
    [
        ("ru", FILES, RUSSIAN),
        ("zh_Hans", FILES, "{n, plural, other {# b}}"),
        ("de-XX", FILES, FILES),
        ("", FILES, FILES),
        ("xx", FILES, FILES),
        ("en", RUSSIAN, FILES),
        ("en", "{n, plural, other {b}}", "{n, plural, one {b} other {b}}"),
        ("de", "{n, plural, =1 {a} other {b}}", "{n, plural, =1 {a} other {b}}"),
        (
            "lv",
            "{n,plural,offset:1 =0{z} one{one a} other{{n} b}}",
            "{n,plural,offset:1 =0{z} zero{{n} b} one{{n} a} other{{n} b}}",
        ),
        (
            "ru",
            f"x {{g, select, one {{{FILES}}} other {{y}}}} {FILES}",
            f"x {{g, select, one {{{RUSSIAN}}} other {{y}}}} {RUSSIAN}",
        ),
        ("ru", FILES.replace("plural", "selectordinal"), FILES.replace("plural", "selectordinal")),
    ],
)
def test_branches_follow_the_target_language(language, source, wanted):
    assert with_categories(source, language) == wanted


@pytest.fixture(scope="module")
def translator():
    languages = Languages("en", "ru")
    pairs = [
        Message.of((source, target), languages=languages, plural="%d files", form=form)
        for source, target, form in [
            ("%d file", "%d файл", 1),
            ("%d files", "%d файла", 2),
            ("%d files", "%d файлов", 5),
        ]
    ]
    words = [("delete", "удалить"), ("nothing", "ничего"), ("files", "файлов"), ("file", "файл")]
    return cascade.Translator(cascade.train_model([*pairs, *words]))


@pytest.mark.parametrize(("before", "after"), [("", ""), ("delete ", "удалить ")])
@pytest.mark.parametrize("count", ["#", "{n}"])
def test_each_branch_has_the_forms_of_its_count(translator, before, after, count):
    source = "{n, plural, =0 {nothing} one {one file} other {# files}}"
    wanted = "{n, plural, =0 {ничего} one {# файл} few {# файла} many {# файлов} other {# файла}}"
    found = translator.translate(before + source.replace("#", count))
    assert found == after + wanted.replace("#", count)


def test_a_count_may_stand_before_its_message(translator):
    found = translator.translate("{n} {n, plural, one {file} other {files}}")
    assert found == "{n} {n, plural, one {файл} few {файла} many {файлов} other {файла}}"


def test_a_completion_has_all_the_branches(translator):
    prefix = "{n, plural, one {# лист} few {# листа"
    found = translator.complete("{n, plural, one {# file} other {# files}}", prefix)
    assert found == prefix + "} many {# файлов} other {# файла}}"


def test_catalogues_take_more_branches_unless_a_code_would_be_copied(translator, tmp_path):
    source = "{n, plural, one {# file X} other {# files X}}"
    (tmp_path / "a.po").write_text(f'msgid "{source.replace("X", "{dir}")}"\nmsgstr ""\n')
    assert "many {# файлов {dir}}" in cascade.fill_file(translator, tmp_path / "a.po").decode()
    source = source.replace("X", '<x id="1"/>', 1).replace("X", '<x id="2"/>')
    unit = f'<trans-unit id="1"><source>{source}</source></trans-unit>'
    (tmp_path / "a.xlf").write_text(
        f'<xliff version="1.2"><file><body>{unit}</body></file></xliff>'
    )
    output = cascade.fill_file(translator, tmp_path / "a.xlf").decode()
    assert "many" not in output and "unchecked format: plural" in output
