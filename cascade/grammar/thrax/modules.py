"""One file's names: its variables, its functions and the files that it imports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from cascade.grammar.syntax.diagnostics import closest
from cascade.grammar.thrax.functions import FUNCTIONS, UNSUPPORTED
from cascade.grammar.thrax.results import Exported, Findings
from cascade.grammar.thrax.sources import SourceFile, Spot
from cascade.grammar.thrax.syntax import Node, offset_of, parse
from cascade.grammar.thrax.values import CallSite, Value
from cascade.support.errors import InputError


@dataclass(eq=False)
class Module:
    """A file from the cache is parsed only if one of its functions is called.

    `elsewhere` says why each category that is no rule of this file cannot be used in one.
    """

    source: SourceFile
    imports: dict[str, "Module"]
    findings: Findings
    elsewhere: Mapping[str, str] = field(default_factory=dict)
    variables: dict[str, Value] = field(default_factory=dict)

    @cached_property
    def trees(self) -> list[Node]:
        return [parse(self.source, number) for number in range(len(self.source.statements))]

    @cached_property
    def rules(self) -> dict[str, int]:
        """The statement that defines each variable."""
        return self._definitions("rule", "export")

    @cached_property
    def backward_exports(self) -> dict[str, int]:
        """These define no variable, so each may have the name of another export."""
        return self._definitions("export", is_backward=True)

    @cached_property
    def functions(self) -> dict[str, int]:
        """The statement that defines each function."""
        return self._definitions("function")

    @property
    def offered(self) -> list[Exported]:
        """The exports that an importer can use."""
        return [each for each in self.findings.exports if each.spot.direction != "backward"]

    def owner(self, name: str, context: CallSite) -> tuple["Module", str]:
        """The file that a name such as `en.CARDINAL` points to, and the name within it."""
        *aliases, last = name.split(".")
        module = self
        for alias in aliases:
            if alias not in module.imports:
                close = closest(alias, module.imports)
                fix = f"did you mean {close}?" if close else f"add `import '...' as {alias};`"
                raise context.error(f"unknown name {name}: no import is called {alias}; {fix}")
            module = module.imports[alias]
        return module, last

    def why_unknown(self, name: str, local_names: list[str], context: CallSite) -> InputError:
        owner, last = self.owner(name, context)
        known = [each.name for each in owner.offered]
        if owner is self:
            known = [*self.rules, *local_names]
            for alias, module in self.imports.items():
                known += (f"{alias}.{each.name}" for each in module.offered)
        if last in owner.functions or name in FUNCTIONS:
            fix = f"it is a function, so call it: {name}[...]"
        elif last in owner.rules and owner is not self:
            fix = f"put `export` before it in {owner.source.name}"
        elif last in self.rules and owner is self:
            line = self.source.statements[self.rules[last]].place.line
            fix = f"it is not defined until line {line} ends, and a rule cannot use itself"
            fix += " or a later one (a cycle); move it up, or repeat with *"
        elif name in self.elsewhere and not any(each.endswith(f".{name}") for each in known):
            fix = self.elsewhere[name]
        elif close := closest(last, known):
            fix = f"did you mean {name.removesuffix(last)}{close}?"
        else:
            fix = f'define it above, or write "{name}" for the text'
        return context.error(f"unknown name {name}; {fix}")

    def why_no_function(self, name: str, context: CallSite) -> InputError:
        if name in UNSUPPORTED:
            fix = "build the transducer elsewhere and use LoadFstFromFar"
            return context.error(f"{name} is not supported, nor are {UNSUPPORTED[name]}; {fix}")
        owner, last = self.owner(name, context)
        close = closest(last, [*owner.functions, *(FUNCTIONS if owner is self else ())])
        fix = f"did you mean {name.removesuffix(last)}{close}?" if close else "define it with func"
        return context.error(f"unknown function {name}; {fix}")

    def _definitions(self, *kinds: str, is_backward: bool = False) -> dict[str, int]:
        found: dict[str, int] = {}
        for number, tree in enumerate(self.trees):
            direction = self.source.statements[number].direction
            if tree.data in kinds and (direction == "backward") == is_backward:
                name = str(tree.children[0])
                place = Spot(self.source, number, offset_of(tree.children[0])).place
                if "." in name:
                    raise InputError(f"{name} cannot be defined here; leave out the dot", place)
                if found.setdefault(name, number) != number:
                    line = self.source.statements[found[name]].place.line
                    raise InputError(f"{name} is already defined in line {line}; rename it", place)
        return found
