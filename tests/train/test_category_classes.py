import cascade
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Pattern
from cascade.settings.training import TrainingSettings
from cascade.train.category_classes import category_heads


def test_a_word_goes_with_its_smallest_category_and_common_words_with_none():
    members = {"DAY": "Monday Friday", "NOUN": "Monday Friday dog cat", "PREPOSITION": "on to"}
    patterns = [Pattern(c, ("x",), (w,)) for c, words in members.items() for w in words.split()]
    text = ["on"] * 200 + ["to", "Friday", "dog", "dog"]
    heads = category_heads(Grammar(tuple(patterns)), text, TrainingSettings())
    assert heads == {"Monday": "Friday", "Friday": "Friday", "dog": "dog", "cat": "dog"}


def test_what_is_seen_of_one_weekday_holds_for_another(example):
    found = cascade.Translator(example).translate("Können wir den Termin auf Dienstag verschieben?")
    assert found == "Can we move the appointment to Tuesday?"
