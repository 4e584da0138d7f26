import pytest

import cascade
from cascade.settings.translating import WrappingSettings
from cascade.text.conventions import Conventions
from cascade.text.wrapping import Paragraph, paragraphs_of, wrapped
from cascade.translate.request import Request
from cascade.translate.translator import pipeline_of

SOURCE = "The project could not be\nremoved because the file is\nlocked.\n"
TARGET = "Das Projekt konnte nicht entfernt werden, weil die Datei gesperrt ist."
LONG = "the file that was named on the command line could not be"


def paragraphs(text):
    return [each.text for each in paragraphs_of(text, Conventions().casing, WrappingSettings())]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (f"{LONG}\nread\n\n{LONG}\nwritten", [f"{LONG} read", "", f"{LONG} written"]),
        (f"- {LONG}\n  read\n- it is gone", [f"- {LONG} read", "- it is gone"]),
        (f"  -a   {LONG}\n       read\n  -b   stop", [f"  -a   {LONG} read", "  -b   stop"]),
        ("无法删除这个项目，因为\n文件已锁定。", ["无法删除这个项目，因为文件已锁定。"]),
        (
            "파일이 잠겨 있어 프로젝트를\n삭제할 수 없습니다.",
            ["파일이 잠겨 있어 프로젝트를 삭제할 수 없습니다."],
        ),
    ],
)
def test_full_lines_are_joined(text, wanted):
    assert paragraphs(text) == wanted


@pytest.mark.parametrize(
    "text",
    [
        "red\ngreen\nblue.",
        "open the file\nclose the file",
        f"{LONG} read.\nplease try again",
        f"{LONG} read: %s\nplease try again",
        f"{LONG} read\nhint: try again",
        f"{LONG} read\n%s",
        f"you may now run\n\tmake all the files\n{LONG} read",
        f"1. {LONG} read\n2. {LONG} written",
        "y - stage this hunk\nn - do not stage this hunk.",
        "usage: tool run [--all] [--force] [--quiet] [<file>...]\n       tool stop [--all]",
    ],
)
def test_real_breaks_stay(text):
    assert paragraphs(text) == text.split("\n")


@pytest.mark.parametrize(
    ("text", "paragraph", "wanted"),
    [
        ("  -a   eins zwei drei", Paragraph("", 16, " " * 7), "  -a   eins zwei\n       drei"),
        ('ab <a href="x">c</a> d', Paragraph("", 5), 'ab\n<a href="x">c</a>\nd'),
        ("un deux : trois", Paragraph("\r", 7), "un\r\ndeux :\r\ntrois"),
        ("文件已锁。删除", Paragraph("", 8), "文件已\n锁。删除"),
    ],
)
def test_wrapping_cuts_no_markup_and_starts_no_line_with_a_mark(text, paragraph, wanted):
    assert wrapped(text, paragraph) == wanted


@pytest.fixture(scope="module")
def pipeline():
    pair = SOURCE.replace("be\nremoved ", "be removed\n"), TARGET.replace(" weil ", "\nweil ")
    model = cascade.train_model([pair, ("Stop", "Halt")])
    return pipeline_of(cascade.Translator(model))


def test_a_wrapped_message_is_translated_as_one_sentence(pipeline):
    (best,) = pipeline.assess([Request(f"{SOURCE}\nStop", is_message=True)])
    wanted = "Das Projekt konnte nicht\nentfernt werden, weil die\nDatei gesperrt ist.\n\nHalt"
    assert best.text == wanted


def test_training_learns_the_same_from_wrapped_pairs():
    pairs = [(SOURCE, TARGET.replace(" weil ", "\nweil ")), ("the\nfile", "die\nDatei")]
    flat = [(" ".join(source.split()), " ".join(target.split())) for source, target in pairs]
    ours, theirs = (cascade.Translator(cascade.train_model(each)) for each in (pairs, flat))
    assert ours.nbest("the file could not be", 3) == theirs.nbest("the file could not be", 3)


@pytest.mark.parametrize("prefix", ["Das Projekt\nkonnte ", "Das Projekt konnte\n", "Das\nProj"])
def test_a_completion_goes_on_from_the_typed_lines(pipeline, prefix):
    (best,) = pipeline.assess([Request(f"{SOURCE}\nStop", is_message=True, prefix=prefix)])
    assert best.text.startswith(prefix) and best.text.endswith("ist.\n\nHalt")
    assert best.text.split() == [*TARGET.split(), "Halt"]
    assert max(map(len, best.text.split("\n"))) <= 27
