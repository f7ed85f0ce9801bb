"""Guessing a code page from a few names: the one in which they take the fewest bits to spell.

Detectors that are made for prose fail on a short list of places, above all in Chinese and Japanese.
"""

import re
from collections.abc import Iterable
from functools import partial
from itertools import islice, pairwise

WESTERN = "cp1252"
_WESTERN_LANGUAGES = "àâæçéèêëîïôœùûüÿäöß áéíñóúüàèòïçªº áàâãçéêíóôõúü àèéìòù åäöæøéüšž"
_CENTRAL_LANGUAGES = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž"
_LATIN = {  # each word is the accented letters of a language; the earlier page wins a tie
    WESTERN: _WESTERN_LANGUAGES,
    "cp1250": _CENTRAL_LANGUAGES,
    "cp1254": "çğıiöşüâî",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
    "iso8859-2": _CENTRAL_LANGUAGES,
    "cp850": _WESTERN_LANGUAGES,
    "mac-roman": _WESTERN_LANGUAGES,
}
_CYRILLIC = "оаеиснрвкліймтудпгябьычзшхжцюєїщёфэъј"
_GREEK = "αοιρνετςλκμσάίπηόγυδέωήύχβθφώζξψϊϋΐ"
_ALPHABETS = {  # the commonest letter first
    "cp1251": _CYRILLIC,
    "cp1253": _GREEK,
    "iso8859-7": _GREEK,
    "cp1255": "יותרהבלנמאעשקדחפםןגכסזטצךףץ",
    "cp1256": "اليرمنوةبدسعحقتفكجشهطصزخأغضإىثذظئءآؤ",
    "cp874": "านรองเม่บกั้ลวีดยสทิตหคชแพุปะขจโำู์ืไใศึ็ผธถภษญณซฉฐฝฟๆฎฏฒฬฮฆฑฤ๊๋ฌ",
    "cp866": _CYRILLIC,
    "koi8-r": _CYRILLIC,
}
_HAN = (
    "市区區县縣県镇鎮乡鄉郷村町里街道路州省郡山川河江湖海水田石木林野原井口门門城东東西南北中上下大小新高长長平安"
    "和化阳陽台臺学學校本島岛松桥橋家花竹金龙龍青白名称稱人"
)
_HANGUL = "시군구동읍면리도남북서산천주성양원대광정안영포경기인부전청강화수평곡명"
_SYLLABARIES = {  # the codes of kana or pinyin, those that the standard calls frequent, and the bits for one
    "gbk": ((0xA8A1, 0xA8BA), (0xB0A1, 0xD7F9), 12.2),
    "cp932": ((0x8158, 0x8396), (0x889F, 0x9872), 12.2),
    "cp950": ((0, 0), (0xA440, 0xC67E), 12.8),
    "cp949": ((0, 0), (0xB0A1, 0xC8FE), 12.0),
    "euc_jp": ((0xA4A1, 0xA5F6), (0xB0A1, 0xCFD3), 12.5),
}
_PUNCTUATION = "\u00a0°’‘“”„–—…€©§«»·²"
_MARK_IN_A_WORD = re.compile(r"(?<=[A-Za-z])[‘“”„…€©§](?=[a-z])")
_ACCENTED_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][\x40-\x7b\x7d\x7e\x80-\xff]{0,60}")
_MOST_WORDS = 1_000
_CONVINCING_FIT = 0.95
_BITS = {"ascii": 4.5, "foreign ascii": 7.5, "accent": 7.0, "odd": 15.0, "invalid": 30.0, "odd capital": 6.0}
_BITS_FOR_A_SCRIPT = 3.0  # what any page pays for not being the Latin one
_BITS_TO_OVERRULE = 40.0


def accented_words(texts: Iterable[bytes]) -> bytes:
    """A sample of the words that are not ASCII, however late they come."""
    lines = islice((text for text in texts if not text.isascii()), 5 * _MOST_WORDS)
    words = dict.fromkeys(word for line in lines for word in _ACCENTED_WORD.findall(line[:10_000]))
    return b" ".join(islice(words, _MOST_WORDS))


def likeliest_page(sample: bytes, declared: str | None = None) -> str:
    """The page of a sample. A declared one stands, but for a Western one that is plainly another script."""
    if declared not in (None, WESTERN, "iso8859-1"):
        return str(declared)
    latin = WESTERN if declared else _latin_page(sample)
    spellers = {page: partial(_alphabet_bits, letters) for page, letters in _ALPHABETS.items()}
    spellers |= {page: partial(_syllabary_bits, page) for page in _SYLLABARIES}
    bits = {page: spell(sample.decode(page, "replace")) for page, spell in spellers.items()}
    best = min(bits, key=bits.__getitem__)
    lead = _latin_bits(sample.decode(latin, "replace")) - bits[best]
    return best if lead > (_BITS_TO_OVERRULE if declared else _BITS_FOR_A_SCRIPT) else latin


def _latin_page(sample: bytes) -> str:
    fits = {page: _fit(sample.decode(page, "replace"), languages) for page, languages in _LATIN.items()}
    page = max(fits, key=fits.__getitem__)
    return page if fits[page] > _CONVINCING_FIT else WESTERN


def _fit(text: str, languages: str) -> float:
    """The largest share of the accented letters that one language accounts for."""
    marked = _MARK_IN_A_WORD.sub("\ufffd", text)
    letters = [letter.lower()[0] for letter in marked if not letter.isascii() and letter not in _PUNCTUATION]
    found = max(sum(letter in language for letter in letters) for language in languages.split())
    return found / len(letters) if letters else 1.0


def _latin_bits(text: str) -> float:
    def bits(before: str, letter: str) -> float:
        if letter.isascii():
            return _BITS["ascii"] * letter.isalpha()
        if not (letter.isalpha() or letter in _PUNCTUATION):
            return _unusual_bits(letter)
        return _BITS["accent"] + (0 if before.isascii() else 1)

    return sum(bits(*pair) for pair in pairwise(f" {text}")) + _case_bits(text)


def _alphabet_bits(letters: str, text: str) -> float:
    """Each letter of an alphabet is taken to be a constant share rarer than the one before it."""
    first, step = (3.6, 0.11) if len(letters) < 50 else (4.1, 0.085)
    costs = {letter: first + step * rank for rank, letter in enumerate(letters)}
    return sum(costs.get(letter.lower()) or _unusual_bits(letter) for letter in text) + _case_bits(text)


def _syllabary_bits(page: str, text: str) -> float:
    kana, frequent, usual = _SYLLABARIES[page]

    def bits(letter: str) -> float:
        code = int.from_bytes(letter.encode(page, "ignore"))
        if code < 0x100:
            return _unusual_bits(letter)
        if kana[0] <= code <= kana[1] or letter in (_HANGUL if page == "cp949" else _HAN):
            return 7.5
        is_extension = page in ("gbk", "cp949") and code & 0xFF < 0xA1
        return usual if frequent[0] <= code <= frequent[1] and not is_extension else 19.0

    return sum(map(bits, text))


def _unusual_bits(letter: str) -> float:
    if letter.isascii():
        return _BITS["foreign ascii"] * (letter != " ")
    return _BITS["invalid" if letter == "\ufffd" else "accent" if letter in _PUNCTUATION else "odd"]


def _case_bits(text: str) -> float:
    """Names begin with a capital, and have none after a small letter."""
    odd = sum(before.islower() and letter.isupper() for before, letter in pairwise(text))
    return _BITS["odd capital"] * odd + 2.0 * sum(word[0].islower() for word in text.split())
