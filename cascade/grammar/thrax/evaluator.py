"""Runs the statements of a Thrax file, in order, and gathers its exports."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import pynini

from cascade.grammar.thrax import functions, operators
from cascade.grammar.thrax.exporting import export_value, import_value
from cascade.grammar.thrax.limits import Watch
from cascade.grammar.thrax.modules import Module
from cascade.grammar.thrax.sources import Spot
from cascade.grammar.thrax.strings import compile_string, read_weight
from cascade.grammar.thrax.syntax import Node, offset_of
from cascade.grammar.thrax.values import CallSite, Transducer, Value

_BINARY: dict[str, Callable[[CallSite, Transducer, Transducer], Transducer]] = {
    "composition": operators.compose,
    "difference": operators.subtract,
    "cross": operators.cross,
}
_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


@dataclass(frozen=True)
class _Scope:
    """The statement that is running. `calls` are the functions that it is within."""

    module: Module
    statement: int
    variables: dict[str, Value]
    calls: tuple[tuple[Module, str], ...] = ()
    is_optimized: bool = False


@dataclass
class Evaluator:
    """Compiles `module`, whose imports are compiled, into its findings."""

    module: Module
    encoding: str | None
    watch: Watch

    def run(self) -> None:
        module = self.module
        _ = module.functions  # Reports one that is defined twice, even if it is never called.
        for name, number in *module.rules.items(), *module.backward_exports.items():
            tree, scope = module.trees[number], _Scope(module, number, {})
            context = self._context(tree.children[0], scope)
            self.watch.start_statement()
            try:
                value = self._value(tree.children[1], scope)
            except RecursionError:
                raise context.error("this nests too deeply; give its parts names") from None
            if context.spot.direction != "backward":
                module.variables[name] = value
            if tree.data == "export":
                with self.watch.step("export", context.spot):
                    module.findings.exports.append(export_value(name, value, context))

    def _context(self, node: Any, scope: _Scope) -> CallSite:
        spot = Spot(scope.module.source, scope.statement, offset_of(node))
        return CallSite(spot, self.module.findings, self.encoding)

    def _value(self, node: Any, scope: _Scope) -> Value:
        context = self._context(node, scope)
        first = node.children[0]
        match node.data:
            case "text":
                return str(first[1:-1].replace("\\'", "'"))
            case "name":
                return self._variable(str(first), scope, context)
            case "call":
                return self._call(node, scope, self._context(first, scope))
            case "string":
                return self._string(node, scope, self._context(first, scope))
            case "weighted":
                weight = node.children[1]
                cost = read_weight(weight[1:-1], self._context(weight, scope))
                return operators.weigh(self._transducer(first, scope), cost)
            case "repetition":
                return self._repetition(node, scope)
            case "union" | "concatenation":
                is_union = node.data == "union"
                parts = [self._transducer(part, scope) for part in node.children[:: 1 + is_union]]
                with self.watch.step(node.data, context.spot):
                    return (operators.union if is_union else operators.concatenate)(context, *parts)
        return self._chain(node, scope)

    def _transducer(self, node: Any, scope: _Scope) -> Transducer:
        value = self._value(node, scope)
        if isinstance(value, Transducer):
            return value
        if isinstance(value, str):
            cause = f'single quotes give a text, not a transducer; write "{value}"'
        else:
            cause = 'a symbol table is not a transducer; use it after a string: "a b".table'
        raise self._context(node, scope).error(cause)

    def _chain(self, node: Node, scope: _Scope) -> Transducer:
        value = self._transducer(node.children[0], scope)
        signs, operands = node.children[1::2], node.children[2::2]
        for sign, operand in zip(signs, operands, strict=True):
            context, right = self._context(sign, scope), self._transducer(operand, scope)
            with self.watch.step(node.data, context.spot):
                value = _BINARY[node.data](context, value, right)
                # As in Thrax: this keeps a cascade of rules under Optimize small.
                if scope.is_optimized and node.data == "composition" and sign is not signs[-1]:
                    value = replace(value, fst=pynini.optimize(value.fst))
        return value

    def _repetition(self, node: Node, scope: _Scope) -> Transducer:
        operand, *bounds = node.children
        value, context = self._transducer(operand, scope), self._context(bounds[0], scope)
        first, last = str(bounds[0]), str(bounds[-1])
        least, most = _REPEATS.get(first) or (int(first), int(last))
        if most is not None and least > most:
            raise context.error(f"the bounds are reversed; write {{{most},{least}}}")
        with self.watch.step("repetition", context.spot):
            return operators.repeat(value, least, most)

    def _string(self, node: Any, scope: _Scope, context: CallSite) -> Transducer:
        text, *suffix = node.children
        spelling = self._value(suffix[0], scope) if suffix else "byte"
        if not isinstance(spelling, pynini.SymbolTable) and spelling not in ("byte", "utf8"):
            cause = "after the dot stands byte, utf8 or a symbol table; concatenate with a space"
            raise self._context(suffix[0], scope).error(cause)
        return compile_string(text[1:-1], spelling, context)

    def _variable(self, name: str, scope: _Scope, context: CallSite) -> Value:
        if name in ("byte", "utf8"):
            return name
        if name in scope.variables:
            return scope.variables[name]
        owner, last = scope.module.owner(name, context)
        if owner is self.module:
            if last in owner.variables:
                return owner.variables[last]
        elif export := next((each for each in owner.offered if each.name == last), None):
            if last not in owner.variables:
                owner.variables[last] = import_value(export, context)
            return owner.variables[last]
        elif owner is scope.module and last in owner.rules:
            # An imported function uses a variable of its own file, which the cache does not keep.
            number = owner.rules[last]
            return self._value(owner.trees[number].children[1], _Scope(owner, number, {}))
        raise scope.module.why_unknown(name, list(scope.variables), context)

    def _call(self, node: Node, scope: _Scope, context: CallSite) -> Value:
        name = str(node.children[0])
        owner, last = scope.module.owner(name, context)
        if last not in owner.functions and name not in functions.FUNCTIONS:
            raise scope.module.why_no_function(name, context)
        inner = replace(scope, is_optimized=name == "Optimize")
        arguments = [self._value(child, inner) for child in node.children[1:]]
        if last in owner.functions:
            return self._run_function(owner, last, arguments, scope, context)
        with self.watch.step(name, context.spot):
            return functions.call(name, arguments, context)

    def _run_function(
        self, owner: Module, name: str, arguments: list[Value], caller: _Scope, context: CallSite
    ) -> Value:
        if (owner, name) in caller.calls:
            steps = [step for _, step in caller.calls[caller.calls.index((owner, name)) :]]
            cycle = " -> ".join([*steps, name])
            raise context.error(f"functions call each other in a cycle: {cycle}; repeat with *")
        number = owner.functions[name]
        parts: list[Any] = owner.trees[number].children
        names = list(map(str, parts[1].children))
        if len(names) != len(arguments):
            usage = f"write {name}[{', '.join(names)}]"
            raise context.error(f"{name} cannot take {len(arguments)} argument(s); {usage}")
        variables = dict(zip(names, arguments, strict=True))
        scope = _Scope(owner, number, variables, (*caller.calls, (owner, name)))
        outcomes = self.module.findings.outcomes
        earlier = len(outcomes)
        for statement in parts[2].children:
            value = self._value(statement.children[-1], scope)
            if statement.data == "return":
                # An assertion in a function is reported where the function was called.
                outcomes[earlier:] = [o._replace(spot=context.spot) for o in outcomes[earlier:]]
                return value
            if (variable := str(statement.children[0])) in variables:
                cause = f"{variable} is already defined in this function; rename it"
                raise self._context(statement, scope).error(cause)
            variables[variable] = value
        raise self._context(parts[0], scope).error(f"{name} gives nothing; add `return ...;`")
