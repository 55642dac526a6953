"""The texts of many cells as stretches of one run of bytes, so that a million need no million strings."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ettree._arrays import Array

SEPARATOR = "\0"
"""Joins many cells, so that one string operation serves them all. No cell holds it."""

_WORD, _WIDEST = 8, 64  # bytes
_PAIRINGS = np.array(  # digits to numbers of 2, then of 4, then of 8
    [
        (0x0F0F0F0F0F0F0F0F, 10 << 8 | 1, 8),
        (0x00FF00FF00FF00FF, 100 << 16 | 1, 16),
        (0x0000FFFF0000FFFF, 10_000 << 32 | 1, 32),
    ],
    np.uint64,
)
_ODD = np.uint64(0x9E3779B97F4A7C15)
_FACTORS = np.cumprod(np.full(_WIDEST // _WORD, _ODD))
_BATCH = 2**14  # cells, whose arrays stay in the cache
_FEW = 200  # cells, for which Python is quicker than NumPy
_TO_SHAPE = bytes.maketrans(b"012345678", b"999999999")
_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x01-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060]")


def batches(count: int, size: int = _BATCH) -> Iterator[slice]:
    """New memory costs more than the work on it, so long arrays are gone through in pieces."""
    return (slice(start, start + size) for start in range(0, count, size))


def positions(data: bytes, test: Callable[[Array], Array]) -> Array:
    """Of the bytes that pass a test."""
    codes, kind = np.frombuffer(data, np.uint8), np.int32 if len(data) < 2**31 else np.int64
    pieces = batches(len(data) or 1, _WORD * _BATCH)
    return np.concatenate([test(codes[own]).nonzero()[0].astype(kind) + own.start for own in pieces])


def code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le"), "<u4")


def alphabet(text: str) -> str:
    """Each of its characters once. A set would make a string for every one that is not Latin."""
    points = code_points(text)
    is_used = np.zeros(points.max(initial=0) + 1, bool)
    is_used[points] = True
    return "".join(map(chr, np.flatnonzero(is_used).tolist()))


def translated(text: str, changes: dict[str, str]) -> str:
    """As `str.translate`, which is slow outside ASCII."""
    points = code_points(text)
    table = np.arange(points.max(initial=0) + 1, dtype="<u4")
    for old, new in changes.items():
        table[ord(old)] = ord(new if len(new) == 1 else old)
    text = table.take(points).tobytes().decode("utf-32-le")
    for old in (old for old, new in changes.items() if len(new) != 1):
        text = text.replace(old, changes[old])
    return text


def packed(data: bytes, separators: str) -> bytes:
    """The UTF-8 that `Cells` lie in: no control characters, and one plain space for any run of spaces."""
    codes = np.frombuffer(data, np.uint8)
    places = positions(data, lambda own: own - np.uint8(0x21) >= 0x5E)
    rest = codes[places].tobytes().translate(None, f" {separators}".encode()).decode()
    letters = alphabet(rest)
    is_composed = unicodedata.is_normalized("NFC", rest) and not any(map(unicodedata.combining, letters))
    if not (is_composed and letters.isprintable()):
        text = re.sub(rf"[^\S{re.escape(separators)}]+", " ", _CONTROLS.sub("", data.decode()))
        return unicodedata.normalize("NFC", text).encode()
    spaces = places[codes[places] == ord(" ")]
    return np.delete(codes, repeats).tobytes() if len(repeats := spaces[1:][np.diff(spaces) == 1]) else data


def joined_keys(names: str) -> str:
    """What two spellings of one name share: "Lyon" and "LYON", or "7" and "7.0"."""
    joined = unicodedata.normalize("NFKC", names).casefold()
    return re.sub(r"(?<![^\0])(\d+)\.0+(?![^\0])", r"\1", joined) if ".0" in joined else joined


def keys(names: Sequence[str]) -> list[str]:
    joined = joined_keys(given := SEPARATOR.join(names))
    return list(names) if joined == given else joined.split(SEPARATOR)


def identities(names: Sequence[str]) -> list[str]:
    """What makes two names in one list the same. "A" and "a" may well be two places."""
    found = keys(names)
    if found != names:
        for place in np.flatnonzero(np.fromiter(map(len, names), np.intp, len(names)) <= 2).tolist():
            found[place] = names[place]
    return found


class Cells(NamedTuple):
    data: bytes
    starts: Array
    lengths: Array

    @classmethod
    def ending_at(cls, data: bytes, ends: Array) -> "Cells":
        """One byte follows each."""
        starts = np.zeros_like(ends)
        np.add(ends[:-1], 1, out=starts[1:])
        return cls(data, starts, ends - starts).trimmed()

    @classmethod
    def of(cls, texts: list[str]) -> "Cells":
        data = packed(SEPARATOR.join([*texts, ""]).encode(errors="replace"), SEPARATOR)
        return cls.ending_at(data, positions(data, lambda codes: codes == 0))

    @property
    def codes(self) -> Array:
        return np.frombuffer(self.data, np.uint8)

    def at(self, index: Array | slice) -> "Cells":
        return Cells(self.data, self.starts[index], self.lengths[index])

    def trimmed(self) -> "Cells":
        """Without a space at either end. The arrays are changed in place."""
        if b" " not in self.data:
            return self
        for _, starts, lengths in map(self.at, batches(len(self.starts))):
            leads = (self.codes.take(starts) == ord(" ")) & (lengths > 0)
            starts += leads
            lengths -= leads
            lengths -= (self.codes.take(starts + lengths - 1) == ord(" ")) & (lengths > 0)
        return self

    def shapes(self) -> tuple["Cells", Array, Array]:
        """`distinct` with every digit a 9, and "" first. A million numbers have a handful of shapes.

        The same pass gives the value of each cell that is 1 to 8 digits, and any number for the rest.
        """
        (form, values), found, count = np.empty((2, len(self.starts)), np.int32), [b"\0"], 1
        for batch in batches(len(form)):
            own = self.at(batch)
            words = own.words(int(own.lengths.max()))
            values[batch] = spelt(words[:, 0] << (64 - 8 * own.lengths).astype(np.uint64))
            letters = words.view(np.uint8)
            letters -= ord("0")  # the digits become 0 to 9, and then all 9
            np.maximum(letters, np.full_like(letters, 9), out=letters)
            leaders, index = own._grouped(words)
            form[batch], count = index + count, count + len(leaders.starts)
            found.append(leaders.joined())
        data = b"".join(found).translate(_TO_SHAPE)
        shapes, number = Cells.ending_at(data, positions(data, lambda codes: codes == 0))._grouped()
        for batch in batches(len(form)):
            form[batch] = number.take(form[batch])
        return shapes, form, values

    def tolist(self) -> list[str]:
        data = b"".join(self.at(own).joined() for own in batches(len(self.starts)))
        return data.decode().split(SEPARATOR)[:-1]

    def joined(self) -> bytes:
        """Each with a separator after it."""
        if len(self.starts) < _FEW or self.lengths.max() >= _WIDEST:
            spans = zip(self.starts.tolist(), self.lengths.tolist(), strict=True)
            return b"\0".join([*(self.data[start : start + length] for start, length in spans), b""])
        letters = self.words(int(self.lengths.max()) + 1).view(np.uint8)
        is_kept = letters != 0
        is_kept.ravel()[np.arange(0, letters.size, letters.shape[1]) + self.lengths] = True
        return letters[is_kept].tobytes()

    def slots(self) -> Array:
        """A 16-bit hash of the start of each."""
        return (self.words(_WORD)[:, 0] * _ODD >> np.uint64(48)).view(np.int64)

    def words(self, width: int) -> Array:
        """A row of 64-bit words for each, enough for `width` bytes or 64, with zeros past its end."""
        count = -(-min(width, _WIDEST) // _WORD) or 1
        size, edge = count * _WORD, max(len(self.data) - count * _WORD, 0)

        def windows(data: bytes) -> Array:
            return np.ndarray(len(data) - size + 1, f"S{size}", data, strides=(1,))

        rows = windows(self.data.ljust(size))[np.minimum(self.starts, edge, dtype=np.intp)]
        if len(late := np.flatnonzero(self.starts > edge)):
            rows[late] = windows(self.data[edge:] + bytes(size))[self.starts[late] - edge]
        words = rows.view("<u8").reshape(-1, count)
        return np.bitwise_and(words, _masks(size).take(self.lengths, 0, mode="clip"), out=words)

    def distinct(self) -> tuple[list[str], Array]:
        """The different texts, in the order in which they come, and which of those each cell has."""
        leaders, index = self._grouped()
        return leaders.tolist(), index

    def _grouped(self, words: Array | None = None) -> tuple["Cells", Array]:
        """By a hash of their words. A dictionary takes those that are too long, or that share a hash."""
        odd = own = np.arange(len(self.starts))
        first = np.empty_like(own)
        if len(own) >= _FEW:
            words = self.words(int(self.lengths.max())) if words is None else words
            if (count := words.shape[1]) == 1:
                first, odd = _first_equal(words[:, 0]), own[:0]
            else:
                first, is_odd = _first_equal(words @ _FACTORS[:count]), self.lengths >= _WIDEST
                is_odd[np.flatnonzero(words.take(first, 0) != words) // count] = True
                odd = np.flatnonzero(is_odd)
        places: dict[str, int] = {}
        first[odd] = list(map(places.setdefault, self.at(odd).tolist(), odd.tolist()))
        leaders = np.flatnonzero(first == own)
        number = np.zeros(len(first), np.int32)
        number[leaders] = np.arange(len(leaders))
        return self.at(leaders), number.take(first)


def spelt(word: Array) -> Array:
    """The number that the digits at the high end of each word spell. The words are overwritten."""
    for mask, factor, bits in _PAIRINGS:
        word &= mask
        word *= factor
        word >>= bits
    return word


@cache
def _masks(size: int) -> Array:
    """For each length, the words that keep so many bytes."""
    return (np.tri(size + 1, size, -1, np.uint8) * np.uint8(0xFF)).view("<u8")


def _first_equal(keys: Array) -> Array:
    """In each round the first key in a slot of a hash table claims it, and those that differ go on."""
    bits = len(keys).bit_length()
    table, first = np.empty(1 << bits, np.intp), np.empty(len(keys), np.intp)
    waiting, mixed = np.arange(len(keys)), keys
    while len(waiting):
        mixed = mixed * _ODD
        slots = (mixed >> np.uint64(64 - bits)).view(np.intp)
        table[slots[::-1]] = waiting[::-1]
        claims = table.take(slots)
        first[waiting if len(waiting) < len(keys) else slice(None)] = claims
        left = np.flatnonzero(keys.take(claims) != (keys if len(waiting) == len(keys) else keys[waiting]))
        waiting, mixed = waiting[left], mixed[left]
    return first
