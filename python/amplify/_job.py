"""One call of the library: its settings, its buffers, its results, and stopping it."""

from __future__ import annotations

import ctypes
import dataclasses
import io
import math
import sys
import threading
import time
import warnings
from typing import Any, Callable, TypeVar, cast

from ._errors import Caution
from ._library import Handle, call

T = TypeVar("T")


class Output:
    """A buffer that the library fills, and that then becomes bytes without a copy."""

    def __init__(self, size: int) -> None:
        self._file = io.BytesIO(bytes(max(1, size)))
        self._length = ctypes.c_size_t(size)
        # The address holds until the file is resized. A view that was kept would make the garbage
        # collector complain, if it closed the file first.
        with self._file.getbuffer() as view:
            self._as_parameter_ = ctypes.addressof(ctypes.c_char.from_buffer(view))

    def arguments(self) -> tuple[object, object]:
        """Return the two that amplify.h takes for an output of unknown length."""
        return self, ctypes.byref(self._length)

    def take(self) -> bytes:
        """Return what was written. No call may be using the buffer."""
        self._file.truncate(self._length.value)
        return self._file.getvalue()


def interruptible(work: Callable[[], None], cancel: Callable[[], None] = lambda: None,
                  patience: float = 0) -> None:
    """Do work so that a signal handler, such as that for Ctrl-C, can raise meanwhile.

    Python runs handlers only on the main thread, and only outside C. So another thread does the
    work. After an interruption it is cancelled, awaited for patience seconds, and then left.
    """
    if threading.current_thread() is not threading.main_thread():
        return work()
    failures: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            work()
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    def wait(seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end and not done.wait(0.1):  # on Windows, no signal ends a wait
            pass

    worker = threading.Thread(target=run, name="amplify", daemon=True)
    try:
        try:
            worker.start()
        except RuntimeError:  # no thread can be made, as when the interpreter is ending
            run()
        wait(math.inf)
    except BaseException:
        cancel()
        if worker.is_alive():
            wait(patience)
        raise
    if failures:
        raise failures.pop()


class Job(Handle):
    """An amplify_job. It is freed when it is collected."""

    def __init__(self) -> None:
        super().__init__("job_new", "job_free")
        self.patience = 2.0  # a cancelled call ends sooner, unless the system is holding it up
        self.succeeded = False  # whether the latest run did, even if it was then interrupted

    def run(self, function: str, *arguments: object, long: bool = True) -> None:
        """Call amplify_<function> with this job."""
        def work() -> None:
            call(function, self, *arguments)
            self.succeeded = True

        self.succeeded = False
        if long:
            interruptible(work, lambda: call("cancel", self), self.patience)
        else:
            work()

    def integer(self, name: str) -> int:
        value = ctypes.c_int64()
        call("get_int", self, name.encode(), ctypes.byref(value))
        return value.value

    def real(self, name: str) -> float:
        value = ctypes.c_double()
        call("get_real", self, name.encode(), ctypes.byref(value))
        return value.value

    def text(self, name: str) -> str:
        value = Output(1 << 16)
        call("get_text", self, name.encode(), *value.arguments())
        return value.take()[:-1].decode(errors="replace")

    def results(self, kind: type[T]) -> T:
        """Return the dataclass whose fields are the results of those names."""
        readers: dict[Any, Callable[[str], object]] = {
            "int": self.integer, "float": self.real, "str": self.text,
            "bool": lambda name: self.integer(name) != 0,
        }
        fields = dataclasses.fields(cast(Any, kind))
        return kind(**{field.name: readers[field.type](field.name) for field in fields})

    def lines(self, name: str) -> tuple[str, ...]:
        return tuple(self.text(name).split("\n")[:-1])

    def warn(self, is_new: Callable[[str], bool] = lambda kind: True) -> None:
        """Issue the latest call's warnings at the caller's line, if their kinds are new."""
        level, frame = 1, sys._getframe()
        while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        for kind, text in zip(self.lines("warning_kinds"), self.lines("warnings")):
            if is_new(kind):
                caution = Caution(text)
                caution.kind = kind
                warnings.warn(caution, stacklevel=level)
