"""The one place where input is opened, unpacked and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any

from simplex.errors import InvalidProblem
from simplex.limits import MAX_FILE_BYTES

Readable = str | os.PathLike[str] | IO[bytes] | IO[str]
"""A path, an open file, or "-" for standard input."""

MAX_EXPANSION, EXPANSION_ALLOWANCE = 250, 2**28
"""A compressed file may unpack to so many times its size, or to so many bytes if that is more."""

LEGACY_ENCODING = "cp1252"

_CHUNK_BYTES = 2**20
_OPENING_BYTES = 2**16

_PACKERS: dict[str, tuple[bytes, Callable[[IO[bytes]], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_MARKS = (  # UTF-32 comes first, as its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@dataclass(frozen=True)
class Source:
    """One input, unpacked. `name` is what messages call it."""

    name: str
    data: bytes
    stated_encoding: str | None = None

    @cached_property
    def encoding(self) -> str:
        """What the byte-order mark says, else the stated encoding, else what the bytes look like."""
        marked = next((name for mark, name in _MARKS if self.data.startswith(mark)), None)
        return marked or self.stated_encoding or _unmarked_encoding(self.data)

    @property
    def encoding_is_guessed(self) -> bool:
        """Whether this is some legacy code page, so that letters outside ASCII may come out wrong."""
        return self.stated_encoding is None and self.encoding == LEGACY_ENCODING

    @cached_property
    def opening(self) -> str:
        """The start of the text, for telling formats apart. Never fails, even on binary data."""
        return _tidy(self.data[:_OPENING_BYTES].decode(self.encoding, "replace"))

    def text(self) -> str:
        """The whole text, with no byte-order mark, and with "\\n" for every kind of line end."""
        try:
            text = _tidy(self.data.decode(self.encoding, "replace" if self.encoding_is_guessed else "strict"))
        except UnicodeDecodeError as error:
            line = _tidy(self.data[: error.start].decode(self.encoding, "replace")).count("\n") + 1
            raise self.error(
                f"this is not {self.encoding} text. The file is damaged, or --encoding must name another.",
                line,
            ) from None
        if "\0" in text:
            raise self.error("this is binary data, not text.", text.count("\n", 0, text.index("\0")) + 1)
        return text

    def utf8(self) -> bytes:
        """`text`, encoded. Plain ASCII is not copied."""
        is_plain = (
            self.encoding == "utf-8"
            and self.data.isascii()
            and not any(map(self.data.__contains__, b"\0\r\x1a"))
        )
        return self.data if is_plain else self.text().encode(errors="replace")

    def error(self, cause: str, line: int | None = None) -> InvalidProblem:
        """An error to raise, which names this input and the line."""
        return InvalidProblem(
            f"{self.name}: {cause}" if line is None else f"{self.name}, line {line}: {cause}"
        )


def open_source(origin: Readable, *, encoding: str | None = None) -> Source:
    """Read all of a path, an open file or "-", and unpack it if its content is gzip, bzip2 or xz.

    Raises `OSError` where it cannot be read, and `InvalidProblem` where it is damaged or too large.
    """
    if encoding is not None:
        _check_encoding(encoding)
    if isinstance(origin, str) and origin == "-":
        if sys.stdin is None:
            raise InvalidProblem("Standard input is closed.")
        return _load("standard input", getattr(sys.stdin, "buffer", sys.stdin), encoding)
    if isinstance(origin, str | os.PathLike):
        with open(origin, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise _too_large(os.fspath(origin), MAX_FILE_BYTES)
            return _load(os.fspath(origin), file, encoding)
    if not hasattr(origin, "read"):
        raise TypeError(f"Expected a path or an open file, not {type(origin).__name__}.")
    name = getattr(origin, "name", None)
    return _load(name if isinstance(name, str) and name else "input", origin, encoding)


def _check_encoding(encoding: str) -> None:
    try:
        b"c".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise InvalidProblem(
            f'"{encoding}" is not an encoding. Examples: utf-8, cp1250, shift_jis.'
        ) from None


def _load(name: str, file: IO[Any], encoding: str | None) -> Source:
    if isinstance(file.read(0), str):
        encoding = "utf-8"
    return Source(name, _unpacked(name, _read_within(name, file, lambda: MAX_FILE_BYTES)), encoding)


def _read_within(name: str, file: IO[Any], limit: Callable[[], int]) -> bytes:
    held = io.BytesIO()
    while chunk := file.read(_CHUNK_BYTES):
        held.write(chunk.encode("utf-8", "replace") if isinstance(chunk, str) else chunk)
        if held.tell() > limit():
            raise _too_large(name, limit())
    return held.getvalue()


def _unpacked(name: str, data: bytes) -> bytes:
    """The limit grows with the bytes consumed, so that a file of zeros is refused near its start."""
    packed = io.BytesIO(data)
    for packer, (magic, unpack) in _PACKERS.items():
        if re.match(magic, data):
            try:
                with unpack(packed) as file:
                    return _read_within(name, file, lambda: unpacked_limit(packed.tell()))
            except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
                raise InvalidProblem(
                    f"{name}: the {packer} data is cut short or damaged ({error})."
                ) from None
    return data


def unpacked_limit(packed_bytes: int) -> int:
    """The most bytes that a compressed input of this size may unpack to."""
    return min(MAX_FILE_BYTES, max(EXPANSION_ALLOWANCE, MAX_EXPANSION * packed_bytes))


def _too_large(name: str, limit: int) -> InvalidProblem:
    if limit < MAX_FILE_BYTES:
        return InvalidProblem(
            f"{name}: it unpacks to more than {limit // 2**20:,} MiB and more than {MAX_EXPANSION} times "
            "its size, which is past the limit. If that is intended, unpack it first."
        )
    return InvalidProblem(f"{name}: it holds more than {limit // 2**20:,} MiB, the limit for one input.")


def _unmarked_encoding(data: bytes) -> str:
    """UTF-16 shows itself by a zero in every other byte, since digits and separators are ASCII."""
    even, odd = data[0:512:2], data[1:512:2]
    if odd.count(0) > max(len(odd) / 2, 4 * even.count(0)):
        return "utf-16-le"
    if even.count(0) > max(len(even) / 2, 4 * odd.count(0)):
        return "utf-16-be"
    if not data.isascii():
        try:
            data.decode("utf-8")
        except UnicodeDecodeError:
            return LEGACY_ENCODING
    return "utf-8"


def _tidy(text: str) -> str:
    """Drop byte-order marks (joined files have several) and DOS's end mark, and unify line ends."""
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text and "\r" in (text := text.replace("\r\n", "\n")):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text
