from cascade.align.bitext import Bitext
from cascade.settings.training import TrainingSettings
from cascade.train.linking import compound_parts, expanded_text, training_links

WORDS = {"file": "Datei", "name": "Name", "work": "Arbeit", "list": "Liste"}


def test_a_word_is_split_at_hyphens_and_into_commoner_words():
    text = [["Datei", "Name", "Arbeit", "Liste"]] * 3 + [["Arbeitsdatei", "SSH-Name", "Dateien"]]
    assert compound_parts(text, 4) == {
        "Arbeitsdatei": ["Arbeit", "Datei"],
        "SSH-Name": ["SSH", "Name"],
    }


def test_each_word_that_a_compound_translates_is_linked_to_it():
    sources = [[word] for word in WORDS] * 3 + [["work", "file", "name"]]
    targets = [[word] for word in WORDS.values()] * 3 + [["Arbeitsdatei-Name"]]
    bitext = Bitext(sources, targets)
    links = training_links(
        bitext,
        bitext.aligner(1),
        1,
        expanded_text(bitext, (), TrainingSettings()),
        settings=TrainingSettings().links,
    )
    assert links.rows() == [[(0, 0)]] * 12 + [[(0, 0), (1, 0), (2, 0)]]


def test_a_text_without_compounds_is_not_aligned_twice():
    assert (
        expanded_text(Bitext([list(WORDS)], [list(WORDS.values())]), (), TrainingSettings()) is None
    )
