"""Writing files so that a reader, a crash or a full disk never meets half of a result."""

import os
import re
import signal
import threading
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from deap_strip.errors import InputError

_DRAFT = re.compile(r"\.[0-9a-f]{32}\.part")


def prepare_folder(folder: Path) -> None:
    """Create a folder and prove that it can be written, so that no search ends with nowhere to go."""
    try:
        probe_folder(folder)
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to the folder {folder}: {reason}") from None


def probe_folder(folder: Path) -> None:
    """Create a folder and write to it once, or raise OSError."""
    folder.mkdir(parents=True, exist_ok=True)
    # Not by `tempfile`, which on Windows tries one name after another for ever in a folder that is denied.
    probe = _beside(folder / "probe")
    try:
        probe.write_bytes(b"probe")
    finally:
        _discard([probe])


def leftover_drafts(folder: Path) -> list[Path]:
    """Return the drafts in a folder. Unless a write is under way there, a killed run has left them."""
    return [path for path in folder.glob(".*.part") if _DRAFT.fullmatch(path.name)]


def as_bytes(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def write_files(contents: Mapping[Path, str | bytes], *, remove: Iterable[Path] = ()) -> None:
    """Write all the files and remove those of `remove`, or else change nothing.

    Each is written in full beside its target, and only then are they all renamed, in order.
    """
    drafts: dict[Path, Path | None] = {path: None for path in remove if path.is_file()}
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise InputError(f"cannot write {path}: it is a folder")
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = draft = _beside(path)
            with _blaming(path), draft.open("xb") as file:
                file.write(as_bytes(content))
                file.flush()
                os.fsync(file.fileno())
        with _interrupts_held():
            _swap_in(drafts)
    finally:
        _discard(drafts.values())


def _swap_in(drafts: Mapping[Path, Path | None]) -> None:
    """Put each draft in its target's place. If one fails, as when Excel holds the file, undo the others."""
    earlier: dict[Path, Path | None] = {}
    try:
        for number, (path, draft) in enumerate(drafts.items(), 1):
            with _blaming(path):
                # The last rename needs no way back, so that file is never absent, even in a power cut.
                if draft is None or number < len(drafts):
                    earlier[path] = path.replace(_beside(path)) if os.path.lexists(path) else None
                if draft:
                    draft.replace(path)
    except OSError:
        for path, kept in earlier.items():
            with _blaming(path):
                kept.replace(path) if kept else path.unlink(missing_ok=True)
        raise
    _discard(earlier.values())


def _beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}.part")


def _discard(paths: Iterable[Path | None]) -> None:
    for path in filter(None, paths):
        with suppress(OSError):
            path.unlink()


@contextmanager
def _blaming(target: Path) -> Iterator[None]:
    """Name the file that the user knows, not its draft."""
    try:
        yield
    except OSError as error:
        denied = isinstance(error, PermissionError)
        hint = ". If another program has it open, close it there" if denied else ""
        raise OSError(error.errno, f"{error.strerror}{hint}", str(target)) from None


@contextmanager
def _interrupts_held() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
    if held:
        signal.raise_signal(signal.SIGINT)
