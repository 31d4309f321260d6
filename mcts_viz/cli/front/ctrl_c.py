"""Letting Ctrl-C act at a good moment."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 130  # the exit status by which shells know that Ctrl-C ended a program
_MOST_IGNORED = 2


@contextmanager
def insisting() -> Iterator[None]:
    """Ctrl-C acts as usual. But a user's `except:` can swallow that, so a third one ends the process."""
    is_as_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_as_usual or threading.current_thread() is not threading.main_thread():
        yield
        return
    presses = 0

    def interrupt(*signal_and_frame: object) -> None:
        nonlocal presses
        presses += 1
        if presses > _MOST_IGNORED:
            os._exit(INTERRUPTED)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def noted() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event, so that work can stop between iterations. A second one acts as usual."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed  # Python tells only its main thread of Ctrl-C
        return

    def note(*signal_and_frame: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual if callable(usual) else signal.default_int_handler)

    usual = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def postponed() -> Iterator[None]:
    """Ctrl-C acts when this block is over.

    This is for imports. A library that is interrupted while it loads may swallow the KeyboardInterrupt, or turn it into
    an error which says that the installation is broken.
    """
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        yield  # a script has started us in the background, and its Ctrl-C is not meant for us
        return
    with noted() as pressed:
        try:
            yield
        finally:
            if pressed.is_set():
                raise KeyboardInterrupt
