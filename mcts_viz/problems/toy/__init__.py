"""The paper's two-variable toy."""

from ...registry.kind import Kind
from ...registry.storage import Script, Storage
from .model import Toy


class _Storage(Storage[Toy]):
    def script(self) -> Script:
        return Script("Toy", "problem = Toy()")


KIND = Kind(problem=Toy, storage=_Storage, from_fields=lambda fields: Toy(name=fields.name))
