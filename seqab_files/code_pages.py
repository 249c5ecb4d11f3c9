"""Guesses the code page of text that is not Unicode."""

import codecs
import re
from functools import cache

import charset_normalizer

# The accented letters of each language, from the likeliest on. A detector needs more text than a
# few arms' names: it takes "España" for Polish, and "Łódź" for Spanish.
_ALPHABETS = {
    "cp1252": ["àâæçéèêëîïôœùûüÿ", "áéíñóúü", "áâãàçéêíóôõúü", "äöüßé", "äõöüšž", "åäöæøéüšž"],
    "cp1254": ["çğıİöşüâîû"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp866"]
_MULTI_BYTE = ["cp932", "gb18030", "cp949", "big5", "euc_jp"]
# What other languages look like in cp1252, and Western ones seldom do.
_NOT_WESTERN = re.compile("[ýþðÝÞÐšžŠŽ¹³¿£¥¯¾¼ºªŸ\ufffd]|[œŒ](?![ui])|[ìòù][a-z]|õ(?!e)")
# A sign may stand beside a word, as in m³ or ¿qué?, but ³ inside of one is a Polish ł.
_MISPLACED = re.compile(
    r"\ufffd|[^\W\d_][£¥¯¹³¼¾¿¡ºª][^\W\d_]|[^\W\d_]{3}[¹³¿]|[£¯³][a-zó]{2}|[œŒ](?![uiUI])"
)


def guess(cells: list[bytes], usual_letters: set[str]) -> str | None:
    """`usual_letters` are those that the file has in UTF-8, which its other rows likely share."""
    sample = b"\n".join(cells)
    readings = {page: sample.decode(page, "replace") for page in [*_ALPHABETS, *_OTHER_SCRIPTS]}
    for page, reading in readings.items():
        if {letter for letter in set(reading) if not letter.isascii()} <= usual_letters:
            return page

    words = sample.replace(b"\xa0", b" ")
    accented, plain = (len(re.findall(kind, words)) for kind in (rb"[\x80-\xff]", rb"[A-Za-z]"))
    if accented <= 1.5 * plain and _NOT_WESTERN.search(readings["cp1252"]):
        for page, alphabets in _ALPHABETS.items():
            if any(_is_written_in(readings[page], alphabet) for alphabet in alphabets):
                return page
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", words):
        return "cp1252"
    for pages in ([*readings, *_MULTI_BYTE], None):
        if best := charset_normalizer.from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
    return None


@cache
def is_single_byte(page: str) -> bool:
    decoder = codecs.getincrementaldecoder(page)
    return all(decoder("replace").decode(bytes([byte])) for byte in range(256))


def is_latin(page: str) -> bool:
    return bool("ü".encode(page, "ignore"))


def _is_written_in(text: str, alphabet: str) -> bool:
    letters = {sign for sign in set(text) if sign.isalpha() and not sign.isascii()} - set("ºªµ")
    return letters <= set(alphabet + alphabet.upper()) and not _MISPLACED.search(text)
