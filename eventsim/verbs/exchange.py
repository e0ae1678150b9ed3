"""Exports a run to a folder, and imports it again with the same digest."""

import contextlib
import hashlib
import json
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import attrs
import cattrs
import pyarrow as pa

from eventsim import folders
from eventsim.errors import EventsimError
from eventsim.kernel.digests import BlockDigest
from eventsim.log import event_files, staging, writer
from eventsim.log.runs import RunRecord
from eventsim.log.writer import NewRun
from eventsim.mentions import command
from eventsim.running.new_runs import check_room
from eventsim.stored.workspace import StoredRun, Workspace

EXPORT_FORMAT = 1
_MANIFEST = "manifest.json"

Encoding = Literal["parquet", "ndjson"]


@attrs.frozen
class _Manifest:
    export_format: int
    encoding: Encoding
    run: RunRecord
    blocks: list[dict[str, Any]]
    inputs: list[str]
    files: dict[str, str]


def export(workspace: Workspace, name: str, folder: Path, encoding: Encoding) -> None:
    stored = workspace.stored(name)
    if stored.record.computed_seal(stored.inputs) != stored.record.seal:
        raise _altered(name)
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise EventsimError(f"{folder}: is not an empty folder. Name a new one, so that nothing is overwritten.")
        target = folder.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        # Written aside, so that the folder is whole or absent.
        with folders.aside(target.parent) as aside:
            draft = aside / "export"
            draft.mkdir()
            _write(stored, draft, encoding)
            if target.exists():
                for file in sorted(draft.iterdir(), key=lambda file: file.name == _MANIFEST):
                    shutil.move(file, target)
            else:
                draft.rename(target)
    except OSError as error:
        raise EventsimError(
            f"{folder}: cannot be written ({error.strerror or error}). Choose another folder."
        ) from error


def _altered(name: str) -> EventsimError:
    return EventsimError(f"'{name}' has been altered, so its export would be refused. {command('audit')} says where.")


def _write(stored: StoredRun, folder: Path, encoding: Encoding) -> None:
    record = stored.record
    with contextlib.closing(event_files.WRITERS[encoding](folder, record.schemas)) as files:
        for sealed, (paths, block) in zip(stored.blocks, stored.each_block(), strict=True):
            if BlockDigest.of(block, paths) != sealed:
                raise _altered(record.run)
            files.write(block)
            stored.workspace.progress(paths.stop - record.first_path, record.paths)
    for number, parquet in enumerate(stored.inputs.values()):
        _input_file(folder, number).write_bytes(parquet)
    hashes = {file.name: _sha256(file) for file in sorted(folder.iterdir())}
    manifest = _Manifest(
        EXPORT_FORMAT, encoding, record, list(map(attrs.asdict, stored.blocks)), list(stored.inputs), hashes
    )
    (folder / _MANIFEST).write_text(json.dumps(attrs.asdict(manifest), indent=1), encoding="utf-8")


def _input_file(folder: Path, number: int) -> Path:
    return folder / f"input-{number}.parquet"


def _sha256(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def import_run(workspace: Workspace, folder: Path, name: str | None) -> RunRecord:
    if not (folder / _MANIFEST).is_file():
        raise EventsimError(f"{folder}: has no {_MANIFEST}. Name a folder that {command('export')} wrote.")
    with _refusing_damage(folder):
        manifest = _read_manifest(folder)
        blocks = [BlockDigest.from_json(**block) for block in manifest.blocks]
        inputs = {key: _input_file(folder, number).read_bytes() for number, key in enumerate(manifest.inputs)}
        paths = [block.first_path for block in blocks] + [manifest.run.path_range.stop]
        if manifest.run.sealed(blocks, inputs) != manifest.run or paths != [
            manifest.run.first_path,
            *(block.last_path + 1 for block in blocks),
        ]:
            raise ValueError(f"{_MANIFEST} does not match its seal")
    record = attrs.evolve(manifest.run, run=manifest.run.run if name is None else name)
    new = NewRun(record, inputs, workspace.layout(record), numbered_if_taken=False, replaces=workspace.replace)
    check_room(workspace, new)
    with staging.beside(workspace.log) as staged:
        for packed in _verified_blocks(folder, manifest, blocks):
            workspace.progress(staged.add(packed).last_path + 1 - record.first_path, record.paths)
        with writer.committing(workspace.log, new, staged) as commit:
            return commit(new)


def _read_manifest(folder: Path) -> _Manifest:
    document: Mapping[str, Any] = json.loads((folder / _MANIFEST).read_bytes())
    if document["export_format"] > EXPORT_FORMAT:
        raise EventsimError(
            f"{folder}: has export format {document['export_format']}, which is newer. Upgrade eventsim."
        )
    manifest = cattrs.structure(document, _Manifest)
    for name, expected in manifest.files.items():
        if Path(name).name != name or not (folder / name).is_file():
            raise ValueError(f"{name} is missing")
        if _sha256(folder / name) != expected:
            raise ValueError(f"{name} does not match its checksum")
    return manifest


def _verified_blocks(folder: Path, manifest: _Manifest, blocks: list[BlockDigest]) -> Iterator[bytes]:
    with _refusing_damage(folder):
        read = event_files.READERS[manifest.encoding](folder, manifest.run.schemas, blocks)
        for sealed, block in zip(blocks, read, strict=True):
            if BlockDigest.of(block, sealed.paths) != sealed:
                raise ValueError(f"the events from path {sealed.first_path} do not match their digest")
            yield staging.pack(block, sealed.paths)


@contextlib.contextmanager
def _refusing_damage(folder: Path) -> Iterator[None]:
    try:
        yield
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        OSError,
        TypeError,
        ValueError,
        pa.ArrowException,
        cattrs.BaseValidationError,
    ) as error:
        raise EventsimError(f"{folder}: the export is damaged ({error}). Copy or export it again.") from error
