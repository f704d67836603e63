"""Which files in a folder we wrote. No other file is ours to replace or to remove.

A result's JSON file carries a receipt: a digest of each file that was written beside it.
"""

import hashlib
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from deap_strip.support.atomic import as_bytes, leftover_drafts

FRONT, MATERIALS = "front.json", "materials.json"

# The receipt stands at the top, so that a front of 100 MB need not be read for it.
_HEAD_BYTES = 1 << 16
_FORMAT = re.compile(r'\{\s*"format":\s*\d+,\s*')
_FIRST_FIELD = re.compile(_FORMAT.pattern + r'"(written|problem|objectives|folders)":\s*')

# Releases 1.0 and 1.1 left no receipt. Their files are known by how they begin.
_PAGE = r"<!doctype html>\n(.*\n){4}<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'"
_STOCK = "\ufefflabel,length,width,quantity,price,material\n"
_OPENINGS = {
    "report.html": _PAGE,
    "summary.html": _PAGE,
    "plan.svg": '<svg xmlns="http://www.w3.org/2000/svg" font-family="Helvetica, Arial, sans-serif" viewBox=',
    "pieces.csv": "\ufeff(pattern,sheets,)?piece,label,length.*,rotated\n",
    "cuts.csv": "\ufeff(pattern,sheets,)?step,direction,offset",
    "to-buy.csv": _STOCK,
    "offcuts.csv": _STOCK,
}


def with_receipt(text: str, files: Mapping[str, str | bytes], **facts: object) -> str:
    """Add to one of our JSON files a receipt for the `files` beside it, and `facts` about them."""
    digests = {name: _digest(as_bytes(content)) for name, content in files.items()}
    receipt = json.dumps({**facts, "files": digests}, separators=(",", ":"))
    return _FORMAT.sub(lambda opening: f'{opening[0]}"written":{receipt},\n', text, count=1)


def read_receipt(path: Path) -> dict[str, Any]:
    """Return the receipt in a file, which is empty if there is none."""
    head = _head(path)
    if (field := _FIRST_FIELD.match(head)) and field[1] == "written":
        with suppress(ValueError, RecursionError):
            receipt, _ = json.JSONDecoder().raw_decode(head, field.end())
            if isinstance(receipt, dict) and isinstance(receipt.get("files"), dict):
                return receipt
    return {}


def own_files(folder: Path) -> set[Path]:
    """Return the files of the result in a folder, less any that have been changed since."""
    stored = [path for path in (folder / FRONT, folder / MATERIALS) if _FIRST_FIELD.match(_head(path))]
    own = set(stored)
    if not all(map(read_receipt, stored)):
        own |= {folder / name for name, start in _OPENINGS.items() if re.match(start, _head(folder / name))}
    # A run that was killed between two renames has left its receipt in a draft.
    for receipt in filter(None, map(read_receipt, [*stored, *leftover_drafts(folder)])):
        listed = (path for path in folder.iterdir() if path.name in receipt["files"] and path.is_file())
        own |= {path for path in listed if _digest(path.read_bytes()) == receipt["files"][path.name]}
    return own


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _head(path: Path) -> str:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_HEAD_BYTES).decode(errors="replace")
    return ""
