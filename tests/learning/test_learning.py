"""`Translator.learn`, on the example about appointments. The corrections are model-written."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from corpora import FORMAT_1, appointments, commands

import cascade
from cascade.learning.examples import Example


def test_the_sentence_comes_back_exactly_and_the_latest_wins(translator):
    source = appointments()[0][0]
    for target in "Howdy,  y'all !", "Howdy,  y'all !", "Hi there":
        translator.learn(source, target)
        assert translator.translate(source) == translator.nbest(source, 3)[0].text == target
    assert translator.assess(source) == cascade.Assessment("Hi there", (), 1.0)
    assert translator.translate(f"Guten Tag. {source}").endswith(". Hi there")


def test_a_new_word_serves_other_sentences_and_is_no_doubt(translator):
    sentence = "Wir treffen uns am Montag im Gewächshaus."
    assert "Gewächshaus" in translator.translate(sentence)
    translator.learn("Das Gewächshaus ist gut.", "The greenhouse is good.")
    found = translator.assess(sentence)
    assert ("greenhouse" in found.text, "on Monday" in found.text, found.doubts) == (True, True, ())
    other_form = translator.assess("Wir treffen uns im Gewächshause.")
    assert "greenhouse" in other_form.text
    assert other_form.doubts == (cascade.Doubt("guessed", ("Gewächshause",)),)


def test_newer_evidence_outweighs_the_corpus_and_older_corrections(translator):
    others = ["Können wir den Termin auf Dienstag verschieben?", "Ich brauche morgen den Termin."]
    assert all("appointment" in translator.translate(each) for each in others)
    for day, english in ("Montag", "Monday"), ("Freitag", "Friday"), ("Sonntag", "Sunday"):
        translator.learn(f"Der Termin ist am {day}.", f"The slot is on {english}.")
        assert all("slot" in translator.translate(each) for each in others)
    translator.learn("Der Termin passt mir gut.", "The booking suits me well.")
    assert all("booking" in translator.translate(each) for each in others)


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("The glorp is good.", "The greenhouse is good."),
        ("The glorp is good on the 3rd of May.", "Good."),
        ("The greenhouse is glorp.", "The greenhouse is good."),
    ],
)
@pytest.mark.parametrize("source", ["Das Gewächshaus ist gut.", "Der Termin am 3. Mai ist gut."])
def test_only_the_latest_correction_of_a_source_teaches(example, source, wrong, right):
    twice, once = cascade.Translator(example), cascade.Translator(example)
    twice.learn(source.replace(" ", "  "), wrong)
    twice.learn(source, wrong)
    for translator in twice, once:
        translator.learn(source, right)
    for line in "Wir treffen uns im Gewächshause.", "Ist der Termin gut?", f"Ja, {source}":
        assert twice.nbest(line, 9) == once.nbest(line, 9)
        assert twice.assess(line) == once.assess(line)


def test_a_word_goes_back_to_its_earlier_correction_when_the_later_is_replaced(translator):
    translator.learn("Der Termin ist am Montag.", "The slot is on Monday.")
    translator.learn("Der Termin passt mir gut.", "The booking suits me well.")
    translator.learn("Der Termin passt mir gut.", "Fine.")
    assert "slot" in translator.translate("Ich brauche morgen den Termin.")


def test_a_pattern_takes_the_grammars_slots(translator):
    translator.learn(
        "Abgabeschluss ist am 3. Mai.", "Papers are due on the 3rd of May at the latest."
    )
    explanation = cascade.explain(translator, "Abgabeschluss ist am 21. Juni.")
    assert explanation.translation == "Papers are due on the 21st of June at the latest."
    assert "@DATE" in str(explanation)
    assert "correction 1" in str(explanation)
    assert explanation.score == pytest.approx(
        translator.nbest(explanation.sentence, 1)[0].score, abs=1e-3
    )


def test_numbers_and_placeholders_are_slots_and_no_correction_changes_one(translator):
    translator.learn("Kiste 12 gehört {name}.", "{name} owns crate 12.")
    assert translator.translate("Kiste 7 gehört {wer}.") == "{wer} owns crate 7."
    translator.learn("Fass 41 rollt", "barrel 14 rolls")
    assert "41" in translator.translate("Fass 41 rollt heute")
    translator.learn("%s mag %d Birnen", "%d pears please %s")
    found = translator.translate("%s mag %d Birnen heute")
    assert found.index("%s") < found.index("%d")
    translator.learn("rot ( grün ) blau", "red green ( blue )")
    assert "(green)" in translator.translate("rot (grün) blau heute")


def test_a_phrase_that_differs_is_translated_in_its_place(translator):
    translator.learn(
        "Bitte heften Sie den Brief sorgsam ab.", "Please file the letter away neatly."
    )
    translator.learn("Brief", "letter")
    translator.learn("Beleg", "receipt")
    found = translator.translate("Bitte heften Sie den Beleg sorgsam ab.")
    assert found == "Please file the receipt away neatly."


def test_explain_names_the_correction_of_a_whole_sentence(translator):
    translator.learn("eins", "one")
    translator.learn("Servus!", "Cheerio!")
    assert "correction 2 has this translation" in str(cascade.explain(translator, "Servus!"))
    assert "Correction 2" in cascade.explain(translator, "Servus!", "Bye!").wanted.reason


def test_only_this_translator_and_its_copies_learn(example, translator):
    translator.learn("Servus!", "Cheerio!")
    assert pickle.loads(pickle.dumps(translator)).translate("Servus!") == "Cheerio!"
    assert cascade.Translator(example).translate("Servus!") != "Cheerio!"


def test_a_script_without_spaces():
    translator = cascade.Translator(cascade.train_model(commands("en", "zh")))
    translator.learn("Open the new spreadsheet.", "打开新的表格。")
    assert translator.translate("Delete the old spreadsheet.") == "删除旧的表格。"


def test_threads_translate_while_one_learns(translator):
    words = [f"Zork{a}{b}" for a in "abcdefgh" for b in "aeiou"]
    with ThreadPoolExecutor(4) as pool:
        readers = [pool.submit(translator.translate, f"Bis {w} am Montag.") for w in words * 3]
        for word in words:
            translator.learn(f"Das ist {word}.", f"That is {word.lower()}x.")
        assert all("Monday" in each.result() for each in readers)
    assert all(f"{w.lower()}x" in translator.translate(f"Bis {w}.") for w in words)


@pytest.mark.parametrize("pair", [("", "x"), ("x", " \n"), ("\udc80", "x"), ("x " * 30_000, "y")])
def test_a_bad_pair_is_refused(translator, pair):
    with pytest.raises(cascade.InputError):
        translator.learn(*pair)


def test_a_model_of_format_1_says_what_it_needs():
    with pytest.raises(cascade.InputError, match="train it again"):
        cascade.Translator(FORMAT_1).learn("a", "b")


def test_projections_on_paper():
    # a-A, b-C, c-B; "the" has no link.
    example = Example("abc", ["the", "A", "B", "C"], [(0, 1), (1, 3), (2, 2)], [], 1, 0)

    def targets(start, end, gaps=()):
        return [each.target for each in example.projections(start, end, gaps, most_unaligned=2)]

    assert targets(0, 1) == [("A",), ("the", "A")]
    assert targets(0, 2) == []
    assert targets(1, 3) == [("B", "C")]
    assert targets(0, 3, [(1, 2)]) == [("the", "A", "B", 0)]
