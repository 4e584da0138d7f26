from cascade.train.bitext import Bitext
from cascade.train.segmenting import segment_pairs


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
