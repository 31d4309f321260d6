"""Starting and stopping a real server process on loopback."""

import contextlib
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).parent.parent
_PATIENCE_SECONDS = 180


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class Server:
    """`mcts-viz serve` with these flags, or another `command`, which must print its address."""

    def __init__(self, *flags: str, port: int = 0, command: Sequence[str] | None = None, **popen: Any) -> None:
        command = command or [sys.executable, "-m", "mcts_viz", "serve", "--port", str(port), *flags]
        popen.setdefault("cwd", ROOT)
        with tempfile.NamedTemporaryFile(delete=False) as log:
            self._log = Path(log.name)
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **popen)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not (found := re.search(r"(?:http|tcp)://127\.0\.0\.1:(\d+)\S*", self.output)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                output = self.output
                self.kill()
                raise RuntimeError(f"The server did not start:\n{output}")
            time.sleep(0.02)
        self.url, self.port = found[0].rstrip("/") + "/", int(found[1])

    @property
    def output(self) -> str:
        return self._log.read_text("utf-8")

    def kill(self) -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            family = psutil.Process(self.process.pid)
            for process in (family, *family.children(recursive=True)):
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
        self.process.wait()
        self._log.unlink(missing_ok=True)

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *exception: object) -> None:
        self.kill()
