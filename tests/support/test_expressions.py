"""Regular expressions that are compiled on first use."""

import importlib
import pickle
import re

import pytest

from cascade.support.disk.folders import PACKAGE
from cascade.support.expressions import expression, unicode_expression


def test_an_expression_matches_with_its_flags_also_in_another_process():
    letters = expression("[a-c]+", re.IGNORECASE)
    for _ in range(2):
        assert pickle.loads(pickle.dumps(letters)).findall("Ab d c") == ["Ab", "c"]
        assert letters.sub("-", "Ab d c") == "- d -"
    assert unicode_expression(r"\p{Greek}+").findall("a βγ") == ["βγ"]


def test_nothing_is_compiled_before_it_is_used():
    broken = expression("(")
    assert broken.pattern == "("
    with pytest.raises(re.error):
        broken.match("")


def test_every_expression_of_the_package_compiles():
    kind, found = type(expression("")), []
    for path in PACKAGE.rglob("*.py"):
        if "support.expressions import" in path.read_text("utf-8"):
            name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            found += [v for v in vars(importlib.import_module(name)).values() if type(v) is kind]
    assert len(found) > 50
    assert all(each.groups >= 0 for each in found)
