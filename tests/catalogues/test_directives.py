"""Our check of format strings lets nothing through that the real msgfmt refuses."""

import random
import re

import pytest

from cascade.formats.catalogues.gettext.directives import numbered
from cascade.formats.catalogues.gettext.po import PoFile

PIECES = {
    "c": ["%s", "%d", "%i", "%u", "%lu", "%5.2f", "%1$s", "%2$d", "%%", "% d", "%*d", "%m", "%"],
    "python": ["%s", "%d", "%r", "%(a)s", "%(a)d", "%(b)s", "%%", "%"],
    "python-brace": ["{0}", "{a}", "{a:>4}", "{b}", "{{", "}}", "{", "}"],
    "qt": ["%1", "%2", "%L1"],
    "java": ["{0}", "{1}", "'", "''"],
    "php": ["%s", "%d", "%1$s", "%2$d", "%%"],
    "sh": ["$a", "${a}", "$b"],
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
    file = PoFile.read(HEADER + "".join(entries), "f", "utf-8")
    refused = {u.entry for n, u in enumerate(file.units) if file.fault(n, u.target)}
    errors = msgfmt(HEADER + "".join(entries))
    # Each entry has three lines, after the two of the header.
    wrong = {(int(line) - 3) // 3 for line in re.findall(r":(\d+): (?!warning)", errors)}
    assert len(wrong) > 20
    assert [entries[number] for number in sorted(wrong - refused)] == []
    assert len(refused - wrong) < len(entries) / 3  # We also check sources that msgfmt skips.


@pytest.mark.parametrize(
    ("text", "expected"),
    [("%s of %-5d%%: %m", "%1$s of %2$-5d%%: %m"), ("%s", "%s"), ("%*d %s", "%*d %s")],
)
def test_placeholders_are_numbered_all_or_none(text, expected):
    assert numbered(text) == expected
