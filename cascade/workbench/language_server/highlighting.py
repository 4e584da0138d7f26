"""Semantic tokens. They use only the protocol's standard types, which every theme colours."""

import re

from lsprotocol import types as lsp

from cascade.grammar.thrax.functions import FUNCTIONS
from cascade.workbench.language_server.index import Index

# Source words have no type, so that they stand out from the target words beside them.
_TYPES = {
    "comment": "comment",
    "keyword": "keyword",
    "sigil": "class",
    "label": "class",
    "mark": "macro",
    "separator": "operator",
    "operator": "operator",
    "target": "string",
    "number": "number",
    "feature": "property",
    "value": "enumMember",
    "paradigm": "type",
    "string": "string",
    "text": "string",
    "alias": "namespace",
    "function": "function",
    "name": "variable",
    "local": "parameter",
}
_DEFINITION, _BUILT_IN = 1, 2
LEGEND = lsp.SemanticTokensLegend(
    [*dict.fromkeys(_TYPES.values())], ["definition", "defaultLibrary"]
)
_LINE = re.compile(r".+")


def semantic_tokens(index: Index) -> lsp.SemanticTokens:
    """Each token is five numbers, with its place relative to the one before."""
    # An export is mentioned twice, and first as a label.
    mentions = {each.start: each for each in reversed(index.mentions)}
    data, last = list[int](), lsp.Position(0, 0)
    for token, span in index.all_tokens():
        kind, modifiers = token.kind, 0
        if mention := mentions.get(token.end if kind == "sigil" else token.start):
            if mention.kind in ("label", "local"):
                kind = mention.kind
            elif span and span.kind == "import":
                kind = "alias"
            is_built_in = kind == "function" and mention.name in FUNCTIONS
            modifiers = _DEFINITION if mention.defines else _BUILT_IN * is_built_in
        # Few editors take a token that spans lines.
        for part in _LINE.finditer(token.text) if kind in _TYPES else ():
            where = index.text.range(token.start + part.start(), token.start + part.end())
            start, lines = where.start, where.start.line - last.line
            data += lines, start.character - (0 if lines else last.character)
            data += where.end.character - start.character, LEGEND.token_types.index(_TYPES[kind])
            data.append(modifiers)
            last = start
    return lsp.SemanticTokens(data)
