"""Compares the value of an English translation with that of a form in digits.

It shares nothing with the grammars: English is read by the arithmetic below, and the other side
by regular expressions.
"""

import re
from fractions import Fraction

from babel.dates import get_month_names
from num2words import num2words

SMALL = {num2words(n): n for n in [*range(20), *range(20, 100, 10)]} | {"oh": 0}
SCALES = {num2words(1000**n).split()[1]: 1000**n for n in range(1, 6)}
RANKS = {
    num2words(value, to="ordinal").split()[-1]: word
    for word, value in (SMALL | SCALES | {"hundred": 100}).items()
    if word != "oh"
}
PARTS = RANKS | {"half": "two", "halve": "two", "quarter": "four"}
WRITTEN_SCALES = {
    r"mill?i[oó]n|mill[oó]n": 10**6,
    r"mill?i?ard": 10**9,
    r"bill?i?[oó]n": 10**12,
}
# What the English must name, for a symbol that follows a number or for a currency's sign.
UNITS = {
    "m": "metre", "km": "kilometre", "cm": "centimetre", "mm": "millimetre", "µm": "micrometre",
    "g": "gram", "kg": "kilo", "mg": "milligram", "l": "litre", "ml": "millilitre", "s": "second",
    "min": "minute", "h": "hour", "d": "day", "ft": "foot|feet", "mv": "millivolt", "%": "per cent",
    "kph": "kilometres? per hour", "mph": "miles? per hour", "²": "square", "³": "cubic",
    "$": "dollar|peso|cent", "€": "euro|cent", "£": "pound|penn|pence", "₩": "won", "¥": "yen",
    "₽": "rouble|kopek",
}  # fmt: skip
CLOCK_WORDS = {"noon": "twelve", "midday": "twelve", "midnight": "zero"}


def has_value(kind, written, english, language):
    """Whether `english` says what `written` does. `kind` is a class such as `date`."""
    written, english = written.lower(), english.lower()
    if kind == "telephone":
        return _digits(english) == _digits(written)
    if kind == "date":
        return _date(written, language) == _date(english, "en")
    if kind == "time":
        return _same_time(written, english)
    if kind == "ordinal" and not (english == written or re.search(r"(st|nd|rd|th)\b", english)):
        return False
    if re.fullmatch(r"\d+(,\d+){2,}", written):  # This is a list, and not one number.
        return _digits(english) == _digits(written)
    if kind in ("measure", "money"):
        for symbol in re.findall(r"[^\W\d²³]+'?|[^\w\s]|[²³]", written):
            if symbol in UNITS and not re.search(UNITS[symbol], english) and symbol not in english:
                return False
        english = re.sub(r"\bsecond\b", "s", english)
        english = re.sub(r"^an? (?=\w+$)", "one ", english)
    wanted, found = _written_numbers(written), english_numbers(english)
    if kind == "money" and len(found) == 2:
        found = [found[0] + found[1] / 100]
    elif kind == "money" and re.search(r"\b(cents?|pence|penny|kopeks?)\b", english):
        wanted = [each / 100 for each in wanted] if "cent" in written else wanted
        found = [each / 100 for each in found]
    return found == wanted


def _digits(text):
    return re.sub(r"[a-z]+|\D", lambda word: str(SMALL.get(word[0], "")), text)


def english_numbers(text):
    """The numbers of an English text in their order, whether in digits or in words."""
    text = re.sub(r"(\d)(st|nd|rd|th)\b", r"\1", text.replace("per cent", "%"))
    text = re.sub(r"(\.\d{3}) (?=\d)", r"\1", re.sub(r"^\.(?=\d)", "0.", text))
    text = re.sub(r"half an? (?=\w+illion)", "zero point five ", text)
    text = re.sub(r"half an?\b", "a half", re.sub(r"(?<=[a-z])-(?=[a-z])", " ", text))
    text = re.sub(r"(?<!\w)-(?=[$€£]? ?[$€£\d])(?! \d)", "minus ", text)
    words = re.findall(r"\d+/[\d.]+|\d+(?:,\d{3}(?!\d))*(?:\.\d+)?|[a-z]+|[,:;]", text)
    numbers, sign = [], 1
    while words:
        if words[0] == "minus":
            sign = -1
        elif (value := _number(words)) is not None:
            numbers.append(sign * value)
            sign = 1
            continue
        words.pop(0)
    return numbers


def _number(words):
    """Take a number from the front of `words`, or return None and leave them."""
    if (value := _fraction(words)) is not None:
        return value
    if words[0][0].isdigit():
        value = Fraction(words.pop(0).replace(",", ""))
    elif (value := _cardinal(words)) is None:
        return None
    if words[:1] == ["point"]:
        places = ""
        while words[1:] and SMALL.get(words[1], 10) < 10:
            places += str(SMALL[words.pop(1)])
        value += Fraction(f"0.{places}0")
        words.pop(0)
    rest = words[words[:1] == ["and"] :]
    if rest and (words[0] == "and" or "/" in rest[0]) and (part := _fraction(rest)) is not None:
        value, words[:] = value + part, rest
    if words and words[0] in SCALES:
        value *= SCALES[words.pop(0)]
    return value


def _fraction(words):
    if "/" in words[0]:
        above, below = words.pop(0).replace(".", "").split("/")
        return Fraction(int(above), int(below) or 1)
    rest = list(words)
    above = rest.pop(0) and 1 if rest[0] in ("a", "an") else _cardinal(rest, ranks=False)
    if above is None or not rest:
        return None
    if rest[0] == "over":
        below = _cardinal(rest := rest[1:])
    else:
        within = ("hundred", "and") if "hundred" in rest[:2] else ()
        end = next((n for n, w in enumerate(rest) if w not in [*SMALL, *within]), 0)
        end += rest[end] in SCALES and end + 1 < len(rest)
        last = rest[end].removesuffix("s")
        is_plural = last != rest[end]
        is_part = is_plural != (words[0] in ("a", "an")) and (
            end or last not in ("second", "first")
        )
        if last not in PARTS or not is_part:
            return None
        name, rest = [*rest[:end], PARTS[last]], rest[end + 1 :]
        below = _cardinal(name if name[0] in SMALL else ["one", *name])
    if not below:
        return None
    words[:] = rest
    return Fraction(above, below)


def _cardinal(words, ranks=True):
    """Take the longest start that is a well-formed numeral, as num2words spells its value."""
    plain = [RANKS.get(word, word) if ranks else word for word in words[:40]]
    total = group = 0
    found = None
    for length, word in enumerate(plain, 1):
        if word in SMALL:
            group += SMALL[word]
        elif word == "hundred":
            group *= 100
        elif word in SCALES:
            total, group = total + group * SCALES[word], 0
        elif word != "and":
            break
        spelled = ["zero" if each == "oh" else each for each in plain[:length]]
        if re.split("[ ,-]+", num2words(total + group)) == spelled:
            found = length, total + group
    if found:
        del words[: found[0]]
    return found and Fraction(found[1])


def _written_numbers(text):
    """Those of a text with decimal commas. A point parts thousands if three digits follow it."""
    numbers = []
    text = re.sub(r"(?<=\d)[. ](?=\d{3}(?!\d))", "", text)
    text = re.sub(r"(,\d{3}) (?=\d)", r"\1", text)
    form = r"((?<!\w)-)?[$€£]?(?:(?:(\d+) )?(\d+)/(\d+)|(\d*[.,]\d+|\d+))(?: ?([^\W\d]+))?"
    for minus, whole, above, below, plain, word in re.findall(form, text):
        value = Fraction(plain.replace(",", ".") or int(whole or 0))
        value += Fraction(int(above or 0), int(below or 1) or 1)
        value *= next((n for name, n in WRITTEN_SCALES.items() if re.match(name, word)), 1)
        numbers.append(-value if minus else value)
    return numbers


def _date(text, language):
    """Its day, month and year as numbers, in that order."""
    for number, name in get_month_names("wide", locale=language).items():
        short = "|".join(name.lower()[:length] for length in (9, 4, 3))
        text = re.sub(rf"\b(?:{short})\b\.?", f";{number};", text)
    if iso := re.fullmatch(r"(\d{4})-(\d\d?)(?:-(\d\d?))?", text):
        text = ";".join(iso.groups("")[::-1])
    if month_first := re.fullmatch(r"(;\d+;) (\d\d?)\b(.*)", text):
        text = "{1}{0}{2}".format(*month_first.groups())
    numbers = english_numbers(re.sub(r"(?<=\d)[-./](?=\d)", ";", text))
    if re.search(r"[a-z]$", text) and len(numbers) in (2, 4) and 10 < numbers[-2] < 21:
        if numbers[-2] > 12 and numbers[-1] < 100:  # "nineteen eighty"
            numbers[-2:] = [100 * numbers[-2] + numbers[-1]]
    elif text.endswith("hundred") and numbers and numbers[-1] < 21:
        numbers[-1] *= 100
    return numbers


def _same_time(written, english):
    """Hours are compared on the twelve-hour clock, and by the half of the day if English has it."""
    wanted = [int(each) for each in re.findall(r"\d+", written)]
    english = re.sub(r"(?<=\w) at midday", "", english)
    for word, hour in CLOCK_WORDS.items():
        english = re.sub(rf"(twelve |12 )?\b{word}", hour, english)
    english = re.sub(r"\bsecond\b", "s", english)
    english = re.sub(r"\boh (?=\w)", ";", english.replace("a quarter", "fifteen"))
    english = re.sub(r"(?<=\d)[.-](?=\d)", ":", english.replace("half past", "thirty past"))
    found = [int(each) for each in english_numbers(english.replace(" hundred hours", ""))]
    if (link := re.search(r"\b(past|to)\b", english)) and len(found) > 1:
        hour, minute = divmod(60 * found[1] + found[0] * (1 if link[1] == "past" else -1), 60)
        found[:2] = hour, minute
    if not found:
        return False
    is_late = bool(re.search(r"\bp\.? ?m\b|afternoon|evening", english))
    if is_late and wanted[0] < 12 and not re.search(r"p\.? ?m|nachmittag|abend|tarde", written):
        return False
    if found[0] > 12 and found[0] % 24 != wanted[0] % 24:
        return False
    found[0], wanted[0] = found[0] % 12, wanted[0] % 12
    length = max(len(found), len(wanted))
    return [*found, *[0] * length][:length] == [*wanted, *[0] * length][:length]
