"""The one way in which a command writes: it replaces what it wrote before, and nothing else.

Each output has a JSON file with a receipt, under `written`: a digest of every file that was written with it.
"""

import hashlib
import json
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import filelock

from deap_strip.errors import InputError
from deap_strip.formats.files import PathLike, read_bytes
from deap_strip.support.atomic import as_bytes, leftover_drafts, prepare_folder, write_files
from deap_strip.support.limits import MAX_FRONT_BYTES

Files = dict[str, str | bytes]
OnNote = Callable[[str], object]

_LOCK = ".deap-strip.lock"
_SET_ASIDE = "earlier-files"
_OPENING_CHARACTERS = 4096
# The receipt follows the format's number, so that a front of 100 MB need not be parsed for it.
# Our JSON files without one are known by the field that stands there.
_HEAD = re.compile(r'\{\s*"format":\s*\d+,\s*"(written|problems?|objectives|folders|files)":\s*')


class _Stored(NamedTuple):
    receipt: dict[str, Any]
    rest: str  # The text after the receipt.


class Output:
    """What an earlier result, export, study or report has left in a folder. `kind` is that word.

    `receipts` are its JSON files. `unproved` are the files that a release wrote without a digest. Since they
    may have been edited, they are set aside and never lost. `inputs` are what the command reads.
    """

    def __init__(
        self,
        kind: str,
        folder: Path,
        receipts: Collection[Path],
        *,
        unproved: Iterable[Path] = (),
        inputs: Iterable[Path] = (),
    ) -> None:
        self._kind = kind
        self._folder = folder
        self._inputs = [path for path in inputs if path.exists()]
        self._unproved = {*filter(Path.is_file, unproved), *filter(lacks_receipt, receipts)}
        self.files = self._unproved.union(*map(unchanged_files, receipts))

    def claim(self, targets: Collection[Path]) -> None:
        """Raise InputError unless these paths can be written, and the earlier files removed, with no loss."""
        for path in [*targets, *self.files]:
            if path.exists() and any(map(path.samefile, self._inputs)):
                raise InputError(f"the {self._kind} would replace its own input {path}: choose another --out")
        folders = {path.parent for path in targets}
        # A command that was killed between two renames has left its receipt in a draft.
        drafts = (draft for folder in {self._folder, *folders} for draft in leftover_drafts(folder))
        ours = self.files.union(*map(unchanged_files, drafts))
        others = [path for path in targets if path not in ours and _holds_something(path)]
        others += filter(Path.is_file, folders)
        if others:
            raise InputError(
                f"the {self._kind} would replace {', '.join(map(str, others))}, which no earlier "
                f"{self._kind} wrote, or which has been changed since: move it away, or write elsewhere"
            )

    def replace(
        self, files: Files, *, also_remove: Iterable[Path] = (), on_note: OnNote | None = None
    ) -> list[Path]:
        """Write these files, named from the folder, and remove the earlier ones: all or nothing."""
        contents = {self._folder / name: content for name, content in files.items()}
        self.claim(contents)
        self._commit(contents, self.files.union(also_remove) - contents.keys(), on_note)
        return list(contents)

    def remove(self, path: Path) -> None:
        self.claim([path])
        self._commit({}, {path}, None)

    def _commit(self, contents: Mapping[Path, str | bytes], stale: set[Path], on_note: OnNote | None) -> None:
        lost = [
            path
            for path in self._unproved & {*stale, *contents}
            if path.read_bytes() != as_bytes(contents.get(path, b""))
        ]
        names = [path.relative_to(self._folder) for path in lost]
        aside = _folder_with_room(self._folder, names)
        copies = {aside / name: (self._folder / name).read_bytes() for name in names}
        write_files({**copies, **contents}, remove=sorted(stale))
        for folder in {path.parent for path in stale} - {self._folder}:
            with suppress(OSError):  # Only an empty one goes.
                folder.rmdir()
        if copies and on_note:
            on_note(f"the files of an earlier release are kept in {aside}, in case you have edited them")


def with_receipt(document: str, files: Mapping[str, str | bytes], **facts: object) -> str:
    """Add to one of our JSON files a receipt for itself and for `files`, with `facts` about them."""
    comma = document.index(",")
    number, fields = document[:comma], document[comma:]
    digests = {name: digest(content) for name, content in files.items()}
    receipt = json.dumps({**facts, "files": digests, "digest": digest(fields)})
    return "".join([number, ',"written":', receipt, fields])


def hidden_receipt(path: Path) -> Path:
    """Return the place of the receipt for an output that has no JSON file of its own."""
    return path.with_name(f".{path.name}.receipt")


def hidden_receipts(folder: Path) -> list[Path]:
    return sorted(folder.glob(".*.receipt"))


def with_hidden_receipt(path: Path, files: Files, **facts: object) -> Files:
    document = json.dumps({"format": 1, "of": path.name})
    return files | {hidden_receipt(path).name: with_receipt(document, files, **facts)}


def read_receipt(path: Path) -> dict[str, Any]:
    """Return the receipt in a file, which is empty if there is none."""
    stored = _read(path)
    return stored.receipt if stored else {}


def is_ours(path: Path) -> bool:
    """Tell whether this is one of our JSON files, changed or not."""
    return opens_with(path, _HEAD.pattern)


def lacks_receipt(path: Path) -> bool:
    """Tell whether this is one of our JSON files from before it had a receipt."""
    return is_ours(path) and not opens_with(path, r'[^,]*,\s*"written"')


def unchanged_files(path: Path) -> set[Path]:
    """Return one of our JSON files and those of its receipt, less any that have been changed since."""
    if not (stored := _read(path)):
        return set()
    receipt = stored.receipt
    listed = {
        path.parent / name: stated for name, stated in receipt.get("files", {}).items() if _is_within(name)
    }
    found = {
        file for file, stated in listed.items() if file.is_file() and digest(file.read_bytes()) == stated
    }
    if receipt.get("digest") in (None, digest(stored.rest)):
        found.add(path)
    return found


def opens_with(path: Path, opening: str) -> bool:
    """Tell whether a file's first lines match a pattern."""
    if not path.is_file():
        return False
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        return bool(re.match(opening, file.read(_OPENING_CHARACTERS)))


def digest(content: str | bytes) -> str:
    return hashlib.sha256(as_bytes(content)).hexdigest()[:16]


@dataclass(frozen=True)
class HeldFolder:
    """A folder that this command holds. It may be passed on to a function that would hold it too."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)


@contextmanager
def hold(folder: PathLike) -> Iterator[HeldFolder]:
    """Create a folder, and keep other commands from it. The system lets go of it if this one is killed."""
    if isinstance(folder, HeldFolder):
        yield folder
        return
    path = Path(folder)
    prepare_folder(path)
    lock = filelock.FileLock(path / _LOCK)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(
            f"another study or search is at work in {path}: wait for its end, or choose another folder"
        ) from None
    try:
        yield HeldFolder(path)
    finally:
        with suppress(OSError):  # On Windows, the release removes it.
            (path / _LOCK).unlink()
        lock.release()


def _read(path: Path) -> _Stored | None:
    """Return None for any file but one of our JSON files."""
    if is_ours(path):
        with suppress(ValueError, RecursionError):
            text = read_bytes(path, MAX_FRONT_BYTES).decode()
            head = _HEAD.match(text)
            if not head or head[1] != "written":
                return _Stored({}, text)
            receipt, end = json.JSONDecoder().raw_decode(text, head.end())
            if isinstance(receipt, dict) and isinstance(receipt.get("files"), dict):
                return _Stored(receipt, text[end:])
    return None


def _is_within(name: str) -> bool:
    """A receipt that came with somebody's folder must not name files outside of it."""
    return not Path(name).anchor and ".." not in Path(name).parts


def _holds_something(path: Path) -> bool:
    """An empty file does not: `tempfile` makes one to reserve a name."""
    return os.path.lexists(path) and (path.is_symlink() or not path.is_file() or path.stat().st_size > 0)


def _folder_with_room(parent: Path, names: Collection[Path]) -> Path:
    folders = (parent / (f"{_SET_ASIDE}-{number}" if number > 1 else _SET_ASIDE) for number in count(1))
    return next(
        folder
        for folder in folders
        if not folder.is_file() and not any(os.path.lexists(folder / name) for name in names)
    )
