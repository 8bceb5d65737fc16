"""Unfinished work on disk, which survives a crash at any moment. docs/files.md describes the layout.

HDF5 is not safe against a crash while it is written. So work towards FILE goes into the folder FILE.partial, as
records with checksums that are only ever appended, and FILE is made from them at the end.
"""

import json
import math
import os
import shutil
import struct
import sys
import time
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from economy._version import __version__
from economy.errors import FileError
from economy.files.atomic import check_destination, sync_folder

FORMAT_VERSION = 1

Record = tuple[dict[str, Any], dict[str, np.ndarray]]  # facts, and arrays by name

_FRAME = struct.Struct("<QQI")  # bytes of JSON, bytes of arrays, and the CRC-32 of those two numbers and all the bytes
_LENGTHS = 16
_SYNC_SECONDS = 2.0
_RESUMING = {
    "run": "carry on with `economy simulate --resume {0}` or economy.resume",
    "sweep": "carry on with `economy sweep --resume {0}` or the same call to economy.sweep",
}


def write_record(file: BinaryIO, facts: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    layout = {name: [array.dtype.str, array.shape] for name, array in arrays.items()}
    text = json.dumps({"facts": facts, "arrays": layout}).encode()
    parts: list[Any] = [text, *(np.ascontiguousarray(array).reshape(-1).view(np.uint8) for array in arrays.values())]
    lengths = len(text), sum(map(len, parts[1:]))
    checksum = zlib.crc32(_FRAME.pack(*lengths, 0)[:_LENGTHS])
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    for part in [_FRAME.pack(*lengths, checksum), *parts]:
        rest = memoryview(part)
        while len(rest):  # an unbuffered file may take only some
            rest = rest[file.write(rest) :]


def read_record(file: BinaryIO) -> Record | None:
    """The next record, or None if there is none or it is torn or damaged."""
    frame = file.read(_FRAME.size)
    if len(frame) < _FRAME.size:
        return None
    text_size, data_size, checksum = _FRAME.unpack(frame)
    if text_size + data_size > os.fstat(file.fileno()).st_size - file.tell():
        return None
    text, data = file.read(text_size), np.fromfile(file, np.uint8, data_size)
    if zlib.crc32(data.data, zlib.crc32(text, zlib.crc32(frame[:_LENGTHS]))) != checksum:
        return None
    content, arrays, start = json.loads(text), {}, 0
    for name, (dtype, shape) in content["arrays"].items():
        stop = start + np.dtype(dtype).itemsize * math.prod(shape)
        arrays[name], start = data[start:stop].view(dtype).reshape(shape), stop
    return content["facts"], arrays


def folder_of(path: str | os.PathLike[str]) -> Path:
    return Path(f"{os.fspath(path)}.partial")


def unfinished(path: str | os.PathLike[str]) -> dict[str, Any] | None:
    """The opening facts of unfinished work towards `path`, if there is any."""
    try:
        with (folder_of(path) / "journal").open("rb") as file:
            first = read_record(file)
    except (OSError, ValueError):
        return None
    return first and first[0]


def check_resumable(path: str | os.PathLike[str], *, overwrite: bool) -> None:
    """Refuse to resume onto a file that has appeared meanwhile, unless the work itself put it there as it crashed."""
    if os.path.exists(path) and not overwrite and not _is_published(path):
        raise FileError(f"{path} has appeared since the work on it began; move it away, and resume again")
    check_destination(path, overwrite=True)


def _identity(path: str | os.PathLike[str]) -> bytes:
    status = os.stat(path)
    return f"{status.st_size} {status.st_mtime_ns}".encode()


def _is_published(path: str | os.PathLike[str]) -> bool:
    try:
        return (folder_of(path) / "published").read_bytes() == _identity(path)
    except OSError:
        return False


def how_to_resume(path: str | os.PathLike[str], content: str) -> str:
    return _RESUMING.get(content, "resume it with the release that began it").format(os.fspath(path))


class Journal:
    """The records of the work towards `path`, held by one process at a time. The first says what the work is."""

    def __init__(self, path: Path, content: str, file: BinaryIO) -> None:
        self.path, self.content, self.folder, self._file = path, content, folder_of(path), file
        self._synced = time.monotonic()

    def begin(self, facts: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
        """Forget whatever was there."""
        for other in self.folder.iterdir():
            if other.name != "journal":
                other.unlink()
        self.cut(0)
        label = {"content": self.content, "format_version": FORMAT_VERSION, "written_by": __version__}
        self.append({**label, **facts}, arrays)
        self.sync()

    def opening(self) -> Record:
        """The first record. Reading goes on from there."""
        self._file.seek(0)
        if (first := read_record(self._file)) is None:
            raise FileError(f"{self.folder} is damaged from its start; begin again (overwrite=True, --overwrite)")
        if (content := first[0]["content"]) != self.content:
            raise FileError(f"{self.path} is an unfinished {content}; {how_to_resume(self.path, content)}")
        if (version := first[0]["format_version"]) > FORMAT_VERSION:
            raise FileError(
                f"{self.folder} has format version {version}; this release reads up to {FORMAT_VERSION}, so upgrade it"
            )
        return first

    def records(self) -> Iterator[Record]:
        """The records after the first, as far as they are whole. `position` follows the last one that was yielded."""
        self.opening()
        while True:
            start = self.position
            if (record := read_record(self._file)) is None:
                self._file.seek(start)
                return
            yield record

    @property
    def position(self) -> int:
        return self._file.tell()

    def cut(self, position: int) -> None:
        """Drop everything from `position` on, and append there."""
        self._file.truncate(position)
        self._file.seek(position)

    def append(self, facts: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
        write_record(self._file, facts, arrays)

    def sync(self) -> None:
        os.fsync(self._file.fileno())
        self._synced = time.monotonic()

    def sync_now_and_then(self) -> None:
        """What was appended already outlives the process. This bounds what a power cut can take."""
        if time.monotonic() > self._synced + _SYNC_SECONDS:
            self.sync()

    def publish(self, write: Callable[[Path], None], *, overwrite: bool) -> None:
        """Have `write` make the finished file, put it in its place, and remove the folder."""
        ready = self.folder / "ready"
        try:
            write(ready)
            if not overwrite and _is_published(self.path):
                self.path.unlink()
            (self.folder / "published").write_bytes(_identity(ready))
            os.replace(ready, check_destination(self.path, overwrite=overwrite))
        finally:
            ready.unlink(missing_ok=True)
        sync_folder(self.path.parent)
        self.discard()

    def discard(self) -> None:
        if sys.platform == "win32":  # which cannot remove an open file
            self._file.close()
        (self.folder / "journal").unlink()
        shutil.rmtree(self.folder, ignore_errors=True)


@contextmanager
def holding(path: str | os.PathLike[str], content: str) -> Iterator[Journal]:
    """Open or create the journal of `path`, and keep other processes out. Its failures become FileErrors."""
    folder = folder_of(path)
    with saving(path, content):
        folder.mkdir(exist_ok=True)
        descriptor = os.open(folder / "journal", os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666)
    with open(descriptor, "r+b", buffering=0) as file:
        _lock(file, path)
        try:
            yield Journal(Path(path), content, file)
        except KeyboardInterrupt as interrupt:
            if unfinished(path):
                interrupt.add_note(f"the {content} so far is kept; {how_to_resume(path, content)}")
            raise


@contextmanager
def saving(path: str | os.PathLike[str], content: str) -> Iterator[None]:
    """Around writes to a journal: say what went wrong with the disk, and how to carry on."""
    try:
        yield
    except (OSError, FileError) as error:
        cause = error.__cause__ if isinstance(error, FileError) else error
        if not isinstance(cause, OSError):
            raise
        kept = f". The {content} so far is kept; mend that and {how_to_resume(path, content)}"
        reason = os.strerror(cause.errno) if cause.errno else cause
        raise FileError(f"cannot write {path}: {reason}{kept if unfinished(path) else ''}") from cause


def _lock(file: BinaryIO, path: str | os.PathLike[str]) -> None:
    """The system frees the lock when its process ends, however that happens."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # some network file systems have no locks
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise FileError(f"another process is writing {path}; wait for it, or stop it first") from None
