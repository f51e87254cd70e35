"""Signal handlers on Python 3.9, which installs them without SA_ONSTACK."""

import sys
import textwrap
import unittest

from support import InFolder

# Makes any Python act as 3.9 does. The structure and the flag are those of Linux.
AS_PYTHON_3_9 = """
import _signal, ctypes, os, signal, sys, threading
from signal import signal as imported_early
from unittest import TestCase, mock

import amplify

SA_ONSTACK = 0x08000000
sigaction = ctypes.CDLL(None).sigaction

class Action(ctypes.Structure):
    _fields_ = [("handler", ctypes.c_void_p), ("mask", ctypes.c_byte * 128),
                ("flags", ctypes.c_int), ("restorer", ctypes.c_void_p)]

def action_of(number):
    action = Action()
    assert sigaction(number, None, ctypes.byref(action)) == 0
    return action

def has_flag(number):
    return action_of(number).flags & SA_ONSTACK != 0

def install_without_flag(number, handler, install=_signal.signal):
    previous = install(number, handler)
    action = action_of(number)
    action.flags &= ~SA_ONSTACK
    assert sigaction(number, ctypes.byref(action), None) == 0
    return previous

if sys.version_info >= (3, 10):
    _signal.signal = install_without_flag

def load():
    with mock.patch("sys.version_info", (3, 9)):
        amplify.seed_bits(8, 8)

caught = []

def handler(number, frame):
    caught.append(number)
"""


@unittest.skipUnless(sys.platform == "linux", "it knows only Linux's struct sigaction")
class Handlers(InFolder):
    def on_python_3_9(self, code):
        self.python(AS_PYTHON_3_9 + textwrap.dedent(code))

    def test_installed_before_loading(self):
        self.on_python_3_9("""
            signal.signal(signal.SIGALRM, handler)
            assert not has_flag(signal.SIGALRM)
            load()
            assert has_flag(signal.SIGALRM)
        """)

    def test_installed_after_the_last_call(self):
        self.on_python_3_9("""
            load()
            for number in signal.SIGINT, signal.SIGCHLD, signal.SIGPROF, signal.SIGRTMAX:
                imported_early(number, handler)
                assert has_flag(number), number
        """)

    def test_installed_during_a_call(self):
        self.on_python_3_9("""
            load()
            os.mkfifo("key")
            files = {"pad": "pad", "seed": "seed"}
            call = threading.Thread(target=lambda: amplify.first_party("key", leak=200, **files))
            call.start()
            with open("key", "wb") as key:  # which waits until the call has opened it
                signal.signal(signal.SIGALRM, handler)
                assert has_flag(signal.SIGALRM)
                key.write(os.urandom(250))
            call.join()
            assert os.path.exists("pad")
        """)

    def test_under_a_timer(self):
        """This timer counts processor time, so its signal lands on threads that are at work."""
        self.on_python_3_9("""
            load()
            key = os.urandom(200_000)
            signal.signal(signal.SIGPROF, handler)
            signal.setitimer(signal.ITIMER_PROF, 0.001, 0.001)
            while len(caught) < 200:
                amplify.extract(key, leak=200)
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.signal(signal.SIGPROF, signal.SIG_IGN)
        """)

    def test_signal_works_as_before(self):
        self.on_python_3_9("""
            load()
            check = TestCase()
            assert signal.signal(signal.SIGUSR1, handler) is signal.SIG_DFL
            assert signal.getsignal(signal.SIGUSR1) is handler
            signal.raise_signal(signal.SIGUSR1)
            assert caught == [signal.SIGUSR1]
            check.assertRaises(OSError, signal.signal, signal.SIGKILL, handler)
            check.assertRaises(TypeError, signal.signal, signal.SIGUSR1, "no handler")
            signal.signal(signal.SIGINT, signal.default_int_handler)
            check.assertRaises(KeyboardInterrupt, signal.raise_signal, signal.SIGINT)
        """)
