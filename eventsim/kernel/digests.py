"""SHA-256 digests of events, chained over blocks. `store/README.md` specifies the bytes."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from eventsim.kernel.blocks import Block, present, raw_values, whole

_FEW_TEXTS = 8


@attrs.frozen
class BlockDigest:
    """For each event type in a block, how many events it has and their digest."""

    first_path: int
    last_path: int
    types: Mapping[str, tuple[int, str]]

    @staticmethod
    def of(block: Block, paths: range) -> "BlockDigest":
        types = {name: (len(block[name]), _table_digest(block[name])) for name in sorted(block)}
        return BlockDigest(paths.start, paths.stop - 1, types)

    @staticmethod
    def from_json(first_path: int, last_path: int, types: Mapping[str, Any]) -> "BlockDigest":
        counted = {name: (int(count), str(digest)) for name, (count, digest) in types.items()}
        return BlockDigest(int(first_path), int(last_path), counted)

    @property
    def paths(self) -> range:
        return range(self.first_path, self.last_path + 1)

    @property
    def events(self) -> int:
        return sum(count for count, _ in self.types.values())


def chain(blocks: Iterable[BlockDigest]) -> Iterator[tuple[BlockDigest, str]]:
    """Each block, with the running digest after it. The last is the run's."""
    link = ""
    for block in blocks:
        lines = [link, *(f"{name} {count} {digest}" for name, (count, digest) in sorted(block.types.items()))]
        link = hashlib.sha256("\n".join(lines).encode()).hexdigest()
        yield block, link


def _codes_in_use(codes: NDArray[Any], count: int) -> list[int]:
    if count <= _FEW_TEXTS:
        return [code for code in range(count) if (codes == code).any()]
    return list(np.flatnonzero(np.bincount(codes)).tolist())


def _table_digest(table: pa.Table) -> str:
    digest = hashlib.sha256()
    for name in table.column_names:
        array = whole(table[name])
        values = raw_values(array)
        digest.update(f"{name} {array.null_count}\n".encode())
        if array.null_count:
            digest.update(np.ascontiguousarray(present(array)).data)
            values = values[present(array)]
        if pa.types.is_dictionary(array.type):
            # Codes are an accident of encoding, so number the texts in use in sorted order.
            texts = array.dictionary.to_pylist()
            used = sorted(_codes_in_use(values, len(texts)), key=texts.__getitem__)
            ranks = np.zeros(len(texts), np.int32)
            ranks[used] = np.arange(len(used))
            digest.update(json.dumps([texts[code] for code in used]).encode())
            values = values.astype(np.int32, copy=False) if used == list(range(len(used))) else ranks.take(values)
        elif values.dtype.kind == "f":
            values = values + 0.0  # storage need not keep the sign of zero
        digest.update(np.ascontiguousarray(values, values.dtype.newbyteorder("<")).data)
    return digest.hexdigest()
