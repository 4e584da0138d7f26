"""Compiles a loop with numba, into an object file that needs only the C library.

This is the only module that imports numba, and it uses private parts: the options `_nrt`,
`no_cpython_wrapper` and `no_cfunc_wrapper`, `get_call_template`, the code library,
`fix_integer_index`, and the calling convention. `tests/support/test_compiled.py` checks each, and
`pyproject.toml` allows only the versions on which that passed.
"""

import functools
import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen, compiler
from numba.np import arrayobj

from cascade.support.native.arguments import Number, is_tuple
from cascade.support.native.definition import Definition
from cascade.support.native.linking import MOST_RESULTS, MachineCode
from cascade.support.native.processor import target_machine
from cascade.support.progress import log
from cascade.support.system import libc

_WORD, _STATUS = ir.IntType(64), ir.IntType(32)
_WORDS = _WORD.as_pointer()
# numpy's `PyArrayObject` after Python's header: data, dimensions, shape and strides.
_ARRAY = ir.LiteralStructType([cgutils.voidptr_t, _STATUS, _WORDS, _WORDS])


class _PlainLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Keeps a function's code as numba first writes it, and notes the libraries that it calls.

    numba's own library would optimise and assemble each step, and again with each of its callers.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        return self._final_module


class _Pipeline(compiler.Compiler):  # type: ignore[misc]
    """numba's passes, which end in a `_PlainLibrary` and make nothing that Python could call."""

    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _PlainLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        # numba files a function under its executable, so any new built-in method can stand in.
        state.targetctx = state.targetctx.subtarget(get_executable=lambda *_: object().__dir__)
        return super().define_pipelines()


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Pause the garbage collector, whose walks over numba's objects take a tenth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _without_negative_indexes() -> Iterator[None]:
    """Leave out numba's test of each index for its sign, which takes a sixth of a search's time."""
    usual = arrayobj.fix_integer_index

    def index(context: Any, builder: Any, kind: Any, value: Any, size: Any) -> Any:
        if not isinstance(context.active_code_library, _PlainLibrary):  # It is numba's own code.
            return usual(context, builder, kind, value, size)
        return context.cast(builder, value, kind, types.intp if kind.signed else types.uintp)

    arrayobj.fix_integer_index = index
    try:
        yield
    finally:
        arrayobj.fix_integer_index = usual


@_without_collecting()
@_without_negative_indexes()
def machine_code(loop: Definition, kinds: Sequence[Any], name: str) -> MachineCode:
    _announce()
    rest = iter(kinds)
    given = tuple(_type(kind, rest) for kind in rest)
    dispatcher = _dispatcher(loop)
    dispatcher.compile(given)
    compiled = dispatcher.overloads[given]
    entry, results = _entry(compiled, name)
    module = llvm.parse_assembly(str(entry))
    for library in _with_callees(compiled.library):
        module.link_in(library._get_module_for_linking(), preserve=True)
    machine = target_machine()
    _optimise(name, module, machine)
    _check_needs(name, module)
    return MachineCode(name, results, machine.emit_object(module))


def type_of(loop: Definition) -> Any:
    return numba.typeof(_dispatcher(loop))


@functools.cache
def _announce() -> None:
    log.info("compiling inner loops for this machine; each is compiled only once")


@functools.cache
def _dispatcher(loop: Definition) -> Any:
    # Without numba's runtime, nothing is allocated and no references are counted. Counting costs
    # more than the work where named tuples of arrays are passed around.
    dispatcher = numba.njit(
        loop.function,
        pipeline_class=_Pipeline,
        boundscheck=loop.checks_bounds,
        _nrt=False,
        error_model="numpy",
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        forceinline=loop.is_step,
        fastmath={"reassoc", "nsz", "contract"} if loop.in_any_order else False,
    )
    if loop.is_step:
        # numba would compile it again for each constant and each width of integer that it is given.
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda given, named: resolve(
            tuple(map(_widened, given)), named
        )
    return dispatcher


def _with_callees(library: Any) -> list[Any]:
    """Return the library and all that it calls. numba's own libraries hold their callees."""
    found = [library]
    for caller in found:
        if isinstance(caller, _PlainLibrary):
            found += [
                each for each in dict.fromkeys(caller._linking_libraries) if each not in found
            ]
    return found


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind


def _type(kind: Any, rest: Iterator[Any]) -> Any:
    if isinstance(kind, Number):
        return getattr(types, kind.name)
    if is_tuple(kind):
        members = [_type(next(rest), rest) for _ in range(kind[1])]
        return types.BaseTuple.from_types(members, kind[0])
    dtype, dimensions, is_contiguous, is_writable = kind
    layout = "C" if is_contiguous else "A"
    return types.Array(numba.from_dtype(dtype), dimensions, layout, readonly=not is_writable)


def _entry(compiled: Any, name: str) -> tuple[Any, str]:
    """Return a module with the function that `linking.py` calls, and the codes of its results."""
    context, signature = compiled.target_context, compiled.signature
    module = context.create_module(name)
    function = ir.Function(module, ir.FunctionType(_STATUS, [_WORDS, _WORDS]), name)
    builder = ir.IRBuilder(function.append_basic_block())
    words, results = (_each_word(builder, row) for row in function.args)
    status, value = context.call_conv.call_function(
        builder,
        context.declare_function(module, compiled.fndesc),
        signature.return_type,
        signature.args,
        [_argument(context, builder, kind, words) for kind in signature.args],
    )
    with builder.if_then(status.is_error, likely=False):
        exception = builder.load(status.excinfoptr)
        pickled, size = (builder.extract_value(exception, field) for field in (0, 1))
        fields = builder.ptrtoint(pickled, _WORD), builder.sext(size, _WORD)
        for field, word in zip(fields, _each_word(builder, function.args[1]), strict=False):
            builder.store(field, word)
        builder.ret(_STATUS(1))
    codes = _store_results(builder, signature.return_type, value, results)
    if len(codes) > MOST_RESULTS:
        raise TypeError(f"a compiled loop returns at most {MOST_RESULTS} numbers")
    builder.ret(_STATUS(0))
    return module, codes


def _each_word(builder: Any, row: Any) -> Iterator[Any]:
    number = 0
    while True:
        yield builder.gep(row, [_WORD(number)])
        number += 1


def _argument(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    if isinstance(kind, types.BaseTuple):
        members = [_argument(context, builder, member, words) for member in kind]
        return context.make_tuple(builder, kind, members)
    word = builder.load(next(words))
    if isinstance(kind, types.Float):
        return builder.fptrunc(builder.bitcast(word, ir.DoubleType()), context.get_value_type(kind))
    if not isinstance(kind, types.Array):
        return builder.trunc(word, context.get_value_type(kind))
    fields = builder.load(builder.inttoptr(word, _ARRAY.as_pointer()))
    data, _, shape, strides = cgutils.unpack_tuple(builder, fields, 4)
    array = context.make_array(kind)(context, builder)
    arrayobj.populate_array(
        array,
        data=builder.bitcast(data, array.data.type),
        shape=[builder.load(builder.gep(shape, [_WORD(n)])) for n in range(kind.ndim)],
        strides=[builder.load(builder.gep(strides, [_WORD(n)])) for n in range(kind.ndim)],
        itemsize=context.get_abi_sizeof(context.get_data_type(kind.dtype)),
        meminfo=None,
    )
    return array._getvalue()


def _store_results(builder: Any, kind: Any, value: Any, words: Iterator[Any]) -> str:
    if isinstance(kind, types.NoneType):
        return ""
    if isinstance(kind, types.BaseTuple):
        members = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
        return "".join(_store_results(builder, *member, words) for member in members)
    if isinstance(kind, types.Float):
        builder.store(builder.bitcast(builder.fpext(value, ir.DoubleType()), _WORD), next(words))
        return "d"
    if not isinstance(kind, types.Integer | types.Boolean):
        raise TypeError(f"a compiled loop cannot return {kind} to Python")
    widen = builder.sext if getattr(kind, "signed", False) else builder.zext
    builder.store(widen(value, _WORD), next(words))
    return "?" if isinstance(kind, types.Boolean) else "q"


def _optimise(name: str, module: Any, machine: Any) -> None:
    """Optimise the module as a whole, and drop what the entry `name` does not use."""
    for value in *module.functions, *module.global_variables:
        if not value.is_declaration and value.name != name:
            value.linkage = "internal"
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    builder.getModulePassManager().run(module, builder)


def _check_needs(name: str, module: Any) -> None:
    """Make sure that the code runs without numba."""
    process = libc.c_library()
    for value in *module.functions, *module.global_variables:
        is_foreign = value.is_declaration and not value.name.startswith("llvm.")
        is_missing = is_foreign and not hasattr(process, value.name)
        if is_missing or value.name.startswith("numba.dynamic"):
            raise TypeError(f"{name} needs {value.name}, which is not in the C library")
