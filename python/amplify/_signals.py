"""Gives signal handlers the flag SA_ONSTACK, which Python sets by itself only from 3.10 on.

Without it, a handler runs on the stack of the code that it interrupts. Go's stacks are too small
for that, and Go's threads also run between calls, to collect garbage.

So the flag is added whenever a handler is installed. Blocking signals on the threads that run Go
would not be enough, since Go unblocks SIGCHLD and SIGPROF.
"""

from __future__ import annotations

import ctypes
import functools
import importlib
import sys
from typing import Any


def guard_handlers(library_path: str) -> None:
    """See to it that Python's handlers have SA_ONSTACK, now and from now on."""
    if sys.version_info >= (3, 10) or sys.platform == "win32":
        return

    # A PyDLL keeps the interpreter lock, so no thread replaces a handler while it gets the flag.
    add_flag = ctypes.PyDLL(library_path).amplify_add_sa_onstack
    add_flag.restype = None

    # signal.signal looks this function up at each call, so earlier imports of it are covered too.
    module: Any = importlib.import_module("_signal")
    install = module.signal

    @functools.wraps(install)
    def install_with_flag(*arguments: object) -> object:
        try:
            return install(*arguments)
        finally:
            add_flag()

    module.signal = install_with_flag
    add_flag()
