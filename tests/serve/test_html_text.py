"""HTML, with capitals standing in for a translation."""

import random
import re

import pytest

from cascade.serve.html_text import translated_html


def shouted(lines):
    return [re.sub(r"(<[^>]*>|&\w+;|\{\w+\})|.", lambda m: m[1] or m[0].upper(), x) for x in lines]


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        (
            "<P CLASS=a>one <a href='x?a&b'>two</a></P>\n",
            "<P CLASS=a>ONE <a href='x?a&b'>TWO</a></P>\n",
        ),
        ("a &lt;b &amp; caf&eacute;", "A &lt;B &amp; CAFÉ"),
        ("a < b", "A &lt; B"),
        ("run <code>ls <b>a</b></code> now", "RUN <code>ls <b>a</b></code> NOW"),
        ('<div translate="no"><div>a</div>b</div>c', '<div translate="no"><div>a</div>b</div>C'),
        ('a <span class="x notranslate">b</span> c', 'A <span class="x notranslate">b</span> C'),
        ('a <a\n title="b > c">d</a>', 'A <a\n title="b > c">D</a>'),
        (
            "<!DOCTYPE html><!-- a --><style>b{}</style>c<br/>d",
            "<!DOCTYPE html><!-- a --><style>b{}</style>C<br/>D",
        ),
        ("<pre>a\n b</pre> <i> </i>", "<pre>a\n b</pre> <i> </i>"),
    ],
)
def test_only_text_changes(source, wanted):
    assert translated_html(source, shouted) == wanted


def test_a_translation_cannot_bring_markup_in():
    assert translated_html("<p>a</p>", lambda _: ["<img src=x>"]) == "<p>&lt;img src=x&gt;</p>"


def test_tags_that_a_translation_loses_are_kept():
    assert translated_html("a <b>c</b>", lambda _: ["x"]) == "x <b>x</b>"


def test_any_soup_keeps_its_tags():
    tags = ["<b>", "</b>", "<p>", "</p>", "<code>", "</code>", "<br>", "<a href='é'>", "<!--c-->"]
    generator = random.Random(0)
    for _ in range(300):
        soup = "".join(generator.choices([*tags, "x", " ", "\n", "\r\n", "&amp;"], k=12))
        assert re.findall("<.*?>", translated_html(soup, shouted)) == re.findall("<.*?>", soup)
