"""What a batch remembers between runs. All of it can be worked out again, so damage only costs time."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from typing import Any

from rfunc.errors import RfuncError
from rfunc.inbox.storage.disk import Reads
from rfunc.report import destinations
from rfunc.version import VERSION

FOLDER = ".rfunc-batch"


def digest_of(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, default=str).encode()).hexdigest()


@dataclass
class Record:
    """The last evaluation of an item."""

    asked: str  # a digest of the options
    given: str  # of its own values, and the names of its own files
    reads: Reads
    status: str = "ok"
    message: str = ""
    reports: dict[str, int] = field(default_factory=dict)  # each with the time at which it was written
    results: str = ""  # a digest of its summary rows


@dataclass
class Memory:
    """Of the batch as a whole."""

    checked: str = ""  # what was asked when the procedure was last found sound
    reads: Reads = field(default_factory=Reads)  # by that check
    told: dict[str, str] = field(default_factory=dict)  # the trouble of each item that has been shown
    ahead: dict[str, list[float]] = field(default_factory=dict)
    results: str = ""  # a digest of what `--results` holds


@contextmanager
def locked(folder: str, announce: Callable[[str], None] | None) -> Iterator[None]:
    """Runs take turns. The system frees the lock when its process ends, however it ends."""
    import filelock

    lock = filelock.FileLock(os.path.join(folder, "lock"))
    try:
        os.makedirs(folder, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            if announce:
                announce("another batch is running in this folder; waiting for it to end.")
            lock.acquire(poll_interval=0.2)
    except (OSError, NotImplementedError) as error:
        cause = f"the state of the batch cannot be kept here: {getattr(error, 'strerror', None) or error}"
        raise RfuncError(cause, "Name another folder with --state.", folder) from None
    try:
        yield
    finally:
        lock.release()


class State:
    """A folder for one procedure and one inbox. Each file is a checksum, a line of JSON and any bytes."""

    def __init__(self, folder: str):
        self.folder = folder
        self._running = os.path.join(folder, "running")
        self.memory = self._memory()

    def begin(self) -> bool:
        """Whether the last run was cut short."""
        cut_short = os.path.exists(self._running)
        with suppress(OSError):  # on a full disk, each item that has something to keep says so
            os.makedirs(self.folder, exist_ok=True)
            open(self._running, "wb").close()
        return cut_short

    def end(self) -> None:
        with suppress(OSError, RfuncError):
            if self.memory != self._memory():
                self._write("memory", self.memory)
            os.remove(self._running)

    def _memory(self) -> Memory:
        return Memory(**self._read("memory")[0])

    def record(self, item: str) -> Record | None:
        fields, _ = self._read(_file_name(item))
        return Record(**fields) if fields else None

    def rows(self, item: str) -> bytes:
        return self._read(_file_name(item))[1]

    def keep(self, item: str, record: Record, rows: bytes = b"") -> None:
        self._write(_file_name(item), record, rows)

    def forget(self, item: str) -> None:
        with suppress(OSError):
            os.remove(os.path.join(self.folder, _file_name(item)))

    def _read(self, name: str) -> tuple[dict[str, Any], bytes]:
        try:
            with open(os.path.join(self.folder, name), "rb") as file:
                checksum, line, rest = file.readline(), file.readline(), file.read()
        except OSError:
            return {}, b""
        if checksum != _checksum(name, line, rest):
            return {}, b""
        fields = json.loads(line)
        reads = Reads(fields["reads"]["files"], list(map(tuple, fields["reads"]["globs"])))
        return fields | {"reads": reads}, rest

    def _write(self, name: str, fields: Record | Memory, rest: bytes = b"") -> None:
        line = json.dumps(asdict(fields)).encode() + b"\n"
        destinations.save({os.path.join(self.folder, name): [_checksum(name, line, rest), line, rest]})


def _file_name(item: str) -> str:
    return digest_of(item)[:32]


def _checksum(name: str, line: bytes, rest: bytes) -> bytes:
    """Another version's files do not pass it, so that version's results are never taken for ours."""
    return hashlib.sha256(f"{VERSION} {name} ".encode() + line + rest).hexdigest().encode() + b"\n"
