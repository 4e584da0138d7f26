"""Mutated inputs give a result or an `InputError`, and nothing else.

For a long run: CASCADE_FUZZ=20000 CASCADE_FUZZ_SEED=7 pytest tests/test_fuzzing.py
"""

import json
import os
import random
import re
import shutil
from contextlib import suppress

import numpy as np
import pytest
from format_samples import SAMPLES, opened

from cascade import InputError, Translator, fill_file, load_model, read_corpus, save_model
from cascade.formats.messages.catalogue import Change
from cascade.formats.pairs import UNNAMED
from cascade.grammar.syntax.loading import load_grammar
from cascade.lm.arpa import read_arpa
from cascade.lm.compiling import compile_ngrams
from cascade.model.disk.folder import checksum
from cascade.search.lattice import Lattice

TRIALS = int(os.environ.get("CASCADE_FUZZ", "300"))
SEED = int(os.environ.get("CASCADE_FUZZ_SEED", "0"))
PIECES = [
    *"#@\\:;[](){}<>\"'|&,-=*\t\n\0é ",
    "nan",
    "inf",
    "-1",
    "1e999",
    "9" * 5000,
    "(" * 300,
    "²",
]
GRAMMAR = """@N # eins # one # 0.5\n@D # @^ am @N:1 @* @N:2 # @N:2 \\# @* @N:1
edit substitute # ein # einen # 0.2\ntest @N # eins # one\nreject @D # am\n"""
THRAX = 'func F[x] { return x "b"{1,2}; }\nexport A = Optimize[F["a" : "c" <0.5>] | "[x]".utf8*];\n'
ARPA = """\\data\\\nngram 1=3\nngram 2=1\n\n\\1-grams:\n-1\t<s>\t-0.3\n-1\t</s>\n-0.5\ta\t-0.1
\n\\2-grams:\n-0.2\t<s> a\n\n\\end\\\n"""
LATTICE = "((('ein', 0.9, 1), ('kein', 0.1, 2)), (('Termin', 1.0, 1),))"
PO = '#, c-format\nmsgid "a\\n"\nmsgid_plural "b"\nmsgstr[0] ""\n\nmsgid "c"\nmsgstr "d"\n'
XLIFF = """<?xml version="1.0" encoding="utf-8"?><xliff><file><trans-unit><source>a<g>b</g><x/>
</source></trans-unit><segment><source>c</source><target>d</target></segment></file></xliff>"""


def mutants(text, count):
    dice = random.Random(SEED)
    for _ in range(count):
        tokens = re.findall(r"\w+|.", text, re.DOTALL)
        for _ in range(dice.randint(1, 3)):
            place = dice.randrange(len(tokens))
            new = dice.choices(dice.choice([PIECES, tokens]), k=dice.randint(0, 2))
            tokens[place : place + dice.randint(0, 2)] = new
        yield "".join(tokens)


def use_arpa(path, _):
    assert np.isfinite(compile_ngrams(read_arpa(path)).cost(["a", "b", "a"]))


def use_lattice(path, translator):
    translator.nbest(Lattice.from_plf(path.read_text("utf-8")), 2)


def use_memory(path, translator):
    fill_file(translator, path)
    read_corpus(path)


@pytest.mark.parametrize(
    ("name", "text", "use", "trials"),
    [
        ("a.grm", GRAMMAR, lambda path, _: Translator(grammars=path).translate("am eins"), TRIALS),
        # Each that parses is compiled in a process of its own.
        ("thrax.grm", THRAX, lambda path, _: load_grammar(path), TRIALS // 5),
        ("a.arpa", ARPA, use_arpa, TRIALS),
        ("a.plf", LATTICE, use_lattice, TRIALS),
        ("a.po", PO, use_memory, TRIALS),
        ("a.xlf", XLIFF, use_memory, TRIALS),
    ],
    ids=["grm", "thrax", "arpa", "lattice", "po", "xliff"],
)
def test_a_parser_accepts_or_refuses(example, tmp_path, name, text, use, trials):
    translator, path, refused = Translator(example), tmp_path / name, 0
    for mutant in text, *mutants(text, trials):
        path.write_text(mutant, "utf-8")
        try:
            use(path, translator)
        except InputError:
            assert mutant != text
            refused += 1
    assert refused


@pytest.mark.parametrize("format", SAMPLES)
def test_a_resource_file_or_a_document_is_refused_or_translated_into_one_that_opens(format):
    text, accepted = SAMPLES[format][1], 0
    for mutant in mutants(text, TRIALS):
        try:
            file = opened(format, mutant)
        except InputError:
            continue
        accepted += 1
        assert file.written({}, UNNAMED) == mutant.encode()
        texts = {n: f"ä {unit.source} 'ö'" for n, unit in enumerate(file.catalogue.units)}
        changes = {n: Change(own) for n, own in texts.items() if not file.catalogue.fault(n, own)}
        assert opened(format, file.written(changes, UNNAMED))
    assert accepted


def test_a_model_altered_with_its_checksums_translates_or_is_refused(example, tmp_path):
    folder, dice, refused = tmp_path / "model", random.Random(SEED), 0
    save_model(example, folder)
    manifest = json.loads((folder / "model.json").read_text())
    for _ in range(TRIALS // 2):
        name = dice.choice([name for name in manifest["checksums"] if not name.endswith(".grm")])
        path = folder / name
        shutil.move(path, tmp_path / "whole")
        data = bytearray((tmp_path / "whole").read_bytes())
        for _ in range(dice.choice([1, 1, 30])):
            data[dice.randrange(len(data))] = dice.choice(b"\x00\x01\x7f\xff19-")
        path.write_bytes(data)
        forged = manifest | {"checksums": manifest["checksums"] | {name: checksum(path)}}
        (folder / "model.json").write_text(json.dumps(forged))
        refused += 1
        with suppress(InputError):
            Translator(load_model(folder)).nbest("Wir treffen uns am dritten Mai um zehn Uhr.", 3)
            refused -= 1
        shutil.move(tmp_path / "whole", path)
    assert refused
