"""The one place for numba's options, and the array types that the kernels are compiled for."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Unsigned = NDArray[np.uint32]  # indices in the hottest loops, which then need no test for negatives
Flags = NDArray[np.bool_]

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile `function` on first use, and keep the machine code on disk.

    numba keeps it beside the source or, in a read-only install, in the user's cache folder. It notices
    changes only in a kernel's own file, so a kernel calls no kernel of another file.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder can be written
        _notice.text = "frameflow: compiling the solver. Set NUMBA_CACHE_DIR to a writable folder to keep it."
        return cast(F, numba.njit(**options)(function))


def ints(values: Any) -> Ints:
    return np.ascontiguousarray(values, np.int32)


def floats(values: Any) -> Floats:
    return np.ascontiguousarray(values, np.float64)


def grown(array: NDArray[Any], length: int) -> NDArray[Any]:
    """A copy with room for `length` rows. The added ones are not set."""
    result = np.empty_like(array, shape=(length, *array.shape[1:]))
    result[: len(array)] = array
    return result


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    text = "frameflow: compiling parts of the solver. Each is compiled once, in half a minute at most."

    def on_start(self, started: Any) -> None:
        if self.text and started.data["dispatcher"].py_func.__module__.startswith(__package__):
            print(self.text, file=sys.stderr, flush=True)
            self.text = ""

    def on_end(self, ended: Any) -> None:
        """Nothing to say."""


_notice = _CompilingNotice()
event.register("numba:compile", _notice)
