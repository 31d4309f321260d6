"""The data file that a user's class is built from."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, Self


class DataFile(NamedTuple):
    """`content` is None if the class was given anything but a plain file."""

    name: str
    given: str
    path: str
    content: bytes | None

    @classmethod
    def read(cls, given: str) -> Self:
        path = Path(given)
        content = path.read_bytes() if path.is_file() else None
        return cls(path.name, given, str(path.resolve()), content)

    def is_intact(self) -> bool:
        if self.content is None:
            return True
        try:
            return Path(self.path).read_bytes() == self.content
        except OSError:
            return False

    def as_it_was(self) -> Self:
        """The file itself if it is intact, since a class may look for others beside it. Otherwise a copy."""
        if self.content is None:
            is_a_path = Path(self.path).exists()
            return self._replace(given=self.path) if is_a_path else self
        path = self.path
        if not self.is_intact():
            path, _ = _copy(self.name, self.content)
        return self._replace(given=path, path=path)


@cache
def _copy(name: str, content: bytes) -> tuple[str, TemporaryDirectory[str]]:
    """The cache holds on to the folder, which is removed when Python ends."""
    folder = TemporaryDirectory(prefix="mcts-viz-")
    path = Path(folder.name) / name
    path.write_bytes(content)
    return str(path), folder
