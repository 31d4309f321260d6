"""Serving the app."""

import errno
import gc
import logging
import os
import socket
import sys
from collections.abc import Callable
from pathlib import Path

import flask

from ..errors import InputError
from ..registry.kind import load_user_problem
from ..registry.warmup import begin_warming
from ..search.formula import load_formula

# Most of these only wait, for heavy work that is done elsewhere.
_THREADS = 100
# A step gives up the interpreter dozens of times, and busy heavy work may keep it this long each time.
_SWITCH_SECONDS = 0.0002


def listen(host: str, port: int) -> socket.socket:
    """Claim the port first, so that a busy one is reported before anything slow."""
    try:
        families = [family for family, *_ in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]
        # IPv4 has the lower number, and is taken if the host has both kinds of address.
        return socket.create_server((host, port), family=min(families), backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is already in use. Stop the program on it, or pass --port {port + 1}."
            ) from None
        raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror or error}.") from None


def serve(server: flask.Flask, listener: socket.socket, announce: Callable[[], None]) -> None:
    run = runner(server, listener)
    _favour_steps()
    announce()
    run()


def runner(server: flask.Flask, listener: socket.socket, threads: int = _THREADS) -> Callable[[], None]:
    from waitress import create_server

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    running = create_server(
        server, sockets=[listener], threads=threads, connection_limit=1000, asyncore_use_poll=sys.platform != "win32"
    )
    return running.run


def _favour_steps() -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    # Full collections would walk every object of every imported library, in the middle of someone's step.
    gc.freeze()


def from_environment() -> flask.Flask:
    """For WSGI servers, which take no flags: MCTS_VIZ_PREFIX, _PROBLEM, _DATA, _POLICY and _LESSONS."""
    from .app import create_app

    problem = os.environ.get("MCTS_VIZ_PROBLEM")
    data = os.environ.get("MCTS_VIZ_DATA")
    policy = os.environ.get("MCTS_VIZ_POLICY")
    lessons = os.environ.get("MCTS_VIZ_LESSONS")
    problems = [load_user_problem(problem, data)] if problem else []
    begin_warming(problems)
    app = create_app(
        prefix=os.environ.get("MCTS_VIZ_PREFIX", "/"),
        problems=problems,
        formulas=[load_formula(policy)] if policy else [],
        lessons=Path(lessons) if lessons else None,
    )
    _favour_steps()
    server: flask.Flask = app.server
    return server
