"""The files inside gzip, bzip2, xz, zip and tar, as streams. Nothing is unpacked to disk."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Self

from tendency.errors import InputError
from tendency.readers import limits

HEAD = 16_384
_CHUNK = 2**20
_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7z": lzma.open,
}
_DAMAGE = (
    *(OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile),
    *(NotImplementedError, UnicodeDecodeError, OverflowError),
)


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"it is damaged or cut off ({error}): get a new copy") from error


class Member:
    """One file, to be read once and before the next. `name` is empty outside an archive."""

    def __init__(self, name: str, stream: IO[bytes], count: _Count) -> None:
        self.name, self._stream, self._count = name, stream, count
        self._unread = b""
        self.head = self._unread = self.read(HEAD)

    def read(self, size: int) -> bytes:
        data, self._unread = self._unread[:size], self._unread[size:]
        if len(data) < size:
            with _unpacking():
                data += self._stream.read(size - len(data))
        return data

    def chunks(self) -> Iterator[bytes]:
        if len(self.head) < HEAD:
            yield self.head
            return
        while chunk := self.read(_CHUNK):
            self._count.streamed += len(chunk)
            limits.UNPACKED.check(self._count.streamed)
            yield chunk

    def whole(self) -> bytes:
        chunks, size = [], 0
        for chunk in self.chunks():
            chunks.append(chunk)
            limits.LOADED.check(size := size + len(chunk))
        return b"".join(chunks)


@dataclass
class _Count:
    members: int = 0
    declared: int = 0
    streamed: int = 0

    def add(self, members: int, size: int) -> None:
        self.members += members
        self.declared += size
        limits.MEMBERS.check(self.members)
        limits.UNPACKED.check(self.declared)


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a damaged or missing header for the end, and would lose the rest."""

    @classmethod
    def fromtarfile(cls, tar: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(tar)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(str(error)) from error

    def _proc_member(self, tar: tarfile.TarFile) -> Any:
        if not self.isreg():  # an extended header is read into memory, so limit its size
            limits.LINE.check(self.size)
        return super()._proc_member(tar)  # type: ignore[misc]


def is_hidden(name: str) -> bool:
    parts = name.split("/")
    return any(p.startswith((".", "__MACOSX", "~$")) and p not in (".", "..") for p in parts)


def members(path: Path) -> Iterator[Member]:
    """The file itself, or what is packed in it, in the archive's order."""
    if not path.is_file():
        raise InputError("it is not a file" if path.exists() else "there is no such file")
    limits.UNPACKED.check(path.stat().st_size)
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror})") from error
    with stream, _unpacking():
        yield from _unpack("", stream, _Count(), 0)


def _unpack(name: str, stream: Any, count: _Count, depth: int) -> Iterator[Member]:
    limits.NESTING.check(depth)
    member = Member(name, stream, count)
    head = member.head
    if head[:3] in _COMPRESSED:
        with _COMPRESSED[head[:3]](member) as inner:
            yield from _unpack(name, inner, count, depth + 1)
    elif head[257:262] == b"ustar":
        yield from _untar(member, count, depth)
    elif head[:4] in (b"PK\x03\x04", b"PK\x05\x06"):
        yield from _unzip(name, io.BytesIO(member.whole()) if depth else stream, count, depth)
    else:
        yield member


def _untar(member: Member, count: _Count, depth: int) -> Iterator[Member]:
    stream: Any = member
    with tarfile.open(fileobj=stream, mode="r|", tarinfo=_StrictHeader) as tar:
        while (info := tar.next()) is not None:
            tar.members.clear()  # type: ignore[attr-defined]  # tarfile would keep them all
            count.add(1, info.size)
            if info.isreg() and not is_hidden(info.name):
                name = _inside(member.name, info.name)
                yield from _unpack(name, tar.extractfile(info), count, depth + 1)
    for _ in member.chunks():  # read to the end, where gzip verifies its checksum
        pass


def _unzip(name: str, stream: IO[bytes], count: _Count, depth: int) -> Iterator[Member]:
    with zipfile.ZipFile(stream) as archive:
        infos = archive.infolist()
        size = sum(info.file_size for info in infos)
        count.add(len(infos), size)
        if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            limits.LOADED.check(size)
            stream.seek(0)
            yield Member(name, stream, count)
            return
        for info in infos:
            if info.flag_bits & 1:
                raise InputError("it needs a password: unpack it first")
            if not info.filename.endswith("/") and not is_hidden(info.filename):
                with archive.open(info) as inner:
                    yield from _unpack(_inside(name, info.filename), inner, count, depth + 1)


def _inside(outer: str, name: str) -> str:
    return f"{outer}/{name.removeprefix('./')}".lstrip("/")
