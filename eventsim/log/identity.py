"""Gives a log an identifier of its own.

DuckDB replays a write-ahead file only into the database whose identifier it holds. A copy of a file shares that
identifier, and no statement changes it, so it is written straight into the file's header.
"""

import os
from typing import BinaryIO

import numpy as np

_HEADER_BYTES = 4096
_SECTOR_BYTES = 512
_CHECKSUM = slice(0, 8)
_MAGIC_AND_VERSION = slice(8, 20)
_IDENTIFIER = slice(124, 140)
_KNOWN_LAYOUT = b"DUCK" + (67).to_bytes(8, "little")
_MARK = b"evsm"


def can_be_renewed(content: bytes) -> bool:
    """Whether a file begins with the header that is known here."""
    header = content[:_HEADER_BYTES]
    whole = len(header) == _HEADER_BYTES
    return whole and header[_MAGIC_AND_VERSION] == _KNOWN_LAYOUT and header[_CHECKSUM] == _checksum(header)


def may_be_shared(file: BinaryIO) -> bool:
    """True of a log that was last written by 0.2.0 or earlier, which may have copied it from the cache."""
    header = file.read(_HEADER_BYTES)
    return can_be_renewed(header) and not header[_IDENTIFIER].startswith(_MARK)


def renew(file: BinaryIO) -> None:
    """Only while the log has no write-ahead file, which would no longer match it."""
    header = bytearray(file.read(_HEADER_BYTES))
    if can_be_renewed(bytes(header)):
        header[_IDENTIFIER] = _MARK + os.urandom(_IDENTIFIER.stop - _IDENTIFIER.start - len(_MARK))
        header[_CHECKSUM] = _checksum(bytes(header))
        file.seek(0)
        file.write(header[:_SECTOR_BYTES])  # a disk writes one sector whole or not at all
        os.fsync(file.fileno())


def _checksum(header: bytes) -> bytes:
    words = np.frombuffer(header[_CHECKSUM.stop :], "<u8")
    return (5381 ^ int(np.bitwise_xor.reduce(words * np.uint64(0xBF58476D1CE4E5B9)))).to_bytes(8, "little")
