"""Bytes to text."""

import codecs
import re
from itertools import islice

from charset_normalizer import from_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
_ALPHABETS = {  # each word is the accented letters of a language; the earlier page wins a tie
    _WESTERN: "àâæçéèêëîïôœùûüÿäöß áéíñóúüàèòïçªº áàâãçéêíóôõúü àèéìòù åäöæøéüšž",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıiöşüâî",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_PUNCTUATION = "\u00a0°’‘“”„–—…€©§«»·"
_CONVINCING_FIT = 0.95
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode(_WESTERN, "replace") for byte in range(128, 256)}
_ACCENTED_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")


def decode(name: str, data: bytes) -> tuple[str, list[str]]:
    """The text without padding NULs and byte-order marks, and a notice if its encoding was a guess."""
    text, guess = _decode(data)
    notices = [f"{name} is not UTF-8 and was read as {guess}; if names look wrong, save it as UTF-8."]
    return text.replace("\0", "").replace("\ufeff", "").removesuffix("\x1a"), notices if guess else []


def _decode(data: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), None
    start = data[:2000]
    for encoding, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return data.decode(encoding), None
    try:
        return data.decode(), None
    except UnicodeDecodeError:
        pass
    # Judging only the words with accents finds them however late they come.
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b" ".join(
        word for line in islice(lines, 2000) for word in _ACCENTED_WORD.findall(line[:100_000])
    )
    as_utf8 = sample.decode(errors="replace")
    strays = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) >= 2 * strays:
        text = data.decode(errors="surrogateescape").translate(_STRAY_BYTES)
        return text, f"a mixture of UTF-8 and code page {_WESTERN}"
    encoding = _code_page(sample)
    return data.decode(encoding, "replace"), f"code page {encoding}"


def _code_page(sample: bytes) -> str:
    """The detector knows scripts well but not lists of Latin names, which their alphabet tells apart."""
    accented = bytes(byte for byte in sample if byte > 127)
    if 2 * len(accented) > len(sample) and len(accented) > 3:
        best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
        if best is not None:
            return best.encoding
    fits = {page: _fit(accented.decode(page, "replace"), alphabets) for page, alphabets in _ALPHABETS.items()}
    page = max(fits, key=fits.__getitem__)
    return page if fits[page] > _CONVINCING_FIT else _WESTERN


def _fit(text: str, alphabets: str) -> float:
    """The largest share of the characters that one language accounts for."""
    letters = [letter.lower()[0] for letter in text if letter not in _PUNCTUATION]
    found = max(sum(letter in alphabet for letter in letters) for alphabet in alphabets.split())
    return found / max(len(letters), 1)
