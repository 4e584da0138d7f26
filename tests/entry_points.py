"""Every way to get a translation out of a saved model, as functions of the same shape.

Each takes a `Saved` model and lines, and returns for each line all the texts that came out, the
best one first. `benchmarks/promises.py` runs them on a real catalogue too.
"""

import random
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import polib
from awkward_lines import Trial, trials
from serving import Server

import cascade
from cascade.train.tune.tuning import Development
from cascade.translate.translator import pipeline_of

TERM = "Zwurbel"  # No corpus has this word, so only the glossary can put it in.


class Saved(NamedTuple):
    """A model's folder, with a glossary that translates the word `term` as `TERM`."""

    model: Path
    glossary: Path
    term: str
    corrections: dict

    @property
    def options(self):
        return "-m", self.model, "--glossary", self.glossary

    def translator(self):
        return cascade.Translator(self.model, glossary=self.glossary)


def taught(model, pairs):
    """Teach the model the pairs, and write a glossary for their commonest long word."""
    words = Counter(word for source, _ in pairs for word in re.findall(r"\b\w{6,}\b", source))
    term, glossary = words.most_common(1)[0][0], model.with_name("glossary.tsv")
    glossary.write_text(f"{term}\t{TERM}\n", "utf-8")
    corrections = {source: target for source, target in pairs if term.lower() not in source.lower()}
    cascade.Corrections(model).add(corrections.items())
    return Saved(model, glossary, term, corrections)


def _command(*arguments, lines=()):
    command = [sys.executable, "-m", "cascade", *map(str, arguments), "-q"]
    text = "".join(f"{line}\n" for line in lines)
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True)
    return done.stdout.split("\n")[:-1]


def translate(saved, lines):
    return [[text] for text in _command("translate", *saved.options, lines=lines)]


def nbest(saved, lines):
    found = [[] for _ in lines]
    for row in _command("translate", *saved.options, "--nbest", 5, lines=lines):
        number, _, text = row.split("\t", 2)
        found[int(number)].append(text)
    return found


def complete(saved, lines):
    """Type the start of another translation, up to any letter, and then with a word put first."""
    translator, dice, found = saved.translator(), random.Random(0), []
    for line in lines:
        other = translator.nbest(line, 5)[-1].text
        # The made-up words begin alike, so half of one would not say which is meant.
        prefix = re.sub(r"(?i)qz?$", "", other[: dice.randrange(len(other) + 1)])
        prefixes = ["", prefix, *([f"Oh {prefix}"] if line[0].isalpha() else [])]
        found.append([translator.complete(line, prefix) for prefix in prefixes])
        assert all(map(str.startswith, found[-1], prefixes)), (line, prefixes, found[-1])
    return found


def explain(saved, lines):
    translator = saved.translator()
    # Wanting the translation itself spares the trial of a mending line on the whole corpus.
    return [[cascade.explain(translator, s, translator.translate(s)).translation] for s in lines]


def fill(saved, lines):
    """An entry that stays empty gives no text."""
    catalogue, file = polib.POFile(wrapwidth=0), saved.model.with_name("lines.po")
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
    catalogue.extend(polib.POEntry(msgid=line) for line in dict.fromkeys(lines))
    catalogue.save(file)
    _command("translate", file, *saved.options, "-o", file)
    filled = {entry.msgid: entry.msgstr for entry in polib.pofile(file)}
    return [[filled[line]] if filled[line] else [] for line in lines]


def serve(saved, lines):
    found = []
    with Server(*saved.options) as server:
        model = server.request("/api/status")[1]["models"][0]
        options = {"source": model["source"], "target": model["target"], "alternatives": 2}
        for start in range(0, len(lines), 20):
            _, answer = server.post("/translate", q=lines[start : start + 20], **options)
            rows = zip(answer["translatedText"], answer["alternatives"], strict=True)
            found += ([best, *others] for best, others in rows)
    return found


def tune(saved, lines):
    """These are the lists that tuning scores."""
    pipeline, found = pipeline_of(saved.translator()).varied(stored=False), []

    def run_all(requests, jobs):
        for result in pipeline.run_all(requests, jobs):
            found.append([candidate.text for candidate in result])
            yield result

    text = Development(pipeline.model, [(line, "x") for line in lines], "bleu")
    text.translate(SimpleNamespace(run_all=run_all, resources=pipeline.resources), 5, None)
    return found


ENTRY_POINTS = translate, nbest, complete, explain, fill, serve, tune


def broken_through(entry_point, saved, sentences, count, seed):
    """Return the broken promises, each with its line and text, and how many texts were checked."""
    # Tuning searches every line anew, so it is not given the stored corrections.
    corrections = {} if entry_point is tune else saved.corrections
    made = [*trials(sentences, count, seed), *(_corrected(*each) for each in corrections.items())]
    lines = [line for trial in made for line in trial.lines]
    outputs = dict(zip(lines, entry_point(saved, lines), strict=True))
    faults = []
    for trial in made:
        line, own = trial.lines[0], [outputs[line] for line in trial.lines]
        if all(own) and (fault := trial.check(*(texts[0] for texts in own))):
            faults.append((fault, line, own[0][0]))
        # A comparison with other lines, or with a correction, holds only of the best text.
        for text in own[0][1:] if len(own) == 1 and line not in corrections else ():
            fault = trial.check(text)
            # A word that a person typed may well be their translation of the unknown one.
            if fault and not (text.startswith("Oh ") and fault.startswith("an unknown word")):
                faults.append((fault, line, text))
        if f" {saved.term} " in line and not re.search("`|<code>", line):
            lacking = (text for text in own[0] if TERM.lower() not in text.lower())
            faults += (("a glossary's term is there", line, text) for text in lacking)
    return faults, sum(map(len, outputs.values()))


def _corrected(source, target):
    return Trial((source,), lambda output: None if output == target else "a correction comes back")
