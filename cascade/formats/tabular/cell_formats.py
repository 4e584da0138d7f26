"""The text that a spreadsheet shows for a number or a date, by the cell's format code.

What a spreadsheet takes from its computer's region is fixed here: the decimal mark is a point, and
the region's own short date is that of ISO 8601.
"""

import locale
import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

_REGIONAL = {"mm-dd-yy": "yyyy-mm-dd", "m/d/yy h:mm": "yyyy-mm-dd h:mm"}
_TOKEN = re.compile(
    r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.', re.IGNORECASE
)
_CONDITION = re.compile(r"\[([<>=]+)(-?\d+(?:\.\d+)?)\]")
_LOCALE = re.compile(r"\[\$[^\]-]*-(?:[\dA-F]{0,4}?([\dA-F]{1,4})|([a-z]{2,3})\b[^\]]*)\]")
_DIGITS = ("0", "#", "?")
_EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)
_DAY_ZERO = datetime(1899, 12, 30)


def shown(value: object, code: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(_REGIONAL.get(code, code)):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    if isinstance(value, date | time | timedelta):
        return _moment(value, sections[0])
    if isinstance(value, int | float):
        return _number(Decimal(f"{value:.15g}"), sections)  # A spreadsheet keeps 15 digits.
    return "" if value is None else str(value)


def _literal(token: str) -> str:
    if token.startswith("["):
        return token[2:-1].partition("-")[0] if token.startswith("[$") else ""
    if len(token) > 1 and token[0] in '"\\_*':
        return {'"': token[1:-1], "\\": token[1], "_": " ", "*": ""}[token[0]]
    return token


def _holds(section: list[str], value: Decimal) -> bool:
    for relation, bound in (m.groups() for m in map(_CONDITION.fullmatch, section) if m):
        return "<=>"[int(value.compare(Decimal(bound))) + 1] in relation
    return True


def _number(value: Decimal, sections: list[list[str]]) -> str:
    sign = "-" * (value < 0)
    if any(map(_CONDITION.fullmatch, sections[0])):
        tokens = next((each for each in sections if _holds(each, value)), ["General"])
    elif value < 0 and len(sections) > 1 and "@" not in sections[1]:
        tokens, sign = sections[1], ""
    else:
        tokens = sections[2 if value == 0 and len(sections) > 2 else 0]
    value = abs(value) * 100 ** tokens.count("%")
    if not any(token in _DIGITS for token in tokens):
        plain = f"{value.normalize():f}"
        pieces = (plain if t.lower() in ("general", "@") else _literal(t) for t in tokens)
        return sign + "".join(pieces)
    fraction = re.search(r"([#0] +)?[#0?]+/(\?+|[1-9]\d*)", "".join(tokens))
    if fraction and "/" in tokens:
        return sign + _fraction(Fraction(value), bool(fraction[1]), fraction[2])
    mark = next((n for n, token in enumerate(tokens) if token.lower() in ("e+", "e-")), None)
    if mark is None:
        return sign + _fixed(value, tokens)
    power = value.adjusted() if value else 0
    exponent_sign = "-" if power < 0 else tokens[mark][1].strip("-")
    exponent = exponent_sign + _fixed(Decimal(abs(power)), tokens[mark + 1 :])
    return f"{sign}{_fixed(value.scaleb(-power), tokens[:mark])}E{exponent}"


def _fraction(value: Fraction, has_whole: bool, below: str) -> str:
    if below.isdecimal():
        denominator = int(below)
    else:
        denominator = value.limit_denominator(10 ** len(below) - 1).denominator
    numerator = round(value * denominator)
    whole, rest = divmod(numerator, denominator) if has_whole else (0, numerator)
    return f"{whole or ''} {rest}/{denominator}".strip() if rest else str(whole)


def _fixed(value: Decimal, tokens: list[str]) -> str:
    """Digits fill their places outward from the point, so `000-0000` and `0.0#` both work."""
    shape = "".join("0" if t in _DIGITS else t if t in ",." else "x" for t in tokens)
    if thousands := re.search(r"0(,+)(?![0,])", shape):
        value /= 1000 ** len(thousands[1])
    point = (shape + ".").index(".")
    rounded = value.quantize(Decimal(1).scaleb(-shape[point:].count("0")), context=_EXACT)
    whole, _, decimals = f"{rounded:f}".partition(".")
    whole, decimals = whole.lstrip("0").zfill(tokens[:point].count("0")), decimals.rstrip("0")
    if "0,0" in shape[:point]:
        whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", whole)
    pieces = ["" if t == "," and "0" in shape[:n] else _literal(t) for n, t in enumerate(tokens)]
    places = [n for n in range(point) if shape[n] == "0"]
    for n in reversed(places):
        pieces[n], whole = (whole, "") if n == places[0] else (whole[-1:], whole[:-1])
    for n in range(point, len(tokens)):
        if shape[n] == "0":
            pieces[n], decimals = decimals[:1] or tokens[n].strip("#?"), decimals[1:]
    return "".join([*pieces[:point], whole, *pieces[point:]])


def _moment(value: date | time | timedelta, tokens: list[str]) -> str:
    if isinstance(value, timedelta):
        moment = _DAY_ZERO + value
    elif isinstance(value, time):
        moment = datetime.combine(_DAY_ZERO, value)
    else:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    codes = [token.lower() for token in tokens]
    units = [(n, code.strip("[")[0]) for n, code in enumerate(codes) if _is_unit(code)]
    if not units:
        return str(value)
    # An m means minutes next to hours or seconds, and else the month.
    letters = f" {''.join(unit for _, unit in units)} "
    minutes = {n for k, (n, _) in enumerate(units) if letters[k] == "h" or letters[k + 2] == "s"}
    hour = (moment.hour - 1) % 12 + 1 if {"am/pm", "a/p"} & {*codes} else moment.hour
    pieces, decimals = [], f"{moment.microsecond:06}"
    for n, code in enumerate(codes):
        if code in ("am/pm", "a/p"):
            pieces.append(tokens[n].split("/")[moment.hour >= 12])
        elif code == "0":
            pieces.append(decimals[:1])
            decimals = decimals[1:]
        elif not _is_unit(code):
            pieces.append(_literal(tokens[n]))
        elif code[0] == "[":
            seconds = int((moment - _DAY_ZERO).total_seconds())
            pieces.append(str(seconds // 60 ** "smh".index(code[1])).zfill(len(code) - 2))
        elif code[0] == "y":
            pieces.append(str(moment.year)[-4 if len(code) > 2 else -2 :])
        elif code[0] in "md" and len(code) > 2:
            pieces.append(_named(moment, code, "".join(tokens)))
        else:
            m = moment.minute if n in minutes else moment.month
            number = {"d": moment.day, "m": m, "h": hour, "s": moment.second}[code[0]]
            pieces.append(str(number).zfill(min(len(code), 2)))
    return "".join(pieces)


def _is_unit(code: str) -> bool:
    return code[0] in "ymdhs" or bool(re.fullmatch(r"\[(h+|m+|s+)\]", code))


def _named(moment: datetime, code: str, whole_code: str) -> str:
    """A month or a weekday, in the language that the format names, as `[$-407]` does."""
    from babel import localedata
    from babel.dates import format_date

    language = ""
    if found := _LOCALE.search(whole_code):
        language = found[2] or locale.windows_locale.get(int(found[1], 16), "").partition("_")[0]
    pattern = "M" * min(len(code), 5) if code[0] == "m" else "E" * min(len(code), 4)
    return format_date(moment, pattern, language if localedata.exists(language) else "en")
