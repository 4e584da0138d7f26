"""Word forms: Russian on the next release, terms that are given as lemmas, and the file readers.

Each `--forms` file is tried as the Russian target's. The readers are compared with the programs
`hunspell`, `lt-proc` and `hfst-lookup`, on Debian's dictionaries and its `apertium-eng-spa`.
"""

import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import polib
import simplemma
from harness import chrf_of, forms, lines_of, parser_for, print_row, run, start_table, write_lines

HUNSPELL, APERTIUM = Path("/usr/share/hunspell"), Path("/usr/share/apertium/apertium-eng-spa")
TERMS, WORDS = 20, 10_000


def words_of(text):
    return re.findall(r"[^\W\d_]+", text.lower())


def lemma(word):
    return simplemma.lemmatize(word, lang="ru")


def in_other_forms(filled, reference):
    """The share of output words that have the lemma of a reference word, but not its form."""
    wrong = total = 0
    for ours, theirs in zip(polib.pofile(filled), polib.pofile(reference), strict=True):
        written, wanted = (Counter(words_of(forms(each)[0])) for each in (ours, theirs))
        left = (Counter(map(lemma, own.elements())) for own in (written - wanted, wanted - written))
        wrong, total = wrong + (next(left) & next(left)).total(), total + written.total()
    return wrong / total


def options_of(arguments):
    yield "induced", ()
    yield from ((file.name, ("--target-forms", file)) for file in arguments.forms)


def russian(arguments, scratch):
    folder, model, filled = (
        arguments.data / "next" / "weblate-ru",
        scratch / "m",
        scratch / "out.po",
    )
    lines = write_lines(
        scratch / "lines", [" ".join(e.msgid.split()) for e in polib.pofile(folder / "test.po")] * 3
    )
    start_table("forms", "chrF", "in another form", "training", "start", "lines a second")
    for title, options in options_of(arguments):
        training = run(
            "train", folder / "train.po", "--dev", folder / "dev.po", *options, "-o", model
        )
        run("translate", folder / "test.po", "-m", model, "-o", filled)
        start = min(
            run("translate", write_lines(scratch / "one", ["Add a new file"]), "-m", model).seconds
            for _ in range(3)
        )
        whole = min(run("translate", lines, "-m", model, "--jobs", 1).seconds for _ in range(3))
        scores = (
            f"{chrf_of(filled, folder / 'test.ref.po'):.2f}",
            f"{in_other_forms(filled, folder / 'test.ref.po'):.1%}",
        )
        print_row(
            title,
            *scores,
            training.cost,
            f"{start:.2f} s",
            f"{len(lines_of(lines)) / (whole - start):,.0f}",
        )


def terms(arguments, scratch):
    """Takes every pair with one of twenty nouns out of training, and translates those pairs."""
    folder, model = arguments.data / "next" / "weblate-ru", scratch / "m"
    entries = [
        e for e in polib.pofile(folder / "train.po") if not e.msgid_plural and "\n" not in e.msgid
    ]
    nouns = nouns_of(entries)
    held = {
        entry: (noun, form)
        for entry in entries
        for noun, target in nouns.items()
        if {noun, f"{noun}s"} & set(words_of(entry.msgid))
        for form in words_of(entry.msgstr)
        if lemma(form) == target
    }
    rest = polib.pofile(folder / "train.po")
    rest[:] = [
        e for e in rest if not {*nouns.values()} & set(map(lemma, words_of(" ".join(forms(e)))))
    ]
    rest.save(scratch / "rest.po")
    glossary = write_lines(scratch / "terms.tsv", map("\t".join, nouns.items()))
    sources = write_lines(scratch / "held", [entry.msgid for entry in held])
    start_table("forms", f"of {len(held)} lines with a term, those with the translators' form")
    print_row(
        "none: the lemma",
        f"{sum(form == nouns[noun] for noun, form in held.values()) / len(held):.0%}",
    )
    for title, options in options_of(arguments):
        run("train", scratch / "rest.po", "--dev", folder / "dev.po", *options, "-o", model)
        found = run("translate", sources, "-m", model, "--glossary", glossary).lines
        right = sum(
            form in words_of(line) for line, (_, form) in zip(found, held.values(), strict=True)
        )
        print_row(title, f"{right / len(held):.0%}")


def nouns_of(entries):
    """The commonest English words after "the" that have a steady Russian noun and 5 to 25 pairs."""
    having, lemmas = defaultdict(list), Counter()
    for entry in entries:
        lemmas.update(own := set(map(lemma, words_of(entry.msgstr))))
        for word in {word.removesuffix("s") for word in words_of(entry.msgid)}:
            having[word].append(own)
    nouns, text = {}, " ".join(entry.msgid.lower() for entry in entries)
    for word, pairs in sorted(having.items(), key=lambda each: (-len(each[1]), each[0])):
        seen = Counter(target for own in pairs for target in sorted(own))
        target = max(seen, key=lambda each: seen[each] / (len(pairs) + lemmas[each]), default="")
        is_noun = re.search(rf"\b(the|a) {word}s?\b", text) and not re.search(
            "(ть|ся|[ыио]й|[a-z])$", target
        )
        is_steady = 2 * seen[target] / (len(pairs) + lemmas[target]) > 0.6 and len(target) > 3
        if 5 <= len(pairs) <= 25 and is_noun and is_steady and target not in nouns.values():
            nouns[word] = target
    return dict(list(nouns.items())[:TERMS])


def output_of(*command, lines=()):
    text = "".join(f"{line}\n" for line in lines)
    done = subprocess.run(
        list(map(str, command)), input=text, capture_output=True, text=True, check=True
    )
    return done.stdout


def our_analyses(file, words, scratch):
    found = {word: set() for word in words}
    for line in run("forms", file, write_lines(scratch / "words", words)).lines:
        word, *analysis = line.split("\t")
        found[word].update([tuple(analysis)] if analysis else [])
    return found


def sample(text):
    """The commonest words that a text has in small letters."""
    counts = Counter(word for word in re.findall(r"[^\W\d_]+", text) if word.islower())
    return [word for word, _ in counts.most_common(WORDS)]


def readers(arguments, scratch):
    start_table("file", "program", "words", "known", "with the same analyses")
    english = " ".join(lines_of(arguments.data / "hansards" / "all.en.gz"))
    files = (
        "background/ru.tsv.gz",
        "weblate-ru/train.po",
        "weblate-ru/test.ref.po",
        "allauth-uk/train.po",
    )
    russian_text = " ".join(
        line for file in files for line in lines_of(arguments.data / "next" / file)
    )
    for name, text in ("ru_RU", re.sub("[a-z]+", "", russian_text)), ("en_US", english):
        theirs = {word: set() for word in sample(text)}
        for line in output_of("hunspell", "-i", "UTF-8", "-d", name, "-m", lines=theirs).split(
            "\n"
        ):
            for stem in re.findall(r"st:(\S+)", line):
                theirs[line.split()[0]].add(stem)
        ours = our_analyses(HUNSPELL / f"{name}.dic", list(theirs), scratch)
        # Our lemma keeps a prefix, which Hunspell's stem lacks.
        same = sum(
            all(any(a.endswith(b) for b in theirs[word]) for a, _ in own)
            and all(any(a.endswith(b) for a, _ in own) for b in theirs[word])
            for word, own in ours.items()
        )
        print_row(f"{name}.dic", "hunspell", len(ours), sum(map(bool, theirs.values())), same)
    binary, att, words = APERTIUM / "eng-spa.automorf.bin", scratch / "eng.att", sample(english)
    att.write_text(output_of("lt-print", binary), "utf-8")
    ours = {
        w: {plain(*each) for each in own} for w, own in our_analyses(att, words, scratch).items()
    }
    lines = output_of("lt-proc", "-c", binary, lines=[f"{word} |" for word in words]).split("\n")
    theirs = [
        re.findall(r"/([^*/$][^/$]*)", line.partition("$")[0]) for line in lines[: len(words)]
    ]
    same = sum(ours[w] == set(map(plain, own)) for w, own in zip(words, theirs, strict=True))
    print_row("eng-spa.automorf", "lt-proc", len(words), sum(map(bool, theirs)), same)
    written = write_lines(scratch / "ru.att", run("forms", HUNSPELL / "ru_RU.dic", "--att").lines)
    output_of("hfst-txt2fst", written, "-o", scratch / "ru.hfst")
    output_of("hfst-fst2fst", "-O", scratch / "ru.hfst", "-o", scratch / "ru.hfstol")
    # hfst-lookup can crash after a letter that its transducer lacks.
    letters = set(written.read_text("utf-8"))
    words = sample(re.sub("[a-z]+", "", russian_text))
    theirs = {word: set() for word in words if letters.issuperset(word)}
    for line in output_of("hfst-lookup", "-q", scratch / "ru.hfstol", lines=theirs).split("\n"):
        if line and not line.endswith("inf"):
            theirs[line.split("\t")[0]].add(plain(line.split("\t")[1]))
    ours = our_analyses(written, list(theirs), scratch)
    same = sum({plain(*each) for each in ours[word]} == own for word, own in theirs.items())
    print_row(
        "our AT&T text of ru_RU", "hfst-lookup", len(ours), sum(map(bool, theirs.values())), same
    )


def plain(text, tags=""):
    """An analysis as its letters, and then its tags."""
    return re.sub("<.*?>", "", text), tags + "".join(re.findall("<.*?>", text))


def main():
    tables = {each.__name__: each for each in (russian, terms, readers)}
    parser = parser_for(__doc__)
    parser.add_argument("--forms", type=Path, nargs="+", default=[HUNSPELL / "ru_RU.dic"])
    parser.add_argument("--only", choices=tables, nargs="+", default=tables, help="some tables")
    arguments = parser.parse_args()
    for table in arguments.only:
        with tempfile.TemporaryDirectory() as scratch:
            tables[table](arguments, Path(scratch))


if __name__ == "__main__":
    main()
