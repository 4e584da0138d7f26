"""Reads the derivation of a translated piece, and joins those of several pieces."""

from dataclasses import replace

from cascade.search.decoder import Search
from cascade.search.results.derivation import Derivation, Link, moved, whole_derivation
from cascade.translate.result import Piece

RIVALS = 100


def best_derivation(search: Search) -> Derivation:
    return whole_derivation(search, int(search.best().derivations[0]))


def derivation_of_piece(piece: Piece, search: Search) -> Derivation:
    """Return the piece's derivation. A check or a reranker may have chosen it from further down."""
    best = best_derivation(search)
    beams = (search.beam, search.beam.widened(RIVALS))
    for beam in beams if best.wrote != tuple(piece.words) else ():
        found = search.best(RIVALS, beam)
        texts = search.translations(found)
        if list(piece.words) in texts:
            best = whole_derivation(search, int(found.derivations[texts.index(list(piece.words))]))
            break
    rated = [(piece.signals or {}).get(name, 0.0) for name in search.decoder.feature_names]
    return replace(best, features=best.features + rated)


def followed_by(first: Derivation, second: Derivation, shift: int = 0) -> Derivation:
    """Return one derivation for both. The second's lattice starts at the position `shift`."""
    read, wrote = len(first.read), len(first.wrote)
    return Derivation(
        (*first.steps, *(moved(step, read, wrote, shift) for step in second.steps)),
        first.read + second.read,
        first.written + second.written,
        first.wrote + second.wrote,
        (*first.links, *(Link(i + read, j + wrote, sure) for i, j, sure in second.links)),
        first.features + second.features,
    )
