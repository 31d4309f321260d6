"""A view as a value: the run, the position in it, and how it is shown. Links and saved runs hold one."""

import base64
import os
import re
import zlib
from contextlib import suppress
from typing import Annotated, Literal
from urllib.parse import unquote

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError, model_validator

from ...errors import InputError, first_complaint
from ...limits import KILOBYTE, MAX_CHOICES, MAX_DOMAIN, MAX_LINK_BYTES, MAX_PAGE_ITERATIONS, MAX_PAGE_WORK
from ...registry.kind import storage_of
from ...search.engine.codes import PHASES
from ...search.formula import is_formula
from ...search.problem import Problem
from ...search.settings import Settings
from ...search.snapshot import Reason
from ...search.storage import CLOCK_TICKS
from ...version import RELEASE_KEY, __version__
from . import stamps
from .instances import fingerprint, from_document, to_document
from .stamps import Document
from .witness import Witness, run_digest

# An instance travels inside its link up to this size, packed. Longer links get cut by mail and chat programs.
_MAX_INLINE_BYTES = 3_000
# Text that repeats itself packs very well, but unpacked it must leave room for the rest of the view.
_MAX_INLINE_LENGTH = MAX_LINK_BYTES // 8
_LIMIT_TEXT = f"{MAX_LINK_BYTES // KILOBYTE} kB"
_VERSION_MARK = re.compile(r"v([0-9]{1,6})")
_DAMAGED_LINK = "This link is damaged or incomplete. Copy the whole address again."
_LONGEST_COMPLAINT = 200  # it may quote what it complains of

Count = Annotated[int, Field(ge=0, le=PHASES * MAX_PAGE_ITERATIONS)]
Path = tuple[Annotated[int, Field(ge=0, lt=MAX_DOMAIN)], ...]
Word = Annotated[str, StringConstraints(max_length=300)]
Edge = Annotated[float, Field(ge=-1e6, le=1e6)]


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class InstanceRef(_Frozen):
    """One of: a built-in name, an instance file's text, its fingerprint, or a served problem's name."""

    builtin: Word | None = None
    text: str | None = None
    fingerprint: Word | None = None
    served: Word | None = None

    @model_validator(mode="after")
    def _exactly_one(self) -> "InstanceRef":
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError("It must name exactly one instance")
        return self


class LessonPlace(_Frozen):
    name: Word
    step: Count = 0
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 0  # of the final test


class View(_Frozen):
    """Defaults are part of format 1: a link leaves them out, so they must never change."""

    # The run.
    instance: InstanceRef
    settings: Settings
    choices: Annotated[tuple[tuple[Count, Count, Count], ...], Field(max_length=MAX_CHOICES)] = ()
    clock: Annotated[tuple[Count, ...], Field(max_length=CLOCK_TICKS)] = ()
    other: Settings | None = None  # the right-hand side of Compare
    witness: Witness | None = None  # of a saved run on a user's code
    # The place in it.
    position: Count = 0
    level: Count | None = None  # levels of selection shown; None is all
    # How it is shown. Nodes are named by their values from the root down.
    inspected: Path | None = None
    focus: Path = ()
    folded: Annotated[tuple[Path, ...], Field(max_length=200)] = ()
    unfolded: Annotated[tuple[Path, ...], Field(max_length=200)] = ()
    hidden: Annotated[tuple[Reason, ...], Field(max_length=len(Reason))] = ()
    zoom: tuple[Edge, Edge, Edge, Edge] | None = None
    follow: bool = True
    by_level: bool = False
    pseudocode: bool = True
    optimum: Path | None = None  # the values of a solution that the exact baseline proved optimal
    node_label: Literal["visits", "average", "bound"] = "visits"
    shows_best: bool = False  # in the scene, instead of the current solution
    other_chart: bool = False
    mine: Path | None = None  # the values of a solution made by hand, or the moves played in a game
    playing_as: Word | None = None
    practice: bool = False
    answer: Word | None = None
    missed: Word | None = None  # a first answer that was wrong
    shows_bounds: bool = True  # an early lesson keeps them out of sight
    lesson: LessonPlace | None = None

    @property
    def budget(self) -> int:
        """In iterations. For a budget in seconds, those that the run had time for."""
        if self.settings.seconds and self.clock:
            return self.clock[-1]
        return self.settings.iterations

    @property
    def runs_users_code(self) -> bool:
        if self.instance.served is not None or is_formula(self.settings.policy):
            return True
        return self.other is not None and is_formula(self.other.policy)

    def witnessed(self, outcome: str) -> "View":
        """With the digest of what its run comes to at its position, if that depends on a user's code."""
        if not self.runs_users_code:
            return self
        return self.replace(witness=Witness(self.position, self._run_digest(), outcome))

    def expected_outcome(self) -> str | None:
        """The witness's digest, as long as this is its run and its position."""
        witness = self.witness
        if witness and witness.position == self.position and witness.run == self._run_digest():
            return witness.outcome
        return None

    def _run_digest(self) -> str:
        return run_digest(self.settings, self.choices, self.clock, self.instance.model_dump(exclude_none=True))

    def replace(self, **changes: object) -> "View":
        try:
            return View.model_validate(dict(self) | changes)
        except ValidationError as error:
            raise InputError(f"That is past what a page can hold ({first_complaint(error)}).") from None


def instance_text(problem: Problem) -> str:
    return stamps.dump(to_document(problem))


def reference_to(text: str) -> InstanceRef:
    """The instance itself if it is small enough for a link, else its fingerprint."""
    if len(text) < _MAX_INLINE_LENGTH and len(zlib.compress(text.encode())) <= _MAX_INLINE_BYTES:
        return InstanceRef(text=text)
    return InstanceRef(fingerprint=fingerprint(text))


def parse_instance(text: str) -> Problem:
    document = stamps.parse(text)
    if not stamps.is_stamped(document, "instance"):
        raise InputError("The instance in this link is damaged.")
    return from_document(document)


def _fields(view: View) -> Document:
    # Switches are listed in full, so that a stored run does not depend on what a preset means later.
    fields = view.model_dump(mode="json", exclude_defaults=True)
    return fields | {"settings": view.settings.model_dump(mode="json", exclude_none=True)}


def _validated(fields: object, kind: str) -> View:
    try:
        view = View.model_validate(fields)
    except ValidationError as error:
        complaint = first_complaint(error)[:_LONGEST_COMPLAINT]
        raise InputError(f"This {kind} is damaged ({complaint}).") from None
    has_whole_clock = len(view.clock) >= CLOCK_TICKS and list(view.clock) == sorted(view.clock)
    if view.settings.seconds is not None and not has_whole_clock:
        raise InputError(f"This {kind} has a budget in seconds but no record of its clock, so it cannot be replayed.")
    return view


def most_iterations(problem: Problem, work: int = MAX_PAGE_WORK) -> int:
    """The largest budget that a page, link or saved run may ask for. `work` limits iterations × variables × values."""
    return min(MAX_PAGE_ITERATIONS, work // (problem.variables * problem.width))


def encode(view: View) -> str:
    """The part of an address after '#'."""
    text = stamps.dump(_fields(view)).encode()
    if len(text) > MAX_LINK_BYTES:
        raise InputError("This view has grown too large for a link. Unfold or fold fewer nodes.")
    version = stamps.VERSIONS["link"]
    return f"v{version}.{_packed(text)}"


def decode(link: str) -> View:
    """From a whole address or the part after '#'."""
    if len(link) > 2 * MAX_LINK_BYTES:
        raise InputError(f"This link is longer than the limit of {_LIMIT_TEXT}.")
    _, _, fragment = link.rpartition("#")
    head, _, body = unquote(fragment).strip().partition(".")
    version = _VERSION_MARK.fullmatch(head)
    if not version:
        raise InputError(_DAMAGED_LINK)
    stamps.check_version(int(version.group(1)), "link")
    text = _unpacked(body)
    try:
        fields = stamps.parse(text.decode())
    except ValueError:
        raise InputError(_DAMAGED_LINK) from None
    return _validated(fields, "link")


def _packed(text: bytes) -> str:
    """Compressed, and in letters that an address may hold. The '=' that Base64 pads with says nothing, and goes."""
    letters = base64.urlsafe_b64encode(zlib.compress(text)).decode()
    return letters.rstrip("=")


def _unpacked(letters: str) -> bytes:
    unpacker = zlib.decompressobj()
    try:
        compressed = base64.urlsafe_b64decode(letters + "===")  # too much padding does no harm
        # A short link could unpack to gigabytes, so this stops just past the limit.
        text = unpacker.decompress(compressed, MAX_LINK_BYTES + 1)
    except (zlib.error, ValueError):
        raise InputError(_DAMAGED_LINK) from None
    if len(text) > MAX_LINK_BYTES:
        raise InputError(f"This link unpacks to more than the limit of {_LIMIT_TEXT}.")
    if not unpacker.eof:
        raise InputError(_DAMAGED_LINK)
    return text


def saved_run(view: View, problem: Problem, folder: str | None = None) -> str:
    """A file that holds the view and its whole instance. If it is bound for a `folder`, it can point to a data file."""
    instance = None if view.instance.served else to_document(problem)
    fields = _fields(view)
    if not (view.instance.served or view.instance.builtin):
        del fields["instance"]  # it stands beside the view, in full
    document = stamps.stamp("run") | {RELEASE_KEY: __version__, "view": fields, "instance": instance}
    data_file = storage_of(problem).data_file()
    if folder is not None and data_file:
        with suppress(ValueError):  # on another drive
            document["data"] = os.path.relpath(data_file, folder)
    return stamps.dump(document) + "\n"


def open_saved_run(document: Document) -> tuple[View, str | None]:
    """The view, and the text of its instance unless that is built in or served."""
    stamps.check_version(document.get("version"), "run")
    fields = document.get("view")
    if not isinstance(fields, dict):
        raise InputError("This saved run is damaged: it holds no view.")
    if "instance" in fields:
        return _validated(fields, "saved run"), None
    if not stamps.is_stamped(document.get("instance"), "instance"):
        raise InputError("This saved run is damaged: it holds no instance.")
    text = instance_text(from_document(document["instance"]))
    return _validated(fields | {"instance": reference_to(text)}, "saved run"), text


def as_saved_run(data: bytes) -> Document | None:
    """The document, if these bytes are a saved run."""
    if b'"mcts-viz run"' not in data:
        return None
    document = stamps.parse(data.decode("utf-8-sig", errors="replace"))
    return document if stamps.is_stamped(document, "run") else None
