from cascade.align.bitext import Bitext
from cascade.align.words.links import Links
from cascade.settings.training import TrainingSettings
from cascade.text.markup.conservation import Conservation
from cascade.train.renderings import Rendering, learn_conservation


def renderings(pairs):
    bitext = Bitext([s.split() for s, _ in pairs], [t.split() for _, t in pairs])
    links = Links.of([[(n, n) for n in range(len(words))] for words in bitext.sources])
    return set(
        learn_conservation(Conservation(), bitext, links, TrainingSettings().renderings).renderings
    )


def test_a_number_changes_only_beside_the_word_that_it_always_changed_beside():
    hours = [(f"{word} 14 Uhr", f"{word} 2 pm") for word in "abcdefgh"]
    days = [(f"{word} 14 Tage", f"{word} 14 days") for word in "abcdefgh"]
    assert renderings(hours + days) == {Rendering("14", ("2",), "Uhr")}
    assert not renderings(hours[:1] + days)
