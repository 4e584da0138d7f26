"""Regular expressions for what is written for a program to read, and so is never translated.

They are in the syntax of the `regex` package, version 1. The tokenizer makes one token of each.
"""

SPACE = r"\s\x1c-\x1f"
UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}ーｰ\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
# A letter or digit of a word that spaces delimit. In other scripts, code may touch a word.
_W = rf"[\w--[{UNSPACED}]]"

_VALUE = r"""(?:"[^"<>]*+"|'[^'<>]*+'|[^\s<>"'␣]++)"""
_ATTRIBUTE = rf"[\s␣]++[\w:.@-]++(?:[ ␣]?=[ ␣]?{_VALUE})?"
_BBCODE = "b|i|u|s|br|hr|url|img|code|quote|list|color|size|center"
TAG = (
    # Without a value or a closing tag, `a <b and c> d` is prose.
    r"</?(?P<name>[A-Za-z][\w:.-]*+)"
    rf"(?:(?=[^<>=]{{1,200}}=|[^<>]{{1,200}}(?:/>|>.{{0,500}}?</(?P=name)>))(?:{_ATTRIBUTE})++)?"
    r"[\s␣]*+/?>|</?\d+/?>|<!--.{0,500}?-->"
    rf"|\[(?:/[a-z]++|[a-z]++=[^\s\[\]]++|{_BBCODE})\](?!\()"
    r"|\[(?P<code>[a-z]++)\](?=.{0,500}?\[/(?P=code)\])"
)
# What a tag can look like once it stands alone, as in tokenized text.
LONE_TAG = r"</?[\w!][^<>]*+>|\[/?[a-z]++(?:=[^\s\[\]]++)?\]"

_ARGUMENT = r"(?:\d++\$|\([\w.-]++\)|<(?=\w)(?!PRI))?"
_WIDTH = r"(?:\*(?:\d++\$)?|\d++)"
_CONVERSION = (
    rf"{_WIDTH}?(?:\.{_WIDTH}?)?"
    r"(?:<PRI\w++>|(?:hh?|ll?|[jztLq]|I(?:32|64))[diouxXeEfFgGaAcsn]|[EOtT][A-Za-z](?![a-z])"
    r"|[A-Za-z@])"
)
_PERCENT = (
    r"%%|%[A-Z][A-Z_\d]{2,}+%|%\{[^{}\s]++\}"
    # Symfony and Boost close with a percent sign. In `%sword%s`, that opens the next placeholder.
    r"|(?<!\d)%(?:[A-Za-z_][A-Za-z\d_.-]++(?<![.-])|\d++)%"
    r"(?![A-Za-z\d(@*]|[-+#.]++[\d*]++[$.\dA-Za-z]|%(?![A-Za-z\d]))"
    # These are Apple's, Boost's and Pascal's.
    r"|%(?:\d++\$)?(?:#@\w++@|arg\b)|%\|[^|\s]{1,20}+\||%(?:\d++|\*):-?[\d*]*+(?:\.[\d*]++)?[A-Za-z]"
    # After a number or before a space, a percent sign is mostly just that.
    rf"|(?<!\d)%{_ARGUMENT}[-+#0',(_^:]*{_CONVERSION}(?<!\.[A-Z])"
    r"(?<!%L(?=\d)|%-[A-Z](?=[a-z]{2}))"
    rf"|%{_ARGUMENT}[-+#0']*{_CONVERSION}(?![A-Za-z\d])(?<!\d%[-'.]\w)"
    rf"|(?<![\d%][\s␣]?)%{_ARGUMENT}[-+#0]*[ ␣][-+#0]*{_WIDTH}?(?:\.{_WIDTH})?"
    r"l{0,2}[dfeg](?![\w'’])"
    r"|(?<!\d)%L?\d++"
)
_FIELD = r"(?:[^{}]|\{[^{}]{0,100}+\}){0,200}+"
_BRACES = (
    r"\{\{[^{}]{1,200}+\}\}|\{%.{1,300}?%\}"
    rf"|[$#]\{{{_FIELD}\}}|\{{[ ␣]?[$-]?[\w.\[\]-]*+[ ␣]?(?:[!:=(]{_FIELD})?\}}"
    rf"|\{{[ ␣]?\w++[ ␣]?,[ ␣]?(?:number|date|time|spellout|ordinal|duration)\b{_FIELD}\}}"
    r"|\{[\w.:!,<>^%\[\]-]*+\}"
)
PLACEHOLDER = (
    rf"{_PERCENT}|{_BRACES}|\$\([A-Za-z_]\w*+\)|(?<!{_W})(?!\$t\([^)]{{1,200}}+\))[$@#](?=\p{{L}}){_W}++"
    r"""|(?<![^\s(\["“„«]):[a-z][a-z\d_]++:?"""
    # These refer to other texts: in i18next, vue-i18n, wikis and reStructuredText.
    r"|\$t\((?:[^()]|\([^()]{0,200}+\)){1,200}+\)|@(?:\.[a-z]++)?:[A-Za-z][\w.-]*(?<!\.)"
    rf"|\[\[[^\[\]]{{1,200}}+\]\]|(?<![{_W}|])\|[A-Za-z][A-Za-z\d_.-]{{0,60}}+\|_{{0,2}}(?![{_W}|])"
    # A directive of Lisp or Scheme.
    r"|(?<![~/])~(?:[\d,]{1,9}+(?![sd]))?[:@]{0,2}(?:[AaSsDd](?![A-Za-z/])|[%&](?![A-Za-z]\b))"
)

_NAME = rf"[{_W}.*?~@%$+{{}}<>=-]"
_LAST = r"(?<![.?])"
# An opening tag, quote or mark of emphasis, after which code may start although no space does.
_OPENED = r"""(?<=<[A-Za-z\d][^<>]{0,200}(?<!/)>|(?:^|[\s(\[])(?:[*_]{1,3}|["'“„‘‚«]))"""
_PATH = (
    rf"(?:(?<![{_W}/.<)\]}}>])|{_OPENED})(?:~|\.\.?)?/(?=[{_W}.*])(?!\d++(?![\w/.-]))[{_NAME}/--[<>]]+{_LAST}"
    rf"|(?<!{_W})(?:[A-Za-z]:|\\)\\"
    rf"(?:[{_W}.-]++(?:[ ␣][{_W}()]++){{1,2}}\\|[{_NAME}--[<>]]++\\)*+"
    rf"[{_NAME}\\--[<>]]*{_LAST}"
    # A relative path must show that it is no pair of words such as "and/or".
    rf"|(?<![{_W}/.*-])(?=[A-Za-z_.*])(?:(?:[{_W}.*-]{{1,80}}+[/\\]){{1,20}}+"
    rf"(?:[{_W}*-]*+(?:\.[A-Za-z*]{_W}*+)++|(?<=[a-z]/)(?![^\s.,;:)]|\s\w)|\*|[A-Za-z\d]*+_{_W}++)"
    r"|[a-z][a-z\d_.-]{1,80}+(?:/[a-z][a-z\d_-]++){2,}+(?![\w/]))"
)
_MODIFIER = "(?:Ctrl|CTRL|ctrl|Control|Alt|ALT|Shift|SHIFT|Cmd|Command|Option|Meta|Super|Win|Fn)"
_LONG_KEY = (
    "Page[ ␣](?:Up|Down)|(?:Caps|Num|Scroll)[ ␣]Lock|Print[ ␣]Screen"
    "|(?:Up|Down|Left|Right)[ ␣]Arrow"
)
_LINK_TARGET = r"<[^<>`\s]{1,500}+>`__?"
CODE = (
    # In reStructuredText, a role comes before the backticks, and a link's text is not code.
    r"(?::[a-z][a-z:-]{0,30}(?<=:))?(?P<ticks>`++)(?! [^`]{0,2000}? '')"
    # GNU's quotes, as in `a' and `b', are no code.
    r"(?![^`]{1,300}'(?!\w)[^`]{0,300}+`[^`\s][^`']{0,300}+'(?!\w))"
    rf"(?![^`<>]{{1,500}}+(?<=\s){_LINK_TARGET})[^`]{{1,2000}}+(?P=ticks)(?:__?(?!{_W}))?"
    # These are POD's formatting codes, the id of a Markdown heading, and a key with its value.
    rf"|(?<!{_W})[BICLFSEXZ]<"
    rf"(?:<[ ␣].{{1,300}}?[ ␣]>|(?!/|3 )(?:[^<>]|<[^<>]{{0,99}}+>){{1,300}}+)>"
    r"|\{[ ␣]?[#.][A-Za-z][\w-]*+(?:[ ␣][#.][\w-]++)*+[ ␣]?\}"
    rf"|(?<![{_W}.-])[A-Za-z_][A-Za-z\d_.-]{{1,80}}+=[A-Za-z_/][A-Za-z\d_./:,=+-]*(?<![.:,])"
    r"|<(?P<element>code|kbd|tt|samp|pre|var)\b[^<>]*+>.{0,2000}?</(?P=element)>"
    rf"|{_PATH}"
    rf"|(?:(?<![{_W}>)\]}}%*`.-])|{_OPENED})--?(?:\[no-\])?[A-Za-z][A-Za-z\d_-]*"
    rf"(?<!_)(?!(?!_++(?!\w)){_W}|-)"
    r"""(?:=(?:<\w++>(?!.{0,200}</)|[^\s,;)\]<*"“”»]*[^\s.,;:)\]<*"'“”»]))?"""
    rf"|(?:(?<![{_W}.>)\]}}%*\"”'’!?])(?:\*(?![*.\w]*+\*))?|{_OPENED})"
    rf"(?:\.[a-z\d]*[a-z][a-z\d]*+)++(?!{_W})"
    rf"|(?<!{_W})(?:(?:{_MODIFIER}(?:[ ␣]\+[ ␣]|\+)|[A-Z][A-Za-z]{{1,9}}\+(?=[A-Z\d])"
    r"|[⌘⌥⇧⌃]\+?){1,6}+"
    rf"(?:{_LONG_KEY}|[A-Za-z\d]++|[^\s\w])"
    rf"|(?:{_MODIFIER}-)++(?:[A-Za-z]|F\d\d?|Tab|Del|Enter|Esc))(?!{_W})"
    r"|__(?:init|main|name|file|all|doc|version|class|dict|str|repr|call|path|pycache)__(?:\.py)?"
    r"|\\(?:[nrt0]|[a-z]{2,30}+(?![\w\\]))|(?<![^\s(])\.\d++(?!\w)"
)
# The end of a link in Markdown or reStructuredText, or of Apple's inflected text. It closes a mark.
LINK_END = (
    r"\]\((?:[^\s()␣]|\([^\s()]*+\)){0,500}+(?:[ ␣]\"[^\"]*+\")?\)|\]\[[\w-]++\]"
    rf"|\]\(\w++:[ ␣][^()]{{1,100}}+\)|{_LINK_TARGET}"
)
