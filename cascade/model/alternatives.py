"""Turns a line into the lattice that is searched: its tokens, and other readings of them."""

from cascade.search.lattice import Arc, sentence_arcs
from cascade.text.conventions import Conventions

OTHER_CASE_COST = 2.0


def line_arcs(line: str, text: Conventions) -> list[Arc]:
    """A capital may be due only to the start of a sentence, so patterns may match either form."""
    tokens = text.tokenize(line)
    arcs = sentence_arcs(tokens)
    if text.verbatim_text:
        return arcs
    for position, (token, written) in enumerate(zip(tokens, text.split(line), strict=True)):
        other = token.lower() if token == written else written
        is_first = position == 0 or not tokens[position - 1][0].isalnum()
        if other != token and is_first:
            arcs.append(Arc(position, position + 1, other, OTHER_CASE_COST))
    return sorted(arcs, key=lambda arc: arc.end)
