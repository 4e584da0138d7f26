"""Finds the arguments that a format string takes, in each syntax that a PO flag can name.

`SYNTAXES` has a reader for each. They follow gettext's own parsers, and may tell more apart.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Literal, NamedTuple

# The type of each argument, by its number from 1 or by its name. An invalid string has None.
Arguments = dict[int | str, str] | None


class Printf(NamedTuple):
    """A dialect of printf."""

    # What follows the percent sign. It has a `type`, and may have a `key`, a `name` and `sizes`.
    directive: str
    alike: str  # Each word has the letters that take the same type of argument.
    free: str = "%"  # These take no argument.
    # Numbered directives may not stand among unnumbered ones, or leave their count, or move it.
    mixing: Literal["never", "apart", "moves"] = "never"
    first: int = 1  # This is the number of the first argument.
    has_no_gaps: bool = False  # No argument may be passed over.
    implied: tuple[str, ...] = ()  # These take no argument, but may be neither lost nor added.

    def directives(self, text: str) -> Iterator[re.Match[str]]:
        """Yield a match for each percent sign that starts something. An invalid one has no type."""
        return re.finditer(f"%(?:{self.directive})?", text)

    def takes_argument(self, directive: re.Match[str]) -> bool:
        return directive[0] != "%" and directive[0][-1] not in self.free

    def __call__(self, text: str) -> Arguments:
        uses: list[tuple[int | str, str]] = []
        position, ways = 0, set[str]()
        types = {letter: word[0] for word in self.alike.split() for letter in word}

        def use(key: str | None, kind: str) -> None:
            nonlocal position
            ways.add("unnumbered" if key is None else "numbered")
            number = position + 1 if key is None else int(key or 0) + 1 - self.first
            position = number if key is None or self.mixing == "moves" else position
            uses.append((number, kind))

        for directive in self.directives(text):
            if directive[0] == "%":
                return None
            parts = directive.groupdict()
            for star in re.finditer(r"\*(?:(\d{1,9})\$)?", parts.get("sizes") or ""):
                use(star[1], types.get("d", "d"))
            if directive[0] in self.implied:
                uses.append((directive[0], ""))
            if not (self.takes_argument(directive) or parts.get("short")):
                continue
            kind = parts["type"] or ""
            kind = kind[:-1] + types.get(kind[-1:], kind[-1:])
            if name := parts.get("name") or parts.get("braced"):
                ways.add("named")
                uses.append((name, kind))
            elif parts.get("again"):
                uses.append((uses[-1][0] if uses else 0, kind))
            else:
                use(parts.get("short") or parts.get("key"), kind)
        arguments = dict(uses)
        has_gap = self.has_no_gaps and set(arguments) != set(range(1, len(arguments) + 1))
        is_mixed = len(ways) > 1 and self.mixing == "never"
        is_valid = len(set(uses)) == len(arguments) and not (has_gap or is_mixed or 0 in arguments)
        return arguments if is_valid else None


class Named(NamedTuple):
    """A syntax whose arguments are told apart by how they are written, and have no types."""

    directive: str  # It has a `name`, unless it is an escape. A match of `bad` is invalid.

    def directives(self, text: str) -> Iterator[re.Match[str]]:
        return re.finditer(self.directive, text)

    def __call__(self, text: str) -> Arguments:
        found, unnumbered = [each.groupdict() for each in self.directives(text)], count()
        if any(each.get("bad") for each in found):
            return None
        names = (name for each in found if (name := each["name"]))
        # `{}` and `{:>4}` take the next argument.
        return {f"{next(unnumbered)}{n}" if n[:2] in ("{}", "{:", "{!") else n: "" for n in names}


class Lisp(NamedTuple):
    """Directives may skip, repeat and choose arguments, so all of those must keep their order."""

    directive: str = r"(?s)~(?:[-+\d,#vV:@]|'.)*(?:/[\w:-]+/|.)?"

    def directives(self, text: str) -> Iterator[re.Match[str]]:
        return re.finditer(self.directive, text)

    def __call__(self, text: str) -> Arguments:
        found = (each[0].lower() for each in self.directives(text))
        return {"": " ".join(each for each in found if not re.fullmatch(r"~\d*[%&~|\n]", each))}


class MessageFormat(NamedTuple):
    """Java's syntax, in which an apostrophe starts a quotation, and a choice holds messages."""

    directive: str = r"'[^']*(?:'|$)|\{\d{1,9}(?:,\s*choice\s*,|(?:,[^{}]*)?\})|[{}]"

    def directives(self, text: str) -> Iterator[re.Match[str]]:
        return (each for each in re.finditer(self.directive, text) if each[0][0] != "'")

    def __call__(self, text: str) -> Arguments:
        uses, depth = defaultdict[int, set[str]](set), 0
        for mark in (each[0] for each in self.directives(text)):
            depth += (mark[-1] == ",") - (mark == "}")
            if depth < 0 or mark == "{":
                return None
            if mark != "}":
                uses[int(re.split("[,}]", mark)[0][1:]) + 1].add(mark)
        return None if depth else {number: " ".join(sorted(own)) for number, own in uses.items()}


_KEY = r"(?:(?P<key>[1-9]\d{0,8})\$)?"
_DIGITS = r"\d*(?:\.\d+)?"
_STARS = r"(?P<sizes>(?:\*|\d*)(?:\.(?:\*|\d*))?)"
_STAR = r"\*(?:[1-9]\d{0,8}\$)?"
_KEYED_STARS = rf"(?P<sizes>(?:{_STAR}|\d*)(?:\.(?:{_STAR}|\d*))?)"
_C_TYPES = r"<PRI[diouxX]\w+>|(?:hh?|ll?|[jzZtLq])?[diouxXeEfFgGaAcCsSpnm%"
_C_ALIKE = "di uoxX feEFgGaA"


def _printf(flags: str, sizes: str, types: str, key: str = _KEY) -> str:
    return rf"{key}[{flags}]*{sizes}(?P<type>{types})"


def _c(more: str) -> Printf:
    directive = _printf("-+#0 'I", _KEYED_STARS, f"{_C_TYPES}{more}]")
    return Printf(directive, _C_ALIKE, "%m", has_no_gaps=True)


_BRACES = Named(r"\{\{|\}\}|(?P<name>\{[^{}]*(?:\{[^{}]*\}[^{}]*)*\})|(?P<bad>[{}])")
_KDE = Named(r"(?P<name>%[1-9]\d{0,8})")
_ONE_DIGIT = Named(r"%%|(?P<name>%[1-9])|(?P<bad>%)")
_JAVA_KEY = rf"(?:(?P<again><)|{_KEY})"
_RUBY_KEY = rf"[-+#0 ]*(?:<(?P<name>[^<>]*)>|{_KEY})"
_RUBY_TYPES = r"[spcdiuoxXbBfgGeEaA%]|\{(?P<braced>[^{}]+)\}"
_BOOST = _printf(
    "-+#0 '_=hl", f"{_KEYED_STARS}[hlL]*", r"(?(bar)[cCsSdiouxXeEfgGpnt]?|[cCsSdiouxXeEfgGpnt])"
)
_PASCAL_KEY = r"(?:(?P<key>\d{0,9}):)?"
_GCC = rf"[%<>'m]|{_KEY}[q+#]*(?P<sizes>\.(?:\d+|{_STAR})(?=s))?"

SYNTAXES: dict[str, Printf | Named | Lisp | MessageFormat] = {
    "c": _c(""),
    "objc": _c("@"),
    "python": Printf(
        _printf("-+#0 ", f"{_STARS}[hlL]?", "[csradiuoxXeEfFgG%]", r"(?:\((?P<name>[^()]+)\))?"),
        "sr diuoxX feEgG",
    ),
    "java-printf": Printf(
        "[n%]|" + _printf("-+#0 ,(", _DIGITS, "[tT][A-Za-z]|[bBhHsScCdoxXeEfgGaA]", _JAVA_KEY),
        "sSbBhH cC doxX feEgGaA",
        "%n",
        "apart",
    ),
    "javascript": Printf(_printf("-+0 I", _DIGITS, "[sbdoxXfcj%]"), "dboxX"),
    "php": Printf(
        rf"{_KEY}(?:[-+0 ]|'.)*{_DIGITS}l?(?P<type>[sbduoxXeEfFgGc%])", "dbuoxX fe", mixing="apart"
    ),
    "perl": Printf(
        _printf("-+#0 ", _KEYED_STARS, r"v?(?:ll?|[hLqV])?[csp_diDuUboOxXeEfFgGn%]"),
        "di uboxX feEFgG",
        mixing="apart",
    ),
    "ruby": Printf(_printf("-+#0 ", _KEYED_STARS, _RUBY_TYPES, _RUBY_KEY), "diuoxXbB fgGeEaA"),
    "awk": Printf(_printf("-+#0 ", _KEYED_STARS, "[csdiouxXeEfgG%]"), _C_ALIKE),
    "tcl": Printf(_printf("-+#0 ", _STARS, "[hl]?[csdiouxXeEfgG%]"), _C_ALIKE),
    "lua": Printf(_printf("-+#0 ", _DIGITS, "[sqdiouxXaAeEfgGc%]", ""), "diouxX faAeEgG"),
    "elisp": Printf(_printf("-+#0 ", _STARS, "[cdixXoeEfgGsS%]"), "dixXo feEgG", mixing="moves"),
    "librep": Printf(_printf("-+^0 ", _DIGITS, "[cdxXosS%]"), "dxXo", mixing="moves"),
    "object-pascal": Printf(
        _printf("-", _STARS, "(?i:[duxefgnmsp])|(?<=%)%", _PASCAL_KEY),
        "duxDUX fegnmEFGNM sS pP",
        mixing="apart",
        first=0,
    ),
    "boost": Printf(
        rf"%|(?P<short>[1-9]\d{{0,8}})%|(?P<bar>\|)?{_BOOST}(?(bar)\|)", "diouxX feEgG cC sS", "%t"
    ),
    "gcc-internal": Printf(
        rf"{_GCC}(?P<type>(?:ll?|w)?[A-Za-z])", "di uox", "%<>'m", implied=("%m",)
    ),
    "gfc-internal": Printf(
        rf"{_KEY}(?P<type>l?[diu]|[CLcs%])", "di", mixing="moves", has_no_gaps=True
    ),
    **dict.fromkeys(["python-brace", "csharp", "c-sharp", "rust", "c++"], _BRACES),
    "java": MessageFormat(),
    "qt": Named(r"(?P<name>%L?\d\d?)"),
    "qt-plural": Named(r"%L?(?P<name>n)"),
    "kde": _KDE,
    "kde-kuit": _KDE,
    "smalltalk": _ONE_DIGIT,
    "ycp": _ONE_DIGIT,
    "perl-brace": Named(r"(?a)(?P<name>\{[A-Za-z_]\w*\})"),
    "sh": Named(r"(?a)\$(\{)?(?P<name>[A-Za-z_]\w*+)(?(1)\})|(?P<bad>\$)"),
    "lisp": Lisp(),
    "scheme": Lisp(),
}
