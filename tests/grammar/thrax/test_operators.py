import itertools
import random
import re


def random_expression(generator, depth):
    """One language as Thrax and as a regular expression."""
    if not depth:
        word = generator.choice(["a", "b", "ab", ""])
        return f'"{word}"', word
    (left, left_re), (right, right_re) = (random_expression(generator, depth - 1) for _ in "lr")
    sign = generator.choice(["|", "", "*", "+", "?", "{0}", "{2}", "{0,2}", "{1,3}"])
    if sign in ("|", ""):
        return f"({left} {sign} {right})", f"(?:{left_re}{sign}{right_re})"
    return f"({left}{sign})", f"(?:(?:{left_re}){sign})"


def test_agrees_with_regular_expressions(outputs):
    generator = random.Random(1)
    texts = ["".join(letters) for n in range(4) for letters in itertools.product("ab", repeat=n)]
    for _ in range(30):
        expression, pattern = random_expression(generator, 3)
        for text in texts:
            assert bool(outputs(expression, text)) == bool(re.fullmatch(pattern, text)), expression
