"""Reading a user's file within the limits, and decoding it."""

import codecs
import os
import re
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
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp1253", "cp932", "gb18030"]
# An unused byte, a run of accents, or a capital or a sign inside a word.
_NOT_WESTERN = re.compile("\ufffd|[À-ÿ]{4}|[a-z][À-ÖÙ-ÞŸŠŒŽ]|[A-Za-zÀ-ÿ][¡-³µ-¿†‡ˆ‰‹„ƒ‚˜›ŸŠŽ][a-z]")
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
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 2**20} MiB")
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Return the text, with plain line ends, and the name of its encoding."""
    encoding = encoding or _detect(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"there is no text encoding {shorten(encoding)}") from None
    except ValueError:
        raise InputError(f"the file is not text in {encoding}: save it as UTF-8") from None
    if _BINARY.search(text):
        raise InputError(_NOT_TEXT)
    text = re.sub("\r\r?\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if not text.strip():
        raise InputError("the file is empty")
    return text, encoding.removesuffix("-sig")


def _detect(data: bytes) -> str:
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
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * text.count("\ufffd"):
        line = data.count(b"\n", 0, stray) + 1
        raise InputError(f"line {line}: the file is UTF-8 but for a stray byte here: retype that cell")
    return _code_page(data)


def _code_page(data: bytes) -> str:
    """A few short labels read well in several code pages, so the Western one wins unless it reads badly."""
    western = data.decode("cp1252", errors="replace")
    if not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = re.findall(rb"[A-Za-z\x80-\xff]{0,40}[\x80-\xff][@-\xff]{0,40}", data[: 2**20])
    match = from_bytes(b" ".join(words[:500]), cp_isolation=_CODE_PAGES, threshold=0.5).best()
    return match.encoding if match else "cp1252"
