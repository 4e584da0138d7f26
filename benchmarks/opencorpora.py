"""Prints a UniMorph table of Russian, from OpenCorpora's dictionary as pymorphy3 ships it.

It has the lemmas of a Hunspell dictionary, which leaves out most names and rare participles.

usage: python benchmarks/opencorpora.py /usr/share/hunspell/ru_RU.dic > ru.unimorph
"""

import sys
from pathlib import Path

import pymorphy3

_PAIRS = """
    NOUN:N ADJF:ADJ ADJS:ADJ;LGSPEC1 VERB:V INFN:V;NFIN PRTF:ADJ;V.PTCP PRTS:ADJ;V.PTCP;LGSPEC1
    NPRO:PRO nomn:NOM gent:GEN datv:DAT accs:ACC ablt:INS loct:ESS sing:SG plur:PL masc:MASC
    femn:FEM neut:NEUT 1per:1 2per:2 3per:3 pres:PRS past:PST futr:FUT impr:IMP
"""
TAGS = dict(pair.split(":") for pair in _PAIRS.split())
RARE = {"Supr", "Infr", "Arch", "Dist", "Erro", "Abbr", "V-oy", "V-ey", "V-be", "V-bi", "incl"}
RARE |= {"gen2", "loc2", "acc2", "voct", "Name", "Surn", "Patr"}


def kind_of(tag):
    """A participle is a lemma of its own."""
    return (tag.tense, tag.voice) if tag.POS in ("PRTF", "PRTS") else None


def rows_of(lemma, analyser):
    for parse in analyser.parse(lemma):
        if parse.is_known and (parse.normal_form == parse.word or kind_of(parse.tag)):
            for form in parse.lexeme:
                grammemes = str(form.tag).replace(" ", ",").split(",")
                is_usual = form.tag.POS in TAGS and RARE.isdisjoint(grammemes)
                if is_usual and kind_of(form.tag) == kind_of(parse.tag):
                    tags = ";".join(TAGS[each] for each in grammemes if each in TAGS)
                    yield lemma, form.word if "ё" in lemma else form.word.replace("ё", "е"), tags


def main(dictionary):
    analyser = pymorphy3.MorphAnalyzer()
    entries = Path(dictionary).read_text("utf-8").split()[1:]
    for lemma in sorted({entry.partition("/")[0] for entry in entries}):
        for row in dict.fromkeys(rows_of(lemma, analyser)) if lemma.islower() else ():
            print(*row, sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
