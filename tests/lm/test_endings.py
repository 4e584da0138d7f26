from cascade.lm.endings import ending_classes
from cascade.settings.training import TrainingSettings


def test_only_an_inflected_language_gets_classes_by_ending():
    text = [["новый", "новая", "новое", "старый", "старая", "старое", "Москва", "1"]]
    classes = ending_classes(text, TrainingSettings().endings)
    assert classes["новая"] == classes["старая"] != classes["старое"]
    assert "1" not in classes
    assert (
        ending_classes(
            [["house", "houses", "window", "windows", "garden"]], TrainingSettings().endings
        )
        == {}
    )
