"""Bytes to text."""

import codecs
from collections.abc import Collection

from frontier.model.errors import InputError
from frontier.reading.choices import codec
from frontier.reading.formats.code_pages import WESTERN, accented_words, likeliest_page

_UTF8 = "utf-8"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode(WESTERN, "replace") for byte in range(128, 256)}
_ADVICE = "if names look wrong, choose the encoding (--encoding)"


def decode(name: str, data: bytes, chosen: str | None, declared: str | None = None) -> tuple[str, list[str]]:
    """The text without padding NULs and byte-order marks, and a notice if its encoding was a guess."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if chosen and not marked and not data.startswith(codecs.BOM_UTF8):
        text, guess = _as_chosen(name, data, chosen), None
    elif wide := marked or _unmarked_utf16(data):
        text, guess = data.decode(wide), None
    else:
        text, guess = _decode(data, declared)
    notices = [f"{name} is not UTF-8 and was read as {guess}; {_ADVICE}."]
    return text.replace("\0", "").replace("\ufeff", "").removesuffix("\x1a"), notices if guess else []


def decode_fields(
    name: str, fields: Collection[bytes], chosen: str | None, declared: str | None
) -> tuple[list[str], list[str]]:
    """The texts of fixed-width fields, without a last letter that the width cut in two, and a notice."""
    encoding = codec(chosen) if chosen else _fields_encoding(fields, declared)
    decoder = codecs.getincrementaldecoder(str(encoding))
    texts = [decoder("replace").decode(field) for field in fields]
    as_declared = encoding in (_UTF8, declared) or (encoding, declared) == (WESTERN, "iso8859-1")
    if chosen or as_declared:
        return texts, []
    reason = (
        f"says that its text is {declared}, which it is not, so it" if declared else "names no encoding and"
    )
    return texts, [f"{name} {reason} was read as code page {encoding}; {_ADVICE}."]


def _fields_encoding(fields: Collection[bytes], declared: str | None) -> str:
    """Text in another encoding is hardly ever valid UTF-8, so that counts for more than a declaration."""
    texts = [codecs.utf_8_decode(field, "replace", False)[0] for field in fields]
    broken = sum("\ufffd" in text for text in texts)
    sound = sum(not text.isascii() and "\ufffd" not in text for text in texts)
    if sound > 3 * broken or not fields or (declared == _UTF8 and sound >= broken):
        return _UTF8
    return likeliest_page(accented_words(fields), None if declared == _UTF8 else declared)


def _as_chosen(name: str, data: bytes, chosen: str) -> str:
    try:
        return data.decode(str(codec(chosen)))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: the text is not in the encoding {chosen} (--encoding)."
        ) from error


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:2000]
    for encoding, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    return None


def _decode(data: bytes, declared: str | None) -> tuple[str, str | None]:
    try:
        return data.decode(), None
    except UnicodeDecodeError:
        sample = accented_words(data.splitlines())
    as_utf8 = sample.decode(errors="replace")
    strays = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) >= 2 * strays:
        text = data.decode(errors="surrogateescape").translate(_STRAY_BYTES)
        return text, f"a mixture of UTF-8 and code page {WESTERN}"
    encoding = likeliest_page(sample, None if declared == _UTF8 else declared)
    return data.decode(encoding, "replace"), None if encoding == declared else f"code page {encoding}"
