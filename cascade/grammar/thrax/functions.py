"""The built-in functions of Thrax, each with the arguments that it takes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import pynini

from cascade.formats.streams.reading import read_lines
from cascade.grammar.fst.far import read_far, read_fst
from cascade.grammar.fst.labels import Fst, character_table, labels_of
from cascade.grammar.syntax.diagnostics import closest
from cascade.grammar.thrax import assertions, operators
from cascade.grammar.thrax.rewriting import rewrite_rule
from cascade.grammar.thrax.strings import compile_file
from cascade.grammar.thrax.values import CallSite, Transducer, Value, has, unpack
from cascade.morphology.files.att import graph_of_hfst
from cascade.morphology.files.reading import kind_of_forms, read_graph
from cascade.support.errors import InputError, Place

UNSUPPORTED = {
    **dict.fromkeys(["Feature", "Category", "FeatureVector"], "feature functions"),
    **dict.fromkeys(["Analyzer", "Tagger", "ParadigmReplace"], "paradigm functions"),
    "MPdtCompose": "multi-stack pushdown transducers",
}


class Function(NamedTuple):
    """`arguments` are `fst`, `text`, `spelling` or choices such as `a|b`.

    One with `?` may be left out, and a last one with `+` may be repeated.
    """

    run: Callable[..., Value]
    arguments: str


def call(name: str, arguments: Sequence[Value], context: CallSite) -> Value:
    """Check the arguments of a built-in function and run it."""
    function = FUNCTIONS[name]
    kinds = function.arguments.split()
    least = sum(not kind.endswith("?") for kind in kinds)
    fix = f"write {usage(name)}"
    if kinds[-1].endswith("+"):
        kinds += kinds[-1:] * (len(arguments) - len(kinds))
    if not least <= len(arguments) <= len(kinds):
        raise context.error(f"{name} cannot take {len(arguments)} argument(s); {fix}")
    for number, (argument, kind) in enumerate(zip(arguments, kinds, strict=False), 1):
        if wanted := _mismatch(argument, kind.rstrip("?+")):
            raise context.error(f"argument {number} of {name} must be {wanted}; {fix}")
    return function.run(context, *arguments)


def usage(name: str) -> str:
    return f"{name}[{', '.join(FUNCTIONS[name].arguments.split())}]"


def _mismatch(argument: Value, kind: str) -> str | None:
    if kind == "fst":
        return None if isinstance(argument, Transducer) else 'a transducer or a "string"'
    if kind == "text":
        return None if isinstance(argument, str) else "a text in single quotes"
    if kind == "spelling":
        fits = isinstance(argument, pynini.SymbolTable) or argument in ("byte", "utf8")
        return None if fits else "byte, utf8 or a symbol table"
    choices = kind.split("|")
    return None if argument in choices else " or ".join(map(repr, choices))


def _unary(operation: Callable[..., Fst], options: str = "") -> Function:
    def run(context: CallSite, value: Transducer, *chosen: str) -> Transducer:
        return replace(value, fst=operation(value.fst, *chosen))

    return Function(run, f"fst {options}")


def _invert(context: CallSite, value: Transducer) -> Transducer:
    return Transducer(pynini.invert(value.fst), value.output, value.input, value.flaw)


def _project(context: CallSite, value: Transducer, name: str) -> Transducer:
    side = value.input if name == "input" else value.output
    return Transducer(pynini.project(value.fst, name), side, side, value.flaw)


def _compose(context: CallSite, left: Transducer, right: Transducer, _sort: str = "") -> Transducer:
    return operators.compose(context, left, right)


def _leniently_compose(
    context: CallSite, left: Transducer, right: Transducer, alphabet: Transducer
) -> Transducer:
    fst = pynini.leniently_compose(left.fst, right.fst, alphabet.fst)
    return Transducer(fst, left.input, context.join([left.output, right.output]), left.flaw)


def _replace(context: CallSite, names: Transducer, *parts: Transducer) -> Transducer:
    import networkx

    chain = pynini.rmepsilon(names.fst)
    is_string = chain.start() >= 0 and has(chain, pynini.STRING)
    labels = [label for label in chain.paths().ilabels() if label] if is_string else []
    if len(set(labels)) != len(labels) or len(labels) != len(parts):
        raise context.error(
            f"the first argument of Replace must be a string of {len(parts)} different symbols, "
            'one for each transducer after it, as in "[ROOT][NUMBER]"'
        )
    rules = dict(zip(labels, (part.fst for part in parts), strict=True))
    uses = networkx.DiGraph({key: labels_of(fst)[1] & set(rules) for key, fst in rules.items()})
    if not networkx.is_directed_acyclic_graph(uses):
        steps = [context.spell([user], names.input) for user, _ in networkx.find_cycle(uses)]
        cycle = " -> ".join([*steps, steps[0]])
        raise context.error(f"Replace cannot end, because of the cycle {cycle}; use * or a PDT")
    fst = pynini.replace(list(rules.items()), "neither", "neither")
    return operators.combined(context, fst, parts)


def _parentheses(pairs: Transducer) -> Fst:
    """Each arc of the transducer pairs an opening symbol with its closing one."""
    fst = pynini.synchronize(pairs.fst) if has(pairs.fst, pynini.ACYCLIC) else pairs.fst
    arcs = {(arc.ilabel, arc.olabel) for state in fst.states() for arc in fst.arcs(state)}
    parentheses = pynini.PdtParentheses()
    for opening, closing in sorted(arcs):
        if opening and closing and opening != closing:
            parentheses.add_pair(opening, closing)
    return parentheses


def _pdt_compose(
    context: CallSite,
    left: Transducer,
    right: Transducer,
    pairs: Transducer,
    which: str = "right_pdt",
    _sort: str = "",
) -> Transducer:
    fst = pynini.pdt_compose(left.fst, right.fst, _parentheses(pairs), left_pdt=which == "left_pdt")
    return operators.composed(context, fst, left, right)


def _pdt_expand(context: CallSite, value: Transducer, pairs: Transducer) -> Transducer:
    return replace(value, fst=pynini.pdt_expand(value.fst, _parentheses(pairs)))


def _load_fst(context: CallSite, name: str) -> Transducer:
    """Load a binary transducer or AT&T text. The symbols of HFST and of the text are letters."""
    path = context.data_file(name)
    if kind_of_forms(path, context.encoding) == "att":
        graph = read_graph(path, context.encoding)
    else:
        fst = read_fst(path, context.spot.place)
        if (found := graph_of_hfst(fst, str(path))) is None:
            return unpack(fst, context)
        graph = found
    table = character_table("utf8", {})
    return unpack(graph.as_letters().set_input_symbols(table).set_output_symbols(table), context)


def _load_from_far(context: CallSite, name: str, key: str) -> Transducer:
    members = read_far(context.data_file(name), context.spot.place, key)
    if key not in members:
        close = closest(key, members)
        fix = f"did you mean '{close}'?" if close else f"it has {', '.join(list(members)[:10])}"
        raise context.error(f"{name} has no transducer '{key}'; {fix}")
    return unpack(members[key], context)


def _symbol_table(context: CallSite, name: str) -> Value:
    path = context.data_file(name)
    table = pynini.SymbolTable(name)
    for number, line in enumerate(read_lines(path, context.encoding), 1):
        match [cell for cell in line.replace("\t", " ").split(" ") if cell]:
            case []:
                pass
            case [symbol, key] if key.isdecimal() and len(key) < 11 and int(key) < 1 << 31:
                table.add_symbol(symbol, int(key))
            case _:
                raise InputError("expected `symbol TAB number`", Place(str(path), number))
    return table


FUNCTIONS = {
    "ArcSort": _unary(lambda fst, side: pynini.arcsort(fst, f"{side[0]}label"), "input|output"),
    "AssertEmpty": Function(assertions.assert_empty, "fst"),
    "AssertEqual": Function(assertions.assert_equal, "fst fst spelling?"),
    "AssertNull": Function(assertions.assert_null, "fst"),
    "CDRewrite": Function(rewrite_rule, "fst fst fst fst ltr|rtl|sim? obl|opt?"),
    "Compose": Function(_compose, "fst fst left|right|both?"),
    "Concat": Function(operators.concatenate, "fst fst"),
    "ConcatDelayed": Function(operators.concatenate, "fst fst"),
    "Connect": _unary(pynini.connect),
    "Determinize": _unary(pynini.determinize),
    "Difference": Function(operators.subtract, "fst fst"),
    "Expand": _unary(lambda fst: fst),
    "Invert": Function(_invert, "fst"),
    "LenientlyCompose": Function(_leniently_compose, "fst fst fst"),
    "LoadFst": Function(_load_fst, "text"),
    "LoadFstFromFar": Function(_load_from_far, "text text"),
    "Minimize": _unary(lambda fst: pynini.minimize(fst, allow_nondet=True)),
    "Optimize": _unary(pynini.optimize),
    "PdtCompose": Function(_pdt_compose, "fst fst fst left_pdt|right_pdt? left|right|both?"),
    "PdtExpand": Function(_pdt_expand, "fst fst"),
    "Project": Function(_project, "fst input|output"),
    "Replace": Function(_replace, "fst fst fst+"),
    "Reverse": _unary(pynini.reverse),
    "Rewrite": Function(operators.cross, "fst fst"),
    "RmEpsilon": _unary(pynini.rmepsilon),
    "RmWeight": _unary(lambda fst: pynini.arcmap(fst, map_type="rmweight")),
    "StringFile": Function(compile_file, "text spelling? spelling?"),
    "SymbolTable": Function(_symbol_table, "text"),
    "Union": Function(operators.union, "fst fst"),
    "UnionDelayed": Function(operators.union, "fst fst"),
}
