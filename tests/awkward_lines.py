"""Makes awkward lines out of plain sentences, and checks what a translation made of them.

The checks are string searches that share no code with the tokenizer. `benchmarks/promises.py` runs
them on real corpora too.
"""

import random
import re
from collections.abc import Callable
from dataclasses import dataclass

BY_POSITION = [
    *("%s", "%d", "%.*s", "%*d", "%'d", "%zu", "%lld", "%-10.3f", "%#x", "%<PRIu64>", "%m", "%,d"),
    *("%Y-%m-%d", "%H:%M", "%-d", "%tY", "%n", "{}", "{:>4}", "<br/>", "<7/>"),
]
NAMED = [
    *(
        "%2$s",
        "%(name)s",
        "%(n).2f",
        "%1",
        "%L2",
        "%%",
        "{0}",
        "{user}",
        "{x!r}",
        "{y: d}",
        "${name}",
    ),
    *(
        "{1,number,integer}",
        "{when, date, short}",
        "{{ item.name }}",
        "$HOME",
        "%{count}",
        "%PATH%",
    ),
    *("--force", "-rf", "--out=FILE", "/etc/project/user", "~/.config", "docs/help.md", "*.po"),
    *("C:\\Users\\Montag", ".zip", "config.yaml", "user_name", "Ctrl+Shift+S", "Alt+F4", "⌘S"),
    *("`git push`", "`Montag  drei`", "<code>delete the file</code>", "<kbd>Enter</kbd>"),
    *("https://example.org/a?b=1#c", "ott@example.org", "😀", "§", "→", "™"),
]
PAIRS = [
    *(("(", ")"), ("[", "]"), ('"', '"'), ("„", "“"), ("«", "»"), ("<b>", "</b>"), ("<1>", "</1>")),
    *(('<a href="x y">', "</a>"), ("**", "**"), ("*", "*"), ("_", "_"), ("[", "](docs/a.md)")),
    ("{n, plural, one {qwa} other {", "}}"),
]
# A corpus may have other quotes or brackets for these.
ALIKE = {"(": "(（", ")": ")）", **dict.fromkeys('"„“«»', '"„“”«»「」')}


@dataclass(frozen=True)
class Trial:
    """`check` takes the translations of `lines`, and names the promise that they break, if any."""

    lines: tuple[str, ...]
    check: Callable[..., str | None]


def trials(sentences, count, seed, spaced=False):
    """So many lines in all. `spaced` is for tokenized text."""
    dice, made = random.Random(seed), 0
    while made < count:
        make = dice.choice([_kept, _kept, _numbers, _enclosed, _enclosed, _sentences])
        trial = make(dice, sentences, spaced)
        made += len(trial.lines)
        yield trial


def broken(all_trials, translate):
    """`translate` takes all the lines at once."""
    all_trials = list(all_trials)
    outputs = iter(translate([line for trial in all_trials for line in trial.lines]))
    own = [(trial, [next(outputs) for _ in trial.lines]) for trial in all_trials]
    return [(fault, t.lines[0], found[0]) for t, found in own if (fault := t.check(*found))]


def _words(dice, sentences):
    """A sentence's words, and its last mark."""
    words, end = re.fullmatch(r"(.*?)( ?[.?!。？！]*)", dice.choice(sentences)).groups()
    return (words.split() if " " in words else list(words)), end


def _scattered(dice, words, items):
    """The items keep their order, with a word between any two where there are enough."""
    words = list(words)
    places = sorted(dice.sample(range(len(words) + 1), min(len(items), len(words) + 1)))
    for place, item in reversed(list(zip(places, items, strict=False))):
        words.insert(place, item)
    return words, items[: len(places)]


def _count(item, text):
    return len(re.findall(rf"(?<![A-Za-z0-9%$*-]){re.escape(item)}(?![A-Za-z0-9])", text))


def _kept(dice, sentences, spaced):
    words, end = _words(dice, sentences)
    words, items = _scattered(dice, words, dice.sample(BY_POSITION + NAMED, dice.randint(1, 4)))
    line = " ".join(words) + (f" {end.strip()}" if spaced else end)

    def check(output):
        if any(output.count(item) != line.count(item) for item in items):
            return "markup comes out once and unchanged"
        open_ended = [item for item in items if item.isascii() and item[0] != "<"]
        if any(_count(item, output) < _count(item, line) for item in open_ended):
            return "markup does not run into a word"
        ordered = [item for item in items if item in BY_POSITION and line.count(item) == 1]
        return (
            None if ordered == sorted(ordered, key=output.find) else "placeholders keep their order"
        )

    return Trial((line,), check)


def _numbers(dice, sentences, spaced):
    words, end = _words(dice, sentences)
    big, small = dice.randint(100, 999), dice.randint(61, 99)
    shapes = [
        *(f"{big}", f"-{small}", f"−{big}", f"+{small}", f"{small},{big % 100:02}", f"{small}%"),
        *(f"${big}", f"{small}–{big}", f"{small}°C", f"{small} {big}", f"{big} €", f"#{big}"),
    ]
    item = dice.choice(shapes)
    line = " ".join(_scattered(dice, words, [item])[0]) + end

    def check(output):
        # A grammar may change the separators, and put a currency first.
        runs = re.findall(r"\d+", item)
        if any(
            re.findall(r"\d+", output).count(run) != re.findall(r"\d+", line).count(run)
            for run in runs
        ):
            return "a number keeps its digits"
        pattern = re.sub(r"\\ |,", "[ ,.]", re.escape(item.removesuffix(" €")))
        return None if re.search(pattern, output) else "a number keeps its signs"

    return Trial((line,), check)


def _enclosed(dice, sentences, spaced):
    """Made-up words show which side of the marks is which."""
    plain = [each for each in sentences if not re.search(r"[^\w\s.,?!¿。，？！'-]|_| '|' ", each)]
    words, end = _words(dice, plain)
    start = dice.randrange(len(words))
    stop = dice.randint(start + 1, len(words))
    opening, closing = dice.choice([p for p in PAIRS if not spaced or p[0] not in "*_"])
    inside = _scattered(dice, words[start:stop], ["qzinside"])[0]
    gap = " " * spaced
    outside = _scattered(dice, words[stop:], ["qzoutside"])[0]
    line = (
        " ".join([*words[:start], f"{opening}{gap}{' '.join(inside)}{gap}{closing}", *outside])
        + end
    )

    def check(output):
        left, right = (f"[{ALIKE[m]}]" if m in ALIKE else re.escape(m) for m in (opening, closing))
        # The target language has its own plural categories, of which `other` is the last.
        left = r"\{n, plural,.* other \{" if "plural" in opening else left
        found = re.search(rf"{left}(.*){right}", output, re.IGNORECASE)
        if not found or "qzinside" not in found[1].lower() or "qzoutside" in found[1].lower():
            return "marks stay round what they enclosed"
        if not spaced and opening[0] in "*_<[" and found[1] != found[1].strip():
            return "marks lean on what they enclose"
        return None if "qzoutside" in output.lower() else "an unknown word is carried over"

    return Trial((line,), check)


def _sentences(dice, sentences, spaced):
    """A full stop after a short word may be an abbreviation's, so those are left out."""
    ended = [s for s in sentences if re.fullmatch(r"[^\"'„“()<>]*([^\W\d]{5} ?\.|[?!。？！])", s)]
    lines = dice.choices([s for s in ended if spaced or not s[0].islower()], k=dice.randint(2, 3))

    def check(together, *apart):
        is_same = together.replace(" ", "") == "".join(apart).replace(" ", "")
        return None if is_same else "sentences translate as on separate lines"

    return Trial((" ".join(lines), *lines), check)
