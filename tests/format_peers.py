"""Reads files with parsers that are not the product's, for what a translation must keep."""

import io
import json
import re
from collections import Counter

import docx
import lxml.html
import srt
import webvtt
import yaml
from fluent.syntax import FluentParser, ast
from lxml import etree
from markdown_it import MarkdownIt
from translate.storage import aresource, properties, resx, ts2

CATEGORIES = "zero|one|two|few|many|other"
PROSE_ATTRIBUTES = {"alt", "title", "placeholder", "label", "value", "content", "lang"}


def decoded(data):
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        return data.decode("latin-1")


def keys_of(tree, path=""):
    """Yield the path of each leaf, with any value that is no text. A plural's forms are one."""
    if isinstance(tree, dict | list):
        for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from keys_of(value, f"{path}/{key}")
    else:
        path = re.sub(rf"(?:[_/](?:{CATEGORIES}|plural)|_\d)$", "", path)
        yield path, "text" if isinstance(tree, str) else repr(tree)


def of_json(data):
    return set(keys_of(json.loads(re.sub(r"(?m)^\s*//.*", "", decoded(data)))))


def of_yaml(data):
    tree = yaml.safe_load(decoded(data))
    return set(keys_of(list(tree.values()) if len(tree) == 1 else tree))


def of_xcstrings(data):
    strings = json.loads(decoded(data))["strings"]
    for entry in strings.values():
        for code in "de", "ru":
            entry.get("localizations", {}).pop(code, None)
        if not entry.get("localizations"):
            entry.pop("localizations", None)
    return strings


def ids_in(store):
    return lambda data: [unit.getid() for unit in store.parsestring(data).units]


def of_properties(data):
    return ids_in(properties.javautf8file)(decoded(data).encode())


def of_strings(data):
    return ids_in(properties.stringsutf8file)(decoded(data).encode())


def of_android(data):
    tags = {(e.tag, *sorted(e.attrib.items())) for e in etree.fromstring(data).iter("{*}*")}
    ids = ids_in(aresource.AndroidResourceFile)(data)
    return ids, {tag for tag in tags if tag[0] != "item"}


def of_fluent(data):
    body = FluentParser().parse(decoded(data)).body
    assert not any(isinstance(entry, ast.Junk) for entry in body)
    entries = [entry for entry in body if isinstance(entry, ast.Message | ast.Term)]
    return [(e.id.name, bool(e.value), [a.id.name for a in e.attributes]) for e in entries]


def markdown_tokens(data):
    text = re.sub(r"(?s)\A---\r?\n\w[^\n]*:.*?\n---", "", decoded(data))
    return MarkdownIt().enable(["table", "strikethrough"]).parse(text)


def of_markdown(data):
    def inline(token):
        code = token.content if token.type == "code_inline" else ""
        return token.type, code, token.attrs.get("href"), token.attrs.get("src")

    return [
        (
            token.type,
            token.tag,
            token.content if token.type in ("fence", "code_block") else "",
            Counter(inline(t) for t in token.children or () if t.type not in ("text", "softbreak")),
        )
        for token in markdown_tokens(data)
    ]


def of_html(data):
    def described(element):
        kept = {k: v for k, v in element.items() if k not in PROSE_ATTRIBUTES and "aria" not in k}
        code = element.text_content() if element.tag in ("script", "style", "pre", "code") else ""
        return element.tag, str(kept), code

    root = lxml.html.document_fromstring(
        decoded(data).encode(), lxml.html.HTMLParser(encoding="utf-8")
    )
    return Counter(map(described, root.iter("{*}*")))


def of_srt(data):
    return [(cue.start, cue.end, bool(cue.content.strip())) for cue in srt.parse(decoded(data))]


def of_vtt(data):
    cues = webvtt.from_string(decoded(data))
    return [(cue.identifier, cue.start, cue.end, bool(cue.text.strip())) for cue in cues]


def of_docx(data):
    document = docx.Document(io.BytesIO(data))
    of_text = (
        ".//w:r | .//w:t | .//w:rPr | .//w:rPr//* | .//w:proofErr | .//w:lastRenderedPageBreak"
    )
    passing = set(document.element.xpath(f"{of_text} | .//w:softHyphen | .//w:noBreakHyphen"))
    elements = Counter(e.tag for e in document.element.iter() if e not in passing)
    return elements, [(p.style and p.style.name, bool(p.text.strip())) for p in document.paragraphs]


PEERS = {
    "json": of_json,
    "android": of_android,
    "strings": of_strings,
    "xcstrings": of_xcstrings,
    "properties": of_properties,
    "yaml": of_yaml,
    "qt": ids_in(ts2.tsfile),
    "fluent": of_fluent,
    "resx": ids_in(resx.RESXFile),
    "markdown": of_markdown,
    "html": of_html,
    "srt": of_srt,
    "vtt": of_vtt,
    "docx": of_docx,
}
