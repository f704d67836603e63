"""Reading a user's file within the limits, and decoding it."""

import codecs
import os
import re
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path

from deap_strip.errors import InputError, shorten

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_NOT_TEXT = "the file is binary, not text: save it as CSV or XLSX"
_BLOCK_BYTES = 2**16


def read_bytes(path: PathLike, limit: int) -> bytes:
    """Return a file's content, or raise InputError if it cannot be read or is larger than `limit`."""
    try:
        with Path(path).open("rb") as file:
            data = b"".join(islice(iter(partial(file.read, _BLOCK_BYTES), b""), limit // _BLOCK_BYTES + 1))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}") from None
    check_size(data, limit)
    return data


def check_size(data: bytes, limit: int) -> None:
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 2**20} MiB")


def decode(
    data: bytes, encoding: str | None = None, on_doubt: Callable[[str], object] = lambda _: None
) -> tuple[str, str]:
    """Return the text, with plain line ends, and its encoding. `on_doubt` gets a note on a guess."""
    encoding = encoding or _detect(data, on_doubt)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"there is no text encoding {shorten(encoding)}", option="encoding") from None
    except ValueError:
        raise InputError(f"the file is not text in {encoding}: save it as UTF-8", option="encoding") from None
    if _BINARY.search(text):
        raise InputError(_NOT_TEXT)
    text = re.sub("\r\r?\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if not text.strip():
        raise InputError("the file is empty")
    return text, encoding.removesuffix("-sig")


def _detect(data: bytes, on_doubt: Callable[[str], object]) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_BLOCK_BYTES]
    for zeros, encoding in ((sample[1::2], "utf-16-le"), (sample[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError as error:
        stray = error.start
    else:
        return "utf-8"
    text = data.decode(errors="replace")
    if _BINARY.search(text):
        raise InputError(_NOT_TEXT)
    from deap_strip.formats.code_pages import guess_code_page

    guess = guess_code_page(data)
    mostly_utf8 = len(text) - len(text.encode("ascii", "ignore")) > 3 * text.count("\ufffd")
    if mostly_utf8 and not guess.reads_well:
        line = data.count(b"\n", 0, stray) + 1
        raise InputError(f"line {line}: the file is UTF-8 but for a stray byte here: retype that cell")
    if guess.doubt:
        on_doubt(guess.doubt)
    return guess.encoding
