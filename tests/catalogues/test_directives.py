"""Our check of format strings lets nothing through that the real msgfmt refuses."""

import random
import re

import pytest

from cascade.formats.catalogues.gettext.po import read as read_po
from cascade.formats.messages.catalogue import RawFile
from cascade.formats.messages.directives import numbered

PRINTF = "%s %d %x %5.2f %c %1$s %2$d %% %*d %"
BRACES = "{0} {1} {{ }} { }"
PIECES = {
    format: pieces.split()
    for format, pieces in {
        "c": f"{PRINTF} %i %u %lu %m %2$*1$d %<PRIu64> %y",
        "objc": f"{PRINTF} %@",
        "python": "%s %d %r %(a)s %(a)d %(b)s %% %*d %1$s %",
        "python-brace": f"{BRACES} {{a}} {{a:>4}} {{a.b}}",
        "csharp": f"{BRACES} {{0,-5}} {{1:N2}}",
        "java": f"{BRACES} ' '' {{1,number}} {{0,choice,0#a|1#{{1}}}}",
        "java-printf": f"{PRINTF} %n %1$n %<s %tY %,d %b",
        "javascript": f"{PRINTF} %j",
        "php": f"{PRINTF} %'x9s %b %u",
        "perl": f"{PRINTF} %vd %ld %u",
        "perl-brace": "{a} {b} {1} {",
        "ruby": f"{PRINTF} %<a>d %<a>s %{{a}} %{{b}} %p",
        "awk": f"{PRINTF} %u",
        "tcl": f"{PRINTF} %hd %u",
        "lua": f"{PRINTF} %q",
        "elisp": f"{PRINTF} %S",
        "librep": f"{PRINTF} %S",
        "object-pascal": "%s %S %d %0:s %1:s %1:d %:s %-8.2f %*d %m %% %1: %",
        "boost": "%1% %2% %|1$s| %|2$5| %|| %1$s %2$d %s %d %% %|10t| %",
        "gcc-internal": "%s %qs %qD %d %ld %wu %< %> %m %.*s %1$s %2$d %% %",
        "gfc-internal": "%s %d %ld %L %C %1$s %2$d %% %",
        "qt": "%1 %2 %L1 %10 %",
        "qt-plural": "%n %Ln %",
        "kde": "%1 %2 %3 %",
        "kde-kuit": "%1 %2 <b>%1</b>",
        "smalltalk": "%1 %2 %% %",
        "ycp": "%1 %2 %% %",
        "sh": "$a ${a} $b $1 ${a:-b} $",
        "lisp": "~a ~S ~d ~5,2f ~% ~~ ~:p ~{~a~^,~} ~* ~[a~;b~] ~",
        "scheme": "~a ~S ~d ~5,2f ~% ~~ ~:p ~{~a~^,~} ~* ~[a~;b~] ~",
    }.items()
}
HEADER = r"""msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\nPlural-Forms: nplurals=2; plural=n != 1;\n"
"""


def random_entry(dice, number, format):
    source = dice.choices(PIECES[format], k=dice.randint(1, 3))

    def like_source():
        pieces = [p if dice.random() < 0.8 else dice.choice(["", *PIECES[format]]) for p in source]
        return ", ".join(dice.sample(pieces, len(pieces)) if dice.random() < 0.3 else pieces)

    head = f'#, {format}-format\nmsgctxt "{number}"\nmsgid "{", ".join(source)}" '
    if number % 2:
        return f'{head}msgstr "a {like_source()}"\n'
    forms = (f'msgstr[{form}] "a {like_source()}"' for form in (0, 1))
    return f'{head}msgid_plural "{", ".join(source)}" {" ".join(forms)}\n'


@pytest.mark.parametrize("format", PIECES)
def test_against_msgfmt(msgfmt, format):
    dice = random.Random(4)
    entries = [random_entry(dice, number, format) for number in range(400)]
    file = read_po(RawFile(HEADER + "".join(entries), "f"))
    refused = {u.entry for n, u in enumerate(file.units) if file.fault(n, u.target)}
    errors = msgfmt(HEADER + "".join(entries))
    # Each entry has three lines, after the two of the header.
    wrong = {(int(line) - 3) // 3 for line in re.findall(r":(\d+): (?!warning)", errors)}
    assert len(wrong) > 10
    assert [entries[number] for number in sorted(wrong - refused)] == []
    assert len(refused - wrong) < len(entries) / 3  # We also check sources that msgfmt skips.
    assert not any(file.fault(n, unit.source) for n, unit in enumerate(file.units))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%s of %-5d%%: %m", "%1$s of %2$-5d%%: %m"),
        ("%s", "%s"),
        ("%*d %s", "%*d %s"),
        ("%n%s %d%n", "%n%1$s %2$d%n"),
    ],
)
def test_placeholders_are_numbered_all_or_none(text, expected):
    assert numbered(text) == expected
