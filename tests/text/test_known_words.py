from cascade.text.known_words import carried_shapes, name_cues


def test_what_marks_a_name_is_learned():
    sources = [line.split() for line in ("señor Roca", "señor Gil", "la Biblia", "el hotel")]
    targets = [line.split() for line in ("Mr Roca", "Mr Gil", "the Bible", "the inn")]
    assert carried_shapes(sources, targets) == ("capital", "number")
    assert name_cues(sources, targets) == ("señor",)
