"""The steps of `_lanes` in LLVM's portable vector instructions. Importing this makes them known to numba."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from seisdeck.engine.methods._lanes import LANES, sum_rows, transpose_tile

_ROW = ir.VectorType(ir.FloatType(), LANES)
_SAMPLES, _PLACES = (types.float32, "C"), (types.int64, "C")


class _Writer:
    """Writes the instructions of one call, whose arguments it holds as data pointers and 64-bit places."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.builder = builder
        self.arguments = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else context.cast(builder, value, kind, types.int64)
            for kind, value in zip(signature.args, values, strict=True)
        ]

    def element(self, data: Any, *steps: Any) -> Any:
        for step in steps:
            data = self.builder.gep(data, [ir.IntType(64)(step) if isinstance(step, int) else step])
        return data

    def read(self, data: Any, *steps: Any) -> Any:
        return self.builder.load(self.element(data, *steps))

    def read_row(self, data: Any, *steps: Any) -> Any:
        return self.builder.load(self._row_at(data, *steps), align=4)

    def write_row(self, row: Any, data: Any, *steps: Any) -> None:
        self.builder.store(row, self._row_at(data, *steps), align=4)

    def choose(self, first: Any, second: Any, lanes: list[int]) -> Any:
        """A row of the listed lanes; those of `second` are numbered on from those of `first`."""
        return self.builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), LANES)(lanes))

    def _row_at(self, data: Any, *steps: Any) -> Any:
        return self.builder.bitcast(self.element(data, *steps), _ROW.as_pointer())


def _code_of(step: Callable[..., None], *wanted: Any) -> Callable[[Callable[[_Writer], None]], None]:
    """Register a step's code. Each of its six arguments is an array of (dtype, layout), or an `int`."""

    def typer(one, two, three, four, five, six):  # type: ignore[no-untyped-def]  # numba reads the signature
        given = tuple(
            int if isinstance(kind, types.Integer) else (kind.dtype, kind.layout)
            for kind in (one, two, three, four, five, six)
        )
        return types.void if given == wanted else None

    def register(write: Callable[[_Writer], None]) -> None:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            write(_Writer(context, builder, signature, values))
            return context.get_dummy_value()

        type_callable(step)(lambda context: typer)
        lower_builtin(step, types.VarArg(types.Any))(lower)

    return register


@_code_of(transpose_tile, _SAMPLES, _PLACES, int, _SAMPLES, _PLACES, int)
def _transpose_tile(code: _Writer) -> None:
    source, source_rows, source_at, target, target_rows, target_at = code.arguments
    rows = [code.read_row(source, code.read(source_rows, row), source_at) for row in range(LANES)]
    # Exchange the off-diagonal blocks of four, then those of two within them, then single values.
    for size in (4, 2, 1):
        upper = [lane + LANES - size if lane & size else lane for lane in range(LANES)]
        lower = [lane + size for lane in upper]
        for row in (row for row in range(LANES) if not row & size):
            pair = rows[row], rows[row + size]
            rows[row], rows[row + size] = code.choose(*pair, upper), code.choose(*pair, lower)
    for row in range(LANES):
        code.write_row(rows[row], target, code.read(target_rows, row), target_at)


@_code_of(sum_rows, _SAMPLES, int, _SAMPLES, int, _SAMPLES, int)
def _sum_rows(code: _Writer) -> None:
    weights, weights_at, source, source_at, target, target_at = code.arguments
    builder, total = code.builder, _ROW(None)
    for row in range(LANES):
        weight = builder.insert_element(_ROW(None), code.read(weights, weights_at, row), ir.IntType(32)(0))
        values = code.read_row(source, source_at, LANES * row)
        product = builder.fmul(code.choose(weight, weight, [0] * LANES), values, flags=["fast"])
        total = builder.fadd(total, product, flags=["fast"])
    code.write_row(total, target, target_at)
