"""Trains a small model that has every kind of part, from model-written files in one folder.

`python tests/full_model.py FOLDER` saves it there. That is how a new format gets its stored model.
"""

import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pynini
from corpora import write_pairs

import cascade
from cascade.search.features import INDUCED
from cascade.settings.settings import Settings, with_recorded

PEOPLE = {"Ich brauche": "I need", "Wir brauchen": "We need", "Wir haben": "We have"}
THINGS = {
    "das Zimmer": "the room",
    "die Zimmer": "the rooms",
    "den Schlüssel": "the key",
    "zwei Betten": "two beds",
    "drei Handtücher": "three towels",
}
ENDS = {
    " am Montag.": " on Monday.",
    " am Freitag.": " on Friday.",
    ", bitte.": ", please.",
    ".": ".",
}
PAIRS = [
    *(
        (f"{who} {what}{end}", f"{PEOPLE[who]} {THINGS[what]}{ENDS[end]}")
        for who in PEOPLE
        for what in THINGS
        for end in ENDS
    ),
    ("Ich brauche „Betten“.", 'I need "beds".'),
    ("Gute Nacht!", "Sleep  TIGHT!"),
]
DEV = [
    ("Wir brauchen drei Betten am Sonntag.", "We need three beds on Sunday."),
    ("Ich brauche zwei Handtücher, bitte.", "I need two towels, please."),
]
CORRECTIONS = [
    ("Wir brauchen einen Fehler.", "We need a blunder."),
    ("Ich brauche den Aufzug am Montag.", "I need the lift on Monday."),
]
FILES = {
    "hotel.grm": """
        import '{home}/digits.grm' as digits;
        include '{home}/induced.grm';
        lexicon '{home}/days.tsv' as DAY;
        words = SymbolTable['{home}/words.sym'];
        export _N = digits.SMALL | StringFile['{home}/numbers.tsv'];
        forward export FLOOR = "Parterre" : "ground floor";
        backward export FLOOR = "Erdgeschoss" : "ground floor";
        export MEAL = "Frühstück".words : "breakfast".words;
        export DRINK = LoadFst['{home}/drink.fst'];
        @COUNT # @_N # @_N
        @WHEN # am @DAY # on @DAY
        forward @WHEN # nächsten @DAY # next @DAY
        backward @WHEN # kommenden @DAY # next @DAY
        edit insert # schönen # 0.2
        value @COUNT
        value @DAY
        """,
    "digits.grm": 'export SMALL = ("zwei" : "two") | ("drei" : "three");',
    # Training is told below that it has induced these, as so few pairs would not bring it to.
    "induced.grm": """
        @LIKE_ROOM # Zimmer # room
        @LIKE_ROOM # Schlüssel # key
        @L1 # das @LIKE_ROOM # the @LIKE_ROOM
        @PHRASE # auf Wiedersehen # goodbye
        """,
    "days.tsv": "Montag\tMonday\nFreitag\tFriday\nSonntag\tSunday",
    "numbers.tsv": "fünf\tfive",
    "words.sym": "<eps>\t0\nFrühstück\t1\nbreakfast\t2\nTee\t3\ntea\t4",
    "dictionary.tsv": "Seife\tsoap",
    "more.tsv": "Wir brauchen Wasser.\tWe need water.\nWasser\twater\nDanke.\tThanks.",
    "german.tsv": "Bett\tBett\tN;SG\nBett\tBetten\tN;PL\nSeife\tSeife\tN;SG\nSeife\tSeifen\tN;PL",
    "english.tsv": "room\troom\tN;SG\nroom\trooms\tN;PL\nbed\tbed\tN;SG\nbed\tbeds\tN;PL",
}


def write_inputs(home):
    """Write the files, which name each other by their absolute paths."""
    for name, text in FILES.items():
        lines = text.format(home=home.as_posix()).strip().splitlines()
        (home / name).write_text("".join(f"{line.strip()}\n" for line in lines), "utf-8")
    words = pynini.SymbolTable.read_text(str(home / "words.sym"))  # The path becomes its name.
    drink = pynini.cross(*(pynini.accep(word, token_type=words) for word in ("Tee", "tea")))
    drink.set_input_symbols(words).set_output_symbols(words).write(str(home / "drink.fst"))
    cascade.NgramModel.estimate(["we need soap ."], 2).save(home / "extra.arpa")
    write_pairs(home / "pairs.tsv", PAIRS)


def save_full_model(home, folder):
    import sentencepiece
    from tiny_engines import tiny_marian

    from cascade.engines import fine_tuning
    from cascade.neural import training

    write_inputs(home)
    # With the usual sizes, the model would be many times as large, and slow to make.
    plain = partial(sentencepiece.SentencePieceTrainer.train, normalization_rule_name="identity")
    # So few pairs would get no n-grams of their sources.
    settings = with_recorded(Settings(), {"training": {"source_model": {"most_new_pairs": 1.0}}})
    with (
        patch("cascade.train.training.Settings", lambda: settings),
        patch.object(sentencepiece.SentencePieceTrainer, "train", plain),
        patch.object(fine_tuning, "FINE_TUNING", fine_tuning.FINE_TUNING._replace(epochs=1)),
        patch.multiple(training, MOST_EPOCHS=1, _SMALL=training._SMALL._replace(width=16)),
    ):
        engine = tiny_marian(home / "marian", source="de", target="en")
        model = cascade.train_model(
            cascade.read_corpus(home / "pairs.tsv"),
            home / "hotel.grm",
            neural=True,
            engine=f"hf:{engine}",
            adapt=True,
            order=3,
            keep=r"ROOM-\d+",
            background=home / "more.tsv",
            dictionaries=home / "dictionary.tsv",
            source_forms=home / "german.tsv",
            target_forms=home / "english.tsv",
            language_models=home / "extra.arpa",
            languages=("de", "en"),
            jobs=1,
        )
    standings = {
        written: standing._replace(origin=INDUCED)
        if written.place.file.endswith("induced.grm")
        else standing
        for written, standing in model.standings.items()
    }
    tuned = cascade.tune_weights(replace(model, standings=standings), DEV, jobs=1)
    cascade.save_model(tuned, folder)
    corrections = cascade.Corrections(folder)
    corrections.add(CORRECTIONS)
    with (folder / "corrections.jsonl").open("ab") as log:
        log.write(b'{"number": 3, "source": "Ein halber')
    corrections.remove([1])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        save_full_model(Path(scratch), Path(sys.argv[1]))
