"""Compiling a hot loop with numba: kept on disk, proof against a damaged cache, and open to Ctrl+C."""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

Loop = TypeVar("Loop", bound=Callable[..., object])

_WAIT_SECONDS = 0.1

_while_compiling: ContextVar[Callable[[], object] | None] = ContextVar("while_compiling", default=None)
_loads: dict[Callable[..., object], _Load] = {}
_registered: set[ModuleType] = set()
_one_at_a_time = threading.Lock()


@contextmanager
def while_compiling(callback: Callable[[], object]) -> Iterator[None]:
    """`callback` is called several times a second during a compilation, and may raise to stop waiting."""
    token = _while_compiling.set(callback)
    try:
        yield
    finally:
        _while_compiling.reset(token)


def compile_loop(
    loop: Loop, arguments: Sequence[object], helpers: Sequence[ModuleType], **options: Any
) -> Loop:
    """Machine code for `loop` with arguments of these types. It releases the interpreter lock.

    `helpers` are the modules whose functions the loop calls, and `options` are numba's.
    """
    load = _loads.get(loop)
    if load is None or load.failure:
        load = _loads[loop] = _Load(loop, arguments, helpers, options)
    while not load.finished.wait(_WAIT_SECONDS):
        if load.is_compiling and (callback := _while_compiling.get()):
            callback()
    if load.failure:
        raise load.failure
    return cast("Loop", load.code)


def is_loaded(loop: Callable[..., object]) -> bool:
    """Whether `compile_loop` would return at once."""
    return loop in _loads and _loads[loop].code is not None


class _AbandonedError(BaseException):
    """Not an Exception, which numba would take for a fault of typing."""


class _Load:
    """On a thread of its own, because a KeyboardInterrupt inside LLVM's callbacks ends in a traceback."""

    def __init__(
        self, loop: Any, arguments: Sequence[object], helpers: Sequence[ModuleType], options: dict[str, Any]
    ) -> None:
        self.code: Callable[..., object] | None = None
        self.failure: BaseException | None = None
        self.is_compiling = self._is_abandoned = False
        self.finished = threading.Event()
        atexit.register(self._abandon)
        threading.Thread(target=self._load, args=(loop, arguments, helpers, options), daemon=True).start()

    def _abandon(self) -> None:
        """LLVM must not be at work while the process ends."""
        self._is_abandoned = True
        self.finished.wait()

    def _load(
        self, loop: Any, arguments: Sequence[object], helpers: Sequence[ModuleType], options: dict[str, Any]
    ) -> None:
        try:
            from numba import typeof
            from numba.core import event

            with _one_at_a_time, event.install_listener("numba:run_pass", _listener()(self._on_pass)):
                _register(helpers, options)
                self.code = _compiled(
                    _named_by_sources(loop, helpers), tuple(map(typeof, arguments)), options
                )
        except BaseException as failure:
            self.failure = failure
        self.finished.set()

    def _on_pass(self) -> None:
        self.is_compiling = True
        if self._is_abandoned:
            raise _AbandonedError


@cache
def _listener() -> Any:
    from numba.core import event

    class OnStart(event.Listener):  # type: ignore[misc]
        def __init__(self, callback: Callable[[], None]) -> None:
            self._callback = callback

        def on_start(self, _: object) -> None:
            self._callback()

        def on_end(self, _: object) -> None:
            pass

    return OnStart


def _register(helpers: Sequence[ModuleType], options: dict[str, Any]) -> None:
    from numba.extending import register_jitable

    for module in set(helpers) - _registered:
        _registered.add(module)
        for function in vars(module).values():
            if isinstance(function, FunctionType) and function.__module__ == module.__name__:
                register_jitable(inline="never", **options)(function)


def _named_by_sources(loop: FunctionType, helpers: Sequence[ModuleType]) -> FunctionType:
    """numba notices edits to the loop's own file only, but files its cache under the function's name."""
    from hashlib import sha256

    folders = {Path(str(module.__file__)).parent for module in helpers}
    sources = sorted(path for folder in folders for path in folder.glob("*.py"))
    twin = FunctionType(loop.__code__, loop.__globals__, loop.__name__)
    twin.__qualname__ += "_" + sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]
    return twin


def _compiled(loop: FunctionType, signature: tuple[object, ...], options: dict[str, Any]) -> Any:
    from numba import njit

    for is_retry in (False, True):
        code = None
        try:
            code = njit(nogil=True, cache=True, **options)(loop)
            if is_retry:
                # With nothing compiled yet, this only empties the cache.
                code.recompile()
            code.compile(signature)
        except Exception:
            # A damaged cache fails in many ways. One that is full fails only after the code is made.
            if code is None or not code.signatures:
                continue
        return code
    code = njit(nogil=True, **options)(loop)
    code.compile(signature)
    return code
