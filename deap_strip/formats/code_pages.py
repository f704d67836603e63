"""Guessing the code page of text that is not Unicode.

General detectors need more text than a cut list has. A list has better evidence: its words are few and known.
Each code page is scored by how the words read in it, and the language of the plain words breaks ties.
"""

import re
from collections import Counter
from string import ascii_letters
from typing import NamedTuple

from deap_strip.errors import Note, shorten
from deap_strip.formats.cut_list.vocabulary import ENGLISH, UNKNOWN, concepts, languages, speakers

_WESTERN = "cp1252"
_SAMPLE_BYTES, _SAMPLE_WORDS = 2**20, 200
_SPAN = re.compile(
    rb"[A-Za-z]{0,20}[\x80-\xff](?:[\x80-\xff][\x40-\x7e]|[A-Za-z\x80-\xff]){0,60}[\x40-\x7e]?"
)
_WORD = re.compile(r"[^\W\d_²³¹¼½¾ºª]+")
_USUAL_SIGNS = set("°×±²³½¼¾€£§№–—‘’“”„«»…·•ºªøØ\xa0、。（）：，・　")
_SIGN_IN_WORD = re.compile(
    r"[^\W\d_²³¹ºª](?![’–—×·\xa0、。（）：，・　])(?:[^\w\x00-\x7f]|[²³¹¼½¾ºª])+[^\W\d_]"
    r"|[^\W\d_mt²³¹][²³¹]"
)
_ALL_ACCENTS = re.compile("[^\x00-\x7f]{4}|^[^\x00-\x7f]{2,}$")
# For each code page of characters, the first bytes of those that are in everyday use.
_EVERYDAY = {
    "gb18030": [range(0xA1, 0xA4), range(0xB0, 0xD8)],
    "cp950": [range(0xA1, 0xC7)],
    "cp932": [range(0x81, 0x84), range(0x88, 0x99)],
    "cp949": [range(0xA1, 0xA4), range(0xB0, 0xC9)],
    "euc_jp": [range(0xA1, 0xA6), range(0xB0, 0xD0)],
}
# Scores. One known word outweighs one odd label, and the language of the header outweighs nothing but a tie.
_KNOWN_WORD, _ODD, _OWN_LANGUAGE, _RARE_PAGE = 3.0, -2.0, 1.5, -0.25


class Guess(NamedTuple):
    encoding: str
    reads_well: bool
    doubt: str


def guess_code_page(data: bytes) -> Guess:
    sample = data[: data.rfind(b"\n", 0, _SAMPLE_BYTES)] if len(data) > _SAMPLE_BYTES else data
    spans = list(dict.fromkeys(_SPAN.findall(sample) or _SPAN.findall(data)))[:_SAMPLE_WORDS]
    favoured = _pages_of_plain_words(sample)
    readings, scores = {}, {}
    for page in dict.fromkeys(page for content in languages().values() for page in content["code_pages"]):
        try:
            data.decode(page)
        except UnicodeDecodeError:
            continue
        readings[page] = [span.decode(page, "ignore") for span in spans]
        is_first = any(content["code_pages"][:1] == [page] for content in languages().values())
        prior = _OWN_LANGUAGE * (page in favoured) + _RARE_PAGE * ((page != _WESTERN) + 2 * (not is_first))
        scores[page] = prior + _score(readings[page], page)
    best = max(scores, key=lambda page: scores[page])
    rivals = [page for page in scores if scores[page] > scores[best] - 1 and readings[page] != readings[best]]
    doubt = ""
    if rivals:
        rival = max(rivals, key=lambda page: scores[page])
        one, other = next(
            pair for pair in zip(readings[best], readings[rival], strict=True) if len(set(pair)) > 1
        )
        cause = f"the encoding is a guess: if {shorten(one)} should be {shorten(other)}, it is {rival}"
        doubt = Note(cause, option="encoding", advice=f": add --encoding {rival}")
    elif scores[best] < _ODD / 2:
        cause = "the encoding is a guess: if labels look wrong, name it"
        doubt = Note(cause, option="encoding", advice=" with --encoding")
    return Guess(best, scores[best] >= _KNOWN_WORD, doubt)


def _pages_of_plain_words(sample: bytes) -> list[str]:
    """Return the code pages of the language that the ASCII words are in. English is saved in any."""
    votes: Counter[str] = Counter()
    for word in set(re.findall(rb"(?<![\w\x80-\xff])[A-Za-z]{3,}(?![\w\x80-\xff])", sample[:4096])):
        votes.update(speakers(word.decode()))
    language = max(languages(), key=lambda code: votes[code])
    return [] if language == ENGLISH else languages()[language]["code_pages"]


def _score(texts: list[str], page: str) -> float:
    codes = [code for code, content in languages().items() if page in content["code_pages"]]
    words = [word for text in texts for word in _WORD.findall(text) if not word.isascii()]
    signs = [sign for text in texts for sign in _WORD.sub("", text) if not sign.isascii()]
    odd = sum(sign not in _USUAL_SIGNS for sign in signs)
    odd += sum(len(_SIGN_IN_WORD.findall(text)) for text in texts)
    by_words = _score_characters(words, codes, page) if page in _EVERYDAY else _score_letters(words, codes)
    return by_words + _ODD * odd


def _score_characters(words: list[str], codes: list[str], page: str) -> float:
    score = 0.0
    for word in words:
        if speakers(word) & set(codes) and _is_everyday(word, page):
            # One known character turns up by chance.
            score += _KNOWN_WORD / (3 if UNKNOWN in concepts(word) else 1)
        score += _ODD * sum(not _is_everyday(character, page) for character in word)
        score += _ODD * bool(re.search("[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word))
    return score


def _score_letters(words: list[str], codes: list[str]) -> float:
    """A list is in one language, so its letters should come from one alphabet."""
    alphabets = {code: _alphabet(code) for code in codes}
    scores = []
    for code, alphabet in alphabets.items():
        spelled = [word for word in words if set(word) <= alphabet]
        known = sum(code in speakers(word) and not _is_misshapen(word) for word in spelled)
        scores.append(_KNOWN_WORD * known + _ODD * (len(words) - len(spelled)) / 2)
    any_alphabet = set().union(*alphabets.values())
    odd = sum(letter not in any_alphabet for word in words for letter in word)
    return max(scores) + _ODD * (odd + sum(map(_is_misshapen, words)))


def _alphabet(language: str) -> set[str]:
    letters = languages()[language]["letters"]
    return set(ascii_letters + letters + letters.upper())


def _is_everyday(text: str, page: str) -> bool:
    codes = [character.encode(page, "replace") for character in text if not character.isascii()]
    return all(
        len(code) == 2
        and any(code[0] in span for span in _EVERYDAY[page])
        and (page not in ("gb18030", "cp949") or code[1] > 0xA0)
        for code in codes
    )


def _is_misshapen(word: str) -> bool:
    """Tell whether a word mixes scripts, is all accents, or has a capital where none belongs."""
    latin = {letter < "ɐ" for letter in word}
    if len(latin) > 1 or (latin == {True} and _ALL_ACCENTS.search(word)):
        return True
    shape = "".join("U" if letter.isupper() else "l" for letter in word)
    is_two_words = re.fullmatch("U?l{3,}(?:Ul{3,})+", shape)  # As `SeiteÜberbau` is.
    return bool(re.search("lU|UUl", shape)) and not is_two_words
