"""How the compiled loops are compiled."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic


def compiled(*, reorder_sums: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Compile without the interpreter lock, and keep the result on disk where any cache folder is writable."""

    def decorate(function: Callable[..., Any]) -> Any:
        options: Any = {
            "nogil": True,
            "error_model": "numpy",
            "fastmath": {"reassoc", "contract"} if reorder_sums else False,
        }
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:
            return numba.njit(**options)(function)

    return decorate


def _call_address(_: Any, address: Any, data: Any, values: Any, point: Any) -> Any:
    """Call `void f(double *values, double *point, void *data)` by its address, so that one loop serves every world."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        doubles, anything = ir.DoubleType().as_pointer(), ir.IntType(8).as_pointer()
        function_type = ir.FunctionType(ir.VoidType(), [doubles, doubles, anything])
        arrays = [context.make_array(signature.args[at])(context, builder, arguments[at]).data for at in (2, 3)]
        function = builder.inttoptr(arguments[0], function_type.as_pointer())
        builder.call(function, [*arrays, builder.inttoptr(arguments[1], anything)])
        return context.get_dummy_value()

    return numba.types.void(address, data, values, point), generate


call_address: Any = intrinsic(_call_address)
