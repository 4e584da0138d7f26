from cascade.align.bitext import Bitext
from cascade.settings.training import TrainingSettings
from cascade.train.segmenting import segment_pairs, with_segments


def test_a_pair_is_split_only_where_its_halves_translate_each_other():
    lines = [(word, word.upper()) for word in "abcdef"] * 5
    lines += [("a b , c d ; e f .", "A B , C D ; E F ."), ("a b , c d", "C D , A B")]
    bitext = Bitext([s.split() for s, _ in lines], [t.split() for _, t in lines])
    segments = segment_pairs(bitext, bitext.aligner(1))
    assert [" ".join(words) for words in segments.targets[30:]] == [
        "A B ,",
        "C D ;",
        "E F .",
        "C D , A B",
    ]


def test_only_real_pieces_are_added_and_only_to_a_small_corpus():
    bitext = Bitext([["a", ",", "b"], ["c"]], [["A", ",", "B"], ["C"]])
    segments = Bitext([["a", ","], ["b"], ["c"]], [["A", ","], ["B"], ["C"]])
    assert with_segments(bitext, segments, TrainingSettings()).targets == [
        *bitext.targets,
        ["A", ","],
        ["B"],
    ]
    assert with_segments(bitext, segments, TrainingSettings(large_corpus=7)) is bitext
